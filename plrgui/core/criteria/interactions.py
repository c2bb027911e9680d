"""What multiplies one coordinate's K in the merit, for each weight family, as steps on spectra.

The merit is linear in each K_j. A state is a list of spectra that coordinates are absorbed into, in
any order, and from which the next coordinate's multiplier can be read.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.kernel import Kernel
from plrgui.core.criteria.spectral_steps import StepWriter
from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats
from plrgui.core.support.logarithms import safe_log
from plrgui.core.support.symmetric import exponents_above, log_symmetric
from plrgui.core.weights.base import Weights
from plrgui.core.weights.pod import PodWeights
from plrgui.core.weights.subsets import Subsets, SubsetWeights

State = list[int]


class Interactions(ABC):
    """Writes the steps on spectra that give each coordinate's multiplier, for one family."""

    def __init__(self, kernel: Kernel, s: int) -> None:
        self.kernel, self.s = kernel, s

    @abstractmethod
    def start(self, writer: StepWriter) -> State:
        """Return the state with no coordinate in it."""

    @abstractmethod
    def absorb(self, writer: StepWriter, state: State, j: int, remaining: int) -> None:
        """Take coordinate j into the state, with `remaining` others still to come."""

    def multiplier(self, writer: StepWriter, state: State, j: int, is_last: bool) -> int:
        """Return the spectrum that weight(j) * K_j multiplies. If it is new, the caller frees it.

        The state holds all other coordinates if `is_last`, and otherwise those before j.
        """
        return state[0]

    @abstractmethod
    def weight(self, j: int) -> float: ...

    def completes_subsets(self, j: int) -> bool:
        """Return whether coordinate j's term counts in the merit, when they come in order."""
        return True

    @abstractmethod
    def products(self, count: int, has_all_others: bool) -> float:
        """Estimate how many products with a K give the multipliers of `count` coordinates."""

    @abstractmethod
    def spectra(self, count: int) -> int:
        """Return the most spectra that a sweep over `count` coordinates holds at once."""

    def spectra_needed(self, count: int) -> int:
        """Return `spectra`, plus the two in which interlaced components are multiplied."""
        return self.spectra(count) + (2 if len(self.kernel.deltas) > 1 else 0)

    def sweep(self, writer: StepWriter, state: State, coordinates: Sequence[int]) -> None:
        """Visit each coordinate with all the others absorbed, and release the state.

        Taking a coordinate out again would cancel, so each half is visited with the other half
        absorbed, which takes log2(s) absorptions of each.
        """
        if len(coordinates) == 1:
            self.visit(writer, state, coordinates[0], is_last=True)
            writer.release(*state)
            return
        middle = len(coordinates) // 2
        first, second = coordinates[:middle], coordinates[middle:]
        twin = [writer.copy(spectrum) for spectrum in state]
        for own_state, absorbed, visited in ((twin, second, first), (state, first, second)):
            for done, j in enumerate(absorbed, 1):
                self.absorb(writer, own_state, j, len(coordinates) - done)
            self.sweep(writer, own_state, visited)

    def visit(self, writer: StepWriter, state: State, j: int, is_last: bool) -> None:
        multiplier = self.multiplier(writer, state, j, is_last)
        writer.visit(j, multiplier)
        if multiplier not in state:
            writer.release(multiplier)


def interactions_for(
    criterion: Criterion, weights: Weights, gammas: Floats | None = None
) -> Interactions:
    """Return the interactions of the weights' family. Any `gammas` replace the weights' own."""
    kernel = criterion.kernel
    if isinstance(weights, SubsetWeights):
        kind = SingleSubsetInteractions if len(weights.subsets) == 1 else SubsetInteractions
        return kind(kernel, weights.subsets, weights.s)
    if gammas is None:
        gammas = weights.by_coordinate()
    if isinstance(weights, PodWeights):
        log_orders = weights.given_log_orders[: criterion.order_count(weights)]
        return OrderInteractions(kernel, log_orders, gammas)
    return ProductInteractions(kernel, gammas)


def _depth(count: int) -> int:
    return math.ceil(math.log2(count))


class ProductInteractions(Interactions):
    """Product weights, whose state is the product of 1 + gamma_j (offset + K_j)."""

    def __init__(self, kernel: Kernel, gammas: Floats) -> None:
        super().__init__(kernel, len(gammas))
        self._gammas: list[float] = gammas.tolist()

    def start(self, writer: StepWriter) -> State:
        return [writer.constant(1.0)]

    def absorb(self, writer: StepWriter, state: State, j: int, remaining: int) -> None:
        if self._gammas[j]:
            writer.multiply(state[0], 1.0, self._gammas[j], j, state[0])

    def weight(self, j: int) -> float:
        return self._gammas[j]

    def products(self, count: int, has_all_others: bool) -> float:
        return count * (math.log2(count) + 0.5) if has_all_others else count

    def spectra(self, count: int) -> int:
        return _depth(count) + 1


class OrderInteractions(Interactions):
    """Weights by order, whose spectrum l multiplies the product of l + 1 coordinates to come.

    It is scaled by a power of two near their sum, so that Gamma_k = k! cannot overflow.
    """

    def __init__(self, kernel: Kernel, log_orders: Floats, gammas: Floats) -> None:
        super().__init__(kernel, len(gammas))
        self._gammas: list[float] = gammas.tolist()
        logs = log_symmetric(safe_log(gammas * (kernel.offset + kernel.largest)), len(log_orders))
        exponents = exponents_above(logs - math.log(2) / 2)  # the nearest powers of two
        self._first_scale = np.ldexp(1.0, -exponents[0])
        self._ratios: list[float] = np.ldexp(1.0, exponents[:-1] - exponents[1:]).tolist()
        self.orders: list[float] = elementary.exp(log_orders + math.log(2) * exponents).tolist()

    def start(self, writer: StepWriter) -> State:
        return [writer.constant(order) for order in self.orders]

    def absorb(self, writer: StepWriter, state: State, j: int, remaining: int) -> None:
        if self._gammas[j]:
            for order in range(min(len(state) - 1, remaining)):
                weight = self._gammas[j] * self._ratios[order]
                writer.multiply(state[order], 1.0, weight, j, state[order + 1])
        writer.release(*state[remaining:])
        del state[remaining:]

    def weight(self, j: int) -> float:
        return float(self._gammas[j] * self._first_scale)

    def products(self, count: int, has_all_others: bool) -> float:
        top = len(self.orders)
        if not has_all_others:
            return count * min(top, self.s / 2)
        return sum(count * min(top, 0.75 * count / 2**level) for level in range(_depth(count) + 1))

    def spectra(self, count: int) -> int:
        top = len(self.orders)
        if count == 1:
            return top + 1
        halves = (math.ceil(count / 2**level) for level in range(1, _depth(count) + 1))
        return 2 * top + sum(min(top, half) for half in halves)  # a copy is whole at first


class SingleSubsetInteractions(Interactions):
    """One listed subset, whose state is the product of offset + K_j over its members so far."""

    def __init__(self, kernel: Kernel, subsets: Subsets, s: int) -> None:
        super().__init__(kernel, s)
        [(members, self._weight)] = subsets.items()
        self._members, self._last = set(members), max(members)

    def start(self, writer: StepWriter) -> State:
        return [writer.constant(1.0)]

    def absorb(self, writer: StepWriter, state: State, j: int, remaining: int) -> None:
        if j in self._members:
            writer.multiply(state[0], 0.0, 1.0, j, state[0])

    def multiplier(self, writer: StepWriter, state: State, j: int, is_last: bool) -> int:
        return state[0] if j in self._members else writer.constant(0.0)

    def weight(self, j: int) -> float:
        return self._weight if j in self._members else 0.0

    def completes_subsets(self, j: int) -> bool:
        return j == self._last

    def products(self, count: int, has_all_others: bool) -> float:
        return count * (math.log2(count) + 0.5) if has_all_others else count

    def spectra(self, count: int) -> int:
        return _depth(count) + 2


class SubsetInteractions(Interactions):
    """Listed subsets, which keep no state: each multiplier is summed afresh, by Horner's rule."""

    def __init__(self, kernel: Kernel, subsets: Subsets, s: int) -> None:
        super().__init__(kernel, s)
        self._holding: list[list[tuple[tuple[int, ...], float]]] = [[] for _ in range(s)]
        for subset, weight in subsets.items():
            for j in subset:
                self._holding[j].append((subset, weight))
        self._sizes = np.array([len(subset) for subset in subsets])

    def start(self, writer: StepWriter) -> State:
        return []

    def absorb(self, writer: StepWriter, state: State, j: int, remaining: int) -> None:
        pass

    def multiplier(self, writer: StepWriter, state: State, j: int, is_last: bool) -> int:
        terms = sorted(
            (tuple(sorted(set(subset) - {j})), weight)
            for subset, weight in self._holding[j]
            if is_last or j == max(subset)
        )
        return _sum_of_products(writer, terms)

    def weight(self, j: int) -> float:
        return 1.0

    def products(self, count: int, has_all_others: bool) -> float:
        each = self._sizes * self._sizes if has_all_others else self._sizes
        return float(np.sum(each)) * count / self.s

    def spectra(self, count: int) -> int:
        return min(int(self._sizes.max()), len(self._sizes)) + 2


def _sum_of_products(writer: StepWriter, terms: list[tuple[tuple[int, ...], float]]) -> int:
    """Return the spectrum of a sum of sorted (members, weight), sharing their first factors."""
    path: list[int] = []
    sums: list[int | None] = [None]  # at each depth, what multiplies the path down to it

    def climb() -> None:
        inner, j = sums.pop(), path.pop()
        assert inner is not None
        if sums[-1] is None:
            writer.multiply(inner, 0.0, 1.0, j, inner)
            sums[-1] = inner
        else:
            writer.multiply(sums[-1], 1.0, 1.0, j, inner)
            writer.release(inner)

    for members, weight in terms:
        while tuple(path) != members[: len(path)]:
            climb()
        sums += [None] * (len(members) - len(path))
        path += members[len(path) :]
        sums[-1] = writer.constant(weight)
    while path:
        climb()
    return writer.constant(0.0) if sums[0] is None else sums[0]
