"""The candidates of one step of CBC, in order of merit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPen

from plrgui.core.analysis.candidates import BEST_LISTED, CbcStep
from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Floats
from plrgui.views.figures import ticks
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import Style
from plrgui.views.theme import Theme

WINNER, CANDIDATE = Style("bound", "circle"), Style("too_many", "circle")

_RANK = Axis("candidates in order of merit, best first", ticks.ranks)
_MOST_TIES_MARKED = 60
_MOVES = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_PageUp: -50,
    Qt.Key.Key_PageDown: 50,
    Qt.Key.Key_Home: -(2**30),
    Qt.Key.Key_End: 2**30,
}


@dataclass(frozen=True, eq=False)
class Ranking:
    """A step whose merits are positive, the name of its axis, and the candidate to mark."""

    step: CbcStep
    quantity: str
    marked: int | None

    @cached_property
    def x(self) -> Floats:
        return np.asarray(np.log10(self.step.ranks), float)

    @cached_property
    def y(self) -> Floats:
        return np.log10(self.step.merits)


class CandidatesFigure(Figure[Ranking]):
    """Draws a ranking. The mouse points at a candidate, and a click or an arrow key picks one."""

    pointed = Signal(object)
    picked = Signal(int)
    print_aspect = 0.5

    def __init__(self, name: str, tip: str, theme: Theme | None = None) -> None:
        super().__init__(name, tip, theme)
        self.pointer.hovered.connect(self._hover)
        self.plot.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if isinstance(event, QKeyEvent) and is_press and event.key() in _MOVES and self.model:
            step = self.model.step
            place = (step.place_of(self.model.marked or 0) or 0) + _MOVES[Qt.Key(event.key())]
            self.picked.emit(int(step.listed[min(max(0, place), len(step.listed) - 1)]))
            return True
        return super().eventFilter(watched, event)

    def table(self, model: Ranking) -> Iterator[Sequence[object]]:
        step = model.step
        yield ["rank", "q", "merit"]
        yield from zip(step.ranks.tolist(), step.listed.tolist(), step.merits.tolist(), strict=True)

    def _arrange(self, model: Ranking) -> None:
        step = model.step
        self.title.setText(f"Step {step.component:,}: every candidate for {component_name(step)}")
        caption = (
            f"CBC tries all {step.count:,} polynomials, and keeps the one with the least merit."
        )
        if len(step.listed) < step.count:
            caption += f" The line is all of them; dots are the best {BEST_LISTED} and a sample."
        self.caption.setText(caption if step.count > 1 else "At m = 1 there is just one candidate.")
        self.set_axes(_RANK, Axis(model.quantity, ticks.powers_of_ten))
        low, high, right = model.y.min(), model.y.max(), max(0.3, model.x[-1])
        pad = max(0.002, 0.08 * (high - low))
        self.show_window(Window(-0.02 * right, 1.02 * right, low - pad, high + 2 * pad))

    def _paint(self, painter: QPainter, frame: Frame, model: Ranking) -> None:
        self._paint_grid(painter, frame)
        step, theme = model.step, self.theme
        x, y = frame.across(model.x), frame.up(model.y)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        # Candidates that fall on the same pixel are drawn once.
        _, apart = np.unique(np.rint(x) + 1j * np.rint(y), return_index=True)
        apart.sort()
        painter.setPen(QPen(theme.colour("muted"), 1))
        painter.drawPolyline(frame.polygon(model.x[apart], model.y[apart]))
        painter.setPen(QPen(theme.colour("muted"), 4, c=Qt.PenCapStyle.RoundCap))
        painter.drawPointsNp(x[apart], y[apart])  # type: ignore[arg-type]

        level = float(frame.up([np.log10(step.average)])[0])
        painter.setPen(QPen(theme.colour("text"), 1, Qt.PenStyle.DashLine))
        frame.rule(painter, [], [np.log10(step.average)])
        self._write(painter, frame, "average", "text", QPointF(frame.area.center().x(), level))

        def at(q: int) -> QPointF:
            place = step.place_of(q) or 0
            return QPointF(x[place], y[place])

        for place in np.flatnonzero(step.is_tied(step.merits))[:_MOST_TIES_MARKED].tolist():
            WINNER.paint_marker(painter, theme, QPointF(x[place], y[place]), 4, is_hollow=True)
        WINNER.paint_marker(painter, theme, at(step.winner), 5)
        ties = {0: "", 1: " and its tie"}.get(step.ties, f" and its {step.ties:,} ties")
        self._write(painter, frame, f"winner{ties}", WINNER.role, at(step.winner))
        if step.own != step.winner:
            Style("text", "diamond").paint_marker(painter, theme, at(step.own), 4)
            self._write(painter, frame, "this rule's", "text", at(step.own) - QPointF(0, 16))
        if model.marked and not self.is_for_print:
            Style(CANDIDATE.role, "ring").paint_marker(painter, theme, at(model.marked), 4.2)
            CANDIDATE.paint_marker(painter, theme, at(model.marked))

    def _write(self, painter: QPainter, frame: Frame, text: str, role: str, at: QPointF) -> None:
        """Write just above a point, and within the plot."""
        metrics, area = self.fontMetrics(), frame.area
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 2, metrics.height())
        box.moveCenter(at - QPointF(0, box.height() / 2 + 6))
        box.moveLeft(min(max(area.left() + 4, box.left()), area.right() - box.width() - 4))
        box.moveTop(max(area.top(), box.top()))
        painter.fillRect(box, self.theme.colour("paper"))
        painter.setPen(self.theme.colour(role))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _nearest(self, frame: Frame, at: QPointF, model: Ranking) -> int:
        return int(model.step.listed[frame.nearest(model.x, model.y, at)[1]])

    def _hover(self, at: QPointF | None) -> None:
        if at is None or self.model is None:
            self.pointed.emit(None)
        else:
            self.pointed.emit(self._nearest(self.frame(), at, self.model))

    def _click(self, x: float, y: float, model: Ranking) -> None:
        frame = self.frame()
        at = QPointF(frame.across([x])[0], frame.up([y])[0])
        self.picked.emit(self._nearest(frame, at, model))


def component_name(step: CbcStep) -> str:
    return f"q{ticks.lowered(step.component)}"
