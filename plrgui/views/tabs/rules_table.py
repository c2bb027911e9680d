"""The table of rules: a row for each rule that is kept, and one for Sobol'."""

import math
from typing import NamedTuple

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QIcon, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from plrgui import wording
from plrgui.core.analysis.study import Study
from plrgui.state.compare.rivals import Rivals
from plrgui.state.rules.history import History, Record, find, names_of
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.figures.charts import sobol_style
from plrgui.views.figures.painting import sample_pixmap
from plrgui.views.figures.styles import STYLES, Style, rule_style
from plrgui.views.theme import current_theme
from plrgui.views.widgets.text import describe, plain_tooltip

PIN, NAME, KIND, M, S, MERIT, RATIO, TIME = range(8)
_HEADINGS = "Pin", "Name", "Kind", "m", "s", "Merit", "Ratio to Sobol'", "Search time"
_WIDTHS = {PIN: 8, KIND: 27, M: 6, S: 8, MERIT: 13, RATIO: 18, TIME: 15}
"""The columns' widths, in digits."""
_ABOUT_TIME = "How long the search took here. It is less if it could reuse an earlier search."
_SELECT = QItemSelectionModel.SelectionFlag


class _Cell(NamedTuple):
    """What a cell shows, and the value that it is sorted by."""

    text: str
    order: float | str = math.inf


class _Row(NamedTuple):
    """The cells of a rule's row, or with no `record` those of Sobol's."""

    record: Record | None
    style: Style
    cells: list[_Cell]


class RulesTable(QTableWidget):
    """Lists the rules. Its current row is the rule on show, and a click on a heading sorts."""

    def __init__(self, workspace: Workspace, rivals: Rivals) -> None:
        super().__init__(0, len(_HEADINGS))
        self._workspace, self._rivals = workspace, rivals
        self._rows: list[_Row] = []
        describe(
            self,
            "Rules. Select one to show it, or several with Shift. Space pins their curves, F2 "
            "renames, and Delete removes. A click on a heading sorts them.",
        )
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setHorizontalHeaderLabels(_HEADINGS)
        if heading := self.horizontalHeaderItem(TIME):
            heading.setToolTip(plain_tooltip(_ABOUT_TIME))
        self.setIconSize(QSize(24, 14))
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.DoubleClicked)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)  # a third click brings back the newest first
        header.sectionPressed.disconnect()  # it would select the whole column
        header.sortIndicatorChanged.connect(self.display)
        for section, digits in _WIDTHS.items():
            self.setColumnWidth(section, self.fontMetrics().horizontalAdvance("0" * digits))
        self.itemSelectionChanged.connect(self._show_current)
        self.itemChanged.connect(self._amend)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and (records := self.selected()):
            self._workspace.amend(*records, pinned=not all(x.pinned for x in records))
        else:
            super().keyPressEvent(event)

    def selected(self) -> History:
        places = sorted(index.row() for index in self.selectionModel().selectedRows())
        return tuple(filter(None, (self._rows[place].record for place in places)))

    def highlighted(self) -> Record | None:
        """Return the current row's rule, if that row is selected."""
        place = self.currentRow()
        is_selected = place >= 0 and self.selectionModel().isRowSelected(place)
        return self._rows[place].record if is_selected else None

    def rename(self) -> None:
        if item := self.item(self.currentRow(), NAME):
            self.editItem(item)

    def display(self) -> None:
        records, study = self._workspace.rows, self._workspace.study
        header = self.horizontalHeader()
        selected, shown = self.selected(), self._workspace.record
        names = names_of(records, shown.settings if shown else None)
        self._rows = list(map(self._rule_row, records, names))
        if study and study.sobol:
            self._rows.append(_sobol_row(study))
        if (section := header.sortIndicatorSection()) in range(len(_HEADINGS)):
            is_descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            self._rows.sort(key=lambda row: row.cells[section].order, reverse=is_descending)
        with QSignalBlocker(self):
            self.setRowCount(len(self._rows))
            for place, row in enumerate(self._rows):
                for section in range(len(_HEADINGS)):
                    self._display_cell(place, section, row)
        self._highlight(selected)

    def display_activity(self) -> None:
        """Say which rows are still being searched for, which changes more often than the rest."""
        with QSignalBlocker(self):
            for place, (record, _, _) in enumerate(self._rows):
                if record and (item := self.item(place, KIND)):
                    item.setText(self._kind(record))
        self._highlight(self.selected())

    def _kind(self, record: Record) -> str:
        return naming.kind(record, self._workspace.builds.is_searching_for(record))

    def _rule_row(self, record: Record, name: str) -> _Row:
        net, standing = record.net, self._rivals.of(record)
        merit = ratio = _Cell("–" if self._rivals.is_known(record) else "…")
        if standing:
            value = standing.curve[net.m]
            merit = _Cell(f"{value:.4e}", value)
            if sobol := standing.best_sobol_curve.get(net.m):
                text = f"{value / sobol:#.3g}"
                if net.interlacing > 1:
                    text += " (interlaced)" if sobol == standing.sobol_curve[net.m] else " (plain)"
                ratio = _Cell(text, value / sobol)
        seconds, kind = record.seconds, self._kind(record)
        time = _Cell("–") if seconds is None else _Cell(_duration(seconds), seconds)
        cells = _row_cells(record.pinned, name, kind, net.m, net.s)
        return _Row(record, rule_style(record.colour), [*cells, merit, ratio, time])

    def _display_cell(self, place: int, section: int, row: _Row) -> None:
        # An item is kept, since it may be the one that has just been ticked or renamed.
        if (item := self.item(place, section)) is None:
            self.setItem(place, section, item := QTableWidgetItem())
        record, flag, role = row.record, Qt.ItemFlag, Qt.ItemDataRole
        own = {PIN: flag.ItemIsUserCheckable, NAME: flag.ItemIsEditable}.get(
            section, flag.NoItemFlags
        )
        item.setFlags(
            flag.ItemIsEnabled | flag.ItemIsSelectable | own if record else flag.NoItemFlags
        )
        item.setData(role.ForegroundRole, None if record else current_theme().colour("sobol"))
        item.setText(row.cells[section].text)
        if section == PIN:
            icon, sample = QIcon(), sample_pixmap(row.style, is_opaque=True)
            for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected, QIcon.Mode.Disabled):
                icon.addPixmap(sample, mode)
            item.setIcon(icon)
            is_drawn = record is None or record.pinned
            item.setCheckState(Qt.CheckState.Checked if is_drawn else Qt.CheckState.Unchecked)
        elif section in (NAME, KIND):
            item.setToolTip(plain_tooltip(naming.in_full(record) if record else ""))

    def _wanted(self) -> Record | None:
        """Return the rule that is on show, or is about to be."""
        return self._workspace.builds.recalled or self._workspace.record

    def _show_current(self) -> None:
        record, wanted = self.highlighted() or next(iter(self.selected()), None), self._wanted()
        if record and not (wanted and wanted.is_same_result(record)):
            self._workspace.recall(record)
        self._highlight(self.selected())

    def _amend(self, item: QTableWidgetItem) -> None:
        record, _, cells = self._rows[item.row()]
        if record and item.column() == PIN:
            self._workspace.amend(record, pinned=item.checkState() == Qt.CheckState.Checked)
        elif record and item.text() != cells[NAME].text:
            self._workspace.amend(record, name=item.text().strip())

    def _highlight(self, selected: History) -> None:
        """Keep these rows selected if the rule on show is among them, and otherwise select it."""

        def places_of(records: History) -> list[int]:
            return [i for i, x in enumerate(self._rows) if x.record and find(records, x.record)]

        wanted, selection = self._wanted(), self.selectionModel()
        if wanted is None or not places_of((wanted,)):
            return
        [current] = places_of((wanted,))
        places = places_of(selected) if find(selected, wanted) else [current]
        places_now = sorted(index.row() for index in selection.selectedRows())
        if places == places_now and current == self.currentRow():
            return
        with QSignalBlocker(self):
            self.setCurrentCell(current, NAME, _SELECT.ClearAndSelect | _SELECT.Rows)
            for place in places:
                selection.select(self.model().index(place, NAME), _SELECT.Select | _SELECT.Rows)


def _sobol_row(study: Study) -> _Row:
    """Return the row of the Sobol' points that the rule on show has to beat."""
    net, name = study.net, wording.sobol_name(study)
    merit = study.best_sobol_curve[net.m]
    cells = _row_cells(True, name[0].upper() + name[1:], "Joe and Kuo's sequence", net.m, net.s)
    style = STYLES["sobol"] if study.plain_sobol_leads else sobol_style(net)
    return _Row(None, style, [*cells, _Cell(f"{merit:.4e}", merit), _Cell("1", 1), _Cell("–")])


def _row_cells(is_pinned: bool, name: str, kind: str, m: int, s: int) -> list[_Cell]:
    words = _Cell(name, name.casefold()), _Cell(kind, kind)
    return [_Cell("", not is_pinned), *words, _Cell(str(m), m), _Cell(f"{s:,}", s)]


def _duration(seconds: float) -> str:
    if seconds < 0.9995:
        return f"{max(1.0, 1000 * seconds):.0f} ms"
    return f"{seconds:.1f} s" if seconds < 10 else wording.time_in_words(seconds)
