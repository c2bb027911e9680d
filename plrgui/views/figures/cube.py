"""Three coordinates as a cube that turns, painted without OpenGL."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from plrgui.core.analysis.projections import Cube
from plrgui.core.support.arrays import Floats
from plrgui.views.figures import ticks
from plrgui.views.figures.painting import Frame, paint_dots
from plrgui.views.theme import Theme

_CORNERS = np.array(list(product((0, 1), repeat=3)))
"""Corner i has the binary digits of i as its coordinates."""
_EDGES = [(i, i | bit) for bit in (4, 2, 1) for i in range(8) if not i & bit]
"""Four edges along each axis, in the order of the axes."""
_FACES = [[(0, 1, 3, 2), (4, 5, 7, 6)], [(0, 1, 5, 4), (2, 3, 7, 6)], [(0, 2, 6, 4), (1, 3, 7, 5)]]
"""The corners of the lower and of the upper face across each axis."""
_SHADES = 0.34, 0.22, 0.1
"""How much of the points' colour the faces across each axis have, as if lit from above."""
_VEIL = 215
"""The opacity, of 255, with which a box of points hides those behind it."""
_SIZE_OF_AN_OUTLINE = 0.8
"""An empty box is drawn a little smaller, so that its edges are not those of its neighbours."""
_EDGE_OVER_AREA = 0.585
_LABEL_GAP = 13
_MOST_ROUND_DOTS = 2048


class Turn(NamedTuple):
    """The angles from which the cube is seen, in degrees: round its upright axis, and above it."""

    around: float = 30.0
    above: float = 22.0

    def moved(self, around: float, above: float) -> "Turn":
        return Turn((self.around + around) % 360, min(90, max(-90, self.above + above)))

    def matrix(self) -> Floats:
        """Return the rows that give a point's place to the right, upwards and away."""
        around, above = math.radians(self.around), math.radians(self.above)
        right = np.array([math.cos(around), math.sin(around), 0])
        back, up = np.array([-math.sin(around), math.cos(around), 0]), np.array([0, 0, 1])
        cosine, sine = math.cos(above), math.sin(above)
        return np.array([right, cosine * up + sine * back, cosine * back - sine * up])


class CubeDrawing:
    """A cube's points, sorted into its boxes, which are painted from the back to the front."""

    def __init__(self, cube: Cube) -> None:
        self._cube, shape = cube, np.array(cube.counts.shape)
        places = np.array(list(np.ndindex(*cube.counts.shape)))
        sizes = np.where(cube.counts.ravel() > 0, 1.0, _SIZE_OF_AN_OUTLINE)[:, None, None]
        self._corners = (places[:, None] + 0.5 + sizes * (_CORNERS - 0.5)) / shape - 0.5
        scaled = cube.points / cube.sides
        boxes = np.ravel_multi_index(tuple((scaled * shape).astype(np.int64).T), cube.counts.shape)
        order = np.argsort(boxes, kind="stable")
        self._points = scaled[order] - 0.5
        self._starts = np.searchsorted(boxes[order], np.arange(len(places) + 1))

    def paint(self, painter: QPainter, frame: Frame, turn: Turn, role: str, theme: Theme) -> None:
        matrix, centre = turn.matrix(), frame.area.center()
        edge = _EDGE_OVER_AREA * frame.area.width()

        def on_screen(points: Floats) -> Floats:
            return np.asarray(points @ matrix[:2].T * (edge, -edge) + (centre.x(), centre.y()))

        corners, (x, y) = on_screen(self._corners), on_screen(self._points).T.copy()
        colour, counts = theme.colour(role), self._cube.counts.ravel()
        size = min(4.0, max(1.0, 0.3 * frame.area.width() / math.sqrt(len(x) or 1)))
        is_smooth = len(x) <= _MOST_ROUND_DOTS or frame.is_for_print
        near_faces = [faces[int(away < 0)] for faces, away in zip(_FACES, matrix[2], strict=True)]
        for box in np.argsort(-self._corners.mean(axis=1) @ matrix[2], kind="stable").tolist():
            at = [QPointF(*corner) for corner in corners[box].tolist()]
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not counts[box]:
                painter.setPen(QPen(theme.colour("warning"), 1))
                painter.drawLines([QLineF(at[i], at[k]) for i, k in _EDGES])
                continue
            painter.setPen(QPen(_mixed(theme.colour("paper"), colour, 0.55), 1))
            for face, shade in zip(near_faces, _SHADES, strict=True):
                painter.setBrush(_mixed(theme.colour("paper"), colour, shade, _VEIL))
                painter.drawPolygon(QPolygonF([at[i] for i in face]))
            own = slice(*self._starts[box : box + 2])
            paint_dots(painter, x[own], y[own], colour, size, frame.is_for_print, is_smooth)
        painter.setClipping(False)
        painter.setPen(theme.colour("text"))
        self._name_axes(painter, on_screen(_CORNERS - 0.5))

    def _name_axes(self, painter: QPainter, corners: Floats) -> None:
        """Write each coordinate's name beside the lowest or the leftmost of its four edges."""
        centre = corners.mean(axis=0)
        for axis, j in enumerate(self._cube.coordinates):
            ends = corners[np.array(_EDGES[4 * axis : 4 * axis + 4])]
            along, middles = ends[0, 1] - ends[0, 0], ends.mean(axis=1) - centre
            length = float(np.hypot(*along))
            normal = np.array([-along[1], along[0]]) / length if length else np.array([0.0, 1.0])
            outwards = normal if normal @ (-1, 0 if axis == 2 else 9) > 0 else -normal
            x, y = centre + middles[np.argmax(middles @ outwards)] + _LABEL_GAP * outwards
            box = QRectF(x - 40, y - 12, 80, 24)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, f"x{ticks.lowered(j)}")


def _mixed(base: QColor, tint: QColor, share: float, opacity: int = 255) -> QColor:
    parts = [(x.red(), x.green(), x.blue()) for x in (base, tint)]
    red, green, blue = (round(a + share * (b - a)) for a, b in zip(*parts, strict=True))
    return QColor(red, green, blue, opacity)
