"""What moving each variable towards the faces of the cube shows of it."""

from typing import NamedTuple

import numpy as np

from plrgui.core.functions.quantiles import in_cube
from plrgui.core.functions.sampling import Counted, is_flat
from plrgui.core.integration.runs import Run
from plrgui.core.support.arrays import Booleans, Floats, Integers

FAILURES = (ValueError, ArithmeticError)
"""What a function may raise far out in a tail. A NaN becomes one of them."""
LARGEST_STUDIED_S = 1024
"""With more variables, a run's kept points and a rotation take too much memory and time."""

_QUANTILES = np.array([-4.5, -3, 0.3, 3, 4.5])
_UNBOUNDED = 0.12
"""The change beyond a normal quantile of 3, over that within. For a linear function it is 0.25 if
the variable is normal, and 0.001 if it is uniform."""
_STARTS, _POINTS_TO_CONFIRM = 3, 64
_MOST_VARIABLES = 256


class Variables(NamedTuple):
    """What is known of a function's variables."""

    are_unbounded: Booleans
    """Whether the function keeps changing at the faces, as it does with a normal input."""
    unused: list[int]
    """Those without any effect, counted from 0."""


def probe(function: Counted, run: Run, spare: int, generator: np.random.Generator) -> Variables:
    """Start from points of the run, and use at most the `spare` evaluations."""
    limit, is_unbounded = function.evaluations + spare, np.zeros(function.s, bool)
    unmoved = np.arange(min(function.s, _MOST_VARIABLES))
    if len(_QUANTILES) * len(unmoved) > spare or function.s > LARGEST_STUDIED_S:
        return Variables(is_unbounded, [])
    points, values = run.kept()
    # From the largest value to the smallest, so that a rare event is among the starts.
    order = np.argsort(-values[:, np.ptp(values, axis=0).argmax()], kind="stable")
    for row in _spread_over(order, _STARTS):
        if not 0 < len(_QUANTILES) * len(unmoved) <= limit - function.evaluations:
            break
        moved = np.tile(points[row], (len(_QUANTILES), len(unmoved), 1))
        moved[:, np.arange(len(unmoved)), unmoved] = in_cube(_QUANTILES)[:, None]
        try:
            with np.errstate(all="ignore"):
                found = function.rows(moved.reshape(-1, function.s)).reshape(*moved.shape[:2], -1)
        except FAILURES:
            is_unbounded[unmoved] = True
            return Variables(is_unbounded, [])
        within = np.ptp([*found[1:-1], np.broadcast_to(values[row], found[1].shape)], axis=0)
        beyond = np.maximum(np.abs(found[0] - found[1]), np.abs(found[-1] - found[-2]))
        is_same = np.asarray(_are_same(found, values[row]).all(axis=0))
        is_unbounded[unmoved] = np.any((beyond > _UNBOUNDED * within) & ~is_same, axis=1)
        unmoved = unmoved[np.all(is_same, axis=1)]
    if not len(unmoved) or limit - function.evaluations < _POINTS_TO_CONFIRM:
        return Variables(is_unbounded, [])
    # A variable may act only here and there, so all of them are changed at many more points.
    rows = _spread_over(order, _POINTS_TO_CONFIRM)
    moved = points[rows]
    moved[:, unmoved] = generator.random((len(rows), len(unmoved)))
    are_unused = _are_same(function.rows(moved), values[rows]).all()
    return Variables(is_unbounded, unmoved.tolist() if are_unused else [])


def _spread_over(order: Integers, count: int) -> Integers:
    return np.asarray(order[np.linspace(0, len(order) - 1, count).astype(int)])


def _are_same(one: Floats, other: Floats) -> Booleans:
    """To within rounding, since BLAS may round a row differently in another place of an array."""
    return np.asarray(is_flat(np.minimum(one, other), np.maximum(one, other)), bool)
