"""Exponentials, logarithms, powers and sines that give the same bits on every machine.

NumPy's own round differently from one processor to the next, and a search lets the last digit of a
weight decide between two equally good rules. These use only +, -, * and /, which IEEE 754 fixes.
They work with pairs of doubles, `high + low`, so that the result is nearly always the correctly
rounded one, and exact wherever a double can hold it.
"""

from decimal import Context, Decimal, localcontext
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plrgui.core.support.arrays import Floats, Integers

Pair = tuple[Floats, Floats]

_STEPS = 64
"""The tables have this many entries for each factor of two, or for each right angle."""
_PAST_ALL_DOUBLES = 750.0
"""The exponential of anything larger overflows, and that of its negative underflows."""
_DECIMALS = Context(prec=40)
_PI = Decimal("3.141592653589793238462643383279502884197")
_SINE_SERIES = [-1 / 5040, 1 / 120, -1 / 6]
_COSINE_SERIES = [1 / 40320, -1 / 720, 1 / 24, -1 / 2]
_EXP_SERIES = [1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2]
_LOG_SERIES = [(-1) ** (k + 1) / k for k in range(12, 2, -1)]


def exp(x: ArrayLike) -> Floats:
    with np.errstate(all="ignore"):
        (high, low), exponent = _exp_in_parts(_exactly(x))
        return np.asarray(np.ldexp(high + low, exponent))


def expm1(x: ArrayLike) -> Floats:
    """Return exp(x) - 1, for x up to 709."""
    with np.errstate(all="ignore"):
        (high, low), exponent = _exp_in_parts(_exactly(x))
        return _add((np.ldexp(high, exponent), np.ldexp(low, exponent)), _exactly(-1))[0]


def log(x: ArrayLike, base: int | None = None) -> Floats:
    """Return the natural logarithm, or that to a whole base. The logarithm of 0 is -inf."""
    with np.errstate(all="ignore"):
        values = _exactly(x)
        result = _log(values)
        if base:
            result = _multiply(result, _pair_of(_DECIMALS.divide(1, _DECIMALS.ln(base))))
        return np.where(_is_ordinary(values[0]), result[0], np.log(values[0]))


def log1p(x: ArrayLike) -> Floats:
    """Return log(1 + x), for finite x above -1."""
    return _log(_add(_exactly(x), _exactly(1)))[0]


def power(base: ArrayLike, exponent: ArrayLike) -> Floats:
    with np.errstate(all="ignore"):
        size, exponents = _exactly(np.abs(base)), _exactly(exponent)
        (high, low), twos = _exp_in_parts(_multiply(_log(size), exponents))
        # Zeros, infinities, NaN and signs are the same everywhere, so NumPy supplies them.
        usual = np.power(np.asarray(base, np.float64), exponents[0])
        is_ordinary = _is_ordinary(size[0]) & (np.abs(exponents[0]) < 1e290) & ~np.isnan(usual)
        return np.where(is_ordinary, np.copysign(np.ldexp(high + low, twos), usual), usual)


def cos_and_sin(angles: Floats) -> tuple[Floats, Floats]:
    """Return the cosines and the sines of angles from 0 to pi."""
    step = _pair_of(_DECIMALS.divide(_PI, 2 * _STEPS))
    place = np.rint(angles / step[0]).astype(np.int64)
    rest, rest_low = _add(_exactly(angles), _multiply(step, _exactly(-place)))
    square = rest * rest
    sine_of_rest = rest, rest_low + rest * square * np.polyval(_SINE_SERIES, square)
    cosine_less_one = square * np.polyval(_COSINE_SERIES, square)
    high, low = _sines()

    def sine_from(place: Integers) -> Floats:
        """Return sin(a + r) = sin a + sin a (cos r - 1) + cos a sin r, for a of `place` steps."""
        sine = high[place], low[place] + high[place] * cosine_less_one
        cosine = high[place + _STEPS], low[place + _STEPS]
        return _add(sine, _multiply(cosine, sine_of_rest))[0]

    return sine_from(place + _STEPS), sine_from(place)


def rounded(values: ArrayLike, bits: int) -> Floats:
    """Round to this many significant bits, which hides how a machine rounded the last ones."""
    fractions, exponents = np.frexp(np.asarray(values, np.float64))
    return np.asarray(np.ldexp(np.rint(np.ldexp(fractions, bits)), exponents - bits))


def _exp_in_parts(x: Pair) -> tuple[Pair, NDArray[np.int32]]:
    """Return exp(x) as a pair near 1, and the power of two that multiplies it."""
    high = np.clip(x[0], -_PAST_ALL_DOUBLES, _PAST_ALL_DOUBLES)
    x = high, np.where(high == x[0], x[1], 0.0)
    steps = np.nan_to_num(np.rint(high * (_STEPS / _ln2()[0])))
    rest, rest_low = _add(x, _multiply(_ln2(), _exactly(-steps / _STEPS)))
    growth = rest, rest_low + rest * rest * np.polyval(_EXP_SERIES, rest)
    twos, place = np.divmod(steps.astype(np.int32), _STEPS)
    tabled = _powers_of_two()[0][place], _powers_of_two()[1][place]
    return _add(tabled, _multiply(tabled, growth)), twos


def _log(x: Pair) -> Pair:
    """Return log x, from x = 2^twos * centre * (1 + z) with the centre in a table and z small."""
    fraction, twos = np.frexp(np.where(_is_ordinary(x[0]), x[0], 1.0))
    is_low = fraction < 0.71
    fraction, twos = np.where(is_low, 2 * fraction, fraction), twos - is_low
    place = np.rint(_STEPS * fraction).astype(np.int64)
    centre = place / _STEPS
    excess = _add(_exactly(fraction - centre), _exactly(np.ldexp(x[1], -twos)))
    z = excess[0] / centre
    z_low = _add(excess, _multiply(_exactly(-z), _exactly(centre)))[0] / centre
    series = _add((z, z_low), _multiply((z, z_low), (-z / 2, -z_low / 2)))
    series = _add(series, _exactly(z * z * z * np.polyval(_LOG_SERIES, z)))
    tabled = _logarithms()[0][place], _logarithms()[1][place]
    return _add(_add(_multiply(_ln2(), _exactly(twos)), tabled), series)


def _is_ordinary(x: Floats) -> NDArray[np.bool_]:
    return np.asarray((x > 0) & (x < np.inf))


def _exactly(x: ArrayLike) -> Pair:
    return np.asarray(x, np.float64), np.zeros(())


def _add(a: Pair, b: Pair) -> Pair:
    """Add two pairs, by Knuth's way of recovering a sum's rounding error."""
    total = a[0] + b[0]
    part = total - a[0]
    return _normalised(total, (a[0] - (total - part)) + (b[0] - part) + (a[1] + b[1]))


def _multiply(a: Pair, b: Pair) -> Pair:
    """Multiply two pairs, by Dekker's split of each factor into halves."""
    (a_top, a_rest), (b_top, b_rest), product = _halves(a[0]), _halves(b[0]), a[0] * b[0]
    error = (a_top * b_top - product) + a_top * b_rest + a_rest * b_top + a_rest * b_rest
    return _normalised(product, error + (a[0] * b[1] + a[1] * b[0]))


def _halves(x: Floats) -> Pair:
    scaled = x * (2**27 + 1)
    top = scaled - (scaled - x)
    return top, x - top


def _normalised(high: Floats, low: Floats) -> Pair:
    total = high + low
    return total, low - (total - high)


def _pair_of(*values: Decimal) -> Pair:
    high = [float(value) for value in values]
    low = [float(_DECIMALS.subtract(x, Decimal(top))) for x, top in zip(values, high, strict=True)]
    return np.squeeze(high), np.squeeze(low)


@cache
def _ln2() -> Pair:
    return _pair_of(_DECIMALS.ln(2))


@cache
def _powers_of_two() -> Pair:
    ln2 = _DECIMALS.ln(2)
    return _pair_of(
        *(_DECIMALS.exp(_DECIMALS.multiply(ln2, Decimal(i / _STEPS))) for i in range(_STEPS))
    )


@cache
def _logarithms() -> Pair:
    """Tabulate the logarithms of i / 64, up to 1.5. The entries below 1/2 are never read."""
    places = range(3 * _STEPS // 2)
    return _pair_of(*(_DECIMALS.ln(Decimal(max(i / _STEPS, 0.5))) for i in places))


@cache
def _sines() -> Pair:
    """Tabulate the sines of a whole turn, from its first quarter so that the zeros are exact."""

    def taylor(angle: Decimal) -> Decimal:
        terms = [angle]
        for k in range(2, 40, 2):
            terms.append(-terms[-1] * angle * angle / (k * (k + 1)))
        return sum(terms, Decimal(0))

    with localcontext(_DECIMALS):
        quarter = [taylor(_PI * i / (2 * _STEPS)) for i in range(_STEPS + 1)]
        half = quarter + quarter[-2::-1]
        return _pair_of(*half, *(-value for value in half[1:]))
