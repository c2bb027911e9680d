"""A function's values and sums over points, checked, counted and taken a block at a time."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from plrgui.core.functions.evaluators import FAILURE, Evaluator, Function, LocalFunction
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_S, whole_number
from plrgui.core.support.progress import tracked

Draw = Callable[[int, int], Floats]
"""Gives so many points of one scramble, from the point with a given number on."""
Rows = Callable[[Floats], Floats]
"""Takes an (n, s) array of points of the unit cube, and gives an (n, k) array of k outputs."""

_BLOCK_VALUES = 2**18
LARGEST_VALUE = 1e140
"""The limit on the size of an output. Its square still fits a double."""
_NAMES_LISTED = 6
MOST_OUTPUTS = 10**6


class NotFiniteError(InputError):
    """The function gave NaN, or a number too large to compute with."""


class ConstantFunctionError(InputError):
    """The function gave one value at every point, so there is nothing to measure."""

    def __init__(self, function: "Counted") -> None:
        super().__init__(
            f"The function is constant: it gave {function.lowest[0]:.6g} at all "
            f"{function.evaluations:,} points tried, so there is nothing to fit or compare.",
            "integrand",
        )


class Counted:
    """A user's function, whose values are checked and whose evaluations are counted.

    It has the one output that `output` picks, counted from 0, or else all the function's outputs.
    """

    def __init__(
        self, function: Function | Evaluator, s: int | None, output: int | None = None
    ) -> None:
        self._evaluator = function if isinstance(function, Evaluator) else LocalFunction(function)
        self._before = self._evaluator.evaluations
        self._output = None if output is None else whole_number(output, "output", 0, MOST_OUTPUTS)
        self.s = dimension(s, len(self._evaluator.names))
        self.names = tuple(self._evaluator.names or (f"x{j + 1}" for j in range(self.s)))
        self.lowest: Floats = np.array([math.inf])
        self.highest: Floats = np.array([-math.inf])
        """With `lowest`, the range of each output's values so far."""
        self.failure = ""
        """What to tell the user of the first failure that was tolerated."""

    @property
    def evaluations(self) -> int:
        return self._evaluator.evaluations - self._before

    @property
    def is_constant(self) -> bool:
        return bool(np.all(is_flat(self.lowest, self.highest)))

    @property
    def block_size(self) -> int:
        """How many points to hold at a time. It is a power of two."""
        return 1 << max(1, _BLOCK_VALUES // self.s).bit_length()

    def rows(self, points: Floats) -> Floats:
        """Return the outputs, with one row for each point."""
        values = self._evaluator.rows(points)
        if self._output is not None:
            values = chosen_output(values, self._output)
        self._require_finite(values, points)
        self.lowest = np.minimum(self.lowest, values.min(axis=0))
        self.highest = np.maximum(self.highest, values.max(axis=0))
        return values

    @contextmanager
    def tolerating_failure(self) -> Iterator[None]:
        """Leave the block if the function fails in it, and keep that as `failure`.

        This is for points that we chose, far from the usual ones. No other exception is caught.
        """
        try:
            yield
        except Exception as problem:
            if not hasattr(problem, FAILURE):
                raise
            self.failure = self.failure or (
                "A trial point failed, and the result takes such inputs to be too rare to matter. "
                + getattr(problem, FAILURE)
            )

    def _require_finite(self, values: Floats, points: Floats) -> None:
        is_usable = np.abs(values) < LARGEST_VALUE
        if not is_usable.all():
            row, column = np.argwhere(~is_usable)[0]
            value, place = values[row, column], self._evaluator.inputs_in_words(points[row])
            fault = "NaN (not a number)" if np.isnan(value) else f"{value:.3g}, which is too large,"
            problem = NotFiniteError(f"The function gives {fault} at {place}.", "integrand")
            vars(problem)[FAILURE] = str(problem)
            raise problem

    def single(self, points: Floats) -> Floats:
        """Return what `rows` does, but refuse a function with several outputs."""
        values = self.rows(points)
        if values.shape[1] > 1:
            raise InputError(
                f"The function has {values.shape[1]} outputs, as an array of shape {values.shape}. "
                "Choose one: output= counts from 0 in Python, and --output-column from 1.",
                "output",
            )
        return values

    def total(self, draw: Draw, start: int, end: int) -> float:
        """Return the sum of the one output over the points with the numbers from start to end."""
        size = self.block_size
        blocks = tracked(range(start, end, size))
        return math.fsum(np.sum(self.single(draw(at, min(size, end - at)))) for at in blocks)

    def leading_means(self, draw: Draw, m: int) -> list[float]:
        """Return the means of the one output over the first 1, 2, 4, ..., 2^m points."""
        size = min(2**m, self.block_size)
        sums: list[float] = []
        means: list[float] = []
        for start in tracked(range(0, 2**m, size)):
            values = self.single(draw(start, size))
            if start == 0:
                means = [float(np.mean(values[: 2**k])) for k in range(size.bit_length() - 1)]
            sums.append(float(np.sum(values)))
            if (start + size).bit_count() == 1:
                means.append(math.fsum(sums) / (start + size))
        return means

    def remarks(self, unused: list[int]) -> tuple[str, ...]:
        """Say what may be a mistake in the function, given the variables without an effect."""
        remarks = []
        if self._evaluator.is_noisy:
            remarks.append(
                "The function gave different values at the same point. If it draws random numbers, "
                "take them from more variables: no points can reduce that noise."
            )
        if unused:
            names = [self.names[j] for j in unused]
            if len(names) > _NAMES_LISTED:
                names[_NAMES_LISTED - 1 :] = [f"and {len(names) - _NAMES_LISTED + 1:,} more"]
            remarks.append(
                f"Changing {', '.join(names)} had no effect at the points tried."
                + ("" if self._evaluator.names else f" Is s = {self.s:,} right?")
            )
        return tuple(remarks)


def dimension(s: int | None, declared: int) -> int:
    """Return the number of variables: `s`, or else the function's own, which is 0 if unknown."""
    if s is None and not declared:
        raise InputError(
            "The function does not tell how many variables it has. Give s, or declare inputs.", "s"
        )
    s = whole_number(declared if s is None else s, "s", 1, MAX_S)
    if declared not in (0, s):
        raise InputError(
            f"By its inputs or its arguments the function has {declared:,} variables, "
            f"but s is {s:,}.",
            "s",
        )
    return s


def chosen_output(values: Floats, output: int) -> Floats:
    count = values.shape[1]
    if output >= count:
        has = "one output" if count == 1 else f"{count} outputs"
        raise InputError(
            f"The function has only {has}. In Python output= counts from 0, and --output-column "
            "counts from 1.",
            "output",
        )
    return values[:, output : output + 1]


def is_flat(lowest: Floats, highest: Floats) -> Floats:
    """Tell whether each range is one value, to within rounding."""
    return np.asarray(highest - lowest <= 2.0**-50 * np.maximum(np.abs(lowest), np.abs(highest)))


def are_same(one: Floats, other: Floats) -> Booleans:
    """Compare to within rounding, since BLAS may round a row differently in another array."""
    return np.asarray(is_flat(np.minimum(one, other), np.maximum(one, other)), bool)


def in_own_units(values: Floats) -> Floats:
    """Divide each output, on the last axis, by its largest size, so that squares stay in range."""
    unit = np.abs(values).reshape(-1, values.shape[-1] if values.ndim > 1 else 1).max(axis=0)
    return np.asarray(values / np.where(unit > 0, unit, 1.0))


def spread(estimates: Floats) -> Floats:
    """Return the standard deviation of each column, however small its entries are."""
    centred = estimates - estimates.mean(axis=0)
    return np.asarray(np.abs(centred).max(axis=0) * np.std(in_own_units(centred), axis=0, ddof=1))


def quantile(count: int) -> float:
    """Return Student's quantile for a 95% interval from this many estimates."""
    from scipy.special import stdtrit

    return float(stdtrit(count - 1, 0.975))
