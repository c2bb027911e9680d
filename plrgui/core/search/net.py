"""Tuned nets: a search of the generating matrices themselves, for one number of points.

A lattice rule has m free bits in each coordinate, and a digital net about m^2 / 2. The search takes
the best of the CBC rule and the nets in `starts`, and anneals it. The move itself, and where it is
accepted, are in `loops/tuning.py`. The result's points are then put in order, by `ordering`.
"""

from dataclasses import replace

import numpy as np

from plrgui.core.pointsets.nets import DigitalNet, net_of_rows, repeated_coordinates
from plrgui.core.search import starts
from plrgui.core.search.cbc import Cbc
from plrgui.core.search.costs import evaluation_seconds, tuning_seconds
from plrgui.core.search.ordering import ordering_bytes, with_best_halves_first
from plrgui.core.search.request import DEFAULT_EFFORT, Request, Search, build
from plrgui.core.search.tuner import Chain, Tuner, cooling
from plrgui.core.search.tuning_plan import CHAINS, Plan, plan
from plrgui.core.support.arrays import Integers
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, aside, ignore, split, tracked

_COOL, _WARM, _HOT = 0.12, 0.22, 0.5
"""The first chain's heat, and then the second's with few components and with many."""
_FEW_COMPONENTS = 8
"""Up to here a start's structure is most of its merit, and would melt in the heat."""
_SWEEPS_OF_A_CYCLE = 60, 300
"""The sweeps of one cooling, with few components and with many. More time repeats it."""
_STAGES = 12
_SAME_MERIT = 1e-9
"""Merits this close, relatively, count as equal. It is the precision that we promise."""


class TunedNet(Search):
    """The search for the best net of one size."""

    name = "net"
    label = "Tuned net"
    noun = "net"
    advice = "The best points for one m. They have matrices, and no generating vector."
    options = frozenset({"effort", "start"})
    is_covered_by_bound = True

    def for_curve(self, request: Request) -> Request:
        return replace(request, effort=1)

    def method(self, request: Request) -> str:
        source = " from given points" if request.start else ""
        return f"net tuned{source} at effort {request.effort}"

    def memory(self, request: Request) -> int:
        tuning = plan(request).memory(request.m) + ordering_bytes(request)
        return max(Cbc().memory(request), tuning)

    def seconds(self, request: Request) -> float:
        return sum(_part_seconds(request))

    def run(self, request: Request, memo: Memo, report: Report[DigitalNet]) -> DigitalNet:
        sizes, best = plan(request), _Best(request, report)
        starting, tuning, ordering = split(*_part_seconds(request))
        with starting:
            other = _enter_starts(request, sizes, best, memo)
        if request.m > 1 and request.components > 1:
            with tuning:
                _anneal(sizes, best, other)
        with ordering:
            return with_best_halves_first(best.net, request)


Net = TunedNet  # its name in the pickles of release 1.1


class _Best:
    """The best net so far, which is reported whenever it changes."""

    net: DigitalNet

    def __init__(self, request: Request, report: Report[DigitalNet]) -> None:
        self._request, self._report = request, report
        self._least = np.inf
        self._has_copies = False

    def enter(self, net: DigitalNet) -> float:
        """Keep the net if it is the best so far, and return its merit."""
        with aside():
            merit = self._request.recurrence().table(net)[-1, -1]
        # Where weights are too small to count, a net without copies is the better one.
        has_copies = bool(repeated_coordinates(net))
        margin = 0.0
        if has_copies != self._has_copies and not self._request.start:
            margin = -_SAME_MERIT if has_copies else _SAME_MERIT
        if merit < self._least * (1 + margin):
            self.net, self._least, self._has_copies = net, min(merit, self._least), has_copies
            if self._report is not ignore:  # the user may stop the search, and keep this net
                with aside():
                    self._report(with_best_halves_first(net, self._request))
        return float(merit)

    def is_matched_by(self, merit: float) -> bool:
        return bool(merit <= self._least * (1 + _SAME_MERIT))

    def enter_rows(self, rows: Integers) -> float:
        return self.enter(net_of_rows(rows, self._request.interlacing))


def _enter_starts(request: Request, sizes: Plan, best: _Best, memo: Memo) -> Integers:
    """Offer every start to `best`. The result is the runner-up, for the second chain."""
    if request.start:
        best.enter(request.start)
    m, count = request.m, request.components
    plain = [starts.counted_rows(m, count), starts.sobol_rows(m, count)]
    placed = [
        starts.by_weight(rows, sizes.order) for rows in (*plain, starts.elliptic_rows(m, count))
    ]
    counted, _, elliptic = (best.enter_rows(rows) for rows in placed)
    if not np.array_equal(placed[:2], plain):
        for rows in plain:
            best.enter_rows(rows)
    lattice = build(replace(request, search=Cbc(), effort=DEFAULT_EFFORT, start=None), memo)
    best.enter(DigitalNet(lattice.matrices, lattice.digits, lattice.interlacing))
    better, worse = sorted([(counted, 0), (elliptic, 2)])
    return placed[worse[1] if best.is_matched_by(better[0]) else better[1]]


def _anneal(sizes: Plan, best: _Best, other: Integers) -> None:
    first_rows = starts.invertible_rows(best.net), other
    tuner = Tuner(sizes, [Chain(sizes, rows, seed) for seed, rows in enumerate(first_rows)])
    cycles, heats = _cycles(sizes), (_COOL, _WARM if _has_few(sizes) else _HOT)
    for cycle in tracked(range(cycles)):
        if cycle:
            tuner.chains[0].move_to(starts.invertible_rows(best.net))
        sweeps = sizes.sweeps // cycles
        sweeping, finishing = split(sweeps * sizes.sweep_cost, sizes.unswept_cost)
        with sweeping:
            for repeats, share in tracked(cooling(sweeps, _STAGES), cost=lambda stage: stage[0]):
                for chain, heat in zip(tuner.chains, heats, strict=True):
                    chain.set_heat(share * heat)
                tuner.sweep(repeats)
                if cycles == 1:
                    best.enter_rows(tuner.chains[0].rows)
        with finishing:
            tuner.tune_unswept()
        for chain in tuner.chains:
            best.enter_rows(chain.rows)


def _cycles(sizes: Plan) -> int:
    length = _SWEEPS_OF_A_CYCLE[0 if _has_few(sizes) else 1]
    return 1 if sizes.unswept_cost else max(1, sizes.sweeps // length)


def _has_few(sizes: Plan) -> bool:
    return sizes.swept * len(sizes.interactions.kernel.deltas) <= _FEW_COMPONENTS


def _part_seconds(request: Request) -> tuple[float, float, float]:
    """Estimate the times of trying the starts, of the tuning, and of ordering the points."""
    sizes, evaluation = plan(request), evaluation_seconds(request, request.m)
    starting = Cbc().seconds(request) + 5 * evaluation
    if request.m == 1 or request.components == 1:
        return starting, 0.0, evaluation
    evaluations = min(sizes.sweeps, _STAGES) + CHAINS * _cycles(sizes)
    return starting, tuning_seconds(request) + evaluations * evaluation, evaluation
