"""The criteria by name."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from plrgui.core.criteria import smooth
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.kernel import Kernel
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.nets import checked_interlacing
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_S
from plrgui.core.text.numbers import read_number

MAX_ALPHA = 16
LEAST_CURVATURE, MOST_CURVATURE = 0.01, 3.0

_NAME_AND_ALPHA = re.compile(r"([a-z]+) ?([0-9]{1,4}(?:\.[0-9]{1,5})?)?", re.IGNORECASE)
_VARIANCE_WITH_CURVATURES = re.compile(r"variance\((.*)\)", re.IGNORECASE)
_ANY_FACTOR = range(1, MAX_INTERLACING + 1)


class Family(NamedTuple):
    """Criteria that differ only in alpha, and the interlacing `factors` that they allow."""

    kernel: Callable[[float, int], Kernel]
    """Makes the kernel from alpha and the interlacing factor."""
    factors: range
    least_alpha: float | None = None
    """The smallest alpha allowed, or None where the name takes no alpha."""
    kind: type[Criterion] = smooth.Smooth


_ABOVE_ONE = 1.00001
FAMILIES = {
    "discrepancy": Family(lambda *_: DISCREPANCY.kernel, range(1, 2), kind=type(DISCREPANCY)),
    "variance": Family(lambda _, d: smooth.variance(d), _ANY_FACTOR),
    "P": Family(lambda alpha, _: smooth.p_alpha(alpha), range(1, 2), _ABOVE_ONE),
    "IA": Family(smooth.ia_alpha, _ANY_FACTOR[1:], _ABOVE_ONE),
    "IC": Family(smooth.ic_alpha, _ANY_FACTOR, 1),
}


def default_criterion(interlacing: int) -> str:
    return DISCREPANCY.name if interlacing == 1 else "variance"


def family_of(name: str) -> str:
    """Return the key in `FAMILIES` for a name, even one whose number is still being typed."""
    return next((key for key in FAMILIES if name.startswith(key)), DISCREPANCY.name)


def find_criterion(name: str | None, interlacing: int = 1) -> Criterion:
    """Return the criterion with this name, or the default, if it suits the interlacing factor."""
    d = checked_interlacing(interlacing)
    if isinstance(name, str) and (listed := _VARIANCE_WITH_CURVATURES.fullmatch(name.strip())):
        return variance_with([_curvature(word) for word in listed[1].split(",", MAX_S)], d)
    key, alpha = _family_and_alpha(default_criterion(d) if name is None else name)
    family, spelled = FAMILIES[key], key if alpha is None else f"{key}{alpha:.10g}"
    if family.least_alpha is not None and not family.least_alpha <= (alpha or 0) <= MAX_ALPHA:
        least = "at least 1" if family.least_alpha == 1 else "above 1"
        raise InputError(f"In {spelled}, α must be {least} and at most {MAX_ALPHA}.", "criterion")
    if d not in family.factors:
        needs = "an interlacing factor of 2 or more" if d == 1 else "points without interlacing"
        raise InputError(
            f"The criterion {spelled} needs {needs}. The criterion variance takes any.", "criterion"
        )
    return family.kind(spelled, family.kernel(alpha or 0, d))


def variance_with(curvatures: Sequence[float], d: int) -> Criterion:
    """Return the variance, with a separate allowance for each of the first variables' curvature."""
    if d == 1:  # only interlaced points feel it
        return find_criterion("variance")
    kernel = smooth.variance(d)._replace(first=tuple(smooth.variance(d, c) for c in curvatures))
    return smooth.Smooth(f"variance({','.join(f'{c:.12g}' for c in curvatures)})", kernel)


def without_interlacing(criterion: Criterion) -> Criterion | None:
    """Return the same criterion for points that are not interlaced, or None if it has none."""
    has_one = 1 in FAMILIES[family_of(criterion.name)].factors
    return find_criterion(short_name(criterion.name)) if has_one else None


def short_name(name: str) -> str:
    return name.partition("(")[0]


def _curvature(word: str) -> float:
    value = read_number(word.strip())
    if value is None or not LEAST_CURVATURE <= value <= MOST_CURVATURE:
        raise InputError(
            f"A curvature is a number from {LEAST_CURVATURE} to {MOST_CURVATURE:g}, "
            f"not {quoted(word)}.",
            "criterion",
        )
    return float(f"{value:.12g}")


def _family_and_alpha(name: object) -> tuple[str, float | None]:
    match = _NAME_AND_ALPHA.fullmatch(name.strip()) if isinstance(name, str) else None
    for key, family in FAMILIES.items():
        takes_alpha = family.least_alpha is not None
        if match and match[1].lower() == key.lower() and bool(match[2]) == takes_alpha:
            return key, float(match[2]) if takes_alpha else None
    raise InputError(
        f"The criterion {quoted(name)} is not discrepancy, variance, or one of P, IA and IC with a "
        "number, such as P2.",
        "criterion",
    )
