"""The sums over subsets in Theorems 1 and 2 and in Corollary 2, for each weight family."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from plrgui.core.support.arrays import Floats
from plrgui.core.support.logarithms import log_expm1, log_sum, safe_log
from plrgui.core.support.symmetric import log_symmetric, log_symmetric_table
from plrgui.core.weights.base import Weights
from plrgui.core.weights.pod import PodWeights
from plrgui.core.weights.product import ProductWeights
from plrgui.core.weights.subsets import SubsetWeights

_MAX_ENUMERATED = 14
"""Up to this many coordinates, all subsets are listed in a few milliseconds."""
_MAX_PARTS = 100_000


class Sums(ABC):
    """The sums that the bounds need, for one family of weights, as functions of lambda."""

    theorem = "Theorem 1"
    is_relaxed = False
    """Whether `log_theorem_sum` is only an upper bound on the theorem's sum."""

    @abstractmethod
    def log_theorem_sum(self, lambdas: Floats) -> Floats:
        """Return the log of sum_v tilde-gamma_v^lambda rho^|v|, as in Theorems 1 and 2."""

    @abstractmethod
    def log_corollary_sum(self, lambdas: Floats) -> Floats:
        """Return the log of Corollary 2's sum_u (gamma_u / 3^|u|)^lambda ((1 + rho)^|u| - 1)."""


def sums_for(weights: Weights) -> Sums:
    if isinstance(weights, ProductWeights):
        return _ProductSums(weights)
    if isinstance(weights, PodWeights):
        return _PodSums(weights)
    assert isinstance(weights, SubsetWeights)
    return _SubsetSums(weights)


class _ProductSums(Sums):
    """The sums for product weights, which factor."""

    theorem = "Theorem 2"

    def __init__(self, weights: ProductWeights) -> None:
        self._gammas = weights.gammas

    def log_theorem_sum(self, lambdas: Floats) -> Floats:
        # The remark after Theorem 2 prints rho inside the power; the theorem has it outside.
        shares = self._gammas / (3 + self._gammas)
        sums = [np.sum(np.log1p(_rho(each) * shares**each)) for each in lambdas]
        return np.asarray(lambdas * np.sum(np.log1p(self._gammas / 3)) + log_expm1(sums))

    def log_corollary_sum(self, lambdas: Floats) -> Floats:
        def one(each: Floats) -> Floats:
            powers = (self._gammas / 3) ** each
            excess = np.sum(np.log1p(_rho(each) * powers / (1 + powers)))
            return np.asarray(np.sum(np.log1p(powers)) + log_expm1(excess))

        return np.array([one(each) for each in lambdas])


class _PodSums(Sums):
    """The sums for order-dependent and POD weights."""

    def __init__(self, weights: PodWeights) -> None:
        self._weights = weights
        self._sizes = np.arange(1, len(weights.log_orders) + 1)
        self._is_uniform = bool(np.all(weights.gammas == weights.gammas[0]))
        self.is_relaxed = not self._is_uniform and weights.s > _MAX_ENUMERATED

    def log_theorem_sum(self, lambdas: Floats) -> Floats:
        weights = self._weights
        if not self._is_uniform and not self.is_relaxed:
            members = _subset_table(weights.s)
            orders = np.concatenate(([-np.inf], weights.given_log_orders))
            logs = np.where(members, weights.log_gammas, 0.0).sum(axis=1)
            return _log_theorem_sum_of_all(logs + orders[members.sum(axis=1)], lambdas)
        # tilde-gamma_v sums over the coordinates outside v. The s - |v| heaviest give no less,
        # and exactly as much where all are equal.
        top = len(self._sizes)
        heaviest = log_symmetric_table(np.sort(weights.log_gammas)[::-1] - np.log(3), top)
        tilde = np.empty(top)
        for size in self._sizes:
            outside = heaviest[weights.s - size, : top - size + 1]
            tilde[size - 1] = log_sum(weights.log_orders[size - 1 :] + outside)
        powers = self._log_powers(lambdas)
        sums = log_sum(
            lambdas[:, None] * tilde + np.log(_rho(lambdas))[:, None] * self._sizes + powers
        )
        return np.minimum(sums, self._corollary_sum(lambdas, powers))

    def log_corollary_sum(self, lambdas: Floats) -> Floats:
        return self._corollary_sum(lambdas, self._log_powers(lambdas))

    def _corollary_sum(self, lambdas: Floats, powers: Floats) -> Floats:
        growth = log_expm1(np.log1p(_rho(lambdas))[:, None] * self._sizes)
        return log_sum(lambdas[:, None] * self._weights.log_orders + growth + powers)

    def _log_powers(self, lambdas: Floats) -> Floats:
        """Return log e_k((gamma_j / 3)^lambda) for each lambda and order k."""
        thirds = self._weights.log_gammas - np.log(3)
        if self._is_uniform:
            binomials = np.cumsum(np.log((self._weights.s + 1 - self._sizes) / self._sizes))
            return np.asarray(binomials + lambdas[:, None] * self._sizes * thirds[0])
        return log_symmetric(lambdas[:, None] * thirds, len(self._sizes))


class _SubsetSums(Sums):
    """The sums for listed subsets."""

    def __init__(self, weights: SubsetWeights) -> None:
        self._weights = weights
        has_few_parts = np.sum(2.0 ** np.minimum(weights.sizes, 64)) <= _MAX_PARTS
        self.is_relaxed = not (
            len(weights.subsets) == 1 or len(weights.active) <= _MAX_ENUMERATED or has_few_parts
        )

    def log_theorem_sum(self, lambdas: Floats) -> Floats:
        weights = self._weights
        if len(weights.subsets) == 1 or self.is_relaxed:
            return self.log_corollary_sum(lambdas)  # the same sum where there is one subset
        if len(weights.active) <= _MAX_ENUMERATED:
            bit = {j: 1 << place for place, j in enumerate(weights.active)}
            logs = np.full(2 ** len(bit), -np.inf)
            logs[[sum(bit[j] for j in subset) for subset in weights.subsets]] = weights.logs
            return _log_theorem_sum_of_all(logs, lambdas)
        tilde: defaultdict[tuple[int, ...], float] = defaultdict(float)
        for subset, weight in weights.subsets.items():
            for size in range(1, len(subset) + 1):
                for part in combinations(subset, size):
                    tilde[part] += weight / 3 ** len(subset)
        logs, sizes = safe_log(list(tilde.values())), np.array([len(part) for part in tilde])
        return np.array([log_sum(each * logs + np.log(_rho(each)) * sizes) for each in lambdas])

    def log_corollary_sum(self, lambdas: Floats) -> Floats:
        sizes = self._weights.sizes
        thirds = self._weights.logs - sizes * math.log(3)
        return np.array(
            [log_sum(each * thirds + log_expm1(sizes * np.log1p(_rho(each)))) for each in lambdas]
        )


def _rho(lambdas: Floats) -> Floats:
    return np.asarray(1 / (np.power(4.0, lambdas) - 2))


def _subset_table(s: int) -> NDArray[np.bool_]:
    """Return the table whose entry [u, j] says whether bit j of u is set."""
    return (np.arange(2**s)[:, None] >> np.arange(s) & 1).astype(np.bool_)


def _log_theorem_sum_of_all(log_weights: Floats, lambdas: Floats) -> Floats:
    """Take Theorem 1's sum over all subsets. `log_weights[u]` is log gamma_u, for the bits u."""
    s = len(log_weights).bit_length() - 1
    sizes = _subset_table(s).sum(axis=1)
    tilde = log_weights - sizes * np.log(3)
    for j in range(s):
        halves = tilde.reshape(-1, 2, 2**j)
        halves[:, 0] = np.logaddexp(halves[:, 0], halves[:, 1])
    return log_sum(lambdas[:, None] * tilde[1:] + np.log(_rho(lambdas))[:, None] * sizes[1:])
