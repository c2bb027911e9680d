"""The error of the rule, Sobol' and Monte Carlo on one integral, over independent scrambles."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from plrgui.core.analysis.study import Study
from plrgui.core.integration.integrands import Integrand
from plrgui.core.pointsets.nets import DigitalNet, sampler
from plrgui.core.search.construction import at_size, build
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.tasks import Progress, Task, stage

_CHUNK_VALUES = 2**18


@dataclass(frozen=True)
class Errors:
    """Of one method. Each error is (lower, value, upper), with a 95% band."""

    by_m: Mapping[int, tuple[float, float, float]]
    estimate: float
    half_width: float
    """Of the 95% confidence interval at the largest m."""


@dataclass(frozen=True)
class Comparison:
    exact: float | None
    repeats: int
    methods: Mapping[str, Errors] = field(default_factory=dict)


def integration_seconds(study: Study, repeats: int) -> float:
    return float(repeats * (4 * 2**study.net.m * study.net.s * 8e-9 + 3e-3))


def compare(
    study: Study, integrand: Integrand, scramble: str, repeats: int, seed: int, memo: Memo
) -> Task[Comparison]:
    """Without an exact value, the standard error of one estimate stands in for its true error."""
    net, s = study.net, study.net.s
    is_rule = study.kind == "Lattice"
    smaller: list[DigitalNet] = []
    for m in range(1, net.m if is_rule and study.request.base is None else 0):
        smaller.append((yield from stage(build(at_size(study.request, m), memo), 0, 0)))

    names = [study.kind, *["Sobol'"] * (study.sobol is not None), "Monte Carlo"]
    estimates: dict[str, dict[int, list[float]]] = {name: {} for name in names}
    total = repeats * (sum(2**rule.m for rule in smaller) + len(names) * 2**net.m)
    done = 0

    def run(name: str, draw: Callable[[int, int], Floats], m: int, every_m: bool) -> Task[None]:
        nonlocal done
        start, done = done, done + 2**m
        means = yield from stage(_means(integrand, draw, m, s), start / total, done / total)
        for size in range(1, m + 1) if every_m else [m]:
            estimates[name].setdefault(size, []).append(means[size])

    for r in range(repeats):
        for each in [*smaller, net]:
            draw = sampler(each, scramble, [seed, r, 0, each.m]).points
            yield from run(study.kind, draw, each.m, not is_rule)
        if study.sobol is not None:
            yield from run(
                "Sobol'", sampler(study.sobol, scramble, [seed, r, 1]).points, net.m, True
            )
        yield from run("Monte Carlo", _independent([seed, r, 2], s), net.m, True)
    methods = {name: _errors(by_m, integrand.exact) for name, by_m in estimates.items()}
    return Comparison(integrand.exact, repeats, methods)


def _independent(seed: list[int], s: int) -> Callable[[int, int], Floats]:
    generator = np.random.default_rng(seed)
    return lambda _, count: generator.random((count, s))


def _means(
    integrand: Integrand, draw: Callable[[int, int], Floats], m: int, s: int
) -> Task[list[float]]:
    """The mean over the first 1, 2, 4, ..., 2^m points."""
    size = min(2**m, 1 << max(1, _CHUNK_VALUES // s).bit_length())
    sums: list[float] = []
    means: list[float] = []
    for start in range(0, 2**m, size):
        points = draw(start, size)
        with np.errstate(all="ignore"):
            values = integrand.function(points)
        _require_finite(values, points)
        if start == 0:
            means = [float(np.mean(values[: 2**k])) for k in range(size.bit_length() - 1)]
        sums.append(float(np.sum(values)))
        if (start + size).bit_count() == 1:
            means.append(math.fsum(sums) / (start + size))
        yield Progress(start / 2**m)
    return means


def _require_finite(values: Floats, points: Floats) -> None:
    bad = np.flatnonzero(~(np.abs(values) < 1e140))
    if len(bad):
        value = values[bad[0]]
        shown = ", ".join(f"{x:.3g}" for x in points[bad[0], :4]) + ", ..." * (points.shape[1] > 4)
        problem = "NaN (not a number)" if np.isnan(value) else f"{value:.3g}, which is too large,"
        raise InputError(f"The function gives {problem} at x = ({shown}).", "integrand")


def _errors(by_m: dict[int, list[float]], exact: float | None) -> Errors:
    from scipy.special import stdtrit

    estimates = np.array([by_m[m] for m in sorted(by_m)])
    repeats = estimates.shape[1]
    quantile = float(stdtrit(repeats - 1, 0.975))
    if exact is None:
        squares = (estimates - estimates.mean(axis=1, keepdims=True)) ** 2 * repeats / (repeats - 1)
    else:
        squares = (estimates - exact) ** 2
    errors = {}
    for m, row in zip(sorted(by_m), squares, strict=True):
        mean = float(row.mean())
        # The band is symmetric in the logarithm, by the delta method.
        relative = float(np.std(row / mean, ddof=1)) / math.sqrt(repeats) if mean else 0.0
        width, error = math.exp(min(quantile, 4) * relative / 2), math.sqrt(mean)
        errors[m] = (error / width, error, error * width)
    last = estimates[-1]
    return Errors(
        errors, float(last.mean()), quantile * float(last.std(ddof=1)) / math.sqrt(repeats)
    )
