"""Tuning one generating matrix against the spectrum of everything else.

Leaf k is the spectrum at the sum of the rows that the bits of k pick, and the matrix's score is the
sum of the leaves times the Walsh coefficients of the criterion's psi (criteria/kernel.py). A move
takes a sum `b` of the rows and adds it to each row in a set `v`, which exchanges leaves k and
k XOR b wherever k and v share an odd number of bits. One Walsh-Hadamard transform of their
differences gives the change in score for every v at once.
"""

from typing import NamedTuple

import numpy as np

from plrgui.core.compiling.compiler import compiled, inlined, subroutine
from plrgui.core.loops.double_double import lane_sum
from plrgui.core.loops.lanes import (
    WIDTH,
    Lanes,
    any_below,
    count_ones,
    lane,
    load,
    magnitude,
    splat,
    store,
    where_negative,
    xor_lanes,
)
from plrgui.core.loops.spectra import top_bit
from plrgui.core.support.arrays import Floats, Integers

_BLOCK = 4096
"""Doubles that are transformed while they are in the first cache."""
_ROUNDING = 2.0**-46
"""The rounding error of a change in score, over the sum of the differences' sizes."""
_SIGNS = np.array([[(-1.0) ** (i & v).bit_count() for i in range(WIDTH)] for v in range(WIDTH)])


class Tree(NamedTuple):
    """A spectrum's values at all sums of one matrix's rows, which moves rearrange."""

    leaves: Floats
    changes: Floats
    """Work space, half as long."""
    psi: Floats
    """The Walsh coefficients of psi, as in `spectra.WalshArrays`."""


@compiled
def gather_leaves(spectrum: Floats, rows: Integers, leaves: Floats) -> None:
    """Look up the spectrum at every sum of the rows."""
    low = min(len(rows), 8)
    sums = np.zeros(1 << low, np.int64)
    for i in range(low):
        for k in range(1 << i):
            sums[(1 << i) + k] = sums[k] ^ rows[i]
    for first in range(0, 1 << len(rows), len(sums)):
        base = 0
        for i in range(low, len(rows)):
            if first >> i & 1:
                base ^= rows[i]
        for k in range(len(sums)):
            leaves[np.uint64(first + k)] = spectrum[np.uint64(base ^ sums[k])]


@inlined
def _butterfly(a: Lanes, b: Lanes) -> tuple[Lanes, Lanes]:
    return a + b, a - b


@subroutine
def _transform(data: Floats, start: int, end: int, step: int) -> None:
    """Do the Walsh-Hadamard transform's stages from `step` on, three at a time where possible."""
    while 8 * step <= end - start:
        for first in range(start, end, 8 * step):
            for i in range(first, first + step, WIDTH):
                a, b = _butterfly(load(data, i), load(data, i + step))
                c, d = _butterfly(load(data, i + 2 * step), load(data, i + 3 * step))
                e, f = _butterfly(load(data, i + 4 * step), load(data, i + 5 * step))
                g, h = _butterfly(load(data, i + 6 * step), load(data, i + 7 * step))
                (a, c), (b, d) = _butterfly(a, c), _butterfly(b, d)
                (e, g), (f, h) = _butterfly(e, g), _butterfly(f, h)
                (a, e), (b, f) = _butterfly(a, e), _butterfly(b, f)
                (c, g), (d, h) = _butterfly(c, g), _butterfly(d, h)
                store(data, i, a)
                store(data, i + step, b)
                store(data, i + 2 * step, c)
                store(data, i + 3 * step, d)
                store(data, i + 4 * step, e)
                store(data, i + 5 * step, f)
                store(data, i + 6 * step, g)
                store(data, i + 7 * step, h)
        step *= 8
    while step < end - start:
        for first in range(start, end, 2 * step):
            for i in range(first, first + step, WIDTH):
                a, b = _butterfly(load(data, i), load(data, i + step))
                store(data, i, a)
                store(data, i + step, b)
        step *= 2


@compiled
def score_moves(tree: Tree, b: int) -> float:
    """Make (changes[v] - changes[0]) / 2 the change in score, for each v below b's top bit.

    Returns a bound on the rounding of those changes.
    """
    leaves, changes, psi = tree
    top_level = count_ones(top_bit(b) - 1)
    size = max(WIDTH, 1 << top_level)
    # Leaves only trade places within b's level, so its coefficient can be taken off all of them.
    changes[0] = 0.0
    for k in range(1, WIDTH):
        level = count_ones(top_bit(k) - 1)
        changes[k] = psi[level] - psi[top_level] if level < top_level else 0.0
    weights, sizes = load(changes, 0), splat(0.0)
    signs = load(_SIGNS, WIDTH), load(_SIGNS, 2 * WIDTH), load(_SIGNS, 4 * WIDTH)
    first, level = 0, 2
    while first < size:
        end = min(max(WIDTH, 2 * first), first + _BLOCK)
        if first and first & (first - 1) == 0:
            level += 1
            weights = splat(psi[level] - psi[top_level])
        for i in range(first, end, WIDTH):
            value = weights * (load(leaves, i) - xor_lanes(load(leaves, i ^ b & -WIDTH), b))
            sizes = sizes + magnitude(value)
            value = value * signs[0] + xor_lanes(value, 1)
            value = value * signs[1] + xor_lanes(value, 2)
            store(changes, i, value * signs[2] + xor_lanes(value, 4))
        if end == size or end % _BLOCK == 0:
            _transform(changes, max(0, end - _BLOCK), end, min(size, WIDTH))
        first = end
    _transform(changes, 0 * size, size, min(size, _BLOCK))
    return _ROUNDING * lane_sum(sizes)


@compiled
def best_move(tree: Tree, b: int, forbidden: int) -> tuple[int, float]:
    """Return the best v > 0 with no forbidden bit, or 0 if there is none, and its change in score.

    A change that rounding could explain is given as none at all.
    """
    rounding, changes = score_moves(tree, b), tree.changes
    forbidden |= -top_bit(b)
    unmoved, changes[0] = changes[0], np.inf
    best, least = 0, np.inf
    allowed, first = ~(forbidden | WIDTH - 1), 0
    while True:
        values = load(changes, first)
        if any_below(values, splat(least)):
            for i in range(WIDTH):
                if lane(values, i) < least and not i & forbidden:
                    best, least = first + i, lane(values, i)
        first = (first - allowed) & allowed  # the next number made of allowed bits
        if first == 0:
            break
    change = (least - unmoved) / 2
    return best, change if abs(change) > rounding else 0.0


@compiled
def move_rows(rows: Integers, b: int, v: int) -> int:
    """Make the move. Returns v with b's top row put in where that keeps the matrix invertible."""
    if count_ones(b & v) & 1:
        v |= top_bit(b)
    added = 0
    for i in range(len(rows)):
        if b >> i & 1:
            added ^= rows[i]
    for i in range(len(rows)):
        if v >> i & 1:
            rows[i] ^= added
    return v


@compiled
def move_leaves(leaves: Floats, b: int, v: int, size: int) -> None:
    """Exchange the leaves as the move (b, v) does."""
    signs = load(_SIGNS, WIDTH * (v % WIDTH))
    for i in range(0, size, WIDTH):
        other = i ^ b & -WIDTH
        if other >= i:
            odd = -signs if count_ones(i & v) & 1 else signs
            one, two = load(leaves, i), xor_lanes(load(leaves, other), b)
            store(leaves, other, xor_lanes(where_negative(odd, one, two), b))
            store(leaves, i, where_negative(odd, two, one))
