"""Chains of tuning moves, run side by side: what tuned nets and sequences have in common.

The method is simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on the generating matrices.
The merit is that of Goda's paper or another criterion, and the starts are Goda's CBC rule, the
matrices of Joe and Kuo (2008), and a net of Niederreiter and Xing (1996).
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from plrgui.core.criteria.spectral_steps import StepWriter, walsh_arrays
from plrgui.core.loops.lanes import WIDTH
from plrgui.core.loops.moves import Tree
from plrgui.core.loops.spectra import VISIT, Steps
from plrgui.core.loops.tuning import Tuning, run_sweeps
from plrgui.core.search import starts
from plrgui.core.search.tuning_plan import Plan
from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats, Integers, aligned_zeros
from plrgui.core.support.progress import tracked
from plrgui.core.support.threads import in_parallel

_SLICE = 3e7
"""Nanoseconds between two chances to cancel."""
_WORTH_THREADS = 1e6
_UNSWEPT_AT_ONCE = 256
_BITS = 24
"""Tuning rounds its factors to this many bits, so that a weight's last digit changes nothing."""


class Chain:
    """One set of matrices under tuning, with its own work space and random numbers."""

    def __init__(self, plan: Plan, rows: Integers, seed: int, kept_columns: int = 0) -> None:
        count, m = rows.shape
        self._plan = plan
        self._walsh = walsh_arrays(plan.interactions.kernel, rows.copy(), m, plan.spectra)
        size = max(2**m, 2 * WIDTH)
        self._tuning = Tuning(
            tree=Tree(aligned_zeros(size), aligned_zeros(size // 2), self._walsh.psi),
            depths=plan.depths,
            heat=0.0,
            emphasis=np.empty(0),
            kept_columns=kept_columns,
            fingerprints=np.zeros(count if _has_room_for_all(m, count) else 0, np.uint64),
            stream=np.array([seed, 0], np.uint64),
            uphill=np.zeros((count, m + 1)),
        )
        self.move_to(rows)

    @property
    def rows(self) -> Integers:
        return self._walsh.rows

    def move_to(self, rows: Integers) -> None:
        prints, kept = self._tuning.fingerprints, self._tuning.kept_columns
        if len(prints):
            factor = len(rows) // len(self._plan.order)
            components = self._plan.order[:, None] * factor + np.arange(factor)
            rows = starts.without_copies(rows, components.ravel(), kept)
        self.rows[:] = rows
        prints[:] = starts.fingerprints(self.rows)[: len(prints)]

    def set_heat(self, heat: float) -> None:
        self._tuning = self._tuning._replace(heat=float(heat))

    def emphasise(self, weights_by_size: Floats) -> None:
        """Tune a sequence, for this weighted sum of the merits of its first 2^k points."""
        self._tuning = self._tuning._replace(emphasis=elementary.rounded(weights_by_size, _BITS))

    def run(self, steps: Steps, span: tuple[int, int], repeats: int) -> None:
        run_sweeps(self._walsh, steps, span, repeats, self._tuning)


class Tuner:
    """Runs the same steps on several chains, in slices that are short enough to cancel."""

    def __init__(self, plan: Plan, chains: Sequence[Chain]) -> None:
        self._plan, self.chains = plan, chains
        interactions, writer = plan.interactions, StepWriter(plan.interactions.kernel, plan.spectra)
        interactions.sweep(writer, interactions.start(writer), plan.order[: plan.swept].tolist())
        self._sweep = rounded_steps(writer)

    def sweep(self, repeats: int) -> None:
        """Tune each of the swept coordinates against the others among them, so many times."""
        costs = self._costs(self._sweep)
        at_once = max(1, int(_SLICE / costs.sum()))
        for done in tracked(range(0, repeats, at_once)):
            self._run(self._sweep, costs, min(at_once, repeats - done))

    def tune_unswept(self) -> None:
        """Tune each of the other coordinates against all that are heavier."""
        plan, interactions = self._plan, self._plan.interactions
        order = plan.order.tolist()
        if plan.swept == len(order):
            return
        writer = StepWriter(interactions.kernel, plan.spectra)
        state = interactions.start(writer)
        for first in tracked(range(0, len(order), _UNSWEPT_AT_ONCE)):
            for place, j in enumerate(order[first : first + _UNSWEPT_AT_ONCE], first):
                if place >= plan.swept:
                    interactions.visit(writer, state, j, is_last=True)
                if remaining := len(order) - 1 - place:
                    interactions.absorb(writer, state, j, remaining)
            steps = rounded_steps(writer)
            self._run(steps, self._costs(steps), 1)

    def _costs(self, steps: Steps) -> Floats:
        plan = self._plan
        return np.where(steps.places[:, 0] == VISIT, plan.visit_cost, plan.product_cost)

    def _run(self, steps: Steps, costs: Floats, repeats: int) -> None:
        """Run the steps on every chain, in slices. Repeats come only where all fit in one slice."""
        ends = np.flatnonzero(np.diff(np.cumsum(costs) // _SLICE)) + 1
        is_worthwhile = repeats * costs.sum() > _WORTH_THREADS
        for span in tracked(list(pairwise([0, *ends.tolist(), len(costs)]))):
            run = partial(Chain.run, steps=steps, span=span, repeats=repeats)
            list(in_parallel(run, self.chains, is_worthwhile))


def cooling(sweeps: int, stages: int) -> list[tuple[int, float]]:
    """Return the sweeps at each share of the full heat, which falls to 0 for the last sixth."""
    stages = min(stages, sweeps)
    marks = [sweeps * stage // stages for stage in range(stages + 1)]
    return [(end - start, max(0.0, 1 - 1.2 * end / sweeps)) for start, end in pairwise(marks)]


def _has_room_for_all(m: int, count: int) -> bool:
    """Tell whether there are so many matrices that no two components need share one."""
    return bool(2 ** (m * (m - 1) // 2) >= 2 * count)


def rounded_steps(writer: StepWriter) -> Steps:
    steps = writer.take_steps()
    return steps._replace(factors=elementary.rounded(steps.factors, _BITS))
