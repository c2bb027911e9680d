"""`integrate`: its tolerances, its budget, and how it ends."""

import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from plrgui.core import InputError, construct, integrate, sobol_net
from plrgui.core.examples.integrands import make_integrand
from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS
from plrgui.core.pointsets.nets import is_triangular_sequence
from plrgui.core.support.progress import watching
from tests.support import Recording, close

SLOPES = np.array([0.05, 1, 0.1, 0.5, 0.2])


def smooth(x):
    return np.exp(x @ SLOPES)


SMOOTH_INTEGRAL = np.prod(np.expm1(SLOPES) / SLOPES)


@pytest.mark.parametrize("options", [{"abs_tol": 1e-3}, {"rel_tol": 1e-8}, {}])
def test_integrate_meets_its_tolerance_and_evaluates_no_point_twice(options):
    function = Recording(smooth)
    result = integrate(function, 5, rng=1, **options)
    allowed = options.get("abs_tol") or options.get("rel_tol", 1e-4) * result.value
    assert result.converged
    assert abs(result.value - SMOOTH_INTEGRAL) < 2 * result.error <= 2 * allowed
    assert result.evaluations == len(function.points)
    assert result.evaluations <= len(np.unique(function.points, axis=0)) + CHECKING_EVALUATIONS


def test_a_smooth_function_gets_an_interlaced_net_and_far_less_error():
    slopes = 1 / np.arange(1, 21)
    options = {"f": lambda x: np.exp(x @ slopes), "s": 20, "rel_tol": 1e-9, "budget": 2**16}
    result = integrate(**options, rng=1)
    assert "interlacing" in result.points
    assert abs(result.value - np.prod(np.expm1(slopes) / slopes)) < 2 * result.error
    assert 5 * result.error < integrate(**options, net=sobol_net(20, 20), rng=1).error


def test_a_budget_that_sobol_would_exhaust_is_not_spent_if_a_tuned_net_needs_less():
    result = integrate(smooth, 5, abs_tol=3e-6, budget=2**15, changes=[], rng=1)
    assert result.converged
    assert result.evaluations < 2**14


def test_the_relative_tolerance_of_a_negative_integral():
    up, down = (integrate(f, 5, rng=1, budget=2**14) for f in (smooth, lambda x: -smooth(x)))
    assert down.converged
    assert (down.value, down.evaluations) == (close(-up.value), up.evaluations)


@pytest.mark.parametrize("tolerances", [(1e-3, 1e-15), (1e-15, 1e-3)])
def test_either_tolerance_will_do(tolerances):
    result = integrate(smooth, 5, abs_tol=tolerances[0], rel_tol=tolerances[1], budget=2**14, rng=1)
    assert result.converged
    assert result.evaluations < 2000


def test_no_tolerance_is_met_by_the_first_few_points():
    assert integrate(smooth, 5, rel_tol=0.5, rng=1).evaluations >= 7 * 2**8


def test_each_output_meets_the_tolerance():
    def outputs(x):
        return 1e6 * smooth(x), -1e-6 * np.abs(x[:, 0] - x[:, 1]), np.ones(len(x))

    result = integrate(outputs, 5, rng=1)
    exact = np.array([1e6 * SMOOTH_INTEGRAL, -1e-6 / 3, 1])
    assert result.converged
    assert np.all(result.error <= 1e-4 * np.abs(result.value))
    assert np.all(np.abs(result.value - exact) <= 2 * result.error)
    assert "one value for output 3" in result.message


def test_inputs_give_an_expectation_and_workers_the_same_result():
    options = {"inputs": {"a": (1, 3), "b": stats.norm(5, 2)}, "budget": 2**12, "rng": 1}
    result = integrate(lambda a, b: a * b**2, **options)
    assert type(result.value) is type(result.error) is float
    assert result.value == close(2 * 29)
    with ThreadPoolExecutor(2) as executor:
        assert integrate(lambda a, b: a * b**2, workers=executor, **options) == result


@pytest.mark.parametrize("function", [smooth, lambda x: (smooth(x), np.abs(x[:, 0] - x[:, 1]))])
def test_the_means_of_the_scrambles_give_the_value_and_at_most_the_error(function):
    result = integrate(function, 5, rel_tol=1e-3, rng=1)
    assert result.means.shape == (7, *np.shape(result.value))
    assert result.means.mean(axis=0) == close(result.value, 1e-15)
    students = stats.t(6).ppf(0.975) * stats.sem(result.means)
    assert np.all((students <= 1.000001 * result.error) & (students > 0))


def test_a_tiny_integral_is_not_taken_to_be_exact():
    def tiny(x):
        return 1e-305 * np.exp(5 * x.sum(axis=1) - 10)

    result = integrate(tiny, 5, rng=1, budget=2**14)
    assert not result.converged
    assert abs(result.value - 1e-305 * (math.expm1(5) / 5) ** 5 / math.exp(10)) < result.error


def test_an_integral_of_zero_stops_early_and_asks_for_an_absolute_tolerance():
    result = integrate(lambda x: np.sin(2 * np.pi * x.sum(axis=1)), 3, rng=1)
    assert not result.converged
    assert "absolute tolerance" in result.message
    assert "budget" not in result.message
    assert result.evaluations < 2**21


def test_remarks_name_unused_variables_and_noise():
    [remark] = integrate(lambda x: x[:, 0] * x[:, 2], 4, rng=1).remarks
    assert "x2, x4 had no effect" in remark
    assert integrate(smooth, 5, rng=1).remarks == ()
    noise = np.random.default_rng(1).random
    [remark] = integrate(lambda x: x[:, 0] + noise(len(x)), 2, rel_tol=0.1, rng=1).remarks
    assert "different values at the same point" in remark


def test_a_variable_that_acts_only_here_and_there_is_not_called_unused():
    def function(x):
        return x[:, 0] + 0.01 * x[:, 1] * (np.abs(x[:, 0] - 0.25) < 0.1)

    assert integrate(function, 2, rel_tol=0.01, rng=1).remarks == ()


def kinked(x):
    return np.abs(x[:, 0] - x[:, 1])


def test_estimates_are_reported_until_a_watcher_stops_the_run():
    reports = []

    def watch(_):
        if reports and reports[-1].evaluations > 5000:
            raise TimeoutError

    with watching(watch), pytest.raises(TimeoutError):
        integrate(kinked, 2, rel_tol=1e-9, rng=1, report=reports.append)
    counts = [each.evaluations for each in reports]
    assert counts == sorted(counts)
    assert counts[0] < 100
    assert all(abs(each.value - 1 / 3) < 3 * each.error for each in reports)


@pytest.mark.parametrize("m", [9, 12, 15])
def test_a_budget_that_is_a_power_of_two_is_nearly_all_used(m):
    for function in smooth, kinked:
        result = integrate(function, 5, abs_tol=1e-300, budget=2**m, rng=1)
        assert 7 / 8 <= result.evaluations / 2**m <= 1


@pytest.mark.parametrize("budget", [48, 1000, 50_000])
def test_an_ended_budget_gives_what_there_is_and_says_so(budget):
    function = make_integrand("discontinuous", "1/j", 5)
    result = integrate(function.function, 5, abs_tol=1e-9, budget=budget, rng=1)
    assert not result.converged
    assert "budget" in result.message
    assert budget / 3 < result.evaluations <= budget
    assert abs(result.value - function.exact) < 3 * result.error


@pytest.mark.parametrize("search", ["cbc", "net", "sequence"])
def test_points_of_one_s_own_that_run_out(search):
    net = construct(7, 6, "1/j^2", search=search, effort=1)
    result = integrate(smooth, 5, abs_tol=3e-4, net=net, rng=1)
    assert result.converged
    assert result.evaluations > 8 * 2**7
    assert abs(result.value - SMOOTH_INTEGRAL) < 2 * result.error
    assert is_triangular_sequence(net) == (search == "sequence")


def test_memory_does_not_grow_with_the_points():
    def peak(budget):
        tracemalloc.start()
        integrate(
            lambda x: x[:, 0] < x[:, 1] / 3, 4, abs_tol=1e-12, net=sobol_net(30, 4), budget=budget
        )
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(2**24) < 1.5 * peak(2**22)


def test_a_constant_is_integrated_with_a_remark_and_bad_settings_are_refused():
    result = integrate(lambda x: np.full(len(x), 2.5), 3)
    assert (result.value, result.converged, "one value" in result.message) == (2.5, True, True)
    for options in (
        {"abs_tol": -1},
        {"abs_tol": 0},
        {"rel_tol": "small"},
        {"net": 3},
        {"budget": 5},
        {"report": 1},
    ):
        with pytest.raises(InputError):
            integrate(smooth, 5, **options)
