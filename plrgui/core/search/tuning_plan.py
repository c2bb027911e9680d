"""How much tuning a request gets. The problem and the effort set it, never a clock.

Every constant here decides which matrices a request gives, and saved "Rebuild" commands rely on
that, so none may change. Estimates of time have their own constants, in `costs`.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plrgui.core.criteria.interactions import Interactions, interactions_for
from plrgui.core.criteria.spectral_steps import walsh_bytes
from plrgui.core.search.request import DEFAULT_EFFORT, EFFORT_STEP, Request
from plrgui.core.support.arrays import Integers

CHAINS = 2
"""Independent searches, whatever the number of threads that run them."""

_FULL_MOVES, _SHALLOW_MOVES = 10, 2
"""A visit makes so many moves of all rows, and of each fewer. Either kind alone does worse."""
_LEAST_SWEEPS = 6
"""Fewer coordinates are swept if there is not time to sweep them all this often."""
_FEWEST_SWEPT = 4
_MOST_STEPS = 100_000

_BUDGET, _SIZE_OF_BUDGET, _GROWTH = 0.28e9, 20 * 2**10, 0.45
"""A net of the window's first size is tuned while one types, and larger ones get longer."""
_LARGEST_BUDGET = 4.5e9
_SEQUENCE_BUDGET = 3
"""A sequence has every size to tune."""


class Prices(NamedTuple):
    """What the operations of tuning cost. The first three are for each point."""

    product: float
    gather: float
    move: float
    step_overhead: float
    move_overhead: float
    sequence_visit: float
    """A visit to a sequence's matrix costs this many times a visit to a net's."""
    cache_growth: float
    """Each m past 16 adds this share to the cost of a point."""

    def of_steps(self, request: Request, depths: Integers) -> tuple[float, float]:
        """Return the cost of one product with a spectrum, and that of one visit to a matrix."""
        m = request.m
        points = 2**m * (1 + self.cache_growth * max(0, m - 16))
        moved = float(np.sum(np.ldexp(1.0, depths - m)))
        moves = self.move * points * moved + self.move_overhead * len(depths)
        visit = self.gather * points + moves
        if request.leading_points_are_usable:
            visit *= self.sequence_visit
        return self.product * points + self.step_overhead, visit


_WORK = Prices(1.05, 1.3, 1.1, 600, 170, 1.15, 0.18)
"""What each operation counts for against the budget."""


@dataclass(frozen=True, eq=False)
class Plan:
    """Which coordinates a tuning sweeps, how often, and with which moves.

    A visit makes one move for each entry of `depths` on one matrix, and a sweep visits each swept
    coordinate once.
    """

    interactions: Interactions
    order: Integers
    """The coordinates, heaviest first."""
    swept: int
    """How many of them are swept together. The others are then tuned once each, in order."""
    depths: Integers
    sweeps: int
    product_cost: float
    visit_cost: float

    @property
    def sweep_cost(self) -> float:
        return self.cost(self.swept, has_all_others=True)

    @property
    def unswept_cost(self) -> float:
        if self.swept == len(self.order):
            return 0.0
        visits_saved = self.swept * len(self.interactions.kernel.deltas) * self.visit_cost
        return self.cost(len(self.order), has_all_others=False) - visits_saved

    def cost(self, count: int, has_all_others: bool) -> float:
        factor = len(self.interactions.kernel.deltas)
        products = self.interactions.products(count, has_all_others) + count * (factor - 1)
        mixing = 1.0 if factor == 1 else 1.6
        return factor * (mixing * products * self.product_cost + count * self.visit_cost)

    @property
    def spectra(self) -> int:
        return self.interactions.spectra_needed(self.swept)

    def memory(self, m: int) -> int:
        """Estimate the bytes of the chains' spectra, leaves, changes and copies of the rows."""
        components = len(self.order) * len(self.interactions.kernel.deltas)
        return CHAINS * (walsh_bytes(m, self.spectra + 2) + 100 * components * m)


@lru_cache(maxsize=4)
def plan(request: Request) -> Plan:
    m, weights = request.m, request.weights.by_coordinate()
    is_light = weights < _negligible_share(request) * weights.max()
    lifted = _lifted_share(request, int(is_light.sum())) * weights.max()
    depths = np.array([m] * _FULL_MOVES + sorted([*range(2, m)] * _SHALLOW_MOVES, reverse=True))
    product_cost, visit_cost = _WORK.of_steps(request, depths)
    budget = round(_BUDGET * (2**m * request.components / _SIZE_OF_BUDGET) ** _GROWTH, -3)
    if request.leading_points_are_usable:
        budget *= _SEQUENCE_BUDGET
    budget = min(budget, _LARGEST_BUDGET)
    budget *= EFFORT_STEP ** (request.effort - DEFAULT_EFFORT)
    sized = Plan(
        interactions=interactions_for(
            request.criterion, request.weights, np.where(is_light, lifted, weights)
        ),
        order=np.argsort(-weights, kind="stable"),
        swept=int(np.count_nonzero(~is_light)),
        depths=depths,
        sweeps=1,
        product_cost=product_cost,
        visit_cost=visit_cost,
    )
    while sized.swept > _FEWEST_SWEPT and not _is_affordable(sized, budget):
        sized = replace(sized, swept=max(_FEWEST_SWEPT, 3 * sized.swept // 4))
    sweeps = max(2, int(max(budget - sized.unswept_cost, budget / 2) / sized.sweep_cost))
    # A small net has few matrices to choose from.
    return replace(sized, sweeps=min(sweeps, 2 ** (m * m // 2)))


def _is_affordable(sized: Plan, budget: float) -> bool:
    steps = sized.interactions.products(sized.swept, has_all_others=True)
    return _LEAST_SWEEPS * sized.sweep_cost <= budget and steps <= _MOST_STEPS


def _negligible_share(request: Request) -> float:
    """Return the share of the heaviest weight below which coordinates all seek one matrix.

    They are tuned last, and with more weight than they have, which keeps them apart.
    """
    return min(1e-4, float(2.0 ** (4 - request.criterion.kernel.decay * request.m)))


def _lifted_share(request: Request, count: int) -> float:
    """Return a weight at which the light coordinates feel each other, and are still light."""
    felt = 1 / 64 if request.leading_points_are_usable else min(1 / 64, 4 / 2**request.m)
    return max(_negligible_share(request), min(float(felt), 0.25 / max(1, count)))
