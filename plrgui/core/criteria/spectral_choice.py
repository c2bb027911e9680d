"""The best components of a lattice rule against a Walsh spectrum, however small their scores.

The spectrum is indexed by residues, and the score of q is sum_k psi(degree of k) * spectrum[k q]:
a cyclic correlation of positive numbers. One FFT errs by 1e-16 of the largest products, which can
be far above the best score. But a product above a known score only rules a candidate out, so the
spectrum can be clipped to suit each band of psi's sizes, and each band correlated on its own.
Whatever the FFTs cannot tell apart is scored directly.
"""

import math

import numpy as np

from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.loops import screening
from plrgui.core.loops.convolution import wrap_round
from plrgui.core.loops.scoring import FFT_ERROR, UNLIMITED
from plrgui.core.loops.spectra import WalshArrays, mean_with_psi
from plrgui.core.loops.two_threads import convolve
from plrgui.core.support.arrays import Floats, Integers, aligned_zeros
from plrgui.core.support.progress import aside, checkpoint, tracked

BYTES_PER_POINT = 112

_TIE = 2.0**-44
"""Scores this close, relatively, differ by no more than the rounding of their sums."""
_NEGLIGIBLE = 1e-300
_DIRECT = 24
"""Scoring this many candidates directly costs about as much as one more FFT."""
_BAND_BITS = 14
"""The range of psi's coefficients within a band. Each round of bands gains 2^20 or more."""


class SpectralChoice:
    """The tables and the work space that rank one field's candidates against a spectrum."""

    def __init__(self, field: GaloisField, walsh: WalshArrays) -> None:
        self._field, self._walsh = field, walsh
        self._work, self._scores = aligned_zeros(2 * field.size), aligned_zeros(field.size)
        self._values, self._listed = aligned_zeros(field.size), np.empty(field.size, np.int64)
        # Of the powers in reverse, so that a product of transforms correlates.
        reversed_powers = field.powers[-np.arange(field.size) % field.count]
        self._degrees = (np.frexp(reversed_powers)[1] - 1).astype(np.uint8)
        self._all_degrees = self._transformed(walsh.psi[: field.m])

    def score(self, spectrum: Floats, exponent: int) -> float:
        rows = self._field.multiples(int(self._field.powers[exponent]))
        return mean_with_psi(self._walsh, spectrum, rows)

    def contenders(self, spectrum: Floats, limit: int, wanted: int = 1) -> Integers:
        """Return a few exponents that include the `wanted` best of those within the use `limit`.

        The spectrum's origin, which is the same in every score, must be zero.
        """
        screening.in_order_of_powers(spectrum, self._field.powers, self._values)
        least, _, largest = screening.extent(self._values)
        if least >= largest * (1 - _TIE) or largest < _NEGLIGIBLE:
            return self.winner_of_all(limit)
        with aside():
            return self._screened(spectrum, limit, wanted)

    def winner_of_all(self, limit: int) -> Integers:
        """Return the exponent that wins the tie, as the only contender, if all are equal."""
        return np.array([self._field.break_tie(self._field.allowed(limit))])

    def minimisers(self, spectrum: Floats, contenders: Integers) -> Integers:
        scores = self._levelled_scores(spectrum, contenders)
        return np.asarray(contenders[scores == scores.min()])

    def ranked(self, spectrum: Floats, contenders: Integers) -> list[int]:
        """Return the contenders, best first."""
        scores = self._levelled_scores(spectrum, contenders)
        order = np.lexsort((self._field.tie_ranks[contenders], scores))
        return [int(exponent) for exponent in contenders[order]]

    def _levelled_scores(self, spectrum: Floats, contenders: Integers) -> Floats:
        """Score the contenders directly, and make equal those that tie for the least."""
        if len(contenders) == 1:
            return np.zeros(1)
        with aside():
            scores = np.array([self.score(spectrum, k) for k in tracked(contenders.tolist())])
        return np.asarray(np.maximum(scores, scores.min() * (1 + _TIE)))

    def _screened(self, spectrum: Floats, limit: int, wanted: int) -> Integers:
        few = wanted + _DIRECT
        if self._field.count <= few:
            return self._field.allowed(limit)
        estimates, error = self._correlation(self._values, *self._all_degrees)
        exponents = self._within_error(estimates, error, limit, wanted)
        previous = math.inf
        while len(exponents) > few:
            likely = exponents[np.argpartition(estimates[exponents], few)[:few]]
            ceiling = sorted(self.score(spectrum, exponent) for exponent in likely)[wanted - 1]
            if ceiling > previous / 4:
                break
            estimates, error = self._by_bands(ceiling)
            exponents, previous = self._within_error(estimates, error, limit, wanted), ceiling
        return exponents

    def _within_error(self, estimates: Floats, error: float, limit: int, wanted: int) -> Integers:
        count = self._field.count
        estimates[count:] = np.inf
        if limit != UNLIMITED:
            estimates[:count][self._field.uses > limit] = np.inf
        last = estimates.min() if wanted == 1 else np.partition(estimates, wanted - 1)[wanted - 1]
        bound = np.nextafter(last + 2 * error, np.inf)
        return self._listed[: screening.list_below(estimates, bound, self._listed)]

    def _by_bands(self, ceiling: float) -> tuple[Floats, float]:
        """Estimate the scores below twice the ceiling, up to a common term, with an error bound."""
        psi = self._walsh.psi[: self._field.m]
        width = 1 + int(_BAND_BITS / math.log2(psi[0] / psi[1]))
        estimates, error = np.zeros(self._field.size), 0.0
        for first in range(0, len(psi), width):
            checkpoint()
            band = np.zeros(len(psi))
            band[first : first + width] = psi[first : first + width]
            clipped = np.minimum(self._values, 2 * ceiling / psi[first : first + width].min())
            more, more_error = self._correlation(clipped, *self._transformed(band))
            estimates += more
            error += more_error
        return estimates, error

    def _transformed(self, by_degree: Floats) -> tuple[Floats, float, float]:
        """Transform psi's coefficients over their largest. Also return that, and their norm."""
        field, unit = self._field, float(by_degree.max())
        transform = aligned_zeros(2 * field.size)
        norm = screening.load_scaled(by_degree[self._degrees], field.count, 0.0, unit, transform)
        convolve(transform, transform[:0], field.roots)
        return transform, unit, norm

    def _correlation(
        self, values: Floats, transform: Floats, psi_unit: float, psi_norm: float
    ) -> tuple[Floats, float]:
        """Return every exponent's score, up to a common term, and a bound on the error."""
        _, mean, unit = screening.extent(values)
        unit = max(unit, _NEGLIGIBLE)
        norm = screening.load_scaled(values, self._field.count, mean, unit, self._work)
        convolve(self._work, transform, self._field.roots)
        wrap_round(self._work, self._scores)
        self._scores *= unit * psi_unit
        return self._scores, unit * psi_unit * FFT_ERROR * norm * psi_norm
