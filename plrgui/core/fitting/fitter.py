"""One fit: how its evaluations are spent, and how it chooses among a few tuned nets.

Interlacing gains much on smooth functions and loses at kinks and jumps, so lines across the cube
test which kind this is. A smooth function is then imitated by a polynomial, on which the nets are
measured at no cost to it. Only a budget of many times N also measures them on the function itself.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from plrgui.core.fitting import contest
from plrgui.core.fitting.designs import FOR_LIVELY, FOR_ROUGH, FOR_SMOOTH, Design
from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS
from plrgui.core.functions.sampling import ConstantFunctionError, Counted
from plrgui.core.integration.probing import FAILURES
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.nets import DigitalNet, Origin, sampler
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, sobol_net
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.net import TunedNet
from plrgui.core.search.request import Request, build
from plrgui.core.search.sequence import TunedSequence
from plrgui.core.sensitivity.surrogate import Surrogate, fit_surrogate
from plrgui.core.sensitivity.survey import (
    STEEPNESS_EVALUATIONS,
    Survey,
    curvatures,
    is_steep_at_faces,
    roughness,
    take_survey,
)
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import aside, split, tracked

_SURVEY_SHARE, _SURVEY_BESIDE_A_CONTEST = 0.4, 0.1
_USEFUL_PAIRS, _MOST_PAIRS = 8, 1024
_FEWEST_MOVED = 12
"""A function that was seen to change at fewer points is too little known to be tuned to."""
_FEWEST_CHORDS, _MOST_CHORDS = 4, 16
_NO_FLAW = 0.01
"""Lines only graze a singular point. So without a polynomial, they must show this much less."""
_SMALLEST_INTERLACED_M = 6
_LEADING = 16
"""This many variables get curvatures of their own, and a place in the polynomial."""
_MOST_BASES = 16
_LIGHT_CURVATURE = 0.01
_FEWEST_SAMPLES, _MOST_SAMPLES = 64, 2048
_CLOSE, _CRUDE = 1e-3, 0.1
"""The shares of the variance that a polynomial may miss. A crude one shows only a very bad net."""
_CAUTION_IF_CRUDE = 2.5
_SCRAMBLES_PER_DESIGN = 4
"""Each net is measured on the polynomial this many times the number of designs, on average."""
_CAUTION = {True: 0.5, False: 1.5}
"""By whether the function is smooth. On a rough one a wrong choice can lose to Sobol'."""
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
        size = max(s, _LEADING) << m
        self.designs = len(FOR_SMOOTH) if size <= _SIZE_FOR_ALL_DESIGNS else _A_FEW
        if size > _SIZE_FOR_A_FEW and not self.has_contest:
            self.designs = 1
        share = _SURVEY_SHARE * budget
        if self.has_contest:
            share = max(_SURVEY_BESIDE_A_CONTEST * budget, min(share, _MOST_SAMPLES, 64 * (s + 1)))
        wanted = min(_MOST_PAIRS, max(_USEFUL_PAIRS, int(share) // (2 * (s + 1))))
        self.pairs = min(wanted, (budget - CHECKING_EVALUATIONS) // (2 * (s + 1)))
        # More points feel a smaller flaw, and more nodes tell that from a steep smooth function.
        self.nodes = 16 if m < 10 else 24 if m < 14 else 48

    @property
    def surveyed(self) -> int:
        return 2 * self.pairs * (self.s + 1) + CHECKING_EVALUATIONS

    @property
    def evaluations(self) -> int:
        """About how many it will use at most."""
        probes = _MOST_CHORDS * self.nodes + 3 * _LEADING * _MOST_BASES + _MOST_SAMPLES
        measured = contest.MOST_SCRAMBLES * (self.designs + 1) << self.m if self.has_contest else 0
        return min(self.budget, self.surveyed + probes + measured)

    @property
    def roughness_allowed(self) -> float:
        """As a share of the deviation. A jump's error falls like N^-0.75, and that of Sobol' points
        on a smooth function no faster than N^-1.5, so a smaller jump is never most of the error."""
        return 0.15 * 2 ** (-0.75 * self.m)

    def dearest_request(self, effort: int) -> Request:
        return make_request(
            self.m, self.s, "1/j^2", search=self.search, effort=effort, interlacing=MAX_INTERLACING
        )

    def seconds(self) -> float:
        """The estimated time for a smooth function, without the function's own."""
        first, other = (self.dearest_request(effort) for effort in _EFFORTS[self.search])
        seconds = first.search.seconds(first) + (self.designs - 1) * other.search.seconds(other)
        if self.designs > 1:
            points = _SCRAMBLES_PER_DESIGN * self.designs * (self.designs + 1) << self.m
            seconds += _SECONDS_ON_POLYNOMIAL * points
        return seconds + _SECONDS_PER_COORDINATE * self.evaluations * self.s


@dataclass(frozen=True)
class _Imitation:
    """A polynomial that is like the function in its leading variables."""

    polynomial: Surrogate
    variables: Integers
    caution: float
    generator: np.random.Generator

    def mean(self, net: DigitalNet) -> float:
        """Over a new scramble."""
        matrices = net.matrices.reshape(net.s, net.interlacing, net.m)[self.variables]
        part = DigitalNet(matrices.reshape(-1, net.m), net.digits, net.interlacing)
        return float(self.polynomial(part.points(rng=self.generator)).mean())


class Fitter:
    """Surveys a function, tunes nets to it, and chooses one."""

    def __init__(
        self, function: Counted, plan: Plan, generator: np.random.Generator, memo: Memo
    ) -> None:
        self._function, self._plan, self._generator, self._memo = function, plan, generator, memo
        self.importance: Floats = np.full(plan.s, 1 / plan.s)
        self.unused: list[int] = []
        self.advice: list[str] = []

    @property
    def _left(self) -> int:
        return max(0, self._plan.budget - self._function.evaluations)

    def run(self, has_begun: Callable[[], object]) -> DigitalNet:
        """`has_begun` is called once the function has given its first values."""
        surveying, choosing = split(self._plan.surveyed, self._plan.evaluations)
        with surveying:
            survey = take_survey(self._function, self._plan.pairs, self._generator, has_begun)
        with choosing:
            if survey is not None:
                self.importance = survey.importance
            if survey is None or survey.moved < _FEWEST_MOVED:
                return self._untuned()
            self.unused = np.flatnonzero(survey.importance == 0).tolist()
            return self._tuned(survey)

    def _untuned(self) -> DigitalNet:
        function, plan = self._function, self._plan
        while function.is_constant and function.evaluations < plan.evaluations:
            count = min(function.block_size, plan.evaluations - function.evaluations)
            function.single(self._generator.random((count, plan.s)))
        if function.is_constant:
            raise ConstantFunctionError(function)
        self.advice.append(
            "The function was seen to change at too few points to tune anything to it. "
            "A larger budget may help."
        )
        if plan.s > MAX_SOBOL_S:
            return build(make_request(plan.m, plan.s, 1 / plan.s, search=plan.search), self._memo)
        return self._sobol("Sobol', since too little was seen of the function")

    def _tuned(self, survey: Survey) -> DigitalNet:
        plan, leading = self._plan, survey.leading(_LEADING)
        probing, tuning, imitating, measuring = split(1, 4, 2, 4 * plan.has_contest)
        with probing, aside():
            flaw = self._flaw(survey, 3 * len(leading))
            is_smooth = flaw < 1
            bends = self._curvatures(leading) if is_smooth or plan.has_contest else np.zeros(plan.s)
            imitation = self._imitation(leading) if is_smooth and plan.designs > 1 else None
            if not is_smooth:
                self._advise_on_tails(survey)
        designs: tuple[Design, ...]
        if is_smooth and (imitation or plan.designs == 1):
            designs = FOR_SMOOTH[: plan.designs]
        else:
            designs = FOR_LIVELY if flaw < _NO_FLAW else FOR_ROUGH
            designs = designs if plan.has_contest else designs[:1]
        with tuning:
            nets = self._nets(designs, survey, bends)
        with imitating:
            if imitation is not None:
                scrambles = _SCRAMBLES_PER_DESIGN * plan.designs * len(nets)
                best = contest.winner(nets, imitation.mean, scrambles, imitation.caution)
                nets.sort(key=lambda net: net is not best)
        with measuring:
            scrambles = self._left >> plan.m if plan.has_contest else 0
            return contest.winner(nets, self._mean, scrambles, _CAUTION[is_smooth])

    def _flaw(self, survey: Survey, kept_back: int) -> float:
        """The function's roughness over what is allowed. Infinite if it is not to be tested."""
        plan = self._plan
        chords = min(_MOST_CHORDS, max(_FEWEST_CHORDS, self._left // (6 * plan.nodes) * 2))
        is_affordable = chords * plan.nodes + kept_back <= self._left
        if survey.has_flat_parts or plan.m < _SMALLEST_INTERLACED_M or not is_affordable:
            return math.inf
        try:
            with np.errstate(all="ignore"):
                found = roughness(self._function, chords, plan.nodes, self._generator)
        except FAILURES:  # a line may lie on a singularity, such as x_1 = x_2, that no point hits
            return math.inf
        return found / survey.deviation / plan.roughness_allowed

    def _curvatures(self, leading: Integers) -> Floats:
        bends, cost = np.full(self._plan.s, _LIGHT_CURVATURE), 3 * len(leading)
        if cost <= self._left:
            count = min(_MOST_BASES, max(1, self._left // (6 * cost)))
            bases = self._generator.random((count, self._plan.s))
            bends[leading] = curvatures(self._function, leading, bases)
        return bends

    def _imitation(self, leading: Integers) -> _Imitation | None:
        """The other variables are held at one point, where they add no noise."""
        count = min(_MOST_SAMPLES, self._left // (4 if self._plan.has_contest else 1))
        if count < _FEWEST_SAMPLES:
            return None
        net = sobol_net(math.ceil(math.log2(count)), len(leading))
        sample, others = (
            net.points(rng=self._generator)[:count],
            self._generator.random(self._plan.s),
        )
        values, size = [], self._function.block_size
        for start in range(0, count, size):
            points = np.tile(others, (min(size, count - start), 1))
            points[:, leading] = sample[start : start + size]
            values.append(self._function.single(points)[:, 0])
        polynomial, missed = fit_surrogate(sample, np.concatenate(values))
        if missed > _CRUDE:
            return None
        caution = 0.0 if missed <= _CLOSE else _CAUTION_IF_CRUDE
        return _Imitation(polynomial, leading, caution, self._generator)

    def _advise_on_tails(self, survey: Survey) -> None:
        if self._left >= STEEPNESS_EVALUATIONS and is_steep_at_faces(self._function, survey):
            self.advice.append(
                "The function is steep without bound at the faces of the cube, as normal inputs "
                "make it, so fitted points gain little on Sobol'. Use integrate, which changes "
                "such a function where that helps."
            )

    def _nets(self, designs: tuple[Design, ...], survey: Survey, bends: Floats) -> list[DigitalNet]:
        """One for each design, and Sobol' if it can be measured against them."""
        plan, (first, other) = self._plan, _EFFORTS[self._plan.search]
        efforts = [first] + [other] * (len(designs) - 1)
        requests = [
            design.request(survey, bends, plan.m, plan.search, effort)
            for design, effort in zip(designs, efforts, strict=True)
        ]
        nets = [build(x, self._memo) for x in tracked(requests, cost=lambda x: x.search.seconds(x))]
        if len(nets) > 1 and plan.s <= MAX_SOBOL_S:
            nets.append(self._sobol("Sobol', which measured best"))
        return list(dict.fromkeys(nets))

    def _sobol(self, description: str) -> DigitalNet:
        return sobol_net(self._plan.m, self._plan.s).made_by(Origin(description, True))

    def _mean(self, net: DigitalNet) -> float:
        draw = sampler(net, "owen", self._generator).points
        return math.ldexp(self._function.total(draw, 0, 2**net.m), -net.m)
