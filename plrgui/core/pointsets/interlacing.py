"""Digit interlacing: digit a of component r goes to place r + (a - 1) d of the coordinate.

Words here have their first digit in bit 63, and digits that fall off the end are dropped.
"""

from functools import cache

import numpy as np

from plrgui.core.support.arrays import Words

MAX_INTERLACING = 4


def interlace(components: Words, factor: int) -> Words:
    """Interlace rows of words, `factor` rows to a coordinate."""
    grouped = components.reshape(-1, factor, components.shape[1])
    words = np.zeros_like(grouped[:, 0])
    for place in range(64):
        digit, r = divmod(place, factor)
        words |= (grouped[:, r] >> (63 - digit) & 1) << (63 - place)
    return words


def separate(words: Words, factor: int) -> Words:
    """Take interlaced words apart again, into `factor` rows for each."""
    grouped = np.zeros((len(words), factor, words.shape[1]), np.uint64)
    for place in range(64):
        digit, r = divmod(place, factor)
        grouped[:, r] |= (words >> (63 - place) & 1) << (63 - digit)
    return grouped.reshape(-1, words.shape[1])


@cache
def spread_masks(factor: int) -> Words:
    """Return the places of 32 digits, once blocks of 32, 16, ..., 1 of them are moved apart."""
    masks = []
    for block in (32, 16, 8, 4, 2, 1):
        places = (digit // block * block * factor + digit % block for digit in range(32))
        masks.append(sum(1 << (63 - place) for place in places if place < 64))
    return np.array(masks, np.uint64)
