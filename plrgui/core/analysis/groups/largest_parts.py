"""A best-first search for the groups with the largest parts.

The coordinates are ranked, lightest first. A group's *descendants* add only coordinates of later
rank. To *expand* a group is to compute the part of each child, which adds one coordinate, and a
bound on the parts of that child's descendants. The search expands the group with the largest bound
until no bound is above the parts that it has found.

Under heavy or equal weights, the sum of the descendants' parts is too loose a bound. No entry of a
Walsh spectrum is negative, so the entrywise maximum of several spectra, multiplied by K, bounds
each one's product. One pass from the last coordinate back thus covers all descendants, with a few
spectra in memory.
"""

import bisect
import heapq
import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from plrgui.core.analysis.groups.group_weights import (
    PodTerm,
    ProductTerm,
    Scaled,
    Term,
    running_products,
)
from plrgui.core.analysis.groups.point_sums import COST_OF_A_COORDINATE, PointSums
from plrgui.core.analysis.groups.spectra import Spectra
from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats
from plrgui.core.support.progress import aside

Members = tuple[int, ...]
"""A group's coordinates, counted from 0."""

MOST_WORK = 2**33
"""The cap on the search, in steps times points. It does not depend on a clock."""
LEAST_EXPANSIONS = 30
"""So many are made whatever they cost, so that a large net gets an answer too."""
_BITS_COMPARED = 40
"""Parts that agree to so many bits are equal but for rounding."""


class Leaders:
    """The groups with the largest parts so far. Among equal parts, small groups come first."""

    def __init__(self, count: int, left_out: Collection[Members]) -> None:
        self._count, self._left_out = count, left_out
        self._ranking: list[tuple[float, int, Members, float]] = []

    @property
    def threshold(self) -> float:
        """A further group must have a part above this to be taken."""
        if len(self._ranking) < self._count:
            return 0.0
        return self._ranking[-1][-1] * (1 + 2.0**-_BITS_COMPARED)

    @property
    def parts(self) -> dict[Members, float]:
        return {members: part for _, _, members, part in self._ranking}

    def offer(self, group: Members, part: float) -> None:
        if part > self.threshold and group not in self._left_out:
            rounded = float(elementary.rounded(part, _BITS_COMPARED))
            bisect.insort(self._ranking, (-rounded, len(group), tuple(sorted(group)), part))
            del self._ranking[self._count :]


class _Levels(NamedTuple):
    """How an expansion bounds descendants. Level r has those with r coordinates after the child."""

    weights: Floats
    """What the mean of each level's spectrum is multiplied by."""
    scales: Floats
    """What a coordinate's factor is multiplied by on each level, to keep the spectra in range."""
    is_open: bool
    """Whether the last level also holds all larger descendants."""


def search(
    spectra: Spectra,
    terms: list[Term],
    ranking: list[int],
    leaders: Leaders,
    sums: PointSums | None,
) -> bool:
    """Offer groups to `leaders`, and return whether the search ended before its cap.

    `ranking` lists the coordinates, lightest first. Most of the light ones are then ruled out at
    the first expansion, and every other expansion passes over only a few heavy ones. Where
    `sums` over the points give good bounds, they stand in for the spectra.
    """
    waiting: list[tuple[float, Members]] = [(-np.inf, ())]
    cap, expansions = spectra.work + MOST_WORK, 0
    while waiting and -waiting[0][0] > leaders.threshold:
        if spectra.work > cap and expansions >= LEAST_EXPANSIONS:
            return False
        _, group = heapq.heappop(waiting)
        later = ranking[ranking.index(group[-1]) + 1 :] if group else ranking
        with aside():
            quick = sums and sums.children(group, later, leaders.threshold)
            parts, bounds = quick or _children(spectra, terms, group, later, leaders.threshold)
            for j in np.argsort(-parts, kind="stable").tolist():
                if parts[j] <= leaders.threshold:
                    break
                if quick:
                    part = part_of(spectra, terms, (*group, j))
                else:
                    part = float(parts[j]) * _exact_share(spectra, terms[0], group, j)
                leaders.offer((*group, j), part)
        if quick:
            spectra.charge(COST_OF_A_COORDINATE * (len(group) + len(later)))
        else:
            expansions += 1
        for j in np.flatnonzero(bounds > leaders.threshold).tolist():
            heapq.heappush(waiting, (-float(bounds[j]), (*group, j)))
    return True


def part_of(spectra: Spectra, terms: list[Term], group: Members) -> float:
    """Return the part of one group."""
    holding = (term for term in terms if all(j in term.factors for j in group))
    weight = math.fsum(_weight(spectra, term, group) for term in holding)
    if not weight:
        return 0.0
    return weight * spectra.mean_of_product(group)


def spectra_needed(term: Term) -> int:
    """Return the most spectra that an expansion holds at once."""
    return 3 if isinstance(term, ProductTerm) else term.top + 1


def _children(
    spectra: Spectra, terms: list[Term], group: Members, candidates: list[int], threshold: float
) -> tuple[Floats, Floats]:
    """Return, by the coordinate that is added, each child's part and its descendants' bound."""
    parts, bounds = np.zeros((2, len(spectra.largest)))
    ranks = {j: rank for rank, j in enumerate(candidates)}
    for term in terms:
        if not all(j in term.factors for j in group):
            continue
        later = sorted(term.factors.keys() & ranks.keys(), key=ranks.__getitem__)
        if later:
            levels = _levels(spectra, term, group, later, threshold)
            values = _expand(spectra, term, group, later, levels) * levels.weights
            parts[later] += values[:, 0]
            bounds[later] += values[:, 1:].max(axis=1, initial=0.0)
    return parts, bounds


def _expand(
    spectra: Spectra, term: Term, group: Members, later: list[int], levels: _Levels
) -> Floats:
    """Return the mean of each level's spectrum times K, for each of the later coordinates."""
    writer, count = spectra.writer(), len(levels.weights)
    own, product = spectra.write_product(writer, group), writer.new()
    states = [own, *(writer.constant(0.0) for _ in range(count - 1))]
    targets = [*states[1:], states[-1] if levels.is_open else product]
    means = np.zeros(len(later) * count)
    for place, j in spectra.running(writer, list(enumerate(later))[::-1], means):
        for level in reversed(range(count)):
            weight = term.factors[j] * levels.scales[level]
            writer.multiply(product, 0.0, weight, j, states[level])
            writer.keep_larger(targets[level], product, place * count + level)
    return means.reshape(-1, count)


def _levels(
    spectra: Spectra, term: Term, group: Members, later: list[int], threshold: float
) -> _Levels:
    if isinstance(term, ProductTerm):
        return _Levels(np.full(2, _weight(spectra, term, group)), np.ones(2), is_open=True)
    own = _sizes(spectra, term, group)
    heaviest = np.sort(_sizes(spectra, term, later))[::-1][: term.top - len(group)]
    weights = _pod_weights(term, group, own, heaviest)[1:]
    # No mean is above 1, so a level whose weight is below the threshold holds no leader.
    count = int(np.flatnonzero(weights > threshold).max(initial=0)) + 1
    return _Levels(weights[:count], 1 / heaviest[:count], is_open=False)


def _weight(spectra: Spectra, term: Term, group: Members) -> float:
    """Return the group's weight in this term, times the largest value of its product of K."""
    own = _sizes(spectra, term, group)
    if isinstance(term, ProductTerm):
        return term.root_scale * math.prod(own.tolist()) * term.root_scale
    return float(_pod_weights(term, group, own, np.empty(0))[0]) if len(group) <= term.top else 0.0


def _exact_share(spectra: Spectra, term: Term, group: Members, j: int) -> float:
    """Return a child's weight over the upper bound that `_levels` took for it.

    This corrects a part without the pass over a spectrum that `part_of` would take.
    """
    if isinstance(term, ProductTerm) or not term.offset:
        return 1.0
    bound = _pod_weights(term, group, _sizes(spectra, term, group), _sizes(spectra, term, [j]))[1]
    return _weight(spectra, term, (*group, j)) / float(bound)


def _sizes(spectra: Spectra, term: Term, coordinates: Collection[int]) -> Floats:
    """Return the most that each of these coordinates can multiply a part by."""
    return np.array([term.factors[j] * spectra.largest[j] for j in coordinates])


def _pod_weights(term: PodTerm, group: Members, own: Floats, added: Floats) -> Floats:
    fractions, exponents = running_products(np.append(own, added))
    return term.weights_by_size(group, Scaled(fractions[len(own) :], exponents[len(own) :]))
