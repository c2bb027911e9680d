"""Order-dependent and POD weights.

Row l of the state is the elementary symmetric polynomial of degree l in the numbers
gamma_j (1 + phi(x_j)) / 3, scaled by a power of two. Row 0 is 1.
"""

from plrgui.core.compiling.compiler import compiled
from plrgui.core.loops.double_double import accumulate, add, add_phi_sum, scale, two_sum
from plrgui.core.loops.lanes import WIDTH, load, splat, store
from plrgui.core.loops.phi import Phi, lifted_lanes
from plrgui.core.support.arrays import Bytes, Floats

_TILE = 512


@compiled
def absorb_orders(
    phi: Phi,
    rows: Floats,
    keep: Floats,
    gain: Floats,
    levels: Bytes,
    start: int,
    span: tuple[int, int],
) -> None:
    """Take one more coordinate into every row, for the points in the span."""
    size = rows.shape[2]
    for first in range(span[0], span[1], _TILE):
        for order in range(len(rows) - 1, 0, -1):
            if gain[order] == 0 and keep[order] in (0.0, 1.0):
                continue
            kept, gained = splat(keep[order]), splat(gain[order])
            for i in range(first, min(first + _TILE, span[1]), WIDTH):
                at = 2 * size * order + i
                below = (load(rows, at - 2 * size), load(rows, at - size))
                growth = scale(scale(below, lifted_lanes(phi, levels, start + i)), gained)
                high, low = add((load(rows, at) * kept, load(rows, at + size) * kept), growth)
                store(rows, at, high)
                store(rows, at + size, low)


@compiled
def combine_orders(
    rows: Floats, factors: Floats, lowest: int, values: Floats, span: tuple[int, int]
) -> None:
    """Set `values` to the sum of factors[l] * rows[l] over l >= lowest."""
    size = rows.shape[2]
    for first in range(span[0], span[1], _TILE):
        last = min(first + _TILE, span[1])
        for i in range(first, last, WIDTH):
            store(values, i, splat(0.0))
            store(values, size + i, splat(0.0))
        for order in range(lowest, len(rows)):
            if factors[order] == 0:
                continue
            factor = splat(factors[order])
            for i in range(first, last, WIDTH):
                at = 2 * size * order + i
                term = scale((load(rows, at), load(rows, at + size)), factor)
                high, low = accumulate((load(values, i), load(values, size + i)), term)
                high, low = two_sum(high, low)
                store(values, i, high)
                store(values, size + i, low)


@compiled
def add_order_sums(
    phi: Phi,
    steps: tuple[Floats, Floats, Floats],
    levels: Bytes,
    rows: Floats,
    values: Floats,
    sums: Floats,
) -> None:
    """Add to row j of `sums` what coordinate j adds to the criterion, over a block of points."""
    keep, gain, factors = steps
    s, points = levels.shape
    size = rows.shape[2]
    lowest = 0 * s  # a constant would make Numba compile `combine_orders` again
    whole = (lowest, size)
    for first in range(0, points, size):
        for i in range(0, rows.size, WIDTH):
            store(rows, i, splat(1.0 if i < size else 0.0))
        for j in range(s):
            combine_orders(rows, factors[j], lowest, values, whole)
            add_phi_sum(phi, values, levels[j], first, sums, j)
            absorb_orders(phi, rows, keep[j], gain[j], levels[j], first, whole)
