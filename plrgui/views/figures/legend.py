"""A chart's legend, whose entries switch their curves."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, QSize, Qt
from PySide6.QtGui import QIcon, QPainter
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from plrgui.state.workspace import Workspace
from plrgui.views.figures.curves import Chart
from plrgui.views.figures.painting import blank_pixmap
from plrgui.views.theme import current_theme
from plrgui.views.widgets.text import describe, plain_tooltip

_WIDEST = 230


class Legend(QListWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._chart: Chart | None = None
        self._entries: Sequence[object] = ()
        describe(
            self,
            "Legend. Tick the curves to show. In brackets is the slope over the larger sizes.",
        )
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setIconSize(QSize(24, 14))
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(self._report)

    def display(self, chart: Chart | None) -> None:
        self._chart, theme = chart, current_theme()
        traces = chart.traces if chart else []
        entries = [
            (t.key, t.name, t.note, t.style, theme, chart and t.key in chart.hidden) for t in traces
        ]
        if entries == self._entries:
            return
        self._entries = entries
        self.blockSignals(True)
        while self.count() > len(traces):
            self.takeItem(self.count() - 1)
        for i, (key, name, note, style, _, is_hidden) in enumerate(entries):
            if i == self.count():
                self.addItem(QListWidgetItem())
            sample = blank_pixmap(24, 14)
            with QPainter(sample) as painter:
                style.paint_sample(painter, theme, QPointF(12, 7))
            item = self.item(i)
            item.setText(f"{name} {note}".strip())
            item.setToolTip(plain_tooltip(name) if style.role.startswith("pinned") else "")
            item.setData(Qt.ItemDataRole.UserRole, key)
            item.setIcon(QIcon(sample))
            item.setCheckState(Qt.CheckState.Unchecked if is_hidden else Qt.CheckState.Checked)
        self.blockSignals(False)
        self.setFixedWidth(min(_WIDEST, max(self.sizeHintForColumn(0) + 6, 150)))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_entries"):
            self.display(self._chart)
        super().changeEvent(event)

    def _report(self, item: QListWidgetItem) -> None:
        key = item.data(Qt.ItemDataRole.UserRole)
        hidden = {*self._workspace.view.hidden, key}
        if item.checkState() == Qt.CheckState.Checked:
            hidden.remove(key)
        self._workspace.look(hidden=tuple(sorted(hidden)))
