"""The colour bar at the right of a heat map, with its ticks and the name of what it measures."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Bytes, Floats
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import TickRule
from plrgui.views.figures.ticks import counts
from plrgui.views.theme import Theme

_GAP, _WIDTH, _TICK_GAP = 8, 10, 3
_MOST_TICKS = 9


@dataclass(frozen=True, eq=False)
class ColourBar:
    """A scale from `low` to `high`. `shades` holds its RGBA colours, from the bottom up."""

    label: str
    low: float
    high: float
    shades: Bytes
    ticks: TickRule

    def room(self, metrics: QFontMetrics) -> int:
        """Return the width in pixels of the bar, its numbers and its label."""
        return _GAP + _WIDTH + self._numbers_width(metrics) + metrics.height() - 6

    def paint(
        self,
        painter: QPainter,
        beside: QRectF,
        metrics: QFontMetrics,
        theme: Theme,
        is_for_print: bool,
    ) -> None:
        """Paint the bar at the right of the area `beside`, and as high as it."""
        area = QRectF(beside.right() + _GAP, beside.top(), _WIDTH, beside.height())
        bar, line = Frame(area, Window(0, 1, self.low, self.high), is_for_print), metrics.height()
        bar.cells(painter, self.shades[None], bar.window)
        painter.setPen(QColor(theme.text))
        count = min(_MOST_TICKS, max(2, int(area.height() / (1.5 * line))))
        for value, text in self.ticks(self.low, self.high, count):
            at = QPointF(area.right() + _TICK_GAP, bar.up([value])[0] + line / 3.5)
            painter.drawText(at, text)
        painter.translate(area.right() + self._numbers_width(metrics), area.center().y())
        painter.rotate(-90)
        length = metrics.horizontalAdvance(self.label) + line
        centred = Qt.AlignmentFlag.AlignCenter
        painter.drawText(QRectF(-length / 2, 0, length, line), centred, self.label)

    def _numbers_width(self, metrics: QFontMetrics) -> int:
        counts = range(2, _MOST_TICKS + 1)
        texts = {text for count in counts for _, text in self.ticks(self.low, self.high, count)}
        return 2 * _TICK_GAP + max(map(metrics.horizontalAdvance, texts), default=0)


def t_value_bar(label: str, scale: tuple[float, float]) -> ColourBar:
    """Return a bar with one shade for each whole number. The scale ends half-way between two."""
    return ColourBar(label, *scale, coloured(np.arange(scale[0] + 0.5, scale[1]), scale), counts)


def coloured(values: Floats, scale: tuple[float, float]) -> Bytes:
    """Return each value's colour, from dark blue at the low end to yellow. NaN gets none."""
    position = np.nan_to_num((values - scale[0]) / (scale[1] - scale[0]))
    cells = _shades()[np.clip(255 * position, 0, 255).astype(np.int64)]
    cells[~np.isfinite(values)] = 0
    return cells


@cache
def _shades() -> Bytes:
    return np.asarray(pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=True), np.uint8)
