"""The Walsh spectra on which the parts of one net's merit are computed."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from plrgui.core.criteria.kernel import Kernel
from plrgui.core.criteria.spectral_steps import StepWriter, run_all_steps, walsh_arrays, walsh_bytes
from plrgui.core.pointsets.nets import DigitalNet, matrix_rows
from plrgui.core.support.arrays import Floats
from plrgui.core.support.limits import require_memory
from plrgui.core.support.progress import tracked

T = TypeVar("T")

_FOR_INTERLACING = 2
_COORDINATES_AT_ONCE = 128
_LEAST_POINTS = 2**15
"""A step on fewer points is charged as one on so many, since writing it takes time too."""


class Spectra:
    """Room for `capacity` functions of a net's points, which a writer's steps fill and multiply.

    The steps multiply by K alone, since a group's weight accounts for the kernel's offset.
    """

    def __init__(self, net: DigitalNet, kernel: Kernel, capacity: int) -> None:
        self.kernel = kernel._replace(offset=0.0)
        self.largest = [kernel.of(j).largest for j in range(net.s)]
        """Each coordinate's K at the origin, which is the sum of its spectrum."""
        self.work = 0.0
        """The steps so far, times the points that each took."""
        self._capacity = capacity + (_FOR_INTERLACING if net.interlacing > 1 else 0)
        require_memory(walsh_bytes(net.m, self._capacity), "Each step down in m halves that.")
        rows = matrix_rows(net.matrices, net.digits)
        self._walsh = walsh_arrays(kernel, rows, net.m, self._capacity)

    def writer(self) -> StepWriter:
        """Return a writer to which all the spectra are free."""
        return StepWriter(self.kernel, self._capacity)

    def run(self, writer: StepWriter, means: Floats | None = None) -> None:
        """Run the steps that were written. `means` takes what they measure."""
        steps = writer.take_steps()
        self.charge(len(steps.places))
        run_all_steps(self._walsh, steps, np.empty(0) if means is None else means)

    def charge(self, steps: float) -> None:
        self.work += steps * max(2**self._walsh.m, _LEAST_POINTS)

    def running(
        self, writer: StepWriter, items: Sequence[T], means: Floats | None = None
    ) -> Iterator[T]:
        """Yield the items, and run the steps that are written for them in batches."""
        for first in tracked(range(0, len(items), _COORDINATES_AT_ONCE)):
            yield from items[first : first + _COORDINATES_AT_ONCE]
            self.run(writer, means)

    def write_product(self, writer: StepWriter, group: Sequence[int]) -> int:
        """Return a new spectrum: that of the product of the group's K, over its largest value."""
        product = writer.constant(1.0)
        for j in group:
            writer.multiply(product, 0.0, 1 / self.largest[j], j, product)
        return product

    def mean_of_product(self, group: Sequence[int]) -> float:
        """Return the mean of the product of the group's K, over its largest value."""
        writer, means, last = self.writer(), np.zeros(len(self.largest)), group[-1]
        writer.measure(last, 1 / self.largest[last], self.write_product(writer, group[:-1]))
        self.run(writer, means)
        return float(means[last])

    def mean(self, spectrum: int) -> float:
        """Return the mean over the points of the function that has this spectrum."""
        return float(self._walsh.spectra[spectrum, 0])
