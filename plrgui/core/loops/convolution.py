"""The product of two real polynomials of degree below n = 2^m, by a vectorised FFT.

Modulo x^n - i, the product's low half is the real part and its high half the imaginary part, so
nothing is padded. A modulus x^2k - r splits into x^k - sqrt(r) and x^k + sqrt(r), with one twiddle
for the whole block, down to x^8 - r, where the factors are multiplied directly. No step reorders
data or leaves its vector lane.

Data is in rows of eight real parts and eight imaginary parts. Blocks are numbered as in a heap.
"""

from typing import NamedTuple

import numpy as np

from plrgui.core.compiling.compiler import compiled, inlined, subroutine
from plrgui.core.loops.fused import fma_if
from plrgui.core.loops.lanes import (
    PART,
    WIDTH,
    Lanes,
    load,
    load_part,
    slide,
    splat,
    splat_part,
    store,
)
from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats

ROW = 2 * WIDTH
_CACHED_ROWS = 64
_TWIDDLES_AT_ONCE = 8192

Complex = tuple[Lanes, Lanes]
Root = tuple[Lanes, Lanes, bool]


class Roots(NamedTuple):
    """The roots of unity that the FFT multiplies by."""

    twiddles: Floats
    is_strict: bool
    """Whether to round alike on every processor, which is slow on those without FMA."""


def twiddles(rows: int) -> Floats:
    """Return the square root of each block's r, as a cosine and a sine."""
    turns = np.full(max(rows, 2), 1 / 8)
    first = 1
    while 2 * first < rows:
        halves = turns[first : 2 * first] / 2
        turns[2 * first : 4 * first : 2] = halves
        turns[2 * first + 1 : 4 * first : 2] = halves + 1 / 4
        first *= 2
    table = np.empty((len(turns), 2))
    for start in range(0, len(turns), _TWIDDLES_AT_ONCE):
        part = slice(start, start + _TWIDDLES_AT_ONCE)
        table[part, 0], table[part, 1] = elementary.cos_and_sin(2 * np.pi * turns[part])
    return table.ravel()


@inlined
def _times(a: Complex, root: Root) -> Complex:
    real, imaginary, is_strict = root
    return (
        fma_if(is_strict, a[0], real, -(a[1] * imaginary)),
        fma_if(is_strict, a[0], imaginary, a[1] * real),
    )


@inlined
def _split(a: Complex, b: Complex, root: Root) -> tuple[Complex, Complex]:
    turned = _times(b, root)
    return (a[0] + turned[0], a[1] + turned[1]), (a[0] - turned[0], a[1] - turned[1])


@inlined
def _join(a: Complex, b: Complex, root: Root) -> tuple[Complex, Complex]:
    inverse = root[0], -root[1], root[2]
    return (a[0] + b[0], a[1] + b[1]), _times((a[0] - b[0], a[1] - b[1]), inverse)


@inlined
def _root(roots: Roots, block: int) -> Root:
    real, imaginary = roots.twiddles[np.uint64(2 * block)], roots.twiddles[np.uint64(2 * block + 1)]
    return splat_part(real), splat_part(imaginary), roots.is_strict


@inlined
def _get(data: Floats, at: int) -> Complex:
    return load_part(data, at), load_part(data, at + WIDTH)


@inlined
def _put(data: Floats, at: int, value: Complex) -> None:
    store(data, at, value[0])
    store(data, at + WIDTH, value[1])


@compiled
def halves(data: Floats, roots: Roots, start: int, end: int, forward: bool) -> None:
    """Do the FFT's first level, for the pairs of rows whose first lies from `start` to `end`."""
    half = len(data) // 2
    root = _root(roots, 1)
    for row in range(start, end, ROW):
        for at in range(row, row + WIDTH, PART):
            a, b = _get(data, at), _get(data, at + half)
            a, b = _split(a, b, root) if forward else _join(a, b, root)
            _put(data, at, a)
            _put(data, at + half, b)


@compiled
def quarters(
    data: Floats, roots: Roots, span: tuple[int, int], size: int, width: int, forward: bool
) -> None:
    """Do two levels of the FFT at once, for each block of `size` doubles in the span.

    Of each quarter, `width` doubles are taken, from as far into it as the span starts.
    """
    step = size // 4
    block = (len(data) + span[0]) // size
    for first in range(span[0], span[1], size):
        root, left = _root(roots, block), _root(roots, 2 * block)
        right = _root(roots, 2 * block + 1)
        block += 1
        for row in range(first, first + width, ROW):
            for at in range(row, row + WIDTH, PART):
                a, b = _get(data, at), _get(data, at + step)
                c, d = _get(data, at + 2 * step), _get(data, at + 3 * step)
                if forward:
                    a, c = _split(a, c, root)
                    b, d = _split(b, d, root)
                    a, b = _split(a, b, left)
                    c, d = _split(c, d, right)
                else:
                    a, b = _join(a, b, left)
                    c, d = _join(c, d, right)
                    a, c = _join(a, c, root)
                    b, d = _join(b, d, root)
                _put(data, at, a)
                _put(data, at + step, b)
                _put(data, at + 2 * step, c)
                _put(data, at + 3 * step, d)


@inlined
def _part_of_product(data: Floats, row: int, shifts: Floats, at: int, is_strict: bool) -> Complex:
    real = imaginary = real_too = imaginary_too = splat_part(0.0)
    for i in range(WIDTH):
        a, b = splat_part(data[np.uint64(row + i)]), splat_part(data[np.uint64(row + WIDTH + i)])
        c, d = load_part(shifts, at - i), load_part(shifts, at + ROW - i)
        real, real_too = fma_if(is_strict, a, c, real), fma_if(is_strict, b, d, real_too)
        imaginary = fma_if(is_strict, a, d, imaginary)
        imaginary_too = fma_if(is_strict, b, c, imaginary_too)
    return real - real_too, imaginary + imaginary_too


@subroutine
def _multiply_rows(
    data: Floats, other: Floats, roots: Roots, span: tuple[int, int], shifts: Floats
) -> None:
    """Multiply row by row, each modulo its own x^8 - r.

    `shifts` is work space. It gets r times each row of `other` and then the row itself, so that
    x^i times the row can be read off it, i places before the row.
    """
    is_strict, zero = roots.is_strict, splat_part(0.0)
    for row in range(span[0], span[1], ROW):
        block, to = (len(data) + row) // ROW, 2 * (row - span[0])
        r = _root(roots, block // 2) if block > 1 else (zero, splat_part(1.0), is_strict)
        sign = splat_part(-1.0 if block > 1 and block & 1 else 1.0)
        for lane in range(0, WIDTH, PART):
            plain = _get(other, row + lane)
            wrapped = _times(plain, (r[0] * sign, r[1] * sign, is_strict))
            _put(shifts, to + lane, (wrapped[0], plain[0]))
            _put(shifts, to + ROW + lane, (wrapped[1], plain[1]))
    for row in range(span[0], span[1], ROW):
        to = 2 * (row - span[0]) + WIDTH
        first = _part_of_product(data, row, shifts, to, is_strict)
        if PART < WIDTH:
            _put(data, row + PART, _part_of_product(data, row, shifts, to + PART, is_strict))
        _put(data, row, first)


@compiled
def convolve_blocks(
    data: Floats, spectrum: Floats, roots: Roots, span: tuple[int, int], top: int
) -> None:
    """Do `convolve` for the blocks of `top` doubles in the span, once the levels above are done.

    Blocks are visited depth first, so that each is finished while it is in the cache.
    """
    # Constants would make Numba compile each pass twice.
    forward, backward = len(data) > 0, len(data) < 0
    chunk = min(top, ROW * _CACHED_ROWS)
    shifts = np.empty(2 * chunk)
    for start in range(span[0], span[1], chunk):
        end = start + chunk
        size = top
        while size > ROW:
            if start & (size - 1) == 0:
                quarters(data, roots, (start, start + max(size, chunk)), size, size // 4, forward)
            size //= 4
        if len(spectrum):
            _multiply_rows(data, spectrum, roots, (start, end), shifts)
            while size < top:
                size *= 4
                if end & (size - 1) == 0:
                    quarters(data, roots, (end - max(size, chunk), end), size, size // 4, backward)


@compiled
def convolve(data: Floats, spectrum: Floats, roots: Roots) -> None:
    """Replace `data` by its product with the transformed `spectrum`, times the number of rows.

    With an empty `spectrum`, transform `data` into one.
    """
    size = len(data)
    # Constants would make Numba compile the callees once more.
    first, forward, backward = 0 * size, size > 0, size < 0
    top = ROW
    while 4 * top <= size:
        top *= 4
    if top < size:
        halves(data, roots, first, top, forward)
    convolve_blocks(data, spectrum, roots, (first, size), top)
    if top < size and len(spectrum):
        halves(data, roots, first, top, backward)


@compiled
def wrap_round(work: Floats, scores: Floats) -> None:
    """Fold `convolve`'s result into a cyclic product of period n - 1. The last entry is idle."""
    # The period is one less than the length, so the high half wraps around one place late.
    previous = load(work, len(work) - ROW)
    for n in range(0, len(scores), WIDTH):
        high_half = load(work, 2 * n + WIDTH)
        wrapped = load(work, 2 * n) + slide(previous, high_half)
        store(scores, n, wrapped * splat(WIDTH / len(scores)))
        previous = high_half
