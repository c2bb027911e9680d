"""Integrating to a tolerance: the public function, its result, and what that says in words."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from plrgui.core.functions.evaluators import Evaluator, Function
from plrgui.core.functions.sampling import Counted, NotFiniteError, is_flat
from plrgui.core.functions.workers import Workers, opened
from plrgui.core.integration.changes import POLYNOMIAL, checked_changes
from plrgui.core.integration.goal import Goal, checked_tolerance
from plrgui.core.integration.runs import Estimate, Run
from plrgui.core.integration.strategy import Strategy
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.scrambling import Seed, private_generator
from plrgui.core.sensitivity.suggest_weights import checked_budget
from plrgui.core.support.arrays import Booleans, Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import aside, ignore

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
    changes: Iterable[str] | None = None,
) -> Integral:
    """Integrate a function over the unit cube, or its inputs, to whichever tolerance is met first.

    The interval is Student's, from seven or more nested scrambles (Owen 1995), at first of Sobol'
    points. A smooth function then gets a tuned, interlaced net (Dick 2011). Any other gets a
    rotation to its gradients' main directions (Constantine, Dow and Wang 2014), and a widening,
    which is importance sampling, where they measure better. A polynomial may be subtracted as a
    control variate (Hickernell, Lemieux and Owen 2005).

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
        A range (low, high), or a distribution with a `ppf` or an `icdf` method, for each variable.
        `f` then gets its values in those units, and the integral is its expectation.
    workers : int or concurrent.futures.Executor, optional
        How many processes evaluate `f`, or an executor to do so. The result does not depend on it.
    report : callable, optional
        It is called with each estimate so far, as an `Integral`.
    changes : tuple of str, optional
        The `changes` of an earlier result, to use those and no others without trying any rivals.

    Returns
    -------
    Integral
        It has `value` and `error` (half a 95% interval), which are arrays if `f` has several
        outputs, and each scramble's own estimate in `means`. It also has `evaluations`,
        `converged`, a `message`, the `changes` and the `points` that were used, and `remarks` on
        what may be a mistake in `f`. If the budget or a late NaN ends the run, it is the estimate
        so far, and `converged` is False.

    Raises
    ------
    InputError
        If an argument is not usable, or `f` gives something but numbers. An exception of `f`, and
        KeyboardInterrupt, are raised again with the estimate so far as a note.

    Warns
    -----
    UserWarning
        If there is a result although `f` failed: by a late NaN, or at a trial point in a tail.

    Examples
    --------
    >>> result = integrate(lambda x: np.exp(x.sum(axis=1)), 3, abs_tol=1e-4, rng=1)
    >>> result.converged, abs(result.value - (np.e - 1) ** 3) < 2e-4
    (True, True)
    """
    if report is not None and not callable(report):
        raise InputError("report must be a function, which is given each estimate so far.")
    with opened(f, inputs, workers) as evaluator:
        job = IntegralJob(evaluator, s, abs_tol, rel_tol, net, rng, budget, changes)
        result = job.run(report or ignore)
    if job.failure:
        warnings.warn(job.failure, stacklevel=2)
    return result


class IntegralJob:
    """The work of `integrate`, for callers that show its warnings in their own way."""

    def __init__(
        self,
        f: Function | Evaluator,
        s: int | None,
        abs_tol: float | None,
        rel_tol: float | None,
        net: DigitalNet | None = None,
        rng: Seed = None,
        budget: float = DEFAULT_BUDGET,
        changes: Iterable[str] | None = None,
    ) -> None:
        if abs_tol is None and rel_tol is None:
            rel_tol = DEFAULT_REL_TOL
        tolerances = checked_tolerance(abs_tol, "absolute"), checked_tolerance(rel_tol, "relative")
        self.function = function = Counted(f, s)
        self._goal = Goal(*tolerances, checked_budget(budget, function.s))
        self._net, fixed = net, None if changes is None else checked_changes(changes)
        if net is not None:
            if not isinstance(net, DigitalNet):
                raise InputError(
                    "net must be a sequence, a net or a rule, from construct, fit or load."
                )
            if fixed:
                raise InputError("Given points are used without any changes.", "changes")
            self._net, fixed = net.leading(s=function.s), frozenset()
        self._strategy = Strategy(function, private_generator(rng), self._goal, fixed)
        self.late_nan = ""
        """The message on a NaN that ended the run, after an estimate that is worth returning."""

    @property
    def failure(self) -> str:
        """How and where the function failed, if it did and there is a result all the same."""
        return self.late_nan or self.function.failure

    def run(self, report: Callable[[Integral], object]) -> Integral:
        """Integrate, and give `report` each estimate on the way."""
        so_far, estimate = None, None
        try:
            with aside():  # how long it will take is not known
                for run in self._strategy.runs(self._net):
                    if run.estimate is not estimate:
                        so_far, estimate = self._so_far(run), run.estimate
                        report(so_far)
        except (KeyboardInterrupt, Exception) as problem:
            if so_far is None:
                raise
            if not isinstance(problem, NotFiniteError) or so_far.evaluations < _FEWEST_BEFORE_A_NAN:
                problem.add_note(
                    f"The estimate so far was {so_far.value} +- {so_far.error}, "
                    f"from {so_far.evaluations:,} evaluations."
                )
                raise
            self.late_nan = f"This is the estimate from before a failure. {problem}"
        assert so_far is not None
        assert estimate is not None
        function, variables = self.function, self._strategy.variables
        ending = [] if self.late_nan else self._ending(estimate)
        return replace(
            so_far,
            evaluations=function.evaluations,
            converged=not self.late_nan and bool(self._goal.is_met(estimate).all()),
            message=" ".join(filter(None, [*ending, *self._doubts(estimate), self.failure])),
            remarks=function.remarks(variables.unused if variables else []),
        )

    def _so_far(self, run: Run) -> Integral:
        estimate, recipe = run.estimate, run.net.recipe
        return Integral(
            _plain(estimate.value),
            _plain(estimate.error),
            self.function.evaluations,
            converged=False,
            changes=run.change.names + (POLYNOMIAL,) * estimate.has_polynomial,
            points=recipe.method() if recipe and self._net is None else "the given points",
            means=np.array(estimate.means[:, 0] if len(estimate.value) == 1 else estimate.means),
        )

    def _ending(self, estimate: Estimate) -> list[str]:
        goal, sentences = self._goal, []
        is_open = ~goal.is_met(estimate)
        if np.any(is_open & ~goal.is_hopeless(estimate, self.function.evaluations)):
            sentences.append(
                f"The budget of {goal.budget:,} evaluations ended before the tolerance was met."
            )
        if np.any(is_zero := is_open & goal.seems_zero(estimate)):
            sentences.append(
                f"The integral{_for(is_zero)} cannot be told from 0, which never meets a relative "
                "tolerance. Give an absolute tolerance."
            )
        return sentences

    def _doubts(self, estimate: Estimate) -> list[str]:
        function, sentences = self.function, []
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
    """Name the outputs that are meant, if the function has several."""
    if len(is_meant) == 1:
        return ""
    numbers = [str(j + 1) for j in np.flatnonzero(is_meant)]
    if len(numbers) > _OUTPUTS_LISTED:
        numbers[_OUTPUTS_LISTED:] = ["..."]
    return f" for output{'s' * (len(numbers) > 1)} {', '.join(numbers)} (counted from 1)"
