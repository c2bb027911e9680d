"""Quick upper bounds for the search, from sums over the points in plain doubles.

Under product weights, the parts of a group's descendants add up to one mean over the points. That
takes far less time than a pass over the spectra. It is as good a bound while the weights are
light, and while the rounding of doubles stays far below the parts that are sought.
"""

import math
from functools import cached_property

import numpy as np

from plrgui.core.criteria.recurrences.products import ProductRecurrence
from plrgui.core.loops.phi import AT_ORIGIN
from plrgui.core.loops.points import fill_levels
from plrgui.core.loops.products import TILE, sum_descendants
from plrgui.core.pointsets.nets import DigitalNet, top_aligned
from plrgui.core.support.arrays import Bytes, Floats

COST_OF_A_COORDINATE = 1 / 4
"""What one coordinate costs in such a sum, in steps on spectra."""
_HEAVIEST = 64
"""So many coordinates are kept, at one byte a point each."""
_LEAST_POINTS = TILE
_MOST_GROWTH = 4.0
"""Where the descendants outweigh their group by more than this, their sum is too weak a bound."""
_ROUNDINGS_IN_A_TILE = 1024
_MOST_ROUNDING = 1 / 16


class PointSums:
    """Bounds the parts of groups among a net's heaviest coordinates, which count from 0."""

    def __init__(
        self, net: DigitalNet, recurrence: ProductRecurrence, scale: float, ranking: list[int]
    ) -> None:
        self._net, self._recurrence, self._scale = net, recurrence, scale
        self._kept = ranking[-_HEAVIEST:] if 2**net.m >= _LEAST_POINTS else []
        self._places = {j: place for place, j in enumerate(self._kept)}

    def children(
        self, group: tuple[int, ...], later: list[int], threshold: float
    ) -> tuple[Floats, Floats] | None:
        """Return bounds on each child's part and on its descendants', if they are good ones."""
        if not group or group[0] not in self._places:
            return None
        c, count = self._recurrence.c, 2**self._net.m
        growth = math.prod((1 + AT_ORIGIN * c[later]).tolist())
        largest = self._scale * math.prod((AT_ORIGIN * c[list(group)]).tolist()) * growth
        rounding = largest * (_ROUNDINGS_IN_A_TILE + count / TILE) * 2.0**-53
        if growth > _MOST_GROWTH or rounding >= _MOST_ROUNDING * threshold:
            return None
        rows = np.array([self._places[j] for j in (*group, *reversed(later))])
        sums, bounds = np.zeros((2, len(later))), np.zeros((2, self._net.s))
        sum_descendants(self._recurrence.phi, c[self._kept], self._levels, rows, sums)
        bounds[:, later[::-1]] = sums * (self._scale / count) + rounding
        return bounds[0], bounds[1]

    @cached_property
    def _levels(self) -> Bytes:
        levels = np.empty((len(self._kept), 2**self._net.m), np.uint8)
        fill_levels(self._recurrence.phi.rate, top_aligned(self._net)[self._kept], 0, levels)
        return levels
