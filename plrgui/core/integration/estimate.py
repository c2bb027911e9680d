"""The mean and its 95% interval, from values that were computed elsewhere."""

import numpy as np
from numpy.typing import ArrayLike

from plrgui.core.functions.sampling import LARGEST_VALUE
from plrgui.core.integration.integrate import Integral
from plrgui.core.integration.intervals import (
    Deviations,
    guarded_error,
    largest_step,
    rounding_error,
    unseen_error,
)
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError

ONE_REPLICATE = (
    "One replicate gives no interval, since the error is measured by how independent replicates "
    "differ. Use about 8."
)


def estimate(values: ArrayLike) -> Integral:
    """Estimate an integral from a function's values at several scrambles of the same points.

    The interval is Student's, over the replicates' means. It is widened as `integrate` widens it,
    for heavy tails and for steps that few points may have missed.

    Parameters
    ----------
    values : array of shape (R, n) or (R, n, k)
        The values of one output, or of k, at the n points of each of R replicates, as
        `net.points(replicates=R)` gives those.

    Returns
    -------
    Integral
        It has `value` and `error` (half a 95% interval), which are arrays for k outputs, and each
        replicate's `means`. With one replicate the error is NaN, and `message` says why.

    Raises
    ------
    InputError
        If the shape is another, or a value is not finite. Failed runs are seldom random, so leaving
        them out would bias the mean.

    Examples
    --------
    >>> from plrgui.core import construct
    >>> x = construct(8, 3, "1").points("owen", 1, replicates=8)
    >>> result = estimate(np.exp(x.sum(axis=2)))
    >>> abs(result.value - (np.e - 1) ** 3) < result.error < 0.01
    True
    """
    array = _checked(values)
    replicates, count = array.shape[:2]
    table = array.reshape(replicates, count, -1)
    # NumPy sums pairwise, which rounds less, only along a contiguous axis.
    means = np.ascontiguousarray(table.transpose(0, 2, 1)).mean(axis=2)
    value, error, message = means.mean(axis=0), np.full(means.shape[1], np.nan), ONE_REPLICATE
    if replicates > 1:
        error, message = _error(means, table.reshape(replicates * count, -1))
    if array.ndim == 2:
        return Integral(
            value.item(), error.item(), array.size, replicates > 1, message, means=means[:, 0]
        )
    return Integral(value, error, replicates * count, replicates > 1, message, means=means)


def _error(means: Floats, rows: Floats) -> tuple[Floats, str]:
    """Return half the interval of each output, and any warning about it."""
    deviations = Deviations.of(rows - np.median(rows, axis=0))
    # Nothing says that the first half of the points is balanced, so only the whole is used.
    error = guarded_error(means[None], 1, deviations)
    unseen = unseen_error(largest_step(rows), rows.min(axis=0), rows.max(axis=0), len(rows))
    rounding = rounding_error(means.mean(axis=0), deviations)
    warning = "A few runs carry the sum, so the error may be far larger than the interval says."
    least = np.maximum(unseen, rounding)
    return np.maximum(error, least), warning if deviations.are_mostly_one.any() else ""


def _checked(values: ArrayLike) -> Floats:
    try:
        is_usable = not np.iscomplexobj(values)
        array = np.ma.filled(np.ma.asarray(values if is_usable else [], np.float64), np.nan)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.ndim not in (2, 3) or array.size == 0:
        raise InputError(
            "The values must be real numbers in the shape (R, n) or (R, n, k): n points in each of "
            "R replicates, with k outputs."
        )
    is_finite = np.abs(array) < LARGEST_VALUE
    failed = np.argwhere(~is_finite.reshape(*array.shape[:2], -1).all(axis=2))
    if len(failed):
        listed = ", ".join(f"({r}, {i})" for r, i in failed[:6]) + ", ..." * (len(failed) > 6)
        raise InputError(
            f"The values are NaN or too large in {len(failed):,} of the runs: (replicate, point) = "
            f"{listed}. Run those again, since leaving them out would bias the mean."
        )
    return np.asarray(array)
