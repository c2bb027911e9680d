"""Two engineering models that are standard tests, with every input uniform on its range."""

import numpy as np

from plrgui.core.support.arrays import Floats

_WING_RANGES = np.array(
    [
        (150, 200),  # wing area
        (220, 300),  # weight of fuel in the wing
        (6, 10),  # aspect ratio
        (-10, 10),  # sweep, in degrees
        (16, 45),  # dynamic pressure
        (0.5, 1),  # taper ratio
        (0.08, 0.18),  # thickness over chord
        (2.5, 6),  # load factor
        (1700, 2500),  # gross weight
        (0.025, 0.08),  # weight of paint
    ]
)
_WING_POWERS = np.array([0.758, 0.0035, 0.6, -0.9, 0.006, 0.04, -0.3, 0.49, 0.49, 0])
_WING_SCALE = 0.036 * 100**-0.3
_BOREHOLE_RANGES = np.array(
    [
        (0.05, 0.15),  # radius of the borehole
        (100, 50_000),  # radius of influence
        (63_070, 115_600),  # transmissivity of the upper aquifer
        (990, 1110),  # its head
        (63.1, 116),  # transmissivity of the lower aquifer
        (700, 820),  # its head
        (1120, 1680),  # length of the borehole
        (9855, 12_045),  # its conductivity
    ]
)


def wing_weight(x: Floats) -> Floats:
    inputs = _scaled(x, _WING_RANGES)
    structure = _WING_SCALE * np.prod(_wing_factors(inputs), axis=1)
    return np.asarray(structure + inputs[:, 0] * inputs[:, 9])


def mean_wing_weight() -> float:
    """Return the wing's mean weight, by Gauss's rule on each factor of its two terms."""
    nodes, weights = np.polynomial.legendre.leggauss(30)
    inputs = _scaled((nodes[:, None] + 1) / 2, _WING_RANGES)
    paint = _WING_RANGES[0].mean() * _WING_RANGES[9].mean()
    return float(_WING_SCALE * np.prod(weights / 2 @ _wing_factors(inputs)) + paint)


def borehole(x: Floats) -> Floats:
    """Return the flow of water through a borehole."""
    radius, reach, upper, upper_head, lower, lower_head, length, conductivity = _scaled(
        x, _BOREHOLE_RANGES
    ).T
    log_ratio = np.log(reach / radius)
    resistance = 1 + 2 * length * upper / (log_ratio * radius**2 * conductivity) + upper / lower
    return np.asarray(2 * np.pi * upper * (upper_head - lower_head) / (log_ratio * resistance))


def _wing_factors(inputs: Floats) -> Floats:
    bases = inputs.copy()
    bases[:, 3] = np.cos(np.radians(inputs[:, 3]))
    return np.asarray(bases**_WING_POWERS)


def _scaled(x: Floats, ranges: Floats) -> Floats:
    return np.asarray(ranges[:, 0] + x * (ranges[:, 1] - ranges[:, 0]))
