"""A step of the search without an FFT, for product weights.

A score is a sum of non-negative dual terms, and each new coordinate only adds terms. An old score
is therefore a lower bound, and only shifts whose old score beats the best new one can win.
"""

import numpy as np

from plrgui.core.kernels.compiler import kernel
from plrgui.core.kernels.double_double import lane_sum
from plrgui.core.kernels.field import FieldTables
from plrgui.core.kernels.lanes import WIDTH, first_lanes, fma, halvings, load, splat
from plrgui.core.kernels.phi import AT_ORIGIN
from plrgui.core.kernels.scoring import ROUNDING, TIE, Scratch, settle
from plrgui.core.support.arrays import Floats, Integers

BATCH = 4
_BLOCK = 2048


@kernel
def _rough_scores(values: Floats, tables: FieldTables, shifts: Integers, out: Floats) -> None:
    """Four scores in doubles, in one pass over the values. Short sums keep the rounding small."""
    levels, count = tables.levels, len(tables.powers)
    slope = splat(-tables.phi.drop / AT_ORIGIN)
    k0, k1, k2, k3 = shifts[0], shifts[1], shifts[2], shifts[3]
    sum0 = sum1 = sum2 = sum3 = splat(0.0)
    for start in range(0, count, _BLOCK):
        plain = part0 = part1 = part2 = part3 = splat(0.0)
        for i in range(start, min(start + _BLOCK, count), WIDTH):
            value = load(values, i)
            if i + WIDTH > count:
                value = first_lanes(value, count - i)
            plain = plain + value
            part0 = fma(value, halvings(levels, k0 + i), part0)
            part1 = fma(value, halvings(levels, k1 + i), part1)
            part2 = fma(value, halvings(levels, k2 + i), part2)
            part3 = fma(value, halvings(levels, k3 + i), part3)
        sum0, sum1 = sum0 + fma(part0, slope, plain), sum1 + fma(part1, slope, plain)
        sum2, sum3 = sum2 + fma(part2, slope, plain), sum3 + fma(part3, slope, plain)
    out[0], out[1] = lane_sum(sum0) * AT_ORIGIN, lane_sum(sum1) * AT_ORIGIN
    out[2], out[3] = lane_sum(sum2) * AT_ORIGIN, lane_sum(sum3) * AT_ORIGIN


@kernel
def choose_from_shortlist(
    values: Floats, origin: float, j: int, tables: FieldTables, scratch: Scratch, limit: int
) -> int:
    """The best allowed shift, or -1 if a new FFT is the cheaper way to find it."""
    work, _, uses, shortlist, bounds = scratch
    count, last = len(tables.powers), len(bounds) - 1
    # The last place stands for every shift that is not listed.
    unlisted = bounds[last]
    if not np.isfinite(unlisted):
        return -1
    # No value exceeds the origin's, whose own rounding grows with j.
    error = ROUNDING * (count + 16 * j) * origin
    fresh = np.empty(BATCH)
    done = 0
    cut = np.inf
    while done + BATCH <= last and bounds[done] <= cut:
        _rough_scores(values, tables, shortlist[done:], fresh)
        for i in range(BATCH):
            score = fresh[i] + origin * AT_ORIGIN
            bounds[done + i] = score - error
            if uses[shortlist[done + i]] <= limit:
                cut = min(cut, score + 2 * error + 2 * TIE * abs(score))
        done += BATCH
        if done >= 2 * BATCH and np.isfinite(cut) and cut >= unlisted:
            return -1
    if cut >= unlisted:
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
