"""Every rule built or opened. The current row is the rule on show."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QIcon, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from plrgui import wording
from plrgui.core.formats.writers.merit_tables import MERIT_TABLE_FORMATS
from plrgui.core.support.phrases import clipped
from plrgui.state.compare.kinds import KindComparison
from plrgui.state.compare.merit_table import merit_table
from plrgui.state.compare.rivals import Rivals
from plrgui.state.files.exports import Exports
from plrgui.state.rules.history import History, Record, find, names_of
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.dialogs import prompts
from plrgui.views.figures.painting import sample_pixmap
from plrgui.views.figures.styles import rule_style
from plrgui.views.labels import TABLE_FILES
from plrgui.views.widgets.buttons import button, menu_button
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import FlowRow, column, lay_out, row
from plrgui.views.widgets.text import describe, plain_tooltip

PIN, NAME, KIND, M, S, MERIT, RATIO = range(7)
_HEADINGS = "Pin", "Name", "Kind", "m", "s", "Merit", "Ratio to Sobol'"
_WIDTHS = {PIN: 8, KIND: 33, M: 5, S: 9, MERIT: 13, RATIO: 20}
"""The columns' widths, in digits."""
_SELECT = QItemSelectionModel.SelectionFlag


class RulesTab(QWidget):
    """The tab with the table of rules. Several rows can be selected, to pin, remove or export."""

    def __init__(
        self, workspace: Workspace, rivals: Rivals, kinds: KindComparison, exports: Exports
    ) -> None:
        super().__init__()
        self._workspace, self._rivals, self._kinds = workspace, rivals, kinds
        self._exports = exports
        self._records: History = ()
        self._names: list[str] = []
        self.table = table = _Table(0, len(_HEADINGS))
        table.setShowGrid(False)
        table.setWordWrap(False)
        describe(
            table,
            "Rules. Select one to show it, or several with Shift. Space pins their curves, F2 "
            "renames, and Delete removes.",
        )
        table.setHorizontalHeaderLabels(_HEADINGS)
        table.setIconSize(QSize(24, 14))
        table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableWidget.SelectionMode.ExtendedSelection)
        table.setEditTriggers(QTableWidget.EditTrigger.DoubleClicked)
        table.setTabKeyNavigation(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        for section, digits in _WIDTHS.items():
            table.setColumnWidth(section, self.fontMetrics().horizontalAdvance("0" * digits))
        table.itemSelectionChanged.connect(self._show_current)
        table.itemChanged.connect(self._amend)
        self.setFocusProxy(table)

        self.note = Explained()
        self.compare = button(
            "Compare kinds",
            "Compare kinds. Build and pin every kind of points for the settings at the left, each "
            "with a search of its own at every m.",
            kinds.start,
        )
        self.export = menu_button(
            "Export table…",
            "Export table. Save the merits at each m of the selected rules, or else of the pinned "
            "ones and the one on show.",
            {f"{name}…": partial(self._export, kind) for kind, (name, _) in TABLE_FILES.items()},
        )
        self.rename = button("Rename", "Rename. A named rule is never dropped (F2).", self._rename)
        self.remove = button("Remove", "Remove. Undo brings them back (Delete).", self._remove)
        self.hold = button(
            "Hold these points fixed",
            "Hold these points fixed. The settings then judge them by other weights, or extend "
            "them: a rule to a larger s, a sequence to a larger m.",
            workspace.hold_points,
        )
        buttons = FlowRow(row(self.compare, self.export), row(self.rename, self.remove, self.hold))
        lay_out(self, column(table, self.note, buttons), 6)
        for signal in (
            workspace.table.changed,
            workspace.study_changed,
            workspace.view_changed,
            rivals.standings.changed,
        ):
            signal.connect(self._display)
        for signal in (workspace.jobs.changed, kinds.seconds.changed):
            signal.connect(self._display_activity)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_F2:
            self._rename()
        elif event.key() == Qt.Key.Key_Delete and self.table.hasFocus():
            self._remove()
        elif event.key() == Qt.Key.Key_Space and (records := self.selected()):
            self._workspace.amend(*records, pinned=not all(x.pinned for x in records))
        else:
            super().keyPressEvent(event)

    def selected(self) -> History:
        rows = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        return tuple(self._records[place] for place in rows)

    def highlighted(self) -> Record | None:
        """The current row, if it is selected."""
        place = self.table.currentRow()
        is_selected = place >= 0 and self.table.selectionModel().isRowSelected(place)
        return self._records[place] if is_selected else None

    def _wanted(self) -> Record | None:
        """The rule that is on show, or is about to be."""
        return self._workspace.builds.recalled or self._workspace.record

    def _show_current(self) -> None:
        record, wanted = self.highlighted() or next(iter(self.selected()), None), self._wanted()
        if record and not (wanted and wanted.is_same_result(record)):
            self._workspace.recall(record)
        self._highlight(self.selected())

    def _rename(self) -> None:
        if item := self.table.item(self.table.currentRow(), NAME):
            self.table.editItem(item)

    def _remove(self) -> None:
        self._workspace.forget(*self.selected())

    def _amend(self, item: QTableWidgetItem) -> None:
        record = self._records[item.row()]
        if item.column() == PIN:
            self._workspace.amend(record, pinned=item.checkState() == Qt.CheckState.Checked)
        elif item.text() != self._names[item.row()]:
            self._workspace.amend(record, name=item.text().strip())

    def _exported(self) -> History:
        if len(selected := self.selected()) > 1:
            return selected
        return tuple(x for x in self._records if x.pinned or find(selected, x))

    def _export(self, kind: str) -> None:
        study, (name, suffix) = self._workspace.study, TABLE_FILES[kind]
        rules = [(x, standing) for x in self._exported() if (standing := self._rivals.of(x))]
        if study is None or not rules:
            return
        table = merit_table(study.request, rules)

        def save(path: Path) -> None:
            self._exports.write(path, lambda: MERIT_TABLE_FORMATS[kind](table))

        prompts.ask_to_save(self, f"Export the table as {name}", f"rules{suffix}", save)

    def _display(self) -> None:
        workspace, table, study = self._workspace, self.table, self._workspace.study
        if workspace.view.tab != Tab.RULES or study is None:
            return
        selected, self._records = self.selected(), workspace.rows
        self._names = names_of(self._records)
        merit, weights = wording.merit_in_words(study.request.criterion), study.request.weights.text
        self.note.setText(f"Every merit is the {merit}, for the weights {clipped(weights, 80)}.")
        with QSignalBlocker(table):
            table.setRowCount(len(self._records))
            for place, record in enumerate(self._records):
                self._display_row(place, record)
        self.remove.setEnabled(len(self._records) > 1)
        self.export.setEnabled(all(map(self._rivals.is_known, self._records)))
        self._highlight(selected)
        self._display_activity()

    def _display_activity(self) -> None:
        workspace, kinds = self._workspace, self._kinds
        if workspace.view.tab != Tab.RULES:
            return
        seconds, text = kinds.seconds.value, "Compare kinds"
        if seconds is not None:
            text += f" (about {wording.time_in_words(seconds * workspace.builds.pace)})"
        self.compare.setText(text)
        self.compare.setEnabled(seconds is not None and not kinds.is_running)
        with QSignalBlocker(self.table):
            for place, record in enumerate(self._records):
                if item := self.table.item(place, KIND):
                    item.setText(naming.kind(record, workspace.builds.is_searching_for(record)))
        self._highlight(self.selected())

    def _display_row(self, place: int, record: Record) -> None:
        net, standing = record.net, self._rivals.of(record)
        merit = ratio = "–" if self._rivals.is_known(record) else "…"
        if standing:
            merit = f"{standing.curve[net.m]:.4e}"
            if sobol := standing.best_sobol_curve.get(net.m):
                ratio = f"{standing.curve[net.m] / sobol:.3g}"
                if net.interlacing > 1:
                    ratio += " (interlaced)" if sobol == standing.sobol_curve[net.m] else " (plain)"
        texts = "", self._names[place], "", str(net.m), f"{net.s:,}", merit, ratio
        for section, text in enumerate(texts):
            # An item is kept, since it may be the one that has just been ticked or renamed.
            if (item := self.table.item(place, section)) is None:
                self.table.setItem(place, section, item := _new_item(section))
            item.setText(text)
            if section == PIN:
                icon, sample = QIcon(), sample_pixmap(rule_style(record.colour), is_opaque=True)
                for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
                    icon.addPixmap(sample, mode)
                item.setIcon(icon)
                item.setCheckState(
                    Qt.CheckState.Checked if record.pinned else Qt.CheckState.Unchecked
                )
            elif section in (NAME, KIND):
                item.setToolTip(plain_tooltip(naming.in_full(record)))

    def _highlight(self, selected: History) -> None:
        """Keep these rows selected if the rule on show is among them, and otherwise select it."""
        wanted, table = self._wanted(), self.table
        if wanted is None or not find(self._records, wanted):
            return
        chosen = selected if find(selected, wanted) else (wanted,)
        places = [i for i, record in enumerate(self._records) if find(chosen, record)]
        [current] = (i for i in places if self._records[i].is_same_result(wanted))
        selection = table.selectionModel()
        if (places, current) == (
            sorted(x.row() for x in selection.selectedRows()),
            table.currentRow(),
        ):
            return
        with QSignalBlocker(table):
            table.setCurrentCell(current, NAME, _SELECT.ClearAndSelect | _SELECT.Rows)
            for place in places:
                selection.select(table.model().index(place, NAME), _SELECT.Select | _SELECT.Rows)


class _Table(QTableWidget):
    """A table that leaves Space to its tab, which pins all the selected rows."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            event.ignore()
        else:
            super().keyPressEvent(event)


def _new_item(section: int) -> QTableWidgetItem:
    item, flag = QTableWidgetItem(), Qt.ItemFlag
    own = {PIN: flag.ItemIsUserCheckable, NAME: flag.ItemIsEditable}.get(section, flag.NoItemFlags)
    item.setFlags(flag.ItemIsEnabled | flag.ItemIsSelectable | own)
    return item
