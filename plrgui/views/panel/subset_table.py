"""The editor for listed subsets: a table that takes a paste."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView

from plrgui.core.support.errors import InputError
from plrgui.core.weights.reading.read_subsets import subset_rows
from plrgui.views.widgets.editors import Index
from plrgui.views.widgets.text import describe

_LONGEST_SHOWN = 400_000


class _Rows(QAbstractTableModel):
    """The last row is always empty, ready for a new subset."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.rows: list[tuple[str, str]] = []

    def reset(self, rows: list[tuple[str, str]]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows) + 1

    def columnCount(self, parent: Index | None = None) -> int:
        return 2

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return ("Coordinates", "Weight")[section]
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = 0) -> Any:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return self.rows[index.row()][index.column()] if index.row() < len(self.rows) else ""
        return None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        text = str(value).strip(" {}")
        if index.row() == len(self.rows):
            if not text:
                return False
            self.beginInsertRows(QModelIndex(), index.row() + 1, index.row() + 1)
            self.rows.append(("", "1"))
            self.endInsertRows()
        coordinates, weight = self.rows[index.row()]
        self.rows[index.row()] = (coordinates, text) if index.column() else (text, weight)
        self.dataChanged.emit(self.index(index.row(), 0), self.index(index.row(), 1))
        return True


class SubsetTable(QTableView):
    """Edits listed subsets as rows, and reports them as text."""

    edited = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        describe(
            self,
            "Subsets. Coordinates such as 1,2 or 3..6, and the subset's weight. Paste two columns "
            "from a spreadsheet, or text like {1,2}=0.5, to replace the rows from the selected one "
            "on. Delete removes the selected rows.",
        )
        self.content = ""
        self._rows = _Rows(self)
        self._rows.dataChanged.connect(self._report)
        self.setModel(self._rows)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        line = self.fontMetrics().height() + 4
        self.verticalHeader().setMinimumSectionSize(line)
        self.verticalHeader().setDefaultSectionSize(line)
        self.setFixedHeight(5 * line + 8)

    def display(self, text: str) -> None:
        if text != self.content:
            self.content = text
            self._rows.reset(_readable_rows(text) or [])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        selected = {index.row() for index in self.selectedIndexes()}
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and selected:
            self._rows.reset([row for i, row in enumerate(self._rows.rows) if i not in selected])
            self._report()
        else:
            super().keyPressEvent(event)

    def paste(self) -> None:
        selected = {index.row() for index in self.selectedIndexes()}
        text = QGuiApplication.clipboard().text().strip().removeprefix("subsets:")
        if pasted := _readable_rows(text):
            self._rows.reset(self._rows.rows[: min(selected, default=0)] + pasted)
            self._report()
        else:  # the check says what is wrong with it
            self.content = text
            self.edited.emit(text)

    def _report(self) -> None:
        self.content = " ".join(f"{{{members}}}={weight}" for members, weight in self._rows.rows)
        self.edited.emit(self.content)


def _readable_rows(text: str) -> list[tuple[str, str]] | None:
    try:
        return subset_rows(text) if len(text) <= _LONGEST_SHOWN else None
    except InputError:
        return None
