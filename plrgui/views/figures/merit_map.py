"""The map of a search's merit over Sobol's, with s across and m up."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from plrgui import wording
from plrgui.core.analysis.merit_map import MeritMap
from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Bytes, Floats
from plrgui.core.support.phrases import brief_weights
from plrgui.views.figures import ticks
from plrgui.views.figures.charts import quantity_name
from plrgui.views.figures.colour_bar import ColourBar
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.theme import Theme

_REACHES = 1.25, 1.5, 2, 3, 5, 10, 100, 1000, 1e6
"""The colours run from 1 / reach to reach, for the least reach that covers every ratio."""


@dataclass(frozen=True, eq=False)
class Wins:
    """A map, the name of its rules, and the m and s of the rule on show if it is one of them."""

    cells: MeritMap
    name: str
    chosen: tuple[int, int] | None
    is_running: bool

    @cached_property
    def edges(self) -> Floats:
        """The edges of the columns, on an axis of log10 s."""
        logs = np.log10(self.cells.plan.dimensions)
        halves = np.diff(logs) / 2 if len(logs) > 1 else np.array([0.1])
        return np.array(
            [logs[0] - halves[0], *(logs + np.append(halves, halves[-1])[-len(logs) :])]
        )

    @cached_property
    def reach(self) -> float:
        farthest = np.nanmax(np.abs(np.log(self.cells.ratios)), initial=0)
        return next((x for x in _REACHES if math.log(x) >= farthest), _REACHES[-1])

    def cell(self, x: float, y: float) -> tuple[int, int] | None:
        """Return the row and the column at this position."""
        sizes, column = self.cells.plan.sizes, int(np.searchsorted(self.edges, x)) - 1
        is_inside = round(y) in sizes and 0 <= column < len(self.edges) - 1
        return (sizes.index(round(y)), column) if is_inside else None

    def size_of(self, cell: tuple[int, int]) -> tuple[int, int]:
        return self.cells.plan.sizes[cell[0]], self.cells.plan.dimensions[cell[1]]

    def extent(self, row: int, column: int) -> Window:
        m = self.cells.plan.sizes[row]
        return Window(self.edges[column], self.edges[column + 1], m - 0.5, m + 0.5)


class MeritMapFigure(Figure[Wins]):
    """Draws the map, and says the m and the s of a cell that is clicked."""

    picked = Signal(int, int)

    def table(self, model: Wins) -> Iterator[Sequence[object]]:
        cells = model.cells
        yield ["m", "s", "merit", "sobol_merit", "ratio"]
        for row, column in np.argwhere(np.isfinite(cells.ours)).tolist():
            values = (float(x[row, column]) for x in (cells.ours, cells.sobol, cells.ratios))
            yield [*model.size_of((row, column)), *("" if math.isnan(x) else x for x in values)]

    def description(self) -> str:
        if (model := self.model) is None:
            return ""
        request = model.cells.plan.requests[0]
        sobol = (
            "Sobol'" if request.interlacing == 1 else "the better of plain and interlaced Sobol'"
        )
        return (
            f"The {wording.merit_in_words(request.criterion)} of {model.name}, divided by that of "
            f"{sobol} points, for 2^m points in s dimensions and the weights "
            f"{brief_weights(request.weights.text)}. The line encloses the cells where the "
            "ratio is below 1."
        )

    def _arrange(self, model: Wins) -> None:
        plan, ratios = model.cells.plan, model.cells.ratios
        kind, _, options = model.name.partition(", ")
        self.title.setText(f"Where {kind} beats Sobol'" + (f" ({options})" if options else ""))
        caption = "This map takes longer. Choose its range above, and press Fill in the map."
        if len(known := ratios[np.isfinite(ratios)]):
            caption = "Blue is better than Sobol', and the line is equality. "
            caption += f"The ratios run from {known.min():#.3g} to {known.max():#.3g}."
        self.caption.setText("Filling in…" if model.is_running and not len(known) else caption)
        self.set_axes(Axis("dimension s", _dimension_ticks), Axis("size m", ticks.counts))
        self.show_window(
            Window(model.edges[0], model.edges[-1], plan.sizes[0] - 0.5, plan.sizes[-1] + 0.5)
        )

    def _colour_bar(self, model: Wins) -> ColourBar:
        end = math.log10(model.reach)
        label = quantity_name(model.cells.plan.requests[0].criterion, "ratio")
        shades = _coloured(np.linspace(-1, 1, 255), self.theme)
        return ColourBar(label, -end, end, shades, _ratio_ticks)

    def _paint(self, painter: QPainter, frame: Frame, model: Wins) -> None:
        ratios, sizes = model.cells.ratios, model.cells.plan.sizes
        xs = np.round(frame.across(model.edges))
        ys = np.round(frame.up(np.arange(sizes[0] - 0.5, sizes[-1] + 1)))
        # One image leaves no seams between cells in a PDF. Its pixels are those of the screen.
        colours = _coloured(np.log(ratios) / math.log(model.reach), self.theme)
        pixels = colours.transpose(1, 0, 2).repeat(np.diff(xs).astype(int), axis=0)
        pixels = pixels.repeat(-np.diff(ys).astype(int), axis=1)
        if pixels.size:
            corners = frame.to_units(QPointF(xs[0], ys[0])), frame.to_units(QPointF(xs[-1], ys[-1]))
            (left, bottom), (right, top) = corners
            frame.cells(painter, pixels, Window(left, right, bottom, top))
        if np.isnan(ratios).all():
            painter.setPen(QPen(QColor(self.theme.grid), 1))
            frame.rule(painter, model.edges, np.add(sizes, 0.5))
        painter.setPen(QPen(QColor(self.theme.text), 0.8 if frame.is_for_print else 1))
        painter.drawLines(_line_of_equality(ratios, xs, ys))
        if model.chosen and not frame.is_for_print:
            self._mark(painter, frame, *model.chosen)

    def _mark(self, painter: QPainter, frame: Frame, m: int, s: int) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(self.theme.paper), 1.5))
        painter.setBrush(QColor(self.theme.text))
        painter.drawEllipse(QPointF(frame.across([math.log10(s)])[0], frame.up([m])[0]), 4.5, 4.5)

    def _describe(self, frame: Frame, at: QPointF, model: Wins) -> str:
        if not (cell := model.cell(*frame.to_units(at))):
            return ""
        (m, s), ratio = model.size_of(cell), float(model.cells.ratios[cell])
        verdict = "no ratio yet" if math.isnan(ratio) else wording.comparison(ratio, 1, "Sobol'")
        return f"m = {m}, s = {s:,}: {verdict}\nClick to build this rule"

    def _click(self, x: float, y: float, model: Wins) -> None:
        if cell := model.cell(x, y):
            self.picked.emit(*model.size_of(cell))


def _line_of_equality(ratios: Floats, xs: Floats, ys: Floats) -> list[QLineF]:
    """Return the edges between cells that win and known cells that do not."""
    sides = np.where(np.isnan(ratios), 0, np.where(ratios < 1, -1, 1))
    upright = np.argwhere(sides[:, :-1] * sides[:, 1:] < 0)
    level = np.argwhere(sides[:-1] * sides[1:] < 0)
    lines = [QLineF(xs[k + 1], ys[i], xs[k + 1], ys[i + 1]) for i, k in upright]
    return lines + [QLineF(xs[k], ys[i + 1], xs[k + 1], ys[i + 1]) for i, k in level]


def _coloured(positions: Floats, theme: Theme) -> Bytes:
    """Return RGBA colours, from the lattice's at -1 to Sobol's at 1. A NaN is left clear."""
    stops = [theme.colour(role) for role in ("lattice", "window", "sobol")]
    channels = zip(*((x.red(), x.green(), x.blue()) for x in stops), strict=True)
    parts = [np.interp(np.nan_to_num(positions), (-1, 0, 1), each) for each in channels]
    return np.stack([*parts, 255 * np.isfinite(positions)], axis=-1).round().astype(np.uint8)


def _dimension_ticks(low: float, high: float, room: int) -> ticks.Ticks:
    """The axis is log10 s."""
    ticked = ticks.ranks(low, high, 2 * room)
    if room > 10 * (high - low):
        ticked += [(math.log10(x * 10**k), f"{x * 10**k:,}") for k in range(5) for x in (3, 7)]
    return [(at, text) for at, text in ticked if low <= at <= high]


def _ratio_ticks(low: float, high: float, room: int) -> ticks.Ticks:
    """The axis is log10 of a ratio, and has 1 in its middle."""
    shares = (-1, -0.5, 0, 0.5, 1) if room >= 5 else (-1, 0, 1)
    digits = {share: 3 if 0 < share * high < 0.1 else 2 for share in shares}
    ratios = [float(f"{10 ** (share * high):.{digits[share]}g}") for share in shares]
    return [(max(low, min(high, math.log10(ratio))), f"{ratio:g}") for ratio in ratios]
