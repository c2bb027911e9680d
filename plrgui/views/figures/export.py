"""Plots as PNG, SVG and PDF for a paper. pyqtgraph's own SVG exporter fails on every plot.

A plot is recorded on the GUI thread, which is quick, and painted into its file on a worker thread.
"""

from collections.abc import Callable
from typing import Any, cast

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import (
    QColor,
    QImage,
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
    QPicture,
)
from PySide6.QtSvg import QSvgGenerator

from plrgui.views.figures.figure import Figure

_PNG_SCALE = 3
_TITLE_HEIGHT = 42


class _Recorder:
    """Stands in for a painter. A QPicture would encode every image as it was drawn."""

    def __init__(self) -> None:
        self.calls: list[tuple[str, tuple[object, ...]]] = []

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *arguments: self.calls.append((name, arguments))


class Drawing:
    def __init__(self, figure: Figure[Any]) -> None:
        copy, recorder = figure.for_print(), _Recorder()
        plot, painter = copy.plot, cast(QPainter, recorder)
        self._name, self._calls, self._dpi = figure.name, recorder.calls, figure.logicalDpiX()
        self._size = QSize(plot.width() + 8, plot.height() + _TITLE_HEIGHT + 4)
        painter.fillRect(self._page(), QColor(copy.theme.paper))
        for line, y, role in ((copy.title, 18, "text"), (copy.caption, 35, "muted")):
            painter.setFont(line.font())
            painter.setPen(copy.theme.colour(role))
            painter.drawText(QPointF(10, y), line.fitted(self._size.width() - 14))
        painter.translate(4, _TITLE_HEIGHT)
        copy.paint_content(painter)
        axes, area = QPicture(), QRectF(0, 0, plot.width(), plot.height())
        with QPainter(axes) as axes_painter:
            plot.scene().render(axes_painter, area, area)
        painter.drawPicture(0, 0, axes)
        plot.deleteLater()
        copy.deleteLater()

    def image(self) -> QImage:
        image = QImage(self._size * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        self._paint(image)
        dots = round(self._dpi * _PNG_SCALE / 0.0254)
        image.setDotsPerMeterX(dots)
        image.setDotsPerMeterY(dots)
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
            for name, arguments in self._calls:
                getattr(painter, name)(*arguments)
