"""A rule together with everything that is known of it: its merit, Sobol's, curves and bound.

The merit is called b throughout, after the paper's B.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from plrgui.core.criteria.catalogue import without_interlacing
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.discrepancy_bound import theorem_bounds
from plrgui.core.criteria.merit import mean_square_discrepancy
from plrgui.core.pointsets.nets import DigitalNet, repeated_coordinates, unflattened
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.search.costs import evaluation_seconds
from plrgui.core.search.request import Request, build, request_behind, seconds_taken
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, aside, ignore, split, tracked

Curve = Mapping[int, float]
"""The merit against m."""

_LONGEST_EXTRA_SECONDS = 0.3
"""The plots look complete by then, so a longer wait for more of the curve would puzzle."""
_LONGEST_REBUILDING_SECONDS = 1.0


@dataclass(frozen=True, eq=False)
class Study:
    """A net, judged by a request's weights and criterion, beside Sobol' points of its size.

    `b_so_far[j - 1]` is the merit after coordinate j, and `curve` the merit at each m. The `sobol`
    attributes hold the same for Sobol', where it has that many coordinates. `repeats` maps each
    coordinate that copies an earlier one to that one, and `bound` is the proven bound at each m.
    """

    request: Request
    net: DigitalNet
    b_so_far: Floats
    sobol: DigitalNet | None
    sobol_so_far: Floats | None
    curve: Curve
    sobol_curve: Curve
    repeats: Mapping[int, int]
    coordinate_weights: Floats
    monte_carlo: float
    """N times the merit of N independent random points."""
    bound: Curve = field(default_factory=dict)
    plain_sobol_curve: Curve = field(default_factory=dict)
    """Where the net and `sobol` are interlaced, the merits of Sobol' as people use it."""
    stand_in: str = ""
    """What made the curve's points at smaller m, if that is not what made the net."""

    @property
    def b(self) -> float:
        return float(self.b_so_far[-1])

    @property
    def sobol_b(self) -> float | None:
        return None if self.sobol_so_far is None else float(self.sobol_so_far[-1])

    @property
    def ratios_so_far(self) -> Floats:
        """The merit after each coordinate over that of `sobol`, or NaN where there is no ratio."""
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.b_so_far / (np.nan if self.sobol_so_far is None else self.sobol_so_far)

    @property
    def best_sobol_curve(self) -> Curve:
        return better_of(self.sobol_curve, self.plain_sobol_curve)

    @property
    def plain_sobol_leads(self) -> bool:
        """Whether plain Sobol' has a lower merit than interlaced Sobol' at the net's size."""
        m = self.net.m
        return m in self.plain_sobol_curve and self.plain_sobol_curve[m] < self.sobol_curve[m]

    @cached_property
    def discrepancies(self) -> tuple[float | None, float | None]:
        """B of the net and of Sobol', whatever the criterion. Interlaced points have none."""
        if self.request.criterion == DISCREPANCY:
            return self.b, self.sobol_b
        if self.net.interlacing > 1:
            return None, None
        weights = self.request.weights
        theirs = None if self.sobol is None else mean_square_discrepancy(self.sobol, weights)
        return mean_square_discrepancy(self.net, weights), theirs

    @property
    def is_final(self) -> bool:
        """Whether the net is a search's result, and not only its best so far."""
        return not self.request.needs_search or self.net.recipe == self.request

    def method(self) -> str:
        return "given" if self.net.recipe is None else self.net.recipe.method()

    def smaller_sizes(self) -> range:
        """The m at which the curve takes a construction of its own."""
        return _smaller_sizes(self.request)


def better_of(sobol: Curve, plain_sobol: Curve) -> Curve:
    """The lower merit at each m. Interlacing can make Sobol' far better, or far worse."""
    return {m: min(b, plain_sobol.get(m, b)) for m, b in sobol.items()}


def stand_in_for(request: Request, net: DigitalNet, is_real: bool = False) -> str:
    """A few words for what makes the curve's smaller sizes, where it is not what made `net`."""
    if not _smaller_sizes(request):
        return ""
    smaller, made = request.at_size(1, is_real), request_behind(net)
    own = made or request
    if smaller.search != own.search:
        return smaller.search.short_label or smaller.search.label
    differences = {
        f"effort {smaller.effort}": smaller.effort != own.effort,
        "tuned afresh": own.start is not None,
        "other moduli": own.modulus is not None,
        "run to the end": made is None,
    }
    return ", ".join(words for words, is_different in differences.items() if is_different)


def _smaller_sizes(request: Request) -> range:
    """Components that the user has fixed mean nothing at another m, so such a rule has no curve."""
    is_built_for_one_m = request.base is None and not request.leading_points_are_usable
    return range(1, request.m) if is_built_for_one_m and not request.fixed else range(0)


def assess(request: Request, net: DigitalNet, memo: Memo, reach: int | None = None) -> Study:
    """Evaluate a net and Sobol' under the request's weights. A net's curve goes to m = `reach`."""
    top, has_curve = reach or net.m, net.leading_points_are_usable
    longest = net if top == net.m or request.base is None else request.base.leading(top, net.s)
    evaluating_ours, evaluating_sobol = split(1, 1)
    with evaluating_ours:
        ours = _table(request, longest, has_curve, memo)
    study = Study(
        request=request,
        net=net,
        b_so_far=ours[net.m] if has_curve else ours[-1],
        sobol=None,
        sobol_so_far=None,
        curve=_curve(ours) if has_curve else {net.m: float(ours[-1, -1])},
        sobol_curve={},
        repeats=repeated_coordinates(net),
        coordinate_weights=request.weights.by_coordinate(),
        monte_carlo=request.criterion.monte_carlo(request.weights),
    )
    if len(net.matrices) > MAX_SOBOL_S:
        return study
    with evaluating_sobol:
        theirs = _table(request, sobol_net(top, net.s, net.interlacing), True, memo)
    sobol = sobol_net(net.m, net.s, net.interlacing)
    study = replace(study, sobol=sobol, sobol_so_far=theirs[net.m], sobol_curve=_curve(theirs))
    if net.interlacing == 1:
        return study
    with aside():
        return replace(study, plain_sobol_curve=_plain_sobol_curve(request, top, memo))


def _plain_sobol_curve(request: Request, m: int, memo: Memo) -> Curve:
    """Sobol' without interlacing, judged by the criterion's own form for such points."""
    sobol = sobol_net(m, request.s)
    if criterion := without_interlacing(request.criterion):
        request = replace(request, criterion=criterion)
    else:  # it judges unscrambled points, so it takes any net whose digits are dealt out in turn
        sobol = unflattened(sobol, request.interlacing)
    try:
        return _curve(_table(request, sobol, True, memo))
    except InputError:  # its merit is beyond the range of a double
        return {}


def constructed_b(request: Request, memo: Memo) -> float:
    searching, evaluating = split(
        request.search.seconds(request), evaluation_seconds(request, request.m)
    )
    with searching:
        net = build(request, memo)
    with evaluating:
        return float(_table(request, net, False, memo)[-1, -1])


def summarise(request: Request, memo: Memo, report: Report[Study] = ignore) -> Study:
    """The rule and its B, without the constructions at other sizes."""

    def report_net(net: DigitalNet) -> None:
        with aside():
            report(assess(request, net, memo))

    searching, evaluating = split(
        request.search.seconds(request), 2 * evaluation_seconds(request, request.m)
    )
    with searching:
        net = build(request, memo, ignore if report is ignore else report_net)
    with evaluating:
        return assess(request, net, memo)


def explore(
    request: Request, memo: Memo, report: Report[Study] = ignore, is_real: bool = False
) -> Study:
    """The rule or its draft, then its curve point by point, then any better rules.

    If the curve `is_real`, every point of it comes from the request's own search and effort.
    """
    curve: dict[int, float] = {}
    bound = _bound(request, memo)

    def show(study: Study) -> Study:
        whole = dict(sorted((curve | dict(study.curve)).items()))
        stand_in = stand_in_for(request, study.net, is_real) if curve else ""
        study = replace(study, request=request, curve=whole, bound=bound, stand_in=stand_in)
        report(study)
        return study

    draft = request.search.draft(request)
    drafting, reaching, filling, improving = split(*_part_seconds(request, is_real))
    with drafting:
        study = show(summarise(draft, memo, show))
    if (reach := _reach(request)) > request.m:
        with reaching:
            study = show(assess(request, study.net, memo, reach))
    with filling:
        smaller = [request.at_size(m, is_real) for m in study.smaller_sizes()]
        for sized in tracked(smaller, cost=_point_seconds):
            curve[sized.m] = constructed_b(sized, memo)
            study = show(study)
    if draft != request:
        with improving:
            study = show(summarise(request, memo, show))
    return study


def revisit(request: Request, net: DigitalNet, curve: Curve, stand_in: str, memo: Memo) -> Study:
    """The study of a stored rule. Nothing is searched for."""
    study = assess(request, net, memo, max(curve, default=net.m))
    whole = dict(sorted({**curve, **study.curve}.items()))
    return replace(study, curve=whole, bound=_bound(request, memo), stand_in=stand_in)


def curve_judged_by(judge: Request, own: Request, is_real: bool, memo: Memo) -> Curve:
    """Return the merits of `own`'s rules at each smaller m, as the `judge` measures them.

    Only a rule's last net is stored. If it would be slow to find the others again, none is given.
    """
    smaller = [own.at_size(m, is_real) for m in _smaller_sizes(own)]
    unbuilt = [request for request in smaller if seconds_taken(request, memo) is None]
    if sum(map(_point_seconds, unbuilt)) > _LONGEST_REBUILDING_SECONDS:
        return {}
    return {
        request.m: float(_table(judge, build(request, memo), False, memo)[-1, -1])
        for request in tracked(smaller, cost=_point_seconds)
    }


def explore_seconds(request: Request, is_real: bool = False) -> float:
    return sum(_part_seconds(request, is_real))


def slope(curve: Curve) -> float | None:
    """The exponent a of the least-squares fit B = C N^a to the upper half of the curve."""
    sizes = [m for m in sorted(curve) if curve[m] > 0]
    sizes = sizes[min(len(sizes) // 2, max(0, len(sizes) - 2)) :]
    if len(sizes) < 2:
        return None
    return float(np.polyfit(sizes, np.log2([curve[m] for m in sizes]), 1)[0])


def _table(request: Request, net: DigitalNet, every_m: bool, memo: Memo) -> Floats:
    recurrence = request.criterion.recurrence(request.weights)
    key = ("table", net, request.criterion, request.weights, every_m)
    return memo.run(key, lambda: recurrence.table(net, every_m), 2 * request.kept_bytes)


def _bound(request: Request, memo: Memo) -> Curve:
    if not request.has_bound:
        return {}
    key, sizes = ("bound", request.weights, request.m), range(1, request.m + 1)
    return memo.run(key, lambda: theorem_bounds(request.weights, sizes), request.kept_bytes)


def _curve(table: Floats) -> Curve:
    return {m: float(table[m, -1]) for m in range(1, len(table))}


def _reach(request: Request) -> int:
    """How far to follow a given net's curve past m: to its last column, if that is quick."""
    base = request.base
    if base is None or not base.leading_points_are_usable:
        return request.m
    quick = (
        m
        for m in range(base.m, request.m, -1)
        if 2 * evaluation_seconds(request, m) <= _LONGEST_EXTRA_SECONDS
    )
    return next(quick, request.m)


def _point_seconds(request: Request) -> float:
    return request.search.seconds(request) + evaluation_seconds(request, request.m)


def _part_seconds(request: Request, is_real: bool) -> tuple[float, float, float, float]:
    """The estimated time of each of the four parts of `explore`."""
    draft, reach = request.search.draft(request), _reach(request)
    drafting = draft.search.seconds(draft) + 2 * evaluation_seconds(request, request.m)
    reaching = 2 * evaluation_seconds(request, reach) if reach > request.m else 0.0
    filling = sum(_point_seconds(request.at_size(m, is_real)) for m in _smaller_sizes(request))
    return (
        drafting,
        reaching,
        filling,
        request.search.seconds(request) - draft.search.seconds(draft),
    )
