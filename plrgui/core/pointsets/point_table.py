"""Points from another tool, which need not be a net."""

from dataclasses import dataclass

import numpy as np

from plrgui.core.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class PointTable:
    """Any N points of the unit cube, one to a row, with the name of the file that held them."""

    name: str
    points: Floats
    notices: tuple[str, ...] = ()
    """What the user should know of how the file was read."""

    @property
    def s(self) -> int:
        return int(self.points.shape[1])

    @property
    def m(self) -> int:
        """The smallest m for which 2^m is at least N."""
        return (len(self.points) - 1).bit_length()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PointTable) or self.name != other.name:
            return False
        return self is other or np.array_equal(self.points, other.points)

    def __hash__(self) -> int:
        return hash((self.name, self.points.shape))
