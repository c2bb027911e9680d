"""Earlier results, to bring back, name and pin."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QWidget,
)

from plrgui.state.history import History, Record
from plrgui.state.workspace import Workspace
from plrgui.views.widgets.buttons import small_button
from plrgui.views.widgets.editors import Index
from plrgui.views.widgets.layout import column, lay_out, row
from plrgui.views.widgets.text import describe, heading, plain_tooltip
from plrgui.wording import symbol


class _List(QListWidget):
    def sizeHint(self) -> QSize:
        return QSize(100, 60)


class _TwoLines(QStyledItemDelegate):
    """The name, which can be edited, above the figures, which cannot."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.text += f"\u2028{index.data(Qt.ItemDataRole.UserRole)}"


class HistoryList(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._records: History = ()
        self.entries = _List()
        describe(
            self.entries,
            "History. Double-click a result to bring it back. Tick it to pin its curve.",
        )
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries.setEditTriggers(QListWidget.EditTrigger.EditKeyPressed)
        self.entries.setItemDelegate(_TwoLines(self))
        self.entries.setMinimumHeight(5 * self.fontMetrics().height())
        self.entries.setWordWrap(False)
        self.entries.itemActivated.connect(lambda: self._act(workspace.recall))
        self.entries.itemChanged.connect(self._amend)
        self.entries.currentRowChanged.connect(self._enable)
        self.buttons = {
            "Show": self._tool("Show", "Bring the selected result back.", workspace.recall),
            "Name": self._tool(
                "Name", "Give the selected result a name, which also keeps it.", self._rename
            ),
            "Remove": self._tool(
                "Remove", "Take the selected result off the list.", workspace.forget
            ),
        }
        top = row(heading("History"), *self.buttons.values())
        top.setStretch(0, 1)
        top.setSpacing(2)
        layout = column(top, self.entries)
        layout.setSpacing(3)
        lay_out(self, layout)
        workspace.history_changed.connect(self._display)
        self._enable()

    def _tool(self, text: str, tip: str, action: Callable[[Record], object]) -> QToolButton:
        return small_button(text, tip, lambda: self._act(action))

    def _act(self, action: Callable[[Record], object]) -> None:
        if self.entries.currentRow() >= 0:
            action(self._records[self.entries.currentRow()])

    def _rename(self, _: Record) -> None:
        self.entries.editItem(self.entries.currentItem())

    def _enable(self) -> None:
        for tool in self.buttons.values():
            tool.setEnabled(self.entries.currentRow() >= 0)

    def _amend(self, item: QListWidgetItem) -> None:
        self.entries.setCurrentItem(item)  # a tick alone would not select it
        record = self._records[self.entries.row(item)]
        name = record.name if item.text() == record.label else item.text().strip()
        self._workspace.amend(record, name=name, pinned=item.checkState() == Qt.CheckState.Checked)

    def _display(self) -> None:
        records, entries, current = self._workspace.history, self.entries, self._workspace.record
        # A tick or a new name arrives while its item is in use, so those update in place.
        same_rows = len(records) == len(self._records) and all(
            map(Record.is_same_result, records, self._records)
        )
        self._records = records
        with QSignalBlocker(entries):
            if not same_rows:
                entries.clear()
                entries.addItems([""] * len(records))
            for i, record in enumerate(records):
                item = entries.item(i)
                item.setText(record.label)
                state = "pinned" if record.pinned else "tick to pin"
                figures = f"{symbol(record.fields.criterion)} = {record.b:.3e}, {state}"
                item.setData(Qt.ItemDataRole.UserRole, figures)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setCheckState(
                    Qt.CheckState.Checked if record.pinned else Qt.CheckState.Unchecked
                )
                tip = f"{record.label}. Double-click to bring it back."
                item.setToolTip(plain_tooltip(tip))
                is_current = current is not None and record.is_same_result(current)
                font = item.font()
                font.setBold(is_current)
                item.setFont(font)
                if is_current and not same_rows:
                    entries.setCurrentRow(i)
        self._enable()
