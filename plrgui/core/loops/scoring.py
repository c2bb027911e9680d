"""One step of CBC over the points: which k minimises the score sum_i values[i] * phi[i + k]?

The candidate q = g^k goes by its exponent k, and phi is kept as the levels that `phi.py` defines.
`contenders_by_fft` only screens, in doubles.
`minimisers` scores again, in double-double, whatever that cannot tell from the best, so the choice
does not depend on the FFT's rounding. `break_tie` then takes one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plrgui.core.compiling.compiler import compiled, inlined, subroutine
from plrgui.core.loops.convolution import convolve, wrap_round
from plrgui.core.loops.double_double import accumulate, fold, lane_sum, scale, two_sum
from plrgui.core.loops.field import FieldTables
from plrgui.core.loops.fused import fma_if
from plrgui.core.loops.lanes import (
    WIDTH,
    any_below,
    first_lanes,
    load,
    magnitude,
    smaller,
    splat,
    store,
)
from plrgui.core.loops.phi import AT_ORIGIN, phi_lanes, phi_of_level, sum_without_origin
from plrgui.core.support.arrays import Floats, Integers

ROUNDING = 2.0**-53
TIE = 2.0**-46
"""Scores this close, relatively, differ by no more than the rounding of the weights can cause."""
FFT_ERROR = 12 * ROUNDING
"""The FFT's error is at most this times the two norms. The tests hold it to half of that."""
UNLIMITED = 2**31 - 1
_BUCKETS = 256


class Scratch(NamedTuple):
    """The arrays that the steps of one search write to."""

    work: Floats
    scores: Floats
    """The last FFT's scores, centred and scaled. Entry n belongs to the exponent -n."""
    uses: NDArray[np.int32]
    """How many components have each exponent. One used more than `limit` times is excluded."""
    shortlist: Integers
    """The best exponents, in order. Unfilled places have an infinite bound."""
    bounds: Floats
    """Lower bounds on their scores, the origin's term included."""


@compiled
def load_centred(values: Floats, tables: FieldTables, work: Floats) -> tuple[float, float, float]:
    """Put (values - centre) / unit in the FFT's layout. A constant changes no ranking.

    Returns the centre, the unit, and a bound on the size of any score.
    """
    size, count = values.shape[1], len(tables.powers)
    total = absolute = squares = splat(0.0)
    for i in range(0, count, WIDTH):
        value = first_lanes(load(values, i), count - i)
        total, absolute = total + value, absolute + magnitude(value)
    centre, unit = lane_sum(total) / count, max(lane_sum(absolute) / count, 1e-300)
    for i in range(0, size, WIDTH):
        value = (load(values, i) - splat(centre) + load(values, size + i)) * splat(1 / unit)
        value = first_lanes(value, count - i)
        squares = fma_if(tables.roots.is_strict, value, value, squares)
        store(work, 2 * i, value)
        store(work, 2 * i + WIDTH, splat(0.0))
    return centre, unit, float(np.sqrt(lane_sum(squares) * (count + 1) * tables.phi.mean_square))


@compiled
def exact_score(
    values: Floats, centre: float, tables: FieldTables, exponent: int
) -> tuple[float, float]:
    size, count = values.shape[1], len(tables.powers)
    total = (splat(0.0), splat(0.0))
    for i in range(0, size, WIDTH):
        high, low = two_sum(load(values, i), splat(-centre))
        weight = first_lanes(phi_lanes(tables.phi, tables.levels, exponent + i), count - i)
        total = accumulate(total, scale((high, low + load(values, size + i)), weight))
    return fold(total)


@inlined
def _uncentred(score: float, centre: float, origin: float, tables: FieldTables) -> float:
    """Return the score of the values themselves, from that of values - centre less the origin."""
    return score + centre * sum_without_origin(tables.phi, len(tables.powers)) + origin * AT_ORIGIN


@compiled
def smallest_allowed(tables: FieldTables, scratch: Scratch, limit: int) -> int:
    best, ranks = -1, tables.tie_ranks
    for k in range(len(ranks)):
        if scratch.uses[k] <= limit and (best < 0 or ranks[k] < ranks[best]):
            best = k
            if k == 0:
                break
    return best


@compiled
def minimisers(
    values: Floats, origin: float, tables: FieldTables, work: Floats, contenders: Integers
) -> Integers:
    """Return the contenders that have the least score, to within the rounding of the weights."""
    if len(contenders) == 1:
        return contenders
    centre, unit, reach = load_centred(values, tables, work)
    excess = work  # its content has served
    first = (0.0, 0.0)
    least = 0.0
    for i in range(len(contenders)):
        high, low = exact_score(values, centre, tables, contenders[i])
        if i == 0:
            first = (high, low)
        excess[i] = (high - first[0]) + (low - first[1])
        least = min(least, excess[i])
    # Under large weights the origin swamps the score, and the spread is the finer measure.
    tolerance = TIE * min(abs(_uncentred(first[0] + least, centre, origin, tables)), reach * unit)
    tied, count = np.empty(len(contenders), np.int64), 0
    for i in range(len(contenders)):
        if excess[i] <= least + tolerance:
            tied[count] = contenders[i]
            count += 1
    return tied[:count]


@compiled
def break_tie(tables: FieldTables, tied: Integers) -> int:
    best = tied[0]
    for k in tied:
        if tables.tie_ranks[k] < tables.tie_ranks[best]:
            best = k
    return int(best)


@subroutine
def _fill_scores(tables: FieldTables, work: Floats, scores: Floats) -> None:
    """Read the scores off the FFT, or sum them directly where there are too few for one."""
    count = len(tables.powers)
    if count < WIDTH - 1:
        for n in range(count):
            scores[n] = 0.0
            for i in range(count):
                scores[n] += work[i] * phi_of_level(tables.phi, tables.levels[i + count - n])
    else:
        wrap_round(work, scores)
    for n in range(count, len(scores)):
        scores[n] = np.inf


@subroutine
def _threshold(scores: Floats, wanted: int, minima: Floats) -> float:
    """Return a value with `wanted` scores below it, or a few more, from the minima of buckets."""
    if len(scores) < _BUCKETS:
        return np.inf
    for i in range(0, _BUCKETS, WIDTH):
        store(minima, i, splat(np.inf))
    for first in range(0, len(scores), _BUCKETS):
        for i in range(0, _BUCKETS, WIDTH):
            store(minima, i, smaller(load(minima, i), load(scores, first + i)))
    threshold = np.inf
    for bucket in range(_BUCKETS):
        value = minima[bucket]
        if value < threshold:
            below = 0
            for i in range(_BUCKETS):
                below += minima[i] < value
            if below >= wanted:
                threshold = value
    return threshold


@subroutine
def _fill_shortlist(scratch: Scratch, limit: int) -> None:
    work, scores, uses, shortlist, bounds = scratch
    count, last = len(uses), len(bounds) - 1
    if limit != UNLIMITED:
        for exponent in range(count):
            if uses[exponent] > limit:
                scores[count - exponent if exponent else 0] = np.inf
    for place in range(len(bounds)):
        shortlist[place], bounds[place] = 0, np.inf
    threshold = _threshold(scores, len(bounds), work)
    filled = 0
    for first in range(0, len(scores), WIDTH):
        if not any_below(load(scores, first), splat(threshold)):
            continue
        for n in range(first, first + WIDTH):
            score = scores[n]
            if score < threshold:
                place = min(filled, last)
                while place > 0 and bounds[place - 1] > score:
                    shortlist[place], bounds[place] = shortlist[place - 1], bounds[place - 1]
                    place -= 1
                shortlist[place], bounds[place] = count - n if n else 0, score
                threshold = min(threshold, bounds[last])
                filled += 1


@compiled
def contenders_by_fft(
    values: Floats, origin: float, tables: FieldTables, scratch: Scratch, limit: int
) -> Integers:
    """Return the allowed exponents that one FFT cannot tell from the best, and renew the shortlist.

    `origin` is the value at the point 0.
    """
    scaling = load_centred(values, tables, scratch.work)
    if len(tables.powers) >= WIDTH - 1:
        convolve(scratch.work, tables.spectrum, tables.roots)
    return contenders_after_fft(origin, tables, scratch, limit, scaling)


@compiled
def contenders_after_fft(
    origin: float,
    tables: FieldTables,
    scratch: Scratch,
    limit: int,
    scaling: tuple[float, float, float],
) -> Integers:
    work, scores, _, shortlist, bounds = scratch
    count = len(tables.powers)
    centre, unit, reach = scaling
    if reach == 0:
        for place in range(len(bounds)):
            shortlist[place], bounds[place] = 0, -np.inf
        first = np.empty(1, np.int64)  # all tie, so only the winner of the tie need contend
        first[0] = smallest_allowed(tables, scratch, limit)
        return first
    _fill_scores(tables, work, scores)
    _fill_shortlist(scratch, limit)

    error = FFT_ERROR * reach
    size = abs(_uncentred(bounds[0] * unit, centre, origin, tables)) / unit + error
    cut = bounds[0] + 2 * error + 2 * TIE * min(size, reach)
    close = 0
    while close < len(bounds) and bounds[close] <= cut:
        close += 1
    contenders = shortlist[:close]
    if close == len(bounds):
        contenders = np.empty(count, np.int64)
        close = 0
        for exponent in range(count):
            if scores[count - exponent if exponent else 0] <= cut:
                contenders[close] = exponent
                close += 1
        contenders = contenders[:close]
    for place in range(len(bounds)):
        bounds[place] = _uncentred((bounds[place] - error) * unit, centre, origin, tables)
    return contenders
