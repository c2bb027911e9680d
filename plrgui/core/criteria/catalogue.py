"""The criteria by name."""

import re
from collections.abc import Callable
from typing import NamedTuple

from plrgui.core.criteria import smooth
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.kernel import Kernel
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.nets import checked_interlacing
from plrgui.core.support.errors import InputError, quoted

MAX_ALPHA = 16

_NAME_AND_ALPHA = re.compile(r"([a-z]+) ?([0-9]{1,4}(?:\.[0-9]{1,5})?)?", re.IGNORECASE)
_ANY_FACTOR = range(1, MAX_INTERLACING + 1)


class Family(NamedTuple):
    kernel: Callable[[float, int], Kernel]
    """From alpha and the interlacing factor."""
    factors: range
    least_alpha: float | None = None
    """None where the name takes no alpha."""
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
    """The key in `FAMILIES` of a name, even one whose number is still being typed."""
    return next((key for key in FAMILIES if name.startswith(key)), DISCREPANCY.name)


def find_criterion(name: str | None, interlacing: int = 1) -> Criterion:
    d = checked_interlacing(interlacing)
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
