"""Showing a table of weights as it was read, and asking which columns and rows to take."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication
from PySide6.QtWidgets import QAbstractItemView, QTableView, QWidget

from plrgui.core.support.phrases import clipped
from plrgui.core.weights.reading.tables.columns import ALL, VISIBLE, Topic
from plrgui.state.rules.table_choice import Reading, TableChoice
from plrgui.views.dialogs.prompts import Dialog
from plrgui.views.theme import current_theme
from plrgui.views.widgets.buttons import button, choice, select
from plrgui.views.widgets.editors import Index
from plrgui.views.widgets.layout import column, holding, row
from plrgui.views.widgets.text import Note, describe

_PURPOSE = "Click the column that holds the weights. The margin shows the place that each row gets."
_REQUESTS = {
    Topic.WEIGHTS: "Click the one that holds them.",
    Topic.ORDER: "Choose the order of the rows under “Order by”.",
    Topic.ROWS: "Choose which to take under “Rows”.",
    Topic.HIDDEN: "Choose under “Rows” whether to take what is hidden.",
}
_CONDITIONS = {VISIBLE: "Only what is visible", ALL: "Also what is hidden"}
_LONGEST_CELL = 40
_Role = Qt.ItemDataRole


class _Cells(QAbstractTableModel):
    """The cells of a reading. The chosen columns are marked, and each row has its coordinate."""

    def __init__(self, parent: QWidget, letter: str) -> None:
        super().__init__(parent)
        self._letter = letter
        self.reading: Reading | None = None

    def show(self, reading: Reading | None) -> None:
        """Show a reading. A table of the same shape keeps its current cell and its scrolling."""
        shape = (len(reading.table.rows), len(reading.names)) if reading else (0, 0)
        if shape != (self.rowCount(), self.columnCount()):
            self.beginResetModel()
            self.reading = reading
            self.endResetModel()
        elif reading:
            self.reading, (rows, columns) = reading, shape
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.reading.table.rows) if self.reading else 0

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.reading.names) if self.reading else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        reading = self.reading
        if reading is None or role != _Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            if reading.places and section not in reading.places:
                return " left out "
            return f" {self._letter} = {reading.places[section] + 1 if reading.places else '?'} "
        marks = {reading.order: "order", reading.weights: "✓ weights"}
        return f"{_title(reading, section)}\n{marks.get(section, '')}"

    def data(self, index: Index, role: int = 0) -> Any:
        if self.reading is None:
            return None
        is_left_out = bool(self.reading.places and index.row() not in self.reading.places)
        is_chosen = index.column() == self.reading.weights and not is_left_out
        if role == _Role.ForegroundRole and is_left_out:
            return QColor(current_theme().colour("muted"))
        if role == _Role.DisplayRole:
            return clipped(self.reading.table.rows[index.row()].cell(index.column()), _LONGEST_CELL)
        if role == _Role.BackgroundRole and (is_chosen or index.column() == self.reading.order):
            tint = QColor(current_theme().colour("lattice" if is_chosen else "muted"))
            tint.setAlpha(60 if is_chosen else 35)
            return tint
        if role == _Role.FontRole and is_chosen:
            font = QFont()
            font.setBold(True)
            return font
        if role == _Role.TextAlignmentRole and index.column() in self.reading.numeric:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None


def _title(reading: Reading, place: int) -> str:
    return clipped(reading.table.heading(place), _LONGEST_CELL) or f"Column {place + 1}"


class TableChooser(Dialog):
    """Lets the user choose a table's weights and their order, and passes the new text to `then`."""

    def __init__(
        self, parent: QWidget, state: TableChoice, letter: str, then: Callable[[str], object]
    ) -> None:
        super().__init__(parent, "Table of weights")
        self._state, self._then = state, then
        self._cells = _Cells(self, letter)
        self.table = QTableView()
        describe(
            self.table, "The table as read. Click a column, or use the arrow keys, to take it."
        )
        self.table.setModel(self._cells)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setCornerButtonEnabled(False)
        self.table.setWordWrap(False)
        self.table.horizontalHeader().setMinimumSectionSize(6 * self.fontMetrics().height())
        self.table.horizontalHeader().sectionClicked.connect(self._take_column)
        self.table.clicked.connect(lambda index: self._take_column(index.column()))
        self.table.selectionModel().currentColumnChanged.connect(self._follow_keys)
        self.order = choice(
            {}, "Order by. The column whose numbers say which row comes first.", self._take_order
        )
        self.order.setMinimumContentsLength(18)
        self.order.setPlaceholderText("Choose…")
        self.rows = choice({}, "Rows. Which of the table's rows to take.", state.choose_rows)
        self.rows.setMinimumContentsLength(16)
        self.rows.setPlaceholderText("Choose…")
        self._rows_box = holding(row("Rows", self.rows))
        self.message = Note()
        self.message.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.use = button("Use these weights", "Use these weights (Enter).", self._use)
        self.use.setDefault(True)
        buttons = row(self._rows_box, "Order by", self.order, None, self.close_button, self.use)
        self.fill(column(Note("text", _PURPOSE), self.table, self.message, buttons), 820, 440)
        state.changed.connect(self._display)
        self.finished.connect(state.clear)
        self._display()

    def _display(self) -> None:
        reading, problem = self._state.value, self._state.problem
        self._cells.show(reading)
        self.use.setEnabled(bool(reading and reading.is_usable))
        self.order.setEnabled(reading is not None)
        self._rows_box.setVisible(bool(reading and reading.conditions))
        if reading is None:
            self.message.say(problem or "Reading the table…", "error" if problem else "muted")
            return
        self.table.resizeColumnsToContents()
        self.order.clear()
        self.order.addItem("The rows as they come", "")
        for place in reading.ordering:
            self.order.addItem(_title(reading, place), str(place))
        if reading.places:
            select(self.order, "" if reading.order is None else str(reading.order))
        self._offer_rows(reading)
        if reading.asks_for:
            self.message.say(f"{reading.message} {_REQUESTS[reading.asks_for]}".strip(), "warning")
        else:
            self.message.say(reading.message or " ", "muted" if reading.is_usable else "error")

    def _offer_rows(self, reading: Reading) -> None:
        def label(condition: str) -> str:
            return _CONDITIONS.get(condition) or clipped(condition.replace("=", " = ", 1), 40)

        self.rows.clear()
        for condition in reading.conditions:
            self.rows.addItem(label(condition), condition)
        if set(reading.conditions) - set(_CONDITIONS):
            self.rows.addItem("Every row", "")
        chosen = reading.choice.rows
        if len(chosen) > 1 or (chosen and chosen[0] not in reading.conditions):
            self.rows.insertItem(0, ", ".join(map(label, chosen)), chosen[-1])
        if chosen or reading.asks_for not in (Topic.ROWS, Topic.HIDDEN):
            select(self.rows, chosen[-1] if chosen else "")

    def _follow_keys(self, current: QModelIndex, previous: QModelIndex) -> None:
        """Take the column that an arrow key reached, but not the one that the focus begins in."""
        reading = self._cells.reading
        is_by_key = QGuiApplication.mouseButtons() == Qt.MouseButton.NoButton
        if reading and is_by_key and previous.isValid() and current.column() in reading.numeric:
            self._state.choose_weights(current.column())

    def _take_column(self, place: int) -> None:
        """Take a clicked column as the weights, or as the order where only that can be meant."""
        reading = self._cells.reading
        if reading is None:
            return
        is_order_asked = reading.asks_for == Topic.ORDER and reading.weights != place
        if place in reading.ordering and (is_order_asked or place not in reading.numeric):
            self._state.choose_order(place)
        elif place in reading.numeric:
            self._state.choose_weights(place)

    def _take_order(self, place: str) -> None:
        self._state.choose_order(int(place) if place else None)

    def _use(self) -> None:
        if self._state.is_running:  # the latest click has not been read yet
            self._state.changed.connect(self._use, Qt.ConnectionType.SingleShotConnection)
        elif self._state.value and self._state.value.is_usable:
            self._then(self._state.value.source)
            self.accept()
