"""The ways in which a study of a function becomes a request for tuned points.

Nets of equal merit can differ severalfold on a given function, since product weights describe it
only roughly. So there are a few designs, which err in different directions.
"""

from typing import NamedTuple

import numpy as np

from plrgui.core.criteria.catalogue import LEAST_CURVATURE, MOST_CURVATURE, variance_with
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Request
from plrgui.core.sensitivity.study import Effects
from plrgui.core.support.arrays import Floats


class Design(NamedTuple):
    """An interlacing factor, and how much to allow for what a study cannot see."""

    factor: int
    interaction: float
    """The weights are this many times those that the study gives."""
    curvature: float
    """The curvatures are this many times those measured."""
    floor: float = 1e-3
    """No weight is below this share of the largest."""

    def request(
        self, effects: Effects, curvatures: Floats, m: int, search: str, effort: int
    ) -> Request:
        """Return the request for 2^m points of this design."""
        allowed = np.clip(self.curvature * curvatures, LEAST_CURVATURE, MOST_CURVATURE)
        return make_request(
            m,
            len(curvatures),
            _to_digits(effects.weights(self.interaction, self.floor), 3),
            search=search,
            effort=effort,
            criterion=variance_with(_to_digits(allowed, 2), self.factor).name,
            interlacing=self.factor,
        )


PLAIN = Design(1, interaction=1, curvature=1)
MILD = Design(2, interaction=2, curvature=5)
"""It gains less than a higher factor, but on a smooth function it is seldom worse than Sobol'."""
ALL_ROUND = Design(3, interaction=2, curvature=2)
"""For a smooth function, where only one net is made."""
FOR_SMOOTH = (
    Design(4, interaction=3, curvature=3),
    Design(4, interaction=1, curvature=1, floor=1e-4),
    MILD,
    Design(4, interaction=2, curvature=3, floor=1e-2),
    ALL_ROUND,
)
"""In each list, the first design is used unless another measures better."""
FOR_LIVELY = (MILD, FOR_SMOOTH[0], PLAIN)
"""For a smooth function that no polynomial was found to imitate."""
FOR_ROUGH = (PLAIN, MILD, FOR_SMOOTH[0])


def _to_digits(values: Floats, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]
