"""Theorem 1's sum taken literally, where there are few enough coordinates to list all subsets."""

import numpy as np
from numpy.typing import NDArray

from plrgui.core.support.arrays import Floats
from plrgui.core.support.wide_numbers import log_sum
from plrgui.core.weights.base import rho

MAX_ENUMERATED = 14


def subset_table(s: int) -> NDArray[np.bool_]:
    """table[u, j] says whether bit j of u is set."""
    return (np.arange(2**s)[:, None] >> np.arange(s) & 1).astype(np.bool_)


def log_theorem_sum_of_all(log_weights: Floats, lambdas: Floats) -> Floats:
    """`log_weights[u]` is log gamma_u, with subsets as bit patterns."""
    s = len(log_weights).bit_length() - 1
    sizes = subset_table(s).sum(axis=1)
    tilde = log_weights - sizes * np.log(3)
    for j in range(s):
        halves = tilde.reshape(-1, 2, 2**j)
        halves[:, 0] = np.logaddexp(halves[:, 0], halves[:, 1])
    return log_sum(lambdas[:, None] * tilde[1:] + np.log(rho(lambdas))[:, None] * sizes[1:])
