"""Changes of variables that keep a function's integral, and make it easier to find.

They act on the normal quantiles z of the points. A rotation of independent normal variables leaves
their distribution as it is, and weights make up for a wider distribution.
"""

from dataclasses import dataclass, replace

import numpy as np

from plrgui.core.functions.quantiles import in_cube, normals
from plrgui.core.functions.sampling import Rows
from plrgui.core.sensitivity.polynomials import Sample
from plrgui.core.support.arrays import Floats

WIDTH = 1.4
"""The standard deviation of a widened direction."""


@dataclass(frozen=True, eq=False)
class Change:
    """The function f(Φ(U z)), for a rotation U. Without one it is f itself.

    With a `centre` c, z_1 is multiplied by `WIDTH`, and the function is c + (f - c) w, where w is
    the ratio of the two densities. That is flat at both ends of the first coordinate.
    """

    rotation: Floats | None = None
    centre: Floats | None = None

    @property
    def names(self) -> tuple[str, ...]:
        parts = {"rotation": self.rotation, "widening": self.centre}
        return tuple(name for name, part in parts.items() if part is not None)

    def widened(self, centre: Floats) -> "Change":
        return replace(self, centre=centre)

    def rows(self, function: Rows, points: Floats) -> Floats:
        """The changed function's outputs, with one row for each point."""
        if self.rotation is None:
            return function(points)
        z = normals(points)
        weights = self._widen(z[:, 0])
        values = function(in_cube(z @ self.rotation.T))
        if self.centre is None:
            return values
        return np.asarray(self.centre + (values - self.centre) * weights[:, None])

    def sample(self, points: Floats) -> Sample:
        """The points as a polynomial takes them. They may lack the last coordinates."""
        uniform = np.ascontiguousarray(points.T)
        z = normals(uniform)
        return Sample(uniform, z, self._widen(z[0]))

    def _widen(self, first: Floats) -> Floats:
        """This changes `first`, and returns the weights."""
        if self.centre is None:
            return np.ones(len(first))
        weights = WIDTH * np.exp((1 - WIDTH**2) / 2 * first**2)
        first *= WIDTH
        return np.asarray(weights)
