"""Which points and which change of variables `integrate` uses, and how it spends its budget.

Plain Sobol' goes first. If the goal is far off, two rivals join it, and all are measured at a size
that costs little beside what is ahead. A rival goes on only if it clearly wins such a race.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS
from plrgui.core.functions.sampling import Counted
from plrgui.core.integration.changes import Change
from plrgui.core.integration.goal import Goal
from plrgui.core.integration.probing import FAILURES, Variables, probe
from plrgui.core.integration.rivals import find_rivals, plain_sobol, tuned_net
from plrgui.core.integration.runs import KEPT_M, SCRAMBLES, Run
from plrgui.core.pointsets.nets import DigitalNet, is_triangular_sequence
from plrgui.core.search.construct import extend
from plrgui.core.search.request import request_behind
from plrgui.core.sensitivity.suggest_weights import Model
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M

_FEWEST_SCRAMBLES = 4
_FIRST_M, _TRUSTED_M = 3, 8
"""With fewer points than the second, too much of a function is missed to stop."""
_SMALLEST_RACE_M, _LATER_RACES_M = 4, (12, 16)
_DOUBLINGS_AFTER_A_RACE = 5
"""So a race of three runs costs two thirds of one scramble of the last run."""
_GAP_FOR_A_RACE = 8.0
_LEAD = 1.4
"""A rival needs this many times less error than plain Sobol'. A spread of seven values is rough."""
_GAP_FOR_SCRAMBLES, _GAP_FOR_SCRAMBLES_OF_A_NET = 1.25, 1.7
"""More scrambles close such a gap for less than a doubling, or than a new net."""
_RATE = 1.25
"""The error of a tuned net typically falls by this many bits in each doubling."""
_LONGEST_TUNED_M = 20
"""Past this, scrambles are added, so that memory stops growing."""
_EFFORT_TO_EXTEND = 2


class Strategy:
    """One call of `integrate`. `publish` gets each run that has the best estimate so far."""

    _best: Run

    def __init__(
        self,
        function: Counted,
        generator: np.random.Generator,
        goal: Goal,
        publish: Callable[[Run], None],
    ) -> None:
        self._function, self._generator = function, generator
        self._goal, self._publish = goal, publish
        self._last_m = min(MAX_NET_M, (goal.budget // (SCRAMBLES + 1)).bit_length() - 1)
        self._least_m = min(_TRUSTED_M, self._last_m)
        self._races: list[int] = []
        self._sizes_to_fit: set[int] = set()
        self._runs: list[Run] = []
        """Those that race, once there are rivals."""
        self._model: Model | None = None
        self._variables: Variables | None = None

    @property
    def unused(self) -> list[int]:
        """The variables that have no effect, counted from 0."""
        return self._variables.unused if self._variables else []

    @property
    def _left(self) -> int:
        reserve = 0 if self._function.evaluations else CHECKING_EVALUATIONS
        return self._goal.budget - self._function.evaluations - reserve

    def integrate(self, net: DigitalNet | None) -> None:
        """Go on until the goal is met or out of reach. A given net is used as it is."""
        if net is None:
            net = plain_sobol(self._last_m, self._function.s)
            latest = self._last_m - _DOUBLINGS_AFTER_A_RACE
            sizes = min(_TRUSTED_M, latest), *_LATER_RACES_M
            self._races = [m for m in sizes if _SMALLEST_RACE_M <= m <= latest]
            self._sizes_to_fit = {_TRUSTED_M, KEPT_M, self._last_m, *self._races}
        self._least_m = min(self._least_m, net.m)
        self._begin(net)
        while not self._is_finished():
            if self._best.m in self._races:
                self._races.remove(self._best.m)
                if self._gap() > _GAP_FOR_A_RACE:
                    self._race()
            elif not self._advance():
                return

    def _begin(self, net: DigitalNet) -> None:
        m = net.m
        if net.leading_points_are_usable:
            m = max(0, min(m, _FIRST_M, self._last_m - 2))
        count = min(SCRAMBLES, self._left >> m)
        if count < _FEWEST_SCRAMBLES:
            raise InputError(
                f"The budget must allow {_FEWEST_SCRAMBLES} scrambles of {2**m:,} points.", "budget"
            )
        self._best = Run(self._function, Change(), net, self._generator)
        for so_far in range(count if net.leading_points_are_usable else 2, count + 1):
            self._grow(self._best, m, so_far)

    def _is_finished(self) -> bool:
        estimate, goal = self._best.estimate, self._goal
        is_done = goal.is_met(estimate) | goal.is_hopeless(estimate, self._function.evaluations)
        return self._best.m >= self._least_m and bool(is_done.all())

    def _gap(self) -> float:
        estimate = self._best.estimate
        return float(self._goal.gaps(estimate, estimate.error).max())

    def _advance(self) -> bool:
        """Give the best run more points or more scrambles. False if the budget allows neither."""
        run, gap = self._best, self._gap()
        m, more = self._next_m(), run.count
        if run.net.leading_points_are_usable:
            is_near = gap < _GAP_FOR_SCRAMBLES and run.count == SCRAMBLES
        else:
            is_near = gap < _GAP_FOR_SCRAMBLES_OF_A_NET and run.count < 4 * SCRAMBLES
        if is_near and gap > 1 and run.m >= self._least_m:
            m, more = run.m, math.ceil(run.count * (1.1 * gap**2 - 1))
        more = min(more, self._left >> run.m)
        if m == run.m and more < 1:
            return False
        try:
            if m > run.m:
                self._best = self._enlarged(run, m)
            else:
                self._grow(run, m, run.count + more)
        except FAILURES:
            if run.change.centre is None:
                raise
            self._runs.remove(run)
            self._choose()
        self._publish(self._best)
        return True

    def _next_m(self) -> int:
        """The next size of the best run, which is its present one if it cannot grow."""
        run = self._best
        if run.net.leading_points_are_usable:
            if run.cost > self._left:
                return run.m
            if run.m == run.net.m:
                run.net = _longer(run.net)
            return min(run.m + 1, run.net.m)
        if self._model is None:
            return run.m
        wanted = run.m + max(1, round(math.log2(max(1, self._gap())) / _RATE))
        affordable = (self._left // SCRAMBLES).bit_length() - 1
        on_the_way = [m for m in self._races if run.m < m <= wanted - 4]
        m = min(max(wanted, self._least_m), affordable, _LONGEST_TUNED_M, *on_the_way)
        return m if SCRAMBLES << m > run.cost else run.m

    def _enlarged(self, run: Run, m: int) -> Run:
        """The same run with more points or, for a tuned net, a new one in its place."""
        if run.net.leading_points_are_usable:
            self._grow(run, m, run.count)
            return run
        larger = self._start(run.change, run.net.interlacing, m)
        self._runs[self._runs.index(run)] = larger
        return larger

    def _start(self, change: Change, factor: int, m: int) -> Run:
        """A new run, of a net tuned with this interlacing factor or, for 0, of Sobol'."""
        plain = self._runs[0]
        if not factor:
            run = Run(self._function, change, plain.net, self._generator, plain.step())
            run.grow(min(m, _FIRST_M), SCRAMBLES)
            self._grow(run, m, SCRAMBLES)
            return run
        assert self._model is not None
        net = tuned_net(self._model, m, factor, self._generator)
        run = Run(self._function, change, net, self._generator, plain.step())
        for count in range(_FEWEST_SCRAMBLES if m > _TRUSTED_M else SCRAMBLES, SCRAMBLES + 1):
            self._grow(run, m, count)
        return run

    def _grow(self, run: Run, m: int, count: int) -> None:
        run.grow(m, count)
        is_due = m >= min([self._least_m, *self._races]) and count >= SCRAMBLES
        if is_due and self._variables is None and not self._function.is_constant:
            # This and the rivals are paid from the eighth of the budget that the last run leaves.
            spare = min(self._left, 2**self._last_m // 8)
            self._variables = probe(self._function, run, spare, self._generator)
        is_tuned = self._model is not None and not run.net.leading_points_are_usable
        fits = count >= SCRAMBLES and (is_tuned or m in self._sizes_to_fit)
        run.assess(self._variables.are_unbounded if fits and self._variables else None)
        best = self._best
        if run is best or (m > best.m and np.all(run.estimate.error < best.estimate.error)):
            self._publish(run)

    def _race(self) -> None:
        best, m = self._best, self._best.m
        # What is left when the race is run must still allow the largest run.
        spare = self._left - (SCRAMBLES << self._last_m) - (2 * SCRAMBLES << m)
        if spare < 0:
            return
        if len(self._runs) > 1:
            for run in [each for each in self._runs if each.m < m]:
                try:
                    self._enlarged(run, m)
                except FAILURES:
                    if run.change.centre is None:
                        raise
                    self._runs.remove(run)
        else:
            self._runs = [best]
            gaps = self._goal.gaps(best.estimate, best.estimate.measured)
            # The gradients may cost half of the least that is ahead.
            spare = min(spare, int(best.cost * self._gap()) // 2)
            rivals, self._model = find_rivals(
                self._function, best, gaps / gaps.max(), spare, self._generator
            )
            for change, factor in rivals:
                with suppress(*(FAILURES if change.centre is not None else ())):
                    self._runs.append(self._start(change, factor, m))
        self._choose()
        self._publish(self._best)

    def _choose(self) -> None:
        reference, (plain, *rivals) = self._best.estimate, self._runs

        def standing(run: Run) -> float:
            # The fewer points a race has, the less it says about many.
            lead = 1.0 if run is plain else _LEAD**2 ** (max(0, _TRUSTED_M - run.m) / 3)
            return float(lead * self._goal.gaps(reference, run.estimate.measured).max())

        # A rival may have a small spread only because it has missed the points that matter.
        sound = [run for run in rivals if not run.estimate.rests_on_few.any()]
        self._best = min([plain, *sound], key=standing)


def _longer(net: DigitalNet) -> DigitalNet:
    """With two more doublings in it, where it knows its weights and is not too long."""
    request = request_behind(net)
    if request is None or net.m >= _LONGEST_TUNED_M or not is_triangular_sequence(net):
        return net
    m = min(net.m + 2, _LONGEST_TUNED_M)
    return extend(net, net.s, request.weights, m=m, effort=_EFFORT_TO_EXTEND)
