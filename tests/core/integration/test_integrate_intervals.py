"""`integrate` is never falsely sure."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtri

from plrgui.core import integrate, sobol_net
from plrgui.core.examples.integrands import make_integrand
from plrgui.core.integration.intervals import Deviations, guarded_error, largest_step, student_error
from tests.support import close

MEANS = np.random.default_rng(1).standard_normal((7, 1))
LIGHT_TAILS = Deviations.of(np.ones((100, 1)))


def test_the_interval_is_student_s():
    low, high = stats.ttest_1samp(MEANS[:, 0], 0).confidence_interval()
    assert student_error(MEANS)[0] == close((high - low) / 2)
    assert guarded_error(MEANS[None], 1, LIGHT_TAILS)[0] == close((high - low) / 2)


@pytest.mark.parametrize(("interlacing", "most"), [(1, 2**3.5), (2, 2**5.5)])
def test_an_error_cannot_fall_faster_than_its_best_rate(interlacing, most):
    means = np.array([MEANS, 1e-9 * MEANS, 1e-9 * MEANS])
    assert guarded_error(means, interlacing, LIGHT_TAILS) == close(student_error(MEANS) / most)


def test_steps_are_told_from_slopes_tails_and_payoffs():
    x = np.random.default_rng(1).random(2000)
    stepped = np.column_stack([x < 0.001, np.floor(20 * x), (x < 0.3) + x[::-1] / 10])
    assert largest_step(stepped) == pytest.approx([1, 1, 0.9], abs=0.01)
    assert not largest_step(np.column_stack([x, 1 / x, np.maximum(x - 0.95, 0)])).any()


def covering(function, s, exact, seeds, **options):
    results = [integrate(function, s, rng=seed, **options) for seed in seeds]
    assert all(result.converged and not result.message for result in results)
    return sum(abs(result.value - exact) <= result.error for result in results)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "tolerance"),
    [("oscillatory", 1e-5), ("continuous", 1e-5), ("discontinuous", 1e-3), ("g-function", 3e-4)],
)
def test_the_interval_covers_the_true_value(name, tolerance):
    case = make_integrand(name, "1/j", 3)
    assert covering(case.function, 3, case.exact, range(100), abs_tol=tolerance) >= 90


@pytest.mark.parametrize(
    ("function", "s", "exact", "tolerance"),
    [
        (lambda x: np.exp(2 * ndtri(x[:, 0])), 1, math.exp(2), 0.1),
        (lambda x: np.prod(x**-0.4, axis=1), 2, 0.6**-2, 0.03),
        (lambda x: x[:, 0] < 0.05, 1, 0.05, 0.03),
        (lambda x: (x[:, 0] < 0.313) + x[:, 1] / 10, 2, 0.363, 0.003),
    ],
)
def test_it_covers_on_skewed_singular_and_stepped_functions(function, s, exact, tolerance):
    assert covering(function, s, exact, range(50), rel_tol=tolerance, net=sobol_net(20, s)) >= 45


def test_a_polynomial_does_not_hide_a_heavy_tail():
    assert covering(lambda x: x[:, 0] ** -0.4, 1, 1 / 0.6, range(20), rel_tol=0.01) >= 18


def test_equal_sums_do_not_show_an_error_of_zero():
    for seed in range(10):
        result = integrate(lambda x: x[:, 0] < 0.05, 1, budget=2**12, rng=seed)
        assert not result.converged
        assert abs(result.value - 0.05) <= result.error


@pytest.mark.parametrize("seed", [14, 15, 16])
def test_a_rare_event_is_waited_for(seed):
    result = integrate(lambda x: ndtri(x).sum(axis=1) / 2 > ndtri(0.999), 4, rel_tol=0.2, rng=seed)
    assert result.converged
    assert abs(result.value - 0.001) < 1.5 * result.error


def test_zeros_never_meet_a_relative_tolerance():
    def rare(x):
        return (x > 0.9).all(axis=1)

    result = integrate(rare, 5, rel_tol=1e-2, budget=2**11, rng=1)
    assert (result.value, result.converged) == (0, False)
    assert result.error > 1e-5
    assert "one value" in result.message
    result = integrate(rare, 5, rel_tol=1e-2, budget=2**21, rng=1)
    assert not result.converged
    assert abs(result.value - 1e-5) < result.error < 1e-5


def test_a_few_points_that_carry_the_sum_do_not_converge():
    def bump(x):
        return np.exp(-((x - 0.5) ** 2).sum(axis=1) / 2e-4) / (2e-4 * np.pi) ** 2

    result = integrate(bump, 4, abs_tol=1e-3, budget=2**14, rng=1)
    assert not result.converged
    assert "few points carry the sum" in result.message
