"""The frame that every plot shares: title, axes, read-out, menu and room to paint in."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Self, TypeVar

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPalette, QPen
from PySide6.QtWidgets import (
    QFrame,
    QGraphicsRectItem,
    QGraphicsView,
    QLabel,
    QMenu,
    QToolButton,
    QWidget,
)

from plrgui.core.analysis.projections import Window
from plrgui.views.controls import Line, column, describe, lay_out, row
from plrgui.views.figures.painting import Frame, glyph
from plrgui.views.figures.ticks import Ticks
from plrgui.views.theme import LIGHT, Theme, current_theme

Model = TypeVar("Model")
TickRule = Callable[[float, float, int], Ticks]

EXPORTS = {
    "png": "Save as PNG…",
    "svg": "Save as SVG…",
    "pdf": "Save as PDF…",
    "copy": "Copy the picture",
    "csv": "Save the data as CSV…",
}


@dataclass(frozen=True)
class Axis:
    name: str
    ticks: TickRule


class _Canvas(QGraphicsRectItem):
    """Paints in pixels over the plot's area, so that lines keep their width in every export."""

    def __init__(self, box: Any, draw: Callable[[QPainter], None]) -> None:
        super().__init__(box)
        self._draw = draw
        self.setPen(Qt.PenStyle.NoPen)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def paint(self, painter: QPainter, option: object, widget: object = None) -> None:
        self._draw(painter)


class Figure(QFrame, Generic[Model]):
    """A plot that is a function of its model and the theme, and so can be drawn again for print."""

    export_wanted = Signal(object, str)
    maximise_wanted = Signal()
    moved = Signal(tuple)
    """The user zoomed or panned to this window."""

    is_square = False
    print_size = (620, 400)

    def __init__(self, name: str, tip: str, theme: Theme | None = None) -> None:
        super().__init__()
        self.name, self._fixed_theme = name, theme
        self.model: Model | None = None
        self.window_shown = Window()
        self._axes: tuple[Axis, Axis] | None = None
        self._ticks: list[Ticks] = [[], []]
        self._pressed_at = QPointF()
        self.title, self.caption = Line(bold=True), Line("muted")
        self.title.setText(name)

        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.plot = pg.PlotWidget(viewBox=self.box, enableMenu=False)
        self.plot.hideButtons()
        self.plot.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.plot.setMinimumSize(120, 90)
        self.plot.setAccessibleName(name)
        self.plot.setAcceptDrops(False)  # so that a file dropped on it reaches the window
        self.plot.viewport().setAcceptDrops(False)
        self.plot.viewport().installEventFilter(self)
        self._canvas = _Canvas(self.box, self._draw)
        self._margin = _Canvas(self.plot.plotItem, self._draw_margin)
        self.box.sigResized.connect(self._fit_canvas)
        self.box.sigRangeChangedManually.connect(self._report_move)
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(
                tickLength=3, tickTextOffset=3, hideOverlappingLabels=False, tickAlpha=255
            )

        self.readout = QLabel(self.plot, margin=3)
        self.readout.setFrameShape(QFrame.Shape.StyledPanel)
        self.readout.setTextFormat(Qt.TextFormat.PlainText)
        self.readout.setAutoFillBackground(True)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()

        self.menu = QMenu(self)
        for kind, text in EXPORTS.items():
            self.menu.addAction(text, partial(self.export_wanted.emit, self, kind))
        self.export_button, self.maximise_button = QToolButton(), QToolButton()
        describe(self.export_button, "Export. Save or copy this plot, or its data.")
        describe(self.maximise_button, "Maximise. Give this plot the whole tab, or restore it.")
        self.export_button.clicked.connect(self._open_menu)
        self.maximise_button.clicked.connect(self.maximise_wanted)
        for each in (self.export_button, self.maximise_button):
            each.setAutoRaise(True)
            each.setFixedSize(22, 20)
        self.maximise_button.hide()
        describe(self, f"{name}. {tip}")

        self.header = row(self.title, self.export_button, self.maximise_button)
        self.header.setStretch(0, 1)
        self.header.setSpacing(2)
        self.body = row(self.plot)
        self.body.setStretch(0, 1)
        layout = column(self.header, self.caption, self.body)
        layout.setSpacing(0)
        lay_out(self, layout, 5)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._recolour()
        Figure.display(self, None)

    @property
    def theme(self) -> Theme:
        return self._fixed_theme or current_theme()

    @property
    def is_for_print(self) -> bool:
        return self._fixed_theme is not None

    def shrink_to_sketch(self) -> None:
        """Keep just the caption and a low plot. The menu is still on a right click."""
        for each in (self.title, self.export_button):
            each.hide()
        self.plot.setFixedHeight(72)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def display(self, model: Model | None) -> None:
        self.model = model
        self.readout.hide()
        self.export_button.setEnabled(model is not None)
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setOpacity(float(model is not None))
        if model is None:
            self.caption.setText("")
        else:
            self._arrange(model)
        self.plot.viewport().update()

    def show_window(self, window: Window) -> None:
        if window != self.window_shown or self.box.viewRange()[0][1] != window.right:
            self.window_shown = window
            self.box.setRange(xRange=window[:2], yRange=window[2:], padding=0)
            self._place_ticks()
            self._canvas.update()

    def set_axes(self, across: Axis, up: Axis) -> None:
        if (across, up) != self._axes:
            self._axes = across, up
            self._recolour()
            self._place_ticks()

    def frame(self) -> Frame:
        return Frame(self._canvas.rect(), self.window_shown, self.is_for_print)

    def for_print(self) -> Self:
        """A copy for white paper. Its scene holds just the axes, and `paint_content` the rest."""
        copy = type(self)(self.name, "", LIGHT)
        copy.display(self.model)
        copy.show_window(self.window_shown)
        copy._canvas.hide()
        copy._margin.hide()
        copy.plot.setBackground(None)
        copy.plot.setParent(None)
        copy.plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        copy.plot.resize(*self.print_size)
        copy.plot.show()
        copy._keep_square()
        copy.plot.plotItem.layout.activate()
        return copy

    def paint_content(self, painter: QPainter) -> None:
        """Everything but the axes, in the scene's coordinates."""
        painter.save()
        painter.translate(self.box.scenePos())
        painter.setClipRect(self._canvas.rect())
        self._draw(painter)
        painter.restore()
        self._draw_margin(painter)

    def table(self, model: Model) -> Iterable[Sequence[object]]:
        """The plot's data, header first. This is read on a worker thread."""
        raise NotImplementedError

    def _arrange(self, model: Model) -> None:
        """Set the title, the axes and the window."""

    def _paint(self, painter: QPainter, frame: Frame, model: Model) -> None:
        raise NotImplementedError

    def _paint_margin(self, painter: QPainter, area: QRectF, model: Model) -> None:
        """Paint in the `_side_room` at the right of the plot's area."""

    def _describe(self, frame: Frame, at: QPointF, model: Model) -> str:
        """The read-out for the mouse at this pixel."""
        return ""

    def _click(self, x: float, y: float, model: Model) -> None:
        """A click at this position, in the plot's units."""

    def _paint_grid(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(QPen(QColor(self.theme.grid), 1))
        frame.rule(painter, [x for x, _ in self._ticks[0]], [y for y, _ in self._ticks[1]])

    def _draw(self, painter: QPainter) -> None:
        if self.model is not None:
            painter.save()
            self._paint(painter, self.frame(), self.model)
            painter.restore()

    def _draw_margin(self, painter: QPainter) -> None:
        if self.model is not None and self._side_room():
            painter.save()
            self._paint_margin(painter, self.box.geometry(), self.model)
            painter.restore()

    def _recolour(self) -> None:
        theme = self.theme
        self.plot.setBackground(theme.paper)
        for side, axis in zip(("bottom", "left"), self._axes or (None, None), strict=True):
            item = self.plot.getAxis(side)
            item.setPen(theme.muted)
            item.setTextPen(theme.text)
            if axis and axis.name:
                item.setLabel(axis.name, color=theme.text)
        self.export_button.setIcon(glyph("export", theme.muted))
        self.maximise_button.setIcon(glyph("maximise", theme.muted))

    def _place_ticks(self) -> None:
        if self._axes is None:
            return
        (across, up), window, metrics = self._axes, self.window_shown, self.fontMetrics()
        line = metrics.height()
        widest = metrics.horizontalAdvance("0" * (len(f"{window.right:,.0f}") + 4))
        self._ticks = [
            across.ticks(window.left, window.right, max(2, int(self.box.width() / widest))),
            up.ticks(window.bottom, window.top, max(2, int(self.box.height() / (1.7 * line)))),
        ]
        for side, ticks in zip(("bottom", "left"), self._ticks, strict=True):
            self.plot.getAxis(side).setTicks([ticks])
        # Fixed sizes, since pyqtgraph's own are only found while painting.
        labels = [text for _, text in self._ticks[1]] + ["0.75" if self.is_square else "10⁻¹⁰"]
        width = max(map(metrics.horizontalAdvance, labels)) + 8 + (line + 2) * bool(up.name)
        if width != self.plot.getAxis("left").fixedWidth:
            self.plot.getAxis("left").setWidth(width)
            self.plot.getAxis("bottom").setHeight(line + 5 + (line + 1) * bool(across.name))
            self._keep_square()

    def _keep_square(self) -> None:
        plot, top, right = self.plot, 8, 14
        spare_x = spare_y = 0.0
        if self.is_square:
            width = (
                plot.width() - (plot.getAxis("left").fixedWidth or 0) - right - self._side_room()
            )
            height = plot.height() - (plot.getAxis("bottom").fixedHeight or 0) - top - 2
            spare_x, spare_y = max(0, width - height) / 2, max(0, height - width) / 2
        margins = spare_x, top + spare_y, right + spare_x + self._side_room(), 2 + spare_y
        plot.plotItem.layout.setContentsMargins(*margins)

    def _side_room(self) -> int:
        """Pixels to leave free at the right."""
        return 0

    def _fit_canvas(self) -> None:
        self._canvas.setRect(QRectF(0, 0, self.box.width(), self.box.height()))
        self._margin.setRect(QRectF(0, 0, 1e4, 1e4))
        self._place_ticks()

    def _report_move(self) -> None:
        (left, right), (bottom, top) = self.box.viewRange()
        self.moved.emit((float(left), float(right), float(bottom), float(top)))

    def _open_menu(self) -> None:
        self.menu.popup(self.export_button.mapToGlobal(self.export_button.rect().bottomLeft()))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "body"):
            self._recolour()
            self.display(self.model)
        super().changeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Resize:
            self._keep_square()
        elif kind in (QEvent.Type.Leave, QEvent.Type.Wheel):
            self.readout.hide()
        elif isinstance(event, QMouseEvent) and self.model is not None:
            return self._on_mouse(event, self.model)
        return kind == QEvent.Type.ToolTip  # it would cover the read-out

    def _on_mouse(self, event: QMouseEvent, model: Model) -> bool:
        kind, position, frame = event.type(), event.position(), self.frame()
        at = self.box.mapFromScene(self.plot.mapToScene(position.toPoint()))
        inside = frame.area.contains(at)
        if event.button() == Qt.MouseButton.RightButton:
            if kind == QEvent.Type.MouseButtonRelease:
                self.menu.popup(event.globalPosition().toPoint())
            return True
        if kind == QEvent.Type.MouseButtonPress:
            self._pressed_at = position
        elif kind == QEvent.Type.MouseButtonRelease:
            if inside and (position - self._pressed_at).manhattanLength() < 4:
                self._click(*frame.to_units(at), model)
        elif kind == QEvent.Type.MouseButtonDblClick and self.box.mouseEnabled()[0]:
            self.moved.emit(())
        elif kind == QEvent.Type.MouseMove:
            hovering = inside and event.buttons() == Qt.MouseButton.NoButton
            _float_near(
                self.readout, self._describe(frame, at, model) if hovering else "", position
            )
        return False


def _float_near(readout: QLabel, text: str, position: QPointF) -> None:
    readout.setText(text)
    readout.adjustSize()
    parent: QWidget | None = readout.parentWidget()
    x = min(position.x() + 12, (parent.width() if parent else 0) - readout.width())
    above = position.y() - readout.height() - 10
    readout.move(int(max(0, x)), int(above if above > 0 else position.y() + 20))
    readout.setVisible(bool(text))
