"""The map of a search's merit over Sobol's, for a range of sizes m and of dimensions s.

CBC under product weights never looks ahead, so its vector for one s begins its vector for every
larger s. One search for each m then gives a whole row. Any other cell needs a search of its own,
and such a map has only some values of s.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plrgui.core.analysis.study import summarise
from plrgui.core.pointsets.sobol import MAX_SOBOL_S
from plrgui.core.search.costs import evaluation_seconds
from plrgui.core.search.request import DEFAULT_SEARCH, Request, require_fit
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, checkpoint, ignore, tracked

RequestAt = Callable[[int, int], Request]
"""Gives the request for a size m and a dimension s, or raises an `InputError`."""

SMALLEST_S = 2
"""In one dimension, every rule has Sobol's merit."""
_EVERY_S_UP_TO = 100
_ROUND_DIMENSIONS = [x * 10**k for k in range(5) for x in (1, 2, 3, 5, 7)]
_EQUAL = 1e-8
"""Merits that are closer than this, relatively, differ only by rounding."""


@dataclass(frozen=True)
class MapPlan:
    """The cells of a map, and the searches that fill them, with the quickest first."""

    sizes: range
    dimensions: tuple[int, ...]
    requests: tuple[Request, ...]
    fills_rows: bool
    """Whether each search also gives the cells of all smaller s."""

    def cell_of(self, request: Request) -> tuple[int, int]:
        return self.sizes.index(request.m), self.dimensions.index(request.s)


@dataclass(frozen=True, eq=False)
class MeritMap:
    """The merits of the rules and of Sobol', with a row for each m and a column for each s.

    A cell that has no rule yet holds NaN. Interlaced rules meet the better of plain and
    interlaced Sobol' points.
    """

    plan: MapPlan
    ours: Floats
    sobol: Floats

    @classmethod
    def empty(cls, plan: MapPlan) -> "MeritMap":
        unknown = np.full((len(plan.sizes), len(plan.dimensions)), np.nan)
        return cls(plan, unknown, unknown)

    @cached_property
    def requests_left(self) -> list[Request]:
        return [x for x in self.plan.requests if np.isnan(self.ours[self.plan.cell_of(x)])]

    @cached_property
    def seconds_left(self) -> float:
        return sum(map(_seconds, self.requests_left))

    @cached_property
    def ratios(self) -> Floats:
        with np.errstate(invalid="ignore"):  # the first coordinates may all have the weight 0
            ratios = self.ours / self.sobol
        return np.where(abs(ratios - 1) < _EQUAL, 1.0, ratios)


def plan_map(request_at: RequestAt, sizes: range, largest_s: int) -> MapPlan:
    """Choose the map's dimensions up to `largest_s`, and the searches that it takes.

    Dimensions that the weights do not fit are left out, such as those beyond the end of a list.
    """
    found = _requests_that_fit(request_at, sizes[0], _round_dimensions(largest_s))
    widest = found[-1]
    fills_rows = all(_begins(widest, request) for request in found)
    dimensions = searched = [request.s for request in found]
    if fills_rows:
        dimensions, searched = _close_dimensions(widest.s), [widest.s]
    requests = [request_at(m, s) for s in searched for m in sizes]
    require_fit(requests[-1])
    return MapPlan(sizes, tuple(dimensions), tuple(sorted(requests, key=_seconds)), fills_rows)


def merit_map(begun: MeritMap, memo: Memo, report: Report[MeritMap] = ignore) -> MeritMap:
    """Run the searches that a map still lacks, and report the map after each."""
    found, plan = begun, begun.plan
    for request in tracked(begun.requests_left, cost=_seconds):
        study, (row, column) = summarise(request, memo), plan.cell_of(request)
        found = replace(found, ours=found.ours.copy(), sobol=found.sobol.copy())
        if plan.fills_rows and study.sobol_so_far is not None:
            columns = np.subtract(plan.dimensions, 1)
            found.ours[row], found.sobol[row] = study.b_so_far[columns], study.sobol_so_far[columns]
        else:
            cell = row, column
            found.ours[cell], found.sobol[cell] = study.b, study.best_sobol_curve[request.m]
        report(found)
    return found


def _requests_that_fit(request_at: RequestAt, m: int, dimensions: Sequence[int]) -> list[Request]:
    """Return the requests at those dimensions that have one, and at the last s before a refusal."""
    found: list[Request] = []
    problem = InputError("Sobol' has too few coordinates for a map.", "s")

    def add(s: int) -> bool:
        nonlocal problem
        checkpoint()
        try:
            request = request_at(m, s)
        except InputError as refusal:
            problem = refusal
            return False
        if request.components <= MAX_SOBOL_S:
            found.append(request)
        return request.components <= MAX_SOBOL_S

    for s in dimensions:
        if not add(s) and found:
            count, refused = len(found), s
            while refused - found[-1].s > 1:
                if not add(middle := (found[-1].s + refused) // 2):
                    refused = middle
            del found[count:-1]
            break
    if not found:
        raise problem
    return found


def _begins(widest: Request, request: Request) -> bool:
    """Return whether the request's rule is the beginning of the widest one, with the same merit."""
    is_greedy = request.search.name == DEFAULT_SEARCH and request.weights.family == "product"
    # A formula such as 1/s gives other weights at each s.
    first_weights = widest.weights.by_coordinate()[: request.s]
    has_same_weights = np.array_equal(request.weights.by_coordinate(), first_weights)
    return is_greedy and has_same_weights and request.interlacing == 1


def _round_dimensions(largest: int) -> list[int]:
    return [s for s in _ROUND_DIMENSIONS if SMALLEST_S <= s < largest] + [largest]


def _close_dimensions(largest: int) -> list[int]:
    """Return every s up to 100, and then those with two significant digits."""
    beyond = (x * 10**k for k in range(1, 4) for x in range(11, _EVERY_S_UP_TO + 1))
    every = range(SMALLEST_S, _EVERY_S_UP_TO + 1)
    return [s for s in (*every, *beyond) if s < largest] + [largest]


def _seconds(request: Request) -> float:
    return request.search.seconds(request) + 2 * evaluation_seconds(request, request.m)
