"""Where a user's function runs, and the one decision of whether it takes an array or a point."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from plrgui.core.functions.calling import (
    POINT,
    SUSPECTS,
    UNITS,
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
FAILURE = "_plrgui_failure"
"""The attribute in which an exception that the function caused says how and where it failed."""

_MOST_INPUTS_NAMED = 100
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
        """Yield the result of `Caller` for each array of points, in order."""

    def rows(self, points: Floats) -> Floats:
        """Return the function's outputs, with one row for each point."""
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

    def inputs_in_words(self, point: Floats) -> str:
        """Name the values that the function gets at a point, with all their digits."""
        in_units = self._unless_it_fails(UNITS, point[None])
        values = (point if in_units is None else in_units[0])[:_MOST_INPUTS_NAMED].tolist()
        names = self.names or [f"x{j + 1}" for j in range(len(values))]
        words = [f"{name} = {value!r}" for name, value in zip(names, values, strict=False)]
        if len(point) > len(values):
            words.append(f"and {len(point) - len(values):,} more")
        return ", ".join(words) + (" in the unit cube" if in_units is None else "")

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
        """Tell whether a row's value depends on the others, as for a function of one point.

        A few rows are evaluated again, each alone. The extreme ones are the likeliest to show it.
        """
        sizes, rounding = points.sum(axis=1), _rounding(values)
        for i in sorted({sizes.argmin(), sizes.argmax(), np.abs(values[:, 0]).argmax()}):
            point, value = points[i : i + 1], values[i : i + 1]
            alone = self._unless_it_fails(self.takes, point)
            if alone is not None and not _differ(alone, value, rounding):
                continue
            if alone is not None and _differ(self._answer(self.takes, point)[1], alone, rounding):
                self.is_noisy = True
                return False
            as_point = self._unless_it_fails(POINT, point)
            if as_point is not None and _differ(as_point, value, rounding):
                self.outputs = as_point.shape[1]
                return True
            if as_point is None and alone is not None:
                _require_nearly_equal(alone, value, values)
            return False
        return False

    def _answer(self, takes: str, points: Floats) -> Answer:
        [answer] = self._counted_answers(takes, [points])
        return answer

    def _counted_answers(self, takes: str, pieces: list[Floats]) -> Iterator[Answer]:
        """Yield the answers and count them. An exception of the function's gets its `FAILURE`."""
        answers = self._answers(takes, pieces)
        for piece in pieces:
            try:
                answer = next(answers)
            except Exception as problem:
                if suspects := vars(problem).pop(SUSPECTS, None):
                    self.evaluations += suspects[1]
                    _explain(problem, self._place_of_failure(takes, piece[slice(*suspects)]))
                raise
            self.evaluations += len(answer[1])
            yield answer

    def _place_of_failure(self, takes: str, points: Floats) -> str:
        """Find by bisection one of the points at which the function raises, and name its inputs."""
        is_known_to_fail = True
        while len(points) > 1:
            half = len(points) // 2
            is_known_to_fail = self._unless_it_fails(takes, points[:half]) is None
            points = points[:half] if is_known_to_fail else points[half:]
        if is_known_to_fail or self._unless_it_fails(takes, points) is None:
            return self.inputs_in_words(points[0])
        return ""

    def _unless_it_fails(self, takes: str, points: Floats) -> Floats | None:
        """Return the answer's values, or None if the function raises an exception."""
        self.evaluations += 0 if takes == UNITS else len(points)
        try:
            return next(self._answers(takes, [points]))[1]
        except Exception as problem:
            if not vars(problem).pop(SUSPECTS, None):
                raise
            checkpoint()
            return None

    def _in_pieces(self, points: Floats) -> Floats:
        size = _MOST_SINGLE_POINTS if self.takes == POINT else _LARGEST_ARRAY
        if self.workers > 1:
            step = 1 if self.takes == POINT else _ALIGNMENT
            share = len(points) // (_PIECES_PER_WORKER * self.workers * step)
            size = min(size, step * max(1, share))
        pieces = [points[start : start + size] for start in range(0, len(points), size)]
        parts = [np.empty((0, self.outputs))]
        for _, values in counted(self._counted_answers(self.takes, pieces), len(pieces)):
            if values.shape[1] != self.outputs:
                raise InputError(changing_outputs(self.outputs, values.shape[1]), "integrand")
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
        refusal = InputError(str(problem), "integrand")
        vars(refusal).update(vars(problem))
        raise refusal from None


def _explain(problem: Exception, place: str) -> None:
    """Add the place of a failure to its exception: to our own message, or else as a note."""
    where = f"The function failed at {place}." if place else "It did so at no point alone."
    if isinstance(problem, InputError):
        problem.args = (f"{problem} {where}",)
        vars(problem)[FAILURE] = str(problem)
    else:
        problem.add_note(where)
        vars(problem)[FAILURE] = f"{type(problem).__name__}: {str(problem).rstrip('.')}. {where}"


def _ranges(values: Floats) -> Floats:
    return np.asarray(np.ptp(np.where(np.isfinite(values), values, 0.0), axis=0))


def _rounding(values: Floats) -> Floats:
    """Return, for each output, a difference that is too small to matter."""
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
