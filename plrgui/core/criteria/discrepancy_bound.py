"""The paper's guarantees, minimised over lambda in (1/2, 1]."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from plrgui.core.criteria.theorem_sums import sums_for
from plrgui.core.support.arrays import Floats
from plrgui.core.support.limits import MAX_S, whole_number
from plrgui.core.weights.base import Weights
from plrgui.core.weights.reading.as_weights import WeightsLike, as_weights

_SPAN = (math.log(0.0004), math.log(0.5))
"""The range of log(lambda - 1/2) that is searched. The bounds are smooth in that variable."""
_NODES = 24
"""This many nodes bring the interpolated minimum within 1e-4 of the true one."""
_LOG_OF_LARGEST_DOUBLE = 709


@dataclass(frozen=True)
class Guarantee:
    """What Corollary 2 promises: 2^log2_points points are enough, with lambda = `exponent`."""

    log2_points: float
    exponent: float

    @property
    def m(self) -> int:
        return max(1, math.ceil(self.log2_points))


def discrepancy_bound(m: int, s: int, weights: WeightsLike) -> float:
    """Compute the proven bound on B for the rule that `construct(m, s, weights)` gives.

    It is (sum_v tilde-gamma_v^lambda rho^|v| / (2^m - 1))^(1 / lambda) at the best lambda, with rho
    = 1 / (4^lambda - 2): Goda's Theorem 1, or Theorem 2 for product weights. The cost is O(s) for
    product weights, whatever m is.

    Parameters
    ----------
    m : int
        There are N = 2^m points, with m from 1 to 1,000.
    s : int
        The number of coordinates, from 1 to 100,000.
    weights : str, float or list of float
        How much each group of coordinates matters: text such as "1/j^2" or "order: 1, 0.5", one
        number for all coordinates, or one for each. docs/weights.md has every spelling.

    Returns
    -------
    float
        The bound, or infinity if it overflows a double.

    Raises
    ------
    InputError
        If an argument is not usable.

    Examples
    --------
    >>> f"{discrepancy_bound(10, 20, '1/j^2'):.2e}"
    '2.58e-04'
    """
    m, s = whole_number(m, "m", 1, 1000), whole_number(s, "s", 1, MAX_S)
    return theorem_bounds(as_weights(weights, s), [m]).get(m, math.inf)


def theorem_bounds(weights: Weights, sizes: Sequence[int]) -> dict[int, float]:
    """Return the bound of Theorem 1 or 2 on B at each m, except where it overflows a double."""
    return _bounds(sums_for(weights).log_theorem_sum, sizes)


def corollary_bounds(weights: Weights, sizes: Sequence[int]) -> dict[int, float]:
    """Return at each m the weaker bound on B that Corollary 2 rests on."""
    return _bounds(sums_for(weights).log_corollary_sum, sizes)


def _bounds(log_sum: Callable[[Floats], Floats], sizes: Sequence[int]) -> dict[int, float]:
    log_counts = np.log(2.0 ** np.array(sizes) - 1)[:, None]
    logs, _ = _minimise(log_sum, lambda sums, lambdas: (sums - log_counts) / lambdas)
    return {
        m: math.exp(log) for m, log in zip(sizes, logs, strict=True) if log < _LOG_OF_LARGEST_DOUBLE
    }


def initial_discrepancy(weights: Weights) -> float:
    """Return the initial discrepancy, which is B with no points at all."""
    return math.exp(weights.log_total(1 / 3))


def guarantee(weights: Weights, epsilon: float) -> Guarantee:
    """Return the fewest points for which Corollary 2 promises B <= epsilon * (the initial B)."""
    log_target = math.log(epsilon) + weights.log_total(1 / 3)
    logs, lambdas = _minimise(
        sums_for(weights).log_corollary_sum, lambda sums, lambdas: sums - lambdas * log_target
    )
    return Guarantee(float(np.logaddexp(0, logs[0]) / math.log(2)), float(lambdas[0]))


def _minimise(
    log_sum: Callable[[Floats], Floats], objective: Callable[[Floats, Floats], Floats]
) -> tuple[Floats, Floats]:
    """Return the least value of each row of `objective`, and the lambda that gives it.

    The costly sum is interpolated to find each minimum, and then evaluated there, so every value
    returned is a true bound.
    """

    def lambdas(logs: Floats) -> Floats:
        return np.minimum(0.5 + np.exp(logs), 1.0)

    low, high = _SPAN
    nodes = (low + high) / 2 + (high - low) / 2 * np.cos(np.linspace(0, np.pi, _NODES))
    curve = np.polynomial.Chebyshev.fit(nodes, log_sum(lambdas(nodes)), len(nodes) - 1)
    fine = np.linspace(low, high, 4000)
    best = objective(curve(fine)[None, :], lambdas(fine)[None, :]).argmin(axis=1)
    chosen, places = np.unique(lambdas(fine)[best], return_inverse=True)
    sums = log_sum(chosen)[places]
    return objective(sums[:, None], chosen[places, None])[:, 0], chosen[places]
