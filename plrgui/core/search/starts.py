"""The matrices that tuning starts from, as arrays of rows with one matrix for each component."""

from functools import partial

import numpy as np

from plrgui.core.loops.points import fill_random_words
from plrgui.core.loops.tuning import reduce_rows
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.nets import DigitalNet, matrix_rows, rank
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.support.arrays import Integers, Words, reversed_bits
from plrgui.core.support.progress import checkpoint

_ATTEMPTS = 8


def sobol_rows(m: int, count: int) -> Integers:
    """Return Sobol's matrices, continued past Joe and Kuo's table by random triangular ones."""
    known = matrix_rows(sobol_net(m, min(count, MAX_SOBOL_S)).matrices, m)
    return np.concatenate((known, random_triangular(m, np.arange(len(known), count))))


def counted_rows(m: int, count: int) -> Integers:
    """Return the matrix that gives n / N, followed by Sobol's."""
    return np.vstack((1 << np.arange(m)[::-1], sobol_rows(m, count)[:-1]))


def elliptic_rows(m: int, count: int) -> Integers:
    """Return Niederreiter and Xing's net on the curve y^2 + y = x^3 + x, and then Sobol'.

    The curve has five points over F2, which gives t = 1 in five dimensions where n/N with Sobol'
    has t = 3. Column c is the function with the c-th smallest pole at infinity, and a matrix's rows
    are the coefficients of their power series at one point. At infinity that gives n/N.
    """
    rows = counted_rows(m, count)
    series = [_series_on_curve(x, y, m) for x in (0, 1) for y in (0, 1)]
    rows[1:5] = invertible_rows(DigitalNet(np.array(series), 64))[: count - 1]
    return rows


def _series_on_curve(x0: int, y0: int, m: int) -> Words:
    """Expand 1, x, y, x^2, x y, ... in powers of x - x0, with the constant in the top bit."""
    times = partial(polynomials.multiply, modulus=2 ** (m + 1))
    x, y = x0 + 2, y0
    for _ in range(m):
        y = times(y, y) ^ times(x, times(x, x)) ^ x
    functions = [1, x, y]
    while len(functions) < m:
        functions.append(times(x, functions[-2]))
    return reversed_bits(np.array(functions[:m], np.uint64))


def random_triangular(m: int, seeds: Integers) -> Integers:
    words = np.empty((len(seeds), m), np.uint64)
    fill_random_words(seeds.astype(np.uint64), words)
    diagonal = 1 << np.arange(m)
    return np.asarray((words % 2**m).astype(np.int64) & -diagonal | diagonal)


def by_weight(rows: Integers, order: Integers) -> Integers:
    """Hand out the matrices, best first, to the coordinates in this order."""
    placed = np.empty_like(rows).reshape(len(order), -1)
    placed[order] = rows.reshape(len(order), -1)
    return placed.reshape(rows.shape)


def invertible_rows(net: DigitalNet) -> Integers:
    """Return the net's rows without those that depend on earlier ones, completed to squares."""
    rows = matrix_rows(net.matrices, net.digits)
    square = np.zeros((len(rows), net.m), np.int64)
    square[:, : net.digits] = rows[:, : net.m]
    fingerprints(square)
    for component in np.flatnonzero((square == 0).any(axis=1)):
        chosen: list[int] = []
        for row in [*rows[component].tolist(), *(1 << c for c in range(net.m))]:
            if rank([*chosen, row]) > len(chosen):
                chosen.append(row)
        square[component] = chosen
    return square


def fingerprints(rows: Integers) -> Words:
    """Reduce the rows in place, and return numbers that copies share, once they are scrambled."""
    return np.array([reduce_rows(matrix) for matrix in rows], np.uint64)


def without_copies(rows: Integers, order: Integers, kept_columns: int = 0) -> Integers:
    """Give each matrix that copies one earlier in `order` new columns after those kept."""
    rows, m = rows.copy(), rows.shape[1]
    prints = fingerprints(rows)
    seen: set[int] = set()
    for component in order.tolist():
        for attempt in range(1, _ATTEMPTS + 1):
            if int(prints[component]) not in seen:
                break
            checkpoint()
            [spare] = random_triangular(m, np.array([2**32 * attempt + component]))
            rows[component] = rows[component] % 2**kept_columns | spare & -(2**kept_columns)
            prints[component] = reduce_rows(rows[component])
        seen.add(int(prints[component]))
    return rows
