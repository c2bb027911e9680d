"""Small widgets, each made with its tooltip. Text shown in them is never read as markup."""

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import (
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from plrgui.views.theme import current_theme

TYPING_PAUSE_MS = 70

Index = QModelIndex | QPersistentModelIndex


class Note(QLabel):
    """Wrapping text in one of the theme's colours. It takes no room while it is empty."""

    def __init__(self, role: str = "muted", text: str = "") -> None:
        super().__init__()
        self._role = role
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setMinimumWidth(1)
        self.setText(text)
        if not text:
            self.hide()

    def say(self, text: str, role: str | None = None) -> None:
        self._role = role or self._role
        self.setText(text)
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = current_theme().colour(self._role)
        if self.palette().windowText().color() != colour:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, colour)
            self.setPalette(palette)
        super().paintEvent(event)


class Line(QLabel):
    """One line that is cut short with an ellipsis, and then has the rest as its tooltip."""

    def __init__(self, role: str = "text", bold: bool = False) -> None:
        super().__init__()
        self._role = role
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        font = self.font()
        font.setBold(bold)
        self.setFont(font)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            self.setToolTip(plain_tooltip(self.text()))
        return super().event(event)

    def fitted(self, width: int) -> str:
        return self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, width)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(current_theme().colour(self._role))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, self.fitted(self.width()))


class Number(QSpinBox):
    """Steps stay within limits. With `lenient`, any number can be typed and then explained."""

    edited = Signal(int)

    def __init__(self, tip: str, low: int, high: int, lenient: bool = False) -> None:
        super().__init__()
        self._lenient = lenient
        self.limit(low, high)
        describe(self, tip)
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.commit)
        self.valueChanged.connect(self._wait_for_more)

    def limit(self, low: int, high: int) -> None:
        self._limits = low, high
        with QSignalBlocker(self):
            wanted = (0, 10 ** (len(str(high)) + 1) - 1) if self._lenient else (low, high)
            if wanted != (self.minimum(), self.maximum()):
                self.setRange(*wanted)

    def display(self, value: int) -> None:
        if value != self.value() and not self._pause.isActive():
            with QSignalBlocker(self):
                self.setValue(value)

    def commit(self) -> None:
        self._pause.stop()
        self.edited.emit(self.value())

    def stepBy(self, steps: int) -> None:
        low, high = self._limits
        super().stepBy(min(high, max(low, self.value() + steps)) - self.value())
        self.commit()

    def _wait_for_more(self) -> None:
        self._pause.start()


class Text(QLineEdit):
    """A line of text that reports after a pause in typing.

    A very long text, such as 100,000 weights, is held but not laid out.
    """

    edited = Signal(str)
    _LONGEST_SHOWN = 20_000

    def __init__(self, tip: str) -> None:
        super().__init__()
        describe(self, tip)
        self.setMaxLength(2**26)
        self._held = ""
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.commit)
        self.textEdited.connect(self._typed)

    @property
    def content(self) -> str:
        return self._held or self.text()

    def display(self, text: str) -> None:
        if text == self.content or self._pause.isActive():
            return
        self._held = text if len(text) > self._LONGEST_SHOWN else ""
        self.setPlaceholderText(f"A long list: {text[:40]}…" if self._held else "")
        self.setText("" if self._held else text)
        self.setCursorPosition(0)

    def commit(self) -> None:
        self._pause.stop()
        self.edited.emit(self.content)

    def _typed(self, text: str) -> None:
        self._held = ""
        if len(text) > self._LONGEST_SHOWN:
            self._pause.stop()
            self.clear()
            self.display(text)
        self._pause.start()


class FlowRow(QWidget):
    """Groups of controls on one line, or on more where one is too short."""

    def __init__(self, *groups: QLayout) -> None:
        super().__init__()
        self._groups = [holding(group) for group in groups]
        for group in self._groups:
            group.setParent(self)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._arrange()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        gap, x, y = 16, 0, 0
        height = max(group.sizeHint().height() for group in self._groups)
        for group in self._groups:
            width = group.sizeHint().width()
            if x and x + width > self.width():
                x, y = 0, y + height + 4
            group.setGeometry(x, y, width, height)
            x += width + gap
        self.setFixedHeight(y + height)


def describe(widget: QWidget, tip: str) -> None:
    widget.setToolTip(plain_tooltip(tip))
    widget.setAccessibleName(tip.partition(".")[0])


def plain_tooltip(text: str) -> str:
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def button(text: str, tip: str, action: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    describe(widget, tip)
    widget.clicked.connect(lambda: action())
    return widget


def small_button(text: str, tip: str, action: Callable[[], object]) -> QToolButton:
    widget = QToolButton()
    widget.setText(text)
    describe(widget, tip)
    widget.clicked.connect(lambda: action())
    return widget


def tick(text: str, tip: str, action: Callable[[bool], object]) -> QCheckBox:
    widget = QCheckBox(text)
    describe(widget, tip)
    widget.clicked.connect(lambda: action(widget.isChecked()))
    return widget


def choice(
    options: dict[str, str] | Iterable[str], tip: str, action: Callable[[str], object]
) -> QComboBox:
    """A dictionary gives each value its label."""
    widget = QComboBox()
    for value in options:
        widget.addItem(options[value] if isinstance(options, dict) else value, value)
    widget.setMaxVisibleItems(16)
    describe(widget, tip)
    widget.activated.connect(lambda: action(widget.currentData()))
    return widget


def select(widget: QComboBox, value: str) -> None:
    widget.setCurrentIndex(widget.findData(value))


def label(text: str, buddy: QWidget | None = None) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    if buddy:
        widget.setBuddy(buddy)
    return widget


def heading(text: str) -> Line:
    widget = Line(bold=True)
    widget.setText(text)
    return widget


Part = QWidget | QLayout | str | None
"""Text becomes a label, and None stretches."""


def row(*parts: Part) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, parts)
    return layout


def column(*parts: Part) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts)
    return layout


def holding(layout: QLayout, margin: int = 0) -> QWidget:
    widget = QWidget()
    lay_out(widget, layout, margin)
    return widget


def lay_out(widget: QWidget, layout: QLayout, margin: int = 0) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)


def _fill(layout: QHBoxLayout | QVBoxLayout, parts: tuple[Part, ...]) -> None:
    layout.setSpacing(5)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(label(part) if isinstance(part, str) else part)
