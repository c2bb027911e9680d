"""A search for better vectors than plain CBC gives.

A beam search over many moduli finds the first few coordinates, and CBC completes the best of them.
The best of those are improved one coordinate at a time, and shaken out of each local minimum.
"""

import random
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.criteria.recurrences.base import PartialVector
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search import cbc, costs
from plrgui.core.search.beam import Start, best_starts
from plrgui.core.search.request import DEFAULT_EFFORT, Request, Search, build
from plrgui.core.search.thorough_plan import Plan, plan
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, aside, checkpoint, split, tracked

_CLEAR_GAIN = 1e-12
"""A relative gain that is smaller than this may be rounding."""
_DEEPEST_SHAKE = 12
"""A shake takes one of this many runners-up."""
_CALL_IN_POINTS = 3000
"""In the estimate of time, a call from Python takes as long as this many points."""


class Thorough(Search):
    """The search that tries many moduli and revisits components, for a better lattice rule."""

    name = "thorough"
    label = "Lattice rule (thorough)"
    short_label = "Thorough"
    advice = "A few per cent better than CBC, and still a generating vector."
    options = frozenset({"modulus", "effort", "distinct"})
    is_covered_by_bound = True

    def draft(self, request: Request) -> Request:
        return replace(request, search=cbc.Cbc(), effort=DEFAULT_EFFORT)

    def method(self, request: Request) -> str:
        return f"thorough search at effort {request.effort}"

    def memory(self, request: Request) -> int:
        return cbc.Cbc().memory(request)

    def seconds(self, request: Request) -> float:
        return cbc.Cbc().seconds(request) + _improving_seconds(request)

    def run(self, request: Request, memo: Memo, report: Report[DigitalNet]) -> DigitalNet:
        drafting, improving = split(cbc.Cbc().seconds(request), _improving_seconds(request))
        with drafting:
            plain = build(self.draft(request), memo)
        assert isinstance(plain, PolynomialLatticeRule)
        with improving:
            return _improve(plain, request, report) if _has_choices(request) else plain


def _has_choices(request: Request) -> bool:
    return request.components > 1 and request.m > 1


def _plan(request: Request) -> Plan:
    return plan(request.m, request.recurrence(), request.effort, request.modulus is not None)


def _improving_seconds(request: Request) -> float:
    if not _has_choices(request):
        return 0.0
    recurrence = request.recurrence()
    # General weights do more in each call, and more of it within the cache.
    overhead = _CALL_IN_POINTS * min(1, 4 * recurrence.s / recurrence.work)
    unit = costs.NANOSECOND * (
        0.55 if recurrence.reuses_scores else 0.4 * recurrence.choice_work**1.4
    )
    points = (2**request.m + overhead) * costs.cache_slowdown(request.m)
    return float(unit * points * sum(_plan(request).work))


def _improve(
    plain: PolynomialLatticeRule, request: Request, report: Report[DigitalNet]
) -> PolynomialLatticeRule:
    """Return a rule at least as good as `plain`."""
    recurrence, sizes = request.recurrence(), _plan(request)
    found: list[tuple[float, PolynomialLatticeRule]] = []  # the best is first

    def enter(rule: PolynomialLatticeRule) -> None:
        with aside():
            b = recurrence.table(rule)[-1, -1]
        if not found or b < found[0][0] * (1 - _CLEAR_GAIN):
            found.insert(0, (b, rule))
            report(rule)
        else:
            found.append((b, rule))

    enter(plain)
    moduli = [plain.modulus]
    if request.modulus is None:
        moduli = list(islice(polynomials.irreducibles(plain.m), sizes.moduli))
    beam, completing, polishing = split(*sizes.work)
    with beam:
        starts = best_starts(moduli, recurrence, sizes.widths, request.distinct)
    with completing:
        for start in tracked(starts):
            enter(_complete(start, request))
    with polishing:
        leaders = sorted(found, key=lambda entry: entry[0])[: sizes.polished]
        for _, leader in tracked(leaders):
            _polish(leader, request, sizes.polish_steps, enter)
    return found[0][1]


def _complete(start: Start, request: Request) -> PolynomialLatticeRule:
    vector = request.recurrence().empty_vector(GaloisField(start.modulus))
    vector.move_to(start.exponents)
    cbc.complete(vector, request.distinct)
    return _rule(vector)


def _polish(
    rule: PolynomialLatticeRule,
    request: Request,
    steps: int,
    enter: Callable[[PolynomialLatticeRule], None],
) -> None:
    """Choose each component again, given all the others, and enter the rules that gain by it."""
    vector = request.recurrence().empty_vector(GaloisField(rule.modulus))
    for exponent in vector.field.exponents(rule.vector):
        vector.append(exponent)
        checkpoint()
    count, weights = len(rule.vector), np.repeat(request.weights.by_coordinate(), rule.interlacing)
    heaviest_first = np.argsort(-weights, kind="stable").tolist()
    chance = random.Random(rule.modulus)
    best, excess, unchanged = vector.exponents.copy(), 0.0, 0
    for step in tracked(range(steps)):
        if unchanged < count - 1:
            change = vector.reconsider(heaviest_first[step % count], request.distinct)
            unchanged = 0 if change else unchanged + 1
        else:
            # At a local minimum, force one coordinate off its best value and descend again.
            if excess > 0:
                vector.move_to(best.tolist())
                excess = 0.0
            rank = 1 + int(_DEEPEST_SHAKE * chance.random())
            change = vector.reconsider(heaviest_first[(step - 1) % count], request.distinct, rank)
            unchanged = 0
        excess += change
        is_at_rest = unchanged >= count - 1 or step % count == 0 or step == steps - 1
        if excess < 0 and is_at_rest:
            best, excess = vector.exponents.copy(), 0.0
            enter(_rule(vector))


def _rule(vector: PartialVector) -> PolynomialLatticeRule:
    """Return the rule with the same points and q_1 = 1."""
    return vector.rule(first_exponent=int(vector.exponents[0]))
