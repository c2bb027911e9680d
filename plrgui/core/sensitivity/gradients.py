"""What a function's gradients at a few points say about how to integrate it.

They are taken in the normal quantiles z of the coordinates. Their sizes give the weights to tune a
net to, and their main directions give a rotation.
"""

from dataclasses import dataclass

import numpy as np

from plrgui.core.criteria.catalogue import LEAST_CURVATURE, MOST_CURVATURE
from plrgui.core.functions.quantiles import in_cube, normals
from plrgui.core.functions.sampling import Counted
from plrgui.core.sensitivity import suggest_weights as pilot
from plrgui.core.support.arrays import Floats
from plrgui.core.support.progress import tracked

_STEP = 2.0**-10
_TAIL, _STEEP = 1.15, 0.7
"""A quarter of all quantiles are beyond the first. The mean square slope there, over that at all
points, is 1 for a linear function of normal variables, and 0.2 for one of uniform variables."""
_NEGLIGIBLE = 1e-5
"""A direction with this share of the largest slope is set by rounding."""
_BISECTIONS, _MOST_PAIRS_PER_VARIABLE = 10, 8
_LEAST_WEIGHT = 1e-3
"""As a share of the largest. A few points can miss a variable's effect."""


@dataclass(frozen=True, eq=False)
class Gradients:
    """One row for each point and output, in units of that output's standard deviation."""

    points: Floats
    slopes: Floats

    @property
    def are_steep_at_the_faces(self) -> bool:
        """As those of normal, lognormal and other unbounded inputs are."""
        squares, is_in_tail = self.slopes**2, np.abs(normals(self.points)) > _TAIL
        return bool(squares[is_in_tail].sum() > _STEEP * squares.mean() * is_in_tail.sum())

    def model(self, is_smooth: bool) -> pilot.Model:
        """What to tune a net to. Only a smooth function's gradients show every variable's part."""
        totals = np.mean(self.slopes**2, axis=0)
        return pilot.Model(_weights(totals), self._curvatures()) if is_smooth else model_of(totals)

    def _curvatures(self) -> tuple[float, ...]:
        """Those that `pilot` defines, from a straight line through each slope in x."""
        slopes, centred = self.slopes * np.exp(normals(self.points) ** 2 / 2), self.points - 0.5
        offsets = centred - centred.mean(axis=0)
        bends = np.sum(slopes * offsets, axis=0) / np.sum(offsets**2, axis=0)
        at_middle = np.mean((slopes - bends * centred) ** 2, axis=0)
        ratios = 0.15 / 4 * bends**2 / np.maximum(at_middle, 1e-200)
        return tuple(float(f"{x:.2g}") for x in np.clip(ratios, LEAST_CURVATURE, MOST_CURVATURE))


def take_gradients(function: Counted, points: Floats, values: Floats, units: Floats) -> Gradients:
    """This costs s evaluations for each point. Each output is divided by its unit."""
    (count, s), moved = points.shape, in_cube(normals(points) + _STEP)
    differences = []
    together = max(1, function.block_size // count)
    for first in tracked(range(0, s, together)):
        variables = np.arange(first, min(s, first + together))
        copies = np.tile(points, (len(variables), 1, 1))
        copies[variables - first, :, variables] = moved.T[variables]
        changed = function.rows(copies.reshape(-1, s)).reshape(len(variables), count, -1)
        differences.append((changed - values) / units / _STEP)
    slopes = np.concatenate(differences).reshape(s, -1).T
    return Gradients(np.repeat(points, len(units), axis=0), slopes)


def model_of(totals: Floats) -> pilot.Model:
    """For a function whose slopes, of which these are the mean squares, may miss something."""
    return pilot.Model(_weights(totals).with_floor(_LEAST_WEIGHT))


def _weights(totals: Floats) -> pilot.SuggestedWeights:
    """For variables with these mean square slopes, in a function whose variance is near 1."""
    importance = totals / np.clip(1.0, totals.max(), totals.sum())
    return pilot.SuggestedWeights(pilot.product_weights(importance), importance, 0)


def normal_of_jump(
    function: Counted, points: Floats, values: Floats, output: int, evaluations: int
) -> Floats | None:
    """The direction across a step, as one row. It is None if the evaluations are too few.

    Bisection between high and low points finds points on the step, and a plane is fitted to them.
    """
    level, z = values.mean(), normals(points)
    count = min(_MOST_PAIRS_PER_VARIABLE * function.s, evaluations // _BISECTIONS)
    if count < 2 * function.s:
        return None
    high, low = (
        np.resize(z[side], (count, function.s)) for side in (values > level, values <= level)
    )
    for _ in tracked(range(_BISECTIONS)):
        middle = (high + low) / 2
        is_high = function.rows(in_cube(middle))[:, output, None] > level
        high, low = np.where(is_high, middle, high), np.where(is_high, low, middle)
    on_step = (high + low) / 2
    return np.asarray(np.linalg.svd(on_step - on_step.mean(axis=0), full_matrices=False)[2][-1:])


def rotation_to(directions: Floats) -> tuple[Floats, Floats]:
    """A rotation whose first columns are the rows' main directions, and each column's share."""
    _, sizes, axes = np.linalg.svd(directions, full_matrices=False)
    # Householder's reflections do not depend on the signs that the library happened to choose.
    rotation = np.linalg.qr(axes[sizes > _NEGLIGIBLE * sizes[0]].T, mode="complete")[0]
    squares = np.sum((directions @ rotation) ** 2, axis=0)
    return np.asarray(rotation), np.asarray(squares / squares.sum())
