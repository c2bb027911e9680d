"""General weights, listed subset by subset. The classical L2 discrepancy lists just one."""

import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.criteria.recurrences.products import ProductRecurrence
from plrgui.core.criteria.recurrences.subsets import SubsetRecurrence, Subsets
from plrgui.core.support.arrays import Floats
from plrgui.core.support.wide_numbers import log_expm1, log_sum, safe_log
from plrgui.core.weights.base import LOG_LARGEST, Series, Weights, overflow, rho
from plrgui.core.weights.enumeration import MAX_ENUMERATED, log_theorem_sum_of_all

_MAX_PARTS = 100_000


def subset_as_text(subset: tuple[int, ...]) -> str:
    return "{" + ",".join(str(j + 1) for j in subset) + "}"


class SubsetWeights(Weights):
    def __init__(self, text: str, family: str, subsets: Subsets, s: int) -> None:
        super().__init__(text, s)
        self.family = family
        self.subsets = {subset: weight for subset, weight in subsets.items() if weight}
        self._logs = np.log(np.array(list(self.subsets.values())))
        self._sizes = np.array([len(subset) for subset in self.subsets], np.int64)
        self._active = sorted({j for subset in self.subsets for j in subset})
        if self.log_total(1 / 2) > LOG_LARGEST:
            heaviest = list(self.subsets)[np.argmax(self._logs - self._sizes * np.log(2))]
            raise overflow(f"at the subset {subset_as_text(heaviest)[:40]}")
        self._require_visible()
        self._has_few_parts = np.sum(2.0 ** np.minimum(self._sizes, 64)) <= _MAX_PARTS
        self.theorem_is_relaxed = not (
            len(self.subsets) == 1 or len(self._active) <= MAX_ENUMERATED or self._has_few_parts
        )

    def _recurrence(self, extensible: bool) -> Recurrence:
        if len(self.subsets) > 1 or extensible:
            return SubsetRecurrence(self.subsets, self.s, extensible)
        c = np.zeros(self.s)
        c[self._active] = 1.0
        return ProductRecurrence(c, np.full(self.s, self.log_total(1 / 3)))

    def log_total(self, value: float) -> float:
        return float(log_sum(self._logs + self._sizes * math.log(value)))

    def subset_sum(self, values: Floats) -> Floats:
        total = np.zeros(values.shape[1])
        for subset, weight in self.subsets.items():
            term = weight * values[subset[0]]
            for j in subset[1:]:
                term *= values[j]
            total += term
        return total

    def log_theorem_sum(self, lambdas: Floats) -> Floats:
        if len(self.subsets) == 1 or self.theorem_is_relaxed:
            return self.log_corollary_sum(lambdas)  # the same sum where there is one subset
        if len(self._active) <= MAX_ENUMERATED:
            bit = {j: 1 << place for place, j in enumerate(self._active)}
            logs = np.full(2 ** len(bit), -np.inf)
            logs[[sum(bit[j] for j in subset) for subset in self.subsets]] = self._logs
            return log_theorem_sum_of_all(logs, lambdas)
        tilde: defaultdict[tuple[int, ...], float] = defaultdict(float)
        for subset, weight in self.subsets.items():
            for size in range(1, len(subset) + 1):
                for part in combinations(subset, size):
                    tilde[part] += weight / 3 ** len(subset)
        logs, sizes = safe_log(list(tilde.values())), np.array([len(part) for part in tilde])
        return np.array([log_sum(each * logs + np.log(rho(each)) * sizes) for each in lambdas])

    def log_corollary_sum(self, lambdas: Floats) -> Floats:
        thirds = self._logs - self._sizes * math.log(3)
        return np.array(
            [
                log_sum(each * thirds + log_expm1(self._sizes * np.log1p(rho(each))))
                for each in lambdas
            ]
        )

    def by_coordinate(self) -> Floats:
        """The total weight of the subsets that hold each coordinate."""
        members = [j for subset in self.subsets for j in subset]
        weights = np.repeat(list(self.subsets.values()), self._sizes)
        return np.bincount(members, weights, self.s).astype(np.float64)

    def series(self) -> tuple[Series, ...]:
        return (
            Series("Total weight of coordinate j", safe_log(self.by_coordinate()) / np.log(10)),
        )
