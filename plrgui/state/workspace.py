"""The window's state, and the commands that change more than one part of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypedDict, Unpack

from PySide6.QtCore import QObject, Signal, SignalInstance

from plrgui.core.analysis.study import Study
from plrgui.core.fitting.fit import Fit
from plrgui.core.formats.readers.objective import Objective
from plrgui.core.pointsets.nets import DigitalNet, flattened, unflattened
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.limits import MAX_M
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import clipped
from plrgui.core.support.progress import ignore
from plrgui.core.weights.reading.as_weights import names_file
from plrgui.state.explore.settings import TABLE, ExploreSettings, ExploreView, Mode
from plrgui.state.files.view_state import ViewState
from plrgui.state.files.work_file import Work
from plrgui.state.integrate.measurements import Experiment, Measurements
from plrgui.state.integrate.settings import IntegrateSettings, IntegrateView
from plrgui.state.jobs.jobs import Jobs
from plrgui.state.paper.settings import PaperSettings, PaperView
from plrgui.state.rules import given_points
from plrgui.state.rules.builds import Builds
from plrgui.state.rules.form import Form
from plrgui.state.rules.history import History, Record, as_listed, find
from plrgui.state.rules.rule_settings import Checked, RuleChanges, RuleSettings
from plrgui.state.rules.table import RuleTable
from plrgui.state.rules.undo import UndoStack, UndoStep
from plrgui.state.view import Tab, View, ViewChanges


class RowChanges(TypedDict, total=False):
    """What a user can change about a row of the table."""

    name: str
    pinned: bool


class Workspace(QObject):
    """What views call, and whose signals they redraw on.

    `form` holds what is typed, `builds` makes and shows its result, and `table` keeps the results.
    `view` has the choices that all tabs share, and `explore`, `integrate` and `paper` have each
    tab's own. Each command here that changes the form or the table first notes on `undo_stack` how
    to go back.
    """

    study_changed = Signal()
    view_changed = Signal()
    point_table_changed = Signal()
    said = Signal(str)
    fit_restored = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs, self.memo = Jobs(self), Memo()
        self.measurements = Measurements(self)
        self.form, self.table = Form(self.jobs), RuleTable(self, self.measurements)
        self.builds = Builds(self.jobs, self.memo, self.form, self.table)
        self.view, self.undo_stack = View(), UndoStack()
        self.explore = ExploreView(self, ExploreSettings())
        self.integrate = IntegrateView(self, IntegrateSettings())
        self.paper = PaperView(self, PaperSettings())
        self.fit: Fit | None = None
        """The latest fit to a function, which is saved with the work."""
        self.point_table: PointTable | None = None
        """Points from another tool, which Explore shows beside the rule."""
        self._published_cases: set[RuleSettings] = set()
        self._built_for: tuple[DigitalNet | None, Objective | None] = None, None
        self.builds.shown.connect(self.study_changed)
        self.builds.said.connect(self.said)
        self.table.said.connect(self.said)

    @property
    def study(self) -> Study | None:
        """The result on show."""
        return self.builds.study

    @property
    def record(self) -> Record | None:
        """The result on show, as a row of the table."""
        return self.builds.record

    @property
    def is_stale(self) -> bool:
        """Whether the result on show is not for what the form says."""
        checked = self.form.checked
        return self.study is not None and (checked is None or checked.request != self.study.request)

    @property
    def is_waiting(self) -> bool:
        """Whether the form has moved on, and nothing quick is catching up with it."""
        is_catching_up = self.form.is_being_checked or (self.is_small and self.builds.is_running)
        return self.is_stale and not is_catching_up

    @property
    def is_small(self) -> bool:
        """Whether what the form asks for is quick enough to build while one types."""
        checked = self.form.checked
        return checked is not None and self.builds.is_small(checked)

    @property
    def rows(self) -> History:
        """The table's records, below the rule on show while that is still being built."""
        if self.record is None or find(self.table.records, self.record):
            return self.table.records
        return self.record, *self.table.records

    @property
    def built_for(self) -> Objective | None:
        """The weights and the criterion that the opened file names, if they are not in use."""
        net, objective = self._built_for
        if objective is None or self.record is None or net != self.record.settings.base:
            return None
        in_use = self.record.settings.weights, self.record.settings.criterion
        return None if (objective.weights, objective.criterion) == in_use else objective

    @property
    def view_signals(self) -> tuple[SignalInstance, ...]:
        """The signals of the shared view and of each tab's settings."""
        return self.view_changed, self.explore.changed, self.integrate.changed, self.paper.changed

    @property
    def experiment(self) -> Experiment:
        """The function and the scrambles with which the Integrate tab measures errors."""
        return Experiment.of(self.integrate.settings, self.view)

    # The form

    def edit(self, **changes: Unpack[RuleChanges]) -> None:
        """Change some settings, and rebuild if the job is small."""
        settings = self._changed(changes)
        if settings != self.form.settings:
            self.undo_stack.push(self._undo_step(), tuple(changes))
            self.form.fill([settings], self._build_if_live)

    def build(self, **changes: Unpack[RuleChanges]) -> None:
        """Build whatever its size. The form is checked again, as a weights file may change."""
        self._build(self._changed(changes))

    def build_from(self, settings: RuleSettings) -> None:
        """Fill the whole form with these settings, and build."""
        self._build(settings)

    def build_published(self, settings: RuleSettings) -> None:
        """Build a case of the paper's tables. The paper's modulus and ties hold for it alone."""
        self._published_cases.add(settings)
        self._build(settings)

    def adopt(
        self,
        net: DigitalNet,
        name: str,
        own: Objective | None = None,
        built_for: Objective | None = None,
    ) -> None:
        """Study a given rule or net in place of searching for one."""
        self._built_for = net, built_for
        self._build(*given_points.choices(self.form.settings, net, name, own, built_for))

    def set_interlacing(self, factor: int) -> None:
        """For a given net, this declares that its matrices are already interlaced."""
        base = self.form.settings.base
        if base is None:
            self.edit(interlacing=factor)
        elif factor != base.interlacing:
            self.build(interlacing=factor, base=unflattened(flattened(base), factor))

    def hold_points(self) -> None:
        if self.study and self.record:
            name = self.record.name or self.record.source(200) or "Held points"
            self.adopt(self.study.net, name)

    def choose_kind(self, search: str) -> None:
        """This leaves a given rule, which stays pinned to compare with."""
        settings = self.form.settings
        if settings.base is None:
            self.edit(search=search)
            return
        if self.record and self.record.settings.base is not None:
            self.pin(self.record)
        self.edit(m=min(settings.m, MAX_M), base=None, base_name="", modulus="", search=search)

    def improve(self) -> None:
        """Tune the points on show."""
        if self.study is None or self.record is None:
            return
        tuned = given_points.to_improve(self.record.settings, self.study)
        self.pin(self.record)
        self._build(tuned)

    def fix_components(self, modulus: int, fixed: tuple[int, ...]) -> None:
        """Let CBC finish a vector that begins so, in a new row. The rule on show stays pinned."""
        if self.record is None:
            return
        settings = given_points.with_fixed(self.record.settings, modulus, fixed)
        is_new = all(row.settings != settings for row in self.rows)
        table = self.rows, self._amended([self.record], pinned=True)
        self.undo_stack.push(
            replace(self._undo_step(), table=table, added=settings if is_new else None)
        )
        self.table.keep_passing_record()
        self.table.replace(table[1])
        self.form.fill([settings], lambda checked: self.builds.start(checked, "", is_live=False))

    def _changed(self, changes: RuleChanges) -> RuleSettings:
        before = self.form.settings
        settings = before.changed(**changes)
        if settings != before and before in self._published_cases and before.as_published:
            self.said.emit("This is no longer the paper's case, so “As published” is off again.")
            return settings.changed(as_published=False)
        return settings

    def _build(self, settings: RuleSettings, *fallbacks: RuleSettings) -> None:
        """There are `fallbacks` for given points, which may bring or need other weights."""
        before, announces = self.form.settings, bool(fallbacks)

        def passed(checked: Checked) -> None:
            if announces and (words := given_points.change_in_words(before, self.form.settings)):
                self.said.emit(words)
            self.builds.start(checked, self.form.settings.base_name, is_live=False)

        if settings != self.form.settings:
            self.undo_stack.push(self._undo_step())
        self.form.fill([settings, *fallbacks], passed)

    def _build_if_live(self, checked: Checked) -> None:
        if not (self.view.live and self.is_small):
            return
        if self.is_stale or self.study is None:
            self.builds.start(checked, self.form.settings.base_name, is_live=True)
        else:  # the form is back at the result on show
            self.builds.leave_unless_for(checked.request)

    # The table

    def recall(self, record: Record) -> None:
        """Show a result from the table."""
        self.undo_stack.push(self._undo_step())
        self._recall(record, record.settings)

    def amend(self, *records: Record, **changes: Unpack[RowChanges]) -> None:
        self.table.keep_passing_record()
        self._change_table(self._amended(records, **changes))

    def forget(self, *records: Record) -> None:
        """Remove rows, and end their searches. One row always stays, and one is on show."""
        rows, shown = self.rows, self.builds.recalled or self.record
        removed = tuple(row for row in rows if find(records, row))[: len(rows) - 1]
        if not removed:
            return
        others = tuple(row for row in rows if not find(removed, row))
        running = [row.settings for row in removed if self.builds.is_searching_for(row)]
        self.builds.drop(lambda settings: settings in running)
        self._change_table(others)
        if len(removed) == 1:
            self.said.emit(f"Removed “{clipped(removed[0].label, 60)}”. Undo brings it back.")
        else:
            self.said.emit(f"Removed {len(removed)} rules. Undo brings them back.")
        if shown and find(removed, shown):
            neighbour = others[min(rows.index(removed[0]), len(others) - 1)]
            self._recall(neighbour, neighbour.settings)

    def pin(self, record: Record) -> None:
        """Keep a rule's curve in view, to compare what comes next with it."""
        self.table.add(record)
        self.table.replace(self._amended([record], pinned=True))

    def _recall(self, record: Record, settings: RuleSettings) -> None:
        self.table.keep_passing_record()
        self.builds.recall(record)
        self.form.fill([settings], ignore)

    def _amended(self, records: Sequence[Record], **changes: Unpack[RowChanges]) -> History:
        return tuple(replace(x, **changes) if find(tuple(records), x) else x for x in self.rows)

    def _change_table(self, records: History) -> None:
        self.undo_stack.push(replace(self._undo_step(), table=(self.rows, records)))
        self.table.replace(records)

    # Undo

    def undo(self) -> None:
        self._take_step(self.undo_stack.undo(self._undo_step()))

    def redo(self) -> None:
        self._take_step(self.undo_stack.redo(self._undo_step()))

    def _undo_step(self) -> UndoStep:
        return UndoStep(self.form.settings, self.record)

    def _take_step(self, step: UndoStep | None) -> None:
        if step is None:
            return
        self.builds.drop(lambda settings: settings == step.added)
        self.table.replace(step.applied_to(self.table.records))
        if step.record:
            self._recall(step.record, step.settings)
        else:
            self.form.fill([step.settings], self._build_if_live)

    # The view

    def look(self, **changes: Unpack[ViewChanges]) -> None:
        view, before = replace(self.view, **changes), self.view
        if view != before:
            self.view = view
            self.view_changed.emit()
            if view.live and not before.live and not self.form.is_being_checked:
                self.form.fill([self.form.settings], self._build_if_live)

    def open_explore(self, mode: Mode) -> None:
        self.explore.look(mode=mode)
        self.look(tab=Tab.EXPLORE)

    def is_exploring(self, mode: Mode) -> bool:
        """Return whether this mode of the Explore tab is on show."""
        return self.view.tab == Tab.EXPLORE and self.explore.settings.mode == mode

    # Saved work

    def restore(self, work: Work) -> None:
        """Show this work alone, in place of the present one."""
        self.measurements.replace(work.measurements, work.outcomes)
        self.show_point_table(work.point_table)
        self._begin_afresh(work.history, work.view)
        self._recall(work.current, work.settings)
        self.fit_restored.emit(work.fit)

    def begin_new(self) -> None:
        self.measurements.replace((), ())
        self.show_point_table(None)
        self._begin_afresh((), ViewState())
        self.form.fill([RuleSettings()], lambda checked: self.builds.start(checked, "", False))
        self.fit_restored.emit(None)

    def open_point_table(self, table: PointTable) -> None:
        """Put another tool's points beside the rule, which takes their dimension if it can."""
        self.show_point_table(table)
        if self.form.settings.base is None:
            self.edit(s=table.s)
        self.explore.look(beside=TABLE)
        self.open_explore(Mode.PROJECTION)
        size = f"{len(table.points):,} points in {table.s:,} dimensions"
        self.said.emit(" ".join([f"{table.name} has {size}.", *table.notices]))

    def show_point_table(self, table: PointTable | None) -> None:
        self.point_table = table
        self.point_table_changed.emit()

    def add_rules(self, work: Work) -> int:
        """Put the rules of other work below the present ones, and count those that are new."""
        new = tuple(record for record in work.history if not find(self.rows, record))
        self._change_table((*self.rows, *new))
        known = self.measurements
        known.replace((*known.all, *work.measurements), (*known.outcomes, *work.outcomes))
        return len(new)

    def _begin_afresh(self, records: History, view: ViewState) -> None:
        self.builds.drop(lambda _: True)
        self.jobs.drop("kinds")
        self.undo_stack, self._built_for = UndoStack(), (None, None)
        # All parts change before any is announced, so that no listener sees half of the new view.
        self.view, self.explore.settings = view.shared, view.explore
        self.integrate.settings, self.paper.settings = view.integrate, view.paper
        self.table.replace(records)
        for signal in self.view_signals:
            signal.emit()

    def work(self) -> Work | None:
        """Return all that Save writes, or None before there is any rule."""
        # Work that has just been opened counts at once, though its rule is not yet on show.
        listed = self.table.records
        current = self.builds.recalled or self.record or next(iter(listed), None)
        if current is None:
            return None
        rows = listed if find(listed, current) else (current, *listed)
        settings, checked = self.form.settings, self.form.checked
        if checked and names_file(settings.weights):
            settings = replace(settings, weights=checked.request.weights.text)
        keys = {record.key for record in rows}
        measured = tuple(each for each in self.measurements.all if each.rule in keys)
        outcomes = self.measurements.outcomes
        view = ViewState(
            self.view, self.explore.settings, self.integrate.settings, self.paper.settings
        )
        results = self.fit, measured, outcomes, self.point_table
        return Work(settings, view, as_listed(current, rows), rows, *results)
