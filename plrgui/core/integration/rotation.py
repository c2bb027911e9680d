"""The rotation that puts a function's main directions on the first coordinates.

The directions are those of its gradients in the normal quantiles z of the coordinates, as in the
active subspaces of Constantine, Dow and Wang (2014).
"""

import numpy as np

from plrgui.core.functions.quantiles import in_cube, normals
from plrgui.core.integration.changes import Change
from plrgui.core.integration.intervals import are_steps
from plrgui.core.sensitivity.study import FunctionStudy
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.progress import tracked

_FEWEST_GRADIENTS, _MOST_GRADIENTS = 4, 64
_FEWEST_VARIED = 16
_STEP = 2.0**-10
_LAST_RESORT = 1e-4
"""A direction of this weight comes after those that the gradients show."""
_NEGLIGIBLE = 1e-5
"""A direction with this share of the largest slope is set by rounding."""
_BISECTIONS, _MOST_PAIRS_PER_VARIABLE = 10, 8


def find_rotation(
    study: FunctionStudy, points: Floats, values: Floats, are_unbounded: Booleans, evaluations: int
) -> Change | None:
    """Return the rotation, or None if the evaluations are too few or show no direction.

    `values` are those that the study gives at the points, with the most urgent output first.
    Bounded variables beside unbounded ones are left out, since a function that is nearly a
    polynomial in them is none in their normal quantiles. A step hides which are which.
    """
    s, has_steps = points.shape[1], are_steps(values)[0]
    is_mixed = are_unbounded | has_steps | (not are_unbounded.any())
    # A function that is mostly flat, as a payoff is, shows its gradients at the other points.
    varied = np.flatnonzero(values[:, 0] != np.median(values[:, 0]))
    if evaluations < _FEWEST_GRADIENTS * s or len(varied) < _FEWEST_VARIED:
        return None
    # The mean gradient, jumps included, is the mean of z f (Stein's identity).
    directions = (values - values.mean(axis=0)).T @ normals(points) / len(points)
    if not has_steps:
        rows = varied[: min(evaluations // s, _MOST_GRADIENTS)]
        slopes = _gradients(study, points[rows], values[rows])
        slopes *= np.sqrt(len(varied) / len(values) / len(rows))
        directions = np.vstack([slopes, directions * _LAST_RESORT])
    elif (pairs := min(_MOST_PAIRS_PER_VARIABLE * s, evaluations // _BISECTIONS)) >= 2 * s:
        directions = _normal_of_jump(study, points, values[:, 0], pairs)
    if not directions[:, is_mixed].any():
        return None
    _, sizes, axes = np.linalg.svd(directions[:, is_mixed], full_matrices=False)
    # Householder's reflections do not depend on the signs that the library happened to choose.
    mixing = np.linalg.qr(axes[sizes > _NEGLIGIBLE * sizes[0]].T, mode="complete")[0]
    rotation = np.eye(s)[:, np.argsort(~is_mixed, kind="stable")]
    rotation[is_mixed, : len(mixing)] = mixing
    return Change(rotation, len(mixing))


def _gradients(study: FunctionStudy, points: Floats, values: Floats) -> Floats:
    """Return one gradient for each point and output, for s evaluations a point."""
    moved = in_cube(normals(points) + _STEP)
    return study.changes(points, moved, values).reshape(points.shape[1], -1).T / _STEP


def _normal_of_jump(study: FunctionStudy, points: Floats, values: Floats, pairs: int) -> Floats:
    """Return the direction across a step, as one row.

    Bisection between high and low points finds points on the step, and a plane is fitted to them.
    """
    level, z, shape = values.mean(), normals(points), (pairs, points.shape[1])
    high, low = np.resize(z[values > level], shape), np.resize(z[values <= level], shape)
    for _ in tracked(range(_BISECTIONS)):
        middle = (high + low) / 2
        is_high = study.values(in_cube(middle))[:, :1] > level
        high, low = np.where(is_high, middle, high), np.where(is_high, low, middle)
    on_step = (high + low) / 2
    return np.asarray(np.linalg.svd(on_step - on_step.mean(axis=0), full_matrices=False)[2][-1:])
