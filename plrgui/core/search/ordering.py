"""An order for a tuned net's points in which its first half, quarter, ... can be used alone.

The merit is a mean of W(n) over the points, plus a constant. Each a other than 0 marks a half: the
n that share an even number of bits with a. Its merit exceeds the whole net's by the Walsh
coefficient of W at a, so one spectrum scores all halves. The best is put first, by a change of the
columns' basis, and the same is then done within it. In all this costs O(N s).
"""

import numpy as np

from plrgui.core.criteria.interactions import Interactions, interactions_for
from plrgui.core.criteria.spectral_steps import StepWriter, run_all_steps, walsh_arrays, walsh_bytes
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, is_triangular_sequence, matrix_rows, reordered
from plrgui.core.search.request import Request
from plrgui.core.search.tuner import rounded_steps
from plrgui.core.support.arrays import Floats
from plrgui.core.support.progress import tracked

_TIE = 1e-9
"""Halves this close, relatively, count as equally good, and the smallest a is taken."""
_PRODUCTS_AT_ONCE = 1000


def with_best_halves_first(net: DigitalNet, request: Request) -> DigitalNet:
    """Return the same points, ordered so that each first half is best by the request's merit.

    Tuning may have found nothing better than a lattice rule or a sequence. Those keep their order,
    without which they would be neither.
    """
    if isinstance(net, PolynomialLatticeRule):
        return net
    numbers = [1 << c for c in range(net.m)]
    if is_triangular_sequence(net):
        return reordered(net, numbers)
    spectrum = _merit_spectrum(net, interactions_for(request.criterion, request.weights))
    for count in range(net.m, 1, -1):
        excess = spectrum[1:]
        half = 1 + int(np.argmax(excess <= excess.min() * (1 + _TIE)))
        pivot = half.bit_length() - 1
        outside = numbers.pop(pivot)
        for c in range(pivot):
            if half >> c & 1:
                numbers[c] ^= outside
        numbers.insert(count - 1, outside)
        spectrum = _within_half(spectrum, half)
    return reordered(net, numbers)


def ordering_bytes(request: Request) -> int:
    interactions = interactions_for(request.criterion, request.weights)
    return walsh_bytes(request.m, _spectra_needed(interactions))


def _spectra_needed(interactions: Interactions) -> int:
    return interactions.spectra_needed(1) + 2


def _merit_spectrum(net: DigitalNet, interactions: Interactions) -> Floats:
    """Return the Walsh spectrum of W, summed from positive terms and in one fixed order."""
    kernel, capacity = interactions.kernel, _spectra_needed(interactions)
    walsh = walsh_arrays(kernel, matrix_rows(net.matrices, net.digits), net.m, capacity)
    writer = StepWriter(kernel, capacity)
    state, total = interactions.start(writer), writer.constant(0.0)
    products = max(1, interactions.products(net.s, has_all_others=False))
    stride = max(1, int(_PRODUCTS_AT_ONCE * net.s / products))
    for first in tracked(range(0, net.s, stride)):
        for j in range(first, min(first + stride, net.s)):
            if interactions.weight(j) and interactions.completes_subsets(j):
                multiplier = interactions.multiplier(writer, state, j, is_last=False)
                writer.multiply(total, 1.0, interactions.weight(j), j, multiplier)
                if multiplier not in state:
                    writer.release(multiplier)
            if remaining := net.s - 1 - j:
                interactions.absorb(writer, state, j, remaining)
        run_all_steps(walsh, rounded_steps(writer), walsh.folds)
    return walsh.spectra[total, : 2**net.m].copy()


def _within_half(spectrum: Floats, half: int) -> Floats:
    """Return the spectrum on a half, where the Walsh functions b and b xor `half` are one."""
    pivot = 1 << half.bit_length() - 1
    pairs = spectrum.reshape(-1, 2, pivot)
    return np.ravel(pairs[:, 0] + pairs[:, 1, np.arange(pivot) ^ (half - pivot)])
