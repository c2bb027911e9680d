"""The error of the rule, Sobol' and Monte Carlo on one integral, over independent scrambles."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from plrgui.core.analysis.study import Study
from plrgui.core.integration.integrands import Integrand
from plrgui.core.pointsets.nets import DigitalNet, sampler
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.search.request import build
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import aside, tracked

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
    """Of "rule", "sobol" and "monte-carlo"."""


class _Run(NamedTuple):
    """One randomisation of one point set."""

    method: str
    draw: Callable[[int, int], Floats]
    sizes: Sequence[int]
    """The m whose estimates it gives, the largest last."""


def integration_seconds(study: Study, repeats: int) -> float:
    return float(repeats * (4 * 2**study.net.m * len(study.net.matrices) * 8e-9 + 3e-3))


def compare(
    study: Study, integrand: Integrand, scramble: str, repeats: int, seed: int, memo: Memo
) -> Comparison:
    """Without an exact value, the standard error of one estimate stands in for its true error."""
    with aside():
        smaller = [build(study.request.at_size(m), memo) for m in study.smaller_sizes()]
    estimates: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for r in tracked(range(repeats)):
        runs = _runs(study, smaller, scramble, [seed, r])
        for method, draw, sizes in tracked(runs, cost=lambda run: 2 ** run.sizes[-1]):
            means = _means(integrand, draw, sizes[-1], study.net.s)
            for m in sizes:
                estimates[method][m].append(means[m])
    methods = {name: _errors(by_m, integrand.exact) for name, by_m in estimates.items()}
    return Comparison(integrand.exact, repeats, methods)


def _runs(study: Study, smaller: list[DigitalNet], scramble: str, seed: list[int]) -> list[_Run]:
    every_m = range(1, study.net.m + 1)
    runs = []
    for net in [*smaller, study.net]:
        sizes = every_m if net.leading_points_are_usable else [net.m]
        runs.append(_Run("rule", sampler(net, scramble, [*seed, 0, net.m]).points, sizes))
    if study.net.s <= MAX_SOBOL_S:
        # As people use it: interlacing Sobol' without tuning often makes it worse.
        sobol = sobol_net(study.net.m, study.net.s)
        runs.append(_Run("sobol", sampler(sobol, scramble, [*seed, 1]).points, every_m))
    return [*runs, _Run("monte-carlo", _independent([*seed, 2], study.net.s), every_m)]


def _independent(seed: list[int], s: int) -> Callable[[int, int], Floats]:
    generator = np.random.default_rng(seed)
    return lambda _, count: generator.random((count, s))


def _means(integrand: Integrand, draw: Callable[[int, int], Floats], m: int, s: int) -> list[float]:
    """The mean over the first 1, 2, 4, ..., 2^m points."""
    size = min(2**m, 1 << max(1, _CHUNK_VALUES // s).bit_length())
    sums: list[float] = []
    means: list[float] = []
    for start in tracked(range(0, 2**m, size)):
        points = draw(start, size)
        with np.errstate(all="ignore"):
            values = integrand.function(points)
        _require_finite(values, points)
        if start == 0:
            means = [float(np.mean(values[: 2**k])) for k in range(size.bit_length() - 1)]
        sums.append(float(np.sum(values)))
        if (start + size).bit_count() == 1:
            means.append(math.fsum(sums) / (start + size))
    return means


def _require_finite(values: Floats, points: Floats) -> None:
    bad = np.flatnonzero(~(np.abs(values) < 1e140))
    if len(bad):
        value = values[bad[0]]
        shown = ", ".join(f"{x:.3g}" for x in points[bad[0], :4])
        if points.shape[1] > 4:
            shown += ", ..."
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
