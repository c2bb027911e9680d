"""Elementary symmetric polynomials e_l, which outgrow a double both ways."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.logarithms import safe_log

_LN2 = float(elementary.log(2))
_CLEAR_OF_ROUNDING = 1e-6
"""Equal weights give sums that are powers of two, whose exponents rounding must not decide."""


def log_symmetric_orders(logs: Floats) -> Iterator[Floats]:
    """Yield for l = 0, 1, ... the log of e_l of the first 0, 1, ..., s numbers on the last axis."""
    column = np.zeros((*logs.shape[:-1], logs.shape[-1] + 1))
    while True:
        yield column
        below, column = column, np.full_like(column, -np.inf)
        np.logaddexp.accumulate(logs + below[..., :-1], axis=-1, out=column[..., 1:])


def log_symmetric_table(logs: Floats, top: int) -> Floats:
    """Return the table whose entry [j, l] is log e_l of the first j numbers, for l up to `top`."""
    return np.stack(list(islice(log_symmetric_orders(logs), top + 1)), axis=-1)


def log_symmetric(logs: Floats, top: int) -> Floats:
    """Return log e_1, ..., log e_top of all the numbers along the last axis."""
    orders = islice(log_symmetric_orders(logs), 1, top + 1)
    return np.stack([column[..., -1].copy() for column in orders], axis=-1)


def exponents_above(logs: Floats) -> Integers:
    """Return for each log the exponent of the first power of two that is at least exp(log)."""
    return np.ceil(logs / _LN2 - _CLEAR_OF_ROUNDING).astype(np.int64)


class ScaledSymmetric:
    """The step e_l <- e_l + x_j e_(l-1), for numbers 0 <= x_j <= largest[j], kept in range.

    Row l after j numbers is e_l divided by a power of two near its largest value. With
    x_j = largest[j] * t, the step is row_l <- keep[j, l] * row_l + gain[j, l] * t * row_(l-1).
    """

    def __init__(self, largest: Floats, top: int) -> None:
        logs = log_symmetric_table(safe_log(largest), top)
        alive = np.isfinite(logs)
        exponents = exponents_above(np.where(alive, logs, 0))
        self.keep = np.ldexp(alive[:-1] * 1.0, exponents[:-1] - exponents[1:])
        self.gain = np.zeros_like(self.keep)
        self.gain[:, 1:] = np.ldexp(
            alive[:-1, :-1] * largest[:, None], exponents[:-1, :-1] - exponents[1:, 1:]
        )
        self.log_scales = np.where(alive, _LN2 * exponents, -np.inf)
        """The logarithm of what each row is divided by, or -inf while the row is zero."""
        self.largest_rows = elementary.rounded(np.exp(logs - _LN2 * exponents), 32)
