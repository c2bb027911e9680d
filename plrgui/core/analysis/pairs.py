"""How good each two-dimensional projection is. Coordinates count from 1."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plrgui.core.loops.pairs import measure_pairs
from plrgui.core.pointsets.nets import (
    DigitalNet,
    flattened,
    matrix_rows,
)
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.progress import tracked

MAX_CELLS_ACROSS = 128
_BATCH = 4096


class Quality(NamedTuple):
    """How evenly a net fills the square of two of its coordinates."""

    t: int
    """Every dyadic box of area 2^(t - m) holds 2^t points, and no smaller t will do."""
    discrepancy: float
    """The mean square L2 discrepancy of the pair's square, without any weights."""


@dataclass(frozen=True, eq=False)
class PairMap:
    """Pairs (x, y) of a window: the net's where y > x, Sobol's where y < x, and NaN elsewhere."""

    xs: Integers
    ys: Integers
    stride: int
    """Above 1 where the window is too wide to show every coordinate."""
    t: Floats
    discrepancy: Floats


def pair_quality(net: DigitalNet, first: int, second: int) -> Quality:
    t, discrepancy = _measure(net, np.array([first]), np.array([second]))
    return Quality(int(t[0]), float(discrepancy[0]))


def pair_map(
    net: DigitalNet, sobol: DigitalNet | None, across: tuple[int, int], up: tuple[int, int]
) -> PairMap:
    """Return the pairs between these first and last coordinates."""
    spans = [(min(max(1, low), net.s), min(max(1, low, high), net.s)) for low, high in (across, up)]
    stride = math.ceil(max(high - low + 1 for low, high in spans) / MAX_CELLS_ACROSS)
    xs, ys = (np.arange(low - (low - 1) % stride, high + 1, stride) for low, high in spans)
    x, y = (grid.ravel() for grid in np.meshgrid(xs, ys, indexing="ij"))
    t, discrepancy = np.full((2, len(x)), np.nan)
    for start in tracked(range(0, len(x), _BATCH)):
        batch = np.arange(start, min(start + _BATCH, len(x)))
        for source, cells in (
            (net, batch[y[batch] > x[batch]]),
            (sobol, batch[y[batch] < x[batch]]),
        ):
            if source is not None:
                t[cells], discrepancy[cells] = _measure(source, x[cells], y[cells])
    shape = len(xs), len(ys)
    return PairMap(xs, ys, stride, t.reshape(shape), discrepancy.reshape(shape))


def worst_partner(net: DigitalNet, j: int) -> int:
    """Return the coordinate with which j has the largest t-value, and then discrepancy."""
    others = np.delete(np.arange(1, net.s + 1), j - 1)
    if not len(others):
        return j
    t, discrepancy = _measure(net, others, np.full_like(others, j))
    return int(others[np.lexsort((-discrepancy, -t))[0]])


@lru_cache(maxsize=4)
def _rows(net: DigitalNet) -> Integers:
    plain = flattened(net)
    return matrix_rows(plain.matrices, plain.digits)


def _measure(net: DigitalNet, firsts: Integers, seconds: Integers) -> tuple[Integers, Floats]:
    t, discrepancy = np.empty(len(firsts), np.int64), np.empty(len(firsts))
    measure_pairs(_rows(net), net.m, firsts - 1, seconds - 1, t, discrepancy)
    return t, discrepancy
