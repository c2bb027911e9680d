"""The primitive polynomials over F2 in order, as Sobol's construction takes them."""

from functools import cache

import numpy as np

from plrgui.core.pointsets.polynomials import prime_factors
from plrgui.core.support.arrays import Integers


def first_primitives(count: int) -> Integers:
    """Return the first `count` primitive polynomials: 3, 7, 11, 13, 19, ..."""
    found = [np.array([3], np.int64)]
    while sum(map(len, found)) < count:
        found.append(_of_degree(len(found) + 1))
    return np.concatenate(found)[:count]


@cache
def _of_degree(degree: int) -> Integers:
    """Return the polynomials of this degree under which x has the order 2^degree - 1."""
    order = 2**degree - 1
    moduli = np.arange(2**degree + 1, 2 ** (degree + 1), 2, dtype=np.int64)
    moduli = moduli[np.bitwise_count(moduli) % 2 == 1]  # or x + 1 is a factor
    moduli = moduli[_power_of_x(order, moduli, degree) == 1]
    for prime in prime_factors(order):
        moduli = moduli[_power_of_x(order // prime, moduli, degree) != 1]
    return np.asarray(moduli)


def _power_of_x(exponent: int, moduli: Integers, degree: int) -> Integers:
    def times_x(residues: Integers) -> Integers:
        return np.asarray(residues << 1 ^ (residues >> degree - 1) * moduli)

    power = np.ones_like(moduli)
    for bit in f"{exponent:b}":
        square = np.zeros_like(moduli)
        for place in reversed(range(degree)):
            square = times_x(square) ^ (power >> place & 1) * power
        power = times_x(square) if bit == "1" else square
    return power
