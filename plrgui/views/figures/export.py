"""Plots as PNG, SVG and PDF for a paper. pyqtgraph's own SVG exporter fails on every plot."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from plrgui.views.figures.figure import Figure

_PNG_SCALE = 3
_TITLE_HEIGHT = 42


def as_image(figure: Figure[Any]) -> QImage:
    size = _page_size(figure)
    image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    _render(figure, image)
    dots = round(image.logicalDpiX() * _PNG_SCALE / 0.0254)
    image.setDotsPerMeterX(dots)
    image.setDotsPerMeterY(dots)
    return image


def prepare(figure: Figure[Any], kind: str) -> Callable[[], bytes]:
    """Draw the figure now. The function returned finishes the file, on any thread."""
    if kind == "png":
        image = as_image(figure)
        return lambda: _encoded(image)
    size, dpi = _page_size(figure), figure.logicalDpiX()
    with _collecting() as (buffer, content):
        if kind == "svg":
            drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the tiny profile cannot clip
            drawing.setOutputDevice(buffer)
            drawing.setResolution(dpi)
            drawing.setSize(size)
            drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
            drawing.setTitle(figure.name)
            _render(figure, drawing)
        else:
            page = QPdfWriter(buffer)
            page.setResolution(dpi)
            page.setPageSize(QPageSize(QSizeF(size) / dpi, QPageSize.Unit.Inch))
            page.setPageMargins(QMarginsF())
            page.setTitle(figure.name)
            _render(figure, page)
    return lambda: bytes(content)


@contextmanager
def _collecting() -> Iterator[tuple[QBuffer, bytearray]]:
    buffer, content = QBuffer(), bytearray()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    yield buffer, content
    content += buffer.data().data()


def _encoded(image: QImage) -> bytes:
    with _collecting() as (buffer, content):
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(content)


def _page_size(figure: Figure[Any]) -> QSize:
    return QSize(figure.print_size[0] + 8, figure.print_size[1] + _TITLE_HEIGHT + 4)


def _render(figure: Figure[Any], device: QPaintDevice) -> None:
    copy = figure.for_print()
    plot, size = copy.plot, _page_size(figure)
    try:
        with QPainter(device) as painter:
            painter.fillRect(QRect(0, 0, size.width(), size.height()), QColor(copy.theme.paper))
            for line, y, role in ((copy.title, 18, "text"), (copy.caption, 35, "muted")):
                painter.setFont(line.font())
                painter.setPen(copy.theme.colour(role))
                painter.drawText(QPointF(10, y), line.fitted(size.width() - 14))
            painter.setFont(figure.font())
            area = QRectF(0, 0, plot.width(), plot.height())
            plot.scene().render(painter, area.translated(4, _TITLE_HEIGHT), area)
    finally:
        plot.deleteLater()
        copy.deleteLater()
