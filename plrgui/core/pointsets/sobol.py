"""Sobol' points from Joe and Kuo's direction numbers, as SciPy ships them, origin included."""

from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

from plrgui.core.pointsets.nets import DigitalNet, checked_interlacing
from plrgui.core.pointsets.primitives import first_primitives
from plrgui.core.support.arrays import Integers, Words
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, whole_number

MAX_SOBOL_S = 21_201
_LARGEST_DEGREE = 18


@lru_cache(maxsize=8)
def sobol_net(m: int, s: int, interlacing: int = 1) -> DigitalNet:
    """Make the first 2^m Sobol' points in s dimensions, as a digital net.

    The direction numbers are Joe and Kuo's, and the cost is O(s m^2).

    Parameters
    ----------
    m : int
        There are N = 2^m points, with m from 1 to 32.
    s : int
        The number of coordinates. With their components they may number up to 21,201.
    interlacing : int, default 1
        With the factor d, the components are the first d s coordinates of Sobol'.

    Returns
    -------
    DigitalNet
        The net, with its points in natural order and not in Gray-code order.

    Raises
    ------
    InputError
        If a size is out of range, or SciPy has lost its direction numbers.

    Examples
    --------
    >>> sobol_net(2, 2).points("none").tolist()
    [[0.0, 0.0], [0.5, 0.5], [0.25, 0.75], [0.75, 0.25]]
    """
    m = whole_number(m, "m", 1, MAX_NET_M)
    factor = checked_interlacing(interlacing)
    count = factor * whole_number(s, "For Sobol', s", 1, MAX_SOBOL_S // factor, "s")
    if table := _table_of_scipy():
        polynomials, initial = (part[1:count] for part in table)
    else:
        polynomials = first_primitives(count - 1)
        initial = _by_stepping(min(m, int(polynomials.max(initial=3)).bit_length() - 1), count)[1:]
    _require_sound(polynomials, initial)
    return DigitalNet(columns_by_recurrence(polynomials, initial, m), m, factor)


def _require_sound(polynomials: Integers, initial: Integers) -> None:
    """Refuse direction numbers unless number c is odd and below 2^c.

    Without its file, SciPy gives other numbers and no error.
    """
    places = np.arange(1, initial.shape[1] + 1)
    is_used = places < np.frexp(polynomials)[1][:, None]
    is_sound = (initial % 2 == 1) & (initial >> places == 0)
    if np.any(is_used & ~is_sound):
        raise _numbers_are_lost()


def _numbers_are_lost() -> InputError:
    return InputError(
        "SciPy's file of Sobol' direction numbers is missing or damaged. Install SciPy again: "
        "pip install --force-reinstall scipy"
    )


def columns_by_recurrence(polynomials: Integers, initial: Integers, m: int) -> Words:
    """Return the identity matrix, and then Sobol's matrix for each polynomial and its numbers."""
    degrees = np.frexp(polynomials)[1] - 1
    everyone = np.arange(len(polynomials))
    numbers = np.zeros((len(polynomials), m), np.int64)
    for c in range(m):
        value = numbers[everyone, np.maximum(c - degrees, 0)]
        for back in range(1, min(c, int(degrees.max(initial=0))) + 1):
            used = (polynomials >> np.maximum(degrees - back, 0) & 1) * (back <= degrees)
            value ^= used * numbers[:, c - back] << back
        numbers[:, c] = np.where(c < degrees, initial[:, min(c, initial.shape[1] - 1)], value)
    numbers = np.vstack([np.ones(m, np.int64), numbers])
    return (numbers << np.arange(m - 1, -1, -1)).astype(np.uint64)


@cache
def _table_of_scipy() -> tuple[Integers, Integers] | None:
    """Read SciPy's private file of polynomials and initial numbers, or give None if it changed."""
    try:
        source = files("scipy") / "stats" / "_sobol_direction_numbers.npz"
        with source.open("rb") as stream, np.load(stream) as table:
            polynomials, initial = table["poly"].astype(np.int64), table["vinit"].astype(np.int64)
    except Exception:  # a changed file can raise anything
        return None
    if polynomials.shape != (MAX_SOBOL_S,) or initial.shape != (MAX_SOBOL_S, _LARGEST_DEGREE):
        return None
    sample = polynomials[:5].tolist(), initial[3, :3].tolist()
    is_familiar = sample == ([1, 3, 7, 11, 13], [1, 3, 1])
    return (polynomials, initial) if is_familiar else None


def _by_stepping(columns: int, s: int) -> Integers:
    """Find the first direction numbers through SciPy's public interface, in 2^columns * s steps."""
    from scipy.stats import qmc

    try:
        engine = qmc.Sobol(s, scramble=False, bits=32)
    except Exception:  # a damaged file can raise anything
        raise _numbers_are_lost() from None
    numbers = np.empty((s, columns), np.int64)
    for c in range(columns):
        engine.fast_forward(2 ** (c + 1) - 1 - engine.num_generated)
        numbers[:, c] = engine.random(1)[0] * 2.0 ** (c + 1)
    return numbers
