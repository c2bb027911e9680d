"""A projection: points or their density, under a grid of dyadic boxes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen

from plrgui.core.analysis.pairs import Quality
from plrgui.core.analysis.projections import Grid, Projection
from plrgui.core.support.arrays import Bytes, Floats
from plrgui.state.explore.pictures import Picture
from plrgui.state.explore.settings import SMALLEST_WINDOW
from plrgui.views.figures import ticks
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import Style
from plrgui.views.theme import Theme

_HOVER_PIXELS = 10
_BATCH = 64
"""Painting holds the GIL, and an export paints on a worker thread."""
_STEPS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Up: (0, 1),
}


@dataclass(frozen=True, eq=False)
class Scatter:
    """A picture of two coordinates, with the name and the style of its points."""

    kind: str
    style: Style
    picture: Picture
    randomisation: str
    """The scramble and the seed, for print."""
    noun: str = "coordinate"
    """What the axes show."""


class ProjectionFigure(Figure[Scatter]):
    """Draws a projection. Its arrow keys ask for a neighbouring pair."""

    stepped = Signal(int, int)
    is_square = True
    print_aspect = 0.95

    def __init__(self, name: str, tip: str, theme: Theme | None = None) -> None:
        super().__init__(name, tip, theme)
        self.plot.is_compact = not self.is_for_print
        self.box.setMouseEnabled(True, True)
        least = {"minXRange": SMALLEST_WINDOW, "minYRange": SMALLEST_WINDOW}
        self.box.setLimits(xMin=0, xMax=1, yMin=0, yMax=1, **least)
        self.set_axes(Axis("coordinate 1", ticks.dyadic), Axis("coordinate 2", ticks.dyadic))
        self.plot.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if isinstance(event, QKeyEvent) and is_press and event.key() in _STEPS:
            self.stepped.emit(*_STEPS[Qt.Key(event.key())])
            return True
        return super().eventFilter(watched, event)

    def table(self, model: Scatter) -> Iterator[Sequence[object]]:
        projection, (first, second) = model.picture.projection, model.picture.pair
        names = [f"x{first}", f"x{second}" if model.picture.quality else "n/N"]
        if projection.density is None:
            yield ["n", *names]
            yield from zip(projection.numbers.tolist(), *projection.points.T.tolist(), strict=True)
            return
        yield [*(f"cell_centre_{name}" for name in names), "points"]
        yield from projection_rows(projection)

    def _arrange(self, model: Scatter) -> None:
        picture, projection = model.picture, model.picture.projection
        first, second = picture.pair
        up = f"{model.noun} {second}" if picture.quality else "point number n / N"
        self.set_axes(Axis(f"{model.noun} {first}", ticks.dyadic), Axis(up, ticks.dyadic))
        self.title.setText(model.kind if projection.density is None else f"{model.kind}, density")
        quality, parts = picture.quality, []
        if quality is None:
            parts.append(f"The {projection.count:,} points of the only coordinate")
        elif quality.t is None:
            parts.append("No t-value")
        else:
            parts.append(
                f"t-value {quality.t}" if picture.shape else f"Unevenness: t-value {quality.t}"
            )
        if projection.boxes is not None and picture.shape:
            parts.append(_about_boxes(projection.boxes, picture.shape, self.is_for_print))
        elif picture.shape and not self.is_for_print:
            parts.append("zoom in for boxes")
        elif quality:
            on_average = " on average" if quality.t is None else ""
            parts.append(f"pair's B = {quality.discrepancy:.2e}{on_average}")
        if self.is_for_print and model.randomisation:
            parts.append(model.randomisation)
        self.caption.setText(", ".join(parts))

    def _paint(self, painter: QPainter, frame: Frame, model: Scatter) -> None:
        projection = model.picture.projection
        paint_projection(painter, frame, projection, model.style, self.theme)
        if projection.density is None and not len(projection.points):
            words = "No point lies in this part\nof the square."
            painter.drawText(frame.area, Qt.AlignmentFlag.AlignCenter, words)

    def _describe(self, frame: Frame, at: QPointF, model: Scatter) -> str:
        projection, lines = model.picture.projection, []
        distance, i = frame.nearest(projection.points[:, 0], projection.points[:, 1], at)
        if distance <= _HOVER_PIXELS:
            places = 4 + max(0, round(-math.log10(frame.window.right - frame.window.left)))
            shown = projection.points[i, : 2 if model.picture.quality else 1]
            lines.append(f"Point n = {projection.numbers[i]:,}")
            lines.append("(" + ", ".join(f"{x:.{places}f}" for x in shown) + ")")
        for name, grid in (("cell", projection.density), ("box", projection.boxes)):
            if grid and (count := _count_at(grid, *frame.to_units(at))) is not None:
                lines.append(f"{count:,} in this {name}; even is {grid.fair:g}")
        if projection.density:
            lines.append("Zoom in to see points")
        return "\n".join(lines)


def _about_boxes(boxes: Grid, shape: tuple[int, int], has_key: bool) -> str:
    grid, excess = " × ".join(ticks.power(2, depth) for depth in shape), boxes.excess()
    if not excess.any():
        return f"{grid}: {'all boxes even' if boxes.fair >= 1 else 'no box holds two'}"
    words = f"{grid}: {np.count_nonzero(excess > 0):,} boxes too full"
    return f"{words} (pink; yellow ones hold too few)" if has_key else words


def describe_pair(kind: str, pair: tuple[int, int], quality: Quality) -> str:
    return f"{kind}, {pair[0]} and {pair[1]}\nt-value {quality.t}, B = {quality.discrepancy:.2e}"


def projection_rows(projection: Projection) -> Iterator[tuple[float, float, int]]:
    """Each point, or the centre of each cell of the density, with its count."""
    yield from ((x, y, 1) for x, y in projection.points.tolist())
    if density := projection.density:
        (left, right, bottom, top), (across, up) = density.extent, density.counts.shape
        for (i, k), count in np.ndenumerate(density.counts):
            x, y = (i + 0.5) / across, (k + 0.5) / up
            yield left + x * (right - left), bottom + y * (top - bottom), int(count)


def paint_projection(
    painter: QPainter, frame: Frame, projection: Projection, style: Style, theme: Theme
) -> None:
    colour = theme.colour(style.role)
    if density := projection.density:
        # An even spread is half-tone, so that too many and too few points both show.
        shade = density.counts / (2 * max(density.fair, 0.5))
        frame.cells(painter, _tinted(colour, np.minimum(shade, 1)), density.extent)
    if boxes := projection.boxes:
        _paint_boxes(painter, frame, boxes, theme)
    x, y = frame.across(projection.points[:, 0]), frame.up(projection.points[:, 1])
    area = frame.area
    inside = (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())
    if count := int(np.count_nonzero(inside)):
        size = min(7.0, max(1.25, 0.36 * area.width() / math.sqrt(count)))
        is_round = size > 2.2 or frame.is_for_print
        cap = Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.SquareCap
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, size if is_round else max(1.0, 0.89 * size), c=cap))
        x, y = x[inside], y[inside]
        for first in range(0, count, _BATCH):
            batch = slice(first, first + _BATCH)
            painter.drawPointsNp(x[batch], y[batch])  # type: ignore[arg-type]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(QColor(theme.muted), 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(area.adjusted(0, 0.5, -1, 0))


def _paint_boxes(painter: QPainter, frame: Frame, boxes: Grid, theme: Theme) -> None:
    excess, (left, right, bottom, top) = boxes.excess(), boxes.extent
    for sign, role in ((1, "too_many"), (-1, "too_few")):
        frame.cells(painter, _tinted(theme.colour(role), 0.42 * (excess == sign)), boxes.extent)
    size, (across, up) = frame.rectangle(boxes.extent), boxes.counts.shape
    line = QColor(theme.muted)
    line.setAlpha(110)
    painter.setPen(QPen(line, 1))
    xs = np.linspace(left, right, across + 1) if size.width() >= 4 * across else np.empty(0)
    frame.rule(painter, xs, np.linspace(bottom, top, up + 1) if size.height() >= 4 * up else [])


def _tinted(colour: QColor, opacity: Floats) -> Bytes:
    cells = np.empty((*opacity.shape, 4), np.uint8)
    cells[..., :3] = colour.red(), colour.green(), colour.blue()
    cells[..., 3] = 255 * opacity
    return cells


def _count_at(grid: Grid, x: float, y: float) -> int | None:
    (left, right, bottom, top), (across, up) = grid.extent, grid.counts.shape
    if not (left <= x < right and bottom <= y < top):
        return None
    column, row = (x - left) / (right - left) * across, (y - bottom) / (top - bottom) * up
    return int(grid.counts[min(int(column), across - 1), min(int(row), up - 1)])
