"""Further test functions on the unit cube, after models that are common in the literature."""

import numpy as np

from plrgui.core.functions.quantiles import normals
from plrgui.core.support.arrays import Floats


def _scaled(x: Floats, *ranges: tuple[float, float]) -> Floats:
    low, high = np.array(ranges).T
    return np.asarray((low + (high - low) * x).T)


def piston(x: Floats) -> Floats:
    ranges = (30, 60), (0.005, 0.02), (0.002, 0.01), (1e3, 5e3), (9e4, 11e4), (290, 296), (340, 360)
    mass, area, start, spring, pressure, ambient, filling = _scaled(x, *ranges)
    force = pressure * area + 19.62 * mass - spring * start / area
    gas = pressure * start * ambient / filling
    volume = area / (2 * spring) * (np.sqrt(force**2 + 4 * spring * gas) - force)
    return np.asarray(2 * np.pi * np.sqrt(mass / (spring + area**2 * gas / volume**2)))


def circuit(x: Floats) -> Floats:
    ranges = (50, 150), (25, 70), (0.5, 3), (1.2, 2.5), (0.25, 1.2), (50, 300)
    b1, b2, feedback, c1, c2, gain = _scaled(x, *ranges)
    load = gain * (c2 + 9)
    base = 12 * b2 / (b1 + b2) + 0.74
    return np.asarray(
        (base * load + 11.35 * feedback + 0.74 * feedback * load / c1) / (load + feedback)
    )


def robot_arm(x: Floats) -> Floats:
    angles = np.cumsum(2 * np.pi * x[:, :4], axis=1)
    return np.asarray(np.abs(np.sum(x[:, 4:] * np.exp(1j * angles), axis=1)))


def bratley(x: Floats) -> Floats:
    return np.asarray(np.cumprod(-x, axis=1).sum(axis=1))


def cantilever(x: Floats) -> Floats:
    z = normals(x).T
    modulus, across, down = 2.9e7 + 1.45e6 * z[0], 500 + 100 * z[1], 1000 + 100 * z[2]
    return np.asarray(4e6 / (8 * modulus) * np.hypot(down / 4, across / 16))


def flood(x: Floats) -> Floats:
    """The height of a river over its dyke."""
    ranges = (500, 3000), (15, 45), (49, 51), (54, 56), (7, 9), (55, 56), (4990, 5010), (295, 305)
    flow, friction, below, above, dyke, bank, length, width = _scaled(x, *ranges)
    depth = (flow / (width * friction * np.sqrt((above - below) / length))) ** 0.6
    return np.asarray(below + depth - dyke - bank)


def dette_pepelyshev(x: Floats) -> Floats:
    a, b, c = x[:, :3].T
    curve = 4 * (a - 2 + 8 * b - 8 * b**2) ** 2 + (3 - 4 * b) ** 2
    logs = np.log1p(np.cumsum(x[:, 2:], axis=1)[:, 1:]) @ np.arange(4, 9)
    return np.asarray(curve + 16 * np.sqrt(c + 1) * (2 * c - 1) ** 2 + logs)


def diffusion(x: Floats) -> Floats:
    """The effective conductivity of a rod whose own is a random sine series."""
    j, places = np.arange(1, x.shape[1] + 1)[:, None], (np.arange(32) + 0.5) / 32
    return np.asarray(1 / np.mean(1 / (1 + (x - 0.5) @ (np.sin(np.pi * j * places) / j**2)), 1))


def epidemic(x: Floats) -> Floats:
    """The share who have recovered after 20 Euler steps of an SIR model."""
    contact, recovery, ill, immune, waning = _scaled(
        x, (0.3, 0.8), (0.1, 0.3), (0.005, 0.03), (0, 0.3), (0, 0.02)
    )
    for _ in range(20):
        new = contact * ill * (1 - ill - immune)
        ill, immune = ill + new - recovery * ill, immune + recovery * ill - waning * immune
    return np.asarray(immune)


def network(x: Floats) -> Floats:
    """A small neural network with fixed random weights."""
    generator = np.random.default_rng(1)
    s = x.shape[1]
    first = generator.normal(size=(s, 12)) * generator.permutation(0.7 ** np.arange(s))[:, None]
    return np.asarray(np.tanh((2 * x - 1) @ first + 0.3) @ generator.normal(size=12))


def bridge_network(x: Floats) -> Floats:
    """The shortest path through five links of random lengths."""
    a, b, c, d, e = (x * [1, 2, 3, 1, 2]).T
    return np.asarray(np.min([a + d, a + c + e, b + c + d, b + e], axis=0))


def lognormal_sum(x: Floats) -> Floats:
    return np.asarray(np.exp(normals(x) * 0.5 / np.arange(1, x.shape[1] + 1)).sum(axis=1) ** 0.5)
