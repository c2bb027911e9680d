"""Randomisations of a digital net. Coordinate j depends on the seed and j alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plrgui.core.kernels import points as kernels
from plrgui.core.support.arrays import Floats, Words, reversed_bits
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import require_memory
from plrgui.core.support.threads import in_parallel

SCRAMBLES = ("owen", "lms", "shift", "none")
DOUBLE_DIGITS = 53
_SLAB = 2**16

Seed = int | Sequence[int] | np.random.Generator | np.random.SeedSequence | None


@dataclass(frozen=True, eq=False)
class Sampler:
    """One fixed scramble of a net, which gives any stretch of its points."""

    columns: Words
    keys: Words
    owen_digits: int

    def points(self, start: int, count: int) -> Floats:
        s = len(self.columns)
        require_memory(8 * count * s, "Take fewer points, or stream them with `plrgui points`.")
        out = np.empty((count, s))

        def fill(first: int) -> None:
            part = out[first : first + _SLAB]
            kernels.fill_points(self.columns, self.keys, self.owen_digits, start + first, part)

        list(in_parallel(fill, range(0, count, _SLAB), count > _SLAB))
        return out

    def coordinates(self, chosen: Sequence[int]) -> "Sampler":
        """The same scramble of just these coordinates, counted from 0."""
        return Sampler(self.columns[list(chosen)], self.keys[list(chosen)], self.owen_digits)


def make_sampler(columns: Words, digits: int, scramble: str | None, rng: Seed) -> Sampler:
    """Owen's nested uniform scramble, a linear matrix scramble with a shift, or a shift alone."""
    if scramble is not None and scramble not in SCRAMBLES:
        raise InputError(f"The scramble {quoted(scramble)} is not one of {', '.join(SCRAMBLES)}.")
    columns = columns.copy()
    if scramble in (None, "none"):
        return Sampler(columns, np.zeros(len(columns), np.uint64), 0)
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"The seed must be a whole number from 0 up, not {quoted(rng)}.", "seed"
        ) from None
    keys = generator.integers(2**64, size=len(columns), dtype=np.uint64)
    if scramble == "owen":
        return Sampler(reversed_bits(columns), keys, min(digits, DOUBLE_DIGITS))
    random = np.empty((len(columns), DOUBLE_DIGITS + 1 if scramble == "lms" else 1), np.uint64)
    kernels.fill_random_words(keys, random)
    if scramble == "lms":
        kernels.scramble_linearly(columns.copy(), random, columns)
    return Sampler(columns, random[:, -1].copy(), 0)
