"""The value of a criterion for a digital net.

Points are taken a block at a time, so memory does not grow with N.
"""

from collections.abc import Iterator
from contextlib import closing

import numpy as np

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.kernels.double_double import merge_sums
from plrgui.core.kernels.lanes import WIDTH
from plrgui.core.kernels.points import fill_levels
from plrgui.core.pointsets.nets import DigitalNet, top_aligned
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import counted
from plrgui.core.support.threads import in_parallel
from plrgui.core.weights.parsing import WeightsLike, as_weights

_BLOCK_WORK = 2**21
_MIN_BLOCK = 128
_BLOCKS_FOR_THREADS = 8


def mean_square_discrepancy(net: DigitalNet, weights: WeightsLike) -> float:
    """B for a lattice rule or any digital net: a squared quantity, right to 1e-9 or better.

    B is the mean over Owen's scrambles of the squared weighted L2 discrepancy, in the form of
    Goda's Lemma 2. It costs O(N s) for product weights.

    >>> from plrgui.core import sobol_net
    >>> f"{mean_square_discrepancy(sobol_net(8, 5), '1'):.2e}"
    '4.11e-04'
    """
    if not isinstance(net, DigitalNet):
        raise InputError("B is defined for a rule or a digital net, not for an array of points.")
    return float(evaluate(net, DISCREPANCY.recurrence(as_weights(weights, net.s)))[-1, -1])


def evaluate(net: DigitalNet, recurrence: Recurrence, every_m: bool = False) -> Floats:
    """table[-1, j - 1] is the criterion after coordinate j, so that table[-1, -1] is B.

    With `every_m`, row m holds the same for the first 2^m points.
    """
    columns = top_aligned(net)
    total = max(2**net.m, WIDTH)  # a net of two or four points is repeated to fill the lanes
    widest = max(_MIN_BLOCK, 1 << int(np.log2(max(1, _BLOCK_WORK / recurrence.work))))

    def block_sums(block: tuple[int, int]) -> tuple[int, Floats]:
        start, size = block
        levels = np.empty((net.s, size), np.uint8)
        fill_levels(recurrence.phi.rate, columns, start, levels)
        more = np.zeros((net.s, 2, WIDTH))
        recurrence.add_sums(levels, more)
        return start + size, more

    blocks = list(_blocks(total, WIDTH if every_m else min(total, widest), widest))
    sums, totals = np.zeros((net.s, 2, WIDTH)), np.empty(net.s)
    means = []
    with closing(in_parallel(block_sums, blocks, total > _BLOCKS_FOR_THREADS * widest)) as results:
        for end, more in counted(results, len(blocks)):
            merge_sums(sums, more, totals)
            if every_m and end == WIDTH:  # so far each lane holds one point
                means += [sums[:, :, :count].sum(axis=(1, 2)) / count for count in (1, 2, 4)]
            if end == total or (every_m and end.bit_count() == 1):
                means.append(totals / end)
    return recurrence.criterion(np.array(means[: net.m + 1]))


def _blocks(total: int, first: int, widest: int) -> Iterator[tuple[int, int]]:
    """(start, size) of aligned blocks that end at every power of two from `first` on."""
    start = 0
    while start < total:
        size = min(max(start, first), widest)
        yield start, size
        start += size
