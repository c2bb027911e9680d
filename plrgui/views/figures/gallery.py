"""Small scatter plots of every pair among a few coordinates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainter

from plrgui.core.analysis.pictures import Picture
from plrgui.core.analysis.projections import Window
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.projection import paint_projection, projection_rows
from plrgui.views.figures.styles import STYLES, rule_style

_GAP = 0.03


@dataclass(frozen=True, eq=False)
class Multiples:
    """The pictures of a gallery by (column, row), and whose points they show."""

    kind: str
    rival: str
    colour: int
    randomisation: str
    coordinates: list[int]
    pictures: dict[tuple[int, int], Picture]

    def owner(self, column: int, row: int) -> str:
        return self.kind if row > column else self.rival


class GalleryFigure(Figure[Multiples]):
    """Draws a gallery, and says which pair was clicked."""

    picked = Signal(int, int)
    is_square = True
    print_aspect = 0.95

    def table(self, model: Multiples) -> Iterator[Sequence[object]]:
        yield ["points", "first", "second", "x", "y", "count"]
        for cell, picture in model.pictures.items():
            rows = projection_rows(picture.projection)
            yield from ([model.owner(*cell), *picture.axes, x, y, count] for x, y, count in rows)

    def _arrange(self, model: Multiples) -> None:
        labels = [(i + 0.5, str(j)) for i, j in enumerate(model.coordinates)]
        axis = Axis("coordinate", lambda low, high, room: labels)
        self.set_axes(axis, axis)
        self.show_window(Window(0, len(labels), 0, len(labels)))
        is_density = any(picture.projection.density for picture in model.pictures.values())
        self.title.setText("Projections, as densities" if is_density else "Projections")
        self.caption.setText(
            f"{model.kind} above the diagonal, {model.rival} below; {model.randomisation}"
        )

    def _paint(self, painter: QPainter, frame: Frame, model: Multiples) -> None:
        def cell(column: int, row: int) -> Frame:
            extent = Window(column + _GAP, column + 1 - _GAP, row + _GAP, row + 1 - _GAP)
            return Frame(frame.rectangle(extent), Window(), frame.is_for_print)

        for (column, row), picture in model.pictures.items():
            style = rule_style(model.colour) if row > column else STYLES["sobol"]
            paint_projection(painter, cell(column, row), picture.projection, style, self.theme)
        painter.setPen(QColor(self.theme.muted))
        for i, j in enumerate(model.coordinates):
            painter.drawText(cell(i, i).area, Qt.AlignmentFlag.AlignCenter, f"coordinate\n{j}")

    def _describe(self, frame: Frame, at: QPointF, model: Multiples) -> str:
        column, row = map(int, frame.to_units(at))
        picture = model.pictures.get((column, row))
        if picture is None:
            return ""
        first, second = picture.axes
        return f"{model.owner(column, row)}, {first} and {second}\nt-value {picture.t}"

    def _click(self, x: float, y: float, model: Multiples) -> None:
        if picture := model.pictures.get((int(x), int(y))):
            self.picked.emit(*picture.axes)
