"""Product weights: gamma_u is the product of gamma_j over u."""

import numpy as np

from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.criteria.recurrences.products import ProductRecurrence
from plrgui.core.support.arrays import Floats
from plrgui.core.support.wide_numbers import log_expm1, safe_log
from plrgui.core.weights.base import LOG_LARGEST, Series, Weights, overflow, rho


class ProductWeights(Weights):
    family = "product"
    theorem = "Theorem 2"

    def __init__(self, text: str, gammas: Floats) -> None:
        super().__init__(text, len(gammas))
        self.gammas = gammas
        too_large = np.cumsum(np.log1p(gammas / 2)) > LOG_LARGEST
        if too_large.any():
            raise overflow(f"from j = {too_large.argmax() + 1:,} on")
        self._require_visible()

    def _recurrence(self, extensible: bool) -> Recurrence:
        gammas = self.gammas
        return ProductRecurrence(gammas / (3 + gammas), np.cumsum(np.log1p(gammas / 3)))

    def log_total(self, value: float) -> float:
        return float(log_expm1(np.sum(np.log1p(self.gammas * value))))

    def subset_sum(self, values: Floats) -> Floats:
        total = np.zeros(values.shape[1])
        for gamma, row in zip(self.gammas, values, strict=True):
            total += gamma * row * (1 + total)
        return total

    def log_theorem_sum(self, lambdas: Floats) -> Floats:
        # The remark after Theorem 2 prints rho inside the power; the theorem has it outside.
        shares = self.gammas / (3 + self.gammas)
        sums = [np.sum(np.log1p(rho(each) * shares**each)) for each in lambdas]
        return np.asarray(lambdas * np.sum(np.log1p(self.gammas / 3)) + log_expm1(sums))

    def log_corollary_sum(self, lambdas: Floats) -> Floats:
        def one(each: Floats) -> Floats:
            powers = (self.gammas / 3) ** each
            excess = np.sum(np.log1p(rho(each) * powers / (1 + powers)))
            return np.asarray(np.sum(np.log1p(powers)) + log_expm1(excess))

        return np.array([one(each) for each in lambdas])

    def by_coordinate(self) -> Floats:
        return self.gammas

    def series(self) -> tuple[Series, ...]:
        return (Series("Weight of coordinate j", safe_log(self.gammas) / np.log(10)),)
