"""What a few evaluations tell of a function: which variables matter, and how smooth it is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from plrgui.core.criteria.catalogue import LEAST_CURVATURE, MOST_CURVATURE
from plrgui.core.functions.sampling import Counted, Rows, are_same
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.limits import require_memory
from plrgui.core.support.progress import aside, tracked

LEADING = 16
"""This many variables get curvatures of their own."""
FEWEST_PAIRS, MOST_PAIRS = 8, 1024

_FELT_SHARE = 1e-9
"""The changes that a less important variable makes may be lost to rounding."""
_OWN_PART = 0.25
"""The share of a weight that follows the variable's importance, and not its interactions."""
_LEAST_INTERACTION = 0.02
"""A study cannot tell smaller interactions from none, and they are what the error comes from."""
_LARGEST_SHARE = 0.9
_LARGEST_SUM = 20.0
"""Past this sum of the weights all points are about equally good, and the merit may overflow."""
_SMALLEST_SMOOTH_M = 6
_FEWEST_LINES, _MOST_LINES = 2, 16
_GAUSS_NODES = 0.5 + 0.15**0.5 * np.array([-1, 0, 1])
_MOST_BASES = 16


@dataclass(frozen=True)
class Effects:
    """How a function changes when pairs of points swap one coordinate at a time."""

    importance: Floats
    """The share of the variance that each variable has a part in: its total sensitivity index."""
    interactions: Floats
    """The part of that share which it has together with other variables."""
    deviation: float
    """The function's standard deviation."""
    moved: int
    """At how many of the points some variable had an effect."""
    has_flat_parts: bool
    """Whether a variable had an effect at some points and none at others."""

    @property
    def unused(self) -> list[int]:
        """The variables, counted from 0, whose changes had no effect."""
        return [int(j) for j in np.flatnonzero(self.importance == 0)]

    @property
    def leading(self) -> Integers:
        """The variables with the largest weights, largest first."""
        order = np.argsort(-self.weights().astype(np.float32), kind="stable")
        return np.asarray(order[: min(LEADING, np.count_nonzero(self.importance))])

    def weights(self, scale: float = 1.0, floor: float = 1e-6) -> Floats:
        """Return product weights, times `scale`, of which none is below `floor` times the largest.

        They start as those of the product function that has this importance. The error comes from
        the interactions, so weight then moves to variables that interact more than in a product.
        """
        kappa = 0.5
        for _ in range(200):  # gamma / (1 + gamma) = kappa T, with kappa = 1 - 1 / prod (1 + gamma)
            shares = np.minimum(kappa * self.importance, _LARGEST_SHARE)
            kappa = max(_LEAST_INTERACTION, 1 - float(np.prod(1 - shares)))
        gammas = shares / (1 - shares)
        # In a product, this share of a variable's importance is due to interactions.
        expected = -np.expm1(np.log1p(-shares).sum() - np.log1p(-shares))
        moved = self.interactions / np.maximum(expected, 1e-12) / (1 - shares)
        if moved.any():
            gammas = _OWN_PART * gammas + (1 - _OWN_PART) * moved * gammas.sum() / moved.sum()
        gammas *= min(scale, _LARGEST_SUM / gammas.sum())
        return np.asarray(np.maximum(gammas, floor * gammas.max()))


class FunctionStudy:
    """Measurements on one function. Each method spends evaluations to learn one thing.

    `values` gives the outputs that are studied, in units that make them comparable. By default it
    is the function itself, which must then have one output.
    """

    def __init__(
        self, function: Counted, generator: np.random.Generator, values: Rows | None = None
    ) -> None:
        self.function, self.generator, self.values = function, generator, values or function.single

    def effects(self, pairs: int, has_begun: Callable[[], object] = int) -> Effects | None:
        """Measure each variable's part, for 2 (s + 1) evaluations a pair. None if none has any.

        The total indices are by the formula of Jansen (1999). Both points of a pair make the same
        step, so what differs between their changes is due to interactions. `has_begun` is called
        once the function has given its first values.
        """
        first, second = self._two_samples(pairs)
        points, swapped = np.vstack((first, second)), np.vstack((second, first))
        with aside():
            values = self.values(points)
        has_begun()
        changes = self.changes(points, swapped, values)
        if not changes.any():
            return None
        unit = float(np.abs(changes).max())
        changes /= unit
        totals = np.mean(changes**2, axis=1).sum(axis=1) / 2
        mixed = changes[:, :pairs] + changes[:, pairs:]
        mixed[np.abs(mixed) < 2.0**-46 * np.abs(values).max() / unit] = 0.0  # only rounding
        together = np.minimum(np.mean(mixed**2, axis=1).sum(axis=1) / 4, totals)
        # A term in k variables counts k times in both sums, and these bounds follow from k >= 2.
        least = max(totals.max(), totals.sum() - together.sum())
        most = max(least, totals.sum() - together.sum() / 2)
        variance = float(np.clip(np.var(values / unit, axis=0, ddof=1).sum(), least, most))
        has_moved = np.asarray(changes.any(axis=2))
        return Effects(
            importance=totals / variance,
            interactions=together / variance,
            deviation=unit * variance**0.5,
            moved=int(np.count_nonzero(has_moved.any(axis=0))),
            has_flat_parts=not has_moved[totals > _FELT_SHARE * variance].all(),
        )

    def is_smooth(self, m: int, deviation: float, evaluations: int) -> bool:
        """Tell whether polynomials follow the function along lines, as closely as 2^m points feel.

        A jump's error falls like N^-0.75, and that of Sobol' points on a smooth function no faster
        than N^-1.5, so a jump below the limit here is never most of the error. It takes about a
        third of the evaluations, and stops at the first proof of roughness.
        """
        # More points feel a smaller flaw, and more nodes tell that from a steep smooth function.
        nodes = 16 if m < 10 else 24 if m < 13 else 48
        pairs = min(_MOST_LINES, max(_FEWEST_LINES, evaluations // (3 * nodes))) // 2
        if m < _SMALLEST_SMOOTH_M or 2 * pairs * nodes > evaluations:
            return False
        allowed, missed = pairs * (0.15 * 2 ** (-0.75 * m)) ** 2, 0.0
        with self.function.tolerating_failure():
            for _ in tracked(range(pairs)):
                missed += self._missed_along_lines(nodes, deviation)
                if missed >= allowed:
                    return False
            return True
        return False

    def curvatures(self, variables: Integers, evaluations: int) -> Floats:
        """Return each variable's mean square second difference over its first, at Gauss's nodes.

        Only the given variables are measured, with up to these evaluations but three for each.
        """
        s, ratios = self.function.s, np.zeros(self.function.s)
        count = min(_MOST_BASES, max(1, evaluations // (3 * len(variables))))
        bases = self.generator.random((count, s))
        for j in tracked(variables.tolist()):
            points = np.tile(bases, (3, 1))
            points[:, j] = np.repeat(_GAUSS_NODES, count)
            left, middle, right = self.values(points).reshape(3, -1)
            first, second = right - left, right - 2 * middle + left
            unit = max(np.abs(first).max(), np.abs(second).max()) or 1.0
            ratios[j] = np.sum((second / unit) ** 2) / max(np.sum((first / unit) ** 2), 1e-200)
        return np.asarray(np.clip(ratios, LEAST_CURVATURE, MOST_CURVATURE))

    def _two_samples(self, count: int) -> tuple[Floats, Floats]:
        """Return two independent sets of well-spread points."""
        s = self.function.s
        require_memory(80 * count * s, "Give a smaller budget.", "budget")
        if 2 * s <= MAX_SOBOL_S:
            both = sobol_net((count - 1).bit_length(), 2 * s).points(rng=self.generator)[:count]
        else:
            both = self.generator.random((count, 2 * s))
        return both[:, ::2], both[:, 1::2]

    def changes(self, points: Floats, swapped: Floats, values: Floats) -> Floats:
        """Return the change in the values when one coordinate at a time is taken from `swapped`.

        The axes are the variable, the point and the output.
        """
        count, s = points.shape
        changes = np.empty((s, *values.shape))
        group = max(1, self.function.block_size // count)  # one call for several keeps workers busy
        for start in tracked(range(0, s, group)):
            variables = np.arange(start, min(s, start + group))
            changed = np.tile(points, (len(variables), 1, 1))
            changed[variables - start, :, variables] = swapped[:, variables].T
            new = self.values(changed.reshape(-1, s)).reshape(-1, *values.shape)
            changes[variables] = np.where(are_same(new, values), 0.0, new - values)
        return changes

    def _missed_along_lines(self, nodes: int, unit: float) -> float:
        """Return the mean square of what polynomials miss along two straight lines, in this unit.

        Each line is a diagonal of a cube of side 1/2, since a kink or a jump at 1/2 does digital
        nets no harm. The two cubes are opposite, so that every coordinate covers its whole range.
        """
        generator, s = self.generator, self.function.s
        # These nodes are Chebyshev's, rounded so that every processor has the same.
        angles = np.pi * (np.arange(nodes) + 0.5) / nodes
        steps = ((1 - np.cos(angles)) / 2).astype(np.float32).astype(float)[:, None]
        corner, lines = generator.integers(2, size=s), []
        for start in corner, 1 - corner:
            # The lengths differ a little, or a line could lie on a singularity such as x_1 = x_2.
            along = steps * (1 - generator.random(s) / 1024)
            is_rising = generator.integers(2, size=s) == 1
            lines.append(self.values((start + np.where(is_rising, along, 1 - along)) / 2))
        values = (np.hstack(lines) - np.hstack(lines)[0]) / unit
        if not values.any():  # whatever the function does, the lines have missed it
            return np.inf
        basis = np.polynomial.chebyshev.chebvander(2 * steps[:, 0] - 1, 2 * nodes // 3 - 1)
        missed = values - basis @ np.linalg.lstsq(basis, values, rcond=None)[0]
        return float(np.sum(missed**2)) / (2 * nodes)
