"""The candidates of one step of CBC, in order of merit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen

from plrgui.core.analysis.candidates import BEST_LISTED, CbcStep
from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Floats
from plrgui.views.figures import ticks
from plrgui.views.figures.colour_bar import ColourBar, coloured, t_value_bar
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame, paint_dots
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import Style
from plrgui.views.theme import Theme

WINNER, CANDIDATE = Style("bound", "circle"), Style("too_many", "circle")

_WINNER_RING = Style(WINNER.role, "ring")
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
    def floor(self) -> float:
        """The height of the best candidates, whose excess of 0 has no logarithm."""
        excess = self.step.excess[self.step.excess > 0]
        return math.floor(math.log10(excess.min()) - 0.5) if len(excess) else -1.0

    @cached_property
    def y(self) -> Floats:
        return self.heights(self.step.excess)

    def heights(self, excess: Floats) -> Floats:
        return np.asarray(np.log10(np.maximum(excess, 10.0**self.floor)), float)

    @cached_property
    def t_scale(self) -> tuple[float, float] | None:
        t_values = self.step.t_values
        return None if t_values is None else (t_values.min() - 0.5, t_values.max() + 0.5)

    def ticks(self, low: float, high: float, room: int) -> ticks.Ticks:
        """Return powers of ten in per cent, above a tick for the floor."""
        stride = max(1, math.ceil((high - low) / room))
        powers = range(int(self.floor) + stride, math.floor(high) + 1, stride)
        return [(self.floor, "best"), *((k, _per_cent(k + 2)) for k in powers)]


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
        columns = {"rank": step.ranks, "q": step.listed, "merit": step.merits}
        if step.t_values is not None:
            columns["t_value_of_group"] = step.t_values
        yield list(columns)
        yield from zip(*(column.tolist() for column in columns.values()), strict=True)

    def _arrange(self, model: Ranking) -> None:
        step = model.step
        self.title.setText(f"Step {step.component:,}: every candidate for {component_name(step)}")
        caption = f"CBC keeps the least {model.quantity} among {step.count:,} polynomials."
        if step.group:
            caption += f" Colours show the t-value of {in_words.group(step.group)}."
        elif len(step.listed) < step.count:
            caption += f" The dots are the best {BEST_LISTED} and a sample."
        self.caption.setText(caption if step.count > 1 else "At m = 1 there is just one candidate.")
        self.set_axes(_RANK, Axis("above the best", model.ticks))
        low, high, right = model.floor, model.y.max(), max(0.3, model.x[-1])
        pad = 0.08 * max(1.0, high - low)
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
        if step.t_values is None or model.t_scale is None:
            paint_dots(painter, x[apart], y[apart], theme.colour("muted"), 4, frame.is_for_print)
        else:
            for t in np.unique(step.t_values)[::-1]:
                own = apart[step.t_values[apart] == t]
                colour = QColor(*coloured(np.array([t]), model.t_scale)[0].tolist())
                paint_dots(painter, x[own], y[own], theme.colour("muted"), 8.5, frame.is_for_print)
                paint_dots(painter, x[own], y[own], colour, 7, frame.is_for_print)

        average = model.heights(np.array([step.average / step.merits.min() - 1]))
        level = float(frame.up(average)[0])
        painter.setPen(QPen(theme.colour("text"), 1, Qt.PenStyle.DashLine))
        frame.rule(painter, [], average)
        self._write(painter, frame, "average", "text", QPointF(frame.area.center().x(), level))

        def at(q: int) -> QPointF:
            place = step.place_of(q) or 0
            return QPointF(x[place], y[place])

        most_marked = 0 if step.group else _MOST_TIES_MARKED
        tied = np.flatnonzero(step.is_tied(step.merits))[:most_marked]
        for place in tied.tolist():
            WINNER.paint_marker(painter, theme, QPointF(x[place], y[place]), 4, is_hollow=True)
        is_coloured = step.t_values is not None  # then the marks must not hide the colours
        (_WINNER_RING if is_coloured else WINNER).paint_marker(painter, theme, at(step.winner), 4.2)
        ties = {0: "", 1: " and its tie"}.get(step.ties, f" and its {step.ties:,} ties")
        self._write(painter, frame, f"winner{ties}", WINNER.role, at(step.winner))
        if step.own != step.winner:
            Style("text", "diamond").paint_marker(painter, theme, at(step.own), 4)
            self._write(painter, frame, "this rule's", "text", at(step.own) - QPointF(0, 16))
        if model.marked and not self.is_for_print:
            Style(CANDIDATE.role, "ring").paint_marker(painter, theme, at(model.marked), 4.2)
            if not is_coloured:
                CANDIDATE.paint_marker(painter, theme, at(model.marked))

    def _colour_bar(self, model: Ranking) -> ColourBar | None:
        return model.t_scale and t_value_bar("t-value", model.t_scale)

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


def _per_cent(exponent: int) -> str:
    return f"{10.0**exponent:g}%" if -3 <= exponent <= 3 else f"{ticks.power(10, exponent)}%"


def component_name(step: CbcStep) -> str:
    return f"q{ticks.lowered(step.component)}"
