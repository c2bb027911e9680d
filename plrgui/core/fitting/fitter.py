"""One fit: how its evaluations are spent, and how it chooses among a few tuned nets.

Interlacing gains much on smooth functions and loses at kinks and jumps, so lines across the cube
test which kind this is. A smooth function is then imitated by a polynomial, on which the nets are
measured at no cost to it. Only a budget of many times N also measures them on the function itself.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from plrgui.core.fitting import contest
from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS
from plrgui.core.functions.sampling import ConstantFunctionError, spread
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.nets import DigitalNet, Origin, sampler
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.net import TunedNet
from plrgui.core.search.request import Request, build
from plrgui.core.search.sequence import TunedSequence
from plrgui.core.sensitivity.designs import FOR_LIVELY, FOR_ROUGH, FOR_SMOOTH, Design
from plrgui.core.sensitivity.faces import probe_faces
from plrgui.core.sensitivity.polynomials import Polynomial, Sample, fit_polynomial
from plrgui.core.sensitivity.study import FEWEST_PAIRS, LEADING, MOST_PAIRS, Effects, FunctionStudy
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import aside, split, tracked

_SHARE_FOR_EFFECTS, _SHARE_BESIDE_A_CONTEST = 0.4, 0.1
_FEWEST_MOVED = 12
"""A function that was seen to change at fewer points is too little known to be tuned to."""
_FEWEST_SAMPLES, _MOST_SAMPLES = 64, 2048
_CLOSE, _CRUDE = 1e-3, 0.1
"""The shares of the variance that a polynomial may miss. A crude one shows only a very bad net."""
_CAUTION_IF_CRUDE, _CAUTION_IF_SMOOTH, _CAUTION_IF_ROUGH = 2.5, 0.5, 1.5
"""By how many standard errors a net must beat the first. The last two are on the function."""
_SCRAMBLES_PER_DESIGN = 4
"""Each net is measured on the polynomial this many times the number of designs, on average."""
_EFFORTS = {TunedNet.name: (2, 1), TunedSequence.name: (1, 1)}
"""For the first design and for the others. A sequence takes thrice as long."""
_SIZE_FOR_ALL_DESIGNS, _SIZE_FOR_A_FEW, _A_FEW = 2**19, 2**22, 3
"""Up to these N s, tuning is quick enough for so many designs."""
_SECONDS_PER_COORDINATE, _SECONDS_ON_POLYNOMIAL = 6e-9, 2e-6
"""To hand one coordinate to the function, and to evaluate the polynomial at one point."""


class Plan:
    """What a fit's sizes alone decide."""

    def __init__(self, m: int, s: int, is_sequence: bool, budget: int) -> None:
        self.m, self.s, self.budget = m, s, budget
        self.search = TunedSequence.name if is_sequence else TunedNet.name
        self.has_contest = budget >> m >= contest.FEWEST_SCRAMBLES * (len(FOR_ROUGH) + 2)
        size = max(s, LEADING) << m
        self.designs = len(FOR_SMOOTH) if size <= _SIZE_FOR_ALL_DESIGNS else _A_FEW
        if size > _SIZE_FOR_A_FEW and not self.has_contest:
            self.designs = 1
        share = _SHARE_FOR_EFFECTS * budget
        if self.has_contest:
            share = max(_SHARE_BESIDE_A_CONTEST * budget, min(share, _MOST_SAMPLES, 64 * (s + 1)))
        wanted = min(MOST_PAIRS, max(FEWEST_PAIRS, int(share) // (2 * (s + 1))))
        self.pairs = min(wanted, (budget - CHECKING_EVALUATIONS) // (2 * (s + 1)))
        self.for_effects = 2 * self.pairs * (s + 1) + CHECKING_EVALUATIONS
        measured = contest.MOST_SCRAMBLES * (self.designs + 1) << m if self.has_contest else 0
        self.evaluations = min(budget, self.for_effects + 2 * _MOST_SAMPLES + measured)
        """About how many it will use at most."""

    def dearest_request(self, effort: int) -> Request:
        return make_request(
            self.m, self.s, "1/j^2", search=self.search, effort=effort, interlacing=MAX_INTERLACING
        )

    def seconds(self) -> float:
        """Estimate the time for a smooth function, without the function's own."""
        first, other = (self.dearest_request(effort) for effort in _EFFORTS[self.search])
        seconds = first.search.seconds(first) + (self.designs - 1) * other.search.seconds(other)
        if self.designs > 1:
            points = _SCRAMBLES_PER_DESIGN * self.designs * (self.designs + 1) << self.m
            seconds += _SECONDS_ON_POLYNOMIAL * points
        return seconds + _SECONDS_PER_COORDINATE * self.evaluations * self.s


class Fitter:
    """Studies a function, tunes nets to it, and chooses one."""

    def __init__(self, study: FunctionStudy, plan: Plan, memo: Memo) -> None:
        self._study, self._plan, self._memo = study, plan, memo
        self._function, self._generator = study.function, study.generator
        self.importance: Floats = np.full(plan.s, 1 / plan.s)
        self.unused: list[int] = []
        self.advice = ""

    @property
    def _left(self) -> int:
        return max(0, self._plan.budget - self._function.evaluations)

    def run(self, has_begun: Callable[[], object]) -> DigitalNet:
        """Return the chosen net. `has_begun` is called once the function has given values."""
        measuring, choosing = split(self._plan.for_effects, self._plan.evaluations)
        with measuring:
            effects = self._study.effects(self._plan.pairs, has_begun)
        with choosing:
            if effects is not None:
                self.importance = effects.importance
            if effects is None or effects.moved < _FEWEST_MOVED:
                return self._untuned()
            self.unused = effects.unused
            return self._tuned(effects)

    def _untuned(self) -> DigitalNet:
        function, plan = self._function, self._plan
        while function.is_constant and function.evaluations < plan.evaluations:
            count = min(function.block_size, plan.evaluations - function.evaluations)
            function.single(self._generator.random((count, plan.s)))
        if function.is_constant:
            raise ConstantFunctionError(function)
        self.advice = (
            "The function was seen to change at too few points to tune anything to it. "
            "A larger budget may help."
        )
        if plan.s > MAX_SOBOL_S:
            return build(make_request(plan.m, plan.s, 1 / plan.s, search=plan.search), self._memo)
        return self._sobol("Sobol', since too little was seen of the function")

    def _tuned(self, effects: Effects) -> DigitalNet:
        plan, study, leading = self._plan, self._study, effects.leading
        probing, tuning, imitating, measuring = split(1, 4, 2, 4 * plan.has_contest)
        with probing, aside():
            spare, curvatures = self._left - 3 * len(leading), np.zeros(plan.s)
            is_smooth = not effects.has_flat_parts and study.is_smooth(
                plan.m, effects.deviation, spare
            )
            if is_smooth or (plan.has_contest and self._left >= 3 * len(leading)):
                curvatures = study.curvatures(leading, self._left // 6)
            polynomial, missed = self._imitation(leading) if is_smooth else (None, math.inf)
            if not is_smooth:
                self._advise_on_faces()
        designs: tuple[Design, ...] = FOR_SMOOTH[: plan.designs]
        if missed > _CRUDE:
            designs = (FOR_LIVELY if is_smooth else FOR_ROUGH)[: None if plan.has_contest else 1]
        with tuning:
            nets = self._nets(designs, effects, curvatures)
        with imitating:
            if polynomial is not None and missed <= _CRUDE:
                imitated = partial(self._mean_of_polynomial, polynomial, leading)
                scrambles = _SCRAMBLES_PER_DESIGN * plan.designs * len(nets)
                caution = 0.0 if missed <= _CLOSE else _CAUTION_IF_CRUDE
                best = contest.winner(nets, imitated, scrambles, caution)
                nets.sort(key=lambda net: net is not best)
        with measuring:
            scrambles = self._left >> plan.m if plan.has_contest else 0
            caution = _CAUTION_IF_SMOOTH if is_smooth else _CAUTION_IF_ROUGH
            return contest.winner(nets, self._mean, scrambles, caution)

    def _imitation(self, leading: Integers) -> tuple[Polynomial | None, float]:
        """Return a polynomial in the leading variables, and the share of the variance it misses.

        The other variables are held at one point, where they add no noise. An eighth of the points
        is left out of the fit, to test it.
        """
        count = min(_MOST_SAMPLES, self._left // (4 if self._plan.has_contest else 1))
        if count < _FEWEST_SAMPLES:
            return None, math.inf
        net, size = sobol_net((count - 1).bit_length(), len(leading)), self._function.block_size
        sample = net.points(rng=self._generator)[:count]
        others, parts = self._generator.random(self._plan.s), []
        for start in range(0, count, size):
            points = np.tile(others, (min(size, count - start), 1))
            points[:, leading] = sample[start : start + size]
            parts.append(self._study.values(points)[:, 0])
        values, fitted = np.concatenate(parts), count - count // 8
        if not np.ptp(values):
            return None, math.inf
        values = (values - values.mean()) / spread(values)
        polynomial = fit_polynomial(Sample.uniform(sample[:fitted]), values[:fitted])
        misses = polynomial.values(Sample.uniform(sample[fitted:])) - values[fitted:]
        return polynomial, float(np.mean(misses**2))

    def _advise_on_faces(self) -> None:
        count, function = min(_FEWEST_MOVED, self._left), self._function
        if self._left < count + 20 * function.s:
            return
        points = self._generator.random((count, function.s))
        values = function.single(points)
        variables = probe_faces(function, points, values, self._left // 4, self._generator)
        if variables.are_unbounded.any():
            self.advice = (
                "The function is steep without bound at the faces of the cube, as normal inputs "
                "make it, so fitted points gain little on Sobol'. Use integrate, which changes "
                "such a function where that helps."
            )

    def _nets(
        self, designs: tuple[Design, ...], effects: Effects, bends: Floats
    ) -> list[DigitalNet]:
        """Return a net for each design, and Sobol' if it can be measured against them."""
        plan, (first, other) = self._plan, _EFFORTS[self._plan.search]
        requests = [
            design.request(effects, bends, plan.m, plan.search, other if place else first)
            for place, design in enumerate(designs)
        ]
        nets = [build(x, self._memo) for x in tracked(requests, cost=lambda x: x.search.seconds(x))]
        if len(nets) > 1 and plan.s <= MAX_SOBOL_S:
            nets.append(self._sobol("Sobol', which measured best"))
        return list(dict.fromkeys(nets))

    def _sobol(self, description: str) -> DigitalNet:
        return sobol_net(self._plan.m, self._plan.s).made_by(Origin(description, True))

    def _mean(self, net: DigitalNet) -> float:
        """Return the function's mean over a new scramble of the net."""
        draw = sampler(net, "owen", self._generator).points
        return math.ldexp(self._function.total(draw, 0, 2**net.m), -net.m)

    def _mean_of_polynomial(self, polynomial: Polynomial, used: Integers, net: DigitalNet) -> float:
        """Return a polynomial's mean over a new scramble of the coordinates that it uses."""
        scramble = sampler(net, "owen", self._generator).coordinates(used.tolist())
        return float(polynomial.values(Sample.uniform(scramble.points(0, 2**net.m))).mean())
