"""Several scrambles of one net on one function: their estimate, and how far it can be trusted."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plrgui.core.functions.sampling import Counted
from plrgui.core.integration.changes import Change
from plrgui.core.integration.intervals import (
    Deviations,
    guarded_error,
    largest_step,
    rounding_error,
    student_error,
    unseen_error,
)
from plrgui.core.pointsets.nets import DigitalNet, sampler
from plrgui.core.sensitivity.polynomials import MOST_VARIABLES, Polynomial, Sample, fit_polynomial
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.progress import checkpoint

SCRAMBLES = 7
"""The budget is cut into eight. Seven parts go to scrambles, and one to choosing the method."""
FIRST_M = 3
"""A sequence's means are known from 2^3 points on."""

KEPT_M, _MOST_KEPT = 11, 2**24
"""The values at 2^11 points of each scramble are kept, to fit polynomials and to find jumps."""
_LARGEST_CALL = 2**14
_MOST_POLYNOMIALS = 8
_LEAD_OF_A_POLYNOMIAL = 1.5
_LEAST_DISTRUST, _MOST_DISTRUST = 1 / 3, 1 / 2
"""With long tails, such a share of a polynomial's gain, in logarithms, is not believed."""

Piece = tuple[int, int, int]
"""A scramble's number, a first point and a count. It lies within one doubling of the points."""


class Estimate(NamedTuple):
    """What a run says. Each array has the outputs along its last axis."""

    means: Floats
    """One row for each scramble."""
    value: Floats
    error: Floats
    """Half the width of a 95% interval."""
    size: Floats
    """The mean distance of the values from their centre."""
    rests_on_few: Booleans
    has_polynomial: bool


class _Tally:
    """The sums of a function over pieces of the scrambles, and how far its values stray."""

    centre: Floats
    deviations: Deviations

    def __init__(self) -> None:
        self.sums: dict[Piece, Floats] = {}

    def add(self, pieces: list[Piece], values: Floats) -> None:
        """Take the values at these pieces, which are of one size."""
        if self.sums:
            self.deviations = self.deviations.joined(Deviations.of(values - self.centre))
        else:
            self.centre = np.median(values, axis=0)
            self.deviations = Deviations.of(values - self.centre)
        for piece, part in zip(pieces, np.split(values, len(pieces)), strict=True):
            # NumPy sums pairwise, which rounds less, only along a contiguous axis.
            self.sums[piece] = np.ascontiguousarray(part.T).sum(axis=1)

    def means(self, sizes: range, count: int) -> Floats:
        """Return the means over the first 2^k points. The axes are k, scramble and output."""
        table = np.zeros((len(sizes), count, self.centre.size))
        for (number, start, _), part in self.sums.items():
            table[max(0, start.bit_length() - sizes[0]), number] += part
        return np.asarray(np.cumsum(table, axis=0) / 2.0 ** np.array(sizes)[:, None, None])


class Run:
    """The sums of a changed function over the first 2^m points of several scrambles of one net.

    It can also subtract a polynomial, as a control variate. Each half of the scrambles gets the
    polynomial that was fitted to the other half, so that the estimate has no bias.
    """

    estimate: Estimate
    """As of the last call of `assess`."""

    def __init__(
        self,
        function: Counted,
        change: Change,
        net: DigitalNet,
        generator: np.random.Generator,
        step: Floats | None = None,
    ) -> None:
        """Evaluate nothing yet. `step` is the function's largest jump, if a change may hide it."""
        self.change, self.net, self._known_step = change, net, step
        self.function, self.generator = function, generator
        self.m = self._first_m = -1
        self._seeds: list[int] = []
        self._plain, self._corrected = _Tally(), _Tally()
        self._kept: dict[Piece, Floats] = {}
        self._polynomials: list[list[tuple[int, Polynomial]]] = []
        """For the even and for the odd scrambles, one for each output, after its frame's number."""
        self._are_unbounded = np.zeros(0, bool)

    @property
    def count(self) -> int:
        return len(self._seeds)

    @property
    def cost(self) -> int:
        return self.count << self.m

    def beside(self, change: Change, net: DigitalNet) -> "Run":
        """Return a new run on the same function, which knows the jumps that this one has seen."""
        return Run(self.function, change, net, self.generator, self.step())

    def grow(self, m: int, count: int) -> None:
        """Evaluate the function at the points that so many scrambles of 2^m still lack."""
        if self.m < 0:
            self._first_m = min(m, FIRST_M if self.net.leading_points_are_usable else KEPT_M)
        self._seeds += self.generator.integers(2**63, size=count - self.count).tolist()
        self.m = m
        for pieces in self._missing():
            points = [self._points(piece) for piece in pieces]
            values = self.change.rows(self.function, np.concatenate(points))
            self._plain.add(pieces, values)
            held = sum(map(len, self._kept.values()))
            if held < min(SCRAMBLES << KEPT_M, _MOST_KEPT // values.shape[1]):
                self._kept.update(zip(pieces, np.split(values, len(pieces)), strict=True))
            if self._polynomials:
                self._correct(pieces, points, values)

    def kept(self, half: int | None = None, s: int | None = None) -> tuple[Floats, Floats]:
        """Return the first s coordinates of the points whose values were kept, and those values."""
        pieces = [piece for piece in self._kept if half in (None, piece[0] % 2)]
        points = [self._points(piece, s) for piece in pieces]
        return np.concatenate(points), np.concatenate([self._kept[piece] for piece in pieces])

    def step(self) -> Floats:
        """Return each output's largest jump. One that no kept value shows is its whole range."""
        if self._known_step is not None:
            return self._known_step
        kept, function = np.concatenate(list(self._kept.values())), self.function
        is_varied = np.ptp(kept, axis=0) > 0
        return np.where(is_varied, largest_step(kept), function.highest - function.lowest)

    def fit_polynomials(self, are_unbounded: Booleans) -> None:
        """Fit the polynomials anew, as long as all the run's values are still kept."""
        if len(self._kept) < len(self._plain.sums) or self._plain.centre.size > _MOST_POLYNOMIALS:
            return
        offset = self._plain.centre if self.change.centre is None else self.change.centre
        self._polynomials, self._are_unbounded, self._corrected = [], are_unbounded, _Tally()
        for other_half in 1, 0:
            points, values = self.kept(other_half, MOST_VARIABLES)
            samples = self.change.samples(points, are_unbounded)
            self._polynomials.append([_best_fit(samples, y) for y in (values - offset).T])
        for size in sorted({piece[2] for piece in self._kept}, reverse=True):
            pieces = [piece for piece in self._kept if piece[2] == size]
            points_of_each = [self._points(piece, MOST_VARIABLES) for piece in pieces]
            self._correct(pieces, points_of_each, np.concatenate([self._kept[x] for x in pieces]))

    def assess(self, must_subtract: bool) -> None:
        """Bring the estimate up to date. It uses the polynomial where that helps, or if it must."""
        means, measured, error = self._errors(self._plain)
        deviations, helps = self._plain.deviations, np.zeros(len(error), bool)
        if self._polynomials:
            corrected, now, guarded = self._errors(self._corrected)
            distrust = self._distrust()
            guarded = np.maximum(guarded, guarded ** (1 - distrust) * error**distrust)
            helps = (_LEAD_OF_A_POLYNOMIAL * now < measured) | must_subtract
            if np.all(now >= measured) and not must_subtract:
                self._polynomials = []  # they take time, and the next fit may try again
            means = np.where(helps, corrected, means)
            error = np.where(helps, guarded, error)
        value, function = means.mean(axis=0), self.function
        unseen = unseen_error(self.step(), function.lowest, function.highest, self.cost)
        least = np.maximum(unseen, rounding_error(value, deviations))
        error = np.maximum(error, least)
        self.estimate = Estimate(
            means, value, error, deviations.mean, deviations.are_mostly_one, bool(helps.any())
        )

    def _distrust(self) -> Floats:
        """Return the share of a polynomial's gain that the interval leaves out, for each output.

        A polynomial takes out the part of a long tail that shows, and leaves the rest. The share is
        largest once a value is 32 mean deviations out, and has no jump that seeds could straddle.
        """
        found = self._plain.deviations
        length = np.log2(np.maximum(1, found.largest / np.where(found.mean > 0, found.mean, 1)))
        has_tails = found.are_heavy | self._are_unbounded.any()
        return np.asarray(has_tails * np.clip(length / 10, _LEAST_DISTRUST, _MOST_DISTRUST))

    def _errors(self, tally: _Tally) -> tuple[Floats, Floats, Floats]:
        """Return the scrambles' means, Student's error, and the error with its guards."""
        first = self._first_m if self.net.leading_points_are_usable else self.m
        means = tally.means(range(first, self.m + 1), self.count)
        guarded = guarded_error(means, self.net.interlacing, tally.deviations)
        return means[-1], student_error(means[-1]), guarded

    def _correct(self, pieces: list[Piece], points: list[Floats], values: Floats) -> None:
        """Tally these values less their polynomials, plus the polynomials' known means."""
        parts = []
        for (number, _, _), x in zip(pieces, points, strict=True):
            samples = self.change.samples(x[:, :MOST_VARIABLES], self._are_unbounded)
            fits = self._polynomials[number % 2]
            parts.append([p.values(samples[frame]) - p.mean for frame, p in fits])
        self._corrected.add(pieces, values - np.hstack(parts).T)

    def _missing(self) -> Iterator[list[Piece]]:
        """Yield the pieces that are not done, in groups that one call of the function can take."""
        most = min(_LARGEST_CALL, self.function.block_size)
        for start, end in pairwise([0, *(2**k for k in range(self._first_m, self.m + 1))]):
            size = min(most, end - start)
            pieces = [(i, at, size) for i in range(self.count) for at in range(start, end, size)]
            pieces = [piece for piece in pieces if piece not in self._plain.sums]
            for first in range(0, len(pieces), most // size):
                checkpoint()
                yield pieces[first : first + most // size]

    def _points(self, piece: Piece, s: int | None = None) -> Floats:
        number, start, count = piece
        scramble = sampler(self.net, "owen", self._seeds[number])
        if s is not None and s < self.net.s:
            scramble = scramble.coordinates(range(s))
        return scramble.points(start, count)


def _best_fit(frames: list[Sample], values: Floats) -> tuple[int, Polynomial]:
    """Fit a polynomial in each frame, and return the best one after its frame's number."""
    fits = [fit_polynomial(sample, values) for sample in frames]
    return min(enumerate(fits), key=lambda fit: fit[1].standard_error)
