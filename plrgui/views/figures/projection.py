"""A projection: the points of a pair or of a slice, or their density, under a grid of boxes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen

from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.pictures import Picture
from plrgui.core.analysis.projections import Cut, Grid, Projection
from plrgui.state.explore.settings import SMALLEST_WINDOW
from plrgui.views.figures import ticks
from plrgui.views.figures.boxes import paint_examples, paint_grid
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame, paint_dots, tinted
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import Style
from plrgui.views.theme import Theme

ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Up: (0, 1),
}
NO_AXIS = Axis("", lambda *_: [])

_HOVER_PIXELS = 10
_LINE_BAND = 0.42, 0.58
"""The heights between which a single coordinate's intervals are drawn."""


@dataclass(frozen=True, eq=False)
class Scatter:
    """A picture, with the name and the style of its points."""

    kind: str
    style: Style
    picture: Picture
    randomisation: str
    """The scramble and the seed, for print."""
    noun: str = "coordinate"
    """What the axes show."""
    share: str = ""
    """The group's share of the merit, in words, where it is known."""
    is_tinted: bool = False
    """Whether every uneven box is coloured, which suits a grid that the user has chosen."""


class ProjectionFigure(Figure[Scatter]):
    """Draws a projection. Its arrow keys ask for a neighbouring pair or slice."""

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
        if isinstance(event, QKeyEvent) and is_press and event.key() in ARROWS:
            self._press_arrow(*ARROWS[Qt.Key(event.key())])
            return True
        return super().eventFilter(watched, event)

    def display(self, model: Scatter | None) -> None:
        """Show a picture. Its share arrives later, and then changes only the caption."""
        shown = self.model
        is_new_share = shown is not None and model is not None and shown.share != model.share
        if shown and model and is_new_share and vars(shown) == vars(model) | {"share": shown.share}:
            self.model = model
            self._arrange(model)
        else:
            super().display(model)

    def subject(self) -> str:
        if (model := self.model) is None:
            return ""
        picture = model.picture
        *others, last = map(str, picture.group if picture.cube else picture.axes)
        listed = (
            f"{model.noun}s {', '.join(others)} and {last}" if others else f"{model.noun} {last}"
        )
        words = f"{self.title.text()}, on the {listed}"
        if picture.cuts and not picture.cube:
            words += f", for the points with {slice_in_words(picture.cuts)}"
        return f"{words}."

    def table(self, model: Scatter) -> Iterator[Sequence[object]]:
        projection, axes = model.picture.projection, model.picture.axes
        names = [f"x{j}" for j in axes]
        if projection.density is None:
            yield ["n", *names]
            columns = projection.points.T[: len(axes)].tolist()
            yield from zip(projection.numbers.tolist(), *columns, strict=True)
            return
        yield [*(f"cell_centre_{name}" for name in names), "points"]
        yield from ((*row[: len(axes)], row[-1]) for row in projection_rows(projection))

    def _press_arrow(self, across: int, up: int) -> None:
        self.stepped.emit(across, up)

    def _arrange(self, model: Scatter) -> None:
        picture = model.picture
        across, *up = (Axis(f"{model.noun} {j}", ticks.dyadic) for j in picture.axes)
        self.plot.is_compact = bool(up) and not self.is_for_print
        self.set_axes(across, up[0] if up else NO_AXIS)
        self.plot.getAxis("left").setOpacity(float(bool(up)))
        is_density = picture.projection.density is not None
        self.title.setText(f"{model.kind}, density" if is_density else model.kind)
        self._set_caption(model, _about_boxes(picture), slice_in_words(picture.cuts))

    def _set_caption(self, model: Scatter, about_boxes: str, about_place: str) -> None:
        """On the screen, the controls above the plot say which slice and which scramble it is."""
        t = model.picture.t
        facts = ["No t-value" if t is None else f"t-value {t}", model.share]
        parts = [", ".join(filter(None, facts)), about_boxes]
        if self.is_for_print:
            parts += [about_place, model.randomisation]
        self.caption.setText("; ".join(filter(None, parts)))

    def _paint(self, painter: QPainter, frame: Frame, model: Scatter) -> None:
        projection, theme = model.picture.projection, self.theme
        if len(model.picture.axes) == 1:
            _paint_line(painter, frame, projection, model.style, theme)
            return
        paint_projection(painter, frame, projection, model.style, theme, model.is_tinted)
        if projection.boxes:
            paint_examples(painter, frame, projection.boxes, theme, self.fontMetrics())
        elif projection.density is None and not len(projection.points):
            words = "No point lies in this part\nof the square."
            painter.drawText(frame.area, Qt.AlignmentFlag.AlignCenter, words)

    def _describe(self, frame: Frame, at: QPointF, model: Scatter) -> str:
        projection, lines = model.picture.projection, []
        distance, i = frame.nearest(projection.points[:, 0], projection.points[:, 1], at)
        if distance <= _HOVER_PIXELS:
            places = 4 + max(0, round(-math.log10(frame.window.right - frame.window.left)))
            shown = projection.points[i, : len(model.picture.axes)]
            lines.append(f"Point n = {projection.numbers[i]:,}")
            lines.append("(" + ", ".join(f"{x:.{places}f}" for x in shown) + ")")
        for name, grid in (("cell", projection.density), ("box", projection.boxes)):
            if grid and (count := _count_at(grid, *frame.to_units(at))) is not None:
                lines.append(f"{count:,} in this {name}; even is {grid.fair:g}")
        if projection.density:
            lines.append("Zoom in to see points")
        return "\n".join(lines)


def slice_in_words(cuts: Sequence[Cut]) -> str:
    """Return where a slice lies, such as "x₁₄ from 0 to 1/2"."""
    return ", ".join(
        f"x{ticks.lowered(j)} from {in_words.dyadic(interval, depth)} to "
        f"{in_words.dyadic(interval + 1, depth)}"
        for j, depth, interval in cuts
    )


def boxes_in_words(counts: Grid | None, has_too_many: bool = False) -> str:
    if counts is None:
        return "zoom in for boxes" if has_too_many else ""
    excess = counts.excess()
    if not excess.any():
        return "all boxes even" if counts.fair >= 1 else "no box holds two"
    if counts.fair >= 1 and 2 * np.count_nonzero(counts.counts) == counts.counts.size:
        return "half the boxes empty"
    return f"{np.count_nonzero(excess > 0):,} boxes too full"


def _about_boxes(picture: Picture) -> str:
    if len(picture.axes) == 1 and picture.t == 0:
        return "one in each interval"
    return boxes_in_words(picture.projection.boxes, picture.shape is not None)


def projection_rows(projection: Projection) -> Iterator[tuple[float, float, int]]:
    """Yield each point, or the centre of each cell of the density, with its count."""
    yield from ((x, y, 1) for x, y in projection.points.tolist())
    if density := projection.density:
        (left, right, bottom, top), (across, up) = density.extent, density.counts.shape
        for (i, k), count in np.ndenumerate(density.counts):
            x, y = (i + 0.5) / across, (k + 0.5) / up
            yield left + x * (right - left), bottom + y * (top - bottom), int(count)


def paint_projection(
    painter: QPainter,
    frame: Frame,
    projection: Projection,
    style: Style,
    theme: Theme,
    is_tinted: bool = False,
) -> None:
    colour, area = theme.colour(style.role), frame.area
    if projection.density:
        _paint_density(painter, frame, projection.density, colour)
    if projection.boxes:
        paint_grid(painter, frame, projection.boxes, theme, is_tinted)
    x, y = frame.across(projection.points[:, 0]), frame.up(projection.points[:, 1])
    inside = (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())
    if count := int(np.count_nonzero(inside)):
        size = min(7.0, max(1.25, 0.36 * area.width() / math.sqrt(count)))
        paint_dots(painter, x[inside], y[inside], colour, size, frame.is_for_print)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(QColor(theme.muted), 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(area.adjusted(0, 0.5, -1, 0))


def _paint_density(painter: QPainter, frame: Frame, density: Grid, colour: QColor) -> None:
    """Paint an even spread in half-tone, so that too many and too few points both show."""
    shade = density.counts / (2 * max(density.fair, 0.5))
    frame.cells(painter, tinted(colour, np.minimum(shade, 1)), density.extent)


def _paint_line(
    painter: QPainter, frame: Frame, projection: Projection, style: Style, theme: Theme
) -> None:
    """Paint one coordinate as a strip of N intervals, so that it cannot pass for a square."""
    area, window, colour = frame.area, frame.window, theme.colour(style.role)
    low, high = (area.bottom() - share * area.height() for share in _LINE_BAND)
    strip = Frame(area.adjusted(0, high - area.top(), -1, low - area.bottom()), window)
    if projection.density:
        _paint_density(painter, strip, projection.density, colour)
    if projection.boxes:
        paint_grid(painter, strip, projection.boxes, theme, is_tinted=True)
    painter.setPen(QPen(QColor(theme.muted), 1))
    painter.drawLines([QLineF(area.left(), y, area.right(), y) for y in (low, high)])
    x = frame.across(projection.points[:, 0])
    paint_dots(painter, x, np.full(len(x), area.center().y()), colour, 5.0, frame.is_for_print)
    painter.setPen(QColor(theme.muted))
    above = area.adjusted(0, 0, 0, high - area.bottom() - 8)
    place = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
    painter.drawText(above, place, "One coordinate is a line,\nhere cut into N equal intervals.")


def _count_at(grid: Grid, x: float, y: float) -> int | None:
    (left, right, bottom, top), (across, up) = grid.extent, grid.counts.shape
    if not (left <= x < right and bottom <= y < top):
        return None
    column, row = (x - left) / (right - left) * across, (y - bottom) / (top - bottom) * up
    return int(grid.counts[min(int(column), across - 1), min(int(row), up - 1)])
