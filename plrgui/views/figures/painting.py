"""Drawing in a plot's units with QPainter."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QImage, QPainter, QPen, QPixmap, QPolygonF

from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Bytes, Floats
from plrgui.views.figures.styles import Style
from plrgui.views.theme import current_theme

_PRINT_PIXELS = 768
_BATCH = 64
"""Painting holds the GIL, and an export paints on a worker thread."""


@dataclass(frozen=True)
class Frame:
    """The map from a window in the plot's units to an area in pixels."""

    area: QRectF
    window: Window
    is_for_print: bool = False

    def across(self, x: Floats | Sequence[float]) -> Floats:
        left, right = self.window[:2]
        return self.area.left() + np.subtract(x, left, dtype=np.float64) * (
            self.area.width() / (right - left)
        )

    def up(self, y: Floats | Sequence[float]) -> Floats:
        bottom, top = self.window[2:]
        return self.area.bottom() - np.subtract(y, bottom, dtype=np.float64) * (
            self.area.height() / (top - bottom)
        )

    def to_units(self, at: QPointF) -> tuple[float, float]:
        (left, right, bottom, top), area = self.window, self.area
        return (
            left + (at.x() - area.left()) / area.width() * (right - left),
            bottom + (area.bottom() - at.y()) / area.height() * (top - bottom),
        )

    def rectangle(self, extent: Window) -> QRectF:
        (left, right), (bottom, top) = self.across(extent[:2]), self.up(extent[2:])
        return QRectF(left, top, right - left, bottom - top)

    def polygon(self, x: Floats, y: Floats) -> QPolygonF:
        return QPolygonF([QPointF(*at) for at in zip(self.across(x), self.up(y), strict=True)])

    def nearest(self, x: Floats, y: Floats, at: QPointF) -> tuple[float, int]:
        """The distance in pixels to the nearest of these points, and its index."""
        distances = np.hypot(self.across(x) - at.x(), self.up(y) - at.y())
        return (float(distances.min()), int(distances.argmin())) if len(x) else (np.inf, 0)

    def rule(
        self, painter: QPainter, xs: Floats | Sequence[float], ys: Floats | Sequence[float]
    ) -> None:
        """Lines across the whole area."""
        area = self.area
        lines = [QLineF(x, area.top(), x, area.bottom()) for x in self.across(xs)]
        painter.drawLines(lines + [QLineF(area.left(), y, area.right(), y) for y in self.up(ys)])

    def cells(self, painter: QPainter, colours: Bytes, extent: Window) -> None:
        """Fill the extent with RGBA cells, indexed by column and then row from the bottom."""
        pixels = colours.transpose(1, 0, 2)[::-1]
        if self.is_for_print:  # viewers blur a small image when they enlarge it
            for axis in (0, 1):
                pixels = pixels.repeat(max(1, _PRINT_PIXELS // pixels.shape[axis]), axis)
        pixels = np.ascontiguousarray(pixels)
        image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888)
        target = self.rectangle(extent)
        # Painting only what shows keeps a deep zoom within Qt's range of coordinates.
        shown = target.intersected(self.area)
        scale_x, scale_y = image.width() / target.width(), image.height() / target.height()
        source = QRectF(
            (shown.left() - target.left()) * scale_x,
            (shown.top() - target.top()) * scale_y,
            shown.width() * scale_x,
            shown.height() * scale_y,
        )
        if not shown.isEmpty():
            painter.drawImage(shown, image.copy(), source)


def paint_dots(
    painter: QPainter,
    x: Floats,
    y: Floats,
    colour: QColor,
    size: float,
    is_for_print: bool,
    is_smooth: bool = True,
) -> None:
    """Paint dots at these pixels. On the screen, tiny ones are square, which is much quicker."""
    is_round = is_for_print or (is_smooth and size > 2.2)
    cap = Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.SquareCap
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_smooth)
    painter.setPen(QPen(colour, size if is_round else max(1.0, 0.89 * size), c=cap))
    for first in range(0, len(x), _BATCH):
        batch = slice(first, first + _BATCH)
        painter.drawPointsNp(x[batch], y[batch])  # type: ignore[arg-type]


def tinted(colour: QColor, opacity: Floats) -> Bytes:
    """Return RGBA cells of one colour, each with its own opacity from 0 to 1."""
    cells = np.empty((*opacity.shape, 4), np.uint8)
    cells[..., :3] = colour.red(), colour.green(), colour.blue()
    cells[..., 3] = 255 * opacity
    return cells


def blank_pixmap(width: int, height: int) -> QPixmap:
    pixmap = QPixmap(3 * width, 3 * height)
    pixmap.setDevicePixelRatio(3)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap


def sample_pixmap(style: Style, is_opaque: bool = False) -> QPixmap:
    """A short stretch of a curve, as a legend shows it."""
    pixmap, theme = blank_pixmap(24, 14), current_theme()
    if is_opaque:  # a selected row has the first rule's colour
        pixmap.fill(theme.colour("paper"))
    with QPainter(pixmap) as painter:
        style.paint_sample(painter, theme, QPointF(12, 7))
    return pixmap


def glyph(name: str, colour: str) -> QIcon:
    """A line icon. Fonts and icon themes differ too much between systems to rely on."""
    strokes = {
        "export": [
            [(8, 2), (8, 10)],
            [(5, 7), (8, 10), (11, 7)],
            [(3, 11), (3, 13), (13, 13), (13, 11)],
        ],
        "maximise": [[(3, 7), (3, 3), (7, 3)], [(13, 9), (13, 13), (9, 13)], [(3, 3), (13, 13)]],
    }
    pixmap = blank_pixmap(16, 16)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colour), 1.3))
        for stroke in strokes[name]:
            painter.drawPolyline([QPointF(*point) for point in stroke])
    return QIcon(pixmap)
