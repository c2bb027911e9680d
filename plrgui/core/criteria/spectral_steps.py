"""Lists of steps on Walsh spectra, which `loops.spectra` runs without returning to Python.

A writer depends on the weights and the criterion but not on the matrices, so it can be run again.
Spectra go by number, and a number that is released is used again.
"""

from collections.abc import Iterable

import numpy as np

from plrgui.core.criteria.kernel import Kernel
from plrgui.core.loops.lanes import WIDTH
from plrgui.core.loops.spectra import (
    IMPULSE,
    LARGER,
    MEASURE,
    UPDATE,
    VISIT,
    Steps,
    WalshArrays,
    run_steps,
)
from plrgui.core.support.arrays import Floats, Integers, aligned_zeros
from plrgui.core.support.progress import tracked

_POINTS_BETWEEN_CHECKS = 2**22


class StepWriter:
    """Writes down operations on numbered spectra, for `loops.spectra` to run later."""

    def __init__(self, kernel: Kernel, capacity: int) -> None:
        """`capacity` is the number of spectra in the `WalshArrays` that will run the steps."""
        self._kernel, self.capacity = kernel, capacity
        self._steps: list[tuple[int, int, int, int, float, float, float]] = []
        self._released: list[int] = []
        self._used = 0

    def take_steps(self) -> Steps:
        """Return the steps that were written since the last call."""
        assert self._used <= self.capacity  # the loops check nothing
        table, self._steps = np.array(self._steps, np.float64).reshape(-1, 7), []
        return Steps(table[:, :4].astype(np.int64), table[:, 4:].copy())

    def new(self) -> int:
        """Return the number of a free spectrum, whose content is finite but arbitrary."""
        if self._released:
            return self._released.pop()
        self._used += 1
        return self._used - 1

    def release(self, *spectra: int) -> None:
        self._released += spectra

    def constant(self, value: float) -> int:
        target = self.new()
        self._steps.append((IMPULSE, target, 0, 0, 0.0, 0.0, value))
        return target

    def copy(self, source: int) -> int:
        target = self.new()
        self._update(target, 0.0, source, 1.0)
        return target

    def add(self, target: int, weight: float, source: int) -> None:
        """Add weight * source to the target."""
        self._update(target, 1.0, source, weight)

    def keep_larger(self, target: int, source: int, place: int) -> None:
        """Raise each entry of the target to the source's, and note the source's mean at `place`."""
        self._steps.append((LARGER, target, source, place, 0.0, 0.0, 0.0))

    def multiply(self, target: int, keep: float, weight: float, j: int, source: int) -> None:
        """Set the target to keep * target + weight * (offset + K_j) * source."""
        _, deltas, scale, offset, _ = self._kernel.of(j)
        if len(deltas) == 1:
            self._update(target, keep, source, weight * offset, weight * scale * deltas[0], j)
            return
        # The product less 1 is a sum, whose term r is delta_r psi_r times the factors before it.
        so_far, term = self.copy(source), self.new()
        self._update(target, keep, source, weight * offset)
        for r, delta in enumerate(deltas[:-1]):
            self._update(term, 0.0, so_far, 0.0, delta, j * len(deltas) + r)
            self._update(target, 1.0, term, weight * scale)
            self._update(so_far, 1.0, term, 1.0)
        last = (j + 1) * len(deltas) - 1
        self._update(target, 1.0, so_far, 0.0, weight * scale * deltas[-1], last)
        self.release(so_far, term)

    def with_components(self, source: int, j: int, places: Iterable[int]) -> int:
        """Return a new spectrum: the source times 1 + delta_r psi_r for these components of j."""
        deltas, target = self._kernel.of(j).deltas, self.new()
        for r in places:
            self._update(target, 0.0, source, 1.0, deltas[r], j * len(deltas) + r)
            source = target
        if source != target:
            self._update(target, 0.0, source, 1.0)
        return target

    def measure(self, j: int, weight: float, source: int) -> None:
        """Add the mean of weight * K_j * source to the merit of coordinate j."""
        _, deltas, scale, _, _ = self._kernel.of(j)
        for r, delta in enumerate(deltas):
            factor = self.with_components(source, j, range(r)) if r else source
            component = j * len(deltas) + r
            self._steps.append((MEASURE, j, factor, component, 0.0, 0.0, weight * scale * delta))
            if r:
                self.release(factor)

    def visit(self, j: int, source: int) -> None:
        """Tune each component of coordinate j, whose K multiplies the source."""
        count = len(self._kernel.deltas)
        for r in range(count):
            others = [other for other in range(count) if other != r]
            factor = self.with_components(source, j, others) if others else source
            self._steps.append((VISIT, 0, factor, j * count + r, 0.0, 0.0, 0.0))
            if others:
                self.release(factor)

    def _update(
        self,
        target: int,
        keep: float,
        source: int,
        direct: float,
        gain: float = 0.0,
        component: int = 0,
    ) -> None:
        self._steps.append((UPDATE, target, source, component, keep, direct, gain))


def walsh_arrays(kernel: Kernel, rows: Integers, m: int, spectra: int) -> WalshArrays:
    size, digits = max(2**m, WIDTH), rows.shape[1]
    return WalshArrays(
        rows=rows,
        m=m,
        psi=kernel.coefficients(digits),
        spectra=aligned_zeros(spectra, size),
        folds=aligned_zeros(2 * size),
        levels=np.zeros(m, np.int64),
        shares=np.zeros((m + 1, 2)),
    )


def walsh_bytes(m: int, spectra: int) -> int:
    return int(8 * 2**m * (spectra + 2))


def run_all_steps(walsh: WalshArrays, steps: Steps, merits: Floats) -> None:
    """Run the steps, with a chance to cancel every few milliseconds."""
    stride = max(1, _POINTS_BETWEEN_CHECKS >> walsh.m)
    for first in tracked(range(0, len(steps.places), stride)):
        run_steps(walsh, steps, first, min(first + stride, len(steps.places)), merits)
