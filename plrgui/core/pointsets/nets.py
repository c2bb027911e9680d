"""Digital nets in base 2: what lattice rules, Sobol' and imported matrices have in common."""

import copy
import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import DTypeLike

from plrgui.core.pointsets.interlacing import MAX_INTERLACING, interlace, separate
from plrgui.core.pointsets.scrambling import (
    FEWER_POINTS,
    Sampler,
    Scramble,
    Seed,
    dtype_name,
    make_sampler,
    replicate_seeds,
    rounded_down,
)
from plrgui.core.support.arrays import Floats, Integers, Words, reversed_bits
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S, require_memory, whole_number


class Recipe(Protocol):
    """How a net was made."""

    @property
    def leading_points_are_usable(self) -> bool: ...

    def method(self) -> str: ...


@dataclass(frozen=True)
class Origin:
    """The recipe of a net that no command would make again."""

    description: str
    leading_points_are_usable: bool

    def method(self) -> str:
        return self.description


class DigitalNet:
    """2^m points in s dimensions, given by generating matrices over F2. It is immutable.

    Coordinate j of point n is the XOR of the columns of matrix j that the bits of n pick, divided
    by 2^digits.

    Parameters
    ----------
    matrices : list of list of int
        `matrices[j][c]` is column c of matrix j, as an integer with row 1 in its top bit.
    digits : int
        The number of rows of each matrix, from 1 to 64.
    interlacing : int, default 1
        With the factor d there are d s matrices, those of coordinate 1 first. Each gives a
        component, and the digits of d components take turns in one coordinate.

    Attributes
    ----------
    m, s, digits, interlacing : int
        The sizes of the net.
    matrices : array of shape (interlacing * s, m)
        The columns, read-only.

    Raises
    ------
    InputError
        If the matrices differ in length, or an entry has more than `digits` bits.

    Examples
    --------
    >>> DigitalNet([[2, 1], [1, 2]], digits=2).points("none").tolist()
    [[0.0, 0.0], [0.5, 0.25], [0.25, 0.5], [0.75, 0.75]]
    """

    _recipe: Recipe | None = None
    _numbers_as_found: tuple[int, ...] = ()

    def __init__(
        self, matrices: Sequence[Sequence[int]] | Words, digits: int, interlacing: int = 1
    ) -> None:
        self._interlacing = checked_interlacing(interlacing)
        self._digits = whole_number(digits, "The number of digits", 1, 64)
        try:
            entries = np.array(matrices, dtype=np.uint64, order="C")
        except (OverflowError, TypeError, ValueError):
            entries = np.empty(0, np.uint64)
        if entries.ndim != 2 or int(entries.max(initial=0)) >> self._digits:
            raise InputError(f"The matrices must be equally long lists of {digits}-bit integers.")
        if len(entries) % self._interlacing:
            raise InputError(
                f"{len(entries):,} components cannot be interlaced {interlacing} at a time."
            )
        whole_number(len(entries) // self._interlacing, "s", 1, MAX_S)
        whole_number(entries.shape[1], "m", 1, MAX_NET_M)
        entries.flags.writeable = False
        self._matrices = entries

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._matrices.flags.writeable = False
        if "_interlacing" not in state:  # release 1.0 pickled it
            self._interlacing = 1
            vars(self).pop("_identity", None)

    @property
    def m(self) -> int:
        return int(self._matrices.shape[1])

    @property
    def s(self) -> int:
        return len(self._matrices) // self._interlacing

    @property
    def interlacing(self) -> int:
        return self._interlacing

    @property
    def digits(self) -> int:
        return self._digits

    @property
    def matrices(self) -> Words:
        """The (interlacing * s, m) array of columns, read-only."""
        return self._matrices

    @property
    def recipe(self) -> Recipe | None:
        """How the net was made, where that is known. It plays no part in equality."""
        return self._recipe

    @property
    def leading_points_are_usable(self) -> bool:
        """Whether this is a sequence, whose first 2^k points are as good as the whole."""
        return self._recipe is None or self._recipe.leading_points_are_usable

    @property
    def is_ordered(self) -> bool:
        """Whether this is a tuned net whose first half, quarter, ... can be used alone."""
        return bool(self._numbers_as_found)

    def made_by(self, recipe: Recipe | None) -> Self:
        """Return the same net, with this recipe."""
        twin = copy.copy(self)
        twin._recipe = recipe
        return twin

    def points(
        self,
        scramble: Scramble = "owen",
        rng: Seed = None,
        *,
        dtype: DTypeLike = "float64",
        start: int = 0,
        count: int | None = None,
        replicates: int | None = None,
    ) -> Floats:
        """Generate the points in the natural order of n, at a cost of O(count s) from any start.

        Parameters
        ----------
        scramble : str, default "owen"
            "owen" is the nested uniform scramble of all 53 digits, "lms" a linear scramble with a
            digital shift, "shift" the shift alone, and "none" leaves the points as they are.
        rng : int, list of int or numpy.random.Generator, optional
            The seed. By default each call draws new random numbers.
        dtype : str, default "float64"
            With "float32" the points are rounded down, so they stay below 1 and in their boxes.
        start : int, default 0
            The number of the first point, counted from 0.
        count : int, optional
            How many points to give. The default is all from `start` on.
        replicates : int, optional
            Give this many independent scrambles. Replicate r of the seed k is that of `rng=[k, r]`.

        Returns
        -------
        array of shape (count, s), or (replicates, count, s)
            The points, in [0, 1).

        Raises
        ------
        InputError
            If an argument is not usable, or the points do not fit in memory.

        Examples
        --------
        >>> x = DigitalNet([[2, 1], [1, 2]], digits=2).points(rng=7)
        >>> sorted(int(4 * value) for value in x[:, 0])
        [0, 1, 2, 3]
        """
        name, rows = dtype_name(dtype), stretch(self, start, count)

        def draw(seed: Seed) -> Floats:
            return rounded_down(sampler(self, scramble, seed).points(rows.start, len(rows)), name)

        if replicates is None:
            return draw(rng)
        seeds, shape = replicate_seeds(rng, replicates), (int(replicates), len(rows), self.s)
        require_memory(math.prod(shape) * np.dtype(name).itemsize, FEWER_POINTS)
        out = np.empty(shape, name)
        for r, seed in enumerate(seeds):
            out[r] = draw(seed)
        return out

    def leading(self, m: int | None = None, s: int | None = None) -> "DigitalNet":
        """Return the net of the first 2^m points, in the first s coordinates."""
        m = self.m if m is None else whole_number(m, "For this net, m", 1, self.m, "m")
        s = self.s if s is None else whole_number(s, "For this net, s", 1, self.s, "s")
        return self if (m, s) == (self.m, self.s) else self._part(m, s)

    def _part(self, m: int, s: int) -> "DigitalNet":
        part = DigitalNet(self._matrices[: s * self.interlacing, :m], self.digits, self.interlacing)
        if m < self.m:
            return part
        part._numbers_as_found = self._numbers_as_found
        if self.leading_points_are_usable:
            return part
        return part.made_by(Origin("given", leading_points_are_usable=False))

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        content = hashlib.sha256(self._matrices.tobytes()).digest()
        return self.m, self.digits, self.interlacing, content

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DigitalNet) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        factor = f", interlacing={self.interlacing}" if self.interlacing > 1 else ""
        return f"<DigitalNet m={self.m}, s={self.s}, digits={self.digits}{factor}>"


def checked_interlacing(factor: object) -> int:
    return whole_number(factor, "The interlacing factor", 1, MAX_INTERLACING, "interlacing")


def top_aligned(net: DigitalNet) -> Words:
    """Return the columns with row 1 in bit 63."""
    return net.matrices << np.uint64(64 - net.digits)


def mirrored(net: DigitalNet) -> DigitalNet:
    """Return the net whose columns have their digits in the opposite order."""
    return DigitalNet(reversed_bits(top_aligned(net)), net.digits)


def stretch(net: DigitalNet, start: int = 0, count: int | None = None) -> range:
    """Return the numbers of `count` points from `start` on, or refuse them if the net has fewer."""
    total = 2**net.m
    last_start = total if count == 0 else total - 1
    start = whole_number(start, f"With {total:,} points, the start", 0, last_start, "start")
    if count is None:
        return range(start, total)
    name = f"With {total:,} points and the start {start:,}, the count"
    return range(start, start + whole_number(count, name, 0, total - start, "count"))


def sampler(net: DigitalNet, scramble: Scramble, rng: Seed) -> Sampler:
    """Draw one scramble of the net, from which any stretch of points can be taken."""
    of_components = make_sampler(top_aligned(net), net.digits, scramble, rng)
    return replace(of_components, interlacing=net.interlacing)


def flattened(net: DigitalNet) -> DigitalNet:
    """Return the plain net with the same points, to 64 digits. Scrambling it loses higher order."""
    if net.interlacing == 1:
        return net
    digits = min(64, net.digits * net.interlacing)
    return DigitalNet(
        interlace(top_aligned(net), net.interlacing) >> np.uint64(64 - digits), digits
    )


def unflattened(net: DigitalNet, factor: int) -> DigitalNet:
    """Return the interlaced net that `flattened` turns into this one."""
    if checked_interlacing(factor) == net.interlacing:
        return net
    if net.interlacing > 1:
        raise InputError(f"This net states the interlacing factor {net.interlacing}, not {factor}.")
    digits = -(-net.digits // factor)
    return DigitalNet(separate(top_aligned(net), factor) >> np.uint64(64 - digits), digits, factor)


def has_usable_halves(net: DigitalNet) -> bool:
    """Return whether the first 2^k points can be used alone, as in a sequence or an ordered net."""
    return net.leading_points_are_usable or net.is_ordered


def reordered(net: DigitalNet, numbers: Sequence[int]) -> DigitalNet:
    """Return the ordered net whose point 2^c is point `numbers[c]` of this one."""
    return marked_as_ordered(_with_basis(net, numbers), numbers)


def marked_as_ordered(net: DigitalNet, numbers: Sequence[object]) -> DigitalNet:
    """Return the net with these `numbers_as_found`, or unchanged if they cannot be its own."""
    whole = [x for x in numbers[: net.m + 1] if type(x) is int and 0 < x < 2**net.m]
    if not len(numbers) == rank(whole) == net.m:
        return net
    twin = copy.copy(net)
    twin._numbers_as_found = tuple(whole)
    return twin


def numbers_as_found(net: DigitalNet) -> tuple[int, ...]:
    """Return the numbers that an ordered net's points 1, 2, 4, ... had when it was found."""
    return net._numbers_as_found


def as_found(net: DigitalNet) -> DigitalNet:
    """Return the net as it was before its points were ordered."""
    if not net.is_ordered:
        return net
    # Gauss and Jordan's elimination inverts the change of basis.
    pairs = [number << net.m | 1 << c for c, number in enumerate(numbers_as_found(net))]
    for c in range(net.m):
        bit = 1 << net.m + c
        pivot = next(i for i in range(c, net.m) if pairs[i] & bit)
        pairs[c], pairs[pivot] = pairs[pivot], pairs[c]
        pairs = [x ^ pairs[c] if i != c and x & bit else x for i, x in enumerate(pairs)]
    return _with_basis(net, [pair % 2**net.m for pair in pairs]).made_by(net.recipe)


def _with_basis(net: DigitalNet, numbers: Sequence[int]) -> DigitalNet:
    picks = ([c for c in range(net.m) if number >> c & 1] for number in numbers)
    columns = [np.bitwise_xor.reduce(net.matrices[:, picked], axis=1) for picked in picks]
    return DigitalNet(np.column_stack(columns), net.digits, net.interlacing)


def matrix_rows(matrices: Words, digits: int) -> Integers:
    """Return the rows as integers: bit c of [j, r] is matrix j's entry in row r + 1, column c."""
    rows = np.zeros((len(matrices), digits), np.uint64)
    places = np.arange(digits - 1, -1, -1, dtype=np.uint64)
    for c in range(matrices.shape[1]):
        rows |= (matrices[:, c, None] >> places & np.uint64(1)) << np.uint64(c)
    return rows.view(np.int64)


def net_of_rows(rows: Integers, interlacing: int) -> DigitalNet:
    """Return the net with these square matrices, given as `matrix_rows` gives them."""
    m = rows.shape[1]
    columns = np.zeros_like(rows)
    for r in range(m):
        columns |= (rows[:, r, None] >> np.arange(m) & 1) << (m - 1 - r)
    return DigitalNet(columns.view(np.uint64), m, interlacing)


def is_triangular_sequence(net: DigitalNet) -> bool:
    """Return whether column c of every matrix ends with a 1 in row c, as in Sobol's.

    The first 2^k points are then balanced in each coordinate, and have k digits.
    """
    from_diagonal_on = top_aligned(net) << np.arange(net.m, dtype=np.uint64)
    return bool(np.all(from_diagonal_on == 2**63))


def is_tuned_sequence(net: DigitalNet) -> bool:
    return net.recipe is not None and net.leading_points_are_usable and is_triangular_sequence(net)


def rank(vectors: Sequence[int]) -> int:
    """Return the rank over F2 of vectors that are held as integers."""
    basis: list[int] = []
    for rest in vectors:
        for known in basis:
            if rest ^ known < rest:
                rest ^= known
        if rest:
            basis.append(rest)
    return len(basis)


def repeated_coordinates(net: DigitalNet) -> dict[int, int]:
    """Map each coordinate that equals an earlier one to the first of them, counting from 1."""
    first: dict[bytes, int] = {}
    coordinates = enumerate(net.matrices.reshape(net.s, -1), 1)
    seen = ((j, first.setdefault(columns.tobytes(), j)) for j, columns in coordinates)
    return {j: earlier for j, earlier in seen if earlier != j}
