"""What moving each variable towards the faces of the cube shows of it."""

from typing import NamedTuple

import numpy as np

from plrgui.core.functions.quantiles import in_cube
from plrgui.core.functions.sampling import Counted, are_same
from plrgui.core.support.arrays import Booleans, Floats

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


def probe_faces(
    function: Counted, points: Floats, values: Floats, spare: int, generator: np.random.Generator
) -> Variables:
    """Find the unbounded and the unused variables, starting from points whose values are known.

    It uses the `spare` evaluations at most, or four times as many if the function fails.
    """
    limit, is_unbounded = function.evaluations + spare, np.zeros(function.s, bool)
    unmoved = np.arange(min(function.s, _MOST_VARIABLES))
    if len(_QUANTILES) * len(unmoved) > spare:
        return Variables(is_unbounded, [])
    # From the largest value to the smallest, so that a rare event is among the starts.
    order = np.argsort(-values[:, np.ptp(values, axis=0).argmax()], kind="stable")
    for row in order[np.linspace(0, len(order) - 1, _STARTS).astype(int)]:
        if not 0 < len(_QUANTILES) * len(unmoved) <= limit - function.evaluations:
            break
        moved = np.tile(points[row], (len(unmoved), len(_QUANTILES), 1))
        moved[np.arange(len(unmoved)), :, unmoved] = in_cube(_QUANTILES)
        found = _values_or_nan(function, moved, values.shape[1]).swapaxes(0, 1)
        within = np.ptp([*found[1:-1], np.broadcast_to(values[row], found[1].shape)], axis=0)
        beyond = np.maximum(np.abs(found[0] - found[1]), np.abs(found[-1] - found[-2]))
        is_same = are_same(found, values[row]).all(axis=0)
        is_unbounded[unmoved] = ~np.all((beyond <= _UNBOUNDED * within) | is_same, axis=1)
        unmoved = unmoved[np.all(is_same, axis=1)]
    if not len(unmoved) or limit - function.evaluations < _POINTS_TO_CONFIRM:
        return Variables(is_unbounded, [])
    # A variable may act only here and there, so all of them are changed at many more points.
    rows = order[np.linspace(0, len(order) - 1, _POINTS_TO_CONFIRM).astype(int)]
    moved = points[rows]
    moved[:, unmoved] = generator.random((len(rows), len(unmoved)))
    are_unused = are_same(function.rows(moved), values[rows]).all()
    return Variables(is_unbounded, unmoved.tolist() if are_unused else [])


def _values_or_nan(function: Counted, groups: Floats, outputs: int) -> Floats:
    """Return the values at each group of points, with NaN for a group in which any point fails."""
    with function.tolerating_failure():
        return function.rows(groups.reshape(-1, function.s)).reshape(len(groups), -1, outputs)
    found = np.full((*groups.shape[:2], outputs), np.nan)
    for place, group in enumerate(groups):
        with function.tolerating_failure():
            found[place] = function.rows(group)
    return found
