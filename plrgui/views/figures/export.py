"""Plots as PNG, SVG and PDF for a paper. pyqtgraph's own SVG exporter fails on every plot.

A plot is recorded on the GUI thread, which is quick, and painted into its file on a worker thread.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import Any, NamedTuple, cast

from PySide6.QtCore import (
    QBuffer,
    QIODevice,
    QMarginsF,
    QObject,
    QPointF,
    QRect,
    QRectF,
    QSize,
    QSizeF,
    Qt,
    QTimer,
)
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
    QPicture,
)
from PySide6.QtSvg import QSvgGenerator

from plrgui.core.support.phrases import RAISED
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.styles import Style
from plrgui.views.theme import LIGHT

_PNG_DOTS_PER_INCH = 400
_MM_PER_INCH = 25.4
_NARROWEST_PANEL = 16
"""A panel is at least this many lines of text wide. Those that do not fit go on further rows."""
_LOWEST_PLOT = 6
"""A plot is at least this many lines of text high, whatever height is chosen for the figure."""
_SIMPLE_POWER = re.compile(r"\^(-?(?:[0-9]+|[jk]))(?![\w.^!])")
_RAISED = RAISED | str.maketrans("jk", "ʲᵏ")
_MARGIN = 6
_SAMPLE = 26
"""The width of a curve's sample in a legend."""


@dataclass(frozen=True)
class Page:
    """The size, the type and the title of a figure on paper."""

    width_mm: int = 150
    font_points: int = 9
    title: str = ""
    has_headings: bool = True
    """Whether each panel has its own title and line of explanation."""
    height_mm: int = 0
    """The height of the whole figure. With 0, each plot keeps its natural shape."""


def panel_letter(place: int, count: int) -> str:
    """Return the mark of a panel among `count`, such as "(a)". A lone panel has none."""
    return f"({ascii_lowercase[place]})" if count > 1 else ""


class _Recorder:
    """Stands in for a painter. A QPicture would encode every image as it was drawn."""

    def __init__(self) -> None:
        self.calls: list[tuple[str, tuple[object, ...]]] = []

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *arguments: self.calls.append((name, arguments))


@dataclass
class _Block:
    """Recorded text, such as a heading or a legend, to be placed once its height is known."""

    width: float
    height: float = 0.0
    recorder: _Recorder = field(default_factory=_Recorder)

    def add_line(self, text: str, font: QFont, role: str = "text") -> None:
        self.height = self._write(text, font, role, 0, self.height, self.width)

    def add_legend(self, entries: Sequence[tuple[Style, str]], font: QFont) -> None:
        """Add the entries, centred, in as many columns as fit."""
        if not entries:
            return
        painter, metrics = cast(QPainter, self.recorder), QFontMetricsF(font)
        self.height += _MARGIN
        needs = [_SAMPLE + metrics.horizontalAdvance(text) + 3 * _MARGIN for _, text in entries]
        widths = _column_widths(needs, self.width - 2 * _MARGIN)
        for first in range(0, len(entries), len(widths)):
            at, top = (self.width - sum(widths)) / 2, self.height
            for (style, text), cell in zip(entries[first:], widths, strict=False):
                centre = QPointF(at + _MARGIN + 11, top + metrics.height() / 2)
                style.paint_sample(painter, LIGHT, centre)
                below = self._write(text, font, "text", at + _SAMPLE, top, cell - _SAMPLE)
                at, self.height = at + cell, max(self.height, below)

    def _write(self, text: str, font: QFont, role: str, x: float, y: float, width: float) -> float:
        """Write the text, wrapped to the width, and return the height below it."""
        if not text:
            return y
        metrics, room = QFontMetricsF(font), QRectF(x + _MARGIN, y, width - 2 * _MARGIN, 1e4)
        text = _with_raised_powers(text)
        text = _broken_at_semicolons(text, metrics, room.width())
        has_long_word = any(metrics.horizontalAdvance(x) > room.width() for x in text.split())
        flags = Qt.TextFlag.TextWrapAnywhere if has_long_word else Qt.TextFlag.TextWordWrap
        painter = cast(QPainter, self.recorder)
        painter.setFont(font)
        painter.setPen(LIGHT.colour(role))
        painter.drawText(room, flags, text)
        return y + math.ceil(metrics.boundingRect(room, flags, text).height()) + 2


class _Panel(NamedTuple):
    """A figure's copy for print, with the texts above and below its plot."""

    copy: Figure[Any]
    heading: _Block
    legend: _Block


class Drawing:
    """Figures as the panels of one page.

    They are laid out in the screen's font, and the whole is then scaled to the page's.
    """

    def __init__(self, figures: Sequence[Figure[Any]], page: Page) -> None:
        self._figures, self._recorder = figures, _Recorder()
        self._has_headings = page.has_headings
        self._panels: list[_Panel] = []
        self._shown = {figure: (figure.model, figure.plot.window_shown) for figure in figures}
        self._name, self._dpi = page.title or figures[0].name, figures[0].logicalDpiX()
        self._scale = page.font_points / figures[0].fontInfo().pointSizeF()
        pixels_per_mm = self._dpi / _MM_PER_INCH / self._scale
        self._width, self._height = page.width_mm * pixels_per_mm, page.height_mm * pixels_per_mm
        self._line = figures[0].fontMetrics().height()
        most_across = max(1, int(self._width / (_NARROWEST_PANEL * self._line)))
        self._across = math.ceil(len(figures) / math.ceil(len(figures) / most_across))
        title = _Block(self._width, height=2)
        title.add_line(page.title, figures[0].title.font())
        self._place(title, 0, 0)
        self._bottom = title.height

    def record(self) -> Iterator[None]:
        """Record one panel at each step, so that the caller can run the event loop in between."""
        width, across = int(self._width / self._across), self._across
        for place in range(len(self._figures)):
            self._panels.append(self._panel(place, width))
            yield
        firsts = range(0, len(self._panels), across)
        rows = [_with_shared_legend(self._panels[first : first + across]) for first in firsts]
        for row, height in zip(rows, self._plot_heights(rows, width), strict=True):
            top = self._bottom + max(panel.heading.height for panel in row)
            for place, (copy, heading, legend) in enumerate(row):
                copy.plot.detach_for_print(width, height)
                self._place(heading, place * width, self._bottom)
                self._draw(copy, place * width, top)
                self._place(legend, place * width, top + height)
                yield
            self._bottom += height + _height_of_texts(row)
        self._bottom = max(self._bottom, self._height)
        self.drop_copies()

    def drop_copies(self) -> None:
        """Delete the copies. They are windows of their own, which nothing else would delete."""
        while self._panels:
            copy = self._panels.pop().copy
            copy.plot.hide()
            copy.plot.deleteLater()
            copy.deleteLater()

    def _panel(self, place: int, width: int) -> _Panel:
        figure, heading, legend = self._figures[place], _Block(width), _Block(width)
        copy = figure.for_print(*self._shown[figure])
        title = copy.title.text() if self._has_headings else ""
        heading.add_line(
            f"{panel_letter(place, len(self._figures))} {title}".strip(), copy.title.font()
        )
        if self._has_headings:
            heading.add_line(copy.caption.text(), copy.font(), "muted")
        legend.add_legend(copy.legend_for_print(), copy.font())
        return _Panel(copy, heading, legend)

    def _plot_heights(self, rows: Sequence[Sequence[_Panel]], width: int) -> list[int]:
        """Return the height of each row's plots. They share what the texts leave of the page."""
        natural = [width * max(panel.copy.print_aspect for panel in row) for row in rows]
        left = self._height - self._bottom - sum(map(_height_of_texts, rows))
        stretch = left / sum(natural) if self._height else 1.0
        return [max(_LOWEST_PLOT * self._line, int(stretch * height)) for height in natural]

    def _place(self, block: _Block, x: float, y: float) -> None:
        painter = cast(QPainter, self._recorder)
        painter.save()
        painter.translate(x, y)
        self._recorder.calls += block.recorder.calls
        painter.restore()

    def _draw(self, copy: Figure[Any], x: float, y: float) -> None:
        plot, painter = copy.plot, cast(QPainter, self._recorder)
        painter.save()
        painter.translate(x, y)
        painter.setFont(copy.font())
        copy.paint_content(painter)
        axes, area = QPicture(), QRectF(0, 0, plot.width(), plot.height())
        with QPainter(axes) as axes_painter:
            plot.scene().render(axes_painter, area, area)
        painter.drawPicture(0, 0, axes)
        painter.restore()

    @property
    def height_mm(self) -> int:
        return round(self._size.height() / self._dpi * _MM_PER_INCH)

    @property
    def _size(self) -> QSize:
        return (QSizeF(self._width, self._bottom) * self._scale).toSize()

    def image(self, dots_per_inch: float = _PNG_DOTS_PER_INCH) -> QImage:
        ratio = dots_per_inch / self._dpi
        image = QImage(self._size * ratio, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        self._paint(image)
        image.setDotsPerMeterX(round(dots_per_inch / 0.0254))
        image.setDotsPerMeterY(round(dots_per_inch / 0.0254))
        return image

    def preview(self, room: QSize) -> QImage:
        ratio = min(room.width() / self._size.width(), room.height() / self._size.height())
        image = self.image(ratio * self._dpi)
        image.setDevicePixelRatio(1)
        return image

    def content(self, kind: str) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        if kind == "png":
            QImageWriter(buffer, b"png").write(self.image())  # QImage.save would hold the GIL
        elif kind == "svg":
            drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the tiny profile cannot clip
            drawing.setOutputDevice(buffer)
            drawing.setResolution(self._dpi)
            drawing.setSize(self._size)
            drawing.setViewBox(self._page())
            drawing.setTitle(self._name)
            self._paint(drawing)
        else:
            page = QPdfWriter(buffer)
            page.setResolution(self._dpi)
            page.setPageSize(QPageSize(QSizeF(self._size) / self._dpi, QPageSize.Unit.Inch))
            page.setPageMargins(QMarginsF())
            page.setTitle(self._name)
            self._paint(page)
        return bytes(buffer.data().data())

    def _page(self) -> QRect:
        return QRect(0, 0, self._size.width(), self._size.height())

    def _paint(self, device: QPaintDevice) -> None:
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            painter.fillRect(self._page().adjusted(0, 0, 1, 1), QColor(LIGHT.paper))
            painter.scale(self._scale, self._scale)
            for name, arguments in self._recorder.calls:
                getattr(painter, name)(*arguments)


def _with_shared_legend(row: Sequence[_Panel]) -> Sequence[_Panel]:
    """Return the row with one legend below all its panels, if one of theirs serves them all."""
    legends = [panel.copy.legend_for_print() for panel in row]
    longest = max(legends, key=len)
    listed = {(style.role, text) for style, text in longest}
    if not all(x and listed >= {(style.role, text) for style, text in x} for x in legends):
        return row
    shared = _Block(sum(panel.legend.width for panel in row))
    shared.add_legend(longest, row[0].copy.font())
    return [row[0]._replace(legend=shared), *(x._replace(legend=_Block(0)) for x in row[1:])]


def _broken_at_semicolons(text: str, metrics: QFontMetricsF, width: float) -> str:
    """Return the text in lines that end at a semicolon, and not at the last word that fits."""
    first, *clauses = text.split("; ")
    lines = [first]
    for clause in clauses:
        if metrics.horizontalAdvance(f"{lines[-1]}; {clause};") < width:
            lines[-1] += f"; {clause}"
        else:
            lines.append(clause)
    return ";\n".join(lines)


def _with_raised_powers(text: str) -> str:
    """Return the text with the simple powers in its weights raised, as in 1/j²."""

    def raised(weights: re.Match[str]) -> str:
        return _SIMPLE_POWER.sub(lambda power: power[1].translate(_RAISED), weights[0])

    return re.sub(r"\bweights .*", raised, text)


def _height_of_texts(row: Sequence[_Panel]) -> float:
    headings, legends = [x.heading.height for x in row], [x.legend.height for x in row]
    return max(headings) + max(legends) + _MARGIN


def _column_widths(needs: Sequence[float], room: float) -> list[float]:
    """The most columns in which entries of these widths fit. In a single one they may wrap."""
    for count in range(len(needs), 1, -1):
        widths = [max(needs[place::count]) for place in range(count)]
        if sum(widths) <= room:
            return widths
    return [min(room, max(needs))]


def record_then(drawing: Drawing, parent: QObject, then: Callable[[Drawing], object]) -> None:
    """Record it over several turns of the event loop."""
    steps, timer = drawing.record(), QTimer(parent, singleShot=True, interval=1)

    def step() -> None:
        if next(steps, drawing) is drawing:
            timer.deleteLater()
            then(drawing)
        else:
            timer.start()

    timer.timeout.connect(step)
    timer.destroyed.connect(drawing.drop_copies)
    timer.start()
