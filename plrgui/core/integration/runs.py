"""Several scrambles of one net on one function: their estimate, and how far it can be trusted."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from plrgui.core.functions.sampling import Counted
from plrgui.core.integration.changes import Change
from plrgui.core.integration.intervals import (
    Deviations,
    guarded_error,
    largest_step,
    student_error,
    unseen_error,
)
from plrgui.core.pointsets.nets import DigitalNet, sampler
from plrgui.core.sensitivity.polynomials import MOST_VARIABLES, Polynomial, fit_polynomial
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.progress import checkpoint

SCRAMBLES = 7
"""They leave an eighth of a budget that is a power of two for choosing the method."""
KEPT_M = 11
"""The values at the first 2^11 points of each of the first scrambles are kept."""

_LARGEST_CALL = 2**14
_MOST_KEPT = 2**24
_MOST_POLYNOMIALS = 8
_FEWEST_POINTS_TO_FIT = 256
_LEAD_OF_A_POLYNOMIAL = 1.5

Piece = tuple[int, int, int]
"""A scramble's number, a first point and a count. It lies within one doubling of the points."""


class Estimate(NamedTuple):
    """What a run says. Each array has one entry for each output."""

    value: Floats
    error: Floats
    """Half the width of a 95% interval."""
    measured: Floats
    """The error that methods are compared by, which lacks most safeguards."""
    size: Floats
    """The mean distance of the values from their centre."""
    rests_on_few: Booleans
    has_polynomial: bool
    means: Floats
    """One row for each scramble."""


class _Subtraction(NamedTuple):
    """Polynomials that are taken from the function, and what is known of the rest."""

    polynomials: list[list[Polynomial]]
    """For the even and the odd scrambles, one for each output, fitted to the other half."""
    excesses: dict[Piece, Floats]
    residuals: Deviations
    has_heavy_tails: Booleans
    """Whether the function itself has."""


class Run:
    """The sums of a changed function over the first 2^m points of several scrambles of one net."""

    estimate: Estimate
    """As of the last call of `assess`."""
    _centre: Floats
    _deviations: Deviations

    def __init__(
        self,
        function: Counted,
        change: Change,
        net: DigitalNet,
        generator: np.random.Generator,
        step: Floats | None = None,
    ) -> None:
        """`step` is the function's largest jump, which a change may hide. It is found if None."""
        self.change, self.net, self._known_step = change, net, step
        self._function, self._generator = function, generator
        self.m = self._first_m = -1
        self._seeds: list[int] = []
        self._sums: dict[Piece, Floats] = {}
        self._kept: dict[Piece, Floats] = {}
        self._subtraction: _Subtraction | None = None
        self._pieces_fitted = 0

    @property
    def count(self) -> int:
        return len(self._seeds)

    @property
    def cost(self) -> int:
        return self.count << self.m

    def grow(self, m: int, count: int) -> None:
        """Evaluate the function at the points that so many scrambles of 2^m still lack."""
        if self.m < 0:
            self._first_m = m
        self._seeds += self._generator.integers(2**63, size=count - self.count).tolist()
        self.m = m
        for pieces in self._batches(self._sums):
            points = np.concatenate([self._points(piece) for piece in pieces])
            values = self.change.rows(self._function.rows, points)
            if self._sums:
                self._deviations = self._deviations.joined(Deviations.of(values - self._centre))
            else:
                self._centre = np.median(values, axis=0)
                self._deviations = Deviations.of(values - self._centre)
            for piece, part in zip(pieces, np.split(values, _ends(pieces)), strict=True):
                # NumPy sums pairwise, which rounds less, only along a contiguous axis.
                self._sums[piece] = np.ascontiguousarray(part.T).sum(axis=1)
                number, start, _ = piece
                if number < SCRAMBLES and start < self._kept_per_scramble(part.shape[1]):
                    self._kept[piece] = part[: 2**KEPT_M - start].copy()

    def kept(self, half: int | None = None, s: int | None = None) -> tuple[Floats, Floats]:
        """The first s coordinates of the points whose values were kept, and those values."""
        pieces = [piece for piece in sorted(self._kept) if half in (None, piece[0] % 2)]
        points = [self._points((*piece[:2], len(self._kept[piece])), s) for piece in pieces]
        return np.concatenate(points), np.concatenate([self._kept[piece] for piece in pieces])

    def step(self) -> Floats:
        """The largest jump of each output. One that no kept value shows is its whole range."""
        if self._known_step is not None:
            return self._known_step
        kept, function = np.concatenate(list(self._kept.values())), self._function
        is_varied = np.ptp(kept, axis=0) > 0
        return np.where(is_varied, largest_step(kept), function.highest - function.lowest)

    def assess(self, are_unbounded: Booleans | None = None) -> None:
        """Bring the estimate up to date. Given the variables' kinds, it may fit polynomials."""
        if are_unbounded is not None and len(self._kept) > self._pieces_fitted:
            self._pieces_fitted = len(self._kept)
            self._subtraction = self._fit(are_unbounded[:MOST_VARIABLES] | bool(self.change.names))
        means, size = self._means(self._sums), self._deviations.mean
        value, measured = means[-1].mean(axis=0), student_error(means[-1])
        error = guarded_error(means, self.net.interlacing, self._deviations)
        helps, own = np.zeros(len(value), bool), means[-1].copy()
        if subtraction := self._subtraction:
            means -= self._means(self._all_excesses(subtraction))
            now = student_error(means[-1])
            guarded = guarded_error(means, self.net.interlacing, subtraction.residuals)
            # A polynomial takes out the part of a heavy tail that shows, and leaves the rest.
            halfway = np.sqrt(guarded) * np.sqrt(error) * subtraction.has_heavy_tails
            if np.all(now >= measured):
                self._subtraction = None  # it takes time, and the next fit may try again
            helps = _LEAD_OF_A_POLYNOMIAL * now < measured
            own = np.where(helps, means[-1], own)
            value = own.mean(axis=0)
            error = np.where(helps, np.maximum(guarded, halfway), error)
            # Its gain shrinks as the points grow, so a race counts half of it, in logarithms.
            measured = np.where(helps, np.sqrt(now) * np.sqrt(measured), measured)
        least = np.maximum(self._unseen_error(), 2.0**-51 * (np.abs(value) + size))
        errors = np.maximum(error, least), np.maximum(measured, least)
        self.estimate = Estimate(
            value, *errors, size, self._deviations.are_mostly_one, bool(helps.any()), own
        )

    def _unseen_error(self) -> Floats:
        return unseen_error(self.step(), self._function.lowest, self._function.highest, self.cost)

    def _fit(self, is_hermite: Booleans) -> _Subtraction | None:
        """Each half of the scrambles gets those fitted to the other, so that there is no bias."""
        if self._centre.size > _MOST_POLYNOMIALS or self.cost < _FEWEST_POINTS_TO_FIT:
            return None
        offset = self._centre if self.change.centre is None else self.change.centre
        halves = [self.kept(half, MOST_VARIABLES) for half in (0, 1)]
        samples = [self.change.sample(points) for points, _ in halves]
        targets = [(values - offset).T for _, values in halves]
        polynomials = [
            [fit_polynomial(samples[other], target, is_hermite) for target in targets[other]]
            for other in (1, 0)
        ]
        fitted = np.hstack([[each.values(samples[i]) for each in polynomials[i]] for i in (0, 1)])
        before, after = np.hstack(targets).T, (np.hstack(targets) - fitted).T
        return _Subtraction(polynomials, {}, Deviations.of(after), Deviations.of(before).are_heavy)

    def _means(self, sums: dict[Piece, Floats]) -> Floats:
        """Those over the first 2^k points. The axes are k, the scramble and the output."""
        sizes = 2 ** np.arange(self._first_m, self.m + 1)
        table = np.zeros((len(sizes), self.count, self._centre.size))
        for (number, start, _), part in sums.items():
            table[max(0, start.bit_length() - self._first_m), number] += part
        return np.asarray(np.cumsum(table, axis=0) / sizes[:, None, None])

    def _all_excesses(self, subtraction: _Subtraction) -> dict[Piece, Floats]:
        for pieces in self._batches(subtraction.excesses):
            for piece in pieces:
                sample = self.change.sample(self._points(piece, MOST_VARIABLES))
                polynomials = subtraction.polynomials[piece[0] % 2]
                subtraction.excesses[piece] = np.array([p.excess(sample) for p in polynomials])
        return subtraction.excesses

    def _batches(self, done: dict[Piece, Floats]) -> Iterator[list[Piece]]:
        """The pieces that are not done, in groups that one call of the function can take."""
        most = min(_LARGEST_CALL, self._function.block_size)
        edges = [0, *(2**k for k in range(self._first_m, self.m + 1))]
        for start, end in pairwise(edges):
            size = min(most, end - start)
            pieces = [(i, at, size) for i in range(self.count) for at in range(start, end, size)]
            pieces = [piece for piece in pieces if piece not in done]
            for first in range(0, len(pieces), most // size):
                checkpoint()
                yield pieces[first : first + most // size]

    def _points(self, piece: Piece, s: int | None = None) -> Floats:
        number, start, count = piece
        scramble = sampler(self.net, "owen", self._seeds[number])
        if s is not None and s < self.net.s:
            scramble = scramble.coordinates(range(s))
        return scramble.points(start, count)

    def _kept_per_scramble(self, outputs: int) -> int:
        return max(1, min(2**KEPT_M, _MOST_KEPT // (SCRAMBLES * outputs)))


def _ends(pieces: list[Piece]) -> list[int]:
    return list(accumulate(count for _, _, count in pieces[:-1]))
