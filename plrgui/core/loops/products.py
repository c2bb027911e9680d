"""Product weights. The state of a point is prod_j (1 + c_j phi(x_j)) - 1."""

import numpy as np

from plrgui.core.compiling.compiler import compiled, inlined
from plrgui.core.loops.double_double import Pair, accumulate, add, add_into, lane_sum, two_sum
from plrgui.core.loops.field import FieldTables
from plrgui.core.loops.fused import fma, multiply_add, product_error
from plrgui.core.loops.lanes import WIDTH, Lanes, load, splat, store
from plrgui.core.loops.phi import Phi, phi_lanes
from plrgui.core.loops.rescoring import contenders_from_shortlist
from plrgui.core.loops.scoring import (
    UNLIMITED,
    Scratch,
    break_tie,
    contenders_by_fft,
    minimisers,
    smallest_allowed,
)
from plrgui.core.support.arrays import Bytes, Floats, Integers

TILE = 2048


@inlined
def _growth(state: Pair, c: Lanes, weight: Lanes) -> Pair:
    """Return (state + 1) * c * weight, which is what a coordinate adds to the state."""
    high, low = two_sum(state[0], splat(1.0))
    factor = c * weight
    product = high * factor
    error = multiply_add(
        high, product_error(c, weight, factor), product_error(high, factor, product)
    )
    return product, multiply_add(low + state[1], factor, error)


@compiled
def absorb(
    phi: Phi, state: Floats, c: float, levels: Bytes, exponent: int, span: tuple[int, int]
) -> None:
    """Take one more coordinate into the state, for the points in the span."""
    size = state.shape[1]
    for i in range(span[0], span[1], WIDTH):
        old = (load(state, i), load(state, size + i))
        high, low = add(old, _growth(old, splat(c), phi_lanes(phi, levels, exponent + i)))
        store(state, i, high)
        store(state, size + i, low)


@compiled
def release(phi: Phi, state: Floats, c: float, levels: Bytes, exponent: int) -> None:
    """Undo `absorb`, to the precision of a double."""
    size = state.shape[1]
    for i in range(0, size, WIDTH):
        old = (load(state, i), load(state, size + i))
        weight = phi_lanes(phi, levels, exponent + i)
        share = splat(-c) / fma(splat(c), weight, splat(1.0))
        high, low = add(old, _growth(old, share, weight))
        store(state, i, high)
        store(state, size + i, low)


@compiled
def add_product_sums(phi: Phi, c: Floats, levels: Bytes, sums: Floats) -> None:
    """Add to row j of `sums` what coordinate j adds to the state, over a block of points."""
    points = levels.shape[1]
    size = min(points, TILE)
    state = np.empty(2 * size + WIDTH)
    state = state[(64 - state.ctypes.data % 64) % 64 // 8 :]
    for first in range(0, points, size):
        for i in range(0, 2 * size, WIDTH):
            store(state, i, splat(0.0))
        for j in range(len(c)):
            total = (splat(0.0), splat(0.0))
            share, start = splat(c[j]), j * points + first
            for i in range(0, size, WIDTH):
                old = (load(state, i), load(state, size + i))
                growth = _growth(old, share, phi_lanes(phi, levels, start + i))
                total = accumulate(total, growth)
                high, low = add(old, growth)
                store(state, i, high)
                store(state, size + i, low)
            add_into(sums, j, total)


@compiled
def sum_descendants(phi: Phi, c: Floats, levels: Bytes, rows: Integers, sums: Floats) -> None:
    """Sum the product of c phi over a group and one further coordinate, in plain doubles.

    `rows` lists the group, and then the further coordinates. Row 0 of `sums` takes each one's sum,
    and row 1 that of its products with every non-empty set of the further ones before it.
    """
    points, members = levels.shape[1], len(rows) - sums.shape[1]
    own, grown = np.empty(TILE), np.empty(TILE)
    for first in range(0, points, TILE):
        for i in range(0, TILE, WIDTH):
            store(own, i, splat(1.0))
            store(grown, i, splat(0.0))
        for place in range(len(rows)):
            share, start = splat(c[rows[place]]), rows[place] * points + first
            if place < members:
                for i in range(0, TILE, WIDTH):
                    store(own, i, load(own, i) * share * phi_lanes(phi, levels, start + i))
                continue
            alone, with_others = splat(0.0), splat(0.0)
            for i in range(0, TILE, WIDTH):
                factor = share * phi_lanes(phi, levels, start + i)
                child, others = load(own, i) * factor, load(grown, i) * factor
                alone, with_others = alone + child, with_others + others
                store(grown, i, load(grown, i) + (child + others))
            sums[0, place - members] += lane_sum(alone)
            sums[1, place - members] += lane_sum(with_others)


@compiled
def search_products(
    state: Floats,
    c: Floats,
    origins: Floats,
    span: tuple[int, int],
    distinct: bool,
    tables: FieldTables,
    scratch: Scratch,
    exponents: Integers,
) -> None:
    """Do Step 3 of Algorithm 2 for the coordinates in `span`, as `cbc.best_component` does."""
    count = len(tables.powers)
    for j in range(span[0], span[1]):
        limit = j // count if distinct else UNLIMITED
        if c[j] == 0:
            exponent = smallest_allowed(tables, scratch, limit)
            if distinct:
                scratch.bounds[-1] = np.inf
        else:
            contenders = scratch.shortlist[:0]
            # A new round of distinct components readmits exponents that the shortlist left out.
            if not (distinct and j % count == 0):
                contenders = contenders_from_shortlist(state, origins[j], j, tables, scratch, limit)
            if len(contenders) == 0:
                contenders = contenders_by_fft(state, origins[j], tables, scratch, limit)
            tied = minimisers(state, origins[j], tables, scratch.work, contenders)
            exponent = break_tie(tables, tied)
        exponents[j] = exponent
        scratch.uses[exponent] += 1
        if c[j] > 0:
            absorb(tables.phi, state, c[j], tables.levels, exponent, (0 * j, state.shape[1]))
