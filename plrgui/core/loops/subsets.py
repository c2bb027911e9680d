"""Listed subsets. A term is a factor times prod 2 (1 + phi_j) / 3 over earlier coordinates."""

from typing import NamedTuple

from plrgui.core.compiling.compiler import compiled
from plrgui.core.loops.double_double import add, add_phi_sum, scale
from plrgui.core.loops.lanes import WIDTH, load, splat, store
from plrgui.core.loops.phi import Phi, lifted_lanes
from plrgui.core.support.arrays import Bytes, Floats, Integers

_TILE = 1024


class Terms(NamedTuple):
    """The terms of the criterion for listed subsets, sorted by the coordinate that adds them."""

    members: Integers
    spans: Integers
    """Term t multiplies over members[spans[t, 0] : spans[t, 1]]."""
    factors: Floats
    firsts: Integers
    """Coordinate j has the terms from firsts[j] to firsts[j + 1]."""


@compiled
def combine_terms(
    phi: Phi, terms: Terms, j: int, constant: bool, levels: Bytes, starts: Integers, values: Floats
) -> None:
    """Set `values` to the sum of coordinate j's terms, with or without the `constant` one."""
    members, spans, factors, firsts = terms
    size = values.shape[1]
    for first in range(0, size, _TILE):
        last = min(first + _TILE, size)
        for i in range(first, last, WIDTH):
            store(values, i, splat(0.0))
            store(values, size + i, splat(0.0))
        for t in range(firsts[j], firsts[j + 1]):
            begin, end = spans[t, 0], spans[t, 1]
            if begin == end and not constant:
                continue
            for i in range(first, last, WIDTH):
                term = (splat(factors[t]), splat(0.0))
                for place in range(begin, end):
                    term = scale(term, lifted_lanes(phi, levels, starts[members[place]] + i))
                high, low = add((load(values, i), load(values, size + i)), term)
                store(values, i, high)
                store(values, size + i, low)


@compiled
def add_subset_sums(
    phi: Phi, terms: Terms, levels: Bytes, starts: Integers, values: Floats, sums: Floats
) -> None:
    """Add to row j of `sums` what coordinate j adds to the criterion, over a block of points."""
    constant = len(starts) > 0  # a literal would make Numba compile `combine_terms` again
    for j in range(len(starts)):
        if terms.firsts[j] < terms.firsts[j + 1]:
            combine_terms(phi, terms, j, constant, levels, starts, values)
            add_phi_sum(phi, values, levels, starts[j], sums, j)
