"""A group of coordinates: its projection, or for a triple the cube that the user turns."""

from collections.abc import Iterator, Sequence
from typing import Self

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.projections import Cube, Grid, Window
from plrgui.views.figures import ticks
from plrgui.views.figures.cube import CubeDrawing, Turn
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.projection import NO_AXIS, ProjectionFigure, Scatter, boxes_in_words
from plrgui.views.theme import Theme

_DEGREES_A_PIXEL, _DEGREES_A_KEY = 0.6, 7.5


class GroupFigure(ProjectionFigure):
    """Draws a projection, or the picture's cube, which dragging and the arrow keys turn."""

    turned = Signal(object)

    def __init__(self, name: str, tip: str, theme: Theme | None = None) -> None:
        self.turn = Turn()
        self._drawing: CubeDrawing | None = None
        self._dragged_from = QPointF()
        super().__init__(name, tip, theme)
        self.plot.viewport().installEventFilter(self)

    def turn_to(self, turn: Turn) -> None:
        self.turn = turn
        self.plot.viewport().update()

    def for_print(self, model: Scatter | None, window: Window) -> Self:
        copy = super().for_print(model, window)
        copy.turn = self.turn
        return copy

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_dragged = isinstance(event, QMouseEvent) and event.buttons() == Qt.MouseButton.LeftButton
        if self._drawing and is_dragged and isinstance(event, QMouseEvent):
            if event.type() == QEvent.Type.MouseMove:
                move = (event.position() - self._dragged_from) * _DEGREES_A_PIXEL
                self.turned.emit(self.turn.moved(-move.x(), move.y()))
            self._dragged_from = event.position()
        return super().eventFilter(watched, event)

    def subject(self) -> str:
        words, cube = super().subject(), self.model and self.model.picture.cube
        if cube and (corner := corner_in_words(cube)):
            words += f" Only the corner with {corner} is shown."
        if cube and not cube.counts.all():
            words += " The outlined boxes are empty."
        return words

    def table(self, model: Scatter) -> Iterator[Sequence[object]]:
        if cube := model.picture.cube:
            yield [f"x{j}" for j in cube.coordinates]
            yield from cube.points.tolist()
        else:
            yield from super().table(model)

    def _press_arrow(self, across: int, up: int) -> None:
        if self._drawing:
            self.turned.emit(self.turn.moved(-_DEGREES_A_KEY * across, -_DEGREES_A_KEY * up))
        else:
            super()._press_arrow(across, up)

    def _arrange(self, model: Scatter) -> None:
        cube = model.picture.cube
        self._drawing = CubeDrawing(cube) if cube else None
        self.box.setMouseEnabled(cube is None, cube is None and len(model.picture.axes) > 1)
        self.plot.viewport().setCursor(
            Qt.CursorShape.OpenHandCursor if cube else Qt.CursorShape.ArrowCursor
        )
        if cube is None:
            super()._arrange(model)
            return
        self.set_axes(NO_AXIS, NO_AXIS)
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setOpacity(0.0)
        is_sample = len(cube.points) < cube.counts.sum()
        self.title.setText(f"{model.kind}, a sample" if is_sample else model.kind)
        boxes = boxes_in_words(Grid(Window(), cube.counts, cube.fair))
        outlined = "outlined boxes are empty" if not cube.counts.all() else ""
        self._set_caption(model, boxes, "; ".join(filter(None, (outlined, corner_in_words(cube)))))

    def _paint(self, painter: QPainter, frame: Frame, model: Scatter) -> None:
        if self._drawing:
            self._drawing.paint(painter, frame, self.turn, model.style.role, self.theme)
        else:
            super()._paint(painter, frame, model)

    def _describe(self, frame: Frame, at: QPointF, model: Scatter) -> str:
        return "" if self._drawing else super()._describe(frame, at, model)


def corner_in_words(cube: Cube) -> str:
    """Return the corner that is shown, such as "x₅ below 1/4", or nothing for the whole cube."""
    return ", ".join(
        f"x{ticks.lowered(j)} below {in_words.dyadic(1, round(1 / side).bit_length() - 1)}"
        for j, side in zip(cube.coordinates, cube.sides.tolist(), strict=True)
        if side < 1
    )
