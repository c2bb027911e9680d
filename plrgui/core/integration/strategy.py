"""The loop of `integrate`: which run it goes on with, and how it spends its budget.

Plain Sobol' goes first. If the goal is far off, the function is studied. A smooth one gets tuned
nets. Any other gets a rotation and a widening, if they win a race with plain Sobol' at a size that
costs little beside what is ahead.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS
from plrgui.core.functions.sampling import Counted
from plrgui.core.integration.changes import POLYNOMIAL, ROTATION, Change
from plrgui.core.integration.choosing import Tuning, choose
from plrgui.core.integration.goal import Goal
from plrgui.core.integration.runs import FIRST_M, KEPT_M, SCRAMBLES, Run
from plrgui.core.pointsets.nets import DigitalNet, Origin, is_triangular_sequence, net_of_rows
from plrgui.core.search.construct import extend
from plrgui.core.search.request import request_behind
from plrgui.core.search.starts import sobol_rows
from plrgui.core.sensitivity.faces import Variables, probe_faces
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M

_FEWEST_SCRAMBLES = 4
_TRUSTED_M = 8
"""With fewer points, too much of a function is missed to stop."""
_SMALLEST_RACE_M, _LATER_RACES_M = 4, (12, 16)
_DOUBLINGS_AFTER_A_TRIAL = 5
"""So a race, or a first tuned net, costs a fifth of one scramble of the last run."""
_GAP_FOR_A_STUDY = 8.0
_LEAD, _LEAD_IF_POLYNOMIAL = 1.2, 0.25
"""A rival needs this many times less error than plain Sobol'. What a good polynomial leaves lies in
the tails, which a widening tames and a race is too small to reach, so then it may even trail."""
_GAP_FOR_SCRAMBLES, _GAP_FOR_SCRAMBLES_OF_A_NET = 1.25, 1.7
"""More scrambles close such a gap for less than a doubling, or than a new net."""
_RATE = 1.25
"""The error of a tuned net typically falls by this many bits in each doubling."""
_LONGEST_TUNED_M = 20
"""Past this, scrambles are added, so that memory stops growing."""
_LARGEST_STUDIED_S = 1024
"""With more variables, a run's kept points and a rotation take too much memory and time."""


class Strategy:
    """The choices of one call of `integrate`. `fixed` names the changes, if the user has."""

    _plain: Run

    def __init__(
        self,
        function: Counted,
        generator: np.random.Generator,
        goal: Goal,
        fixed: frozenset[str] | None,
    ) -> None:
        self._function, self._generator, self._goal, self._fixed = function, generator, goal, fixed
        self._must_rotate = ROTATION in (fixed or ())
        self._last_m = min(MAX_NET_M, (goal.budget // (SCRAMBLES + 1)).bit_length() - 1)
        latest = self._last_m - _DOUBLINGS_AFTER_A_TRIAL
        sizes = min(_TRUSTED_M, latest), *_LATER_RACES_M
        self._races = [m for m in sizes if _SMALLEST_RACE_M <= m <= latest]
        self._sizes_to_fit = {_TRUSTED_M, KEPT_M, self._last_m, *self._races}
        self._rival: Run | None = None
        self._tuning: Tuning | None = None
        self.variables: Variables | None = None

    def runs(self, net: DigitalNet | None) -> Iterator[Run]:
        """Yield the best run after each step, until the goal is met or out of reach."""
        if net is not None or self._function.s > _LARGEST_STUDIED_S:
            self._races = []
        run = self._plain = self._first_run(net)
        while True:
            yield run
            if run.m in self._races and (self._gap(run) > _GAP_FOR_A_STUDY or self._must_rotate):
                self._races.remove(run.m)
                run = self._race(run, self._rival) if self._rival else self._study(run)
            elif not self._is_finished(run) and (larger := self._larger(run)):
                run = larger
            else:
                return

    @property
    def _left(self) -> int:
        reserve = 0 if self._function.evaluations else CHECKING_EVALUATIONS
        return max(0, self._goal.budget - self._function.evaluations - reserve)

    @property
    def _affordable_m(self) -> int:
        """The size of the largest new run that the rest of the budget allows."""
        return (self._left // SCRAMBLES).bit_length() - 1

    def _gap(self, run: Run) -> float:
        """Return how many times too large the error of the worst output is."""
        return float(self._goal.gaps(run.estimate, run.estimate.error).max())

    def _wanted_m(self, run: Run) -> int:
        """Return the size at which a tuned net would close a run's gap."""
        doublings = max(1, round(math.log2(max(1, self._gap(run))) / _RATE))
        return min(max(run.m + doublings, _TRUSTED_M), _LONGEST_TUNED_M)

    def _is_in_reach(self, run: Run) -> bool:
        """Tell whether a tuned net, which may gain much, could meet the goal within the budget."""
        return self._wanted_m(run) <= self._last_m + _DOUBLINGS_AFTER_A_TRIAL

    def _is_trusted(self, run: Run) -> bool:
        largest = self._last_m if self._tuning else min(self._last_m, run.net.m)
        return run.m >= min(_TRUSTED_M, largest) and run.count >= SCRAMBLES

    def _is_finished(self, run: Run) -> bool:
        estimate, goal = run.estimate, self._goal
        is_done = goal.is_met(estimate) | goal.is_hopeless(estimate, self._function.evaluations)
        return self._is_trusted(run) and bool(is_done.all())

    def _first_run(self, net: DigitalNet | None) -> Run:
        if net is None:
            rows = sobol_rows(self._last_m, self._function.s)
            net = net_of_rows(rows, 1).made_by(Origin("Sobol'", True))
        is_sequence = net.leading_points_are_usable
        m = max(0, min(net.m, FIRST_M, self._last_m - 2)) if is_sequence else net.m
        if self._left >> m < _FEWEST_SCRAMBLES:
            raise InputError(
                f"The budget must allow {_FEWEST_SCRAMBLES} scrambles of {2**m:,} points.", "budget"
            )
        run = Run(self._function, Change(), net, self._generator)
        return self._grown(run, m, min(SCRAMBLES, self._left >> m) if is_sequence else 2)

    def _larger(self, run: Run) -> Run | None:
        """Return a run with more points or more scrambles, or None if the budget allows neither."""
        gap, is_sequence = self._gap(run), run.net.leading_points_are_usable
        if is_sequence:
            is_near = gap < _GAP_FOR_SCRAMBLES and run.count == SCRAMBLES
        else:
            is_near = gap < _GAP_FOR_SCRAMBLES_OF_A_NET and run.count < 4 * SCRAMBLES
        more, tuned_m = run.count if run.count >= SCRAMBLES else 1, self._tuned_m(run)
        if is_near and gap > 1 and self._is_trusted(run):
            more = math.ceil(run.count * (1.1 * gap**2 - 1))
        elif self._tuning and SCRAMBLES << tuned_m > run.cost:
            return self._tuned_run(self._tuning, tuned_m)
        elif is_sequence and run.cost <= self._left:
            run.net = _longer(run.net) if run.m == run.net.m else run.net
            if run.m < run.net.m:
                return self._grown_unless_it_fails(run, run.m + 1, run.count)
        more = min(more, self._left >> run.m)
        return self._grown_unless_it_fails(run, run.m, run.count + more) if more else None

    def _study(self, plain: Run) -> Run:
        """Study the function, and return the run to go on with."""
        if self.variables is None:  # it has been constant so far
            return plain
        # The study must leave enough for the last run, and costs half of the least that is ahead.
        ahead = int(plain.cost * max(_GAP_FOR_A_STUDY, self._gap(plain)))
        spare = self._left - (SCRAMBLES << self._last_m) - plain.cost * self._is_in_reach(plain)
        spare = min(spare, ahead // 2)
        gaps = self._goal.gaps(plain.estimate, plain.estimate.error)
        m = min(self._wanted_m(plain), self._last_m)
        choice = choose(plain, gaps, self.variables.are_unbounded, m, spare, self._fixed)
        if isinstance(choice, Change):
            return self._race(plain, plain.beside(choice, plain.net))
        if choice is None:
            return plain
        self._tuning, self._races = choice, []
        return self._tuned_run(choice, self._tuned_m(plain))

    def _tuned_m(self, run: Run) -> int:
        """Return the size of the next tuned net. Small ones come first, to show what is needed."""
        wanted = self._wanted_m(run)
        trial = min(wanted - _DOUBLINGS_AFTER_A_TRIAL, run.m + _DOUBLINGS_AFTER_A_TRIAL - 1)
        if wanted > self._affordable_m:
            is_worth_a_trial = run is self._plain and self._is_in_reach(run)
            return run.m if is_worth_a_trial else max(0, self._affordable_m)
        return max(trial, run.m) if run is self._plain or trial > run.m + 1 else wanted

    def _tuned_run(self, tuning: Tuning, m: int) -> Run:
        run = self._plain.beside(Change(), tuning.net(m, self._generator))
        return self._grown(run, m, SCRAMBLES)

    def _race(self, best: Run, rival: Run) -> Run:
        """Bring plain Sobol' and its rival to one size, and return the one with the least error.

        Each is measured as it would be used, with its polynomial and its guards.
        """
        plain, m = self._plain, best.m
        if self._left < SCRAMBLES << self._last_m:
            return best
        self._rival = rival
        if rival.m < m:
            rival = self._grown_unless_it_fails(rival, m, SCRAMBLES)
        if self._must_rotate:
            return rival
        if plain.m < m:
            self._grown(plain, m, SCRAMBLES)
        gaps = [self._goal.gaps(best.estimate, run.estimate.error).max() for run in (plain, rival)]
        has_tails = self.variables is not None and self.variables.are_unbounded.any()
        is_polynomial = plain.estimate.has_polynomial and rival.estimate.has_polynomial
        is_widened = rival.change.centre is not None
        lead = _LEAD_IF_POLYNOMIAL if has_tails and is_polynomial and is_widened else _LEAD
        return rival if lead * gaps[1] < gaps[0] else plain

    def _grown_unless_it_fails(self, run: Run, m: int, count: int) -> Run:
        """Grow a run. If a widened one fails in the tails, start again without the widening."""
        if run.change.centre is None:
            return self._grown(run, m, count)
        with self._function.tolerating_failure():
            return self._grown(run, m, count)
        self._rival, m = None, min(m, self._affordable_m)
        if m < self._plain.m:
            self._races = []
            return self._plain
        self._rival = self._plain.beside(replace(run.change, centre=None), run.net)
        return self._grown(self._rival, m, SCRAMBLES)

    def _grown(self, run: Run, m: int, count: int) -> Run:
        """Bring a run to so many scrambles of 2^m points, with its polynomial and its estimate."""
        function, is_new = self._function, run.m < 0
        # A fit takes time, and is of little use at a size that is only passed on the way.
        is_due = m > run.m and (m in self._sizes_to_fit or (is_new and m > FIRST_M))
        run.grow(max(run.m, min(m, KEPT_M)), count)
        has_enough = m >= min(*self._sizes_to_fit, run.net.m) and count >= SCRAMBLES
        if has_enough and self.variables is None and not function.is_constant:
            self.variables = Variables(np.zeros(function.s, bool), [])
            if function.s <= _LARGEST_STUDIED_S:
                spare = min(self._left // 4, 2**self._last_m // 8)
                self.variables = probe_faces(function, *run.kept(), spare, self._generator)
        if is_due and self.variables and (self._fixed is None or POLYNOMIAL in self._fixed):
            run.fit_polynomials(self.variables.are_unbounded)
        run.grow(m, count)
        run.assess(must_subtract=self._fixed is not None)
        return run


def _longer(net: DigitalNet) -> DigitalNet:
    """Return a sequence with two more doublings, if it knows its weights and is not too long."""
    request = request_behind(net)
    if request is None or net.m >= _LONGEST_TUNED_M or not is_triangular_sequence(net):
        return net
    return extend(net, net.s, request.weights, m=min(net.m + 2, _LONGEST_TUNED_M), effort=2)
