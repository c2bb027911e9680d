"""The cyclic correlation of two arrays of positive numbers, to any absolute accuracy.

One FFT errs by about 1e-15 of the product of the arrays' norms, which can be far more than the
smallest results. So the leading bits of each array are taken off as whole numbers. An FFT of those
errs by less than a half, and rounding makes it exact. What is left of the arrays is smaller, and is
treated in the same way until one plain FFT of it is accurate enough.
"""

import math

import numpy as np

from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.loops import screening
from plrgui.core.loops.convolution import wrap_round
from plrgui.core.loops.lanes import WIDTH
from plrgui.core.loops.scoring import FFT_ERROR
from plrgui.core.loops.two_threads import convolve
from plrgui.core.support.arrays import Floats, aligned_zeros
from plrgui.core.support.progress import checkpoint

_LEADING_BITS = 23
"""Whole numbers whose norm has this many bits are correlated with an error under 0.1."""
_LEAST_TOLERANCE = 1e-140
"""Beside the largest products. Below it, the squares in a norm would underflow."""


def correlation(field: GaloisField, a: Floats, b: Floats, tolerance: float) -> Floats:
    """Return sum_i a[i] * b[i + k] for each k, with i + k taken modulo 2^m - 1.

    Its error is at most a small multiple of `tolerance`.
    """
    count = field.count
    if count < WIDTH:
        return np.array([math.fsum(a * np.roll(b, -k)) for k in range(count)])
    (a_top, a_exponent), (b_top, b_exponent) = math.frexp(a.max()), math.frexp(b.max())
    if not (a_top and b_top):
        return np.zeros(count)
    # The first is reversed, which makes a convolution of it a correlation.
    reversed_a, padded_b = np.zeros((2, field.size))
    reversed_a[:count] = np.ldexp(np.roll(a[::-1], 1), -a_exponent)
    padded_b[:count] = np.ldexp(b, -b_exponent)
    scaled = max(_LEAST_TOLERANCE, math.ldexp(tolerance, -a_exponent - b_exponent))
    total = _convolution(field, reversed_a, padded_b, scaled)
    return np.asarray(np.ldexp(total[:count], a_exponent + b_exponent))


def _convolution(field: GaloisField, a: Floats, b: Floats, tolerance: float) -> Floats:
    fft, total = _Fft(field), np.zeros(field.size)
    while FFT_ERROR * _norm(a) * _norm(b) > tolerance:
        whole_a, a_unit, a = _split(a)
        fft.fix(whole_a)
        rest, reach = b, FFT_ERROR * a_unit * _norm(whole_a)
        while reach * _norm(rest) > tolerance:
            whole_b, b_unit, rest = _split(rest)
            total += a_unit * b_unit * np.rint(fft.convolved_with(whole_b))
        total += a_unit * fft.convolved_with(rest)
    fft.fix(a)
    return total + fft.convolved_with(b)


def _split(values: Floats) -> tuple[Floats, float, Floats]:
    """Return (whole, unit, rest), where values = whole * unit + rest exactly."""
    unit = math.ldexp(1.0, math.frexp(_norm(values))[1] - _LEADING_BITS)
    whole = np.floor(values / unit)
    return whole, unit, values - whole * unit


def _norm(values: Floats) -> float:
    return math.sqrt(np.einsum("i,i->", values, values))


class _Fft:
    """Cyclic convolutions of several arrays with one that is transformed once."""

    def __init__(self, field: GaloisField) -> None:
        self._field = field
        self._fixed, self._work = aligned_zeros(2, 2 * field.size)
        self._result = aligned_zeros(field.size)

    def fix(self, values: Floats) -> None:
        screening.load_scaled(values, self._field.count, 0.0, 1.0, self._fixed)
        convolve(self._fixed, self._fixed[:0], self._field.roots)

    def convolved_with(self, values: Floats) -> Floats:
        """Convolve the values with the fixed array. The next call overwrites the result."""
        checkpoint()
        screening.load_scaled(values, self._field.count, 0.0, 1.0, self._work)
        convolve(self._work, self._fixed, self._field.roots)
        wrap_round(self._work, self._result)
        return self._result
