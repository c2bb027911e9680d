"""Further test functions for `integrate`, half of them with kinks or jumps."""

import math

import numpy as np

from benchmarks.functions import Case
from benchmarks.normal_inputs import lognormal, of_normals, option
from plrgui.core.functions.quantiles import normals
from plrgui.core.support.arrays import Floats


def _scaled(x: Floats, low: list[float], high: list[float]) -> Floats:
    """One row for each variable."""
    return np.asarray((low + x * (np.array(high) - low)).T)


def _piston(x: Floats) -> Floats:
    """The time of one cycle."""
    low, high = [30, 0.005, 0.002, 1000, 9e4, 290, 340], [60, 0.02, 0.01, 5000, 11e4, 296, 360]
    mass, area, volume, spring, pressure, outside, inside = _scaled(x, low, high)
    force = pressure * area + 19.62 * mass - spring * volume / area
    gas = pressure * volume * outside / inside
    filled = area / (2 * spring) * (np.sqrt(force**2 + 4 * spring * gas) - force)
    return np.asarray(2 * np.pi * np.sqrt(mass / (spring + area**2 * gas / filled**2)))


def _circuit(x: Floats) -> Floats:
    """The midpoint voltage of a push-pull amplifier."""
    low, high = [50, 25, 0.5, 1.2, 0.25, 50], [150, 70, 3, 2.5, 1.2, 300]
    first, second, feedback, upper, lower, gain = _scaled(x, low, high)
    base, load = 12 * second / (first + second), gain * (lower + 9)
    total = (base + 0.74) * load + 11.35 * feedback + 0.74 * feedback * load / upper
    return np.asarray(total / (load + feedback))


def _robot_arm(x: Floats) -> Floats:
    """The reach of four segments with random lengths and angles."""
    segments = x[:, :4] * np.exp(2j * np.pi * np.cumsum(x[:, 4:], axis=1))
    return np.asarray(np.abs(segments.sum(axis=1)))


def _queue(x: Floats) -> Floats:
    """The mean wait of ten customers, with exponential gaps and services."""
    times, wait, total = -np.log1p(-x), np.zeros(len(x)), np.zeros(len(x))
    for service, gap in zip(times.T[::2], times.T[1::2], strict=True):
        wait = np.maximum(wait + 0.7 * service - gap, 0)
        total += wait
    return total / 10


def _column(x: Floats) -> Floats:
    """The margin of a steel column, with lognormal, normal and Gumbel inputs."""
    z = normals(x)
    load = 5e5 + 5e4 * z[:, 0] + np.sum(5.6e5 - 7e4 * np.log(-np.log(x[:, 1:3])), axis=1)
    width, thickness = lognormal(z[:, 3], 300, 3), lognormal(z[:, 4], 20, 2)
    height, bend = lognormal(z[:, 5], 300, 5), 30 + 10 * z[:, 6]
    buckling = math.pi**2 * 2.1e5 * width * thickness * height**2 / (2 * 7500**2)
    stress = 1 / (2 * width * thickness) + bend / (
        width * thickness * height * (1 - load / buckling)
    )
    return np.asarray(lognormal(z[:, 7], 400, 35) - load * stress)


def _likelihood(z: Floats) -> Floats:
    """Of 12 observations in a logistic regression, under a normal prior."""
    covariates = np.random.default_rng(1).standard_normal((z.shape[1], 12)) / 2
    return np.asarray(np.prod(1 / (1 + np.exp(-z @ covariates)), axis=1))


def _credit_loss(z: Floats) -> Floats:
    """The defaults among 20 debtors that share one factor."""
    return np.asarray(np.sum(0.5 * z[:, :1] + math.sqrt(0.75) * z[:, 1:] < -1.5, axis=1), float)


def _fails(z: Floats) -> Floats:
    resistance = lognormal(z[:, :3], 4, 0.6).sum(axis=1)
    return np.asarray(resistance < lognormal(z[:, 3], 5, 1) + 4 + z[:, 4], float)


def _best_of(z: Floats) -> Floats:
    return np.asarray(np.maximum(np.exp(0.25 * z).max(axis=1) - 1.1, 0))


def _alternating(x: Floats) -> Floats:
    return np.asarray(np.cumprod(-x, axis=1).sum(axis=1))


HELD_OUT = {
    "piston": Case(7, _piston),
    "circuit": Case(6, _circuit),
    "robot arm": Case(8, _robot_arm),
    "alternating": Case(12, _alternating),
    "roots": Case(10, lambda x: np.prod(1.1 * x**0.1, axis=1)),
    "maximum": Case(5, lambda x: x.max(axis=1)),
    "simplex": Case(4, lambda x: 1.0 * (x.sum(axis=1) < 1.5)),
    "queue": Case(20, _queue),
    "steel column": Case(8, _column),
    "likelihood": of_normals(5, _likelihood),
    "credit loss": of_normals(21, _credit_loss),
    "failure": of_normals(5, _fails),
    "best of five": of_normals(5, _best_of),
    "absolute values": of_normals(8, lambda z: np.abs(z) @ (1 / np.arange(1, 9))),
    "Asian put": option(24, lambda prices: np.maximum(95 - prices.mean(axis=1), 0)),
    "average strike": option(12, lambda p: np.maximum(p[:, -1] - p.mean(axis=1), 0)),
}
