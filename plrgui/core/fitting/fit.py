"""Points for one function: the public `fit`, its budget, and what it tells the user."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic

from plrgui.core.fitting.fitter import Fitter, Plan
from plrgui.core.functions.evaluators import Evaluator, Function
from plrgui.core.functions.sampling import Counted
from plrgui.core.functions.workers import Workers, opened
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.scrambling import Seed, private_generator
from plrgui.core.search.request import require_fit
from plrgui.core.sensitivity.study import FunctionStudy
from plrgui.core.sensitivity.suggest_weights import checked_budget
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_M, MAX_S, whole_number
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import time_in_words
from plrgui.core.support.progress import ignore

LONG_SECONDS = 60.0
"""A fit that will take longer says so first."""

_USUAL_PER_VARIABLE = 64


@dataclass(frozen=True)
class Fit:
    """Points fitted to a function, with each variable's importance and the evaluations spent."""

    net: DigitalNet
    importance: Floats
    evaluations: int
    names: tuple[str, ...] = ()
    """The variables' names."""
    remarks: tuple[str, ...] = ()
    """What the user should know, each as whole sentences."""


def fit(
    f: Function,
    s: int | None = None,
    m: int | None = None,
    *,
    sequence: bool = False,
    rng: Seed = None,
    budget: int | None = None,
    inputs: object = None,
    output: int | None = None,
    workers: Workers = None,
) -> DigitalNet:
    """Tune 2^m points to one function.

    It measures which variables interact and whether the function is smooth, tunes a few nets to
    that, and keeps the one with the least error. Should Sobol' measure better, that is the result.
    The tuning takes a few seconds.

    The sensitivity indices are by the formula of Jansen (1999), the scramble is that of Owen
    (1995), and a smooth function gets the interlaced scrambled nets of Dick (2011).

    Parameters
    ----------
    f : callable
        It takes an (n, s) array and returns n numbers, or takes one point and returns one number.
        It may also have one argument for each variable.
    s : int, optional
        The number of variables, from 1 to 100,000. It is needed unless `inputs` or the function's
        arguments tell it.
    m : int
        There are N = 2^m points, with m from 1 to 26.
    sequence : bool, default False
        Whether to make a sequence, of which any power of two is usable, in place of a net.
    rng : int or numpy.random.Generator, optional
        The seed. By default each call draws new random numbers.
    budget : int, optional
        The most evaluations of `f`. The default is 2^m, or 64 (s + 1) if that is more. From
        30 * 2^m on, the nets are also measured on `f` itself.
    inputs : list or dict, optional
        A range (low, high), or a distribution with a `ppf` or an `icdf` method, for each variable.
        `f` then gets its values in those units. By default it gets points of the unit cube.
    output : int, optional
        Which of the function's outputs to use, counted from 0. It is needed if there are several.
    workers : int or concurrent.futures.Executor, optional
        How many processes evaluate `f`, or an executor to do so. The result does not depend on it.

    Returns
    -------
    DigitalNet
        The points, with their coordinates in the order of the function's variables.

    Raises
    ------
    InputError
        If an argument is not usable, or `f` fails, is constant or gives something but numbers.

    Warns
    -----
    UserWarning
        If the fit will take over a minute, a variable has no effect, `f` gives different values at
        the same point, or the points will gain little for a reason that can be mended.

    Examples
    --------
    >>> import numpy as np
    >>> net = fit(lambda x: np.exp(x.sum(axis=1)), 2, 8, rng=1)
    >>> net.interlacing > 1, net.points(rng=7).shape
    (True, (256, 2))
    """
    if m is None:
        raise InputError("Give m, for 2^m points. Where s is left out, write m=12, say.", "m")

    def say(text: str) -> None:
        warnings.warn(text, stacklevel=4)

    with opened(f, inputs, workers) as function:
        found = run_fit(function, s, m, sequence, rng, budget, Memo(), output, say)
    for remark in found.remarks:
        warnings.warn(remark, stacklevel=2)
    return found.net


def fit_budget(m: int, s: int, budget: float | None = None) -> int:
    """Return the given budget of evaluations, checked, or else the default one."""
    m, s = whole_number(m, "m", 1, MAX_M), whole_number(s, "s", 1, MAX_S)
    if budget is None:
        return int(max(2**m, _USUAL_PER_VARIABLE * (s + 1)))
    return checked_budget(budget, s)


def run_fit(
    f: Function | Evaluator,
    s: int | None,
    m: int,
    is_sequence: bool,
    rng: Seed,
    budget: int | None,
    memo: Memo,
    output: int | None = None,
    say: Callable[[str], object] = ignore,
) -> Fit:
    """Do the work of `fit`, and return its details too. `say` hears early if it will be long."""
    function, generator = Counted(f, s, output), private_generator(rng)
    budget = fit_budget(m, function.s, budget)
    plan = Plan(int(m), function.s, bool(is_sequence), budget)
    require_fit(plan.dearest_request(1))
    if (seconds := plan.seconds()) > LONG_SECONDS:
        say(
            f"This fit will take about {time_in_words(seconds)}, and the function's own time for "
            f"up to {plan.evaluations:,} evaluations. A smaller m or budget is quicker."
        )
    started = monotonic()

    def has_begun() -> None:
        own = (monotonic() - started) * plan.evaluations / function.evaluations
        if own > max(LONG_SECONDS, 2 * seconds):
            say(
                f"At the speed of its first {function.evaluations:,} evaluations, the function "
                f"will take up to {time_in_words(own)}. Workers or a smaller budget would help."
            )

    fitter = Fitter(FunctionStudy(function, generator), plan, memo)
    net = fitter.run(has_begun)
    remarks = filter(None, (function.failure, *function.remarks(fitter.unused), fitter.advice))
    return Fit(net, fitter.importance, function.evaluations, function.names, tuple(remarks))
