"""A compact, read-only table whose rows are picked with the mouse or the arrow keys."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from plrgui.views.widgets.text import describe, plain_tooltip

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PADDING = 10


class ShortTable(QTableWidget):
    """The first column takes the spare width. The others hold numbers, and are set to the right."""

    chosen = Signal(int)
    """The user picked this row."""

    def __init__(self, headings: Sequence[str], tip: str) -> None:
        super().__init__(0, len(headings))
        describe(self, tip)
        self._headings = [QTableWidgetItem(text) for text in headings]
        for place, item in enumerate(self._headings):
            item.setTextAlignment(_RIGHT if place else _LEFT)
            self.setHorizontalHeaderItem(place, item)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        line = self.fontMetrics().height()
        across, down = self.horizontalHeader(), self.verticalHeader()
        down.hide()
        down.setMinimumSectionSize(line)
        down.setDefaultSectionSize(line + 2)
        across.setFixedHeight(line + 4)
        across.setMinimumSectionSize(line)
        across.setHighlightSections(False)
        across.setSectionsClickable(False)
        across.setTextElideMode(Qt.TextElideMode.ElideRight)
        across.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        across.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setMinimumHeight(3 * line)
        self.itemSelectionChanged.connect(self._report)
        self.clicked.connect(self._report)

    def name_first_column(self, text: str, icon: QIcon) -> None:
        self._headings[0].setText(text)
        self._headings[0].setToolTip(plain_tooltip(text))
        self._headings[0].setIcon(icon)

    def fill(self, rows: Iterable[Sequence[str]]) -> None:
        listed, metrics = list(rows), self.fontMetrics()
        with QSignalBlocker(self):
            self.setRowCount(len(listed))
            for row, texts in enumerate(listed):
                for place, text in enumerate(texts):
                    item = QTableWidgetItem(text)
                    item.setTextAlignment(_RIGHT if place else _LEFT)
                    item.setToolTip("" if place else plain_tooltip(text))
                    self.setItem(row, place, item)
        for place in range(1, self.columnCount()):
            texts = [self._headings[place].text(), *(row[place] for row in listed)]
            widest = max(map(metrics.horizontalAdvance, set(texts)))
            self.setColumnWidth(place, widest + _PADDING)

    def mark(self, row: int | None) -> None:
        """Select a row, or none, without reporting it as the user's choice."""
        with QSignalBlocker(self):
            if row is None:
                self.clearSelection()
            else:
                self.selectRow(row)

    def _report(self) -> None:
        if rows := self.selectionModel().selectedRows():
            self.chosen.emit(rows[0].row())
