"""The product of two real polynomials of degree below n = 2^m, by a vectorised FFT.

Modulo x^n - i, the product's low half is the real part and its high half the imaginary part, so
nothing is padded. A modulus x^2k - r splits into x^k - sqrt(r) and x^k + sqrt(r), with one twiddle
for the whole block, down to x^8 - r, where the factors are multiplied directly. No step reorders
data or leaves its vector lane.

Data is in rows of eight real parts and eight imaginary parts. Blocks are numbered as in a heap.
"""

import numpy as np

from plrgui.core.kernels.compiler import inlined, kernel
from plrgui.core.kernels.lanes import WIDTH, Lanes, fma, load, slide, splat, store
from plrgui.core.support.arrays import Floats

ROW = 2 * WIDTH
_CACHED_ROWS = 64

Complex = tuple[Lanes, Lanes]


def twiddles(rows: int) -> Floats:
    """sqrt(r) for each block, as (cosine, sine)."""
    turns = np.full(max(rows, 2), 1 / 8)
    first = 1
    while 2 * first < rows:
        halves = turns[first : 2 * first] / 2
        turns[2 * first : 4 * first : 2] = halves
        turns[2 * first + 1 : 4 * first : 2] = halves + 1 / 4
        first *= 2
    return np.asarray(np.exp(2j * np.pi * turns)).view(np.float64)


@inlined
def _times(a: Complex, b: Complex) -> Complex:
    return fma(a[0], b[0], -(a[1] * b[1])), fma(a[0], b[1], a[1] * b[0])


@inlined
def _split(a: Complex, b: Complex, root: Complex) -> tuple[Complex, Complex]:
    turned = _times(b, root)
    return (a[0] + turned[0], a[1] + turned[1]), (a[0] - turned[0], a[1] - turned[1])


@inlined
def _join(a: Complex, b: Complex, root: Complex) -> tuple[Complex, Complex]:
    return (a[0] + b[0], a[1] + b[1]), _times((a[0] - b[0], a[1] - b[1]), (root[0], -root[1]))


@inlined
def _root(roots: Floats, block: int) -> Complex:
    return splat(roots[2 * block]), splat(roots[2 * block + 1])


@inlined
def _get(data: Floats, at: int) -> Complex:
    return load(data, at), load(data, at + WIDTH)


@inlined
def _put(data: Floats, at: int, value: Complex) -> None:
    store(data, at, value[0])
    store(data, at + WIDTH, value[1])


@kernel
def _halves(data: Floats, roots: Floats, forward: bool) -> None:
    half = len(data) // 2
    root = _root(roots, 1)
    for at in range(0, half, ROW):
        a, b = _get(data, at), _get(data, at + half)
        a, b = _split(a, b, root) if forward else _join(a, b, root)
        _put(data, at, a)
        _put(data, at + half, b)


@kernel
def _quarters(data: Floats, roots: Floats, start: int, end: int, size: int, forward: bool) -> None:
    """Two levels at once, for each block of `size` doubles from `start` to `end`."""
    step = size // 4
    block = (len(data) + start) // size
    for first in range(start, end, size):
        root, left, right = (
            _root(roots, block),
            _root(roots, 2 * block),
            _root(roots, 2 * block + 1),
        )
        block += 1
        for at in range(first, first + step, ROW):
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


@kernel
def _multiply_rows(data: Floats, other: Floats, roots: Floats, start: int, end: int) -> None:
    """Multiply row by row, each modulo its own x^8 - r."""
    for at in range(start, end, ROW):
        block = (len(data) + at) // ROW
        r = _root(roots, block // 2) if block > 1 else (splat(0.0), splat(1.0))
        sign = splat(-1.0 if block > 1 and block & 1 else 1.0)
        shifted = _get(other, at)
        wrapped = _times(shifted, (r[0] * sign, r[1] * sign))
        real = imaginary = real_too = imaginary_too = splat(0.0)
        for i in range(WIDTH):
            a, b = splat(data[np.uint64(at + i)]), splat(data[np.uint64(at + WIDTH + i)])
            real, real_too = fma(a, shifted[0], real), fma(b, shifted[1], real_too)
            imaginary = fma(a, shifted[1], imaginary)
            imaginary_too = fma(b, shifted[0], imaginary_too)
            shifted = slide(wrapped[0], shifted[0]), slide(wrapped[1], shifted[1])
            wrapped = slide(wrapped[0], wrapped[0]), slide(wrapped[1], wrapped[1])
        _put(data, at, (real - real_too, imaginary + imaginary_too))


@kernel
def convolve(data: Floats, spectrum: Floats, roots: Floats) -> None:
    """Replace `data` by its product with the transformed `spectrum`, times the number of rows.

    With an empty `spectrum`, transform `data` into one. Blocks are visited depth first, so that
    each is finished while it is in the cache.
    """
    # Constants would make Numba compile each pass twice.
    forward, backward = len(data) > 0, len(data) < 0
    top = ROW
    while 4 * top <= len(data):
        top *= 4
    if top < len(data):
        _halves(data, roots, forward)
    chunk = min(top, ROW * _CACHED_ROWS)
    for start in range(0, len(data), chunk):
        end = start + chunk
        size = top
        while size > ROW:
            if start & (size - 1) == 0:
                _quarters(data, roots, start, start + max(size, chunk), size, forward)
            size //= 4
        if len(spectrum):
            _multiply_rows(data, spectrum, roots, start, end)
            while size < top:
                size *= 4
                if end & (size - 1) == 0:
                    _quarters(data, roots, end - max(size, chunk), end, size, backward)
    if top < len(data) and len(spectrum):
        _halves(data, roots, backward)


@kernel
def correlate(work: Floats, spectrum: Floats, roots: Floats, scores: Floats) -> None:
    """The cyclic product of period n - 1. The last of the n scores means nothing."""
    convolve(work, spectrum, roots)
    # The period is one less than the length, so the high half wraps around one place late.
    previous = load(work, len(work) - ROW)
    for n in range(0, len(scores), WIDTH):
        high_half = load(work, 2 * n + WIDTH)
        wrapped = load(work, 2 * n) + slide(previous, high_half)
        store(scores, n, wrapped * splat(WIDTH / len(scores)))
        previous = high_half
