"""Numbers as unevaluated sums high + low, good to about 31 digits.

B is near 4^-m and its terms are near 1, so plain doubles lose it (Dekker 1971; Knuth's two-sum).
An array of n such numbers has shape (2, n): the high parts, then the low parts.
"""

from plrgui.core.compiling.compiler import compiled, inlined
from plrgui.core.loops.fused import multiply_add, product_error
from plrgui.core.loops.lanes import WIDTH, Lanes, lane, load, splat, store
from plrgui.core.loops.phi import Phi, phi_lanes
from plrgui.core.support.arrays import Bytes, Floats

Pair = tuple[Lanes, Lanes]


@inlined
def two_sum(a: Lanes, b: Lanes) -> Pair:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@inlined
def accumulate(a: Pair, b: Pair) -> Pair:
    """Return a + b, with a low part that may overlap the high one."""
    high, error = two_sum(a[0], b[0])
    return high, a[1] + (error + b[1])


@inlined
def add(a: Pair, b: Pair) -> Pair:
    high, low = accumulate(a, b)
    total = high + low
    return total, low - (total - high)


@inlined
def scale(a: Pair, factor: Lanes) -> Pair:
    high = a[0] * factor
    return high, multiply_add(a[1], factor, product_error(a[0], factor, high))


@inlined
def lane_sum(a: Lanes) -> float:
    total = 0.0
    for i in range(WIDTH):
        total += lane(a, i)
    return total


@inlined
def fold(a: Pair) -> tuple[float, float]:
    """Return the sum of all lanes, as its high and its low part."""
    total = (splat(0.0), splat(0.0))
    for i in range(WIDTH):
        total = add(total, (splat(lane(a[0], i)), splat(lane(a[1], i))))
    return lane(total[0], 0), lane(total[1], 0)


@inlined
def add_into(sums: Floats, j: int, term: Pair) -> None:
    """Add to row j of running sums of shape (s, 2, WIDTH)."""
    at = 2 * WIDTH * j
    high, low = add((load(sums, at), load(sums, at + WIDTH)), term)
    store(sums, at, high)
    store(sums, at + WIDTH, low)


@compiled
def add_phi_sum(phi: Phi, values: Floats, levels: Bytes, start: int, sums: Floats, j: int) -> None:
    """Add the sum of values * phi to row j of `sums`."""
    size = values.shape[1]
    total = (splat(0.0), splat(0.0))
    for i in range(0, size, WIDTH):
        value = (load(values, i), load(values, size + i))
        total = accumulate(total, scale(value, phi_lanes(phi, levels, start + i)))
    add_into(sums, j, total)


@compiled
def merge_sums(sums: Floats, more: Floats, totals: Floats) -> None:
    """Add `more` to `sums`, and round each row's new total into `totals`."""
    for j in range(len(totals)):
        at = 2 * WIDTH * j
        add_into(sums, j, (load(more, at), load(more, at + WIDTH)))
        totals[j] = fold((load(sums, at), load(sums, at + WIDTH)))[0]
