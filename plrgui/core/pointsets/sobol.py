"""Sobol' points from Joe and Kuo's direction numbers, as SciPy ships them, origin included."""

from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

from plrgui.core.pointsets.nets import DigitalNet, checked_interlacing
from plrgui.core.support.arrays import Integers, Words
from plrgui.core.support.limits import MAX_NET_M, whole_number

MAX_SOBOL_S = 21_201


@lru_cache(maxsize=8)
def sobol_net(m: int, s: int, interlacing: int = 1) -> DigitalNet:
    """The first 2^m Sobol' points in s dimensions, in natural order and not in Gray-code order.

    The direction numbers are Joe and Kuo's, and the cost is O(s m^2). With `interlacing` d,
    the components are the first d s coordinates.

    >>> sobol_net(2, 2).points("none").tolist()
    [[0.0, 0.0], [0.5, 0.5], [0.25, 0.75], [0.75, 0.25]]
    """
    m = whole_number(m, "m", 1, MAX_NET_M)
    factor = checked_interlacing(interlacing)
    count = factor * whole_number(s, "For Sobol', s", 1, MAX_SOBOL_S // factor, "s")
    try:
        columns = _by_recurrence(m, count)
    except (OSError, KeyError):
        columns = _by_stepping(m, count)
    return DigitalNet(columns, m, factor)


@cache
def _direction_numbers() -> tuple[Integers, Integers]:
    source = files("scipy") / "stats" / "_sobol_direction_numbers.npz"
    with source.open("rb") as stream, np.load(stream) as table:
        return table["poly"].astype(np.int64), table["vinit"].astype(np.int64)


def _by_recurrence(m: int, s: int) -> Words:
    primitive, initial = (table[:s] for table in _direction_numbers())
    degrees = np.frexp(primitive)[1] - 1
    everyone = np.arange(s)
    numbers = np.zeros((s, m), np.int64)
    for c in range(m):
        value = numbers[everyone, np.maximum(c - degrees, 0)]
        for back in range(1, min(c, int(degrees.max())) + 1):
            used = (primitive >> np.maximum(degrees - back, 0) & 1) * (back <= degrees)
            value ^= used * numbers[:, c - back] << back
        numbers[:, c] = np.where(c < degrees, initial[:, min(c, initial.shape[1] - 1)], value)
        numbers[0, c] = 1
    return (numbers << np.arange(m - 1, -1, -1)).astype(np.uint64)


def _by_stepping(m: int, s: int) -> Words:
    """By SciPy's public interface, in case its table moves. This takes 2^m * s steps."""
    from scipy.stats import qmc

    engine = qmc.Sobol(s, scramble=False, bits=32)
    columns = np.empty((s, m), np.uint64)
    for c in range(m):
        engine.fast_forward(2 ** (c + 1) - 1 - engine.num_generated)
        columns[:, c] = engine.random(1)[0] * 2.0**m
    return columns
