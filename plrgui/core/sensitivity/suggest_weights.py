"""Weights from a function: the public `suggest_weights`, and the check of a budget."""

from collections.abc import Iterator

import numpy as np

from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS, Function
from plrgui.core.functions.sampling import ConstantFunctionError, Counted
from plrgui.core.functions.workers import Workers, opened
from plrgui.core.pointsets.scrambling import Seed, private_generator
from plrgui.core.sensitivity.study import Effects, FunctionStudy
from plrgui.core.support.arrays import Floats
from plrgui.core.support.limits import whole_number
from plrgui.core.weights.product import ProductWeights
from plrgui.core.weights.reading.as_weights import as_weights

_USUAL_PAIRS, _MOST_PAIRS = 128, 2**13
_LEAST_PER_VARIABLE, _LARGEST_BUDGET = 8, 10**15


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

    The formula of Jansen (1999) gives each variable's total sensitivity index. The weights follow
    those indices, and above all the part of them that is due to interactions. `fit` and `integrate`
    tune their nets to the same weights.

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
        A range (low, high), or a distribution with a `ppf` or an `icdf` method, for each variable.
        `f` then gets its values in those units. By default it gets points of the unit cube.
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
        function, pairs = Counted(evaluator, s, output), _USUAL_PAIRS
        if budget is not None:
            usable = checked_budget(budget, function.s) - CHECKING_EVALUATIONS
            pairs = min(_MOST_PAIRS, 1 << (usable // (2 * function.s + 2)).bit_length() - 1)
        effects = FunctionStudy(function, private_generator(rng)).effects(pairs)
    if function.is_constant:
        raise ConstantFunctionError(function)
    if effects is None:  # it varied, but never with one variable alone
        effects = Effects(np.full(function.s, 1 / function.s), np.zeros(function.s), 0, 0, True)
    weights = SuggestedWeights(effects.weights(), effects.importance, function.evaluations)
    weights.names, weights.remarks = function.names, function.remarks(effects.unused)
    return weights


def checked_budget(budget: float, s: int) -> int:
    """Return a budget as a whole number, and refuse one that is too small for s variables."""
    whole = int(budget) if isinstance(budget, float) and budget.is_integer() else budget
    least = _LEAST_PER_VARIABLE * (s + 1)
    return whole_number(whole, f"For s = {s:,}, the budget", least, _LARGEST_BUDGET, "budget")
