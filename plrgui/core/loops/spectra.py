"""Walsh spectra of functions of the point's number n, and their products with psi.

A spectrum is an array over F2^m. Multiplying by psi(x_n) convolves it with psi's coefficients,
which are positive, so nothing cancels and doubles suffice however small the merit is. That of
a sum of the matrix's rows depends only on the last row in the sum. The convolution therefore folds
the array along row 1, row 2, ... and unfolds it again, in O(N).

A row is an integer whose bit c is the entry in column c.
"""

from typing import NamedTuple

import numpy as np

from plrgui.core.compiling.compiler import compiled, inlined, subroutine
from plrgui.core.loops.lanes import (
    WIDTH,
    leading_zeros,
    load,
    splat,
    store,
    where_negative,
    xor_lanes,
)
from plrgui.core.support.arrays import Floats, Integers

UPDATE, IMPULSE, MEASURE, VISIT, LARGER = range(5)
"""The kinds of step.

UPDATE: target = keep * target + direct * source + gain * (psi times source).
IMPULSE: target = gain, the constant function.
MEASURE: add gain * the mean of psi times source to the merit of coordinate `target`.
VISIT: tune the component against the source, in `loops.moves`.
LARGER: target = max(target, source), entry by entry. The source's mean goes to merit `component`.
"""


class Steps(NamedTuple):
    """Operations on spectra, one to a row, as a `StepWriter` has written them."""

    places: Integers
    """Each step's kind, target, source and component."""
    factors: Floats
    """Each step's keep, direct and gain."""


class WalshArrays(NamedTuple):
    """The arrays that steps work on."""

    rows: Integers
    """The rows of each component's matrix."""
    m: int
    psi: Floats
    """psi[i] is the coefficient of a sum that ends with row i + 1.

    The last entry is added to all of them: it comes from the zero digits after the last row.
    """
    spectra: Floats
    folds: Floats
    """Work space. The fold with n entries starts at n."""
    levels: Integers
    """Work space: the row along which each fold is made."""
    shares: Floats
    """Work space: the weight of each fold's other half, and of its own."""


@inlined
def top_bit(word: int) -> int:
    return 1 << 63 - leading_zeros(np.uint64(word))


@inlined
def _widened(index: int, pivot: int) -> int:
    """Return the index with a zero bit put in at the pivot's place."""
    return index + (index & -pivot)


@subroutine
def _plan_folds(walsh: WalshArrays, rows: Integers) -> int:
    """Fill `levels` and `shares`, and return the number of folds.

    A row that depends on earlier ones makes no fold, and doubles the count of every later sum.
    """
    levels, shares = walsh.levels, walsh.shares
    count, copies = 0, 1.0
    shares[0, 1] = walsh.psi[-1]
    for i in range(len(rows)):
        row = rows[i]
        for earlier in range(count):
            pivot = top_bit(levels[earlier])
            if row & pivot:
                row ^= levels[earlier]
            row = row & (pivot - 1) | (row >> 1) & -pivot
        weight = copies * (walsh.psi[i] + walsh.psi[-1])
        if row:
            levels[count], shares[count, 0], shares[count + 1, 1] = row, weight, 0.0
            count += 1
        else:
            shares[count, 1] += weight
            copies *= 2
    return count


@subroutine
def _fold(source: Floats, start: int, half: int, row: int, folds: Floats) -> None:
    pivot = top_bit(row)
    if pivot < WIDTH:
        for i in range(half):
            at = _widened(i, pivot)
            folds[half + i] = source[start + at] + source[start + (at ^ row)]
        return
    for i in range(0, half, WIDTH):
        at = _widened(i, pivot)
        other = xor_lanes(load(source, start + (at ^ row & -WIDTH)), row)
        store(folds, half + i, load(source, start + at) + other)


@subroutine
def _unfold(
    source: Floats,
    target: Floats,
    start: int,
    half: int,
    row: int,
    folds: Floats,
    factors: tuple[float, float, float, float],
) -> None:
    """Undo one fold: each of a pair of entries gets their fold, and a share of the other."""
    keep, own, across, folded = factors
    pivot = top_bit(row)
    if pivot < WIDTH:
        for i in range(half):
            one, other = start + _widened(i, pivot), start + (_widened(i, pivot) ^ row)
            a, b, above = source[one], source[other], folded * folds[half + i]
            target[one] = keep * target[one] + own * a + (across * b + above)
            target[other] = keep * target[other] + own * b + (across * a + above)
        return
    keeps, owns, acrosses = splat(keep), splat(own), splat(across)
    for i in range(0, half, WIDTH):
        one, other = start + _widened(i, pivot), start + (_widened(i, pivot) ^ row & -WIDTH)
        first, second = load(source, one), load(source, other)
        aboves = splat(folded) * load(folds, half + i)
        to_first = acrosses * xor_lanes(second, row) + aboves
        to_second = xor_lanes(acrosses * first + aboves, row)
        store(target, one, keeps * load(target, one) + owns * first + to_first)
        store(target, other, keeps * load(target, other) + owns * second + to_second)


@subroutine
def _fold_all(walsh: WalshArrays, source: Floats, count: int) -> None:
    half = 1 << walsh.m
    for level in range(count):
        half //= 2
        if level == 0:
            _fold(source, 0 * half, half, walsh.levels[level], walsh.folds)
        else:
            _fold(walsh.folds, 2 * half, half, walsh.levels[level], walsh.folds)


@compiled
def mean_with_psi(walsh: WalshArrays, source: Floats, rows: Integers) -> float:
    """Return the mean over n of psi(x_n) times the function with this spectrum."""
    count = _plan_folds(walsh, rows)
    _fold_all(walsh, source, count)
    total = 0.0
    for level in range(count, -1, -1):
        fold = walsh.folds[1 << walsh.m - level :] if level else source
        total += walsh.shares[level, 1] * fold[0]
        if level < count:
            total += walsh.shares[level, 0] * fold[walsh.levels[level]]
    return total


@subroutine
def _mix(target: Floats, keep: float, source: Floats, direct: float) -> None:
    for i in range(0, len(target), WIDTH):
        store(target, i, splat(keep) * load(target, i) + splat(direct) * load(source, i))


@subroutine
def _keep_larger(target: Floats, source: Floats) -> None:
    for i in range(0, len(target), WIDTH):
        old, new = load(target, i), load(source, i)
        store(target, i, where_negative(old - new, new, old))


@subroutine
def _update(
    walsh: WalshArrays, target: Floats, source: Floats, rows: Integers, factors: Floats
) -> None:
    keep, direct, gain = factors[0], factors[1], factors[2]
    folds, levels, shares = walsh.folds, walsh.levels, walsh.shares
    count = _plan_folds(walsh, rows)
    if count == 0:
        _mix(target, keep, source, direct + gain * shares[0, 1])
        return
    _fold_all(walsh, source, count)
    half = 1 << walsh.m - count
    for i in range(half, 2 * half):
        folds[i] *= shares[count, 1]
    for level in range(count - 1, 0, -1):
        within = (0.0, shares[level, 1], shares[level, 0], 1.0)
        _unfold(folds, folds, 2 * half, half, levels[level], folds, within)
        half *= 2
    last = (keep, direct + gain * shares[0, 1], gain * shares[0, 0], gain)
    _unfold(source, target, 0 * half, half, levels[0], folds, last)


@compiled
def run_steps(walsh: WalshArrays, steps: Steps, first: int, end: int, merits: Floats) -> None:
    for i in range(first, end):
        kind, target, source, component = steps.places[i]
        factors, spectra = steps.factors[i], walsh.spectra
        if kind == IMPULSE:
            for k in range(0, spectra.shape[1], WIDTH):
                store(spectra[target], k, splat(0.0))
            spectra[target, 0] = factors[2]
        elif kind == MEASURE:
            mean = mean_with_psi(walsh, spectra[source], walsh.rows[component])
            merits[target] += factors[2] * mean
        elif kind == LARGER:
            merits[component] = spectra[source, 0]
            _keep_larger(spectra[target], spectra[source])
        elif factors[2] == 0:
            _mix(spectra[target], factors[0], spectra[source], factors[1])
        else:
            _update(walsh, spectra[target], spectra[source], walsh.rows[component], factors)
