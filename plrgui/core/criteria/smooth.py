"""The criteria for smooth functions: the variance, and LatNet Builder's P, IA and IC."""

import math
from functools import lru_cache

import numpy as np

from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.interactions import interactions_for
from plrgui.core.criteria.kernel import Kernel
from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.criteria.recurrences.products import ProductRecurrence
from plrgui.core.criteria.recurrences.spectral import SpectralRecurrence
from plrgui.core.loops.phi import AT_ORIGIN, Phi
from plrgui.core.support import elementary
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M
from plrgui.core.weights.base import LOG_LARGEST, Weights
from plrgui.core.weights.pod import PodWeights
from plrgui.core.weights.product import ProductWeights

USUAL_CURVATURE = 0.1
"""What the cross terms of `variance` count for, beside the terms that are the variance itself."""
_LEAST_FACTOR = 0.2
"""Sums over the points divide by 1 + gamma K, which must therefore stay clear of zero."""


class Smooth(Criterion):
    """Any criterion other than B. It works on Walsh spectra, as sums over points would cancel."""

    def order_count(self, weights: PodWeights) -> int:
        largest = self.kernel.largest
        log_negligible = -math.log(2) * (self.kernel.decay * MAX_NET_M + 50)
        return weights.orders_that_count(largest, largest, log_negligible)

    def monte_carlo(self, weights: Weights) -> float:
        return math.exp(weights.log_total(self.kernel.largest))

    def _recurrence(self, weights: Weights, extensible: bool) -> Recurrence:
        if weights.log_total(self.kernel.largest) > LOG_LARGEST:
            raise InputError(
                "This criterion would overflow a double. Use smaller weights or a smaller s.",
                "weights",
            )
        return SpectralRecurrence(interactions_for(self, weights), self._over_points(weights))

    def _over_points(self, weights: Weights) -> ProductRecurrence | None:
        """Return the paper's quicker recurrence over the points, or None if it does not apply."""
        q, rate = self.kernel.q, self.kernel.decay - 1
        if self.interlacing > 1 or rate not in (1, 2, 3) or not isinstance(weights, ProductWeights):
            return None
        sizes = weights.gammas * self.kernel.largest
        if 1 - (1 - q) * sizes.max() < _LEAST_FACTOR:
            return None
        mean_square = (2 - q) ** 2 / (2 - q * q) - 1  # of psi
        phi = Phi(int(rate), AT_ORIGIN * (2 - q) / q, AT_ORIGIN**2 * mean_square)
        return ProductRecurrence(phi, sizes / AT_ORIGIN, np.zeros(weights.s))


def variance(d: int, curvature: float = USUAL_CURVATURE) -> Kernel:
    """Return the kernel of the variance, for the interlacing factor d.

    At d = 1 it is exact for f = sum_u sqrt(gamma_u) prod_{j in u} sqrt(12) (x_j - 1/2).
    """
    q = 4.0**-d
    deltas = (3 * curvature * 4.0**-r / (1 - q) for r in range(1, d + 1))
    return Kernel(q, tuple(deltas), 1 / curvature)


def p_alpha(alpha: float) -> Kernel:
    q = _two_to(1 - alpha)
    return Kernel(q, (1 / (1 - q),), 1.0)


def ia_alpha(alpha: float, d: int) -> Kernel:
    mu = min(alpha, d)
    delta = _two_to(-(alpha + 2) / 2) / (_two_to(mu - 1) - 1)
    return Kernel(_two_to(1 - mu), (delta,) * d, _two_to(alpha * (2 * d - 1) / 2))


def ic_alpha(alpha: float, d: int) -> Kernel:
    mu = min(alpha, d)
    scale = _two_to(2 * max(d - alpha, 0)) * _two_to(alpha * (2 * d - 1))
    return Kernel(_two_to(-2 * mu), (_two_to(-alpha) / (_two_to(2 * mu) - 1),) * d, scale)


@lru_cache(maxsize=64)
def _two_to(exponent: float) -> float:
    return float(elementary.power(2, exponent))
