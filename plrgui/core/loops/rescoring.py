"""A step of the search without an FFT, for product weights.

By Corollary 1, a score is a sum of non-negative terms over the dual lattice, and each new
coordinate only adds terms. An old score is therefore a lower bound, and only exponents whose old
score beats the best new one can win.
"""

import numpy as np

from plrgui.core.compiling.compiler import compiled
from plrgui.core.loops.double_double import lane_sum
from plrgui.core.loops.field import FieldTables
from plrgui.core.loops.fused import multiply_add
from plrgui.core.loops.lanes import WIDTH, first_lanes, halvings, load, splat
from plrgui.core.loops.phi import AT_ORIGIN
from plrgui.core.loops.scoring import ROUNDING, TIE, Scratch
from plrgui.core.support.arrays import Floats, Integers

BATCH = 4
Batch = tuple[float, float, float, float]
_BLOCK = 2048
_WORTH_RESCORING = 12 * BATCH
"""Rescoring more exponents than this takes longer than an FFT."""


@compiled
def rough_scores(
    values: Floats, tables: FieldTables, exponents: Integers, span: tuple[int, int]
) -> Batch:
    """Return what the span adds to four scores, in doubles. Short sums keep the rounding small."""
    levels, count = tables.levels, min(span[1], len(tables.powers))
    slope = splat(-tables.phi.drop / AT_ORIGIN)
    k0, k1, k2, k3 = exponents[0], exponents[1], exponents[2], exponents[3]
    sum0 = sum1 = sum2 = sum3 = splat(0.0)
    for start in range(span[0], count, _BLOCK):
        plain = part0 = part1 = part2 = part3 = splat(0.0)
        for i in range(start, min(start + _BLOCK, count), WIDTH):
            value = load(values, i)
            if i + WIDTH > count:
                value = first_lanes(value, count - i)
            plain = plain + value
            part0 = multiply_add(value, halvings(levels, k0 + i), part0)
            part1 = multiply_add(value, halvings(levels, k1 + i), part1)
            part2 = multiply_add(value, halvings(levels, k2 + i), part2)
            part3 = multiply_add(value, halvings(levels, k3 + i), part3)
        sum0, sum1 = (
            sum0 + multiply_add(part0, slope, plain),
            sum1 + multiply_add(part1, slope, plain),
        )
        sum2, sum3 = (
            sum2 + multiply_add(part2, slope, plain),
            sum3 + multiply_add(part3, slope, plain),
        )
    return lane_sum(sum0), lane_sum(sum1), lane_sum(sum2), lane_sum(sum3)


@compiled
def contenders_from_shortlist(
    values: Floats, origin: float, j: int, tables: FieldTables, scratch: Scratch, limit: int
) -> Integers:
    """Return the allowed exponents that may be the best, or none if a new FFT is cheaper."""
    done, cut = 0 * j, np.inf
    while wants_batch(scratch.bounds, done, cut):
        fresh = rough_scores(values, tables, scratch.shortlist[done:], (0 * j, values.shape[1]))
        cut = min(cut, record_batch(fresh, origin, j, scratch, done, limit))
        done += BATCH
    return rescored_contenders(scratch, limit, done, cut)


@compiled
def wants_batch(bounds: Floats, done: int, cut: float) -> bool:
    """Return whether to rescore more, once `done` places show that no score above `cut` wins."""
    unlisted = bounds[-1]  # the last place stands for every exponent that is not listed
    too_far = min(unlisted, bounds[min(done + _WORTH_RESCORING, len(bounds) - 1)])
    is_hopeless = np.isfinite(cut) and cut >= too_far
    if is_hopeless or not np.isfinite(unlisted):
        return False
    return done + BATCH < len(bounds) and bool(bounds[done] <= cut)


@compiled
def record_batch(
    fresh: Batch, origin: float, j: int, scratch: Scratch, done: int, limit: int
) -> float:
    """Renew the bounds from place `done` on, and return a score above which none can win."""
    # No value exceeds the origin's, whose own rounding grows with j.
    error = ROUNDING * (len(scratch.uses) + 16 * j) * origin
    cut = np.inf
    for i in range(BATCH):
        score = (fresh[i] + origin) * AT_ORIGIN
        scratch.bounds[done + i] = score - error
        if scratch.uses[scratch.shortlist[done + i]] <= limit:
            cut = min(cut, score + 2 * error + 2 * TIE * abs(score))
    return cut


@compiled
def rescored_contenders(scratch: Scratch, limit: int, done: int, cut: float) -> Integers:
    """Return the listed exponents that may be the best, or none if another could be better."""
    _, _, uses, shortlist, bounds = scratch
    last = len(bounds) - 1
    if cut >= min(bounds[done], bounds[last]):
        return shortlist[:0]
    for unsorted in range(done - 1, -1, -1):
        exponent, bound, place = shortlist[unsorted], bounds[unsorted], unsorted
        while place + 1 < last and bounds[place + 1] < bound:
            shortlist[place], bounds[place] = shortlist[place + 1], bounds[place + 1]
            place += 1
        shortlist[place], bounds[place] = exponent, bound
    contenders = np.empty(last, np.int64)
    close = 0
    for place in range(last):
        if bounds[place] <= cut and uses[shortlist[place]] <= limit:
            contenders[close] = shortlist[place]
            close += 1
    return contenders[:close]
