"""How each curve is drawn. Every rule has a marker of its own, so that a figure reads in grey."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from plrgui.views.theme import Theme

MARKER_SIZE = 3.2

_Corners = list[tuple[float, float]]


def _regular(count: int, radius: float, degrees: float = 0, inner: float = 0) -> _Corners:
    """A polygon with a corner at the top, turned clockwise. With `inner` it is a star."""
    radii = [radius, inner] * count if inner else [radius] * count
    angles = [math.radians(degrees + 360 * i / len(radii)) for i in range(len(radii))]
    return [(r * math.sin(a), -r * math.cos(a)) for r, a in zip(radii, angles, strict=True)]


def _cross(degrees: float) -> _Corners:
    arm = [complex(-0.42, -0.42), complex(-0.42, -1.4), complex(0.42, -1.4)]
    turn = complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
    corners = (corner * 1j**quarter * turn for quarter in range(4) for corner in arm)
    return [(corner.real, corner.imag) for corner in corners]


_POLYGONS = {
    "square": _regular(4, 1.27, 45),
    "triangle": _regular(3, 1.35),
    "diamond": _regular(4, 1.35),
    "down": _regular(3, 1.45, 180),
    "star": _regular(5, 1.65, inner=0.7),
    "cross": _cross(45),
    "plus": _cross(0),
    "left": _regular(3, 1.45, 270),
    "right": _regular(3, 1.45, 90),
    "pentagon": _regular(5, 1.2),
    "hourglass": [(-1.1, -1.2), (1.1, -1.2), (-1.1, 1.2), (1.1, 1.2)],
    "bow": [(-1.2, -1.1), (-1.2, 1.1), (1.2, -1.1), (1.2, 1.1)],
}
_OF_RULES = "circle diamond down star cross plus left right hourglass pentagon".split()  # noqa: SIM905


@dataclass(frozen=True)
class Style:
    """How a curve is drawn: its colour's role in the theme, its marker and its line."""

    role: str
    marker: str = ""
    line: Qt.PenStyle = Qt.PenStyle.SolidLine

    def pen(self, theme: Theme) -> QPen:
        return QPen(theme.colour(self.role), 1.4, self.line)

    def paint_sample(self, painter: QPainter, theme: Theme, centre: QPointF) -> None:
        """Paint a short stretch of the curve for a legend, and leave the painter as it was."""
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self.pen(theme))
        painter.drawLine(centre - QPointF(11, 0), centre + QPointF(11, 0))
        self.paint_marker(painter, theme, centre)
        painter.restore()

    def paint_marker(
        self,
        painter: QPainter,
        theme: Theme,
        at: QPointF,
        size: float = MARKER_SIZE,
        is_hollow: bool = False,
    ) -> None:
        colour = theme.colour(self.role)
        is_outline = is_hollow or self.marker == "ring"
        painter.setPen(QPen(colour, 1.1) if is_outline else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(QColor(theme.paper) if is_hollow else colour)
        if self.marker == "circle":
            painter.drawEllipse(at, size, size)
        elif self.marker == "ring":
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(at, 1.9 * size, 1.9 * size)
        elif self.marker:
            corners = [at + QPointF(*corner) * size for corner in _POLYGONS[self.marker]]
            painter.drawPolygon(QPolygonF(corners))


STYLES = {
    "sobol": Style("sobol", "square"),
    "interlaced-sobol": Style("sobol", "bow", Qt.PenStyle.DashLine),
    "monte-carlo": Style("muted", "triangle"),
    "bound": Style("bound", line=Qt.PenStyle.DashLine),
    "guide": Style("muted", line=Qt.PenStyle.DotLine),
}


def rule_style(colour: int) -> Style:
    """Return the style with this number. Once the markers run out, the line changes."""
    turns, place = divmod(colour, len(_OF_RULES))
    line = Qt.PenStyle.DashDotLine if turns % 2 else Qt.PenStyle.SolidLine
    return Style(f"rule{colour}", _OF_RULES[place], line)
