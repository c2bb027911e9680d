"""Axes and zooming from pyqtgraph, around an area that a figure paints itself."""

import html
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsRectItem, QGraphicsView

from plrgui.core.analysis.projections import Window
from plrgui.views.figures.ticks import Ticks
from plrgui.views.theme import Theme

TickRule = Callable[[float, float, int], Ticks]

_COMPACT_MARGIN = 12


@dataclass(frozen=True)
class Axis:
    """An axis's name, and the rule that places its ticks."""

    name: str
    ticks: TickRule
    short_name: str = ""
    """What a vertical axis is called where the plot is too low for its name."""


class _Canvas(QGraphicsRectItem):
    """Paints in pixels over the plot's area, so that lines keep their width in every export."""

    def __init__(self, box: Any, draw: Callable[[QPainter], None]) -> None:
        super().__init__(box)
        self._draw = draw
        self.setPen(Qt.PenStyle.NoPen)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def paint(self, painter: QPainter, option: object, widget: object = None) -> None:
        try:
            self._draw(painter)
        except Exception as problem:  # one that passed through Qt's painting could end the process
            QTimer.singleShot(0, partial(sys.excepthook, type(problem), problem, None))


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """The axes of a figure, around an area that `draw` paints in pixels."""

    def __init__(
        self,
        name: str,
        is_square: bool,
        draw: Callable[[QPainter], None],
        draw_margin: Callable[[QPainter], None],
    ) -> None:
        box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        box.disableAutoRange()
        super().__init__(viewBox=box, enableMenu=False)
        self.box, self._is_square, self._side_room = box, is_square, 0
        self.is_compact = False
        """Whether each axis's name stands in line with its ticks, which leaves a larger square."""
        self.window_shown = Window()
        self.ticks: list[Ticks] = [[], []]
        self._axes: tuple[Axis, Axis] | None = None
        self._labelled: dict[str, Ticks] = {}
        self.hideButtons()
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setMinimumSize(90, 70)
        self.setAccessibleName(name)
        self.setAcceptDrops(False)  # so that a file dropped on it reaches the window
        self.viewport().setAcceptDrops(False)
        self._canvas, self._margin = _Canvas(box, draw), _Canvas(self.plotItem, draw_margin)
        box.sigResized.connect(self._fit_canvas)
        self.viewport().installEventFilter(self)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(
                tickLength=3, tickTextOffset=3, hideOverlappingLabels=False, tickAlpha=255
            )

    def area(self) -> QRectF:
        return self._canvas.rect()

    def show_window(self, window: Window) -> None:
        if window != self.window_shown or self.box.viewRange()[0][1] != window.right:
            self.window_shown = window
            self.box.setRange(xRange=window[:2], yRange=window[2:], padding=0)
            self._place_ticks()
            self.redraw()

    def redraw(self) -> None:
        """Have the plot painted again, in the same pass as the changes to its axes."""
        self.box.prepareForPaint()  # left until the painting, this would cause a second one
        self.scene().update()

    def set_axes(self, across: Axis, up: Axis, theme: Theme) -> None:
        if (across, up) != (before := self._axes):
            self._axes = across, up
            if before is None or (before[0].name, before[1].name) != (across.name, up.name):
                self.recolour(theme)
            self._place_ticks()

    def recolour(self, theme: Theme) -> None:
        self.setBackground(theme.paper)
        for side, axis in zip(("bottom", "left"), self._axes or (None, None), strict=True):
            item = self.getAxis(side)
            item.setPen(theme.muted)
            item.setTextPen(theme.text)
            if axis and axis.name:
                item.setLabel(html.escape(axis.name, quote=False), color=theme.text)
        self._fit_name()

    def detach_for_print(self, width: int, height: int) -> None:
        """Leave just the axes, laid out at this size and off the screen."""
        self._canvas.hide()
        self._margin.hide()
        self.setBackground(None)
        self.setParent(None)
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.resize(width, height)
        self.show()
        self.keep_square()
        self.plotItem.layout.activate()

    def _place_ticks(self) -> None:
        if self._axes is None:
            return
        (across, up), window, metrics = self._axes, self.window_shown, self.fontMetrics()
        line = metrics.height()
        widest = metrics.horizontalAdvance("0" * (len(f"{window.right:,.0f}") + 4))
        self.ticks = [
            across.ticks(window.left, window.right, max(2, int(self.box.width() / widest))),
            up.ticks(window.bottom, window.top, max(2, int(self.box.height() / (1.7 * line)))),
        ]
        labelled = self.ticks
        if self.is_compact:
            labelled = [
                self._clear_of_name(self.ticks[0], across.name, window[:2], widest / 2),
                self._clear_of_name(self.ticks[1], up.name, window[2:], line),
            ]
            labelled[0] = self._within_right_margin(labelled[0])
        for side, ticks in zip(("bottom", "left"), labelled, strict=True):
            if ticks != self._labelled.get(side):  # new ticks make the axis draw itself anew
                self._labelled[side] = ticks
                self.getAxis(side).setTicks([ticks])
        # Fixed sizes, since pyqtgraph's own are only found while painting.
        labels = [text for _, text in labelled[1]] + ["0.75" if self._is_square else "10⁻¹⁰"]
        width, height = max(map(metrics.horizontalAdvance, labels)) + 8, line + 5
        if not self.is_compact:
            width += line + 2 if up.name else 0
            height += line + 1 if across.name else 0
        if (width, height) != (self.getAxis("left").fixedWidth, self.getAxis("bottom").fixedHeight):
            self.getAxis("left").setWidth(width)
            self.getAxis("bottom").setHeight(height)
            self.keep_square()

    def _fit_name(self) -> None:
        if self._axes and (up := self._axes[1]).short_name:
            fits = self.fontMetrics().horizontalAdvance(up.name) <= self.box.height() + 16
            name = html.escape(up.name if fits else up.short_name, quote=False)
            if name != self.getAxis("left").labelText:
                self.getAxis("left").setLabel(name)

    def _clear_of_name(
        self, ticks: Ticks, name: str, ends: tuple[float, ...], size: float
    ) -> Ticks:
        """The ticks, without the labels of this size that would touch the axis's name."""
        low, high = ends
        taken = (self.fontMetrics().horizontalAdvance(name) + size) / 2 + 8
        reach = taken / max(1.0, self.box.width()) * (high - low) if name else 0
        return [(at, text if abs(at - (low + high) / 2) >= reach else "") for at, text in ticks]

    def _within_right_margin(self, ticks: Ticks) -> Ticks:
        """Return the ticks, without a label that the compact margin would cut."""
        left, right = self.window_shown[:2]
        pixels, metrics = self.box.width() / (right - left), self.fontMetrics()

        def fits(at: float, text: str) -> bool:
            return bool(
                metrics.horizontalAdvance(text) / 2 <= (right - at) * pixels + _COMPACT_MARGIN
            )

        return [(at, text if fits(at, text) else "") for at, text in ticks]

    def leave_side_room(self, pixels: int) -> None:
        """Keep this width free at the right, for `draw_margin`."""
        if pixels != self._side_room:
            self._side_room = pixels
            self.keep_square()

    def keep_square(self) -> None:
        top, right = 8, _COMPACT_MARGIN if self.is_compact else 14
        spare_x = spare_y = 0.0
        if self._is_square:
            width = self.width() - (self.getAxis("left").fixedWidth or 0) - right - self._side_room
            height = self.height() - (self.getAxis("bottom").fixedHeight or 0) - top - 2
            spare_x, spare_y = max(0, width - height) / 2, max(0, height - width) / 2
        margins = spare_x, top + spare_y, right + spare_x + self._side_room, 2 + spare_y
        self.plotItem.layout.setContentsMargins(*margins)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.keep_square()
        return False

    def _fit_canvas(self) -> None:
        self._canvas.setRect(QRectF(0, 0, self.box.width(), self.box.height()))
        self._margin.setRect(QRectF(0, 0, 1e4, 1e4))
        self._fit_name()
        self._place_ticks()
