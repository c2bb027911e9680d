"""The field GF(2^m) of the residues modulo an irreducible polynomial: CBC's candidates."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from plrgui.core.loops.convolution import Roots, twiddles
from plrgui.core.loops.field import fill_powers
from plrgui.core.loops.lanes import WIDTH
from plrgui.core.pointsets import polynomials
from plrgui.core.support.arrays import Integers

_LARGEST_CACHED_M = 18

_small_twiddles = cache(twiddles)


class GaloisField:
    """The 2^m - 1 candidates for a component.

    Each is a power q = g^k of a generator g, and the searches know it by its exponent k. Under a
    primitive modulus g is x. `uses` belongs to one vector, so each vector has its own field.
    """

    def __init__(self, modulus: int, ties_by_exponent: bool = False) -> None:
        self.modulus, self.m = modulus, polynomials.degree(modulus)
        self.count = 2**self.m - 1
        self.size = max(2**self.m, WIDTH)
        make_twiddles = _small_twiddles if self.m <= _LARGEST_CACHED_M else twiddles
        self.roots = Roots(make_twiddles(self.size // WIDTH), is_strict=False)
        self.uses = np.zeros(self.count, np.int32)
        """How many components have each exponent."""
        self.powers = np.empty(self.count, np.uint32)
        multiples = self.multiples(polynomials.generator(modulus))
        fill_powers(self.powers, multiples, np.zeros((4, 256), np.uint32))
        self.tie_ranks = np.arange(self.count, dtype=np.uint32) if ties_by_exponent else self.powers
        """A tie goes to the smallest polynomial g^k, or else to the smallest exponent k."""

    def multiples(self, q: int) -> Integers:
        """Return the residues of q, x q, ..., x^(m - 1) q."""
        products = [polynomials.remainder(q, self.modulus)]
        for _ in range(self.m - 1):
            doubled = 2 * products[-1]
            products.append(min(doubled, doubled ^ self.modulus))
        return np.array(products, np.int64)

    def components(self, exponents: Integers) -> list[int]:
        return [int(q) for q in self.powers[exponents]]

    def exponents(self, components: Sequence[int]) -> list[int]:
        if tuple(components) == (1,):
            return [0]
        wanted = np.zeros(self.count + 1, np.bool_)
        wanted[list(components)] = True
        found = np.flatnonzero(wanted[self.powers])
        logarithm = dict(zip(self.components(found), found.tolist(), strict=True))
        return [logarithm[q] for q in components]

    def allowed(self, limit: int) -> Integers:
        """Return the exponents that the vector has used at most `limit` times."""
        return np.flatnonzero(self.uses <= limit)

    def break_tie(self, exponents: Integers) -> int:
        return int(exponents[self.tie_ranks[exponents].argmin()])
