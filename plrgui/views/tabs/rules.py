"""Every rule built or opened, above plots that compare the pinned ones."""

from dataclasses import replace

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from plrgui import wording
from plrgui.core.support.phrases import brief_weights
from plrgui.state.compare.kinds import KindComparison
from plrgui.state.compare.merit_table import merit_table
from plrgui.state.compare.rivals import Rivals, Standing
from plrgui.state.files.exports import Exports
from plrgui.state.rules.history import MAX_QUICK_ROWS, History, find
from plrgui.state.rules.table import LIMIT_IN_WORDS
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs.export_table import TableDialog
from plrgui.views.figures import charts
from plrgui.views.figures.convergence import convergence
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.tabs.rules_table import RulesTable
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import FlowRow, column, holding, lay_out, row, splitter


class RulesTab(QWidget):
    """The tab with the table of rules. Several rows can be selected, to pin, remove or export."""

    def __init__(
        self, workspace: Workspace, rivals: Rivals, kinds: KindComparison, exports: Exports
    ) -> None:
        super().__init__()
        self._workspace, self._rivals, self._kinds = workspace, rivals, kinds
        self._exports = exports
        self.table = table = RulesTable(workspace, rivals)
        self.setFocusProxy(table)
        self.note = Explained()
        self.compare = button(
            "Compare kinds",
            "Compare kinds. Build and pin every kind of points for the settings at the left, each "
            "with a search of its own at every m.",
            kinds.start,
        )
        self.export = button(
            "Export table…",
            "Export table. Write the merits at each m of the selected rules, or else of the pinned "
            "ones and the one on show, as LaTeX, Markdown or CSV.",
            self._export,
        )
        self.rename = button("Rename", "Rename. A named rule is never dropped (F2).", table.rename)
        self.remove = button("Remove", "Remove. Undo brings them back (Delete).", self._remove)
        self.hold = button(
            "Hold these points fixed",
            "Hold these points fixed. The settings then judge them by other weights, or extend "
            "them: a rule to a larger s, a sequence to a larger m.",
            workspace.hold_points,
        )
        shown = "The rule on show and the pinned rules, in the table's colours."
        self.by_size = CurveFigure("By number of points", shown)
        self.by_coordinate = CurveFigure("By coordinate", shown)

        buttons = FlowRow(row(self.compare, self.export), row(self.rename, self.remove, self.hold))
        parts = [holding(column(table, self.note)), holding(row(self.by_size, self.by_coordinate))]
        both = splitter("rules", Qt.Orientation.Vertical, parts, [45, 55])
        lay_out(self, column(buttons, both), 6)
        for signal in (
            workspace.table.changed,
            workspace.study_changed,
            workspace.view_changed,
            rivals.standings.changed,
        ):
            signal.connect(self._display)
        rivals.ratios.changed.connect(self._display_figures)
        for signal in (workspace.jobs.changed, kinds.seconds.changed):
            signal.connect(self._display_activity)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_F2:
            self.table.rename()
        elif event.key() == Qt.Key.Key_Delete and self.table.hasFocus():
            self._remove()
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "by_coordinate"):
            self._display()
        super().changeEvent(event)

    def _remove(self) -> None:
        self._workspace.forget(*self.table.selected())

    def _exported(self) -> History:
        selected, rows = self.table.selected(), self._workspace.rows
        return tuple(x for x in rows if find(selected, x) or (x.pinned and len(selected) < 2))

    def _export(self) -> None:
        rules = [(x, standing) for x in self._exported() if (standing := self._rivals.of(x))]
        if (study := self._workspace.study) and rules:
            TableDialog(self, self._exports, merit_table(study.request, rules)).open()

    def _display(self) -> None:
        workspace, study, rows = self._workspace, self._workspace.study, self._workspace.rows
        if workspace.view.tab != Tab.RULES or study is None:
            return
        merit, weights = wording.merit_in_words(study.request.criterion), study.request.weights.text
        note = f"Every merit is the {merit}, for the weights {brief_weights(weights)}."
        self.note.setText(f"{note} {LIMIT_IN_WORDS}" if len(rows) >= MAX_QUICK_ROWS else note)
        self.table.display()
        self.remove.setEnabled(len(rows) > 1)
        self.export.setEnabled(all(map(self._rivals.is_known, rows)))
        self._display_figures()
        self._display_activity()

    def _display_figures(self) -> None:
        workspace, rivals = self._workspace, self._rivals
        study, record = workspace.study, workspace.record
        if workspace.view.tab != Tab.RULES or study is None or record is None:
            return
        rules = [(record, Standing.of(study)), *rivals.on_same_axis()]
        chosen = replace(workspace.explore.settings, measure="ratio")
        largest_m = max(max(standing.curve) for _, standing in rules)
        self.by_size.display(convergence(study, rules, chosen, (), largest_m, None))
        pinned = rivals.by_coordinate(rivals.ratios)
        self.by_coordinate.display(charts.by_coordinate(study, record, pinned))

    def _display_activity(self) -> None:
        workspace, kinds = self._workspace, self._kinds
        if workspace.view.tab != Tab.RULES:
            return
        seconds, text = kinds.seconds.value, "Compare kinds"
        if seconds is not None:
            text += f" (about {wording.time_in_words(seconds * workspace.builds.pace)})"
        self.compare.setText(text)
        self.compare.setEnabled(seconds is not None and not kinds.is_running)
        self.table.display_activity()
