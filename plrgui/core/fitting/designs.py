"""The ways in which a survey of a function becomes a request for tuned points.

Nets of equal merit can differ severalfold on a given function, since product weights describe it
only roughly. So there are a few designs, which err in different directions.
"""

from typing import NamedTuple

import numpy as np

from plrgui.core.criteria.catalogue import LEAST_CURVATURE, MOST_CURVATURE, variance_with
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Request
from plrgui.core.sensitivity.survey import Survey
from plrgui.core.support.arrays import Floats

_LEAST_SUM, _LARGEST_SUM = 0.05, 20.0
"""The range of the sum of the weights. Past it all points are about equally good."""


class Design(NamedTuple):
    """An interlacing factor, and how much to allow for what a survey cannot see."""

    factor: int
    interaction: float
    """The weights are this many times those that would explain the interactions measured."""
    curvature: float
    """The curvatures are this many times those measured."""
    own_part: float
    """The share of a weight that follows the variable's importance, and not its interactions."""
    floor: float = 1e-3
    """No weight is below this share of the largest."""

    def request(
        self, survey: Survey, curvatures: Floats, m: int, search: str, effort: int
    ) -> Request:
        allowed = np.clip(self.curvature * curvatures, LEAST_CURVATURE, MOST_CURVATURE)
        return make_request(
            m,
            len(survey.importance),
            _to_digits(self.weights(survey), 3),
            search=search,
            effort=effort,
            criterion=variance_with(_to_digits(allowed, 2), self.factor).name,
            interlacing=self.factor,
        )

    def weights(self, survey: Survey) -> Floats:
        alone, together = survey.importance, survey.interactions
        shape = self.own_part * alone / alone.sum()
        shape += (1 - self.own_part) * together / (together.sum() or 1.0)
        # In a product with small weights, this share of the indices is near the sum of the weights.
        share = min(0.9, together.sum() / alone.sum())
        total = max(_LEAST_SUM, -self.interaction * float(np.log1p(-share)))
        if self.factor == 1:
            # What a rough function does at a few points says little of the others.
            shape += 1 / (survey.effective_points * len(shape))
        weights = total * np.maximum(shape, self.floor * shape.max()) / shape.sum()
        return np.asarray(weights * min(1.0, _LARGEST_SUM / weights.sum()))


PLAIN = Design(1, interaction=1, curvature=1, own_part=0.5)
MILD = Design(2, interaction=3, curvature=5, own_part=0.1)
"""It gains less than a higher factor, but on a smooth function it is seldom worse than Sobol'."""
FOR_SMOOTH = (
    Design(4, interaction=4, curvature=3, own_part=0.1),
    Design(4, interaction=1.5, curvature=1, own_part=0.5, floor=1e-4),
    MILD,
    Design(4, interaction=3, curvature=3, own_part=0.1, floor=1e-2),
    Design(3, interaction=2, curvature=2, own_part=0.3),
)
"""In each list, the first design is used unless another measures better."""
FOR_LIVELY = (MILD, FOR_SMOOTH[0], PLAIN)
"""For a smooth function that no polynomial was found to imitate."""
FOR_ROUGH = (PLAIN, MILD, FOR_SMOOTH[0])


def _to_digits(values: Floats, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]
