"""Product and order-dependent (POD) weights: gamma_u = Gamma_|u| * prod_{j in u} gamma_j."""

from functools import cached_property

import numpy as np

from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.logarithms import log_sum, safe_log
from plrgui.core.support.symmetric import (
    ScaledSymmetric,
    log_symmetric,
    log_symmetric_orders,
)
from plrgui.core.weights.base import LOG_LARGEST, Series, Weights, first_numbers, overflow

_MAX_CELLS = 12_000_000
_LOG_NEGLIGIBLE = -110 * np.log(2)
"""This is a share of the initial discrepancy. B itself is at least 2^-65 of that."""
_ALL_ORDERS_UP_TO = 128


class PodWeights(Weights):
    """Weights with a factor for each order and each coordinate. `order:` sets the latter to 1."""

    def __init__(self, text: str, family: str, log_orders: Floats, gammas: Floats) -> None:
        super().__init__(text, len(gammas))
        self.family, self.gammas = family, gammas
        self.log_gammas = safe_log(gammas)
        self.given_log_orders = log_orders
        reachable = np.flatnonzero(log_orders[: np.count_nonzero(gammas)] > -np.inf)
        if not len(reachable):
            raise InputError(
                f"The weights are all zero for every subset of j = 1 to {self.s:,}.", "weights"
            )
        self._reachable_orders = self.log_orders = log_orders[: reachable[-1] + 1]
        self.order_count = self.orders_that_count(1 / 2, 1 / 3, _LOG_NEGLIGIBLE)
        if self.s > _ALL_ORDERS_UP_TO:
            self.log_orders = self.log_orders[: self.order_count]
        self._sizes = np.arange(1, len(self.log_orders) + 1)
        self._log_totals = self.log_orders + log_symmetric(self.log_gammas, len(self._sizes))
        self._require_visible()

    def orders_that_count(self, largest: float, typical: float, log_negligible: float) -> int:
        """Return the order past which the sum at `largest` is negligible beside it at `typical`."""
        orders = self._reachable_orders
        log_factorials = np.cumsum(np.log(np.arange(1, len(orders) + 1)))
        columns = log_symmetric_orders(self.log_gammas + np.log(largest))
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
            initial = np.logaddexp(initial, orders[k - 1] + current + k * np.log(typical / largest))
            # Newton's inequalities: k! e_k is log-concave, which bounds every later e.
            rate = current - previous + np.log(k)
            later = current + log_factorials[k - 1] - log_factorials[k:] + orders[k:]
            later += rate * np.arange(1, len(later) + 1)
            if len(later) and later.max() + np.log(len(later)) < initial + log_negligible:
                return k
            previous = current
        return len(orders)

    @cached_property
    def steps(self) -> ScaledSymmetric:
        return ScaledSymmetric(self.gammas / 2, self.order_count)

    def first_few(self) -> str:
        with np.errstate(over="ignore"):
            orders = f"by order {first_numbers(np.exp(self.given_log_orders))}"
        if self.family == "order":
            return orders
        return f"{orders}; by coordinate {first_numbers(self.gammas)}"

    def log_total(self, value: float) -> float:
        return float(log_sum(self._log_totals + self._sizes * np.log(value)))

    def subset_sum(self, values: Floats) -> Floats:
        steps = self.steps
        rows = np.zeros((self.order_count + 1, values.shape[1]))
        rows[0] = 1.0
        for j, row in enumerate(values):
            top = min(j + 1, self.order_count) + 1
            growth = rows[: top - 1] * steps.gain[j, 1:top, None]
            growth *= 2 * row
            rows[1:top] *= steps.keep[j, 1:top, None]
            rows[1:top] += growth
        orders = np.exp(self.log_orders[: self.order_count] + steps.log_scales[-1, 1:])
        return np.asarray(np.einsum("l,ln->n", orders, rows[1:]))

    def by_coordinate(self) -> Floats:
        return self.gammas

    def leading(self, s: int) -> Weights | None:
        orders, gammas = self.given_log_orders[:s], self.gammas[:s]
        if not np.isfinite(orders[: np.count_nonzero(gammas)]).any():
            return None
        return PodWeights(self.text, self.family, orders, gammas)

    def series(self) -> tuple[Series, ...]:
        orders = Series("As read", self.given_log_orders / np.log(10))
        if self.family == "order":
            return (orders,)
        coordinates = Series("j", self.log_gammas / np.log(10))
        return Series("k", orders.log10), coordinates
