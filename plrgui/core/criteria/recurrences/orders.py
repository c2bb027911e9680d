"""Algorithm 1 for weights Gamma_|u| * prod_{j in u} gamma_j, with one array for each order.

Row l after coordinate j is divided by a power of two near its value at the origin. Rows then lie
in [0, 1] and their factors are real shares of the criterion, so Gamma_k = k! cannot overflow.
"""

import numpy as np

from plrgui.core.criteria.field import Field
from plrgui.core.criteria.recurrences.base import Recurrence, Step, Walk
from plrgui.core.kernels import orders as kernels
from plrgui.core.support.arrays import Bytes, Floats, aligned_zeros
from plrgui.core.support.symmetric import log_symmetric_table
from plrgui.core.support.wide_numbers import safe_log

_LN2 = np.log(2.0)
_BLOCK = 256


class OrderRecurrence(Recurrence):
    def __init__(self, log_orders: Floats, gammas: Floats, extensible: bool) -> None:
        """`log_orders[k - 1]` is log Gamma_k."""
        self._log_orders, self._gammas = log_orders, gammas
        self.s, top = len(gammas), len(log_orders)
        self.arrays = top + 1
        self.work = self.rework = 1.5 * top * (self.s - top / 2) + self.s

        logs = log_symmetric_table(safe_log(gammas / 2), top)
        alive = np.isfinite(logs)
        exponents = np.ceil(np.where(alive, logs, 0) / _LN2).astype(np.int32)
        self.keep = np.ldexp(alive[:-1] * 1.0, exponents[:-1] - exponents[1:])
        self.gain = np.zeros_like(self.keep)
        self.gain[:, 1:] = np.ldexp(
            alive[:-1, :-1] * gammas[:, None] / 2, exponents[:-1, :-1] - exponents[1:, 1:]
        )

        def scaled_orders(j: int | slice) -> Floats:
            scaled = np.where(alive[j, 1:], log_orders + _LN2 * exponents[j, 1:], -np.inf)
            return np.exp(scaled)

        self.final = scaled_orders(self.s)
        effective = scaled_orders(slice(1, None))
        if not extensible:
            # Subsets that reach past j count with 1/3 for each coordinate still to come.
            for j in range(self.s - 1, 0, -1):
                effective[j - 1] = self.keep[j, 1:] * effective[j]
                effective[j - 1, :-1] += self.gain[j, 2:] * effective[j, 1:] * (2 / 3)
        self.factors = self.gain[:, 1:] * effective * (2 / 3)
        at_origin = np.exp(logs[:-1, 1:-1] - _LN2 * exponents[:-1, 1:-1])
        self.origins = np.sum(self.factors[:, 1:] * at_origin, axis=1)

    def add_sums(self, levels: Bytes, sums: Floats) -> None:
        size = min(levels.shape[1], _BLOCK)
        rows, values = aligned_zeros(self.arrays - 1, 2, size), aligned_zeros(2, size)
        kernels.add_order_sums((self.keep, self.gain, self.factors), levels, rows, values, sums)

    def walk(self, field: Field) -> Walk:
        return _OrderWalk(field, self)

    def reordered(self, order: list[int]) -> "OrderRecurrence":
        return OrderRecurrence(self._log_orders, self._gammas[order], extensible=True)


class _OrderWalk(Walk):
    def __init__(self, field: Field, recurrence: OrderRecurrence) -> None:
        super().__init__(field, recurrence.s)
        self._recurrence = recurrence
        self._rows = aligned_zeros(recurrence.arrays - 1, 2, field.size)
        self._rows[0, 0] = 1.0
        self._values = aligned_zeros(2, field.size)

    def next_step(self) -> Step:
        return self._step(self._recurrence, self.length)

    def step_without(self, j: int) -> Step:
        # Taking a coordinate out of the rows is unstable, so they are built again without it.
        others = [i for i in range(len(self.shifts)) if i != j]
        moved = self._recurrence.reordered([*others, j])
        self._clear()
        for place, i in enumerate(others):
            self._take(moved, place, i)
        return self._step(moved, len(others))

    def _step(self, recurrence: OrderRecurrence, place: int) -> Step:
        kernels.combine_orders(self._rows, recurrence.factors[place], 1, self._values)
        return Step(self._values, recurrence.origins[place])

    def _take(self, recurrence: OrderRecurrence, place: int, j: int) -> None:
        keep, gain = recurrence.keep[place], recurrence.gain[place]
        kernels.absorb_orders(self._rows, keep, gain, self.field.tables.levels, self.shifts[j])

    def _clear(self) -> None:
        self._rows[1 : self.length + 1] = 0.0

    def _absorb(self, j: int) -> None:
        self._take(self._recurrence, j, j)
