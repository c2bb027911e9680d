"""From a request to a rule."""

from dataclasses import replace

from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search import cbc, thorough
from plrgui.core.search.costs import require_fit, search_seconds
from plrgui.core.search.request import Request, make_request
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.tasks import Progress, Task, finish, stage
from plrgui.core.weights.parsing import WeightsLike


class BuiltRule(PolynomialLatticeRule):
    """A rule that knows how it was made, so that its files can say so."""

    def __init__(self, rule: PolynomialLatticeRule, request: Request) -> None:
        vars(self).update(vars(rule))
        self.request = request


def construct(
    m: int,
    s: int,
    weights: WeightsLike,
    *,
    modulus: int | str | None = None,
    search: str = "cbc",
    effort: int = thorough.DEFAULT_EFFORT,
    distinct: bool = False,
    extensible: bool = False,
) -> PolynomialLatticeRule:
    """A rule of 2^m points in s dimensions with a small B under these weights.

    `modulus` is an irreducible polynomial of degree m, by default the smallest. `search` is "cbc",
    the paper's algorithm, or "thorough", whose `effort` runs from 1 to 6. `distinct` avoids
    repeated components. `extensible` leaves out subsets that reach past the current coordinate.
    """
    request = make_request(
        m,
        s,
        weights,
        modulus=modulus,
        search=search,
        effort=effort,
        distinct=distinct,
        extensible=extensible,
    )
    return finish(_search(request, Memo()))


def extend(
    rule: PolynomialLatticeRule, s: int, weights: WeightsLike, *, distinct: bool = False
) -> PolynomialLatticeRule:
    """The rule with coordinates added by CBC up to s, under product weights for all s."""
    if not isinstance(rule, PolynomialLatticeRule):
        raise InputError("Only a lattice rule can be extended.")
    request = make_request(rule.m, s, weights, distinct=distinct, base=rule)
    if s < rule.s:
        raise InputError(f"The rule already has {rule.s:,} coordinates, more than s = {s}.", "s")
    return finish(_search(request, Memo())) if request.needs_search else rule


def build(request: Request, memo: Memo) -> Task[DigitalNet]:
    if request.base is not None and not request.needs_search:
        return request.base.leading(request.m, request.s)
    return (yield from _search(request, memo))


def plain(request: Request) -> Request:
    return replace(request, search="cbc", effort=thorough.DEFAULT_EFFORT)


def at_size(request: Request, m: int) -> Request:
    """The request behind the point m of a convergence curve. Other sizes get plain CBC."""
    return request if m == request.m else replace(plain(request), m=m, modulus=None)


def kept_bytes(request: Request) -> int:
    """About what a cached result for this request keeps alive."""
    return request.s * (8 * request.m + 100) + request.weights.kept_bytes // request.m


def _search(request: Request, memo: Memo) -> Task[PolynomialLatticeRule]:
    def run() -> Task[PolynomialLatticeRule]:
        require_fit(request)
        task = _plain_search if request.search == "cbc" else _thorough_search
        return BuiltRule((yield from task(request, memo)), request)

    return memo.run(("rule", request), run, kept_bytes(request))


def _plain_search(request: Request, memo: Memo) -> Task[PolynomialLatticeRule]:
    recurrence = request.weights.recurrence(request.extensible)
    if isinstance(request.base, PolynomialLatticeRule):
        base = request.base
        return (yield from cbc.search(base.modulus, recurrence, request.distinct, base.vector))
    modulus = request.modulus or polynomials.default_modulus(request.m)
    if request.weights.family != "product":
        return (yield from cbc.search(modulus, recurrence, request.distinct))
    # Under product weights, the vector for one s begins the vector for every larger s.
    key = ("longest vector", modulus, request.weights.text, request.distinct)
    known = memo.get(key) or ()
    rule = yield from cbc.search(modulus, recurrence, request.distinct, known)
    if rule.s > len(known):
        memo.put(key, rule.vector, 40 * rule.s)
    return rule


def _thorough_search(request: Request, memo: Memo) -> Task[PolynomialLatticeRule]:
    share = search_seconds(plain(request)) / search_seconds(request)
    start = yield from stage(_search(plain(request), memo), 0, share)
    yield Progress(share, start)
    better = thorough.improve(
        start, request.weights, request.distinct, request.effort, request.modulus is not None
    )
    # No command repeats a search that was stopped early, so partial results are not `BuiltRule`s.
    return (yield from stage(better, share, 1, lambda rule: rule))
