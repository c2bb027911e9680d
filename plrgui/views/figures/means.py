"""The mean of each replicate, with the 95% interval that they give together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Floats
from plrgui.views.figures import ticks
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import rule_style

_HOVER_PIXELS = 24


@dataclass(frozen=True, eq=False)
class Means:
    """One output's mean over each replicate. The error is NaN where there is no interval."""

    name: str
    means: Floats
    value: float
    error: float

    @property
    def edges(self) -> list[float]:
        return [] if math.isnan(self.error) else [self.value - self.error, self.value + self.error]


class MeansFigure(Figure[Means]):
    """Draws a dot for each replicate, their mean as a line, and its interval as a band."""

    def table(self, model: Means) -> Iterator[Sequence[object]]:
        yield ["replicate", model.name]
        yield from enumerate(model.means.tolist())

    def description(self) -> str:
        return self.caption.text()

    def _arrange(self, model: Means) -> None:
        band = ", and the band is its 95% interval" if model.edges else ""
        self.caption.setText(f"Each dot is one replicate. The line is their mean{band}.")
        self.set_axes(Axis("replicate", ticks.counts), Axis(model.name, ticks.round_numbers))
        heights = np.append(model.means, model.edges)
        pad = max(0.1 * np.ptp(heights), 1e-12 * abs(model.value)) or 1.0
        if not np.ptp(heights):
            pad = 0.01 * abs(model.value) or 1.0
        right = len(model.means) - 0.5
        self.show_window(Window(-0.5, right, heights.min() - pad, heights.max() + pad))

    def _paint(self, painter: QPainter, frame: Frame, model: Means) -> None:
        self._paint_grid(painter, frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        style, ends = rule_style(0), np.array([-0.5, len(model.means) - 0.5])
        if model.edges:
            tint = QColor(self.theme.colour(style.role))
            tint.setAlpha(40)
            painter.setPen(QPen(Qt.PenStyle.NoPen))
            painter.setBrush(tint)
            painter.drawPolygon(frame.polygon(np.r_[ends, ends[::-1]], np.repeat(model.edges, 2)))
        painter.setPen(style.pen(self.theme))
        painter.drawPolyline(frame.polygon(ends, np.full(2, model.value)))
        for at in frame.polygon(np.arange(float(len(model.means))), model.means).toList():
            style.paint_marker(painter, self.theme, at, 4.0)

    def _describe(self, frame: Frame, at: QPointF, model: Means) -> str:
        distance, i = frame.nearest(np.arange(float(len(model.means))), model.means, at)
        return f"Replicate {i}: {model.means[i]:.8g}" if distance <= _HOVER_PIXELS else ""
