"""The best components of a lattice rule against a Walsh spectrum, however small their scores.

The spectrum is indexed by residues, and the score of q is sum_k psi(degree of k) * spectrum[k q]:
a cyclic correlation of positive numbers. One FFT errs by 1e-16 of the largest products, which can
be far above the best score. But a product above a known score only rules a candidate out, so the
spectrum can be clipped to suit each band of psi's sizes, and each band correlated on its own.
Whatever the FFTs cannot tell apart is scored directly.
"""

import math

import numpy as np

from plrgui.core.criteria.field import Residues
from plrgui.core.kernels.convolution import convolve, correlate
from plrgui.core.kernels.lanes import WIDTH
from plrgui.core.kernels.scoring import FFT_ERROR
from plrgui.core.kernels.spectra import Bench, mean_with_psi
from plrgui.core.support.arrays import Floats, Integers, aligned_zeros
from plrgui.core.support.progress import aside, checkpoint, tracked

BYTES_PER_POINT = 96

_TIE = 2.0**-44
"""Scores this close, relatively, differ by no more than the rounding of their sums."""
_DIRECT = 24
"""Scoring this many candidates directly costs about as much as one more FFT."""
_BAND_BITS = 14
"""The range of psi's coefficients within a band. Each round of bands gains 2^20 or more."""


class SpectralChoice:
    def __init__(self, field: Residues, bench: Bench) -> None:
        self._field, self._bench = field, bench
        self._work, self._scores = aligned_zeros(2 * field.size), aligned_zeros(field.size)
        self._degrees = (np.frexp(field.powers)[1] - 1).astype(np.uint8)
        self._all_degrees = self._transformed(bench.psi[: field.m])

    def score(self, spectrum: Floats, shift: int) -> float:
        rows = self._field.multiples(int(self._field.powers[shift]))
        return mean_with_psi(self._bench, spectrum, rows)

    def smallest(self, limit: int) -> int:
        """The shift to take where all are equally good."""
        allowed = np.flatnonzero(self._field.uses <= limit)
        return int(allowed[self._field.powers[allowed].argmin()])

    def best(self, spectrum: Floats, limit: int, wanted: int) -> list[tuple[int, float]]:
        """The best shifts used at most `limit` times, with their scores. Ties go to the smallest.

        The spectrum's origin, which is the same in every score, must be zero.
        """
        values = spectrum[self._field.powers]
        if values.min() >= values.max() * (1 - _TIE):
            shift = self.smallest(limit)
            return [(shift, self.score(spectrum, shift))]
        with aside():
            shifts = self._contenders(spectrum, values, limit, wanted)
            scores = np.array([self.score(spectrum, shift) for shift in tracked(shifts.tolist())])
        tied = np.maximum(scores, scores.min() * (1 + _TIE))
        order = np.lexsort((self._field.powers[shifts], tied))[:wanted]
        return list(zip(shifts[order].tolist(), scores[order].tolist(), strict=True))

    def _contenders(self, spectrum: Floats, values: Floats, limit: int, wanted: int) -> Integers:
        shifts = np.flatnonzero(self._field.uses <= limit)
        if len(shifts) <= wanted + _DIRECT:
            return shifts
        estimates, error = self._correlation(values, *self._all_degrees)
        shifts = _within_error(shifts, estimates, error, wanted)
        previous = math.inf
        while len(shifts) > wanted + _DIRECT:
            likely = shifts[
                np.argpartition(estimates[shifts], wanted + _DIRECT)[: wanted + _DIRECT]
            ]
            ceiling = sorted(self.score(spectrum, shift) for shift in likely)[wanted - 1]
            if ceiling > previous / 4:
                break
            estimates, error = self._by_bands(values, ceiling)
            shifts, previous = _within_error(shifts, estimates, error, wanted), ceiling
        return shifts

    def _by_bands(self, values: Floats, ceiling: float) -> tuple[Floats, float]:
        """Estimates that hold, up to a common term, for every score below twice the ceiling."""
        psi = self._bench.psi[: self._field.m]
        width = 1 + int(_BAND_BITS / math.log2(psi[0] / psi[1]))
        estimates, error = np.zeros(len(values)), 0.0
        for first in range(0, len(psi), width):
            checkpoint()
            band = np.zeros(len(psi))
            band[first : first + width] = psi[first : first + width]
            clipped = np.minimum(values, 2 * ceiling / psi[first : first + width].min())
            more, more_error = self._correlation(clipped, *self._transformed(band))
            estimates, error = estimates + more, error + more_error
        return estimates, error

    def _transformed(self, by_degree: Floats) -> tuple[Floats, float, float]:
        """psi's coefficients over their largest, transformed; then that largest, and their norm."""
        unit = float(by_degree.max())
        values = (by_degree / unit)[self._degrees]
        transform = aligned_zeros(2 * self._field.size)
        _load(transform, np.roll(values[::-1], 1))  # reversed, so that the product correlates
        convolve(transform, transform[:0], self._field.roots)
        return transform, unit, _norm(values)

    def _correlation(
        self, values: Floats, transform: Floats, psi_unit: float, psi_norm: float
    ) -> tuple[Floats, float]:
        """Every shift's score, up to a common term, and a bound on the error."""
        centred = values - values.mean()
        unit = float(values.max())
        centred /= unit
        _load(self._work, centred)
        correlate(self._work, transform, self._field.roots, self._scores)
        size = unit * psi_unit
        return size * self._scores[: len(values)], size * FFT_ERROR * _norm(centred) * psi_norm


def _load(work: Floats, values: Floats) -> None:
    """Put 2^m - 1 real values in the FFT's layout."""
    rows = work.reshape(-1, 2, WIDTH)
    whole = len(values) // WIDTH
    rows[:, 1] = rows[whole:, 0] = 0.0
    rows[:whole, 0] = values[: whole * WIDTH].reshape(-1, WIDTH)
    rows[whole, 0, : len(values) % WIDTH] = values[whole * WIDTH :]


def _norm(values: Floats) -> float:
    return math.sqrt(np.einsum("i,i->", values, values))


def _within_error(shifts: Integers, estimates: Floats, error: float, wanted: int) -> Integers:
    theirs = estimates[shifts]
    last = theirs.min() if wanted == 1 else np.partition(theirs, wanted - 1)[wanted - 1]
    return shifts[theirs <= float(last) + 2 * error]
