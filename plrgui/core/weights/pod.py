"""Product and order-dependent (POD) weights: gamma_u = Gamma_|u| * prod_{j in u} gamma_j."""

from typing import cast

import numpy as np

from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.criteria.recurrences.orders import OrderRecurrence
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.symmetric import log_symmetric, log_symmetric_orders, log_symmetric_table
from plrgui.core.support.wide_numbers import log_expm1, log_sum, safe_log
from plrgui.core.weights.base import LOG_LARGEST, Series, Weights, overflow, rho
from plrgui.core.weights.enumeration import MAX_ENUMERATED, log_theorem_sum_of_all, subset_table

_MAX_CELLS = 12_000_000
_LOG_NEGLIGIBLE = -110 * np.log(2)
"""Against B for no points. B itself is at least 2^-65 of that."""
_ALL_ORDERS_UP_TO = 128


class PodWeights(Weights):
    """Order-dependent weights are those with every gamma_j = 1."""

    def __init__(self, text: str, family: str, log_orders: Floats, gammas: Floats) -> None:
        super().__init__(text, len(gammas))
        self.family, self.gammas = family, gammas
        self._log_gammas = safe_log(gammas)
        self._given_orders = log_orders
        reachable = np.flatnonzero(log_orders[: np.count_nonzero(gammas)] > -np.inf)
        if not len(reachable):
            raise InputError(
                f"The weights are all zero for every subset of j = 1 to {self.s:,}.", "weights"
            )
        self._log_orders = log_orders[: reachable[-1] + 1]
        self._top = self._highest_order_that_counts()
        if self.s > _ALL_ORDERS_UP_TO:
            self._log_orders = self._log_orders[: self._top]
        self._sizes = np.arange(1, len(self._log_orders) + 1)
        self._log_totals = self._log_orders + log_symmetric(self._log_gammas, len(self._sizes))
        self._uniform = bool(np.all(gammas == gammas[0]))
        self.theorem_is_relaxed = not self._uniform and self.s > MAX_ENUMERATED
        self._require_visible()

    def _highest_order_that_counts(self) -> int:
        """Orders past this one cannot change B in double precision."""
        orders = self._log_orders
        log_factorials = np.cumsum(np.log(np.arange(1, len(orders) + 1)))
        columns = log_symmetric_orders(self._log_gammas - np.log(2))
        previous, initial = next(columns)[-1], -np.inf
        for k in range(1, len(orders) + 1):
            if k * self.s > _MAX_CELLS:
                raise InputError(
                    f"At s = {self.s:,} these weights need more than {k - 1:,} orders, which is "
                    "too many. Use a smaller s, or weights that fall faster.",
                    "weights",
                )
            current = next(columns)[-1]
            if orders[k - 1] + current > LOG_LARGEST - np.log(len(orders)):
                raise overflow(f"at order k = {k:,}")
            initial = np.logaddexp(initial, orders[k - 1] + current + k * np.log(2 / 3))
            # Newton's inequalities: k! e_k is log-concave, which bounds every later e.
            rate = current - previous + np.log(k)
            later = current + log_factorials[k - 1] - log_factorials[k:] + orders[k:]
            later += rate * np.arange(1, len(later) + 1)
            if len(later) and later.max() + np.log(len(later)) < initial + _LOG_NEGLIGIBLE:
                return k
            previous = current
        return len(orders)

    def _recurrence(self, extensible: bool) -> Recurrence:
        return OrderRecurrence(self._log_orders[: self._top], self.gammas, extensible)

    def log_total(self, value: float) -> float:
        return float(log_sum(self._log_totals + self._sizes * np.log(value)))

    def subset_sum(self, values: Floats) -> Floats:
        steps = cast(OrderRecurrence, self.recurrence())
        rows = np.zeros((self._top + 1, values.shape[1]))
        rows[0] = 1.0
        for j, row in enumerate(values):
            top = min(j + 1, self._top) + 1
            growth = rows[: top - 1] * steps.gain[j, 1:top, None]
            growth *= 2 * row
            rows[1:top] *= steps.keep[j, 1:top, None]
            rows[1:top] += growth
        return np.asarray(np.einsum("l,ln->n", steps.final, rows[1:]))

    def log_theorem_sum(self, lambdas: Floats) -> Floats:
        if not self._uniform and self.s <= MAX_ENUMERATED:
            members = subset_table(self.s)
            orders = np.concatenate(([-np.inf], self._given_orders))
            logs = np.where(members, self._log_gammas, 0.0).sum(axis=1)
            return log_theorem_sum_of_all(logs + orders[members.sum(axis=1)], lambdas)
        # tilde-gamma_v sums over the coordinates outside v. The s - |v| heaviest give no less,
        # and exactly as much where all are equal.
        top = len(self._sizes)
        heaviest = log_symmetric_table(np.sort(self._log_gammas)[::-1] - np.log(3), top)
        tilde = np.array(
            [
                log_sum(self._log_orders[size - 1 :] + heaviest[self.s - size, : top - size + 1])
                for size in self._sizes
            ]
        )
        powers = self._log_powers(lambdas)
        sums = log_sum(
            lambdas[:, None] * tilde + np.log(rho(lambdas))[:, None] * self._sizes + powers
        )
        return np.minimum(sums, self._corollary_sum(lambdas, powers))

    def log_corollary_sum(self, lambdas: Floats) -> Floats:
        return self._corollary_sum(lambdas, self._log_powers(lambdas))

    def _corollary_sum(self, lambdas: Floats, powers: Floats) -> Floats:
        growth = log_expm1(np.log1p(rho(lambdas))[:, None] * self._sizes)
        return log_sum(lambdas[:, None] * self._log_orders + growth + powers)

    def _log_powers(self, lambdas: Floats) -> Floats:
        """log e_k((gamma_j / 3)^lambda) for each lambda and order k."""
        thirds = self._log_gammas - np.log(3)
        if self._uniform:
            binomials = np.cumsum(np.log((self.s + 1 - self._sizes) / self._sizes))
            return np.asarray(binomials + lambdas[:, None] * self._sizes * thirds[0])
        return log_symmetric(lambdas[:, None] * thirds, len(self._sizes))

    def by_coordinate(self) -> Floats:
        return self.gammas

    def series(self) -> tuple[Series, ...]:
        orders = Series("Weight of order k", self._given_orders / np.log(10))
        if self.family == "order":
            return (orders,)
        return orders, Series("of j", self._log_gammas / np.log(10))
