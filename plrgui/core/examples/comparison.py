"""The error of the rule, Sobol' and Monte Carlo on one integral, over independent scrambles."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from plrgui.core.analysis.study import Study, slope, stand_in_for
from plrgui.core.examples.integrands import Integrand
from plrgui.core.functions.sampling import ConstantFunctionError, Counted, Draw, is_flat, quantile
from plrgui.core.pointsets.nets import DigitalNet, has_usable_halves, sampler
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.search.request import build
from plrgui.core.support.limits import MAX_NET_M
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import aside, tracked

_METHODS = {"rule", "sobol", "monte-carlo"}


@dataclass(frozen=True)
class Errors:
    """One method's errors at each m, as (lower, value, upper) with a 95% band, and its estimate."""

    by_m: Mapping[int, tuple[float, float, float]]
    estimate: float
    half_width: float
    """Half the width of the estimate's 95% confidence interval, at the largest m."""


@dataclass(frozen=True)
class Comparison:
    """The errors of several kinds of points on one integral, each over `repeats` scrambles."""

    exact: float | None
    repeats: int
    methods: Mapping[str, Errors] = field(default_factory=dict)
    """The errors under the keys "rule", "sobol" and "monte-carlo"."""
    stand_in: str = ""
    """What made the rule's points at the smaller sizes, if that is not what made the rule."""

    def is_possible(self) -> bool:
        """Tell whether what a saved file holds can be drawn and judged."""
        sizes = [each.by_m for each in self.methods.values()]
        if "rule" not in self.methods or not self.methods.keys() <= _METHODS or not all(sizes):
            return False
        errors = [error for by_m in sizes for error in by_m.values()]
        numbers = [x for each in self.methods.values() for x in (each.estimate, each.half_width)]
        return (
            len({max(by_m) for by_m in sizes}) == 1
            and all(1 <= m <= MAX_NET_M for by_m in sizes for m in by_m)
            and all(0 <= low <= error <= high < math.inf for low, error, high in errors)
            and all(map(math.isfinite, numbers))
        )


class Gain(NamedTuple):
    """Sobol's error over ours at the largest m, with its 95% interval."""

    low: float
    ratio: float
    high: float
    sobol_points: float
    """About how many Sobol' points would be as accurate as ours."""


def gain_over_sobol(result: Comparison) -> Gain | None:
    """Return Sobol's error over ours, or None without Sobol' or where either is exact."""
    if "sobol" not in result.methods:
        return None
    ours, theirs = result.methods["rule"].by_m, result.methods["sobol"].by_m
    m = max(ours)
    (our_low, our_error, _), (their_low, their_error, _) = ours[m], theirs[m]
    if not (our_low and their_low):
        return None
    ratio = their_error / our_error
    width = math.exp(math.hypot(math.log(our_error / our_low), math.log(their_error / their_low)))
    rate = -(slope({k: error for k, (_, error, _) in theirs.items()}) or -1)
    return Gain(ratio / width, ratio, ratio * width, 2**m * ratio ** (1 / min(1.5, max(0.5, rate))))


class _Run(NamedTuple):
    """One randomisation of one point set."""

    method: int | str
    """The place of one of the rules, or the key of one of their rivals."""
    draw: Draw
    sizes: Sequence[int]
    """The m whose estimates it gives, the largest last."""


def integration_seconds(net: DigitalNet, repeats: int) -> float:
    return float(repeats * (4 * 2**net.m * len(net.matrices) * 8e-9 + 3e-3))


def compare_all(
    studies: Sequence[Study],
    integrand: Integrand,
    scramble: str,
    repeats: int,
    seed: int,
    memo: Memo,
) -> list[Comparison]:
    """Measure rules of one dimension. They share the runs of Sobol' and of Monte Carlo.

    Without an exact value, the standard error of one estimate stands in for its true error.
    """
    function = Counted(integrand.function, studies[0].net.s)
    with aside():
        nets = [_nets_of_curve(study, memo) for study in studies]
    estimates: dict[int | str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for r in tracked(range(repeats)):
        runs = _runs(nets, scramble, [seed, r])
        for method, draw, sizes in tracked(runs, cost=lambda run: 2 ** run.sizes[-1]):
            means = function.leading_means(draw, sizes[-1])
            for m in sizes:
                estimates[method][m].append(means[m])
    if function.is_constant:
        raise ConstantFunctionError(function)
    comparisons, reach = [], float(function.highest[0] - function.lowest[0])
    for place, study in enumerate(studies):
        methods = {"rule": _errors(estimates[place], integrand.exact, reach)}
        for rival in (key for key in estimates if isinstance(key, str)):
            up_to_its_size = {m: x for m, x in estimates[rival].items() if m <= study.net.m}
            methods[rival] = _errors(up_to_its_size, integrand.exact, reach)
        stand_in = stand_in_for(study.request, study.net) if len(nets[place]) > 1 else ""
        comparisons.append(Comparison(integrand.exact, repeats, methods, stand_in))
    return comparisons


def _nets_of_curve(study: Study, memo: Memo) -> list[DigitalNet]:
    """Return the net alone if its first points can be plotted, or else one for each size."""
    sizes = () if study.net.is_ordered else study.smaller_sizes()
    return [*(build(study.request.at_size(m), memo) for m in sizes), study.net]


def _runs(rules: list[list[DigitalNet]], scramble: str, seed: list[int]) -> list[_Run]:
    runs = []
    for place, nets in enumerate(rules):
        for net in nets:
            gives_all = len(nets) == 1 and has_usable_halves(net)
            sizes = range(1, net.m + 1) if gives_all else [net.m]
            runs.append(_Run(place, sampler(net, scramble, [*seed, 0, net.m]).points, sizes))
    m, s = max(nets[-1].m for nets in rules), rules[0][-1].s
    every_m = range(1, m + 1)
    if s <= MAX_SOBOL_S:
        # As people use it: interlacing Sobol' without tuning often makes it worse.
        runs.append(_Run("sobol", sampler(sobol_net(m, s), scramble, [*seed, 1]).points, every_m))
    return [*runs, _Run("monte-carlo", _independent([*seed, 2], s), every_m)]


def _independent(seed: list[int], s: int) -> Draw:
    generator = np.random.default_rng(seed)
    return lambda _, count: generator.random((count, s))


def _errors(by_m: dict[int, list[float]], exact: float | None, reach: float) -> Errors:
    """Turn the estimates at each m into errors. `reach` is the range of the function's values."""
    estimates = np.array([by_m[m] for m in sorted(by_m)])
    repeats = estimates.shape[1]
    if exact is None:
        squares = (estimates - estimates.mean(axis=1, keepdims=True)) ** 2 * repeats / (repeats - 1)
    else:
        squares = (estimates - exact) ** 2
    errors = {}
    for m, row in zip(sorted(by_m), squares, strict=True):
        mean = float(row.mean())
        # The band is symmetric in the logarithm, by the delta method.
        relative = float(np.std(row / mean, ddof=1)) / math.sqrt(repeats) if mean else 0.0
        width, error = math.exp(min(quantile(repeats), 4) * relative / 2), math.sqrt(mean)
        errors[m] = (error / width, error, error * width)
    last = estimates[-1]
    half_width = quantile(repeats) * float(last.std(ddof=1)) / math.sqrt(repeats)
    if is_flat(last.min(), last.max()):
        # Equal sums show only that at most 3 in `repeats` scrambles differ, each by a point or so.
        half_width = 3 / repeats * reach / 2 ** max(by_m)
    return Errors(errors, float(last.mean()), half_width)
