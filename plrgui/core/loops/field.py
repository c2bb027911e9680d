"""Tables of the field F2[x] / p in the order of a generator g.

With n = g^i and q = g^k, the point n * q / p depends on i + k alone. A candidate q is therefore a
rotation of one table of levels, and scoring all of them is a cyclic correlation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plrgui.core.compiling.compiler import compiled
from plrgui.core.loops.convolution import ROW, Roots
from plrgui.core.loops.lanes import WIDTH, leading_zeros
from plrgui.core.loops.phi import Phi, phi_of_level
from plrgui.core.support.arrays import Bytes, Floats, Integers


class FieldTables(NamedTuple):
    """What the loops know of the field and of the criterion's phi."""

    powers: NDArray[np.uint32]
    """g^k for each of the 2^m - 1 exponents."""
    tie_ranks: NDArray[np.uint32]
    """Among equally good exponents the one of least rank wins, and 0 has the least of all."""
    levels: Bytes
    """The level of each point g^k / p, as `phi` defines it, continued periodically."""
    spectrum: Floats
    roots: Roots
    phi: Phi


@compiled
def fill_powers(
    powers: NDArray[np.uint32], multiples: Integers, times_g: NDArray[np.uint32]
) -> None:
    """Fill in the powers of g. `multiples[b]` is g * x^b, and `times_g` is 4 by 256 zeros."""
    m, count = len(multiples), len(powers)
    for b in range(m):
        part, bit = b // 8, 1 << b % 8
        for low in range(bit):
            times_g[part, bit + low] = times_g[part, low] ^ multiples[b]
    value = np.uint32(1)
    for k in range(count):
        powers[k] = value
        low_half = times_g[0, value & 255] ^ times_g[1, value >> 8 & 255]
        value = np.uint32(low_half ^ times_g[2, value >> 16 & 255] ^ times_g[3, value >> 24 & 255])


@compiled
def fill_tables(tables: FieldTables, m: int) -> None:
    """Fill in the levels, and the values that `convolve` then transforms into the spectrum."""
    powers, _, levels, spectrum, _, phi = tables
    count = len(powers)
    for k in range(count):
        levels[k] = phi.rate * (leading_zeros(np.uint64(powers[k])) - 63 + m)
    for k in range(count, len(levels)):
        levels[k] = levels[k - count]
    # Reversed, so that the convolution correlates.
    for n in range(count):
        spectrum[n // WIDTH * ROW + n % WIDTH] = phi_of_level(phi, levels[count - n])
