"""A step of the search without an FFT, for product weights.

A score is a sum of non-negative dual terms, and each new coordinate only adds terms. An old score
is therefore a lower bound, and only shifts whose old score beats the best new one can win.
"""

import numpy as np

from plrgui.core.kernels.compiler import kernel
from plrgui.core.kernels.double_double import lane_sum
from plrgui.core.kernels.field import FieldTables
from plrgui.core.kernels.fused import multiply_add
from plrgui.core.kernels.lanes import WIDTH, first_lanes, halvings, load, splat
from plrgui.core.kernels.phi import AT_ORIGIN
from plrgui.core.kernels.scoring import ROUNDING, TIE, Scratch, settle
from plrgui.core.support.arrays import Floats, Integers

BATCH = 4
Batch = tuple[float, float, float, float]
_BLOCK = 2048


@kernel
def rough_scores(
    values: Floats, tables: FieldTables, shifts: Integers, span: tuple[int, int]
) -> Batch:
    """What the span adds to four scores, in doubles. Short sums keep the rounding small."""
    levels, count = tables.levels, min(span[1], len(tables.powers))
    slope = splat(-tables.phi.drop / AT_ORIGIN)
    k0, k1, k2, k3 = shifts[0], shifts[1], shifts[2], shifts[3]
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


@kernel
def choose_from_shortlist(
    values: Floats, origin: float, j: int, tables: FieldTables, scratch: Scratch, limit: int
) -> int:
    """The best allowed shift, or -1 if a new FFT is the cheaper way to find it."""
    done, cut = 0 * j, np.inf
    while wants_batch(scratch.bounds, done, cut):
        fresh = rough_scores(values, tables, scratch.shortlist[done:], (0 * j, values.shape[1]))
        cut = min(cut, record_batch(fresh, origin, j, scratch, done, limit))
        done += BATCH
    return best_rescored(values, origin, tables, scratch, limit, done, cut)


@kernel
def wants_batch(bounds: Floats, done: int, cut: float) -> bool:
    """Whether to rescore more, after `done` places have shown that no score above `cut` wins."""
    unlisted = bounds[-1]  # the last place stands for every shift that is not listed
    is_hopeless = done >= 2 * BATCH and np.isfinite(cut) and cut >= unlisted
    if is_hopeless or not np.isfinite(unlisted):
        return False
    return done + BATCH < len(bounds) and bool(bounds[done] <= cut)


@kernel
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


@kernel
def best_rescored(
    values: Floats,
    origin: float,
    tables: FieldTables,
    scratch: Scratch,
    limit: int,
    done: int,
    cut: float,
) -> int:
    """-1 if a shift that is not listed could be better."""
    work, _, uses, shortlist, bounds = scratch
    last = len(bounds) - 1
    if cut >= bounds[last]:
        return -1
    for unsorted in range(done - 1, -1, -1):
        shift, bound, place = shortlist[unsorted], bounds[unsorted], unsorted
        while place + 1 < last and bounds[place + 1] < bound:
            shortlist[place], bounds[place] = shortlist[place + 1], bounds[place + 1]
            place += 1
        shortlist[place], bounds[place] = shift, bound
    contenders = np.empty(last, np.int64)
    close = 0
    for place in range(last):
        if bounds[place] <= cut and uses[shortlist[place]] <= limit:
            contenders[close] = shortlist[place]
            close += 1
    return settle(values, origin, tables, work, contenders[:close])
