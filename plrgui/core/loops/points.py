"""The points of a digital net, as 64-bit words with the first digit on top, and their scrambles."""

from typing import NamedTuple

import numpy as np

from plrgui.core.compiling.compiler import compiled, inlined, subroutine
from plrgui.core.loops.lanes import leading_zeros, prefetch
from plrgui.core.support.arrays import Bytes, Floats, Words

_ONE = np.uint64(1)
_TOP = np.uint64(2**63)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
TILE = 1024
GROUP = 8
"""This many coordinates are made in turn, and then written together as one cache line."""
_AHEAD = 24


@inlined
def _mixed(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def random_word(key: np.uint64, index: np.uint64) -> np.uint64:
    """Return word `index` of the SplitMix64 stream `key` (Steele, Lea and Flood 2014)."""
    return _mixed(key + index * _GOLDEN)


@compiled
def fill_random_words(keys: Words, words: Words) -> None:
    for j in range(words.shape[0]):
        for i in range(words.shape[1]):
            words[j, i] = random_word(keys[j], np.uint64(i + 1))


@inlined
def _word_at(columns: Words, n: int) -> np.uint64:
    word = np.uint64(0)
    for c in range(len(columns)):
        if n >> c & 1:
            word ^= columns[c]
    return word


@subroutine
def _fill_span(columns: Words, span: Words) -> None:
    """Fill in the first points of a component, by doubling."""
    span[0] = 0
    half, c = 1, 0
    while half < len(span):
        column = columns[c] if c < len(columns) else np.uint64(0)
        lower, upper = span[:half], span[half : 2 * half]
        for i in range(half):
            upper[i] = lower[i] ^ column
        half, c = 2 * half, c + 1


@compiled
def fill_levels(rate: int, columns: Words, start: int, levels: Bytes) -> None:
    """Set levels[j, i] to -rate * floor(log2 x) for point start + i of an aligned power of two."""
    points = levels.shape[1]
    span = np.empty(min(points, TILE), np.uint64)
    for j in range(len(columns)):
        _fill_span(columns[j], span)
        for first in range(0, points, len(span)):
            base = _word_at(columns[j], start + first)
            row = levels[j, first : first + len(span)]
            for i in range(len(span)):
                row[i] = rate * (leading_zeros(base ^ span[i]) + 1)


@inlined
def _digit_term(random: np.uint64, digit: int) -> np.uint64:
    """Return what a 1 in this digit adds to a scrambled point: itself, and random later digits.

    A point is the XOR of such terms over its digits 1, each drawn by the digits up to it. Every
    node of the binary tree so gets a flip with a random bit of its own, which is Owen's scramble,
    and a point's value depends neither on m nor on the other points.
    """
    return (random | _TOP) >> np.uint64(digit)


@subroutine
def _fill_owen_table(key: np.uint64, table: Words) -> None:
    """Scramble every value of the first few digits, at one random word each.

    The table's index has the first digit in its lowest bit.
    """
    table[0] = random_word(key, np.uint64(0))
    half, digit = 1, 0
    while half < len(table):
        lower, upper = table[:half], table[half : 2 * half]
        for i in range(half):
            upper[i] = lower[i] ^ _digit_term(random_word(key, np.uint64(half + i)), digit)
        half, digit = 2 * half, digit + 1


@subroutine
def _scramble_tile(
    plain: Words, key: np.uint64, table: Words, digits: int, words: Words, states: Words
) -> None:
    """Apply Owen's scramble to some values. Each digit that the table lacks costs a random word."""
    in_table, depth = np.uint64(len(table) - 1), 63 - leading_zeros(np.uint64(len(table)))
    for i in range(len(plain)):
        words[i] = table[plain[i] & in_table]
    if depth < digits:
        for i in range(len(plain)):
            states[i] = key + (plain[i] & in_table) * _GOLDEN
    for digit in range(depth, digits):
        step = _GOLDEN << np.uint64(digit)
        for i in range(len(plain)):
            present = np.uint64(0) - (plain[i] >> np.uint64(digit) & _ONE)
            states[i] += step & present
            words[i] ^= _digit_term(_mixed(states[i]), digit) & present


@subroutine
def _interlace(words: Words, masks: Words, gap: int, r: int, joined: Words) -> None:
    """Put `gap` zeros after each of the first 32 digits, and add them to `joined` from place r."""
    all_32, of_16, of_8, of_4, of_2, of_1 = masks
    kept, by = ~np.uint64(0) if r else np.uint64(0), np.uint64(gap)
    for i in range(len(words)):
        word = words[i] & all_32
        word = (word | word >> np.uint64(16) * by) & of_16
        word = (word | word >> np.uint64(8) * by) & of_8
        word = (word | word >> np.uint64(4) * by) & of_4
        word = (word | word >> np.uint64(2) * by) & of_2
        word = (word | word >> by) & of_1
        joined[i] = joined[i] & kept | word >> np.uint64(r)


class Scrambles(NamedTuple):
    """Some components, with their scrambles.

    Each is Owen-scrambled from its key, and its columns have the first digit in the lowest bit. If
    `owen_digits` is 0, the first digit is on top and the key is a digital shift.
    """

    columns: Words
    keys: Words
    owen_digits: int
    interlacing: int
    masks: Words
    """Where the digits of a component lie, before and after each step of spreading them."""


@subroutine
def _fill_coordinate(
    scrambles: Scrambles, j: int, start: int, table: Words, tiles: Words, g: int
) -> None:
    """Fill tiles[:, g] with coordinate j from point `start` on, which is a multiple of the tile."""
    columns, keys, owen_digits, factor, masks = scrambles
    size = tiles.shape[2]
    work = np.empty((4, size), np.uint64)
    span, plain, component, states = work[0], work[1], work[2], work[3]
    for r in range(factor):
        k = j * factor + r
        _fill_span(columns[k], span)
        _fill_owen_table(keys[k], table)
        for t in range(len(tiles)):
            base, joined = _word_at(columns[k], start + t * size), tiles[t, g]
            words = joined if factor == 1 else component
            if owen_digits:
                for i in range(size):
                    plain[i] = base ^ span[i]
                _scramble_tile(plain, keys[k], table, owen_digits, words, states)
            else:
                base ^= keys[k]
                for i in range(size):
                    words[i] = base ^ span[i]
            if factor > 1:
                _interlace(words, masks, factor - 1, r, joined)


@inlined
def _write_rows(tile: Words, width: int, first: int, left: int, out: Floats) -> None:
    """Copy the tile's rows to columns of `out`, from row `first`, which may be negative."""
    count, s = out.shape
    for i in range(max(0, -first), min(tile.shape[1], count - first)):
        prefetch(out, (first + i + _AHEAD) * s + left)
        prefetch(out, (first + i + _AHEAD) * s + left + width - 1)
        for g in range(width):
            fraction = np.int64(tile[g, np.uint64(i)] >> np.uint64(11)) * 2.0**-53
            out[np.uint64(first + i), np.uint64(left + g)] = fraction


@compiled
def fill_points(
    scrambles: Scrambles, start: int, span: tuple[int, int], table: Words, tiles: Words, out: Floats
) -> None:
    """Write the coordinates in `span` of the points from number `start` on, a point to a row.

    `table` and `tiles` are work space. The tiles must cover the points, from a multiple of a tile.
    """
    size = tiles.shape[2]
    skipped = start % size
    for left in range(span[0], span[1], GROUP):
        width = min(GROUP, span[1] - left)
        for g in range(width):
            _fill_coordinate(scrambles, left + g, start - skipped, table, tiles, g)
        for t in range(len(tiles)):
            if width == GROUP:  # a constant width is unrolled
                _write_rows(tiles[t], GROUP, t * size - skipped, left, out)
            else:
                _write_rows(tiles[t], width, t * size - skipped, left, out)


@compiled
def scramble_linearly(columns: Words, random: Words, out: Words) -> None:
    """Multiply each matrix by a random lower triangular one with ones on its diagonal."""
    for j in range(columns.shape[0]):
        for c in range(columns.shape[1]):
            word = np.uint64(0)
            for digit in range(53):
                diagonal = _TOP >> np.uint64(digit)
                if columns[j, c] & diagonal:
                    word ^= diagonal | random[j, digit] & (diagonal - _ONE)
            out[j, c] = word
