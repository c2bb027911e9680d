"""The textbook fast CBC: one zero-padded NumPy FFT correlation for each coordinate.

It gets every fair advantage: vectorised set-up, the kernel's transform made once, real transforms
of a power-of-two length, and no allocation in its loop. It neither settles ties nor gives an
accurate B.
"""

import numpy as np

from plrgui.core.pointsets import polynomials
from plrgui.core.support.arrays import Floats, Integers


def textbook_cbc(m: int, gammas: Floats) -> list[int]:
    count, size = 2**m - 1, 2 ** (m + 1)
    powers = _powers(polynomials.default_modulus(m), m)
    phi = 0.5 - 1.5 * np.ldexp(1.0, np.frexp(powers)[1] - 1 - m)
    twice = np.concatenate((phi, phi))
    kernel = np.fft.rfft(twice, size)
    padded, scores, factors = np.zeros(size), np.empty(size), np.empty(count)
    spectrum = np.empty(size // 2 + 1, np.complex128)
    products = padded[:count]
    products[:] = 1 + gammas[0] / (3 + gammas[0]) * phi
    vector = [1]
    for gamma in gammas[1:]:
        np.conjugate(np.fft.rfft(padded, out=spectrum), out=spectrum)
        spectrum *= kernel
        shift = int(np.fft.irfft(spectrum, size, out=scores)[:count].argmin())
        vector.append(int(powers[shift]))
        np.multiply(twice[shift : shift + count], gamma / (3 + gamma), out=factors)
        factors += 1
        products *= factors
    return vector


def _powers(modulus: int, m: int) -> Integers:
    powers, step = np.ones(1, np.int64), polynomials.generator(modulus)
    for _ in range(m):
        more = np.zeros_like(powers)
        for bit in range(m):
            more ^= (powers >> bit & 1) * polynomials.remainder(step << bit, modulus)
        powers, step = np.concatenate((powers, more)), polynomials.multiply(step, step, modulus)
    return powers[:-1]
