"""Criteria built up on Walsh spectra, where every term is positive and nothing cancels."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from plrgui.core.criteria import point_scorer, spectral_choice
from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.criteria.interactions import Interactions, State
from plrgui.core.criteria.recurrences.base import PartialVector, Recurrence, Scoring
from plrgui.core.criteria.spectral_steps import StepWriter, run_all_steps, walsh_arrays, walsh_bytes
from plrgui.core.pointsets.nets import DigitalNet, matrix_rows
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import require_memory
from plrgui.core.support.progress import aside, tracked

_SMALLEST_MERIT = 1e-280
"""Below this, terms that count may have been lost to underflow."""
_DIGITS_OF_A_DOUBLE = 52
_STEPS_AT_ONCE = 2000
_WORK_OF_A_PRODUCT = 2.0
_CANDIDATES = 16


class SpectralRecurrence(Recurrence):
    """The recurrence for the criteria other than B, which keeps Walsh spectra as its state."""

    choice_work = 3.0
    choice_seconds = 1.5e-4

    def __init__(self, interactions: Interactions, over_points: Recurrence | None) -> None:
        """`over_points` is used for as long as one FFT in doubles can rank its scores."""
        self.interactions, self._over_points = interactions, over_points
        self.interlacing = len(interactions.kernel.deltas)
        self.s = interactions.s * self.interlacing
        self.spectra = interactions.spectra_needed(1) + 1
        beyond_field = spectral_choice.BYTES_PER_POINT - point_scorer.BYTES_PER_POINT
        self.arrays = (walsh_bytes(0, self.spectra) + beyond_field) // 16 + 1
        products = interactions.products(interactions.s, has_all_others=False)
        self.work = self.rework = _WORK_OF_A_PRODUCT * self.interlacing * max(products, 1)

    def at_size(self, m: int) -> Recurrence:
        is_in_reach = self.interactions.kernel.decay * m <= _DIGITS_OF_A_DOUBLE
        return self._over_points if self._over_points and is_in_reach else self

    def table_bytes(self, m: int) -> int:
        return 2 * walsh_bytes(m, self.spectra) if self.at_size(m) is self else 0

    def table(self, net: DigitalNet, every_m: bool = False) -> Floats:
        quicker = self.at_size(net.m)
        table = self._table(net, every_m) if quicker is self else quicker.table(net, every_m)
        if not _SMALLEST_MERIT < table[-1, -1] < np.inf:
            raise InputError(
                "This merit is beyond the range of a double, so its digits cannot be trusted. "
                "Use weights nearer 1, or a smaller m or α.",
                "weights",
            )
        return table

    def empty_vector(self, field: GaloisField) -> PartialVector:
        quicker = self.at_size(field.m)
        return _SpectralVector(field, self) if quicker is self else quicker.empty_vector(field)

    def _table(self, net: DigitalNet, every_m: bool) -> Floats:
        require_memory(self.table_bytes(net.m), "Each step down in m halves that.")
        interactions, rows = self.interactions, matrix_rows(net.matrices, net.digits)
        sizes = range(net.m + 1) if every_m else [net.m]
        by_size = [walsh_arrays(interactions.kernel, rows % 2**m, m, self.spectra) for m in sizes]
        increments = np.zeros((len(sizes), net.s))
        writer = StepWriter(interactions.kernel, self.spectra)
        state = interactions.start(writer)
        stride = max(1, int(_STEPS_AT_ONCE * net.s / self.work))
        for first in tracked(range(0, net.s, stride)):
            for j in range(first, min(first + stride, net.s)):
                self._measure(writer, state, j)
            steps = writer.take_steps()
            for i in tracked(range(len(sizes)), cost=lambda i: 2 ** sizes[i]):
                run_all_steps(by_size[i], steps, increments[i])
        return np.cumsum(increments, axis=1)

    def _measure(self, writer: StepWriter, state: State, j: int) -> None:
        interactions = self.interactions
        if interactions.weight(j) and interactions.completes_subsets(j):
            multiplier = interactions.multiplier(writer, state, j, is_last=False)
            writer.measure(j, interactions.weight(j), multiplier)
            if multiplier not in state:
                writer.release(multiplier)
        if remaining := interactions.s - 1 - j:
            interactions.absorb(writer, state, j, remaining)


@dataclass(frozen=True, eq=False)
class _Multiplier:
    """What a new component is scored against. It adds `factor` times its score to the merit."""

    spectrum: Floats
    factor: float


class _SpectralVector(PartialVector):
    """A partial vector on spectra indexed by residues, so q's matrix has the rows q, x q, ..."""

    def __init__(self, field: GaloisField, recurrence: SpectralRecurrence) -> None:
        super().__init__(field, recurrence)
        self._interactions, self._spectra = recurrence.interactions, recurrence.spectra
        rows = np.zeros((recurrence.s, field.m), np.int64)
        self._walsh = walsh_arrays(self._interactions.kernel, rows, field.m, self._spectra)
        self._choice = spectral_choice.SpectralChoice(field, self._walsh)
        self._clear()

    def scoring(self) -> Scoring:
        multiplier = self._next_multiplier()
        minimisers = partial(self._choice.minimisers, multiplier.spectrum)
        return Scoring(partial(self._contenders, multiplier), minimisers)

    def append_winner(self, exponent: int) -> None:
        self.append(exponent)
        if self.length % self._interlacing == 0:
            self._lower_state()

    def leaders(self, distinct: bool) -> list[tuple[int, float]]:
        multiplier = self._next_multiplier()
        exponents = self._ranked(multiplier, self.use_limit(distinct), _CANDIDATES)
        return [(exponent, self._added(multiplier, exponent)) for exponent in exponents]

    def _replacement(self, j: int, limit: int, rank: int) -> tuple[int, float]:
        interactions, (coordinate, place) = self._interactions, divmod(j, self._interlacing)
        self._clear()
        others = [i for i in range(interactions.s) if i != coordinate]
        for done, i in enumerate(others):
            interactions.absorb(self._writer, self._state, i, len(others) - done)
        siblings = [r for r in range(self._interlacing) if r != place]
        multiplier = self._multiplier(j, siblings, is_last=True)
        new = self._ranked(multiplier, limit, rank + 1)[-1]
        return new, self._added(multiplier, new) - self._added(multiplier, int(self.exponents[j]))

    def _contenders(self, multiplier: _Multiplier, limit: int, wanted: int = 1) -> Integers:
        if not multiplier.factor:
            return self._choice.winner_of_all(limit)
        return self._choice.contenders(multiplier.spectrum, limit, wanted)

    def _ranked(self, multiplier: _Multiplier, limit: int, wanted: int) -> list[int]:
        contenders = self._contenders(multiplier, limit, wanted)
        return self._choice.ranked(multiplier.spectrum, contenders)[:wanted]

    def _added(self, multiplier: _Multiplier, exponent: int) -> float:
        return multiplier.factor * self._choice.score(multiplier.spectrum, exponent)

    def _next_multiplier(self) -> _Multiplier:
        earlier = list(range(self.length % self._interlacing))
        return self._multiplier(self.length, earlier, is_last=False)

    def _multiplier(self, component: int, siblings: list[int], is_last: bool) -> _Multiplier:
        interactions, writer = self._interactions, self._writer
        j, place = divmod(component, self._interlacing)
        of_coordinate = interactions.multiplier(writer, self._state, j, is_last)
        factor = writer.with_components(of_coordinate, j, siblings)
        writer.release(*{of_coordinate, factor} - set(self._state))
        self._run()
        spectrum = self._walsh.spectra[factor]
        spectrum[0] = 0.0
        kernel = interactions.kernel.of(j)
        return _Multiplier(spectrum, interactions.weight(j) * kernel.scale * kernel.deltas[place])

    def _lower_state(self) -> None:
        """Take the constant part off each spectrum: it ranks nothing, and can swamp the scores."""
        self._run()
        for number in self._state:
            spectrum = self._walsh.spectra[number, : self.field.count + 1]
            spectrum -= spectrum.min()

    def _run(self) -> None:
        with aside():
            run_all_steps(self._walsh, self._writer.take_steps(), self._walsh.folds)

    def _clear(self) -> None:
        self._writer = StepWriter(self._interactions.kernel, self._spectra)
        self._state = self._interactions.start(self._writer)

    def _absorb(self, j: int) -> None:
        self._restore(j)
        coordinate, place = divmod(j, self._interlacing)
        remaining = self._interactions.s - 1 - coordinate
        if place == self._interlacing - 1 and remaining:
            self._interactions.absorb(self._writer, self._state, coordinate, remaining)

    def _restore(self, j: int) -> None:
        self._walsh.rows[j] = self.field.multiples(int(self.field.powers[self.exponents[j]]))
