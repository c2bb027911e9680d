"""Painting the dyadic boxes of a projection: their grid, the uneven ones, and two examples."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from plrgui.core.analysis.projections import Grid, Window
from plrgui.views.figures.painting import Frame, tinted
from plrgui.views.theme import Theme

_EXAMPLES = (-1, "warning", (0.25, 0.72)), (1, "text", (0.7, 0.28))
"""For too few and too many points: the colour's role, and where in view to look for such a box."""
_LABEL_MARGIN = 8


def paint_grid(painter: QPainter, frame: Frame, boxes: Grid, theme: Theme, is_tinted: bool) -> None:
    """Paint the lines between the boxes, where they are far enough apart to be told apart."""
    left, right, bottom, top = boxes.extent
    for sign, role in ((1, "too_many"), (-1, "too_few")) if is_tinted else ():
        frame.cells(
            painter, tinted(theme.colour(role), 0.42 * (boxes.excess() == sign)), boxes.extent
        )
    size, (across, up) = frame.rectangle(boxes.extent), boxes.counts.shape
    line = QColor(theme.muted)
    line.setAlpha(110)
    painter.setPen(QPen(line, 1))
    xs = np.linspace(left, right, across + 1) if size.width() >= 4 * across else np.empty(0)
    frame.rule(painter, xs, np.linspace(bottom, top, up + 1) if size.height() >= 4 * up else [])


def paint_examples(
    painter: QPainter, frame: Frame, boxes: Grid, theme: Theme, metrics: QFontMetrics
) -> None:
    """Outline one box with too few points and one with too many, and write their counts."""
    (left, right, bottom, top), shape = boxes.extent, np.array(boxes.counts.shape)
    width, height = (right - left) / shape[0], (top - bottom) / shape[1]
    for sign, role, near in _EXAMPLES:
        places = np.argwhere(boxes.excess() == sign)
        if not len(places):
            continue
        i, k = places[np.abs((places + 0.5) / shape - near).sum(axis=1).argmin()].tolist()
        x, y = left + i * width, bottom + k * height
        box = frame.rectangle(Window(x, x + width, y, y + height)).intersected(frame.area)
        painter.setPen(QPen(theme.colour(role), 2, j=Qt.PenJoinStyle.MiterJoin))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box.adjusted(1, 1, -1, -1) if box.width() > 8 else box)
        count = int(boxes.counts[i, k])
        text = {0: "empty", 1: "1 point"}.get(count, f"{count:,} points")
        words = f"{text}, not {boxes.fair:,.0f}" if sign > 0 and boxes.fair >= 1 else text
        label = _label_size(words, metrics)
        if label.width() + _LABEL_MARGIN > box.width() > label.width() / 2:
            words = words.replace(", ", ",\n")  # or it would reach into an empty neighbour
            label = _label_size(words, metrics)
        _place_label(label, box, frame.area, near[1])
        painter.setPen(QPen(theme.colour(role), 1))
        painter.setBrush(theme.colour("paper"))
        painter.drawRect(label)
        painter.setPen(theme.colour("text"))
        painter.drawText(label, Qt.AlignmentFlag.AlignCenter, words)


def _label_size(words: str, metrics: QFontMetrics) -> QRectF:
    size = metrics.size(0, words)
    return QRectF(0, 0, size.width() + _LABEL_MARGIN, size.height() + 2)


def _place_label(label: QRectF, box: QRectF, area: QRectF, height: float) -> None:
    """Put the label across a tall box, at this share of its height, and otherwise above it."""
    y = box.top() - label.height() / 2
    if box.height() > 2 * label.height():
        y = box.bottom() - height * box.height()
    label.moveCenter(QPointF(box.center().x(), y))
    label.moveLeft(min(max(area.left() + 2, label.left()), area.right() - label.width() - 2))
    label.moveTop(max(area.top() + 2, label.top()))
