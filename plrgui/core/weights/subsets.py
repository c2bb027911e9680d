"""General weights, listed subset by subset. The classical L2 discrepancy lists just one."""

import math
from collections.abc import Mapping
from itertools import islice

import numpy as np

from plrgui.core.support.arrays import Floats
from plrgui.core.support.logarithms import log_sum, safe_log
from plrgui.core.weights.base import LOG_LARGEST, SHOWN, Series, Weights, overflow

Subsets = Mapping[tuple[int, ...], float]
"""Weights by subset. Coordinates are counted from 0."""


def subset_as_text(subset: tuple[int, ...]) -> str:
    return "{" + ",".join(str(j + 1) for j in subset) + "}"


class SubsetWeights(Weights):
    """Weights that are given subset by subset. Those of all other subsets are zero."""

    def __init__(self, text: str, family: str, subsets: Subsets, s: int) -> None:
        super().__init__(text, s)
        self.family = family
        self.subsets = {subset: weight for subset, weight in subsets.items() if weight}
        self.logs = np.log(np.array(list(self.subsets.values())))
        self.sizes = np.array([len(subset) for subset in self.subsets], np.int64)
        self.active = sorted({j for subset in self.subsets for j in subset})
        if self.log_total(1 / 2) > LOG_LARGEST:
            heaviest = list(self.subsets)[np.argmax(self.logs - self.sizes * np.log(2))]
            raise overflow(f"at the subset {subset_as_text(heaviest)[:40]}")
        self._require_visible()

    def first_few(self) -> str:
        if self.family == "classical":
            return "1 on all coordinates together"
        first = islice(self.subsets.items(), SHOWN)
        shown = [f"{subset_as_text(subset)[:40]}={weight:.4g}" for subset, weight in first]
        return " ".join([*shown, "..."] if len(self.subsets) > SHOWN else shown)

    def log_total(self, value: float) -> float:
        return float(log_sum(self.logs + self.sizes * math.log(value)))

    def subset_sum(self, values: Floats) -> Floats:
        total = np.zeros(values.shape[1])
        for subset, weight in self.subsets.items():
            term = weight * values[subset[0]]
            for j in subset[1:]:
                term *= values[j]
            total += term
        return total

    def by_coordinate(self) -> Floats:
        """Return the total weight of the subsets that hold each coordinate."""
        members = [j for subset in self.subsets for j in subset]
        weights = np.repeat(list(self.subsets.values()), self.sizes)
        return np.bincount(members, weights, self.s).astype(np.float64)

    def leading(self, s: int) -> Weights | None:
        within = {subset: weight for subset, weight in self.subsets.items() if max(subset) < s}
        return SubsetWeights(self.text, self.family, within, s) if within else None

    def series(self) -> tuple[Series, ...]:
        return (Series("Totals by j", safe_log(self.by_coordinate()) / np.log(10)),)
