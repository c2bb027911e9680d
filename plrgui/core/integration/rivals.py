"""The points and the changes of variables that may beat plain Sobol' on one function."""

from contextlib import suppress

import numpy as np

from plrgui.core.functions.quantiles import in_cube, normals
from plrgui.core.functions.sampling import Counted, spread
from plrgui.core.integration.changes import WIDTH, Change
from plrgui.core.integration.intervals import are_steps
from plrgui.core.integration.probing import FAILURES, LARGEST_STUDIED_S
from plrgui.core.integration.runs import Run
from plrgui.core.pointsets.nets import DigitalNet, Origin, net_of_rows
from plrgui.core.search.net import TunedNet
from plrgui.core.search.request import build
from plrgui.core.search.starts import sobol_rows
from plrgui.core.sensitivity.gradients import model_of, normal_of_jump, rotation_to, take_gradients
from plrgui.core.sensitivity.suggest_weights import Model
from plrgui.core.sensitivity.survey import roughness
from plrgui.core.support.arrays import Floats
from plrgui.core.support.memo import Memo

_FEWEST_GRADIENTS, _MOST_GRADIENTS = 4, 64
_FEWEST_VARIED = 16
_LEAST_URGENCY = 1e-6
_LAST_RESORT = 1e-4
"""A direction of this weight comes after those that the gradients show."""
_SHARE_TO_WIDEN = 0.9
_TAIL_POINTS = 8
_EFFORT = 1
_MOST_LINES, _FEW_NODES, _MANY_NODES = 8, 16, 48
_ROUGHNESS = 0.01
"""Times N^-0.75 at the race's N, as a share of the deviation. A larger jump may be hidden in the
race, and then be most of the error of the last run, where interlacing makes it worse."""

Rival = tuple[Change, int]
"""A change, and the interlacing factor of a tuned net or 0 for Sobol'."""


def plain_sobol(m: int, s: int) -> DigitalNet:
    return net_of_rows(sobol_rows(m, s), 1).made_by(Origin("Sobol'", True))


def tuned_net(model: Model, m: int, factor: int, generator: np.random.Generator) -> DigitalNet:
    """Its points come in a random order, so that a polynomial can be fitted to the first ones."""
    net = build(model.request(m, TunedNet.name, factor, _EFFORT), Memo())
    columns = net.matrices.copy()
    for target, source in np.argwhere(np.triu(generator.integers(2, size=(m, m)), 1)):
        columns[:, target] ^= columns[:, source]
    name = "a tuned net" + (f" with the interlacing factor {factor}" if factor > 1 else "")
    return DigitalNet(columns, net.digits, factor).made_by(Origin(name, False))


def find_rivals(
    function: Counted,
    plain: Run,
    urgency: Floats,
    evaluations: int,
    generator: np.random.Generator,
) -> tuple[list[Rival], Model | None]:
    """At most two, from so many evaluations, with the model that their nets are tuned to.

    `urgency` is how much each output counts, from 0 to 1.
    """
    s, spare = function.s, evaluations - _TAIL_POINTS
    if spare < _FEWEST_GRADIENTS * s or s > LARGEST_STUDIED_S:
        return [], None
    (points, values), output = plain.kept(), int(urgency.argmax())
    # A function that is mostly flat, as a payoff is, shows its gradients at the other points.
    varied = np.flatnonzero(values[:, output] != np.median(values[:, output]))
    if len(varied) < _FEWEST_VARIED:
        return [], None
    deviations, units = spread(values), np.full(len(urgency), np.inf)
    np.divide(deviations, urgency, out=units, where=(urgency > _LEAST_URGENCY) & (deviations > 0))
    # The mean gradient, jumps included, is the mean of z f (Stein's identity).
    means = ((values - values.mean(axis=0)) / units).T @ normals(points) / len(points)
    if are_steps(values)[output]:
        normal = normal_of_jump(function, points, values[:, output], output, spare)
        return _rotated(function, plain, means if normal is None else normal, generator)

    chords, nodes = _lines(spare)
    rows = varied[: np.clip((spare - chords * nodes) // s, _FEWEST_GRADIENTS, _MOST_GRADIENTS)]
    gradients = take_gradients(function, points[rows], values[rows], units)
    slopes = gradients.slopes * np.sqrt(len(varied) / len(values) / len(rows))
    # Without jumps, the mean square gradient is at least the variance (Poincaré's inequality).
    # These few points may miss a heavy tail, and then their own variance is the fair measure.
    variance = min(np.sum((spread(each) / units) ** 2) for each in (values, values[rows]))
    has_jumps = np.sum(slopes**2) <= variance / 2
    if has_jumps or gradients.are_steep_at_the_faces:
        directions = np.vstack([slopes, means * (1 if has_jumps else _LAST_RESORT)])
        return _rotated(function, plain, directions, generator)

    allowed = _ROUGHNESS * 2 ** (-0.75 * plain.m) * deviations[output]
    is_smooth = False
    if len(rows) * s + chords * nodes <= spare:
        # A line may lie on a singularity, such as x_1 = x_2, that no other point ever hits.
        with suppress(*FAILURES), np.errstate(all="ignore"):
            is_smooth = roughness(function, chords, nodes, generator, output) < allowed
    factors = (2, 3) if is_smooth else (1,)
    return [(Change(), factor) for factor in factors], gradients.model(is_smooth)


def _lines(spare: int) -> tuple[int, int]:
    """How many lines test the smoothness, at how many nodes each. They take about a third."""
    nodes = _MANY_NODES if spare >= 4 * _MOST_LINES * _MANY_NODES else _FEW_NODES
    return max(2, min(_MOST_LINES, spare // (6 * nodes) * 2)), nodes


def _rotated(
    function: Counted, plain: Run, directions: Floats, generator: np.random.Generator
) -> tuple[list[Rival], Model | None]:
    """The rotation, and beside it a widening if one direction is nearly all, or else a net."""
    if not directions.any():
        return [], None
    rotation, shares = rotation_to(directions)
    rotated = Change(rotation)
    if shares[0] > _SHARE_TO_WIDEN and _has_tails(function, rotation, plain.net.m, generator):
        return [(rotated, 0), (rotated.widened(plain.estimate.value), 0)], None
    return [(rotated, 0), (rotated, 1)], model_of(shares)


def _has_tails(function: Counted, rotation: Floats, m: int, generator: np.random.Generator) -> bool:
    """Whether the function has values as far out as scrambles of 2^m widened points will go."""
    z = generator.standard_normal((_TAIL_POINTS, function.s))
    z[:, 0] = WIDTH * normals(np.array(2.0 ** -(m + 6))) * (-1) ** np.arange(_TAIL_POINTS)
    try:
        with np.errstate(all="ignore"):
            function.rows(in_cube(z @ rotation.T))
    except FAILURES:
        return False
    return True
