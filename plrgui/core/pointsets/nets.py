"""Digital nets in base 2: what lattice rules, Sobol' and imported matrices have in common."""

import copy
import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from plrgui.core.pointsets.scrambling import Sampler, Seed, make_sampler
from plrgui.core.support.arrays import Floats, Integers, Words
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S, whole_number


class Recipe(Protocol):
    """How a net was made."""

    @property
    def leading_points_are_usable(self) -> bool: ...

    def method(self) -> str: ...


class DigitalNet:
    """2^m points in s dimensions, given by s generating matrices over F2.

    `matrices[j][c]` is column c of matrix j: an integer of `digits` bits, row 1 in the top bit.
    Coordinate j of point n is the XOR of the columns picked by the bits of n, over 2^digits.

    >>> DigitalNet([[2, 1], [1, 2]], digits=2).points("none").tolist()
    [[0.0, 0.0], [0.5, 0.25], [0.25, 0.5], [0.75, 0.75]]
    """

    _recipe: Recipe | None = None

    def __init__(self, matrices: Sequence[Sequence[int]] | Words, digits: int) -> None:
        self._digits = whole_number(digits, "The number of digits", 1, 64)
        try:
            entries = np.array(matrices, dtype=np.uint64, order="C")
        except (OverflowError, TypeError, ValueError):
            entries = np.empty(0, np.uint64)
        if entries.ndim != 2 or int(entries.max(initial=0)) >> self._digits:
            raise InputError(f"The matrices must be equally long lists of {digits}-bit integers.")
        whole_number(entries.shape[0], "s", 1, MAX_S)
        whole_number(entries.shape[1], "m", 1, MAX_NET_M)
        entries.flags.writeable = False
        self._matrices = entries

    @property
    def m(self) -> int:
        return int(self._matrices.shape[1])

    @property
    def s(self) -> int:
        return len(self._matrices)

    @property
    def digits(self) -> int:
        return self._digits

    @property
    def matrices(self) -> Words:
        """The (s, m) array of columns, read-only."""
        return self._matrices

    @property
    def recipe(self) -> Recipe | None:
        """How the net was made, where that is known. It plays no part in equality."""
        return self._recipe

    @property
    def leading_points_are_usable(self) -> bool:
        """Whether the first 2^k points are meant to be used without the others."""
        return self._recipe is None or self._recipe.leading_points_are_usable

    def made_by(self, recipe: Recipe | None) -> Self:
        """The same net, with this recipe."""
        twin = copy.copy(self)
        twin._recipe = recipe
        return twin

    def points(self, scramble: str | None = "owen", rng: Seed = None) -> Floats:
        """All 2^m points as an (N, s) array in [0, 1), in the natural order of n.

        `scramble` is "owen", "lms", "shift" or "none". `rng` is a seed or a NumPy generator.
        The default is Owen's nested uniform scramble, of all 53 digits. The cost is O(N s).

        >>> x = DigitalNet([[2, 1], [1, 2]], digits=2).points(rng=7)
        >>> sorted(int(4 * value) for value in x[:, 0])
        [0, 1, 2, 3]
        """
        return sampler(self, scramble, rng).points(0, 2**self.m)

    def leading(self, m: int | None = None, s: int | None = None) -> "DigitalNet":
        """The first 2^m points in the first s coordinates."""
        m = self.m if m is None else whole_number(m, "For this net, m", 1, self.m, "m")
        s = self.s if s is None else whole_number(s, "For this net, s", 1, self.s, "s")
        return self if (m, s) == (self.m, self.s) else self._part(m, s)

    def _part(self, m: int, s: int) -> "DigitalNet":
        return DigitalNet(self._matrices[:s, :m], self._digits)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return self.m, self.digits, hashlib.sha256(self._matrices.tobytes()).digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DigitalNet) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"<DigitalNet m={self.m}, s={self.s}, digits={self.digits}>"


def top_aligned(net: DigitalNet) -> Words:
    """The columns with row 1 in bit 63."""
    return net.matrices << np.uint64(64 - net.digits)


def sampler(net: DigitalNet, scramble: str | None, rng: Seed) -> Sampler:
    return make_sampler(top_aligned(net), net.digits, scramble, rng)


def matrix_rows(matrices: Words, digits: int) -> Integers:
    """rows[j, r] has bit c set where column c of matrix j has a 1 in row r + 1."""
    rows = np.zeros((len(matrices), digits), np.uint64)
    places = np.arange(digits - 1, -1, -1, dtype=np.uint64)
    for c in range(matrices.shape[1]):
        rows |= (matrices[:, c, None] >> places & np.uint64(1)) << np.uint64(c)
    return rows.view(np.int64)


def rank(vectors: Sequence[int]) -> int:
    """Over F2, of vectors held as integers."""
    basis: list[int] = []
    for rest in vectors:
        for known in basis:
            rest = min(rest, rest ^ known)
        if rest:
            basis.append(rest)
    return len(basis)


def repeated_coordinates(net: DigitalNet) -> dict[int, int]:
    """For each coordinate that equals an earlier one, the first of them. Counted from 1."""
    first: dict[bytes, int] = {}
    seen = ((j, first.setdefault(row.tobytes(), j)) for j, row in enumerate(net.matrices, 1))
    return {j: earlier for j, earlier in seen if earlier != j}
