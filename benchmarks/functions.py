"""Test functions for `fit` and `integrate`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks import models
from plrgui.core.examples import asian_options
from plrgui.core.examples.integrands import OWN_FORMULA, make_integrand
from plrgui.core.support.arrays import Floats


class Case(NamedTuple):
    s: int
    function: Callable[[Floats], Floats]
    is_smooth: bool = False


def _named(name: str, s: int, text: str = "", is_smooth: bool = False) -> Case:
    return Case(s, make_integrand(name, text, s).function, is_smooth)


def _shuffled(case: Case) -> Case:
    order = np.random.default_rng(0).permutation(case.s)
    return case._replace(function=lambda x: case.function(x[:, order]))


STANDARD = {
    "affine": _named("affine", 50, "1/j^2", is_smooth=True),
    "exponential": _named(OWN_FORMULA, 20, "exp(sum(x / j))", is_smooth=True),
    "shuffled": _shuffled(_named(OWN_FORMULA, 30, "exp(sum(x / j))", is_smooth=True)),
    "cosine": _named(OWN_FORMULA, 12, "cos(1 + sum(2 x / j))", is_smooth=True),
    "wing weight": _named("wing-weight", 10, is_smooth=True),
    "borehole": _named("borehole", 8, is_smooth=True),
    "Asian, PCA": _named("asian-pca", 16),
    "Asian, steps": Case(16, asian_options.arithmetic_asian(asian_options.step_by_step, 16)),
    "g-function": _named("g-function", 10, "1/(1 + j)"),
    "Keister": _named("keister", 6),
}
OTHERS = {
    "corner peak": _named("corner-peak", 8, "0.5/j", is_smooth=True),
    "product peak": _shuffled(_named("product-peak", 12, "2/j", is_smooth=True)),
    "Gaussian": _named("gaussian", 6, "1", is_smooth=True),
    "Ishigami": _named(
        OWN_FORMULA, 3, "sin(2 pi x1 - pi) (1 + 0.1 (2 pi x3 - pi)^4) + 7 sin(2 pi x2)^2", True
    ),
    "Friedman": _named(OWN_FORMULA, 10, "10 sin(pi x1 x2) + 20 (x3 - 0.5)^2 + 10 x4 + 5 x5", True),
    "equal weights": _named(OWN_FORMULA, 40, "log(1 + sum(x))", is_smooth=True),
    "continuous": _named("continuous", 8, "2/j"),
    "discontinuous": _named("discontinuous", 6, "1/j"),
    "Asian, bridge": _named("asian-bridge", 32),
}
MORE = {
    "piston": Case(7, models.piston, True),
    "Bratley": Case(8, models.bratley, True),
    "robot arm": Case(8, models.robot_arm),
    "cantilever": Case(3, models.cantilever),
    "root": _named(OWN_FORMULA, 5, "sqrt(sum(x / j))"),
    "ball": Case(4, lambda x: 1.0 * (np.sum(x**2, axis=1) < 1)),
    "hinge": Case(8, lambda x: np.maximum(x @ 0.6 ** np.arange(8) - 1.2, 0)),
    "powers": _named(OWN_FORMULA, 6, "prod(x^(1/6))"),
    "small jump": Case(6, lambda x: np.exp(x @ (1 / np.arange(1, 7))) + 0.1 * (x[:, 3] > 0.9)),
    "distance": _named(OWN_FORMULA, 6, "sqrt((x1 - x4)^2 + (x2 - x5)^2 + (x3 - x6)^2)"),
    "two variables": _named(OWN_FORMULA, 2, "exp(x1 x2) / (1 + x1)", True),
}
HELD_OUT = {
    "circuit": Case(6, models.circuit, True),
    "flood": Case(8, models.flood, True),
    "Dette": Case(8, models.dette_pepelyshev, True),
    "diffusion": Case(40, models.diffusion, True),
    "epidemic": Case(5, models.epidemic, True),
    "neural network": Case(15, models.network, True),
    "oscillatory": _shuffled(_named("oscillatory", 9, "1.5", is_smooth=True)),
    "shortest path": Case(5, models.bridge_network),
    "lognormal sum": Case(10, models.lognormal_sum),
    "maximum": Case(7, lambda x: np.max(x / np.arange(1, 8) ** 0.3, axis=1)),
    "Roos and Arnold": _named("g-function", 5, "1"),
    "failure": Case(8, lambda x: (models.flood(x) > -9).astype(float)),
}
