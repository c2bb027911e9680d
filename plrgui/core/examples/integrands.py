"""Test functions on the unit cube with known integrals, and users' own."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plrgui.core.examples import asian_options, models
from plrgui.core.functions.quantiles import normals
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.text.formulas import Formula
from plrgui.core.text.notation import plain_formula, with_commas_read
from plrgui.core.text.symbols import plain_symbols

OWN_FORMULA, OWN_FILE = "formula", "file"

_CENTRE = 0.4
_PHASE = 0.3


@dataclass(frozen=True)
class Integrand:
    """A function on the unit cube, with its exact integral where that is known."""

    function: Callable[[Floats], Floats]
    """It takes an (n, s) array of points, and returns n values."""
    exact: float | None


class Family(NamedTuple):
    """A standard test function, for any coefficients or for one dimension."""

    make: Callable[[Floats], Integrand]
    """Makes the integrand from the coefficients a_j."""
    has_coefficients: bool = True
    dimension: int | None = None
    """The number of its variables, where that is fixed."""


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


def _corner_peak(a: Floats) -> Integrand:
    """Return Genz's corner peak. (1 + y)^-(s + 1) is the mean of exp(-t y), t ~ Gamma(s + 1)."""
    s = len(a)

    def log_density(t: float) -> float:
        return s * math.log(t) - t - math.lgamma(s + 1) + _log_mean_of_exp(t * a)

    return Integrand(lambda x: (1 + _weighted(x, a)) ** -(s + 1.0), _over_half_line(log_density))


def _affine(a: Floats) -> Integrand:
    """Return the affine model. Its mean follows since 1 / y is the integral of exp(-t y), t > 0."""
    lowest = 1 - a.sum() / 2
    if lowest <= 0:
        raise InputError("The coefficients must add up to less than 2, as 1/j^2 do.", "integrand")
    exact = _over_half_line(lambda t: _log_mean_of_exp(t * a) - t * lowest)
    return Integrand(lambda x: 1 / (1 + _weighted(x - 0.5, a)), exact)


def _log_mean_of_exp(rates: Floats) -> float:
    """Return the logarithm of the mean of exp(-rates . x) over the cube."""
    return float(np.sum(np.log(-np.expm1(-rates) / rates)))


def _over_half_line(log_function: Callable[[float], float]) -> float:
    """Integrate a smooth bump over t > 0, by the trapezoidal rule in log t about its peak."""

    def log_term(u: float) -> float:
        return log_function(math.exp(u)) + u

    low, high = -45.0, 25.0
    for _ in range(3):
        nodes = np.linspace(low, high, 400)
        logs = np.array([log_term(u) for u in nodes])
        counting = np.flatnonzero(logs > logs.max() - 42)
        low, high = nodes[max(0, counting[0] - 1)], nodes[min(len(nodes) - 1, counting[-1] + 1)]
    return float(np.sum(np.exp(logs)) * (nodes[1] - nodes[0]))


def _keister(a: Floats) -> Integrand:
    from scipy.special import hyp1f1

    s = len(a)
    volume = np.float64(math.pi) ** (s / 2)
    return Integrand(
        lambda x: volume * np.cos(np.sqrt(np.sum(normals(x) ** 2, axis=1) / 2)),
        float(volume * hyp1f1(s / 2, 0.5, -0.25)),
    )


def _geometric_asian(a: Floats) -> Integrand:
    return Integrand(*asian_options.geometric_asian(len(a)))


def _arithmetic_asian(construction: Callable[[int], Floats]) -> Family:
    return Family(
        lambda a: Integrand(asian_options.arithmetic_asian(construction, len(a)), None), False
    )


FAMILIES = {
    "oscillatory": Family(_oscillatory),
    "product-peak": Family(_product_peak),
    "corner-peak": Family(_corner_peak),
    "gaussian": Family(_gaussian),
    "continuous": Family(_continuous),
    "discontinuous": Family(_discontinuous),
    "g-function": Family(_g_function),
    "geometric-asian": Family(_geometric_asian, has_coefficients=False),
    "asian-bridge": _arithmetic_asian(asian_options.brownian_bridge),
    "asian-pca": _arithmetic_asian(asian_options.principal_components),
    "keister": Family(_keister, has_coefficients=False),
    "wing-weight": Family(
        lambda _: Integrand(models.wing_weight, models.mean_wing_weight()), False, 10
    ),
    "borehole": Family(lambda _: Integrand(models.borehole, None), False, 8),
    "affine": Family(_affine),
}


def make_integrand(name: str, text: str, s: int) -> Integrand:
    """Return a built-in function. `text` is the formula for its a_j, or one's own function."""
    if name == OWN_FORMULA:
        return _own(text, s)
    family = FAMILIES[name]
    if family.dimension not in (None, s):
        raise InputError(
            f"This function has {family.dimension} variables: set s to that.", "integrand"
        )
    a = np.ones(s)
    if family.has_coefficients:
        formula = Formula(_respelled(text), ("j", "s"), "The variable here is j", "integrand")
        a = a * formula({"j": np.arange(1.0, s + 1), "s": s})
        if len(bad := np.flatnonzero(~(np.isfinite(a) & (a >= 0)))):
            raise InputError(
                f"The coefficient at j = {bad[0] + 1} must be finite and at least 0.", "integrand"
            )
    with np.errstate(all="ignore"):
        integrand = family.make(np.maximum(a, 1e-150))
    if not np.isfinite(integrand.exact or 0):
        raise InputError("The integral overflows. Use smaller coefficients.", "integrand")
    return integrand


def _respelled(text: str) -> str:
    return with_commas_read(plain_formula(plain_symbols(text)), "integrand")


def _own(text: str, s: int) -> Integrand:
    places = {f"x{gap}{j + 1}": j for j in range(s) for gap in ("", "_")}
    indices = np.arange(1.0, s + 1)[:, None]

    def over_coordinates(reduce: Callable[..., Floats]) -> Callable[[Floats], Floats]:
        return lambda terms: reduce(terms + 0 * indices, axis=0)

    formula = Formula(
        _respelled(text),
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
