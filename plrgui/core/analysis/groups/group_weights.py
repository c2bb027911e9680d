"""The weight that a merit gives to each group v of coordinates, as a sum of a few simple terms.

Every criterion is sum_v weight(v) * mean_n prod_{j in v} K_nj, where

    weight(v) = sum over u that contain v of gamma_u * offset^(|u| - |v|).

B has the offset 1/3, which gives Goda's Corollary 1. The other criteria have 0, so that
weight(v) = gamma_v. Coordinates count from 0 here.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.kernel import Kernel
from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.weights.base import Weights
from plrgui.core.weights.pod import PodWeights
from plrgui.core.weights.subsets import SubsetWeights

_LN2 = float(elementary.log(2))
_BITS_BEYOND_THE_MERIT = 45


class Scaled(NamedTuple):
    """Numbers that may outgrow a double, such as k!, each as a fraction times a power of two."""

    fractions: Floats
    exponents: Integers


@dataclass(frozen=True, eq=False)
class ProductTerm:
    """Gives a group of its members the weight root_scale^2 * prod_j factors[j]."""

    factors: dict[int, float]
    root_scale: float
    """The scale itself may be out of a double's range where the merit is not."""


@dataclass(frozen=True, eq=False)
class PodTerm:
    """The weights gamma_u = Gamma_|u| * prod_j factors[j]. Entry k of `orders` is Gamma_k."""

    factors: dict[int, float]
    orders: Scaled
    offset: float

    @property
    def top(self) -> int:
        """The size of the largest group that has a weight."""
        return len(self.orders.fractions) - 1

    def weights_by_size(self, left_out: tuple[int, ...], products: Scaled) -> Floats:
        """Return the weights of groups that contain `left_out` and 0, 1, ... other coordinates.

        `products` stand for the products of their factors. Entry 0 is exact. The others are upper
        bounds, since their further coordinates are counted among the outsiders too.
        """
        outside = [factor for j, factor in self.factors.items() if j not in left_out]
        sums = symmetric_sums(self.offset * np.array(outside), self.top - len(left_out))
        weights = []
        for size, (fraction, exponent) in enumerate(zip(*products, strict=True), len(left_out)):
            count = self.top + 1 - size
            fractions = fraction * self.orders.fractions[size:] * sums.fractions[:count]
            exponents = exponent + self.orders.exponents[size:] + sums.exponents[:count]
            weights.append(math.fsum(np.ldexp(fractions, exponents)))
        return np.array(weights)


Term = ProductTerm | PodTerm


def terms_of(weights: Weights, criterion: Criterion, m: int) -> list[Term]:
    """Return terms whose weights add up to each group's. Listed subsets need an offset above 0."""
    kernel = criterion.kernel
    if isinstance(weights, SubsetWeights):
        logs = weights.logs + weights.sizes * elementary.log(kernel.offset)
        return [
            ProductTerm(dict.fromkeys(subset, 1 / kernel.offset), root_scale)
            for subset, root_scale in zip(weights.subsets, elementary.exp(logs / 2), strict=True)
        ]
    gammas = weights.by_coordinate()
    if isinstance(weights, PodWeights):
        return [PodTerm(_positive(gammas), _orders(weights, kernel, m), kernel.offset)]
    log_scale = math.fsum(elementary.log1p(kernel.offset * gammas))
    factors = gammas / (1 + kernel.offset * gammas)
    return [ProductTerm(_positive(factors), float(elementary.exp(log_scale / 2)))]


def symmetric_sums(values: Floats, top: int) -> Scaled:
    """Return the elementary symmetric polynomials e_0 to e_top of these numbers."""
    fractions, exponents = np.zeros(top + 1), np.zeros(top + 1, np.int64)
    fractions[0], of_first = 1.0, np.ones(len(values) + 1)
    for size in range(1, top + 1):
        of_first = np.append(0.0, np.cumsum(values * of_first[:-1]))
        if not of_first[-1]:
            break
        fractions[size], exponent = math.frexp(of_first[-1])
        exponents[size] = exponents[size - 1] + exponent
        of_first = np.ldexp(of_first, -exponent)
    return Scaled(fractions, exponents)


def running_products(values: Floats) -> Scaled:
    """Return the products of the first 0, 1, 2, ... of these numbers."""
    fractions, exponents = np.frexp(np.append(1.0, values))
    return Scaled(np.cumprod(fractions, dtype=np.float64), np.cumsum(exponents))


def _positive(factors: Floats) -> dict[int, float]:
    return {j: factor for j, factor in enumerate(factors.tolist()) if factor}


def _orders(weights: PodWeights, kernel: Kernel, m: int) -> Scaled:
    """Return Gamma_k, up to the last order that can change a merit of 2^m points."""
    log_negligible = -_LN2 * (kernel.decay * m + _BITS_BEYOND_THE_MERIT)
    largest, typical = kernel.offset + kernel.largest, kernel.offset or kernel.largest
    top = weights.orders_that_count(largest, typical, log_negligible)
    logs = np.append(-np.inf, weights.given_log_orders[:top])
    exponents = np.rint(np.where(logs > -np.inf, logs, 0) / _LN2).astype(np.int64)
    return Scaled(elementary.exp(logs - _LN2 * exponents), exponents)
