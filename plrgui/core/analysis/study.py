"""A rule together with everything that is said about it: B, Sobol', the curves and the bound."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from plrgui.core.criteria.bounds import theorem_bounds
from plrgui.core.criteria.evaluation import evaluate
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, repeated_coordinates
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.search.construction import BuiltRule, at_size, build, kept_bytes, plain
from plrgui.core.search.costs import evaluation_seconds, search_seconds
from plrgui.core.search.request import Request
from plrgui.core.support.arrays import Floats
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import comparison
from plrgui.core.support.tasks import Progress, Task, stage

Curve = Mapping[int, float]
"""B against m."""

_LONGEST_EXTRA_SECONDS = 8.0


@dataclass(frozen=True, eq=False)
class Study:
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
    """N times B."""
    bound: Curve = field(default_factory=dict)
    is_final: bool = True
    """False for the best rule so far of a thorough search."""

    @property
    def b(self) -> float:
        return float(self.b_so_far[-1])

    @property
    def sobol_b(self) -> float | None:
        return None if self.sobol_so_far is None else float(self.sobol_so_far[-1])

    @property
    def kind(self) -> str:
        return "Lattice" if isinstance(self.net, PolynomialLatticeRule) else "Net"

    def method(self) -> str:
        if isinstance(self.net, BuiltRule):
            return self.net.request.method()
        return "given" if self.is_final else "thorough search, best so far"

    def against_sobol(self) -> str:
        if self.sobol_b is None:
            return f"no comparison: Sobol' stops at s = {MAX_SOBOL_S:,}"
        return comparison(self.b, self.sobol_b, "Sobol'")

    def repeats_notice(self) -> str:
        if not self.repeats:
            return ""
        j, earlier = next(iter(self.repeats.items()))
        count, available = len(self.repeats), 2**self.net.m - 1
        notice = f"Coordinate {j:,} repeats coordinate {earlier:,}"
        notice += f" ({count:,} repeats in all)." if count > 1 else "."
        if self.kind == "Lattice" and self.net.s > available:
            notice += f" With only {available:,} possible, repeats are unavoidable"
            notice += "; they are spread evenly." if self.request.distinct else "."
        return notice

    def bound_notice(self) -> str:
        """Why there is no bound, or which it is."""
        request = self.request
        if request.base is not None:
            return "No bound: the theorems cover the paper's search, not a given rule."
        if request.extensible:
            return "No bound: none is proven for the extensible variant."
        if request.distinct:
            return "No bound: the proof needs every component to be allowed, repeats too."
        relaxed = ", with its sum bounded above" * request.weights.theorem_is_relaxed
        return f"The bound is that of {request.weights.theorem}{relaxed}, at the best λ."


def assess(request: Request, net: DigitalNet, memo: Memo, reach: int | None = None) -> Task[Study]:
    """Evaluate a net and Sobol' under the request's weights. A net's curve goes to m = `reach`."""
    weights = request.weights
    top = reach or net.m
    is_rule = isinstance(net, PolynomialLatticeRule)
    longest = net if top == net.m or request.base is None else request.base.leading(top, net.s)

    ours = yield from stage(_table(request, longest, not is_rule, memo), 0, 0.5)
    theirs = None
    if net.s <= MAX_SOBOL_S:
        theirs = yield from stage(_table(request, sobol_net(top, net.s), True, memo), 0.5, 1)
    return Study(
        request=request,
        net=net,
        b_so_far=ours[-1 if is_rule else net.m],
        sobol=None if theirs is None else sobol_net(net.m, net.s),
        sobol_so_far=None if theirs is None else theirs[net.m],
        curve={net.m: float(ours[-1, -1])} if is_rule else _curve(ours),
        sobol_curve={} if theirs is None else _curve(theirs),
        repeats=repeated_coordinates(net),
        coordinate_weights=weights.by_coordinate(),
        monte_carlo=weights.monte_carlo(),
    )


def constructed_b(request: Request, memo: Memo) -> Task[float]:
    net = yield from stage(build(request, memo), 0, 0.8)
    return float((yield from stage(_table(request, net, False, memo), 0.8, 1))[-1, -1])


def summarise(request: Request, memo: Memo) -> Task[Study]:
    """The rule and its B, without the constructions at other sizes."""
    searching = search_seconds(request)
    share = searching / (searching + 2 * evaluation_seconds(request, request.m))
    net = yield from stage(build(request, memo), 0, share)
    return (yield from stage(assess(request, net, memo), share, 1))


def explore(request: Request, memo: Memo) -> Task[Study]:
    """The rule first, then its curve point by point, then any better rules, as partial results."""
    parts = _part_seconds(request)
    marks = np.cumsum(parts) / sum(parts)
    study = yield from stage(summarise(plain(request), memo), 0, marks[0])
    study = _with_bound(replace(study, request=request, is_final=request.search == "cbc"), memo)
    yield Progress(marks[0], study)

    if (reach := _reach(request)) > request.m:
        study = yield from stage(assess(request, study.net, memo, reach), marks[0], marks[1])
    for m in range(1, request.m if request.base is None else 0):
        start, end = (marks[0] + (marks[1] - marks[0]) * 2.0 ** (k - request.m) for k in (m, m + 1))
        b = yield from stage(constructed_b(at_size(request, m), memo), start, end)
        study = replace(study, curve=dict(sorted({**study.curve, m: b}.items())))
        yield Progress(end, study)
    if request.search == "cbc":
        return study

    def better(net: DigitalNet, fraction: float, is_final: bool) -> Task[Study]:
        found = yield from stage(assess(request, net, memo), fraction, fraction)
        curve = {**study.curve, **found.curve}
        return replace(found, curve=curve, bound=study.bound, is_final=is_final)

    searching = stage(build(request, memo), marks[1], 1, lambda net: net)
    try:
        while True:
            step = next(searching)
            partial = step.partial and (yield from better(step.partial, step.fraction, False))
            yield Progress(step.fraction, partial)
    except StopIteration as end_of_search:
        return (yield from better(end_of_search.value, 1, True))
    finally:
        searching.close()


def revisit(request: Request, net: DigitalNet, curve: Curve, memo: Memo) -> Task[Study]:
    """The study of a stored rule. Nothing is searched for."""
    study = yield from assess(request, net, memo, max(curve, default=net.m))
    stopped = request.search != "cbc" and not (
        isinstance(net, BuiltRule) and net.request == request
    )
    whole = dict(sorted({**curve, **study.curve}.items()))
    return _with_bound(replace(study, curve=whole, is_final=not stopped), memo)


def explore_seconds(request: Request) -> float:
    return sum(_part_seconds(request))


def slope(curve: Curve) -> float | None:
    """The exponent a of the least-squares fit B = C N^a to the upper half of the curve."""
    sizes = [m for m in sorted(curve) if curve[m] > 0]
    sizes = sizes[min(len(sizes) // 2, max(0, len(sizes) - 2)) :]
    if len(sizes) < 2:
        return None
    return float(np.polyfit(sizes, np.log2([curve[m] for m in sizes]), 1)[0])


def _table(request: Request, net: DigitalNet, every_m: bool, memo: Memo) -> Task[Floats]:
    key = ("table", net, request.weights, every_m)
    return memo.run(key, lambda: evaluate(net, request.weights, every_m), 2 * kept_bytes(request))


def _with_bound(study: Study, memo: Memo) -> Study:
    request = study.request
    if not request.has_bound:
        return study
    key = ("bound", request.weights, request.m)
    bound = memo.get(key) or theorem_bounds(request.weights, range(1, request.m + 1))
    memo.put(key, bound, kept_bytes(request))
    return replace(study, bound=bound)


def _curve(table: Floats) -> Curve:
    return {m: float(table[m, -1]) for m in range(1, len(table))}


def _reach(request: Request) -> int:
    """How far to follow a given net's curve past m: to its last column, if that is quick."""
    base = request.base
    if base is None or isinstance(base, PolynomialLatticeRule):
        return request.m
    quick = (
        m
        for m in range(base.m, request.m, -1)
        if 2 * evaluation_seconds(request, m) <= _LONGEST_EXTRA_SECONDS
    )
    return next(quick, request.m)


def _part_seconds(request: Request) -> tuple[float, float, float]:
    """The rule, the rest of the curve, and the thorough search."""

    def one(m: int) -> float:
        return search_seconds(plain(at_size(request, m))) + evaluation_seconds(request, m)

    rule = one(request.m) + evaluation_seconds(request, request.m)
    if request.base is None:
        rest = sum(one(m) for m in range(1, request.m))
    else:
        reach = _reach(request)
        rest = 2 * evaluation_seconds(request, reach) * (reach > request.m)
    return rule, rest, search_seconds(request) - search_seconds(plain(request))
