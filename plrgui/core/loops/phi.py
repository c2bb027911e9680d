"""The criterion's function of one coordinate, which the loops are given as data.

The level of x is -floor(log2 x), and phi(x) = 1/2 - drop * 2^(-rate * level). The paper's phi has
rate 1 and drop 3/2. Arrays of levels hold rate * level, so that phi is a shift and one product;
looking it up in a table of doubles takes three times as long.
"""

from typing import NamedTuple

from plrgui.core.compiling.compiler import inlined
from plrgui.core.loops.fused import multiply_add
from plrgui.core.loops.lanes import Lanes, halvings, splat
from plrgui.core.support.arrays import Bytes

AT_ORIGIN = 0.5


class Phi(NamedTuple):
    """The constants of phi, and the mean of its square over the unit interval."""

    rate: int
    """The rate is from 1 to 3, so that the 65 levels of a word fit in a byte."""
    drop: float
    mean_square: float


@inlined
def phi_of_level(phi: Phi, level: int) -> float:
    return AT_ORIGIN - phi.drop / (1 << level)


@inlined
def phi_lanes(phi: Phi, levels: Bytes, index: int) -> Lanes:
    return multiply_add(halvings(levels, index), splat(-phi.drop), splat(AT_ORIGIN))


@inlined
def lifted_lanes(phi: Phi, levels: Bytes, index: int) -> Lanes:
    """Return 1 + phi over its value at the origin, for eight points."""
    return multiply_add(halvings(levels, index), splat(-phi.drop / (1 + AT_ORIGIN)), splat(1.0))


@inlined
def sum_without_origin(phi: Phi, count: int) -> float:
    """Return the sum of phi over the `count` non-zero multiples of 1 / (count + 1)."""
    over_all = AT_ORIGIN
    for _ in range(phi.rate):
        over_all /= count + 1
    return over_all - AT_ORIGIN
