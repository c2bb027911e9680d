"""Changes of variables that keep a function's integral, and make it easier to find.

They act on the normal quantiles z of the points. A rotation of independent normal variables leaves
their distribution as it is, and weights make up for a wider distribution.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plrgui.core.functions.quantiles import in_cube, normals
from plrgui.core.functions.sampling import Counted
from plrgui.core.sensitivity.polynomials import Sample
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.errors import InputError, quoted

ROTATION, WIDENING, POLYNOMIAL = CHANGES = "rotation", "widening", "polynomial"
WIDTH = 1.4
"""The standard deviation of a widened direction."""


@dataclass(frozen=True, eq=False)
class Change:
    """The function f(Φ(U z)), for a rotation U. Without one it is f itself.

    With a `centre` c, z_1 is multiplied by `WIDTH`, and the function is c + (f - c) w, where w is
    the ratio of the two densities. That is flat at both ends of the first coordinate.
    """

    rotation: Floats | None = None
    mixed: int = 0
    """How many of the first coordinates the rotation mixes. The others only change places."""
    centre: Floats | None = None

    @property
    def names(self) -> tuple[str, ...]:
        parts = {ROTATION: self.rotation, WIDENING: self.centre}
        return tuple(name for name, part in parts.items() if part is not None)

    def rows(self, function: Counted, points: Floats) -> Floats:
        """Return the changed function's outputs, with one row for each point."""
        if self.rotation is None:
            return function.rows(points)
        z = normals(points)
        weights = self._widen(z[:, 0])
        values = function.rows(in_cube(z @ self.rotation.T))
        if self.centre is None:
            return values
        return np.asarray(self.centre + (values - self.centre) * weights[:, None])

    def samples(self, points: Floats, are_unbounded: Booleans) -> list[Sample]:
        """Return the points, or their first coordinates, in each frame that a polynomial may use.

        A rotated function may need fewer terms in the new directions, or in its own variables.
        """
        s = points.shape[1]
        if self.rotation is None:
            coordinates, is_hermite = np.ascontiguousarray(2 * points.T - 1), are_unbounded[:s]
            coordinates[is_hermite] = normals(points.T[is_hermite])
            return [Sample(coordinates, is_hermite, np.ones(len(points)))]
        z = np.ascontiguousarray(normals(points.T))
        weights = self._widen(z[0])
        frames = [(z, np.arange(s) < self.mixed)]
        if s == len(self.rotation):
            frames.append((self.rotation @ z, are_unbounded))
        for coordinates, is_hermite in frames:
            coordinates[~is_hermite] = 2 * in_cube(coordinates[~is_hermite]) - 1
        return [Sample(coordinates, is_hermite, weights) for coordinates, is_hermite in frames]

    def _widen(self, first: Floats) -> Floats:
        """Widen the first normal variable in place, and return the weights that make up for it."""
        if self.centre is None:
            return np.ones(len(first))
        weights = WIDTH * np.exp((1 - WIDTH**2) / 2 * first**2)
        first *= WIDTH
        return np.asarray(weights)


def checked_changes(changes: object) -> frozenset[str]:
    """Return the names of the changes that a user has fixed, and refuse any that cannot be."""
    if isinstance(changes, str) or not isinstance(changes, Iterable):
        return checked_changes([changes])
    names = [str(name) for name in changes]
    if unknown := [name for name in names if name not in CHANGES]:
        raise InputError(
            f"The change {quoted(unknown[0])} is not one of {', '.join(CHANGES)}.", "changes"
        )
    if WIDENING in names and ROTATION not in names:
        raise InputError("A widening needs the rotation, which finds its direction.", "changes")
    return frozenset(names)
