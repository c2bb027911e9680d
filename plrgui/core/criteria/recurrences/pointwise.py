"""Criteria summed over the points, in double-double arithmetic.

Points are taken a block at a time, so evaluating needs no memory that grows with N.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice

import numpy as np

from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.criteria.point_scorer import Multiplier, PointScorer
from plrgui.core.criteria.recurrences.base import PartialVector, Recurrence, Scoring
from plrgui.core.loops.double_double import merge_sums
from plrgui.core.loops.lanes import WIDTH
from plrgui.core.loops.phi import Phi
from plrgui.core.loops.points import fill_levels
from plrgui.core.pointsets.nets import DigitalNet, top_aligned
from plrgui.core.support.arrays import Bytes, Floats, Integers
from plrgui.core.support.progress import counted
from plrgui.core.support.threads import in_parallel

_BLOCK_WORK = 2**21
_MIN_BLOCK = 128
_BLOCKS_FOR_THREADS = 8


class PointRecurrence(Recurrence):
    """A recurrence that keeps a state for each point, and sums over the points (Lemma 2)."""

    phi: Phi

    @abstractmethod
    def add_sums(self, levels: Bytes, sums: Floats) -> None:
        """Add each coordinate's increment, summed over a block of points, to `sums`."""

    def criterion(self, increments: Floats) -> Floats:
        """Return the criterion after each coordinate, from the mean increments on the last axis."""
        return np.cumsum(increments, axis=-1)

    def table(self, net: DigitalNet, every_m: bool = False) -> Floats:
        columns = top_aligned(net)
        total = max(2**net.m, WIDTH)  # a net of two or four points is repeated to fill the lanes
        widest = max(_MIN_BLOCK, 2 ** int(_BLOCK_WORK / self.work).bit_length() // 2)

        def block_sums(block: tuple[int, int]) -> tuple[int, Floats]:
            start, size = block
            levels = np.empty((net.s, size), np.uint8)
            fill_levels(self.phi.rate, columns, start, levels)
            more = np.zeros((net.s, 2, WIDTH))
            self.add_sums(levels, more)
            return start + size, more

        blocks = list(_blocks(total, WIDTH if every_m else min(total, widest), widest))
        sums, totals = np.zeros((net.s, 2, WIDTH)), np.empty(net.s)
        means = []
        with closing(
            in_parallel(block_sums, blocks, total > _BLOCKS_FOR_THREADS * widest)
        ) as results:
            for end, more in counted(results, len(blocks)):
                merge_sums(sums, more, totals)
                if every_m and end == WIDTH:  # so far each lane holds one point
                    means += [sums[:, :, :count].sum(axis=(1, 2)) / count for count in (1, 2, 4)]
                if end == total or (every_m and end.bit_count() == 1):
                    means.append(totals / end)
        return self.criterion(np.array(means[: net.m + 1]))


def _blocks(total: int, first: int, widest: int) -> Iterator[tuple[int, int]]:
    """Yield (start, size) of aligned blocks that end at every power of two from `first` on."""
    start = 0
    while start < total:
        size = min(max(start, first), widest)
        yield start, size
        start += size


class PointwiseVector(PartialVector):
    """A partial vector that holds, for every point, what its components contribute there."""

    def __init__(self, field: GaloisField, recurrence: PointRecurrence) -> None:
        super().__init__(field, recurrence)
        self.scorer = PointScorer(field, recurrence.phi)

    def move_to(self, exponents: Sequence[int]) -> None:
        self.scorer.forget_shortlist()
        super().move_to(exponents)

    def forgo_runners_up(self) -> None:
        self.scorer.forgo_runners_up()

    def scoring(self) -> Scoring:
        multiplier = self.next_multiplier()
        return Scoring(
            partial(self._contenders, multiplier), partial(self.scorer.minimisers, multiplier)
        )

    def leaders(self, distinct: bool) -> list[tuple[int, float]]:
        multiplier, scorer = self.next_multiplier(), self.scorer
        best = self._best_by_fft(multiplier, self.use_limit(distinct))
        if not multiplier.factor or scorer.is_indifferent:
            return [(best, 0.0)]
        return [(exponent, multiplier.factor * score) for exponent, score in scorer.runners_up()]

    def _replacement(self, j: int, limit: int, rank: int) -> tuple[int, float]:
        scorer, old, multiplier = self.scorer, int(self.exponents[j]), self.multiplier_without(j)
        new = self._best_by_fft(multiplier, limit)
        if rank and (runners_up := list(islice(scorer.runners_up(), rank + 1))):
            new, _ = runners_up[-1]
        if new == old:
            return new, 0.0
        change = scorer.score(multiplier, new) - scorer.score(multiplier, old)
        return new, float(multiplier.factor * change)

    def _contenders(self, multiplier: Multiplier, limit: int) -> Integers:
        return self.scorer.contenders_by_fft(multiplier, limit)

    def _best_by_fft(self, multiplier: Multiplier, limit: int) -> int:
        contenders = self.scorer.contenders_by_fft(multiplier, limit)
        return self.field.break_tie(self.scorer.minimisers(multiplier, contenders))

    @abstractmethod
    def next_multiplier(self) -> Multiplier:
        """Return what the components so far multiply the next one's phi by."""

    @abstractmethod
    def multiplier_without(self, j: int) -> Multiplier:
        """Return what all the other components multiply component j's phi by."""
