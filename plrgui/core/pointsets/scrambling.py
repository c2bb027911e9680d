"""Randomisations of a digital net. Coordinate j depends on the seed and j alone.

An interlaced net's components are scrambled first and then interlaced, which keeps its order.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import DTypeLike

from plrgui.core.loops import points as loops
from plrgui.core.pointsets.interlacing import spread_masks
from plrgui.core.support.arrays import Floats, Words, reversed_bits
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import require_memory, whole_number
from plrgui.core.support.threads import in_shares

SCRAMBLES = ("owen", "lms", "shift", "none")
DTYPES = ("float64", "float32")
DOUBLE_DIGITS = 53
MAX_REPLICATES = 2**32
FEWER_POINTS = "Take fewer points with `count`, or stream them with `plrgui points`."
_DIGITS_OF_A_SINGLE = 24
_SLAB = 2**16
"""This many points are made at a time, so that a coordinate's table stays in the cache."""
_LEAST_FOR_THREADS = 2**18

Scramble = str | bool | None
"""True is Owen's, and False is none, as in SciPy."""
Seed = int | Sequence[int] | np.random.Generator | np.random.SeedSequence | None


@dataclass(frozen=True, eq=False)
class Sampler:
    """One fixed scramble of a net, which gives any stretch of its points."""

    columns: Words
    keys: Words
    owen_digits: int
    interlacing: int = 1

    def points(self, start: int, count: int) -> Floats:
        """Return `count` points from number `start` on, with one point to a row."""
        s = len(self.columns) // self.interlacing
        require_memory(8 * count * s, FEWER_POINTS)
        out = np.empty((count, s))
        width = loops.GROUP * max(1, _SLAB // max(1, count) // self.interlacing)
        blocks = [(first, left) for first in range(0, count, _SLAB) for left in range(0, s, width)]

        def fill(begin: int, end: int) -> None:
            self._fill(blocks[begin:end], width, start, out)

        in_shares(fill, len(blocks), count * len(self.columns) >= _LEAST_FOR_THREADS)
        return out

    def coordinates(self, chosen: Sequence[int]) -> "Sampler":
        """Return the same scramble of just these coordinates, counted from 0."""
        components = [j * self.interlacing + r for j in chosen for r in range(self.interlacing)]
        return replace(self, columns=self.columns[components], keys=self.keys[components])

    def _fill(self, blocks: list[tuple[int, int]], width: int, start: int, out: Floats) -> None:
        """Fill blocks of `out`. Each is a slab by `width` columns, given by its top left corner."""
        factor, (count, s) = self.interlacing, out.shape
        scrambles = loops.Scrambles(
            self.columns, self.keys, self.owen_digits, factor, spread_masks(factor)
        )
        rows = max(1, min(count, _SLAB))
        size = min(loops.TILE, 1 << (rows - 1).bit_length())
        table = np.empty(2 ** min(self.owen_digits, rows.bit_length() - 1), np.uint64)
        tiles = np.empty((rows // size + 2, min(s, loops.GROUP), size), np.uint64)
        for first, left in blocks:
            slab, span = out[first : first + _SLAB], (left, min(s, left + width))
            needed = -(-(start % size + len(slab)) // size)
            loops.fill_points(scrambles, start + first, span, table, tiles[:needed], slab)


def random_generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"The seed must be a whole number from 0 up, not {quoted(rng)}.", "seed"
        ) from None


def private_generator(rng: Seed) -> np.random.Generator:
    """Return a generator whose scrambles differ from those that the same seed gives the user."""
    return np.random.default_rng(random_generator(rng).integers(2**63, size=4))


def replicate_seed(seed: int | Sequence[int], number: int) -> int | Sequence[int]:
    """Return the seed of that replicate: [k, r], or k itself for replicate 0.

    NumPy pads a seed with zeros to 128 bits, so [k, 0] is the same as k only below 2^96.
    """
    if not number:
        return seed
    return [int(seed), number] if isinstance(seed, int | np.integer) else [*seed, number]


def replicate_seeds(rng: Seed, replicates: int) -> Iterator[Seed]:
    """Return the seeds of that many independent scrambles, each to be used before the next.

    A generator gives one scramble after another.
    """
    numbers = range(whole_number(replicates, "The number of replicates", 1, MAX_REPLICATES))
    generator = random_generator(rng)
    if isinstance(rng, int | np.integer | Sequence | np.ndarray):
        return (replicate_seed(rng, r) for r in numbers)
    return (generator for _ in numbers)


def scramble_name(scramble: Scramble) -> str:
    if scramble is None or isinstance(scramble, bool | np.bool_):
        return "owen" if scramble else "none"
    if scramble not in SCRAMBLES:
        raise InputError(f"The scramble {quoted(scramble)} is not one of {', '.join(SCRAMBLES)}.")
    return scramble


def dtype_name(dtype: DTypeLike) -> str:
    with suppress(TypeError, ValueError):
        if np.dtype(dtype).name in DTYPES:
            return np.dtype(dtype).name
    raise InputError(f"The dtype {quoted(dtype)} is not one of {', '.join(DTYPES)}.")


def rounded_down(points: Floats, dtype: str) -> Floats:
    """Return the points as `dtype`, and overwrite the given array to do so.

    Rounding to the nearest would move some points to the next box, or to 1.
    """
    if dtype == "float64":
        return points
    words = points.view(np.uint64)
    words &= ~np.uint64(2 ** (DOUBLE_DIGITS - _DIGITS_OF_A_SINGLE) - 1)
    return points.astype(dtype)


def make_sampler(columns: Words, digits: int, scramble: Scramble, rng: Seed) -> Sampler:
    """Draw one scramble of the matrices with these columns, which have row 1 in bit 63."""
    scramble, columns = scramble_name(scramble), columns.copy()
    if scramble == "none":
        return Sampler(columns, np.zeros(len(columns), np.uint64), 0)
    keys = random_generator(rng).integers(2**64, size=len(columns), dtype=np.uint64)
    if scramble == "owen":
        return Sampler(reversed_bits(columns), keys, min(digits, DOUBLE_DIGITS))
    random = np.empty((len(columns), DOUBLE_DIGITS + 1 if scramble == "lms" else 1), np.uint64)
    loops.fill_random_words(keys, random)
    if scramble == "lms":
        loops.scramble_linearly(columns.copy(), random, columns)
    return Sampler(columns, random[:, -1].copy(), 0)
