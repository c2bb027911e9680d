"""From a function to weights and points."""

import math

import numpy as np
import pytest
from scipy.stats import qmc

from plrgui.core import (
    InputError,
    PolynomialLatticeEngine,
    construct,
    fit,
    load,
    merit,
    save,
    suggest_weights,
)
from plrgui.core.examples.integrands import make_integrand
from tests import literal
from tests.support import Recording, close

SLOPES = np.array([0.05, 1, 0.1, 0.5, 0.2])


def smooth(x):
    return np.exp(x @ SLOPES)


def error(function, points):
    return np.std([function(points(seed)).mean() for seed in range(100, 160)])


def sobol_error(function, s, m):
    return error(function, lambda seed: qmc.Sobol(s, rng=seed).random_base2(m))


def test_the_weights_of_a_product_function_are_recovered():
    gammas = np.array([0.1, 1.0, 0.0, 0.3, 0.01])
    function = Recording(lambda x: np.prod(1 + np.sqrt(12 * gammas) * (x - 0.5), axis=1))
    weights = suggest_weights(function, 5, rng=1, budget=30_000)
    total = np.prod(1 + gammas)
    assert weights.importance == pytest.approx(
        gammas / (1 + gammas) * total / (total - 1), rel=0.05
    )
    assert list(weights) == pytest.approx(gammas, rel=0.25, abs=1e-5)
    assert weights.evaluations == len(function.points) <= 30_000
    assert (
        construct(6, 5, weights) == construct(6, 5, str(weights)) == construct(6, 5, list(weights))
    )


@pytest.mark.parametrize("change", [lambda y: 1e-200 * y, lambda y: 1e100 * y, lambda y: 1e4 - y])
def test_weights_do_not_depend_on_the_units(change):
    assert str(suggest_weights(lambda x: change(smooth(x)), 5, rng=1)) == str(
        suggest_weights(smooth, 5, rng=1)
    )


@pytest.mark.parametrize("sequence", [False, True])
def test_a_fit_gains_on_a_smooth_function_in_its_own_order(sequence, tmp_path):
    function = Recording(smooth)
    net = fit(function, 5, 9, sequence=sequence, rng=1)
    assert (net.m, net.s, net.leading_points_are_usable) == (9, 5, sequence)
    assert net.interlacing > 1
    assert len(function.points) <= 2**9
    assert 5 * error(smooth, lambda seed: net.points(rng=seed)) < sobol_error(smooth, 5, 9)
    assert not np.isin(net.points(rng=1), function.points).any()
    save(net, tmp_path / "net.json")
    assert load(tmp_path / "net.json").recipe == net.recipe
    assert np.array_equal(PolynomialLatticeEngine(net, rng=2).random(512), net.points(rng=2))


@pytest.mark.filterwarnings("ignore:The function")
@pytest.mark.parametrize("name", ["discontinuous", "keister"])
def test_a_fit_does_no_harm_to_a_rough_function(name):
    function = make_integrand(name, "1/j", 4).function
    net = fit(function, 4, 9, rng=1)
    assert error(function, lambda seed: net.points(rng=seed)) < 1.3 * sobol_error(function, 4, 9)


@pytest.mark.filterwarnings("ignore:The function was seen")
@pytest.mark.parametrize(("m", "budget"), [(1, None), (8, 48), (8, 700), (6, 3000)])
def test_a_fit_keeps_to_its_budget_and_its_seed(m, budget):
    function = Recording(smooth)
    net = fit(function, 5, m, rng=3, budget=budget)
    assert len(function.points) <= (budget or 64 * 6)
    assert net == fit(smooth, 5, m, rng=3, budget=budget)
    assert net.m == m


def test_a_function_of_one_point_and_one_that_spoils_its_argument():
    def spoiling(x):
        x *= SLOPES
        return np.exp(x.sum(axis=1))

    expected = str(suggest_weights(smooth, 5, rng=1))
    assert str(suggest_weights(lambda x: math.exp(sum(x * SLOPES)), 5, rng=1)) == expected
    assert str(suggest_weights(spoiling, 5, rng=1)) == expected
    as_many_as_variables = suggest_weights(lambda x: x[2] * 3, 8, budget=72, rng=1)
    assert as_many_as_variables.importance.argmax() == 2


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: np.ones(len(x)), "is constant"),
        (lambda x: np.log(x[:, 0] - 0.5), "NaN"),
        (lambda x: x[:, :2], r"shape \(\d+, 2\)"),
        (lambda x: None, "return statement"),
        (lambda x: 1j * x[:, 0], "real numbers"),
        ("x1 + x2", "must be a function"),
    ],
)
def test_functions_that_are_no_use(function, cause):
    with pytest.raises(InputError, match=cause):
        fit(function, 3, 6)


def test_a_function_s_own_exception_reaches_its_caller():
    with pytest.raises(ZeroDivisionError):
        suggest_weights(lambda x: 1 // 0, 3)


def test_each_variable_s_curvature_enters_its_own_kernel():
    rule, text = construct(4, 2, "1", interlacing=2), "variance(0.5,2)"
    components = [literal.coordinate(rule.modulus, q) for q in rule.vector]
    total = 0.0
    for point in zip(*components, strict=True):
        psi = [float(literal.psi(x, 1 / 16)) for x in point]
        a, b = 3 / 4 * 16 / 15, 3 / 16 * 16 / 15
        k = [
            a * psi[i] + b * psi[i + 1] + c * a * b * psi[i] * psi[i + 1]
            for i, c in ((0, 0.5), (2, 2))
        ]
        total += (1 + k[0]) * (1 + k[1]) - 1
    assert merit(rule, "1", text) == close(total / 16)
    assert merit(rule, "1", "variance(0.1)") == close(merit(rule, "1", "variance"))
    with pytest.raises(InputError, match="curvature is a number"):
        merit(rule, "1", "variance(1,x)")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_singular_diagonal_counts_as_rough():
    for seed in range(3):
        net = fit(lambda x: np.abs(x[:, 0] - x[:, 1]) ** -0.1, 2, 8, rng=seed)
        assert net.interlacing == 1
