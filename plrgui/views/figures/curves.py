"""Curves, on a logarithmic axis unless they are counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Floats
from plrgui.views.figures import ticks
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import MARKER_SIZE, Style

POINTS = Axis("points N", ticks.powers_of_two)

_SHORT_NAMES = {"mean square discrepancy B": "B", "root mean square error": "error"}
_MAX_MARKERS = 40
_MAX_VERTICES = 600
_HOVER_PIXELS = 24


@dataclass(frozen=True, eq=False)
class Trace:
    """One named curve of a chart."""

    key: str
    """What `Chart.hidden` knows it by."""
    name: str
    style: Style
    x: Floats
    y: Floats
    """The values, or their log10 on a logarithmic chart."""
    band: Floats | None = None
    """log10 of the lower and the upper edge."""
    note: str = ""
    sets_range: bool = True
    stand_in: str = ""
    """What the points left of `stand_in_below` are of, where that is not what the name says."""
    stand_in_below: float = 0

    @property
    def label(self) -> str:
        """Its entry in a legend, which says at which sizes another search stands in."""
        name = self.name
        if self.stand_in:
            name += f"; below N = {ticks.power(2, int(self.stand_in_below))}, {self.stand_in}"
        return f"{name} {self.note}".strip()

    def name_at(self, x: float) -> str:
        is_own = x >= self.stand_in_below or not self.stand_in
        return self.name if is_own else f"{self.stand_in}, in place of {self.name}"

    @classmethod
    def of(
        cls, key: str, name: str, style: Style, values: dict[int, float], note: str = ""
    ) -> "Trace":
        kept = {x: value for x, value in sorted(values.items()) if 0 < value < np.inf}
        return cls(
            key, name, style, np.array(list(kept), float), np.log10(list(kept.values())), None, note
        )


@dataclass(frozen=True, eq=False)
class Chart:
    """Curves with their axes and texts: all that a `CurveFigure` draws."""

    traces: Sequence[Trace]
    across: Axis
    quantity: str
    """The name of the vertical axis."""
    title: str = ""
    caption: str = ""
    hidden: Sequence[str] = field(default_factory=tuple)
    span: tuple[float, float] | None = None
    remark: str = ""
    """A sentence for the screen alone, which stands below the legend."""
    description: str = ""
    """Sentences for the caption of a figure in a paper."""
    is_logarithmic: bool = True

    @property
    def shown(self) -> list[Trace]:
        return [trace for trace in self.traces if trace.key not in self.hidden and len(trace.x)]


class CurveFigure(Figure[Chart]):
    """Draws a chart."""

    print_aspect = 0.7

    def table(self, model: Chart) -> Iterator[Sequence[object]]:
        is_points = model.across == POINTS
        yield ["curve", "N" if is_points else "index", model.quantity or "weight", "lower", "upper"]
        for trace in model.shown:
            edges = [["", ""]] * len(trace.x) if trace.band is None else (10**trace.band.T).tolist()
            for x, y, band in zip(trace.x.tolist(), trace.y.tolist(), edges, strict=True):
                yield [
                    trace.name_at(x),
                    round(2**x) if is_points else int(x),
                    float(f"{10**y:.12g}") if model.is_logarithmic else int(y),
                    *band,
                ]

    def legend_for_print(self) -> Sequence[tuple[Style, str]]:
        shown = self.model.shown if self.model else []
        return [(trace.style, trace.label) for trace in shown] if len(shown) > 1 else []

    def description(self) -> str:
        if self.model is None:
            return ""
        listed = "; ".join(f"{x.stand_in} for {x.name}" for x in self.model.shown if x.stand_in)
        hollow = f" At hollow markers another search stands in: {listed}." if listed else ""
        return self.model.description + hollow

    def _arrange(self, model: Chart) -> None:
        self.title.setText(model.title or self.name)
        self.caption.setText(model.caption)
        rule = ticks.powers_of_ten if model.is_logarithmic else ticks.counts
        self.set_axes(
            model.across, Axis(model.quantity, rule, _SHORT_NAMES.get(model.quantity, ""))
        )
        ranged = [trace for trace in model.shown if trace.sets_range]
        x = np.concatenate([trace.x for trace in ranged] or [np.ones(1)])
        y = np.concatenate(
            [trace.y if trace.band is None else trace.band.ravel() for trace in ranged]
            or [np.zeros(1)]
        )
        if not model.is_logarithmic:
            y = np.append(y, [0, 1])
        left, right = model.span or (x.min(), x.max())
        pad_x, pad_y = max(0.4, 0.02 * (right - left)), max(0.02, 0.07 * np.ptp(y))
        self.show_window(Window(left - pad_x, right + pad_x, y.min() - pad_y, y.max() + pad_y))

    def _paint(self, painter: QPainter, frame: Frame, model: Chart) -> None:
        self._paint_grid(painter, frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for trace in reversed(model.shown):
            colour = self.theme.colour(trace.style.role)
            if trace.band is not None:
                self._paint_band(painter, frame, trace, trace.band, colour)
            line = frame.polygon(*_thinned(trace.x, trace.y))
            painter.setPen(trace.style.pen(self.theme))
            painter.drawPolyline(line)
            size = MARKER_SIZE if self.plot.height() > 130 else 2.0
            if trace.style.marker and len(trace.x) <= _MAX_MARKERS:
                for x, at in zip(trace.x.tolist(), line.toList(), strict=True):
                    is_hollow = x < trace.stand_in_below
                    trace.style.paint_marker(painter, self.theme, at, size, is_hollow)

    def _paint_band(
        self, painter: QPainter, frame: Frame, trace: Trace, band: Floats, colour: QColor
    ) -> None:
        outline = frame.polygon(np.r_[trace.x, trace.x[::-1]], np.r_[band[0], band[1][::-1]])
        if len(trace.x) == 1:
            painter.setPen(QPen(colour, 1.4))
            painter.drawPolyline(outline)
            cap = QPointF(4, 0)
            painter.drawLines([QLineF(end - cap, end + cap) for end in outline.toList()])
            return
        tint = QColor(colour)
        tint.setAlpha(40)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint)
        painter.drawPolygon(outline)

    def _describe(self, frame: Frame, at: QPointF, model: Chart) -> str:
        found = [(*frame.nearest(t.x, t.y, at), t) for t in model.shown if t.sets_range]
        distance, i, trace = min(found, key=lambda each: each[0], default=(np.inf, 0, None))
        if trace is None or distance > _HOVER_PIXELS:
            return ""
        x, y = float(trace.x[i]), trace.y[i]
        size = f"N = {round(2**x):,} (m = {x:.4g})" if model.across == POINTS else ""
        where = size or f"at {x:,.0f}"
        value = f"{10**y:.4g}" if abs(y) < 300 else ticks.power(10, round(y))
        return f"{trace.name_at(x)}: {value if model.is_logarithmic else int(y)}\n{where}"


def _thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The extremes of each stretch of a long curve, which look the same and draw faster."""
    if len(x) <= _MAX_VERTICES:
        return x, y
    size = -(-2 * len(x) // _MAX_VERTICES)
    stretches = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(stretches))
    kept = np.r_[
        0, starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), len(x) - 1
    ]
    kept = np.unique(np.minimum(kept, len(x) - 1))
    return x[kept], y[kept]
