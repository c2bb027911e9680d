"""Test functions of normal and lognormal inputs: prices, and models from engineering.

Each turns the unit cube's coordinates into normal variables itself. Unless it says otherwise, an
option has the spot and the strike 100, the rate 0.05, the volatility 0.2 and one year to run.
"""

import math
from collections.abc import Callable

import numpy as np

from benchmarks.functions import STANDARD, Case
from plrgui.core.examples.asian_options import principal_components, step_by_step
from plrgui.core.functions.quantiles import normals
from plrgui.core.support.arrays import Floats

Model = Callable[[Floats], Floats]

_DISCOUNT = math.exp(-0.05)


def of_normals(s: int, model: Model) -> Case:
    return Case(s, lambda x: model(normals(x)))


def option(s: int, payoff: Model, construction: Callable[[int], Floats] = step_by_step) -> Case:
    """`payoff` takes the prices at s dates, with one row for each path."""
    loadings, drift = 0.2 * construction(s).T, 0.03 * np.arange(1, s + 1) / s
    return of_normals(s, lambda z: _DISCOUNT * payoff(100 * np.exp(drift + z @ loadings)))


def lognormal(z: Floats, mean: float, deviation: float) -> Floats:
    variance = math.log1p((deviation / mean) ** 2)
    return np.asarray(mean * np.exp(math.sqrt(variance) * z - variance / 2))


def _basket(z: Floats) -> Floats:
    volatilities = np.linspace(0.1, 0.4, 10)
    correlated = z @ np.linalg.cholesky(0.3 + 0.7 * np.eye(10)).T
    prices = 100 * np.exp(0.05 - volatilities**2 / 2 + volatilities * correlated)
    return np.asarray(_DISCOUNT * np.maximum(prices.mean(axis=1) - 100, 0))


def _heston(z: Floats) -> Floats:
    """An Asian call, by 16 of Euler's steps."""
    step, log_price, total = 1 / 16, np.zeros(len(z)), np.zeros(len(z))
    variance = np.full(len(z), 0.04)
    for own, other in zip(z.T[::2], z.T[1::2], strict=True):
        kept = np.maximum(variance, 0)
        log_price += (0.05 - kept / 2) * step + np.sqrt(kept * step) * own
        shock = -0.7 * own + math.sqrt(0.51) * other
        variance += 2 * (0.04 - kept) * step + 0.3 * np.sqrt(kept * step) * shock
        total += 100 * np.exp(log_price)
    return _DISCOUNT * np.maximum(total / 16 - 100, 0)


def _bond(z: Floats) -> Floats:
    """It pays a coupon each quarter, and the short rate is lognormal."""
    rates = 0.05 * np.exp(np.cumsum(0.1 * z - 0.005, axis=1))
    discounts = np.exp(-np.cumsum(rates, axis=1) / 4)
    return np.asarray(1.25 * discounts.sum(axis=1) + 100 * discounts[:, -1])


def _harmonic_mean(z: Floats) -> Floats:
    """Of a lognormal field on 64 cells, which is a series of 16 cosines."""
    orders = np.arange(1, 17)[:, None]
    modes = np.cos(math.pi * orders * (np.arange(64) + 0.5) / 64) / orders
    return np.asarray(1 / np.exp(-z @ modes).mean(axis=1))


def _cantilever(z: Floats) -> Floats:
    """The displacement of its tip."""
    modulus, across, down = (np.array([2.9e7, 500, 1000]) + z * [1.45e6, 100, 100]).T
    return np.asarray(4e6 / (modulus * 8) * np.hypot(down / 4, across / 16))


def _oscillator(z: Floats) -> Floats:
    """The safety margin of an undamped one, under a pulse."""
    means, deviations = np.array([1, 1, 0.1, 0.5, 1, 1]), [0.05, 0.1, 0.01, 0.05, 0.2, 0.2]
    mass, first, second, reach, force, duration = (means + z * deviations).T
    frequency = np.sqrt((first + second) / mass)
    swing = 2 * force / (mass * frequency**2) * np.sin(frequency * duration / 2)
    return np.asarray(3 * reach - np.abs(swing))


def _borehole(x: Floats) -> Floats:
    """With a normal radius, a lognormal radius of influence, and six uniform inputs."""
    radius = 0.1 + 0.0161812 * normals(x[:, 0])
    log_ratio = 7.71 + 1.0056 * normals(x[:, 1]) - np.log(np.abs(radius))
    low = np.array([63_070, 990, 63.1, 700, 1120, 9855])
    high = np.array([115_600, 1110, 116, 820, 1680, 12_045])
    upper, upper_head, lower, lower_head, length, conductivity = (low + x[:, 2:] * (high - low)).T
    resistance = 1 + 2 * length * upper / (log_ratio * radius**2 * conductivity) + upper / lower
    return np.asarray(2 * np.pi * upper * (upper_head - lower_head) / (log_ratio * resistance))


def _short_column(z: Floats) -> Floats:
    strength, moment, force = lognormal(z[:, 0], 5, 0.5), 2000 + 400 * z[:, 1], 500 + 100 * z[:, 2]
    return np.asarray(1 - 4 * moment / (1125 * strength) - (force / (75 * strength)) ** 2)


def _stress(x: Floats) -> Floats:
    """Of a cantilever, with a lognormal load, a normal thickness, and uniform length and width."""
    load, thickness = 1000 * np.exp(0.25 * normals(x[:, 0])), 0.04 + 0.001 * normals(x[:, 1])
    length, width = 1.9 + 0.2 * x[:, 2], 0.038 + 0.004 * x[:, 3]
    return np.asarray(6e-6 * load * length / (width * thickness**2))


def _current(x: Floats) -> Floats:
    """In a series circuit with a lognormal resistance and a normal inductance."""
    resistance, inductance = 50 * np.exp(0.1 * normals(x[:, 0])), 0.01 + 5e-4 * normals(x[:, 1])
    capacity, frequency = 1e-6 * (0.9 + 0.2 * x[:, 2]), 8000 + 500 * x[:, 3]
    return np.asarray(1 / np.hypot(resistance, frequency * inductance - 1 / (frequency * capacity)))


def _asian(strike: float) -> Model:
    return lambda prices: np.maximum(prices.mean(axis=1) - strike, 0)


_PAYOFFS: dict[str, tuple[int, Model]] = {
    "Asian call": (32, _asian(100)),
    "Asian, K = 120": (32, _asian(120)),
    "digital Asian": (32, lambda prices: 1.0 * (prices.mean(axis=1) > 100)),
    "lookback put": (32, lambda prices: prices.max(axis=1) - prices[:, -1]),
    "barrier call": (16, lambda p: np.maximum(p[:, -1] - 100, 0) * (p.min(axis=1) > 90)),
}
FINANCE = {name: option(*entry) for name, entry in _PAYOFFS.items()} | {
    "basket call": of_normals(10, _basket),
    "Heston Asian": of_normals(32, _heston),
    "coupon bond": of_normals(64, _bond),
    "harmonic mean": of_normals(16, _harmonic_mean),
    "Keister": STANDARD["Keister"],
}
BY_PRINCIPAL_COMPONENTS = {
    name: option(*entry, principal_components) for name, entry in _PAYOFFS.items()
}
ENGINEERING = {
    "cantilever": of_normals(3, _cantilever),
    "oscillator": of_normals(6, _oscillator),
    "normal borehole": Case(8, _borehole),
    "short column": of_normals(3, _short_column),
}
MIXED = {"stress": Case(4, _stress), "current": Case(4, _current)}
