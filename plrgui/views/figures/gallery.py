"""Small scatter plots of every pair among a few coordinates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter

from plrgui.core.analysis.pictures import Picture
from plrgui.core.analysis.projections import Window
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.projection import paint_projection, projection_rows
from plrgui.views.figures.styles import STYLES, rule_style
from plrgui.views.theme import Theme

_GAP = 6


@dataclass(frozen=True, eq=False)
class Multiples:
    """The pictures of a gallery, and whose points they show.

    A key holds two places in `coordinates`: rising for the rule, and falling for its rival.
    """

    kind: str
    rival: str
    colour: int
    randomisation: str
    coordinates: list[int]
    pictures: dict[tuple[int, int], Picture]

    @property
    def has_rival(self) -> bool:
        return (1, 0) in self.pictures

    def owner(self, column: int, row: int) -> str:
        return self.kind if row > column else self.rival


class GalleryFigure(Figure[Multiples]):
    """Draws each pair of the rule above the same pair of Sobol', and says which was clicked."""

    picked = Signal(int, int)
    print_aspect = 0.42

    def __init__(self, name: str, tip: str, theme: Theme | None = None) -> None:
        super().__init__(name, tip, theme)
        for side in ("left", "bottom"):
            self.plot.hideAxis(side)

    def table(self, model: Multiples) -> Iterator[Sequence[object]]:
        yield ["points", "first", "second", "x", "y", "count"]
        for cell, picture in model.pictures.items():
            rows = projection_rows(picture.projection)
            yield from ([model.owner(*cell), *picture.axes, x, y, count] for x, y, count in rows)

    def cells(self, area: QRectF, model: Multiples) -> dict[tuple[int, int], QRectF]:
        """Return each picture's square, in the arrangement that makes the squares largest."""
        pairs = list(combinations(range(len(model.coordinates)), 2))
        line, sides = self.fontMetrics().height() + _GAP, 2 if model.has_rival else 1

        def size_with(across: int) -> float:
            down = math.ceil(len(pairs) / across)
            return min(area.width() / across, (area.height() / down - line) / sides)

        across = max(range(1, len(pairs) + 1), key=size_with)
        size = max(size_with(across), 2.0 * _GAP)
        height = line + sides * size
        left = area.center().x() - (across * size - _GAP) / 2
        top = area.center().y() - math.ceil(len(pairs) / across) * height / 2
        squares = {}
        for place, pair in enumerate(pairs):
            x, y = left + place % across * size, top + place // across * height + line
            for side, cell in enumerate((pair, pair[::-1])[:sides]):
                squares[cell] = QRectF(x, y + side * size, size - _GAP, size - _GAP)
        return squares

    def _arrange(self, model: Multiples) -> None:
        is_density = any(picture.projection.density for picture in model.pictures.values())
        self.title.setText("Projections, as densities" if is_density else "Projections")
        whose = f"{model.kind}, with {model.rival} below each" if model.has_rival else model.kind
        self.caption.setText(f"{whose}; {model.randomisation}")

    def _paint(self, painter: QPainter, frame: Frame, model: Multiples) -> None:
        for (column, row), square in self.cells(frame.area, model).items():
            picture = model.pictures[column, row]
            style = rule_style(model.colour) if row > column else STYLES["sobol"]
            inner = Frame(square, Window(), frame.is_for_print)
            paint_projection(painter, inner, picture.projection, style, self.theme)
            if row > column:
                painter.setPen(QColor(self.theme.text))
                above = square.translated(0, -square.height() - 2)
                alignment = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
                painter.drawText(above, alignment, "({}, {})".format(*picture.axes))

    def _cell_at(self, at: QPointF, model: Multiples) -> tuple[int, int] | None:
        squares = self.cells(self.plot.area(), model)
        return next((cell for cell, square in squares.items() if square.contains(at)), None)

    def _describe(self, frame: Frame, at: QPointF, model: Multiples) -> str:
        if (cell := self._cell_at(at, model)) is None:
            return ""
        picture = model.pictures[cell]
        first, second = picture.axes
        return f"{model.owner(*cell)}, {first} and {second}\nt-value {picture.t}"

    def _click(self, x: float, y: float, model: Multiples) -> None:
        frame = self.frame()
        if cell := self._cell_at(QPointF(frame.across([x])[0], frame.up([y])[0]), model):
            self.picked.emit(*model.pictures[cell].axes)
