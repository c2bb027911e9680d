"""Proposition 1 (Warnock's formula): the squared weighted L2 discrepancy of actual points."""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plrgui.core.loops.warnock import pair_terms
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import require_memory, whole_number
from plrgui.core.support.progress import tracked
from plrgui.core.weights.base import Weights
from plrgui.core.weights.product import ProductWeights
from plrgui.core.weights.reading.as_weights import WeightsLike, as_weights

ONE_SET = "This is the value of one set of points, while B is a mean over all scrambles of a net."
MAX_CHECKED_M = 18
"""Past this the formula's cancellation reaches the digits shown, and it takes days."""
_BLOCK_VALUES = 2**19


@dataclass(frozen=True)
class ScrambleCheck:
    """The mean of Warnock's formula over `repeats` scrambles of 2^m points, which estimates B."""

    m: int
    repeats: int
    mean: float
    standard_error: float


def squared_discrepancy(points: ArrayLike, weights: WeightsLike) -> float:
    """Compute the squared weighted L2 discrepancy of any array of points.

    This is Warnock's formula, Goda's Proposition 1. It takes N^2 s steps.

    Parameters
    ----------
    points : array of shape (N, s)
        The points, with coordinates from 0 to 1.
    weights : str, float or list of float
        How much each group of coordinates matters: text such as "1/j^2" or "order: 1, 0.5", one
        number for all coordinates, or one for each. docs/weights.md has every spelling.

    Returns
    -------
    float
        The squared discrepancy. Its mean over Owen's scrambles of a net is B.

    Raises
    ------
    InputError
        If the points lie outside the unit cube, or the weights are not usable.

    Examples
    --------
    >>> round(squared_discrepancy([[0.5]], "1") * 12, 9)
    1.0
    """
    try:
        x = np.asarray(points, np.float64)
    except (TypeError, ValueError):
        x = np.empty(0)
    if x.ndim != 2 or x.size == 0 or not np.all((x >= 0) & (x <= 1)):
        raise InputError("The points must be an (N, s) array of numbers from 0 to 1.")
    return _warnock(x, as_weights(weights, x.shape[1]))


def check_by_scrambling(
    net: DigitalNet, weights: Weights, repeats: int, seed: int
) -> ScrambleCheck:
    """Estimate B as the mean of Warnock's formula over independent Owen scrambles."""
    require_checkable(net, repeats)
    values = [_warnock(net.points("owen", [seed, r]), weights) for r in tracked(range(repeats))]
    mean = float(np.mean(values))
    spread = mean * float(np.std(np.array(values) / mean, ddof=1))
    return ScrambleCheck(net.m, repeats, mean, spread / math.sqrt(repeats))


def require_checkable(net: DigitalNet, repeats: int) -> None:
    if net.interlacing > 1:
        raise InputError("The check is of B, which interlaced points do not have.")
    if net.m > MAX_CHECKED_M:
        raise InputError(f"The check costs N^2, and stops at m = {MAX_CHECKED_M}.", "m")
    whole_number(repeats, "The number of scrambles", 2, 100_000)
    require_memory(32 * 2**net.m * net.s, "Use a smaller m or s.")


def seconds_per_scramble(m: int, weights: Weights) -> float:
    """Estimate the time of Warnock's formula on 2^m points, by timing it on a few."""
    side = min(1 << m, _block_side(weights))
    sample = np.full((weights.s, side), 0.5)
    _pair_sum(sample[:, :1].copy(), sample, weights)  # it may have to be compiled
    start = time.perf_counter()
    _pair_sum(sample, sample, weights)
    blocks = (1 << m) // side
    return (time.perf_counter() - start) * (blocks * (blocks + 1) / 2 + 1)


def _block_side(weights: Weights) -> int:
    rows = weights.s + 2 * (weights.order_count + 1)
    return min(128, max(8, 1 << math.isqrt(_BLOCK_VALUES // rows).bit_length()))


def _pair_sum(left: Floats, right: Floats, weights: Weights) -> float:
    if isinstance(weights, ProductWeights) or weights.family == "classical":
        gammas = weights.gammas if isinstance(weights, ProductWeights) else np.ones(weights.s)
        is_full, terms = weights.family == "classical", np.empty((left.shape[1], right.shape[1]))
        pair_terms(left, right, gammas, is_full, terms)
        return float(np.sum(terms))
    nearer = np.minimum(left[:, :, None], right[:, None, :]).reshape(len(left), -1)
    return float(np.sum(weights.subset_sum(nearer)))


def _warnock(points: Floats, weights: Weights) -> float:
    count, side = len(points), _block_side(weights)
    blocks = [np.ascontiguousarray(1 - points[at : at + side].T) for at in range(0, count, side)]
    terms = list(weights.subset_sum(np.full((weights.s, 1), 1 / 3)))
    for first in tracked(range(len(blocks)), cost=lambda first: first + 1):
        block = blocks[first]
        terms.append(-2 / count * np.sum(weights.subset_sum(block * (2 - block) / 2)))
        for second in tracked(range(first + 1)):
            total = _pair_sum(block, blocks[second], weights)
            terms.append(total / count**2 * (1 if second == first else 2))
    return math.fsum(terms)
