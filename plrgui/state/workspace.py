"""The one owner of the window's state. Views call its methods and redraw on its signals."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from plrgui.core.analysis.study import Study, explore, revisit
from plrgui.core.analysis.warm_up import is_search_compiled
from plrgui.core.formats.purpose import Purpose
from plrgui.core.kernels.code_folder import cache_problem
from plrgui.core.pointsets.nets import DigitalNet, flattened, unflattened
from plrgui.core.search.costs import pace
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_M
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import clipped
from plrgui.core.weights.parsing import names_file
from plrgui.state import given_points
from plrgui.state.fields import Checked, Fields, check_first_usable
from plrgui.state.history import History, Record, as_listed, find, free_colour, with_record
from plrgui.state.jobs import Job, Jobs, offer
from plrgui.state.undo import Step, UndoStack
from plrgui.state.view import View
from plrgui.state.work_file import Work

LIVE_SECONDS = 0.6
_PASSING_SECONDS = 1.5


class Workspace(QObject):
    fields_changed = Signal()
    """The fields, or what the check says of them."""
    study_changed = Signal()
    history_changed = Signal()
    view_changed = Signal()
    said = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs, self.memo = Jobs(self), Memo()
        self.fields, self.view = Fields(), View()
        self.checked: Checked | None = None
        self.problem: InputError | None = None
        self.study: Study | None = None
        self.record: Record | None = None
        """The study as a row of the table."""
        self.history: History = ()
        self.undo_stack = UndoStack()
        self.pace = 1.0
        self._built_for: tuple[DigitalNet | None, Purpose | None] = None, None
        self._wants_build = False
        self._building: Checked | None = None
        self._recalled: Record | None = None
        self._passing: tuple[Record, float] | None = None

    @property
    def is_preparing(self) -> bool:
        """Whether a search may have to wait for the compiler."""
        return not is_search_compiled()

    @property
    def preparing_notice(self) -> str:
        return cache_problem() or "The first run compiles the numerical code. This happens once."

    @property
    def is_stale(self) -> bool:
        """Whether the result shown is not for what the fields say."""
        if self.study is None:
            return False
        return self.checked is None or self.checked.request != self.study.request

    @property
    def is_waiting(self) -> bool:
        """Whether the fields have moved on, and nothing quick is catching up with them."""
        is_catching_up = self.jobs.is_busy("check") or (
            self.is_small and self.jobs.is_busy("build")
        )
        return self.is_stale and not is_catching_up

    @property
    def rows(self) -> History:
        """The table: the history, below the rule on show while that is still being built."""
        if self.record is None or find(self.history, self.record):
            return self.history
        return self.record, *self.history

    @property
    def is_small(self) -> bool:
        return self.checked is not None and self.checked.seconds * self.pace <= LIVE_SECONDS

    @property
    def built_for(self) -> Purpose | None:
        """The weights and the criterion that the opened file names, if they are not in use."""
        net, purpose = self._built_for
        if purpose is None or self.record is None or net != (fields := self.record.fields).base:
            return None
        is_in_use = (purpose.weights, purpose.criterion) == (fields.weights, fields.criterion)
        return None if is_in_use else purpose

    @property
    def largest_m(self) -> int:
        """On the convergence plot."""
        records = filter(None, (self.record, *(x for x in self.history if x.pinned)))
        return max((max(record.curve) for record in records), default=1)

    def edit(self, **changes: Any) -> None:
        fields = self.fields.changed(**changes)
        if fields != self.fields:
            self.undo_stack.push(Step(self.fields, self.record), tuple(changes))
            self._wants_build = False
            self._check(fields, may_build=True)

    def build(self, **changes: Any) -> None:
        """Build whatever its size. The fields are checked again, as a weights file may change."""
        self._build(self.fields.changed(**changes))

    def _build(self, fields: Fields, *fallbacks: Fields) -> None:
        if fields != self.fields:
            self.undo_stack.push(Step(self.fields, self.record))
        self._wants_build = True
        self._check(fields, may_build=True, fallbacks=fallbacks)

    def undo(self) -> None:
        self._take_step(is_undo=True)

    def redo(self) -> None:
        self._take_step(is_undo=False)

    def _take_step(self, is_undo: bool) -> None:
        if step := self.undo_stack.pop(is_undo, self.fields, self.record):
            self._set_history(step.applied_to(self.history))
            if step.record:
                self._recall(step.record, step.fields)
            else:
                self._check(step.fields, may_build=True)

    def look(self, **changes: Any) -> None:
        view, before = replace(self.view, **changes), self.view
        if view != before:
            self.view = view
            self.view_changed.emit()
            if view.live and not before.live:
                self._check(self.fields, may_build=True)

    def step_pair(self, across: int, up: int) -> None:
        if self.study and self.study.net.s > 1:
            first, second = self.view.neighbouring_pair(self.study.net.s, across, up)
            self.look(first=first, second=second)

    def zoom(self, factor: float) -> None:
        self.look(window=self.view.zoomed(self.study.net.m if self.study else 1, factor))

    def adopt(
        self,
        net: DigitalNet,
        name: str,
        own: Purpose | None = None,
        built_for: Purpose | None = None,
    ) -> None:
        """Study a given rule or net in place of searching for one."""
        self._built_for = net, built_for
        self._build(*given_points.choices(self.fields, net, name, own, built_for))

    def set_interlacing(self, factor: int) -> None:
        """For a given net, this declares that its matrices are already interlaced."""
        base = self.fields.base
        if base is None:
            self.edit(interlacing=factor)
        elif factor != base.interlacing:
            self.build(interlacing=factor, base=unflattened(flattened(base), factor))

    def hold_points(self) -> None:
        if self.study and self.record:
            name = self.record.name or self.record.source(200) or "Held points"
            self.adopt(self.study.net, name)

    def choose_kind(self, search: str) -> None:
        """Leaves a given rule, which stays pinned to compare with."""
        if self.fields.base is None:
            self.edit(search=search)
            return
        if self.record and self.record.fields.base is not None:
            self._pin(self.record)
        self.edit(m=min(self.fields.m, MAX_M), base=None, base_name="", modulus="", search=search)

    def improve(self) -> None:
        """Tune the points on show."""
        if self.study is None or self.record is None:
            return
        tuned = given_points.to_improve(self.record.fields, self.study)
        self._pin(self.record)
        self._build(tuned)

    def _pin(self, record: Record) -> None:
        """To compare what comes next with it."""
        self._remember(record)
        self._set_history(self._amended(record, pinned=True))

    def recall(self, record: Record) -> None:
        """Bring back a result from its stored vector."""
        self.undo_stack.push(Step(self.fields, self.record))
        self._recall(record, record.fields)

    def is_recalling(self, record: Record) -> bool:
        recalled = self._recalled
        return (
            recalled is not None and self.jobs.is_busy("build") and recalled.is_same_result(record)
        )

    def _recall(self, record: Record, fields: Fields) -> None:
        self._wants_build, self._passing = False, None
        self._check(fields, may_build=False)

        def start() -> Study:
            return revisit(record.fields.request(), record.net, record.curve, self.memo)

        self._building, self._recalled = None, record
        self._run(start, "Evaluating", record.fields.base_name, record.colour, is_live=False)

    def restore(self, work: Work) -> None:
        """The present results stay in the table, unpinned, so that none is lost."""
        carried = [
            replace(old, name=old.label if old.pinned else old.name, pinned=False)
            for old in self.rows
            if not find(work.history, old)
        ]
        if self.record:
            self._change_table((*work.history, *carried))
        else:
            self._set_history(work.history)
        if carried:
            self.said.emit("The rules that you had built are still in the table, under Rules.")
        self.view = work.view
        self.view_changed.emit()
        self._recall(work.current, work.fields)

    def work(self) -> Work | None:
        if self.record is None:
            return None
        fields = self.fields
        if self.checked and names_file(fields.weights):
            fields = replace(fields, weights=self.checked.request.weights.text)
        return Work(fields, self.view, self.record, self.rows)

    def amend(self, record: Record, **changes: Any) -> None:
        self._passing = None
        self._change_table(self._amended(record, **changes))

    def forget(self, record: Record) -> None:
        """If it is on show, its neighbour takes its place. The last one stays."""
        rows = self.rows
        place = next((i for i, x in enumerate(rows) if x.is_same_result(record)), None)
        if place is None or len(rows) == 1:
            return
        others = rows[:place] + rows[place + 1 :]
        self._change_table(others)
        self.said.emit(f"Removed “{clipped(record.label, 60)}”. Undo brings it back.")
        if self.record and self.record.is_same_result(record):
            neighbour = others[min(place, len(others) - 1)]
            self._recall(neighbour, neighbour.fields)

    def _amended(self, record: Record, **changes: Any) -> History:
        return tuple(replace(x, **changes) if x.is_same_result(record) else x for x in self.rows)

    def _change_table(self, history: History) -> None:
        self.undo_stack.push(Step(self.fields, self.record, (self.rows, history)))
        self._set_history(history)

    def _check(self, fields: Fields, may_build: bool, fallbacks: Sequence[Fields] = ()) -> None:
        def passed(usable: tuple[Fields, Checked]) -> None:
            self.fields, checked = usable
            if self.fields != fields:
                self.said.emit("The weights did not fit these points, and were changed.")
            self.checked, self.problem = checked, None
            wanted, self._wants_build = self._wants_build, False
            is_live = may_build and self.view.live and self.is_small
            if wanted or (is_live and (self.is_stale or self.study is None)):
                self._explore(checked, is_live=not wanted)
            elif is_live and self._building and self._building.request != checked.request:
                self.jobs.drop("build")  # the fields are back at the result that is shown
            self.fields_changed.emit()

        self.fields = fields
        job = Job(
            "check", lambda: check_first_usable([fields, *fallbacks]), passed, failed=self._refuse
        )
        self.jobs.submit(job)
        self.fields_changed.emit()

    def _refuse(self, problem: InputError) -> None:
        self.checked, self.problem, self._wants_build = None, problem, False
        self.fields_changed.emit()

    def _explore(self, checked: Checked, is_live: bool) -> None:
        request = checked.request
        if self.jobs.is_busy("build") and self._building and self._building.request == request:
            return
        self._building, self._recalled = checked, None
        doing = "Searching" if request.needs_search else "Evaluating"
        title = f"{doing} at m = {request.m}, s = {request.s:,}"
        passing = self._passing_record() if is_live else None
        colour = passing.colour if passing else free_colour(self.history)
        name = self.fields.base_name
        self._run(lambda: explore(request, self.memo, offer), title, name, colour, is_live)

    def _run(
        self, start: Callable[[], Study], title: str, name: str, colour: int, is_live: bool
    ) -> None:
        shown: list[Record] = []

        def show(study: Study) -> None:
            record = as_listed(Record.of(study, name, colour), self.history)
            self.study, self.record = study, record
            shown[:] = [self.record]
            self.study_changed.emit()

        def done(study: Study) -> None:
            show(study)
            self._remember(shown[0], is_live)
            self._measure_pace()

        def cancelled() -> None:
            if shown:
                self._remember(shown[0])
            kept = "The last result stays."
            if shown and self.study:
                complete = "The rule is complete; its curve lacks the sizes not yet done."
                kept = complete if self.study.is_final else "The best rule so far is kept."
            self.said.emit(f"Stopped. {kept}")

        if self.is_preparing:
            title = "Preparing: the first run compiles the numerical code"
        job = Job("build", start, done, title, show, self._refuse, cancelled)
        job.expected = self._building.seconds * self.pace if self._building else 0.0
        self.jobs.submit(job)

    def _remember(self, record: Record, is_live: bool = False) -> None:
        """Results that flash by while m is dragged or a formula is typed replace one another."""
        history = self.history
        if is_live and (passing := self._passing_record()):
            history = tuple(old for old in history if old is not passing)
        is_new = not find(history, record)
        self._passing = (record, time.monotonic()) if is_live and is_new else None
        self._set_history(with_record(history, record))

    def _passing_record(self) -> Record | None:
        if self._passing and time.monotonic() - self._passing[1] < _PASSING_SECONDS:
            return self._passing[0]
        return None

    def _set_history(self, history: History) -> None:
        self.history = history
        if self.record:
            self.record = as_listed(self.record, history)
        self.history_changed.emit()

    def _measure_pace(self) -> None:
        def measured(slowness: float) -> None:
            self.pace = slowness
            self.fields_changed.emit()

        if self.pace == 1.0 and not self.is_preparing:
            self.jobs.submit(Job("idle", pace, measured), queue=True)
