"""Where a user's function runs, and the one decision of whether it takes an array or a point."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from plrgui.core.functions.calling import (
    POINT,
    UNKNOWN,
    Caller,
    UnusableError,
    changing_outputs,
)
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import checkpoint, counted

Function = Callable[..., Any]
"""A user's function. It takes an (n, s) array, one point, or one argument for each variable."""
Answer = tuple[str, Floats]
"""How the function is called, and an (n, k) array of its values."""

CHECKING_EVALUATIONS = 5
"""The most evaluations that the check of a sound function repeats."""

_FIRST_COUNTS = 13, 11, 7, 5, 3, 2
"""The numbers of points for the first call. Few functions have 13 outputs."""
_ALIGNMENT = 8
"""Pieces start at multiples of this, since BLAS rounds an array's last few rows its own way."""
_PIECES_PER_WORKER = 4
_LARGEST_ARRAY, _MOST_SINGLE_POINTS = 2**13, 2**7
"""Progress is shown, and a run can be cancelled, between pieces."""
_SHARE_OF_RANGE, _SHARE_OF_SIZE = 1e-6, 1e-13
_SOLVER_TOLERANCE = 0.01
"""A solver that adapts its steps to all rows at once may change a value by this share."""


class Evaluator(ABC):
    """A function that can be evaluated on points of the unit cube, here or in other processes."""

    def __init__(self, workers: int = 1) -> None:
        self.workers = workers
        self.takes = UNKNOWN
        self.evaluations = 0
        self.outputs = 0
        """How many numbers it gives for each point. This is 0 until it has been called."""
        self.is_noisy = False
        """Whether it has given two different values at the same point."""

    @property
    @abstractmethod
    def names(self) -> Sequence[str]:
        """The variables' names. There are none if the function does not tell their number."""

    @abstractmethod
    def _answers(self, takes: str, pieces: list[Floats]) -> Iterator[Answer]:
        """The result of `Caller` for each array of points, in order."""

    def rows(self, points: Floats) -> Floats:
        """The function's outputs, with one row for each point."""
        if self.takes != UNKNOWN:
            return self._in_pieces(points)
        first = self._first_values(points)
        self.outputs = first.shape[1]
        values = np.concatenate((first, self._in_pieces(points[len(first) :])))
        if self.takes == POINT:
            self.is_noisy = _differ(self._answer(POINT, points[:1])[1], first, _rounding(values))
        elif self._mixes_rows(points, values):
            self.takes = POINT
            return self._in_pieces(points)
        return values

    def _first_values(self, points: Floats) -> Floats:
        """Find how the function is called, from the first few points."""
        # With as many points as variables, n values could not be told from s values.
        for count in (n for n in _FIRST_COUNTS if n <= len(points) and n != points.shape[1]):
            self.takes, values = self._answer(UNKNOWN, points[:count])
            if self.takes != UNKNOWN:
                return values
        self.takes, values = self._answer(UNKNOWN, points[:1])
        return values

    def _mixes_rows(self, points: Floats, values: Floats) -> bool:
        """Whether a row's value depends on the other rows, as it does for a function of one point.

        A few rows are evaluated again, each alone. The extreme ones are the likeliest to show it.
        """
        sizes, rounding = points.sum(axis=1), _rounding(values)
        for i in sorted({sizes.argmin(), sizes.argmax(), np.abs(values[:, 0]).argmax()}):
            point, value = points[i : i + 1], values[i : i + 1]
            alone = self._if_it_works(self.takes, point)
            if alone is not None and not _differ(alone, value, rounding):
                continue
            if alone is not None and _differ(self._answer(self.takes, point)[1], alone, rounding):
                self.is_noisy = True
                return False
            as_point = self._if_it_works(POINT, point)
            if as_point is not None and _differ(as_point, value, rounding):
                self.outputs = as_point.shape[1]
                return True
            if as_point is None and alone is not None:
                _require_nearly_equal(alone, value, values)
            return False
        return False

    def _if_it_works(self, takes: str, point: Floats) -> Floats | None:
        try:
            return self._answer(takes, point)[1]
        except Exception:
            checkpoint()  # if this was a cancellation, it is raised again
            self.evaluations += 1
            return None

    def _answer(self, takes: str, points: Floats) -> Answer:
        [answer] = self._answers(takes, [points])
        self.evaluations += len(answer[1])
        return answer

    def _in_pieces(self, points: Floats) -> Floats:
        size = _MOST_SINGLE_POINTS if self.takes == POINT else _LARGEST_ARRAY
        if self.workers > 1:
            step = 1 if self.takes == POINT else _ALIGNMENT
            share = len(points) // (_PIECES_PER_WORKER * self.workers * step)
            size = min(size, step * max(1, share))
        pieces = [points[start : start + size] for start in range(0, len(points), size)]
        parts = [np.empty((0, self.outputs))]
        for _, values in counted(self._answers(self.takes, pieces), len(pieces)):
            if values.shape[1] != self.outputs:
                raise InputError(changing_outputs(self.outputs, values.shape[1]), "integrand")
            self.evaluations += len(values)
            parts.append(values)
        return np.concatenate(parts)


class LocalFunction(Evaluator):
    """A function that is called in this process."""

    def __init__(self, function: Function, inputs: object = None) -> None:
        super().__init__()
        if not callable(function):
            raise InputError("The first argument must be a function.")
        try:
            self._caller = Caller(function, inputs, final=(InputError,))
        except UnusableError as problem:
            raise InputError(str(problem), "inputs") from None

    @property
    def names(self) -> Sequence[str]:
        return self._caller.names

    def _answers(self, takes: str, pieces: list[Floats]) -> Iterator[Answer]:
        for piece in pieces:
            yield call(self._caller, takes, piece)


def call(caller: Caller, takes: str, points: Floats) -> Answer:
    try:
        return caller(takes, points)
    except UnusableError as problem:
        raise InputError(str(problem), "integrand") from None


def _ranges(values: Floats) -> Floats:
    return np.asarray(np.ptp(np.where(np.isfinite(values), values, 0.0), axis=0))


def _rounding(values: Floats) -> Floats:
    """For each output, a difference that is too small to matter."""
    sizes = np.where(np.isfinite(values), np.abs(values), 0.0).max(axis=0)
    return np.asarray(_SHARE_OF_RANGE * _ranges(values) + _SHARE_OF_SIZE * sizes)


def _differ(one: Floats, other: Floats, allowed: Floats) -> bool:
    if one.shape != other.shape:
        return True
    with np.errstate(all="ignore"):
        is_near = np.abs(one - other) <= allowed
    return not np.all(is_near | (one == other) | (np.isnan(one) & np.isnan(other)))


def _require_nearly_equal(alone: Floats, value: Floats, values: Floats) -> None:
    if _differ(alone, value, _SOLVER_TOLERANCE * np.fmax(_ranges(values), np.abs(value))):
        raise InputError(
            "The function's value at a point depends on the other points in the array. Does a sum, "
            "a mean or a norm lack axis=1, or does it seed random numbers of its own?",
            "integrand",
        )
