"""A search for better vectors than plain CBC gives.

Many moduli are tried on the first few coordinates. The best get a beam search and are completed by
CBC. The best of those are improved one coordinate at a time, and shaken out of each local minimum.
The work is set by the problem and the effort alone, never by a clock.
"""

import math
import random
from contextlib import closing
from dataclasses import dataclass
from itertools import islice

import numpy as np

from plrgui.core import cbc, polynomials
from plrgui.core.criterion import evaluate
from plrgui.core.field import Field
from plrgui.core.lattice import PolynomialLatticeRule
from plrgui.core.recurrences.base import Recurrence, Walk
from plrgui.core.tasks import Progress, Task, stage
from plrgui.core.weights.base import Weights

DEFAULT_EFFORT = 3
MAX_EFFORT = 6

_HEAD = 8
_MAX_BEAM = 64
_FFT_WORK = 12
"""In coordinates of product weights, like `Recurrence.work`."""
CALL_OVERHEAD = 3000
"""In points."""
_BUDGET = 2**34
_MAX_STEPS = 40_000


@dataclass(frozen=True)
class Plan:
    """How much of each stage to do. A step is one choice of a component."""

    moduli: int
    beams: int
    width: int
    polished: int
    polish_steps: int
    work: tuple[float, float, float]
    """Of each stage, for one point."""


def plan(m: int, recurrence: Recurrence, effort: int, modulus_is_fixed: bool) -> Plan:
    s, head = recurrence.s, min(recurrence.s, _HEAD)
    step = _FFT_WORK + recurrence.work / s
    budget = min(_BUDGET / (2**m + CALL_OVERHEAD), _MAX_STEPS * step) * 3.0 ** (effort - 3)
    trial, completion = (head + 3) * step, s * (step + recurrence.work / s)
    available = 1 if modulus_is_fixed else max(1, 2**m // m)
    moduli = max(1, min(available, int(0.3 * budget / trial)))
    width = min(_MAX_BEAM, max(2, round(math.sqrt(0.35 * budget / trial) / 2)))
    beams = max(1, min(moduli, int(0.35 * budget / (width * trial + completion))))
    width = min(_MAX_BEAM, max(width, int((0.35 * budget / beams - completion) / trial)))
    redo = _FFT_WORK + recurrence.rework
    steps = max(head, int(0.35 * budget / redo))
    polished = max(1, min(beams, 12, steps // (6 * s)))
    work = (moduli * trial, beams * (width * trial + completion), steps * redo)
    return Plan(moduli, beams, width, polished, steps // polished, work)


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
    scores = dict.fromkeys(moduli, 0.0)
    for i, modulus in enumerate(moduli if len(moduli) > sizes.beams else []):
        trial = _beam(recurrence.walk(Field(modulus)), 1, distinct)
        scores[modulus] = yield from stage(trial, *span(0, i, len(moduli)))

    promising = sorted(moduli, key=scores.__getitem__)[: sizes.beams]
    for i, modulus in enumerate(promising):
        start, end = span(1, i, len(promising))
        rule = yield from stage(_beam_rule(modulus, recurrence, sizes.width, distinct), start, end)
        yield from enter(rule, end)

    leaders = [rule for _, rule in sorted(found, key=lambda entry: entry[0])[: sizes.polished]]
    for i, leader in enumerate(leaders):
        start, end = span(2, i, len(leaders))
        with closing(_polish(leader, weights, sizes.polish_steps, distinct)) as polishing:
            for step in polishing:
                fraction = start + (end - start) * step.fraction
                yield from enter(step.partial, fraction) if step.partial else [Progress(fraction)]
    return found[0][1]


def _beam(walk: Walk, width: int, distinct: bool) -> Task[float]:
    """Leave the best first coordinates in `walk`. Returns their criterion, up to a constant."""
    field, head = walk.field, min(len(walk.shifts), _HEAD)
    beam: list[tuple[float, tuple[int, ...]]] = [(0.0, (0,))]
    for length in range(1, head):
        children = []
        for i, (total, shifts) in enumerate(beam):
            walk.move_to(shifts)
            values, origin, factor = walk.next_step()
            best = field.choose(values, origin, walk.use_limit(distinct))
            options = dict.fromkeys([best, *field.runners_up(_children(width, len(beam)))])
            children += [
                (total + factor * field.score(values, shift), (*shifts, shift))
                for shift in (options if width > 1 else [best])
            ]
            yield Progress((length - 1 + (i + 1) / len(beam)) / (head - 1))
        children.sort()
        # Equal weights give many copies of one net. The first two, q and 1/q, are not copies.
        totals = [total for total, _ in children]
        beam = [
            child
            for i, child in enumerate(children)
            if length == 1 or i == 0 or totals[i] - totals[i - 1] > 1e-15 * abs(totals[i])
        ][:width]
    walk.move_to(beam[0][1])
    return beam[0][0]


def _children(width: int, parents: int) -> int:
    return max(4, 2 * width // parents)


def _beam_rule(
    modulus: int, recurrence: Recurrence, width: int, distinct: bool
) -> Task[PolynomialLatticeRule]:
    walk = recurrence.walk(Field(modulus))
    yield from stage(_beam(walk, width, distinct), 0, 0.5)
    yield from stage(cbc.complete(walk, recurrence, distinct), 0.5, 1)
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
