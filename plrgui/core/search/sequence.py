"""Tuned sequences: points that can take Sobol's place, at every power of two up to 2^m.

The matrices stay upper triangular, which loses nothing and lets a sequence grow. The search lowers
the geometric mean of the merits of the first 2^k points. Between rounds it gives more weight to
each k that is near its limit, and it keeps only sequences that are within all limits.
"""

import numpy as np

from plrgui.core.pointsets.nets import DigitalNet, is_triangular_sequence, matrix_rows, net_of_rows
from plrgui.core.search import starts
from plrgui.core.search.costs import evaluation_seconds, tuning_seconds
from plrgui.core.search.request import Request, Search
from plrgui.core.search.tuner import Chain, Tuner, cooling
from plrgui.core.search.tuning_plan import CHAINS, Plan, plan
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, aside, split, tracked

_ALLOWANCE = 1.0099
"""How far above Sobol' any size may be: a little under 1%."""
_NEAR_LIMIT = 0.99
_RAISE, _RELAX = 1.25, 0.95
"""Each round multiplies a size's weight by the first if it is near its limit, else the second."""
_HEATS = 0.12, 0.2
_ROUNDS = 80
_ROUNDS_WITH_UNSWEPT = 2


class TunedSequence(Search):
    """The search for a sequence that is good at every power of two."""

    name = "sequence"
    label = "Tuned sequence"
    noun = "sequence"
    advice = "A drop-in for Sobol': use any power of two of its points, and add more later."
    options = frozenset({"effort", "start"})
    leading_points_are_usable = True

    def check(self, request: Request) -> None:
        if request.start and not is_triangular_sequence(request.start):
            raise InputError(
                "These points are not a sequence like Sobol's, whose matrices are triangular, so "
                "they cannot be tuned as one. Tune them as a net.",
                "search",
            )

    def method(self, request: Request) -> str:
        source = " from given points" if request.start else ""
        return f"sequence tuned{source} at effort {request.effort}"

    def memory(self, request: Request) -> int:
        evaluating = request.recurrence().table_bytes(request.m)
        return plan(request).memory(request.m) + evaluating

    def seconds(self, request: Request) -> float:
        rounds, evaluation = _rounds(plan(request)), evaluation_seconds(request, request.m)
        return tuning_seconds(request, rounds) + CHAINS * (rounds + 2) * evaluation

    def run(self, request: Request, memo: Memo, report: Report[DigitalNet]) -> DigitalNet:
        sizes, sobol = plan(request), starts.sobol_rows(request.m, request.components)
        best = _Best(request, sobol, report)
        if request.start:
            first = starts.invertible_rows(request.start)
            best.begin_with(request.start)
        else:
            first = starts.by_weight(sobol, sizes.order)
            best.enter(sobol)
        _tune(sizes, first, best, kept_columns=0)
        return best.net


Sequence = TunedSequence  # its name in the pickles of release 1.1


class LongerSequence(TunedSequence):
    """More columns for a given sequence, whose points all stay."""

    options = frozenset({"effort"})

    def method(self, request: Request) -> str:
        assert request.base is not None
        return f"a given sequence of 2^{request.base.m} points, extended at effort {request.effort}"

    def run(self, request: Request, memo: Memo, report: Report[DigitalNet]) -> DigitalNet:
        base, sizes = request.base, plan(request)
        assert base is not None
        sobol = starts.sobol_rows(request.m, request.components)
        first = starts.by_weight(sobol, sizes.order) & -(2**base.m)
        first[:, : base.m] |= matrix_rows(base.matrices, base.m)
        best = _Best(request, sobol, report, first_size=base.m + 1)
        _tune(sizes, first, best, kept_columns=base.m)
        return best.net


class _Best:
    """The best sequence so far: the least over its limits, and then of the lowest mean merit."""

    net: DigitalNet

    def __init__(
        self, request: Request, sobol: Integers, report: Report[DigitalNet], first_size: int = 1
    ) -> None:
        self._request, self._report, self._first_size = request, report, first_size
        self.limits = _ALLOWANCE * self._curve(net_of_rows(sobol, request.interlacing))
        self._standing = np.inf, np.inf

    def begin_with(self, start: DigitalNet) -> None:
        """Take a given sequence as the limit at 2^m. Its other sizes may raise their limits."""
        curve = self._curve(start)
        self.limits = np.maximum(self.limits, curve)
        self.limits[-1] = curve[-1]
        self._keep_if_better(start, curve)

    def enter(self, rows: Integers) -> Floats:
        """Keep the sequence if it is the best so far, and return its merit at each size."""
        net = net_of_rows(rows, self._request.interlacing)
        curve = self._curve(net)
        self._keep_if_better(net, curve)
        return curve

    def _curve(self, net: DigitalNet) -> Floats:
        with aside():
            return self._request.recurrence().table(net, every_m=True)[:, -1]

    def _keep_if_better(self, net: DigitalNet, curve: Floats) -> None:
        ratios = (curve / self.limits)[self._first_size :]
        standing = max(1.0, float(ratios.max())), float(np.prod(ratios))
        # Gains within rounding could differ between machines.
        if standing < (self._standing[0], self._standing[1] * (1 - 1e-12)):
            self.net, self._standing = net, standing
            self._report(net)


def _tune(sizes: Plan, first: Integers, best: _Best, kept_columns: int) -> None:
    chains = [Chain(sizes, first, seed, kept_columns) for seed in range(CHAINS)]
    tuner = Tuner(sizes, chains)
    curves = [best.enter(chains[0].rows)] * CHAINS
    boosts = np.ones((CHAINS, len(best.limits)))
    for repeats, share in tracked(cooling(sizes.sweeps, _rounds(sizes))):
        for chain, curve, boost, heat in zip(chains, curves, boosts, _HEATS, strict=True):
            is_near = curve > _NEAR_LIMIT * best.limits
            boost[:] = np.where(is_near, _RAISE * boost, np.maximum(1, _RELAX * boost))
            chain.emphasise(boost * (curve[-1] / curve))
            chain.set_heat(share * heat)
        sweeping, finishing = split(repeats * sizes.sweep_cost, sizes.unswept_cost)
        with sweeping:
            tuner.sweep(repeats)
        with finishing:
            tuner.tune_unswept()
        curves = [best.enter(chain.rows) for chain in chains]


def _rounds(sizes: Plan) -> int:
    """Return the number of rounds: few if each has to tune many unswept coordinates again."""
    affordable = (
        int(sizes.sweeps * sizes.sweep_cost / sizes.unswept_cost) if sizes.unswept_cost else _ROUNDS
    )
    return min(sizes.sweeps, _ROUNDS, max(_ROUNDS_WITH_UNSWEPT, affordable // 2))
