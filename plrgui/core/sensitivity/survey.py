"""What a few evaluations tell of a function: its variables' parts, its bends and its smoothness."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from plrgui.core.criteria.catalogue import LEAST_CURVATURE, MOST_CURVATURE
from plrgui.core.functions.sampling import Counted, is_flat
from plrgui.core.sensitivity.suggest_weights import two_samples
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.progress import aside, tracked

STEEPNESS_EVALUATIONS = 18

_GAUSS_NODES = 0.5 + 0.15**0.5 * np.array([-1, 0, 1])
_FELT_SHARE = 1e-9
"""The changes that a less important variable makes may be lost to rounding."""
_NEAR_A_FACE = 2.0 ** -np.array([6, 10, 14])
_STEEP = 0.5
"""Each of those steps changes a smooth function 0.06 times as much as the last, and a normal
quantile 0.8 times."""
_NOTICEABLE = 0.02
"""A step that changes the function by less of its deviation does not count."""


@dataclass(frozen=True)
class Survey:
    """How a function changes when pairs of points swap one coordinate at a time."""

    importance: Floats
    """The share of the variance that each variable has a part in."""
    interactions: Floats
    """The part of that share which it has together with other variables."""
    deviation: float
    """The function's standard deviation."""
    moved: int
    """At how many of the points some variable had an effect."""
    effective_points: float
    """The number of points of equal say that would give estimates as steady as these."""
    has_flat_parts: bool
    """Whether a variable had an effect at some points and none at others."""
    liveliest: Floats
    """The point at which the variables had the most effect."""

    def leading(self, count: int) -> Integers:
        """The variables that matter most, alone or together with others."""
        together = self.interactions / (self.interactions.sum() or 1.0)
        shares = self.importance / self.importance.sum() + together
        order = np.argsort(-shares.astype(np.float32), kind="stable")
        return np.asarray(order[: min(count, np.count_nonzero(self.importance))])


def take_survey(
    function: Counted, pairs: int, generator: np.random.Generator, has_begun: Callable[[], object]
) -> Survey | None:
    """It costs 2 (s + 1) evaluations a pair. None if no variable had an effect.

    The changes give Jansen's total indices. Both points of a pair make the same step, so what
    differs between their changes is due to interactions, which are what the error comes from.
    """
    first, second = two_samples(pairs, function.s, generator)
    points, swapped = np.vstack((first, second)), np.vstack((second, first))
    with aside():
        values = function.single(points)[:, 0]
    has_begun()
    changes = _changes(function, points, swapped, values)
    if not changes.any():
        return None
    unit = float(np.abs(changes).max())
    changes /= unit
    totals = np.mean(changes**2, axis=1) / 2
    mixed = changes[:, :pairs] + changes[:, pairs:]
    mixed[np.abs(mixed) < 2.0**-46 * np.abs(values).max() / unit] = 0.0  # only rounding
    together = np.minimum(np.mean(mixed**2, axis=1) / 4, totals)
    # A term in k variables counts k times in both sums, and these bounds follow from k >= 2.
    least = max(totals.max(), totals.sum() - together.sum())
    most = max(least, totals.sum() - together.sum() / 2)
    variance = float(np.clip(np.var(values / unit, ddof=1), least, most))
    by_point = np.sum(changes**2, axis=0)
    return Survey(
        importance=totals / variance,
        interactions=together / variance,
        deviation=unit * variance**0.5,
        moved=int(np.count_nonzero(by_point)),
        effective_points=float(by_point.sum() ** 2 / np.sum(by_point**2)),
        has_flat_parts=not changes[totals > _FELT_SHARE * variance].all(),
        liveliest=points[by_point.argmax()],
    )


def _changes(function: Counted, points: Floats, swapped: Floats, values: Floats) -> Floats:
    """One row for each variable. Several go into one call, to keep workers busy."""
    count, s = points.shape
    group, changes = max(1, function.block_size // count), np.empty((s, count))
    for start in tracked(range(0, s, group)):
        variables = np.arange(start, min(s, start + group))
        changed = np.tile(points, (len(variables), 1, 1))
        changed[variables - start, :, variables] = swapped[:, variables].T
        new = function.single(changed.reshape(-1, s)).reshape(-1, count)
        is_same = is_flat(np.minimum(new, values), np.maximum(new, values))
        changes[variables] = np.where(is_same, 0.0, new - values)
    return changes


def roughness(
    function: Counted, chords: int, nodes: int, generator: np.random.Generator, output: int = 0
) -> float:
    """The root mean square of what polynomials miss of the function, along straight lines.

    Each line is a diagonal of a cube of side 1/2, since a kink or a jump at 1/2 does digital nets
    no harm. The cubes come in opposite pairs, so that every coordinate covers its whole range.
    """
    angles = np.pi * (np.arange(nodes) + 0.5) / nodes
    steps = ((1 - np.cos(angles)) / 2).astype(np.float32).astype(float)[:, None]
    # These nodes are Chebyshev's, rounded so that every processor has the same.
    basis = np.polynomial.chebyshev.chebvander(2 * steps[:, 0] - 1, 2 * nodes // 3 - 1)
    corner, lines = np.zeros(function.s), []
    for chord in tracked(range(chords)):
        corner = 1 - corner if chord % 2 else generator.integers(2, size=function.s).astype(float)
        is_rising = generator.integers(2, size=function.s) == 1
        points = (corner + np.where(is_rising, steps, 1 - steps)) / 2
        lines.append(function.rows(points)[:, output])
    values = np.array(lines).T - np.array(lines)[:, 0]
    unit = float(np.abs(values).max())
    if not unit:  # whatever the function does, the lines have missed it
        return np.inf
    missed = values / unit - basis @ np.linalg.lstsq(basis, values / unit, rcond=None)[0]
    return unit * float(np.sqrt(np.mean(missed**2)))


def curvatures(function: Counted, variables: Integers, bases: Floats) -> Floats:
    """Each variable's mean square second difference over its first, at Gauss's three nodes."""
    unit, ratios = function.highest[0] - function.lowest[0], []
    for j in tracked(variables.tolist()):
        points = np.tile(bases, (3, 1))
        points[:, j] = np.repeat(_GAUSS_NODES, len(bases))
        left, middle, right = function.single(points).reshape(3, -1) / unit
        first, second = np.mean((right - left) ** 2), np.mean((right - 2 * middle + left) ** 2)
        ratios.append(second / max(first, 1e-200))
    return np.asarray(np.clip(ratios, LEAST_CURVATURE, MOST_CURVATURE))


def is_steep_at_faces(function: Counted, survey: Survey) -> bool:
    """Whether a leading variable acts near 0 or 1 as the quantile of an unbounded input does."""
    variables = survey.leading(STEEPNESS_EVALUATIONS // 6)
    points = np.tile(survey.liveliest, (len(variables), 6, 1))
    points[np.arange(len(variables)), :, variables] = [*_NEAR_A_FACE, *(1 - _NEAR_A_FACE)]
    values = function.single(points.reshape(-1, function.s)).reshape(-1, 3)
    farther, nearer = np.abs(np.diff(values / survey.deviation, axis=1)).T
    return bool(np.any(nearer > np.maximum(_STEEP * farther, _NOTICEABLE)))
