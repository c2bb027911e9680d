"""Logarithms of elementary symmetric polynomials e_l, which outgrow a double both ways."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from plrgui.core.support.arrays import Floats


def log_symmetric_orders(logs: Floats) -> Iterator[Floats]:
    """For l = 0, 1, ...: log e_l of the first 0, 1, ..., s numbers along the last axis."""
    column = np.zeros((*logs.shape[:-1], logs.shape[-1] + 1))
    while True:
        yield column
        below, column = column, np.full_like(column, -np.inf)
        np.logaddexp.accumulate(logs + below[..., :-1], axis=-1, out=column[..., 1:])


def log_symmetric_table(logs: Floats, top: int) -> Floats:
    """table[j, l] = log e_l of the first j numbers, for l up to `top`."""
    return np.stack(list(islice(log_symmetric_orders(logs), top + 1)), axis=-1)


def log_symmetric(logs: Floats, top: int) -> Floats:
    """log e_1, ..., log e_top of all the numbers along the last axis."""
    orders = islice(log_symmetric_orders(logs), 1, top + 1)
    return np.stack([column[..., -1].copy() for column in orders], axis=-1)
