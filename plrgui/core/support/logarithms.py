"""Sums and differences of numbers that are held as their logarithms."""

import numpy as np
from numpy.typing import ArrayLike

from plrgui.core.support.arrays import Floats


def log_sum(logs: Floats) -> Floats:
    """Return log(sum(exp(logs))) along the last axis. SciPy's version takes 0.2 s to import."""
    return np.asarray(np.logaddexp.reduce(logs, axis=-1))


def log_expm1(x: ArrayLike) -> Floats:
    """Return log(exp(x) - 1) without overflow."""
    return np.asarray(np.add(x, safe_log(-np.expm1(np.negative(x)))))


def safe_log(values: ArrayLike) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(values))
