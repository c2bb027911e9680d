"""The tolerances of `integrate`, and what an estimate lacks to meet them."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from plrgui.core.integration.runs import Estimate
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.errors import InputError, quoted

_LEAST_PATIENCE, _PATIENT_SHARE = 2**20, 32
_CANCELLED = 1e-5
"""An integral within this share of the function's own size is taken for zero."""


@dataclass(frozen=True)
class Goal:
    """An absolute and a relative tolerance, of which each output must meet one, and a budget."""

    absolute: float
    relative: float
    budget: int

    def __post_init__(self) -> None:
        if not (self.absolute or self.relative):
            raise InputError("At least one tolerance must be above 0.")

    def allowed(self, estimate: Estimate) -> Floats:
        return np.asarray(np.maximum(self.absolute, self.relative * np.abs(estimate.value)))

    def is_met(self, estimate: Estimate) -> Booleans:
        return (estimate.error <= self.allowed(estimate)) & ~estimate.rests_on_few

    def gaps(self, estimate: Estimate, errors: Floats) -> Floats:
        """Return how many times too large these errors are, or 0 for an output that is constant."""
        least = np.maximum(2.0**-60 * estimate.size, math.ulp(0))
        with np.errstate(over="ignore"):
            gaps = errors / np.maximum(self.allowed(estimate), least)
        return np.where(estimate.size > 0, np.minimum(gaps, 2.0**100), 0.0)

    def seems_zero(self, estimate: Estimate) -> Booleans:
        """Tell which outputs may be zero, and have no absolute tolerance to meet."""
        return (np.abs(estimate.value) <= estimate.error) & (not self.absolute)

    def is_hopeless(self, estimate: Estimate, evaluations: int) -> Booleans:
        """Tell which outputs to give up, since no run finds zero to a relative tolerance."""
        has_waited = evaluations >= max(_LEAST_PATIENCE, self.budget // _PATIENT_SHARE)
        has_cancelled = estimate.error < min(_CANCELLED, self.relative) * estimate.size
        return self.seems_zero(estimate) & ~estimate.rests_on_few & (has_cancelled | has_waited)


def checked_tolerance(value: object, kind: str) -> float:
    if value is None:
        return 0.0
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"The {kind} tolerance must be a number from 0 up, not {quoted(value)}.")
    return float(value)
