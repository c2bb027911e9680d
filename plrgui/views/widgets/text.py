"""Labels and tooltips. Text shown in them is never read as markup."""

import html
import re

from PySide6.QtCore import (
    QEvent,
    QSize,
    Qt,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QPalette,
)
from PySide6.QtWidgets import (
    QLabel,
    QMenu,
    QSizePolicy,
    QWidget,
)

from plrgui.core.support.phrases import clipped
from plrgui.views.theme import current_theme

_SHORTCUT = re.compile(r"Ctrl\+(?:Shift\+)?\w")
_LONGEST_NOTE = 600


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


class LongNote(Note):
    """A note that shows the beginning of a long text. Its menu copies all of it."""

    _whole = ""

    def say(self, text: str, role: str | None = None) -> None:
        if text != self._whole:  # setting it again would drop what the user has selected
            self._whole, is_cut = text, len(text) > _LONGEST_NOTE
            hint = " Right-click to copy it all." if is_cut else ""
            super().say(clipped(text, _LONGEST_NOTE) + hint, role)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy it all", self._copy)
        menu.popup(event.globalPos())

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._whole)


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
            set_tooltip(self, self.text())
        return super().event(event)

    def fitted(self, width: int) -> str:
        return self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, width)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(current_theme().colour(self._role))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, self.fitted(self.width()))


def label(text: str, buddy: QWidget | None = None) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    if buddy:
        widget.setBuddy(buddy)  # which is how a screen reader finds a list's name
    return widget


def heading(text: str) -> Line:
    widget = Line(bold=True)
    widget.setText(text)
    return widget


def describe(widget: QWidget, tip: str) -> None:
    """The tip's first sentence is the control's name. A screen reader gets it all as plain text."""
    tip = with_native_keys(tip)
    widget.setToolTip(plain_tooltip(tip))
    widget.setAccessibleName(tip.partition(".")[0])
    widget.setAccessibleDescription(tip)


def with_native_keys(text: str) -> str:
    """Shortcuts such as Ctrl+E, written as this system's menus write them."""
    native = QKeySequence.SequenceFormat.NativeText
    return _SHORTCUT.sub(lambda keys: QKeySequence(keys[0]).toString(native), text)


def set_tooltip(widget: QWidget, text: str) -> None:
    """Set a tooltip that changes. Left alone, Qt would read its markup out as the description."""
    widget.setToolTip(plain_tooltip(text))
    widget.setAccessibleDescription(text)


def plain_tooltip(text: str) -> str:
    return f"<qt>{html.escape(text)}</qt>" if text else ""


class Swatch(QWidget):
    """A square of one of the theme's colours."""

    def __init__(self, role: str) -> None:
        super().__init__()
        self._role = role
        self.setFixedSize(12, 12)

    def show_colour(self, role: str) -> None:
        self._role = role
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), current_theme().colour(self._role))


def mark_wrong(editor: QWidget, is_wrong: bool) -> None:
    """Red text, which takes no room. The strip gives the reason."""
    if bool(editor.property("is_wrong")) != is_wrong:
        editor.setProperty("is_wrong", is_wrong)
        palette = QPalette()
        if is_wrong:
            palette.setColor(QPalette.ColorRole.Text, current_theme().colour("error"))
        editor.setPalette(palette)
