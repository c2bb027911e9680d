import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import qmc

from plrgui.core import InputError, sobol_net
from plrgui.core.analysis.study import slope, summarise
from plrgui.core.examples import asian_options
from plrgui.core.examples.comparison import Gain, compare_all, gain_over_sobol
from plrgui.core.examples.integrands import FAMILIES, OWN_FORMULA, make_integrand
from plrgui.core.search.catalogue import make_request
from plrgui.core.support.memo import Memo
from plrgui.wording import gain_in_words
from tests.support import close


def errors(name, text, m=8, s=3, repeats=60):
    memo = Memo()
    study = summarise(make_request(m, s, "1/j^2"), memo)
    return compare_all([study], make_integrand(name, text, s), "owen", repeats, 1, memo)[0]


WITH_A_FORMULA = [
    name for name in FAMILIES if name not in ("asian-bridge", "asian-pca", "borehole")
]


@pytest.mark.parametrize("name", WITH_A_FORMULA)
@pytest.mark.parametrize(("s", "coefficients"), [(1, "2"), (5, "1.5/j"), (3, "j < 3")])
def test_exact_values_against_scipy_s_points(name, s, coefficients):
    s = FAMILIES[name].dimension or s
    integrand = make_integrand(name, f"({coefficients})/2" if name == "affine" else coefficients, s)
    values = integrand.function(qmc.Sobol(s, rng=1).random_base2(18))
    assert values.mean() == close(integrand.exact, 1e-3)


def test_exact_values_that_take_a_quadrature():
    corner = sum((-1) ** k * math.comb(6, k) / Fraction(2 + k, 2) for k in range(7)) * 2**6 / 720
    assert make_integrand("corner-peak", "0.5", 6).exact == close(float(corner), 1e-12)
    assert make_integrand("affine", "1.9", 1).exact == close(math.log(1.95 / 0.05) / 1.9, 1e-12)


@pytest.mark.parametrize("s", [1, 5, 16])
@pytest.mark.parametrize(
    "construction", [asian_options.brownian_bridge, asian_options.principal_components]
)
def test_each_construction_gives_a_brownian_path(construction, s):
    times = np.arange(1, s + 1) / s
    matrix = construction(s)
    assert matrix @ matrix.T == pytest.approx(np.minimum.outer(times, times))
    assert np.argmax((matrix**2).sum(axis=0)) == 0


@pytest.mark.filterwarnings("ignore")
def test_the_asian_option_and_the_borehole_against_qmcpy_and_its_centre():
    from qmcpy import DigitalNetB2, FinancialOption

    settings = {"volatility": 0.2, "start_price": 100, "strike_price": 100, "interest_rate": 0.05}
    option = FinancialOption(
        DigitalNetB2(8, seed=1), option="ASIAN", asian_mean_quadrature_rule="RIGHT", **settings
    )
    x = qmc.Sobol(8, rng=1).random_base2(16)
    for name in "asian-bridge", "asian-pca":
        assert make_integrand(name, "", 8).function(x).mean() == close(option.f(x).mean(), 1e-3)
    centre = make_integrand("borehole", "", 8).function(np.full((1, 8), 0.5))
    assert centre[0] == close(70.873, 1e-4)


def test_the_gain_over_sobol_has_an_honest_interval():
    memo, integrand = Memo(), make_integrand("oscillatory", "1/j", 3)
    study = summarise(make_request(6, 3, "1", base=sobol_net(6, 3)), memo)
    gains = [
        gain_over_sobol(compare_all([study], integrand, "owen", 24, k, memo)[0]) for k in range(100)
    ]
    assert sum(gain.low < 1 < gain.high for gain in gains) >= 90
    assert (
        gain_in_words(Gain(5.8, 7.12, 8.7, 0)) == "Error 7.1 times smaller than Sobol' (5.8 to 8.7)"
    )
    assert (
        gain_in_words(Gain(0.25, 0.4, 0.5, 0)) == "Error 2.5 times larger than Sobol' (2.0 to 4.0)"
    )
    assert gain_in_words(Gain(0.9, 1.2, 1.5, 0)).startswith("No measurable difference")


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
