"""The points of a digital net, as 64-bit words with the first digit on top, and their scrambles."""

import numpy as np

from plrgui.core.arrays import Bytes, Floats, Words
from plrgui.core.kernels.compiler import inlined, kernel
from plrgui.core.kernels.lanes import leading_zeros

_ONE = np.uint64(1)
_TOP = np.uint64(2**63)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_TILE = 256
_GROUP = 8


@inlined
def random_word(key: np.uint64, index: np.uint64) -> np.uint64:
    """Word `index` of the SplitMix64 stream `key` (Steele, Lea and Flood 2014)."""
    z = key + index * _GOLDEN
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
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


@kernel
def _fill_span(columns: Words, span: Words) -> None:
    """The first points, by doubling."""
    span[0] = 0
    half, c = 1, 0
    while half < len(span):
        column = columns[c] if c < len(columns) else np.uint64(0)
        lower, upper = span[:half], span[half : 2 * half]
        for i in range(half):
            upper[i] = lower[i] ^ column
        half, c = 2 * half, c + 1


@kernel
def fill_levels(columns: Words, start: int, levels: Bytes) -> None:
    """levels[j, i] = -floor(log2 x) for point start + i. The block is an aligned power of two."""
    points = levels.shape[1]
    span = np.empty(min(points, 2 * _TILE), np.uint64)
    for j in range(len(columns)):
        _fill_span(columns[j], span)
        for first in range(0, points, len(span)):
            base = _word_at(columns[j], start + first)
            row = levels[j, first : first + len(span)]
            for i in range(len(span)):
                row[i] = leading_zeros(base ^ span[i]) + 1


@kernel
def _fill_owen_table(key: np.uint64, depth: int, table: Words) -> None:
    """The flips of every word that has only zeros after its first `depth` digits.

    Each node of the binary tree has its own random flip. The nodes on the run of zeros after a
    digit 1 take theirs from one random word, numbered by the digits up to that 1. The flips of a
    point thus depend on its leading digits alone, and not on m or on the other points.
    """
    table[0] = random_word(key, _ONE)
    for digit in range(1, depth + 1):
        stride = 1 << (depth - digit)
        below = ~np.uint64(0) >> np.uint64(digit)
        for prefix in range(1, 1 << digit, 2):
            flips = random_word(key, np.uint64(prefix | 1 << digit))
            table[prefix * stride] = table[(prefix - 1) * stride] & ~below | flips & below


@kernel
def _owen(
    key: np.uint64, table: Words, depth: int, digits: int, words: Words, flips: Words
) -> None:
    for i in range(len(words)):
        flips[i] = table[words[i] >> np.uint64(64 - depth)]
    for digit in range(depth + 1, digits + 1):
        below = ~np.uint64(0) >> np.uint64(digit)
        mark, drop = _ONE << np.uint64(digit), np.uint64(64 - digit)
        for i in range(len(words)):
            prefix = words[i] >> drop
            changed = below & (np.uint64(0) - (prefix & _ONE))
            flips[i] ^= (flips[i] ^ random_word(key, prefix | mark)) & changed
    for i in range(len(words)):
        words[i] ^= flips[i]


@kernel
def fill_points(columns: Words, keys: Words, owen_digits: int, start: int, out: Floats) -> None:
    """Points from number `start` on, one to a row.

    Coordinate j is Owen-scrambled from keys[j], or if `owen_digits` is 0 shifted by it.
    """
    count, s = out.shape
    depth = 1
    while depth < min(owen_digits, 13) and 8 << depth <= count:
        depth += 1
    tile = 1
    while tile < min(count, _TILE):
        tile *= 2
    tables = np.empty((_GROUP, 1 << depth), np.uint64)
    spans = np.empty((_GROUP, tile), np.uint64)
    values = np.empty((_GROUP, tile))
    words, flips = np.empty(tile, np.uint64), np.empty(tile, np.uint64)
    for left in range(0, s, _GROUP):
        group = min(_GROUP, s - left)
        for g in range(group):
            _fill_span(columns[left + g], spans[g])
            if owen_digits:
                _fill_owen_table(keys[left + g], depth, tables[g])
        for first in range(start - start % tile, start + count, tile):
            for g in range(group):
                key, span, column = keys[left + g], spans[g], values[g]
                base = _word_at(columns[left + g], first) ^ (np.uint64(0) if owen_digits else key)
                for i in range(tile):
                    words[i] = base ^ span[i]
                if owen_digits:
                    _owen(key, tables[g], depth, owen_digits, words, flips)
                for i in range(tile):
                    column[i] = np.int64(words[i] >> np.uint64(11)) * 2.0**-53
            for n in range(max(first, start), min(first + tile, start + count)):
                row, i = np.uint64(n - start), np.uint64(n - first)
                for g in range(group):
                    out[row, np.uint64(left + g)] = values[np.uint64(g), i]


@kernel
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
