"""The step of CBC that is on show, and the candidate that the user points at."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Signal

from plrgui.core.analysis.candidates import CbcStep, cbc_step
from plrgui.core.analysis.pairs import pair_quality, worst_partner
from plrgui.core.analysis.projections import Window, project
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search.request import request_behind
from plrgui.state.explore.pictures import Picture
from plrgui.state.explore.settings import Mode, usual_square
from plrgui.state.jobs.derived import Derived
from plrgui.state.view import View
from plrgui.state.workspace import Workspace

_STEP_BYTES = 250_000


@dataclass(frozen=True, eq=False)
class CandidatePicture:
    """A candidate at one step, with its worst projection against an earlier component."""

    step: CbcStep
    q: int
    picture: Picture


class Steps(QObject):
    """Computes the step that the view names, and the pictures of its winner and one candidate.

    That candidate is the one under the mouse, or else the one that was last clicked.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.step: Derived[CbcStep] = Derived(jobs, "step", "Scoring every candidate")
        self.winner: Derived[CandidatePicture] = Derived(jobs, "winner")
        self.candidate: Derived[CandidatePicture] = Derived(jobs, "candidate")
        self.selected: int | None = None
        self._pointed: int | None = None
        self.step.changed.connect(self._take_step)
        for derived in (self.winner, self.candidate):
            derived.changed.connect(self.changed)
        workspace.study_changed.connect(self._refresh)
        workspace.view_changed.connect(self._refresh)
        workspace.explore.changed.connect(self._refresh)

    @property
    def count(self) -> int:
        """How many components the points on show have."""
        study = self._workspace.study
        return len(study.net.matrices) if study else 1

    @property
    def component(self) -> int:
        return min(self._workspace.explore.settings.step, self.count)

    @property
    def shown(self) -> int | None:
        """The candidate beside the winner."""
        return self._pointed or self.selected

    @property
    def can_use(self) -> bool:
        """Whether the step is up to date, and fixing the selected candidate changes anything."""
        step, study = self.step.value, self._workspace.study
        if step is None or study is None or self.step.is_running or step.rule != study.net:
            return False
        return self.selected != step.own or study.request.base is not None

    def point_at(self, q: int | None) -> None:
        if q != self._pointed:
            self._pointed = q
            self._draw()

    def select(self, q: int) -> None:
        self.selected, self._pointed = q, None
        self._draw()

    def use_selected(self) -> None:
        if self.can_use and (step := self.step.value) and self.selected:
            before = step.rule.vector[: step.component - 1]
            self._workspace.fix_components(step.rule.modulus, (*before, self.selected))

    def _refresh(self) -> None:
        study, memo = self._workspace.study, self._workspace.memo
        if study is None or not self._workspace.is_exploring(Mode.STEPS):
            self.step.clear()
            return
        component = self.component
        key = "step", study.net, request_behind(study.net), study.request, component
        self.step.compute(
            key, lambda: memo.run(key, lambda: cbc_step(study, component), _STEP_BYTES)
        )
        self._draw()

    def _take_step(self) -> None:
        """At first the rule's own component is shown if it lost, and otherwise the worst one."""
        step, self._pointed = self.step.value, None
        self.selected = None
        if step:
            self.selected = int(step.listed[-1]) if step.own == step.winner else step.own
        self._draw()

    def _draw(self) -> None:
        step, view = self.step.value, self._workspace.view
        for derived, q in ((self.winner, step and step.winner), (self.candidate, self.shown)):
            if step and q:
                key = step, q, view.scramble, view.seed
                derived.compute(key, partial(_picture, step, q, view))
            else:
                derived.clear()
        self.changed.emit()


def _picture(step: CbcStep, q: int, view: View) -> CandidatePicture:
    """The components of an interlaced rule are shown as coordinates of their own."""
    j = step.component
    rule = PolynomialLatticeRule(step.rule.modulus, (*step.rule.vector[: j - 1], q))
    pair = worst_partner(rule, j), j
    projection = project(rule, pair, view.scramble, view.seed, Window(*usual_square(rule.m)))
    quality = pair_quality(rule, *pair) if j > 1 else None
    return CandidatePicture(step, q, Picture(projection, pair, quality))
