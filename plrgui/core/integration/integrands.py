"""Test functions on the unit cube with known integrals, and users' own."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.formulas import Formula
from plrgui.core.weights.numbers import with_decimal_points

OWN_FORMULA = "formula"

_CENTRE = 0.4
_PHASE = 0.3
_SPOT, _STRIKE, _RATE, _VOLATILITY = 100.0, 100.0, 0.05, 0.2


@dataclass(frozen=True)
class Integrand:
    function: Callable[[Floats], Floats]
    """From an (n, s) array of points to n values."""
    exact: float | None


class Family(NamedTuple):
    make: Callable[[Floats], Integrand]
    """From the coefficients a_j."""
    has_coefficients: bool = True


def _weighted(x: Floats, a: Floats) -> Floats:
    return np.asarray(np.einsum("ns,s->n", x, a))


def _oscillatory(a: Floats) -> Integrand:
    exact = math.cos(2 * math.pi * _PHASE + a.sum() / 2) * np.prod(np.sinc(a / (2 * math.pi)))
    return Integrand(lambda x: np.cos(2 * math.pi * _PHASE + _weighted(x, a)), float(exact))


def _product_peak(a: Floats) -> Integrand:
    exact = np.prod((np.arctan(a * _CENTRE) + np.arctan(a * (1 - _CENTRE))) / a)
    return Integrand(lambda x: 1 / np.prod(1 + (a * (x - _CENTRE)) ** 2, axis=1), float(exact))


def _gaussian(a: Floats) -> Integrand:
    sides = [math.erf(each * _CENTRE) + math.erf(each * (1 - _CENTRE)) for each in a]
    exact = np.prod(math.sqrt(math.pi) / 2 * np.array(sides) / a)
    return Integrand(lambda x: np.exp(-_weighted((x - _CENTRE) ** 2, a * a)), float(exact))


def _continuous(a: Floats) -> Integrand:
    exact = np.prod(-(np.expm1(-a * _CENTRE) + np.expm1(-a * (1 - _CENTRE))) / a)
    return Integrand(lambda x: np.exp(-_weighted(np.abs(x - _CENTRE), a)), float(exact))


def _discontinuous(a: Floats) -> Integrand:
    ends = np.where(np.arange(len(a)) < 2, _CENTRE, 1.0)
    return Integrand(
        lambda x: np.exp(_weighted(x, a)) * np.all(x[:, :2] < _CENTRE, axis=1),
        float(np.prod(np.expm1(a * ends) / a)),
    )


def _g_function(a: Floats) -> Integrand:
    return Integrand(lambda x: np.prod(1 + a * (np.abs(4 * x - 2) - 1), axis=1), 1.0)


def _asian_option(a: Floats) -> Integrand:
    """The log of the geometric mean is normal, so the price has Black and Scholes's form."""
    from scipy.special import ndtr, ndtri

    s = len(a)
    loadings = _VOLATILITY * np.arange(s, 0, -1) / s**1.5
    mean = math.log(_SPOT) + (_RATE - _VOLATILITY**2 / 2) * (s + 1) / (2 * s)
    spread = math.sqrt(np.sum(loadings**2))
    reach = (mean - math.log(_STRIKE)) / spread
    exact = math.exp(mean + spread**2 / 2) * ndtr(reach + spread) - _STRIKE * ndtr(reach)

    def payoff(x: Floats) -> Floats:
        average = np.exp(mean + _weighted(ndtri(np.maximum(x, 2.0**-54)), loadings))
        return math.exp(-_RATE) * np.maximum(average - _STRIKE, 0)

    return Integrand(payoff, math.exp(-_RATE) * float(exact))


FAMILIES = {
    "oscillatory": Family(_oscillatory),
    "product-peak": Family(_product_peak),
    "gaussian": Family(_gaussian),
    "continuous": Family(_continuous),
    "discontinuous": Family(_discontinuous),
    "g-function": Family(_g_function),
    "geometric-asian": Family(_asian_option, has_coefficients=False),
}


def make_integrand(name: str, text: str, s: int) -> Integrand:
    """`text` is the formula for the coefficients a_j, or for one's own function."""
    if name == OWN_FORMULA:
        return _own(text, s)
    family = FAMILIES[name]
    a = np.ones(s)
    if family.has_coefficients:
        formula = Formula(with_decimal_points(text), ("j",), "The variable here is j", "integrand")
        a = a * formula({"j": np.arange(1.0, s + 1)})
        if len(bad := np.flatnonzero(~(np.isfinite(a) & (a >= 0)))):
            raise InputError(
                f"The coefficient at j = {bad[0] + 1} must be finite and at least 0.", "integrand"
            )
    with np.errstate(all="ignore"):
        integrand = family.make(np.maximum(a, 1e-150))
    if not np.isfinite(integrand.exact or 0):
        raise InputError("The integral overflows. Use smaller coefficients.", "integrand")
    return integrand


def _own(text: str, s: int) -> Integrand:
    places = {f"x{gap}{j + 1}": j for j in range(s) for gap in ("", "_")}
    indices = np.arange(1.0, s + 1)[:, None]

    def over_coordinates(reduce: Callable[..., Floats]) -> Callable[[Floats], Floats]:
        return lambda terms: reduce(terms + 0 * indices, axis=0)

    formula = Formula(
        text,
        {*places, "x", "j", "s"},
        f"Use x1 to x{s}, s, or x and j inside sum(), prod() or mean()",
        "integrand",
        {name: over_coordinates(getattr(np, name)) for name in ("sum", "prod", "mean")},
    )

    def function(x: Floats) -> Floats:
        named = {name: x[:, places[name]] for name in formula.used if name in places}
        values = formula(named | {"x": x.T, "j": indices, "s": float(s)})
        if values.ndim > 1:
            raise InputError("Use x and j only inside sum(), prod() or mean().", "integrand")
        return np.broadcast_to(values, len(x))

    return Integrand(function, None)
