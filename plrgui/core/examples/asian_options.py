"""Asian calls on s equally spaced dates in one year, under Black and Scholes's model."""

import math
from collections.abc import Callable

import numpy as np

from plrgui.core.functions.quantiles import normals
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError

_SPOT, _STRIKE, _RATE, _VOLATILITY = 100.0, 100.0, 0.05, 0.2
_MOST_DATES = 2048


def geometric_asian(s: int) -> tuple[Callable[[Floats], Floats], float]:
    """Return a geometric Asian call's payoff, and its price, which is known in closed form."""
    from scipy.special import ndtr

    loadings = _VOLATILITY * np.arange(s, 0, -1) / s**1.5
    mean = math.log(_SPOT) + (_RATE - _VOLATILITY**2 / 2) * (s + 1) / (2 * s)
    spread = math.sqrt(np.sum(loadings**2))
    reach = (mean - math.log(_STRIKE)) / spread
    exact = math.exp(mean + spread**2 / 2) * ndtr(reach + spread) - _STRIKE * ndtr(reach)

    def payoff(x: Floats) -> Floats:
        average = np.exp(mean + np.einsum("ns,s->n", normals(x), loadings))
        return np.asarray(math.exp(-_RATE) * np.maximum(average - _STRIKE, 0))

    return payoff, math.exp(-_RATE) * float(exact)


def arithmetic_asian(construction: Callable[[int], Floats], s: int) -> Callable[[Floats], Floats]:
    """Return an Asian call's payoff. `construction` makes its path from independent normals."""
    if s > _MOST_DATES:
        raise InputError(f"This option has at most {_MOST_DATES:,} dates.", "integrand")
    loadings = _VOLATILITY * construction(s).T
    drift = math.log(_SPOT) + (_RATE - _VOLATILITY**2 / 2) * np.arange(1, s + 1) / s

    def payoff(x: Floats) -> Floats:
        average = np.exp(drift + normals(x) @ loadings).mean(axis=1)
        return np.asarray(math.exp(-_RATE) * np.maximum(average - _STRIKE, 0))

    return payoff


def step_by_step(s: int) -> Floats:
    return np.tril(np.ones((s, s))) / math.sqrt(s)


def brownian_bridge(s: int) -> Floats:
    """Return the matrix of a path that sets the last date first, then each gap's middle."""
    path = np.zeros((s + 1, s))
    path[s, 0] = 1.0
    gaps, used = [(0, s)], 1
    for left, right in gaps:  # grows as gaps are split
        if right - left > 1:
            middle = (left + right) // 2
            share = (middle - left) / (right - left)
            path[middle] = (1 - share) * path[left] + share * path[right]
            path[middle, used] = math.sqrt(share * (right - middle) / s)
            gaps += [(left, middle), (middle, right)]
            used += 1
    return path[1:]


def principal_components(s: int) -> Floats:
    """Return the matrix of a path from the covariance's eigenvectors, largest first."""
    angles = (2 * np.arange(1, s + 1) - 1) * math.pi / (2 * s + 1)
    vectors = np.sin(np.outer(np.arange(1, s + 1), angles)) * 2 / math.sqrt(2 * s + 1)
    return np.asarray(vectors / (2 * math.sqrt(s) * np.sin(angles / 2)))
