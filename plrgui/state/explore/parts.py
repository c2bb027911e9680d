"""Where the merit on show comes from, for the rule and for the points that it is compared with."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from plrgui.core.analysis.groups.breakdown import part_of
from plrgui.core.analysis.groups.faults import Faults, faults_of
from plrgui.core.analysis.projections import INDEPENDENT
from plrgui.core.analysis.study import Study
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.costs import evaluation_seconds
from plrgui.core.search.request import Request
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import tracked
from plrgui.state.explore.pictures import Pictures, Side
from plrgui.state.explore.settings import Mode, Summary
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace

LONGEST_UNASKED = 0.1
"""The most seconds that evaluating a rule may take, if its parts are to be found unasked. They
take about two hundred times as long."""
_HEAD_START_MS = 15
"""The plots are painted in this pause. A search beside them would take Python's lock from them."""

Shares = dict[tuple[DigitalNet, tuple[int, ...]], float]
"""A group's share of the merit, by the net and the group."""


@dataclass(frozen=True, eq=False)
class FaultsBySide:
    """The faults of some nets under one request's weights and criterion."""

    request: Request
    nets: tuple[DigitalNet, ...]
    faults: tuple[Faults, ...]


class Parts(QObject):
    """Finds the faults of both sides once the search and the projections have ended."""

    changed = Signal()

    def __init__(self, workspace: Workspace, pictures: Pictures) -> None:
        super().__init__(workspace)
        self._workspace, self._pictures, jobs = workspace, pictures, workspace.jobs
        self.found: Derived[FaultsBySide] = Derived(jobs, "parts", "Finding the worst groups")
        self.shares: Derived[Shares] = Derived(jobs, "shares")
        self._started: object = None
        self._asked_for: Study | None = None
        self._was_held_up = False
        self._soon = QTimer(self, singleShot=True, interval=_HEAD_START_MS)
        self._soon.timeout.connect(self._refresh)
        for signal in (
            workspace.study_changed,
            workspace.view_changed,
            workspace.explore.changed,
            workspace.table.changed,
        ):
            signal.connect(self._soon.start)
        workspace.jobs.changed.connect(self._resume)
        self.found.changed.connect(self.changed)
        self.shares.changed.connect(self.changed)

    def sides(self) -> list[Side]:
        """Return the rule and its rival: the rule beside it if that is comparable, or Sobol'."""
        study, sides = self._workspace.study, self._pictures.sides()
        if study is None:
            return []
        if len(sides) > 1 and sides[1].net != study.net and _is_comparable(sides[1], study):
            return sides
        return [sides[0], Side(study.sobol, "none", None)] if study.sobol else sides[:1]

    @property
    def current(self) -> tuple[Faults, ...]:
        """The faults of `sides`, or nothing while they are not known."""
        found, study = self.found.value, self._workspace.study
        nets = tuple(side.net for side in self.sides())
        if found and study and (found.request, found.nets) == (study.request, nets):
            return found.faults
        return ()

    @property
    def waits_for_click(self) -> bool:
        """Whether the faults are unknown and will stay so, since they are slow or were stopped."""
        is_coming = self.found.is_running or self._is_held_up() or self._soon.isActive()
        return not (self.current or is_coming or self.found.problem)

    def share_of(self, net: DigitalNet, group: tuple[int, ...]) -> float | None:
        """Return the share of a group that is on show, if it is known."""
        return None if self.shares.is_running else (self.shares.value or {}).get((net, group))

    def find(self) -> None:
        """Find the faults, however long that takes."""
        self._asked_for, self._started = self._workspace.study, None
        self._refresh()

    def show_worst(self) -> None:
        """Show the rule's group with the largest part, finding it first if that is not done."""
        workspace, study = self._workspace, self._workspace.study

        def show(faults: Faults) -> None:
            if faults.worst:
                self._pictures.show_group(faults.worst.coordinates)
            else:
                workspace.said.emit("No group has a part that a search could lower.")

        if study:
            work = partial(remembered_faults, study.net, study.request, workspace.memo)
            workspace.jobs.submit(Job("worst", work, show, "Finding the worst group"))

    def _is_held_up(self) -> bool:
        return self._workspace.builds.is_running or self._pictures.projections.is_running

    def _resume(self) -> None:
        if self._was_held_up and not self._is_held_up():
            self._soon.start()

    def _refresh(self) -> None:
        workspace, study = self._workspace, self._workspace.study
        if study is None:
            return
        request, nets = study.request, tuple(side.net for side in self.sides())
        key, chosen = (request, nets), workspace.explore.settings
        if key != self._started:
            self._started = None
            if self.found.is_running or self.found.problem:
                self.found.clear()
        is_quick = evaluation_seconds(request, max(net.m for net in nets)) <= LONGEST_UNASKED
        self._was_held_up = self._is_held_up()
        if self._was_held_up or not (is_quick or study is self._asked_for):
            self.shares.clear()
        elif workspace.is_exploring(Mode.PROJECTION):
            self._find_shares(study)
            if key != self._started and chosen.summary == Summary.PARTS:
                self._started = key
                self.found.compute(key, partial(_faults_by_side, request, nets, workspace.memo))
        self.changed.emit()

    def _find_shares(self, study: Study) -> None:
        nets = tuple(side.net for side in self._pictures.sides() if _is_comparable(side, study))
        group = self._workspace.explore.settings.group_within(study.net.s)
        work = partial(_shares, study.request, nets, group, self._workspace.memo)
        self.shares.compute((study.request, nets, group), work)


def remembered_faults(net: DigitalNet, request: Request, memo: Memo) -> Faults:
    """Return the net's faults under the request's weights and criterion. This is for a worker."""
    asked = net, request.weights, request.criterion
    return memo.run(("faults", *asked), lambda: faults_of(*asked), net.matrices.nbytes)


def _is_comparable(side: Side, study: Study) -> bool:
    """Return whether the weights and the criterion on show apply to this side's points."""
    is_alike = (side.net.s, side.net.interlacing) == (study.net.s, study.net.interlacing)
    return is_alike and side.scramble != INDEPENDENT


def _faults_by_side(request: Request, nets: tuple[DigitalNet, ...], memo: Memo) -> FaultsBySide:
    return FaultsBySide(
        request, nets, tuple(remembered_faults(x, request, memo) for x in tracked(nets))
    )


def _shares(
    request: Request, nets: tuple[DigitalNet, ...], group: tuple[int, ...], memo: Memo
) -> Shares:
    weights, criterion = request.weights, request.criterion

    def merit_of(net: DigitalNet) -> float:
        return float(criterion.recurrence(weights).table(net)[-1, -1])

    shares = {}
    for net in tracked(nets):
        key = "merit", net, weights, criterion
        merit = memo.run(key, partial(merit_of, net), net.matrices.nbytes)
        shares[net, group] = part_of(net, weights, criterion, group) / merit
    return shares
