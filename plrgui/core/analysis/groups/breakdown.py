"""A merit as a sum of parts, one for each group of coordinates: by order, and the largest."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from plrgui.core.analysis.groups import by_order, largest_parts
from plrgui.core.analysis.groups.group_weights import ProductTerm, Term, terms_of
from plrgui.core.analysis.groups.largest_parts import Leaders
from plrgui.core.analysis.groups.point_sums import PointSums
from plrgui.core.analysis.groups.spectra import Spectra
from plrgui.core.analysis.t_value import t_value
from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.recurrences.products import ProductRecurrence
from plrgui.core.pointsets.nets import DigitalNet, matrix_rows, rank
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import whole_number
from plrgui.core.support.progress import split, tracked
from plrgui.core.weights.base import Weights
from plrgui.core.weights.reading.as_weights import WeightsLike, as_weights
from plrgui.core.weights.subsets import SubsetWeights

MOST_ORDERS = 8
MOST_GROUPS = 10_000


@dataclass(frozen=True)
class Group:
    """Some `coordinates`, counted from 1, with their `part` of the merit and their t-value `t`."""

    coordinates: tuple[int, ...]
    part: float
    t: int


@dataclass(frozen=True, eq=False)
class Breakdown:
    """What `breakdown` found. Its docstring describes the attributes."""

    by_order: Floats
    groups: tuple[Group, ...]
    is_proven: bool
    floor: float

    @property
    def total(self) -> float:
        """The merit, which is the sum of all parts."""
        return float(self.by_order.sum())


def breakdown(
    net: DigitalNet, weights: WeightsLike, criterion: str | None = None, top: int = 10
) -> Breakdown:
    """Find which groups of coordinates a net's merit comes from.

    By Corollary 1 of Goda's paper, B is a sum of parts, one for each group of coordinates, and so
    is every other criterion. A part measures only what goes wrong in all of its coordinates
    together, so a triple can have a large part while its three pairs are perfect. The order of a
    group is its number of coordinates.

    Parameters
    ----------
    net : DigitalNet
        A lattice rule, or any other digital net.
    weights : str, float or list of float
        The weights, as in `merit`.
    criterion : str, optional
        As in `merit`. The default is B, or the variance if the net is interlaced.
    top : int, default 10
        How many groups to find.

    Returns
    -------
    Breakdown
        `by_order[k - 1]` sums the parts of order k. It has s entries, or eight if s is larger, and
        the last holds all higher orders too. `total` is their sum, the merit.
        `groups` has the largest parts first, each with its `coordinates`, `part` and t-value `t`.
        `is_proven` is False if the search reached its cap, so that a larger part may exist.
        `floor` is the sum of the single coordinates' parts if no net of this size has a smaller
        one. It is 0 for an interlaced net, and for one with an uneven coordinate.

    Raises
    ------
    InputError
        If the weights or the criterion do not fit the net, or the memory is not available.

    Examples
    --------
    >>> from plrgui.core import sobol_net
    >>> worst = breakdown(sobol_net(12, 50), "0.9^j").groups[0]
    >>> worst.coordinates, f"{worst.part:.3e}", worst.t
    ((5, 8, 25), '3.034e-05', 9)
    """
    if not isinstance(net, DigitalNet):
        raise InputError("A breakdown is defined for a rule or a digital net, not for an array.")
    top = whole_number(top, "The number of groups", 1, MOST_GROUPS, "top")
    measure, parsed = find_criterion(criterion, net.interlacing), as_weights(weights, net.s)
    measure.recurrence(parsed)  # which refuses weights that would overflow
    return break_down(net, parsed, measure, top)


def break_down(
    net: DigitalNet, weights: Weights, criterion: Criterion, top: int, only_faults: bool = False
) -> Breakdown:
    """Do the work of `breakdown`. With `only_faults`, unavoidable parts are not listed."""
    even = _even_coordinates(net)
    leaders = Leaders(top, {(j,) for j in even} if only_faults else ())
    count, is_proven = min(net.s, MOST_ORDERS), True
    summing, searching, measuring_t = split(2, 7, 1)
    if isinstance(weights, SubsetWeights) and not criterion.kernel.offset:
        with summing:
            sums = _of_listed_groups(Spectra(net, criterion.kernel, 1), weights, leaders, count)
    else:
        terms = terms_of(weights, criterion, net.m)
        with summing, _refusing_overflow():
            capacity = max(by_order.spectra_needed(term, count) for term in terms)
            sums = by_order.sums_by_order(Spectra(net, criterion.kernel, capacity), terms, count)
        with searching, _refusing_overflow():
            is_proven = _search(net, weights, criterion, terms, leaders)
    groups = []
    with measuring_t:
        for members, part in tracked(list(leaders.parts.items())):
            coordinates = tuple(j + 1 for j in members)
            groups.append(Group(coordinates, part, t_value(net, coordinates)))
    floor = float(sums[0]) if len(even) == net.s else 0.0
    return Breakdown(sums, tuple(groups), is_proven, floor)


def part_of(
    net: DigitalNet, weights: Weights, criterion: Criterion, coordinates: tuple[int, ...]
) -> float:
    """Return the part of the merit that belongs to this group of coordinates."""
    members = tuple(sorted(j - 1 for j in coordinates))
    spectra = Spectra(net, criterion.kernel, 1)
    if isinstance(weights, SubsetWeights) and not criterion.kernel.offset:
        return _part_of_listed(spectra, members, weights.subsets.get(members, 0.0))
    return largest_parts.part_of(spectra, terms_of(weights, criterion, net.m), members)


@contextmanager
def _refusing_overflow() -> Iterator[None]:
    """Refuse weights that overflow a scale or a bound, which would lose groups in silence."""
    try:
        with np.errstate(over="raise"):
            yield
    except (FloatingPointError, OverflowError):
        raise InputError(
            "These weights span too many powers of ten to be broken down in doubles. Bring the "
            "largest nearer to 1, or set the smallest to 0.",
            "weights",
        ) from None


def _search(
    net: DigitalNet, weights: Weights, criterion: Criterion, terms: list[Term], leaders: Leaders
) -> bool:
    spectra = Spectra(net, criterion.kernel, largest_parts.spectra_needed(terms[0]))
    heaviest_first = np.argsort(-weights.by_coordinate() * spectra.largest, kind="stable")
    ranking, sums = heaviest_first[::-1].tolist(), None
    over_points, term = criterion.recurrence(weights).at_size(net.m), terms[0]
    if isinstance(over_points, ProductRecurrence) and isinstance(term, ProductTerm):
        sums = PointSums(net, over_points, term.root_scale * term.root_scale, ranking)
    return largest_parts.search(spectra, terms, ranking, leaders, sums)


def _even_coordinates(net: DigitalNet) -> list[int]:
    """Return the coordinates, from 0, that have one point in each of N equal intervals.

    Their own parts are the least that there can be. That does not hold for interlaced coordinates.
    """
    if net.interlacing > 1:
        return []
    rows = matrix_rows(net.matrices, net.digits)[:, : net.m].tolist()
    return [j for j, own in enumerate(rows) if rank(own) == net.m]


def _of_listed_groups(
    spectra: Spectra, weights: SubsetWeights, leaders: Leaders, count: int
) -> Floats:
    """Offer each listed subset to `leaders`, and return the sums by order.

    This is for criteria without an offset, under which no other group has a part.
    """
    sums = np.zeros(count)
    for subset, weight in tracked(list(weights.subsets.items())):
        part = _part_of_listed(spectra, subset, weight)
        leaders.offer(subset, part)
        sums[min(len(subset), count) - 1] += part
    return sums


def _part_of_listed(spectra: Spectra, members: tuple[int, ...], weight: float) -> float:
    largest = math.prod((spectra.largest[j] for j in members), start=weight)
    return largest * spectra.mean_of_product(members)
