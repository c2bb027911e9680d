"""A search for better vectors than plain CBC gives.

A beam search over many moduli finds the first few coordinates, and CBC completes the best of them.
The best of those are improved one coordinate at a time, and shaken out of each local minimum.
The work is set by the problem and the effort alone, never by a clock.
"""

import random
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

import numpy as np

from plrgui.core.criteria.evaluation import evaluate
from plrgui.core.criteria.field import SHORTLIST, Field
from plrgui.core.criteria.recurrences.base import Recurrence, Walk
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search import cbc
from plrgui.core.search.beam import Start, best_starts
from plrgui.core.support.tasks import Progress, Task, stage
from plrgui.core.weights.base import Weights

DEFAULT_EFFORT = 3
MAX_EFFORT = 6

_HEAD = 8
_FFT_WORK = 12
"""In coordinates of product weights, like `Recurrence.work`."""
_FIELD_WORK = 40
CALL_OVERHEAD = 3000
"""In points."""
_BUDGET = 15e9
_MAX_STEPS = 40_000


@dataclass(frozen=True)
class Plan:
    """How much of each stage to do. A step is one choice of a component."""

    moduli: int
    widths: tuple[int, ...]
    polished: int
    polish_steps: int
    work: tuple[float, float, float]
    """Of the beam, the completions and the polishing, for one point."""


def plan(m: int, recurrence: Recurrence, effort: int, modulus_is_fixed: bool) -> Plan:
    s, head = recurrence.s, min(recurrence.s, _HEAD)
    update = recurrence.work / s
    step, redo = _FFT_WORK + update * min(head, 3), _FFT_WORK + recurrence.rework
    budget = min(_BUDGET / (2**m + CALL_OVERHEAD), _MAX_STEPS * step) * 3.0 ** (effort - 3)
    # With few coordinates the beam is nearly the whole search.
    for_beam, for_rest = (
        (0.85 * budget, 0.15 * budget) if s == head else (0.4 * budget, 0.6 * budget)
    )

    visit = 2 * _FIELD_WORK + step
    moduli = max(1, min(1 if modulus_is_fixed else 2**m // m, int(0.2 * for_beam / visit)))
    steps = max(2.0, (for_beam - moduli * visit) / step)
    # Many pairs are equally good, and only a third coordinate tells them apart.
    pairs = max(2, min(int(0.6 * steps), moduli * min(2**m, SHORTLIST)))
    later = max(2, int((steps - pairs) / max(1, head - 3)))
    completion = (s - head) * (_FFT_WORK + update) + 2 * recurrence.work + _FIELD_WORK
    completed = max(1, min(200, int(0.4 * for_rest / completion)))
    widths = (*[pairs, *[later] * head][: head - 2], completed)

    polish = max(head, int(0.6 * for_rest / redo))
    polished = max(1, min(completed, 12, polish // (6 * s)))
    beam = moduli * visit + sum(widths[:-1]) * step
    return Plan(
        moduli, widths, polished, polish // polished, (beam, completed * completion, polish * redo)
    )


def improve(
    plain: PolynomialLatticeRule, weights: Weights, distinct: bool, effort: int, keep_modulus: bool
) -> Task[PolynomialLatticeRule]:
    """A rule at least as good as `plain`. Each better one is reported as a partial result."""
    if plain.s == 1 or plain.m == 1:
        return plain
    recurrence = weights.recurrence()
    sizes = plan(plain.m, recurrence, effort, keep_modulus)
    marks = np.cumsum([0, *sizes.work]) / sum(sizes.work)
    found: list[tuple[float, PolynomialLatticeRule]] = []

    def span(part: int, done: int, count: int) -> tuple[float, float]:
        size = (marks[part + 1] - marks[part]) / count
        return marks[part] + size * done, marks[part] + size * (done + 1)

    def enter(rule: PolynomialLatticeRule, fraction: float) -> Task[None]:
        b = (yield from stage(evaluate(rule, weights), fraction, fraction))[-1, -1]
        better = not found or b < found[0][0] * (1 - 1e-12)
        found.insert(0 if better else len(found), (b, rule))
        yield Progress(fraction, rule if better else None)

    yield from enter(plain, 0.0)
    others = islice(polynomials.irreducibles(plain.m), sizes.moduli)
    moduli = [plain.modulus] if keep_modulus else list(others)
    starts = yield from stage(
        best_starts(moduli, recurrence, sizes.widths, distinct), *span(0, 0, 1)
    )
    for i, begun in enumerate(starts):
        start, end = span(1, i, len(starts))
        yield from enter(
            (yield from stage(_complete(begun, recurrence, distinct), start, end)), end
        )

    leaders = [rule for _, rule in sorted(found, key=lambda entry: entry[0])[: sizes.polished]]
    for i, leader in enumerate(leaders):
        start, end = span(2, i, len(leaders))
        with closing(_polish(leader, weights, sizes.polish_steps, distinct)) as polishing:
            for step in polishing:
                fraction = start + (end - start) * step.fraction
                yield from enter(step.partial, fraction) if step.partial else [Progress(fraction)]
    return found[0][1]


def _complete(start: Start, recurrence: Recurrence, distinct: bool) -> Task[PolynomialLatticeRule]:
    walk = recurrence.walk(Field(start.modulus))
    walk.move_to(start.shifts)
    yield from cbc.complete(walk, recurrence, distinct)
    return _rule(walk)


def _polish(
    rule: PolynomialLatticeRule, weights: Weights, steps: int, distinct: bool
) -> Task[None]:
    """Report, as partial results, rules that may be better than `rule`."""
    walk = weights.recurrence().walk(Field(rule.modulus))
    for shift in walk.field.shifts(rule.vector):
        walk.append(shift)
        yield Progress(0.0)
    heaviest_first = np.argsort(-weights.by_coordinate(), kind="stable").tolist()
    chance = random.Random(rule.modulus)
    best, excess, unchanged = walk.shifts.copy(), 0.0, 0
    for step in range(steps):
        j = heaviest_first[step % rule.s]
        # At a local minimum, force one coordinate off its best value and descend again.
        shake = unchanged >= rule.s - 1
        if shake:
            if excess > 0:
                walk.move_to(best.tolist())
                excess = 0.0
            j = heaviest_first[(step - 1) % rule.s]
        change = walk.reconsider(j, distinct, 1 + int(12 * chance.random()) if shake else 0)
        excess += change
        unchanged = 0 if change or shake else unchanged + 1
        improved = excess < 0 and (
            unchanged >= rule.s - 1 or step % rule.s == 0 or step == steps - 1
        )
        if improved:
            best, excess = walk.shifts.copy(), 0.0
        yield Progress((step + 1) / steps, _rule(walk) if improved else None)


def _rule(walk: Walk) -> PolynomialLatticeRule:
    """Dividing by q_1 only renumbers the points, and restores q_1 = 1."""
    field = walk.field
    shifts = (walk.shifts - walk.shifts[0]) % field.count
    return PolynomialLatticeRule(field.modulus, field.components(shifts))
