"""The heat map of all pairs of coordinates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from plrgui.core.analysis.pairs import PairMap
from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Floats
from plrgui.views.figures import ticks
from plrgui.views.figures.colour_bar import ColourBar, coloured, t_value_bar
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.theme import Theme


@dataclass(frozen=True, eq=False)
class Heat:
    """The qualities of pairs, with the measure that colours them and the group on show."""

    pairs: PairMap
    kind: str
    rival: str
    s: int
    by_t: bool
    chosen: tuple[int, ...]

    @cached_property
    def values(self) -> Floats:
        return self.pairs.t if self.by_t else np.log10(self.pairs.discrepancy)

    @cached_property
    def scale(self) -> tuple[float, float]:
        known = self.values[np.isfinite(self.values)]
        if self.by_t:
            return -0.5, max(1, known.max(initial=0)) + 0.5
        return (known.min() - 0.02, known.max() + 0.02) if len(known) else (-1, 0)

    def cell(self, x: float, y: float) -> tuple[int, int] | None:
        pairs = self.pairs
        i, k = (int((v + 0.5 - js[0]) // pairs.stride) for v, js in ((x, pairs.xs), (y, pairs.ys)))
        inside = 0 <= i < len(pairs.xs) and 0 <= k < len(pairs.ys)
        return (i, k) if inside and np.isfinite(pairs.t[i, k]) else None

    def owner(self, x: int, y: int) -> str:
        return self.kind if y > x else self.rival


class PairMapFigure(Figure[Heat]):
    """Draws the heat map, and says which pair was clicked."""

    picked = Signal(int, int)
    is_square = True
    print_aspect = 0.95

    def __init__(self, name: str, tip: str, theme: Theme | None = None) -> None:
        super().__init__(name, tip, theme)
        self.box.setMouseEnabled(True, True)
        axis = Axis("coordinate" if self.is_for_print else "", ticks.whole_numbers)
        self.set_axes(axis, axis)

    def table(self, model: Heat) -> Iterator[Sequence[object]]:
        pairs = model.pairs
        yield ["points", "first", "second", "t_value", "mean_square_discrepancy"]
        for i, k in np.argwhere(np.isfinite(pairs.t)):
            x, y = int(pairs.xs[i]), int(pairs.ys[k])
            yield [model.owner(x, y), x, y, int(pairs.t[i, k]), float(pairs.discrepancy[i, k])]

    def description(self) -> str:
        if (model := self.model) is None:
            return ""
        measure = "t-value" if model.by_t else "unweighted mean square discrepancy"
        return (
            f"The {measure} of each pair of coordinates, for {model.kind} above the diagonal and "
            f"for {model.rival} below it."
        )

    def limit_to(self, s: int) -> None:
        least = min(s, 4)
        self.box.setLimits(
            xMin=0.5, xMax=s + 0.5, yMin=0.5, yMax=s + 0.5, minXRange=least, minYRange=least
        )

    def _arrange(self, model: Heat) -> None:
        measure, stride = "t-value" if model.by_t else "unweighted discrepancy", model.pairs.stride
        self.title.setText(f"All pairs: {measure}" if self.is_for_print else "All pairs")
        caption = f"{model.kind} upper left, {model.rival} lower right"
        if stride > 1:
            caption = f"{model.kind} upper left; a sample of 1 in {stride}"
        elif min(model.pairs.t.shape) < model.s:
            caption = f"{model.kind} upper left; part of s = {model.s:,}"
        self.caption.setText(caption if model.s > 1 else "There are no pairs at s = 1")

    def _paint(self, painter: QPainter, frame: Frame, model: Heat) -> None:
        pairs = model.pairs
        ends = [(js[0] - 0.5, js[-1] + pairs.stride - 0.5) for js in (pairs.xs, pairs.ys)]
        frame.cells(painter, coloured(model.values, model.scale), Window(*ends[0], *ends[1]))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for x, y in permutations(model.chosen, 2) if not self.is_for_print else ():
            cell = frame.rectangle(Window(x - 0.5, x + 0.5, y - 0.5, y + 0.5)).adjusted(
                -1, -1, 1, 1
            )
            for colour, width in (("black", 3), ("white", 1)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawRect(cell)

    def _colour_bar(self, model: Heat) -> ColourBar:
        low, high = model.scale
        if model.by_t:
            return t_value_bar("t-value", model.scale)
        shades = coloured(np.linspace(low, high, 128), model.scale)
        return ColourBar("unweighted", low, high, shades, ticks.powers_of_ten)

    def _describe(self, frame: Frame, at: QPointF, model: Heat) -> str:
        if not (cell := model.cell(*frame.to_units(at))):
            return ""
        pairs = model.pairs
        x, y = int(pairs.xs[cell[0]]), int(pairs.ys[cell[1]])
        measures = (
            f"t-value {pairs.t[cell]:.0f}\nUnweighted discrepancy {pairs.discrepancy[cell]:.2e}"
        )
        return f"{model.owner(x, y)}, {x} and {y}\n{measures}"

    def _click(self, x: float, y: float, model: Heat) -> None:
        if cell := model.cell(x, y):
            self.picked.emit(int(model.pairs.xs[cell[0]]), int(model.pairs.ys[cell[1]]))
