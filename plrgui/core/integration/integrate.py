"""Integrating to a tolerance: the public function, its result, and what that says in words."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from plrgui.core.functions.evaluators import Function
from plrgui.core.functions.sampling import Counted, NotFiniteError, is_flat
from plrgui.core.functions.workers import Workers, opened
from plrgui.core.integration.goal import Goal, checked_tolerance
from plrgui.core.integration.runs import Estimate, Run
from plrgui.core.integration.strategy import Strategy
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.scrambling import Seed, private_generator
from plrgui.core.sensitivity import suggest_weights as pilot
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import aside

DEFAULT_BUDGET = 2**26
DEFAULT_REL_TOL = 1e-4

_FEWEST_BEFORE_A_NAN = 1000
"""A NaN that comes sooner is common enough for the integral to have no meaning."""
_OUTPUTS_LISTED = 6


@dataclass(frozen=True)
class Integral:
    """The result of `integrate`: an estimate, its error, and whether that met the tolerance."""

    value: Any
    """A float, or an array with one entry for each output of a function that has several."""
    error: Any
    """Half the width of a 95% confidence interval, in the same form."""
    evaluations: int
    converged: bool
    message: str = ""
    """What the caller should know of this estimate, such as that the budget ended first."""
    changes: tuple[str, ...] = ()
    """Which of "rotation", "widening" and "polynomial" were used."""
    points: str = ""
    """Which points were used, in words."""
    remarks: tuple[str, ...] = ()
    """What may be a mistake in the function, such as a variable that has no effect."""
    means: Any = field(default=None, compare=False, repr=False)
    """Each scramble's own estimate: an array of shape (R,), or (R, k) for k outputs. Their mean is
    `value`."""


def integrate(
    f: Function,
    s: int | None = None,
    *,
    abs_tol: float | None = None,
    rel_tol: float | None = None,
    net: DigitalNet | None = None,
    rng: Seed = None,
    budget: int = DEFAULT_BUDGET,
    inputs: object = None,
    workers: Workers = None,
    report: Callable[[Integral], object] | None = None,
) -> Integral:
    """Integrate a function over the unit cube, or its inputs, to whichever tolerance is met first.

    It starts with Sobol' points. A net tuned to `f`, a rotation or widening of normal variables,
    and the subtraction of a polynomial are each used only where they measure better.

    Parameters
    ----------
    f : callable
        It takes an (n, s) array and returns n numbers, or takes one point and returns one number.
        It may also have one argument for each variable, and give several outputs for each point.
    s : int, optional
        The number of variables, from 1 to 100,000. It is needed unless `inputs` or the function's
        arguments tell it.
    abs_tol : float, optional
        The largest error that will do, for each output.
    rel_tol : float, optional
        The largest error that will do, as a share of the value. With neither tolerance it is 1e-4.
    net : DigitalNet, optional
        The points to use. The function is then integrated as it is, without any change.
    rng : int or numpy.random.Generator, optional
        The seed. By default each call draws new random numbers.
    budget : int, default 67,108,864
        The most evaluations of `f`, all counted.
    inputs : list or dict, optional
        A range (low, high), or a distribution with a `ppf` method, for each variable. `f` then gets
        its values in those units, and the integral is its expectation.
    workers : int or concurrent.futures.Executor, optional
        How many processes evaluate `f`, or an executor to do so. The result does not depend on it.
    report : callable, optional
        It is called with each estimate so far, as an `Integral`.

    Returns
    -------
    Integral
        It has `value` and `error` (half a 95% interval), which are arrays if `f` has several
        outputs. It also has `evaluations`, `converged`, a `message`, the `changes` and the `points`
        that were used, and `remarks` on what may be a mistake in `f`. If the budget, Ctrl+C or a
        late NaN ends the run, it is the estimate so far, and `converged` is False.

    Raises
    ------
    InputError
        If an argument is not usable, or `f` fails or gives something but numbers.

    Examples
    --------
    >>> result = integrate(lambda x: np.exp(x.sum(axis=1)), 3, abs_tol=1e-4, rng=1)
    >>> result.converged, abs(result.value - (np.e - 1) ** 3) < 2e-4
    (True, True)
    """
    if abs_tol is None and rel_tol is None:
        rel_tol = DEFAULT_REL_TOL
    tolerances = checked_tolerance(abs_tol, "absolute"), checked_tolerance(rel_tol, "relative")
    if report is not None and not callable(report):
        raise InputError("report must be a function, which is given each estimate so far.")
    with opened(f, inputs, workers) as evaluator, aside():  # how long it will take is not known
        function = Counted(evaluator, s)
        goal = Goal(*tolerances, pilot.checked_budget(budget, function.s))
        return _Job(function, goal, rng, report).run(None if net is None else _cut(net, function.s))


def _cut(net: DigitalNet, s: int) -> DigitalNet:
    if not isinstance(net, DigitalNet):
        raise InputError("net must be a sequence, a net or a rule, from construct, fit or load.")
    return net.leading(s=s)


class _Job:
    """Runs a strategy, and keeps its estimate so far for however it ends."""

    def __init__(
        self,
        function: Counted,
        goal: Goal,
        rng: Seed,
        report: Callable[[Integral], object] | None,
    ) -> None:
        self._function, self._goal, self._report = function, goal, report
        self._strategy = Strategy(function, private_generator(rng), goal, self._keep)
        self._latest: tuple[Integral, Estimate] | None = None
        self._points = ""

    def run(self, net: DigitalNet | None) -> Integral:
        self._points = "" if net is None else "the given points"
        try:
            self._strategy.integrate(net)
        except (KeyboardInterrupt, Exception) as problem:
            if self._latest is None:
                raise
            so_far = self._latest[0]
            if isinstance(problem, KeyboardInterrupt):
                return self._result(False, "The run was stopped. This is the estimate so far.")
            if isinstance(problem, NotFiniteError) and so_far.evaluations >= _FEWEST_BEFORE_A_NAN:
                return self._result(False, f"{problem} This is the estimate from before that.")
            if so_far.evaluations >= _FEWEST_BEFORE_A_NAN:
                problem.add_note(f"The estimate so far was {so_far.value} +- {so_far.error}.")
            raise
        assert self._latest is not None
        estimate = self._latest[1]
        return self._result(bool(self._goal.is_met(estimate).all()), *self._ending(estimate))

    def _keep(self, run: Run) -> None:
        estimate = run.estimate
        if self._latest and self._latest[1] is estimate:
            return
        so_far = Integral(
            _plain(estimate.value),
            _plain(estimate.error),
            self._function.evaluations,
            converged=False,
            changes=run.change.names + ("polynomial",) * estimate.has_polynomial,
            points=self._points or (run.net.recipe.method() if run.net.recipe else ""),
            means=estimate.means[:, 0].copy()
            if len(estimate.value) == 1
            else estimate.means.copy(),
        )
        self._latest = so_far, estimate
        if self._report:
            self._report(so_far)

    def _result(self, is_met: bool, *sentences: str) -> Integral:
        assert self._latest is not None
        so_far, estimate = self._latest
        return replace(
            so_far,
            evaluations=self._function.evaluations,
            converged=is_met,
            message=" ".join([*sentences, *self._warnings(estimate)]),
            remarks=self._function.remarks(self._strategy.unused),
        )

    def _ending(self, estimate: Estimate) -> list[str]:
        goal, sentences = self._goal, []
        is_open = ~goal.is_met(estimate)
        if np.any(is_open & ~goal.is_hopeless(estimate, self._function.evaluations)):
            sentences.append(
                f"The budget of {goal.budget:,} evaluations ended before the tolerance was met."
            )
        if np.any(is_zero := is_open & goal.seems_zero(estimate)):
            sentences.append(
                f"The integral{_for(is_zero)} cannot be told from 0, which never meets a relative "
                "tolerance. Give an absolute tolerance."
            )
        return sentences

    def _warnings(self, estimate: Estimate) -> list[str]:
        function, sentences = self._function, []
        if np.any(is_constant := np.asarray(is_flat(function.lowest, function.highest), bool)):
            sentences.append(
                f"The function had one value{_for(is_constant)} at all {function.evaluations:,} "
                "points tried. A rarer event or a narrower peak would not have shown."
            )
        if estimate.rests_on_few.any():
            sentences.append(
                f"A few points carry the sum{_for(estimate.rests_on_few)}, so the error may be far "
                "larger than the interval says."
            )
        return sentences


def _plain(values: Floats) -> float | Floats:
    return float(values[0]) if len(values) == 1 else values.copy()


def _for(is_meant: Booleans) -> str:
    """Names the outputs, where there are several."""
    if len(is_meant) == 1:
        return ""
    numbers = [str(j + 1) for j in np.flatnonzero(is_meant)]
    if len(numbers) > _OUTPUTS_LISTED:
        numbers[_OUTPUTS_LISTED:] = ["..."]
    return f" for output{'s' * (len(numbers) > 1)} {', '.join(numbers)} (counted from 1)"
