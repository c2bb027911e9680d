"""Scoring all candidates for a component at once, by sums over the points (Remark 6)."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.loops import rescoring, scoring, two_threads
from plrgui.core.loops.field import FieldTables, fill_tables
from plrgui.core.loops.phi import Phi
from plrgui.core.support.arrays import Floats, Integers, aligned_zeros
from plrgui.core.support.threads import in_halves

BYTES_PER_POINT = 54
"""What a `PointScorer` and its field hold."""

SHORTLIST = 97
"""Whole batches of rescored exponents, and one place that stands for all others."""


class Multiplier(NamedTuple):
    """What the other coordinates multiply a new coordinate's phi by, at each point.

    A candidate's score is the sum of values * phi over the points. It adds factor * score / N to
    the criterion, beside a term that is the same for every candidate.
    """

    values: Floats
    origin: float
    """The value at the point 0, which `values` leaves out."""
    factor: float = 1.0


class PointScorer:
    """The tables and the work space with which `loops.scoring` scores one field's candidates."""

    def __init__(self, field: GaloisField, phi: Phi) -> None:
        self._field, size = field, field.size
        self.is_large = two_threads.is_worthwhile(size)
        self.tables = FieldTables(
            powers=field.powers,
            tie_ranks=field.tie_ranks,
            levels=np.empty(field.count + size, np.uint8),
            spectrum=aligned_zeros(2 * size),
            roots=field.roots._replace(is_strict=True),
            phi=phi,
        )
        fill_tables(self.tables, field.m)
        self.scratch = scoring.Scratch(
            work=aligned_zeros(2 * size),
            scores=aligned_zeros(size),
            uses=field.uses,
            shortlist=np.zeros(SHORTLIST, np.int64),
            bounds=np.full(SHORTLIST, np.inf),
        )

    def over_points(self, step: Callable[[tuple[int, int]], None]) -> None:
        """Call `step` with spans that cover the points."""
        if self.is_large:
            in_halves(lambda start, end: step((start, end)), self._field.size)
        else:
            step((0, self._field.size))

    def forgo_runners_up(self) -> None:
        """Allow a quicker FFT, whose rounding may reorder the runners-up but never the best."""
        self.tables = self.tables._replace(roots=self._field.roots)

    @cached_property
    def fft_tables(self) -> FieldTables:
        """The tables with their spectrum transformed, which is done on first use."""
        two_threads.convolve(self.tables.spectrum, self.tables.spectrum[:0], self.tables.roots)
        return self.tables

    def contenders_by_fft(self, multiplier: Multiplier, limit: int) -> Integers:
        """Return the exponents within the use `limit` that one FFT cannot tell from the best."""
        (values, origin, _), tables, scratch = multiplier, self.fft_tables, self.scratch
        if not self.is_large:
            return scoring.contenders_by_fft(values, origin, tables, scratch, limit)
        scaling = scoring.load_centred(values, tables, scratch.work)
        two_threads.convolve(scratch.work, tables.spectrum, tables.roots)
        return scoring.contenders_after_fft(origin, tables, scratch, limit, scaling)

    def contenders_from_shortlist(self, multiplier: Multiplier, j: int, limit: int) -> Integers:
        """Do what `rescoring.contenders_from_shortlist` does, on two threads."""
        (values, origin, _), tables, scratch = multiplier, self.tables, self.scratch
        done, cut = 0, math.inf

        def rescore(start: int, end: int) -> rescoring.Batch:
            return rescoring.rough_scores(values, tables, scratch.shortlist[done:], (start, end))

        while rescoring.wants_batch(scratch.bounds, done, cut):
            fresh = tuple(np.add(*in_halves(rescore, self._field.size)).tolist())
            cut = min(cut, rescoring.record_batch(fresh, origin, j, scratch, done, limit))
            done += rescoring.BATCH
        return rescoring.rescored_contenders(scratch, limit, done, cut)

    def minimisers(self, multiplier: Multiplier, contenders: Integers) -> Integers:
        """Return the contenders whose scores, in double-double arithmetic, are the least."""
        if len(contenders) == 1:
            return contenders
        values, origin, _ = multiplier
        return scoring.minimisers(values, origin, self.tables, self.scratch.work, contenders)

    def forget_shortlist(self) -> None:
        """Drop the shortlist, whose scores are lower bounds only while coordinates are added."""
        self.scratch.bounds[-1] = np.inf

    @property
    def is_indifferent(self) -> bool:
        """Whether all exponents were equally good in the last FFT."""
        return bool(self.scratch.bounds[0] == -np.inf)

    def runners_up(self) -> Iterator[tuple[int, float]]:
        """Yield the best exponents of the last FFT, in order, with their scores from it."""
        for exponent, score in zip(self.scratch.shortlist, self.scratch.bounds, strict=True):
            if not math.isfinite(score):
                return
            yield int(exponent), float(score)

    def score(self, multiplier: Multiplier, exponent: int) -> float:
        """Return the sum of values * phi over all points but the origin."""
        return scoring.exact_score(multiplier.values, 0.0, self.tables, exponent)[0]
