"""Text whose terms are underlined, and explain themselves on a click."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QTextCharFormat, QTextLayout
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from plrgui.views.glossary import Term, terms_in
from plrgui.views.theme import current_theme
from plrgui.views.widgets.layout import column, lay_out
from plrgui.views.widgets.text import Note, heading, set_tooltip

_POPUP_LINES = 24
"""The width of a meaning, in heights of a line."""


class Explained(QLabel):
    """A label in one of the theme's colours. Unless it wraps, it ends in an ellipsis when cut.

    It paints its own text, so that no name of the user's is ever read as markup.
    """

    def __init__(self, role: str = "muted", wraps: bool = False, is_bold: bool = False) -> None:
        super().__init__()
        self._role = role
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMouseTracking(True)
        font = self.font()
        font.setBold(is_bold)
        self.setFont(font)
        if wraps:
            self.let_wrap()

    def show_as(self, role: str) -> None:
        self._role = role

    def let_wrap(self) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setWordWrap(True)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def place_of(self, title: str) -> QPoint | None:
        """A pixel of the term with this title, if it is on show."""
        layout, top = self._laid_out()
        for start, _, term in terms_in(layout.text()):
            if term.title == title:
                line = layout.lineForTextPosition(start)
                x = line.cursorToX(start)[0]  # type: ignore[index]
                return QPointF(x + 2, top + line.rect().center().y()).toPoint()
        return None

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            set_tooltip(self, self.text())
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        layout, top = self._laid_out()
        with QPainter(self) as painter:
            painter.setPen(current_theme().colour(self._role))
            layout.draw(painter, QPointF(0, top))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_term = self._term_at(event.position()) is not None
        self.setCursor(Qt.CursorShape.WhatsThisCursor if is_term else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if term := self._term_at(event.position()):
            Meaning(self, term).pop_up(event.globalPosition().toPoint())

    def _laid_out(self) -> tuple[QTextLayout, float]:
        """The text in lines, and the height at which they begin."""
        text, width = self.text(), self.width()
        if not self.wordWrap():
            text = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, width)
        layout, height = QTextLayout(text, self.font()), 0.0
        layout.setFormats([_underline(start, end) for start, end, _ in terms_in(text)])
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width if self.wordWrap() else 1e6)
            line.setPosition(QPointF(0, height))
            height += self.fontMetrics().lineSpacing()
        layout.endLayout()
        is_centred = self.alignment() & Qt.AlignmentFlag.AlignVCenter
        return layout, max(0, (self.height() - height) // 2) if is_centred else 0

    def _term_at(self, at: QPointF) -> Term | None:
        layout, top = self._laid_out()
        for line in map(layout.lineAt, range(layout.lineCount())):
            if line.naturalTextRect().contains(at - QPointF(0, top)):
                place = line.xToCursor(at.x(), line.CursorPosition.CursorOnCharacter)
                spans = terms_in(layout.text())
                return next((term for start, end, term in spans if start <= place < end), None)
        return None


def _underline(start: int, end: int) -> QTextLayout.FormatRange:
    span, dotted = QTextLayout.FormatRange(), QTextCharFormat()
    dotted.setUnderlineStyle(QTextCharFormat.UnderlineStyle.DotLine)
    span.start, span.length, span.format = start, end - start, dotted
    return span


class Meaning(QFrame):
    """A term's meaning, which goes away at the next click or at Esc."""

    def __init__(self, parent: QWidget, term: Term) -> None:
        super().__init__(parent.window(), Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFrameShape(QFrame.Shape.Box)
        self.text = Note("text", term.meaning)
        layout, width = (
            column(heading(term.title), self.text),
            _POPUP_LINES * self.fontMetrics().height(),
        )
        lay_out(self, layout, 10)
        self.resize(width, layout.totalHeightForWidth(width))

    def pop_up(self, at: QPoint) -> None:
        room = self.screen().availableGeometry()
        x = max(room.left(), min(at.x() - 20, room.right() - self.width()))
        below = at.y() + 14
        self.move(
            x, below if below + self.height() < room.bottom() else at.y() - self.height() - 14
        )
        self.show()
