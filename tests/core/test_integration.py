import numpy as np
import pytest
from scipy.stats import qmc

from plrgui.core import InputError
from plrgui.core.analysis.study import slope, summarise
from plrgui.core.integration.comparison import compare
from plrgui.core.integration.integrands import FAMILIES, OWN_FORMULA, make_integrand
from plrgui.core.search.catalogue import make_request
from plrgui.core.support.memo import Memo
from tests.support import close


def errors(name, text, m=8, s=3, repeats=60):
    memo = Memo()
    study = summarise(make_request(m, s, "1/j^2"), memo)
    return compare(study, make_integrand(name, text, s), "owen", repeats, 1, memo)


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize(("s", "coefficients"), [(1, "2"), (5, "1.5/j"), (3, "j < 3")])
def test_exact_values_against_scipy_s_points(name, s, coefficients):
    integrand = make_integrand(name, coefficients, s)
    values = integrand.function(qmc.Sobol(s, rng=1).random_base2(18))
    assert values.mean() == close(integrand.exact, 1e-3)


def test_errors_follow_the_theory():
    """For f = x1, a scrambled net has variance 1 / (12 N^3) and Monte Carlo 1 / (12 N)."""
    result = errors(OWN_FORMULA, "x1", repeats=200)
    assert result.exact is None
    for name, rate in ("rule", 1.5), ("sobol", 1.5), ("monte-carlo", 0.5):
        method = result.methods[name]
        expected = [2 ** (-rate * m) / 12**0.5 for m in range(1, 9)]
        assert [error for _, error, _ in method.by_m.values()] == close(expected, 0.2)
        assert all(low < error < high for low, error, high in method.by_m.values())
        assert abs(method.estimate - 0.5) < 2 * method.half_width


def test_a_smooth_function_converges_faster_than_monte_carlo():
    result = errors("oscillatory", "1/j")
    rates = {
        name: slope({m: e[1] for m, e in x.by_m.items()}) for name, x in result.methods.items()
    }
    assert rates["rule"] < -1.1 < -0.7 < rates["monte-carlo"]


def test_own_formulas():
    x = np.random.default_rng(1).random((4, 3))
    function = make_integrand(
        OWN_FORMULA, "prod(1 + x/j) + X_2 sin(pi x3) + sum(1) - s", 3
    ).function
    expected = np.prod(1 + x / [1, 2, 3], axis=1) + x[:, 1] * np.sin(np.pi * x[:, 2])
    assert function(x) == close(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("log(x1 - 0.5)", "NaN"),
        ("1/(x1 - x1)", "too large"),
        ("x4", "x1 to x3"),
        ("x", "inside sum"),
    ],
)
def test_bad_formulas(text, message):
    with pytest.raises(InputError, match=message):
        errors(OWN_FORMULA, text)
