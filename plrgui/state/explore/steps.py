"""The step of CBC that is on show, the candidate that the user points at, and what using it did."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Signal

from plrgui.core.analysis.candidates import CbcStep, cbc_step
from plrgui.core.analysis.groups.faults import Faults
from plrgui.core.analysis.pairs import worst_partner
from plrgui.core.analysis.pictures import Framing, Picture, Source, pictures
from plrgui.core.analysis.study import Study
from plrgui.core.analysis.t_value import t_value
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search.request import request_behind
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import aside
from plrgui.state.explore.parts import remembered_faults
from plrgui.state.explore.settings import Mode
from plrgui.state.jobs.derived import Derived
from plrgui.state.view import View
from plrgui.state.workspace import Workspace

_STEP_BYTES = 300_000


@dataclass(frozen=True, eq=False)
class CandidatePicture:
    """A candidate at one step, on the group being mended or else on its own worst pair."""

    step: CbcStep
    q: int
    picture: Picture


@dataclass(frozen=True)
class StepChange:
    """What fixing a component did. Each pair holds the value before, and the value after."""

    merits: tuple[float, float]
    faults: tuple[Faults, Faults]
    group: tuple[int, ...]
    """The group that was being mended, or nothing."""
    t_values: tuple[int, ...]


class Steps(QObject):
    """Computes the step that the view names, and the pictures of its winner and one candidate.

    That candidate is the one under the mouse, or else the one that was last picked.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._view, jobs = workspace, workspace.explore, workspace.jobs
        self.step: Derived[CbcStep] = Derived(jobs, "step", "Scoring every candidate")
        self.winner: Derived[CandidatePicture] = Derived(jobs, "winner")
        self.candidate: Derived[CandidatePicture] = Derived(jobs, "candidate")
        self.change: Derived[StepChange] = Derived(jobs, "change", "Finding what has changed")
        self.selected: int | None = None
        self.problem = ""
        """What is wrong with the typed polynomial."""
        self._pointed: int | None = None
        self._unlisted: tuple[CbcStep, int] | None = None
        """A typed candidate that the step had no merit for, and that step."""
        self._used: tuple[Study, tuple[int, ...], tuple[int, ...]] | None = None
        """The study before a candidate was used, the components that were fixed, and the group."""
        self.step.changed.connect(self._take_step)
        for derived in (self.winner, self.candidate, self.change):
            derived.changed.connect(self.changed)
        for signal in (workspace.study_changed, workspace.view_changed, self._view.changed):
            signal.connect(self._refresh)

    @property
    def count(self) -> int:
        """How many components the points on show have."""
        study = self._workspace.study
        return len(study.net.matrices) if study else 1

    @property
    def component(self) -> int:
        return min(self._view.settings.step, self.count)

    @property
    def group(self) -> tuple[int, ...]:
        """The group being mended, if this step is of its last coordinate."""
        study, group = self._workspace.study, self._view.settings.mending
        is_last = study and group and (self.component - 1) // study.net.interlacing + 1 == group[-1]
        return group if is_last else ()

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
        return not self.problem and (self.selected != step.own or study.request.base is not None)

    def mend(self) -> None:
        """Open the step of the last coordinate of the group on show.

        Of an interlaced coordinate that is the first component, which gives its leading digit.
        """
        if study := self._workspace.study:
            group = tuple(sorted(self._view.settings.group_within(study.net.s)))
            self._view.look(mending=group, step=(group[-1] - 1) * study.net.interlacing + 1)
            self._workspace.open_explore(Mode.STEPS)

    def point_at(self, q: int | None) -> None:
        if q != self._pointed:
            self._pointed = q
            self._draw()

    def select(self, q: int) -> None:
        self.selected, self._pointed, self.problem = q, None, ""
        self._draw()

    def select_typed(self, text: str) -> None:
        """Pick the candidate that is written as a number or as a polynomial in x."""
        if (step := self.step.value) is None:
            return
        try:
            q = polynomials.parse(text.strip())
            if not 1 <= q <= step.count:
                raise InputError(f"A candidate is a polynomial from 1 to {step.count:,}.")
        except InputError as refusal:
            self.problem = str(refusal) if text.strip() else ""
            self.changed.emit()
            return
        if step.place_of(q) is None:
            self._unlisted, self.problem = (step, q), ""
            self._refresh()
        else:
            self.select(q)

    def use_selected(self) -> None:
        study = self._workspace.study
        if study and self.can_use and (step := self.step.value) and self.selected:
            fixed = *step.rule.vector[: step.component - 1], self.selected
            self._used = study, fixed, self.group
            self._workspace.fix_components(step.rule.modulus, fixed)

    def _refresh(self) -> None:
        study, memo = self._workspace.study, self._workspace.memo
        if study is None or not self._workspace.is_exploring(Mode.STEPS):
            self.step.clear()
            self.change.clear()
            return
        asked = self.component, self.group, self._typed(study)
        key = "step", study.net, request_behind(study.net), study.request, asked
        self.step.compute(key, lambda: memo.run(key, lambda: cbc_step(study, *asked), _STEP_BYTES))
        self._follow_change(study)
        self._draw()

    def _typed(self, study: Study) -> int | None:
        """Return the unlisted candidate that was typed for this step, if there is one."""
        if self._unlisted is None:
            return None
        step, q = self._unlisted
        return q if (step.rule, step.component) == (study.net, self.component) else None

    def _follow_change(self, study: Study) -> None:
        if self._used is None:
            return
        before, fixed, group = self._used
        measures = [(x.request.weights, x.request.criterion, x.net.m) for x in (before, study)]
        if study.request.fixed == fixed and measures[0] == measures[1]:
            work = partial(_change, before, study, group, self._workspace.memo)
            self.change.compute((before, study.net), work)
        else:
            self.change.clear()

    def _take_step(self) -> None:
        """Pick the candidate that the user most likely wants to see beside the winner."""
        step, study, self._pointed = self.step.value, self._workspace.study, None
        self.selected, self.problem = None, ""
        if step and study:
            self.selected = self._typed(study) or _first_choice(step)
        self._draw()

    def _draw(self) -> None:
        step, view = self.step.value, self._workspace.view
        for derived, q in ((self.winner, step and step.winner), (self.candidate, self.shown)):
            if step and q:
                derived.compute((step, q, view), partial(_picture, step, q, view))
            else:
                derived.clear()
        self.changed.emit()


def _first_choice(step: CbcStep) -> int:
    """Return the rule's own candidate if it lost, or else the best mend, or else the worst one."""
    if step.own != step.winner:
        return step.own
    return step.best_mend() or int(step.listed[-1])


def _picture(step: CbcStep, q: int, view: View) -> CandidatePicture:
    """Show the mended group under the boxes that it is uneven in with the winner or with q.

    Without a group, the components of an interlaced rule are shown as coordinates of their own.
    """
    modulus, vector, j = step.rule.modulus, step.rule.vector, step.component
    if step.group:
        group, interlacing = step.group, step.rule.interlacing
        vectors = ((*vector[: j - 1], each, *vector[j:]) for each in (step.winner, q))
        rules = [PolynomialLatticeRule(modulus, each, interlacing) for each in vectors]
    else:
        rules = [PolynomialLatticeRule(modulus, (*vector[: j - 1], q))]
        group = tuple(sorted({worst_partner(rules[0], j), j}))
    framing = Framing(group, view.seed_of_points, explains_t=len(step.group) == 2)
    picture = pictures([Source(rule, view.scramble) for rule in rules], framing)[-1]
    assert picture is not None
    return CandidatePicture(step, q, picture)


def _change(before: Study, after: Study, group: tuple[int, ...], memo: Memo) -> StepChange:
    with aside():
        t_values = tuple(t_value(study.net, group) for study in (before, after) if group)
        old = remembered_faults(before.net, before.request, memo)
    new = remembered_faults(after.net, after.request, memo)
    return StepChange((before.b, after.b), (old, new), group, t_values)
