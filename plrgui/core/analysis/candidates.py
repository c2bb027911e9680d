"""One step of CBC laid open: every candidate for a component, and how the rule's own compares."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plrgui.core.analysis.study import Study
from plrgui.core.analysis.t_value import restricted, t_values_with_each
from plrgui.core.criteria.candidate_merits import PRECISION, candidate_merits
from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.request import criterion_behind, request_behind
from plrgui.core.support.arrays import Booleans, Floats, Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_M, whole_number
from plrgui.core.support.progress import split
from plrgui.core.weights.base import Weights
from plrgui.core.weights.reading.as_weights import WeightsLike, as_weights

MOST_LISTED = 2**13
"""With more candidates than this, a step lists only the best and a sample of the others."""
BEST_LISTED = 300
_SAMPLED = 300
_RUNNERS_UP = 20
_TIE = 20 * PRECISION


@dataclass(frozen=True, eq=False)
class CbcStep:
    """The candidates for one component of a rule, given the components before it.

    `listed`, `merits` and `ranks` describe the same candidates, best first. The best has rank 1.
    """

    rule: PolynomialLatticeRule
    component: int
    """Its number, counted from 1."""
    listed: Integers
    merits: Floats
    ranks: Integers
    average: float
    """The mean merit of all candidates, listed or not."""
    winner: int
    """The candidate that CBC takes."""
    ties: int
    """How many other candidates have the winner's merit."""
    group: tuple[int, ...] = ()
    t_values: Integers | None = None
    """The t-value that each listed candidate gives the `group`, where there is one."""

    @property
    def count(self) -> int:
        return int(2**self.rule.m - 1)

    @property
    def own(self) -> int:
        """The component that the rule has."""
        return self.rule.vector[self.component - 1]

    @cached_property
    def excess(self) -> Floats:
        """How far each listed merit lies above the least, as a share of that. Ties have 0."""
        least = float(self.merits.min())
        return np.where(_equals(self.merits, least), 0.0, self.merits / (least or 1) - 1)

    def place_of(self, q: int) -> int | None:
        """Where a candidate is in the list. The winner and the rule's own are always there."""
        places = np.flatnonzero(self.listed == q)
        return int(places[0]) if len(places) else None

    def merit_of(self, q: int) -> float:
        return float(self.merits[self.listed == q][0])

    @property
    def can_mend(self) -> bool:
        """Whether a listed candidate gives the group a lower t-value than the rule's own does."""
        t_values = self.t_values
        return t_values is not None and bool(t_values.min() < t_values[self.listed == self.own][0])

    def best_mend(self) -> int | None:
        """Return the candidate that gives the group the least t-value, among the runners-up."""
        if self.t_values is None or self.count == 1:
            return None
        others = np.flatnonzero(self.listed != self.winner)[:_RUNNERS_UP]
        return int(self.listed[others[self.t_values[others].argmin()]])

    def is_tied(self, merits: Floats | float) -> Booleans:
        """Whether each merit equals the winner's."""
        return _equals(merits, self.merit_of(self.winner))


def candidates(
    rule: PolynomialLatticeRule, component: int, weights: WeightsLike, criterion: str | None = None
) -> Floats:
    """Compute what CBC minimises at one component, for every polynomial that it could take.

    The components before it are the rule's, and those after it play no part. Under product weights,
    or a criterion other than B, the result is the merit of the coordinates up to this one. Under
    other weights, B also counts the subsets that reach past it, as Goda's Algorithm 1 does.

    Parameters
    ----------
    rule : PolynomialLatticeRule
        Any lattice rule whose modulus is irreducible.
    component : int
        The number of the component, counted from 1.
    weights : str, float or list of float
        The weights of all the rule's coordinates, as in `construct`.
    criterion : str, optional
        As in `merit`. The default is the one that the rule was constructed for, or else `merit`'s.

    Returns
    -------
    array of shape (2^m - 1,)
        Entry q - 1 is the merit with q as that component, to a relative 1e-9 or better.

    Raises
    ------
    InputError
        If the points are not a lattice rule, its modulus is reducible, or it has no such component.

    Examples
    --------
    >>> from plrgui.core import construct
    >>> rule = construct(8, 6, "1/j^2")
    >>> int(candidates(rule, 4, "1/j^2").argmin()) + 1 == rule.vector[3]
    True
    """
    rule = with_steps(rule)
    component = whole_number(component, "The component", 1, len(rule.vector), "component")
    measure = find_criterion(criterion or criterion_behind(rule), rule.interlacing)
    parsed = as_weights(weights, rule.s)
    return _merits(rule, component, measure, parsed, measure.recurrence(parsed).table(rule)[-1])


def with_steps(net: DigitalNet) -> PolynomialLatticeRule:
    """The net as a rule that CBC could have built. Otherwise the error says why it is not one."""
    if not isinstance(net, PolynomialLatticeRule):
        raise InputError(
            "These points have no steps, because they are not a lattice rule. CBC picks one "
            "polynomial for each coordinate, out of N − 1. A net has a whole matrix for each, and "
            "there are far too many of those to try them all."
        )
    if not polynomials.is_irreducible(net.modulus):
        raise InputError(
            f"This rule has no steps, because its modulus {net.modulus} is reducible, and CBC "
            "needs an irreducible one."
        )
    if net.m > MAX_M:
        raise InputError(f"This rule has too many candidates: CBC stops at m = {MAX_M}.")
    return net


def cbc_step(
    study: Study, component: int, group: tuple[int, ...] = (), wanted: int | None = None
) -> CbcStep:
    """Rank the candidates for one component of the study's rule, with `wanted` among those listed.

    A `group`, in rising order, must end with this component's coordinate. Its t-values are with
    that coordinate's other components, if it has any, as they are.
    """
    rule, request = with_steps(study.net), study.request
    for_merits, for_group = split(1, 1 if group else 0)
    with for_merits:
        merits = _merits(rule, component, request.criterion, request.weights, study.b_so_far)
    winner, ties = _winner(rule, component, merits)
    listed, ranks = _listed(merits, [winner, rule.vector[component - 1], wanted or winner])
    step = CbcStep(
        rule, component, listed, merits[listed - 1], ranks, float(merits.mean()), winner, ties
    )
    if len(group) < 2:
        return step
    end = group[-1] * rule.interlacing
    before, after = rule.vector[end - rule.interlacing : component - 1], rule.vector[component:end]
    vector = [each for q in listed.tolist() for each in (*before, q, *after)]
    rivals = PolynomialLatticeRule(rule.modulus, vector, rule.interlacing)
    with for_group:
        t_values = t_values_with_each(restricted(rule, group[:-1]), rivals)
    return replace(step, group=group, t_values=t_values)


def _merits(
    rule: PolynomialLatticeRule,
    component: int,
    criterion: Criterion,
    weights: Weights,
    so_far: Floats,
) -> Floats:
    request = request_behind(rule)
    if request and request.extensible and request.criterion == criterion and component < rule.s:
        # That variant is Algorithm 1 for a rule that ends at this component.
        leading = weights.leading(component)
        if leading is None:
            return np.zeros(2**rule.m - 1)
        rule, weights = PolynomialLatticeRule(rule.modulus, rule.vector[:component]), leading
        so_far = criterion.recurrence(weights).table(rule)[-1]
    return candidate_merits(rule, component - 1, criterion, weights, so_far)


def _equals(merits: Floats | float, merit: float) -> Booleans:
    return np.asarray(np.abs(merits - merit) <= _TIE * merit)


def _winner(rule: PolynomialLatticeRule, component: int, merits: Floats) -> tuple[int, int]:
    """The best allowed candidate and the number of its ties. The rule's own wins a tie."""
    request = request_behind(rule)
    if request and request.distinct:
        uses = np.bincount(rule.vector[: component - 1] or [0], minlength=len(merits) + 1)[1:]
        merits = np.where(uses > uses.min(), np.inf, merits)
    is_best, own = _equals(merits, float(merits.min())), rule.vector[component - 1]
    return own if is_best[own - 1] else int(is_best.argmax()) + 1, int(is_best.sum()) - 1


def _listed(merits: Floats, wanted: list[int]) -> tuple[Integers, Integers]:
    """Candidates in order of merit, with their ranks. The first of `wanted` leads its ties."""
    keys = merits.copy()
    keys[_equals(merits, merits[wanted[0] - 1])] = merits[wanted[0] - 1]
    keys[wanted[0] - 1] = np.nextafter(keys[wanted[0] - 1], -np.inf)
    if len(merits) <= MOST_LISTED:
        return np.argsort(keys, kind="stable") + 1, np.arange(1, len(merits) + 1)
    order = np.argsort(keys) + 1
    sampled = np.rint(np.geomspace(BEST_LISTED, len(merits), _SAMPLED)).astype(np.int64)
    last = len(merits) - np.unique(np.geomspace(1, len(merits) / 20, 40).astype(np.int64))
    of_wanted = np.flatnonzero(np.isin(order, wanted)) + 1
    ranks = np.unique(np.concatenate((np.arange(1, BEST_LISTED), sampled, last, of_wanted)))
    return order[ranks - 1], ranks
