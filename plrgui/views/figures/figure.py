"""The frame that every plot shares: its title, its menu, and the model that it draws."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Generic, Self, TypeVar

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPalette, QPen
from PySide6.QtWidgets import (
    QFrame,
    QMenu,
    QToolButton,
    QWidget,
)

from plrgui.core.analysis.projections import Window
from plrgui.views.figures.colour_bar import ColourBar
from plrgui.views.figures.painting import Frame, glyph
from plrgui.views.figures.plot import Axis, Plot
from plrgui.views.figures.pointer import Pointer
from plrgui.views.figures.styles import Style
from plrgui.views.theme import LIGHT, Theme, current_theme
from plrgui.views.widgets.buttons import make_low
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import column, lay_out, row
from plrgui.views.widgets.text import Line, describe, label

Model = TypeVar("Model")

EXPORTS = {
    "figure": "Export figure…",
    "copy": "Copy the picture",
    "csv": "Save the data as CSV…",
}
_VEIL = 165
"""The opacity, of 255, that dims a plot."""


class Figure(QFrame, Generic[Model]):
    """A plot that is a function of its model and the theme, and so can be drawn again for print."""

    export_wanted = Signal(object, str)
    maximise_wanted = Signal()
    moved = Signal(tuple)
    """The user zoomed or panned to this window."""

    is_square = False
    print_aspect = 0.65
    """Height over width, on paper."""

    def __init__(self, name: str, tip: str, theme: Theme | None = None) -> None:
        super().__init__()
        self.name, self._fixed_theme = name, theme
        self.model: Model | None = None
        self._is_dimmed = False
        self.title, self.caption = Line(bold=True), Explained()
        self.title.setText(name)

        self._bar: ColourBar | None = None
        self.plot = Plot(name, self.is_square, self._draw, self._draw_margin)
        self.box = self.plot.box
        self.box.sigRangeChangedManually.connect(self._report_move)
        self.pointer = Pointer(self.plot, self._readout_at)
        self.pointer.clicked.connect(self._on_click)
        self.pointer.double_clicked.connect(lambda: self.moved.emit(()))

        self.menu = QMenu(self)
        self.pointer.menu_wanted.connect(self._open_menu_at)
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
        self.foot = column()
        """What stands below the plot, such as a legend."""
        layout = column(self.header, self.caption, self.body, self.foot)
        layout.setStretch(2, 1)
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

    def add_list(self, choice: QWidget, stretch: int = 0) -> None:
        """Put a list in the heading. Its label is hidden, and is there for screen readers."""
        name = label(choice.accessibleName(), choice)
        name.hide()
        make_low(choice)
        self.header.insertWidget(1, choice, stretch)
        self.header.addWidget(name)

    def shrink_to_sketch(self) -> None:
        """Keep just the caption and a low plot. The menu is still on a right click."""
        for each in (self.title, self.export_button):
            each.hide()
        self.plot.setFixedHeight(72)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def display(self, model: Model | None) -> None:
        self.model = model
        self.pointer.readout.hide()
        self.export_button.setEnabled(model is not None)
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setOpacity(float(model is not None))
        if model is None:
            self.title.setText(self.name)
            self.caption.setText("")
        else:
            self._arrange(model)
        self._bar = None if model is None else self._colour_bar(model)
        self.plot.leave_side_room(self._bar.room(self.fontMetrics()) if self._bar else 0)
        self.plot.redraw()

    @property
    def is_dimmed(self) -> bool:
        return self._is_dimmed

    def dim(self, is_dimmed: bool) -> None:
        if is_dimmed != self._is_dimmed:
            self._is_dimmed = is_dimmed
            self.plot.redraw()

    def show_window(self, window: Window) -> None:
        self.plot.show_window(window)

    def set_axes(self, across: Axis, up: Axis) -> None:
        self.plot.set_axes(across, up, self.theme)

    def frame(self) -> Frame:
        return Frame(self.plot.area(), self.plot.window_shown, self.is_for_print)

    def for_print(self, model: Model | None, window: Window) -> Self:
        """Return a copy of the figure for white paper, which shows this model and window."""
        copy = type(self)(self.name, "", LIGHT)
        copy.display(model)
        copy.show_window(window)
        return copy

    def paint_content(self, painter: QPainter) -> None:
        """Everything but the axes, in the scene's coordinates."""
        painter.save()
        painter.translate(self.box.scenePos())
        painter.setClipRect(self.plot.area())
        self._draw(painter)
        painter.restore()
        self._draw_margin(painter)

    def legend_for_print(self) -> Sequence[tuple[Style, str]]:
        """The entries of the legend that stands below the plot on paper."""
        return ()

    def description(self) -> str:
        """Sentences for a caption, where the plot is not simply of the rule on show."""
        return ""

    def subject(self) -> str:
        """Return what a plot of the rule on show is of, for a caption that has named that rule."""
        return f"{self.title.text()}."

    def table(self, model: Model) -> Iterable[Sequence[object]]:
        """The plot's data, header first. This is read on a worker thread."""
        raise NotImplementedError

    def _arrange(self, model: Model) -> None:
        """Set the title, the axes and the window."""

    def _paint(self, painter: QPainter, frame: Frame, model: Model) -> None:
        raise NotImplementedError

    def _colour_bar(self, model: Model) -> ColourBar | None:
        """Return the scale of a heat map's colours, which is painted at the plot's right."""
        return None

    def _describe(self, frame: Frame, at: QPointF, model: Model) -> str:
        """The read-out for the mouse at this pixel."""
        return ""

    def _click(self, x: float, y: float, model: Model) -> None:
        """A click at this position, in the plot's units."""

    def _paint_grid(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(QPen(QColor(self.theme.grid), 1))
        frame.rule(painter, [x for x, _ in self.plot.ticks[0]], [y for y, _ in self.plot.ticks[1]])

    def _draw(self, painter: QPainter) -> None:
        if self.model is None or self.plot.area().isEmpty():
            return
        painter.save()
        try:
            self._paint(painter, self.frame(), self.model)
        finally:
            painter.restore()
        if self._is_dimmed:
            veil = QColor(self.theme.paper)
            veil.setAlpha(_VEIL)
            painter.fillRect(self.plot.area(), veil)

    def _draw_margin(self, painter: QPainter) -> None:
        if self._bar and not self.plot.area().isEmpty():
            painter.save()
            metrics = self.fontMetrics()
            self._bar.paint(painter, self.box.geometry(), metrics, self.theme, self.is_for_print)
            painter.restore()

    def _recolour(self) -> None:
        theme = self.theme
        self.plot.recolour(theme)
        self.export_button.setIcon(glyph("export", theme.muted))
        self.maximise_button.setIcon(glyph("maximise", theme.muted))

    def _report_move(self) -> None:
        (left, right), (bottom, top) = self.box.viewRange()
        self.moved.emit((float(left), float(right), float(bottom), float(top)))

    def _open_menu(self) -> None:
        self.menu.popup(self.export_button.mapToGlobal(self.export_button.rect().bottomLeft()))

    def _open_menu_at(self, position: QPoint) -> None:
        if self.model is not None:
            self.menu.popup(position)

    def _readout_at(self, at: QPointF) -> str:
        return "" if self.model is None else self._describe(self.frame(), at, self.model)

    def _on_click(self, at: QPointF) -> None:
        if self.model is not None:
            self._click(*self.frame().to_units(at), self.model)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "body"):
            self._recolour()
            self.display(self.model)
        super().changeEvent(event)
