"""Axis ticks as (position, label). pyqtgraph's own label 256 as 3·10² and add SI prefixes."""

import math

from plrgui.core.support.phrases import RAISED

Ticks = list[tuple[float, str]]

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def raised(exponent: int) -> str:
    return str(exponent).translate(RAISED)


def lowered(number: int) -> str:
    return str(number).translate(_LOWERED)


def power(base: int, exponent: int) -> str:
    return f"{base}{raised(exponent)}"


def _round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, ... times a power of ten that is at least `least`."""
    scale = 10.0 ** math.floor(math.log10(least))
    return next(scale * factor for factor in (1, 2, 5, 10) if scale * factor >= least * 0.999)


def _multiples(low: float, high: float, step: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [i * step for i in range(first, last + 1)]


def whole_numbers(low: float, high: float, room: int) -> Ticks:
    step = max(1.0, _round_step((high - low) / room))
    values = _multiples(low, high, step)
    if low <= 1 and step >= 5:
        values = [1.0, *(value for value in values if value > 1)]
    return [(value, f"{value:,.0f}") for value in values]


def counts(low: float, high: float, room: int) -> Ticks:
    """Whole numbers, on an axis that begins at 0."""
    step = max(1.0, _round_step((high - low) / room))
    return [(value, f"{value:,.0f}") for value in _multiples(low, high, step)]


def ranks(low: float, high: float, room: int) -> Ticks:
    """The axis is log10 of a rank."""
    factors = (1, 2, 5) if 3 * (high - low) < room else (1,)
    values = (factor * 10**k for k in range(math.ceil(high) + 1) for factor in factors)
    return [(math.log10(value), f"{value:,}") for value in values if math.log10(value) <= high]


def per_cent(low: float, high: float, room: int) -> Ticks:
    step = _round_step((high - low) / min(room, 8))
    return [(value, f"{value:g}%") for value in _multiples(low, high, step)]


def powers_of_two(low: float, high: float, room: int) -> Ticks:
    """The axis is m."""
    step = max(1, math.ceil((high - low) / (1.4 * room)))  # these labels are short
    return [(m, power(2, round(m))) for m in _multiples(low, high, step)]


def powers_of_ten(low: float, high: float, room: int) -> Ticks:
    """The axis is log10 of the value. A short one gets round values between the powers."""
    if high - low >= 2.2 or max(abs(low), abs(high)) > 300:
        step = max(1, math.ceil((high - low) / room))
        return [(k, power(10, round(k)) if k else "1") for k in _multiples(low, high, step)]
    if high - low > 0.8:
        in_a_decade = max(1, min(3, int(room / (high - low))))
        factors = {1: (1,), 2: (1, 3), 3: (1, 2, 5)}[in_a_decade]
        decades = range(math.floor(low), math.ceil(high) + 1)
        values = [factor * 10.0**k for k in decades for factor in factors]
    else:
        values = _multiples(10**low, 10**high, _round_step((10**high - 10**low) / room))
    return [
        (math.log10(value), f"{value:g}") for value in values if low <= math.log10(value) <= high
    ]


def dyadic(low: float, high: float, room: int) -> Ticks:
    """Quarters of the unit interval, and round decimals once it is zoomed."""
    if high - low > 0.99:
        return [(value, f"{value:g}") for value in _multiples(low, high, 0.25 if room > 3 else 0.5)]
    digits = -math.log10(high - low)
    step = _round_step((high - low) / max(2, room / (1 + digits / 3)))
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    return [(value, f"{value:.{places}f}") for value in _multiples(low, high, step)]


def round_numbers(low: float, high: float, room: int) -> Ticks:
    """Return round values on a linear axis, with as many digits as tell them apart."""
    step = _round_step((high - low) / min(room, 8))
    size = math.floor(math.log10(max(abs(low), abs(high))))
    digits = max(size - math.floor(math.log10(step)) + 1, min(size + 1, 6), 1)
    return [
        (value, f"{value:.{digits}g}".replace("-", "−")) for value in _multiples(low, high, step)
    ]
