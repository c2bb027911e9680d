"""The passes around one FFT that screens all components against a Walsh spectrum."""

import numpy as np
from numpy.typing import NDArray

from plrgui.core.compiling.compiler import compiled
from plrgui.core.loops.double_double import lane_sum
from plrgui.core.loops.lanes import (
    WIDTH,
    any_below,
    first_lanes,
    lane,
    load,
    smaller,
    splat,
    store,
)
from plrgui.core.support.arrays import Floats, Integers


@compiled
def in_order_of_powers(spectrum: Floats, powers: NDArray[np.uint32], values: Floats) -> None:
    """Set values[k] to the spectrum at g^k, and pad the array with copies of the first."""
    for k in range(len(powers)):
        values[k] = spectrum[powers[k]]
    for k in range(len(powers), len(values)):
        values[k] = values[0]


@compiled
def extent(values: Floats) -> tuple[float, float, float]:
    """Return the least, the mean and the largest of the values."""
    least = negated = splat(np.inf)
    total = splat(0.0)
    for i in range(0, len(values), WIDTH):
        value = load(values, i)
        least, negated, total = smaller(least, value), smaller(negated, -value), total + value
    low, high = np.inf, -np.inf
    for i in range(WIDTH):
        low, high = min(low, lane(least, i)), max(high, -lane(negated, i))
    return low, lane_sum(total) / len(values), high


@compiled
def load_scaled(values: Floats, count: int, centre: float, unit: float, work: Floats) -> float:
    """Put (values - centre) / unit in the FFT's layout, and return its norm."""
    squares = splat(0.0)
    for i in range(0, len(values), WIDTH):
        value = first_lanes((load(values, i) - splat(centre)) * splat(1 / unit), count - i)
        squares = squares + value * value
        store(work, 2 * i, value)
        store(work, 2 * i + WIDTH, splat(0.0))
    return float(np.sqrt(lane_sum(squares)))


@compiled
def list_below(estimates: Floats, limit: float, exponents: Integers) -> int:
    """Put in `exponents` those whose estimate is below the limit, and count them."""
    count = 0
    for first in range(0, len(estimates), WIDTH):
        if any_below(load(estimates, first), splat(limit)):
            for k in range(first, first + WIDTH):
                if estimates[k] < limit:
                    exponents[count] = k
                    count += 1
    return count
