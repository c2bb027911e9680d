"""Polynomial lattice rules over F2 (Definition 1 of the paper)."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.nets import DigitalNet, checked_interlacing
from plrgui.core.support.arrays import Words
from plrgui.core.support.limits import MAX_NET_M, MAX_S, whole_number


class PolynomialLatticeRule(DigitalNet):
    """A polynomial lattice rule over F2, which is Goda's Definition 1, as a `DigitalNet`.

    Coordinate j of point n is the first m digits of n(x) q_j(x) / p(x). A polynomial is written as
    the integer that it gives at x = 2.

    Parameters
    ----------
    modulus : int
        The polynomial p. Its degree is m, and it need not be irreducible.
    vector : list of int
        The generating vector q_1, q_2, ..., of non-zero polynomials of degree below m.
    interlacing : int, default 1
        With the factor d, the vector has d s components, as a `DigitalNet` has matrices.

    Attributes
    ----------
    modulus : int
        The polynomial p.
    vector : tuple of int
        The generating vector.

    Raises
    ------
    InputError
        If the modulus or a component is out of range.

    Examples
    --------
    >>> PolynomialLatticeRule(7, [1, 2]).points("none").tolist()
    [[0.0, 0.0], [0.25, 0.75], [0.75, 0.5], [0.5, 0.25]]
    """

    def __init__(self, modulus: int, vector: Iterable[int], interlacing: int = 1) -> None:
        self._modulus = whole_number(modulus, "The modulus", 2, 2 ** (MAX_NET_M + 1) - 1, "modulus")
        m = polynomials.degree(self._modulus)
        components = list(vector)
        whole_number(len(components), "s", 1, MAX_S * checked_interlacing(interlacing))
        self._vector = tuple(
            q if type(q) is int and 0 < q < 2**m else whole_number(q, f"q_{j}", 1, 2**m - 1)
            for j, q in enumerate(components, 1)
        )
        super().__init__(_columns(self._modulus, self._vector), m, interlacing)

    @property
    def modulus(self) -> int:
        return self._modulus

    @property
    def vector(self) -> tuple[int, ...]:
        return self._vector

    @property
    def leading_points_are_usable(self) -> bool:
        return False

    def _part(self, m: int, s: int) -> DigitalNet:
        if m < self.m:
            return super()._part(m, s)
        return PolynomialLatticeRule(
            self._modulus, self._vector[: s * self.interlacing], self.interlacing
        )

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return self._modulus, self._vector, self.interlacing

    def __repr__(self) -> str:
        shown = ", ".join(map(str, self._vector[:8])) + (", ..." if len(self._vector) > 8 else "")
        factor = f", interlacing={self.interlacing}" if self.interlacing > 1 else ""
        return f"PolynomialLatticeRule(modulus={self._modulus}, vector=[{shown}]{factor})"


def _columns(modulus: int, vector: tuple[int, ...]) -> Words:
    """Return each component's matrix. Column c is digits c + 1 to c + m of q / p."""
    m = polynomials.degree(modulus)
    rest = np.array(vector, np.int64)
    series = np.zeros_like(rest)
    for _ in range(2 * m - 1):
        digit = rest >> (m - 1)
        rest += rest
        rest ^= digit * modulus
        series += series + digit
    return np.array(series[:, None] >> np.arange(m - 1, -1, -1) & (2**m - 1), np.uint64)
