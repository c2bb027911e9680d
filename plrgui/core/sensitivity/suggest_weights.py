"""Weights from a function: how much each variable matters, by a small pilot."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plrgui.core.criteria.catalogue import variance_with
from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS, Function
from plrgui.core.functions.sampling import ConstantFunctionError, Counted
from plrgui.core.functions.workers import Workers, opened
from plrgui.core.pointsets.scrambling import Seed, private_generator
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Request
from plrgui.core.support.arrays import Floats
from plrgui.core.support.limits import require_memory, whole_number
from plrgui.core.support.progress import tracked
from plrgui.core.weights.product import ProductWeights
from plrgui.core.weights.reading.as_weights import as_weights

USUAL_POINTS = 256
FEWEST_POINTS = 8
MOST_BUDGET = 10**15

_MOST_POINTS = 2**14
_LEAST_INTERACTION = 0.02
"""A pilot cannot tell smaller interactions from none, and they are what the error comes from."""
_LARGEST_SHARE = 0.9
_LARGEST_SUM = 20.0
"""Past this sum of the weights all points are about equally good, and the merit may overflow."""
_FLOOR = 1e-6
"""No weight is below this share of the largest, since a pilot can miss a variable's effect."""


class SuggestedWeights(ProductWeights):
    """Product weights for the criterion "variance". `str` gives them as text."""

    names: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    def __init__(self, gammas: Floats, importance: Floats, evaluations: int) -> None:
        rounded = as_weights([float(f"{gamma:.3g}") for gamma in gammas], len(gammas))
        super().__init__(rounded.text, rounded.by_coordinate())
        self.importance = importance
        """The share of the variance that each variable has a part in."""
        self.evaluations = evaluations

    @property
    def unused(self) -> list[int]:
        """The variables, counted from 0, whose changes had no effect."""
        return [int(j) for j in np.flatnonzero(self.importance == 0)]

    def with_floor(self, share: float) -> "SuggestedWeights":
        gammas = np.maximum(self.gammas, share * self.gammas.max())
        return SuggestedWeights(gammas, self.importance, self.evaluations)

    def __len__(self) -> int:
        return self.s

    def __getitem__(self, j: int) -> float:
        return float(self.gammas[j])

    def __iter__(self) -> Iterator[float]:
        return map(float, self.gammas)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<weights {self.text[:200]}, from {self.evaluations:,} evaluations>"


def suggest_weights(
    f: Function,
    s: int | None = None,
    *,
    rng: Seed = None,
    budget: int | None = None,
    inputs: object = None,
    output: int | None = None,
    workers: Workers = None,
) -> SuggestedWeights:
    """Estimate product weights for a function, from how much each variable matters.

    Jansen's formula estimates each variable's total sensitivity index, and the result is the
    product weights that have the same indices.

    Parameters
    ----------
    f : callable
        It takes an (n, s) array and returns n numbers, or takes one point and returns one number.
        It may also have one argument for each variable.
    s : int, optional
        The number of variables, from 1 to 100,000. It is needed unless `inputs` or the function's
        arguments tell it.
    rng : int or numpy.random.Generator, optional
        The seed. By default each call draws new random numbers.
    budget : int, optional
        The most evaluations of `f`. The default is 256 (s + 1), and up to 5 more that check
        how `f` is to be called.
    inputs : list or dict, optional
        A range (low, high), or a distribution with a `ppf` method, for each variable. `f` then gets
        its values in those units. By default it gets points of the unit cube.
    output : int, optional
        Which of the function's outputs to use, counted from 0. It is needed if there are several.
    workers : int or concurrent.futures.Executor, optional
        How many processes evaluate `f`, or an executor to do so. The result does not depend on it.

    Returns
    -------
    weights
        They are accepted wherever weights are, and `str` gives them as text. They also have the
        indices as `importance`, the variables' `names`, the number of `evaluations` used, and
        `remarks` on what may be a mistake in the function.

    Raises
    ------
    InputError
        If an argument is not usable, or `f` fails, is constant or gives something but numbers.

    Examples
    --------
    >>> weights = suggest_weights(lambda x: (1 + x[:, 0] / 10) * (1 + x[:, 1]), 2, rng=1)
    >>> weights[1] > 10 * weights[0], weights.evaluations < 800
    (True, True)
    """
    with opened(f, inputs, workers) as evaluator:
        function, points = Counted(evaluator, s, output), USUAL_POINTS
        if budget is not None:
            points = _affordable_points(checked_budget(budget, function.s), function.s)
        weights = _run_pilot(function, points, private_generator(rng))
    weights.names, weights.remarks = function.names, function.remarks(weights.unused)
    return weights


def checked_budget(budget: float, s: int) -> int:
    whole = int(budget) if isinstance(budget, float) and budget.is_integer() else budget
    least = FEWEST_POINTS * (s + 1)
    return whole_number(whole, f"For s = {s:,}, the budget", least, MOST_BUDGET, "budget")


def _affordable_points(budget: float, s: int) -> int:
    """The largest power of two whose pilot fits the budget, less what the first checks cost."""
    points = min(_MOST_POINTS, max(FEWEST_POINTS, int(budget / (s + 1))))
    after_checks = int((budget - CHECKING_EVALUATIONS) / (s + 1))
    return min(1 << points.bit_length() - 1, max(FEWEST_POINTS // 2, after_checks))


def two_samples(count: int, s: int, generator: np.random.Generator) -> tuple[Floats, Floats]:
    """Two independent sets of well-spread points."""
    require_memory(40 * count * s, "Give a smaller budget.", "budget")
    if 2 * s <= MAX_SOBOL_S:
        both = sobol_net((count - 1).bit_length(), 2 * s).points(rng=generator)[:count]
    else:
        both = generator.random((count, 2 * s))
    return both[:, ::2].copy(), both[:, 1::2]


def _run_pilot(function: Counted, points: int, generator: np.random.Generator) -> SuggestedWeights:
    s, before = function.s, function.evaluations
    base, other = two_samples(points, s, generator)
    values = function.single(base)[:, 0]
    differences = np.empty((s, points))
    for j in tracked(range(s)):
        kept, base[:, j] = base[:, j].copy(), other[:, j]
        differences[j] = function.single(base)[:, 0] - values
        base[:, j] = kept
    if function.is_constant:
        raise ConstantFunctionError(function)
    unit = function.highest[0] - function.lowest[0]
    totals = np.mean((differences / unit) ** 2, axis=1) / 2
    if not totals.any():
        totals[:] = 1.0
    # The variance lies between the largest total and their sum.
    variance = np.clip(np.var(values / unit, ddof=1), totals.max(), totals.sum())
    importance = totals / variance
    return SuggestedWeights(product_weights(importance), importance, function.evaluations - before)


@dataclass(frozen=True)
class Model:
    """What a pilot says of a function, which is what points are tuned to."""

    weights: SuggestedWeights
    curvatures: tuple[float, ...] = ()

    def request(self, m: int, search: str, factor: int, effort: int) -> Request:
        criterion = variance_with(self.curvatures, factor).name if self.curvatures else "variance"
        return make_request(
            m,
            self.weights.s,
            self.weights,
            search=search,
            effort=effort,
            criterion=criterion,
            interlacing=factor,
        )


def product_weights(importance: Floats) -> Floats:
    """Solve gamma_j / (1 + gamma_j) = kappa T_j, where kappa = 1 - 1 / prod (1 + gamma_j)."""
    kappa = 0.5
    for _ in range(200):
        shares = np.minimum(kappa * importance, _LARGEST_SHARE)
        kappa = max(_LEAST_INTERACTION, 1 - float(np.prod(1 - shares)))
    gammas = shares / (1 - shares)
    gammas *= min(1.0, _LARGEST_SUM / gammas.sum())
    return np.asarray(np.maximum(gammas, _FLOOR * gammas.max()))
