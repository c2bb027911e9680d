"""One or several plots as a figure for a paper, with a preview and a caption."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QGuiApplication, QImage, QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from plrgui.core.formats.writers.latex import latex_figure
from plrgui.core.support.phrases import clipped
from plrgui.state.files.exports import Exports
from plrgui.state.jobs.derived import Derived
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.dialogs.prompts import Dialog, ask_to_save
from plrgui.views.figures.export import Drawing, Page, panel_letter, record_then
from plrgui.views.figures.figure import Figure
from plrgui.views.widgets.buttons import button, choice, tick
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.layout import column, row
from plrgui.views.widgets.text import Note

_PREVIEW = QSize(760, 380)
_FORMATS = {"pdf": "PDF", "svg": "SVG", "png": "PNG"}


class _Height(Number):
    """The figure's height. Its arrows leave "automatic" for the height that the figure has."""

    def __init__(self) -> None:
        tip = "Height. Of the whole figure, in millimetres. With 0 each plot keeps its shape."
        super().__init__(tip, 0, 400)
        self.setSuffix(" mm")
        self.setSpecialValueText("automatic")
        self.drawn_mm = 100

    def stepBy(self, steps: int) -> None:
        super().stepBy(5 * steps if self.value() else self.drawn_mm)


class FigureDialog(Dialog):
    """Lays out the chosen plots for a page, and saves them as PDF, SVG or PNG."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        exports: Exports,
        remembered: dict[str, str],
        figures: Sequence[Figure[Any]],
        first: Figure[Any],
    ) -> None:
        super().__init__(parent, "Export figure")
        self._workspace, self._exports = workspace, exports
        self._drawing: Drawing | None = None
        self._picture: Derived[QImage] = Derived(workspace.jobs, "figure")
        self._picture.setParent(self)
        self._picture.changed.connect(self._display)
        self.finished.connect(self._abandon)
        self.panels = {
            figure: tick(
                clipped(figure.title.text(), 20).replace("&", "&&"),
                "Panel. Those that are ticked stand side by side.",
                self._refresh,
            )
            for figure in figures
        }
        self.panels[first].setChecked(True)
        self._remembered = remembered
        self.page_width = Number("Width. Of the whole figure, in millimetres.", 50, 400)
        self.page_width.setSuffix(" mm")
        self.page_width.display(_number(remembered.get("width_mm", ""), Page().width_mm))
        self.page_height = _Height()
        self.page_height.display(_number(remembered.get("height_mm", ""), Page().height_mm))
        self.font_size = Number("Font size. In points, at that width.", 5, 14)
        self.font_size.setSuffix(" pt")
        self.font_size.display(_number(remembered.get("font_points", ""), Page().font_points))
        self.title = Text("Title. It stands above the panels.")
        self.title.setPlaceholderText("none")
        self.headings = tick(
            "Headings",
            "Headings. Give each panel its title and its line of explanation.",
            lambda is_wanted: self._change(has_headings=is_wanted),
        )
        self.headings.setChecked(remembered.get("has_headings") != str(False))
        self._page = Page(
            self.page_width.taken(),
            self.font_size.taken(),
            has_headings=self.headings.isChecked(),
            height_mm=self.page_height.taken(),
        )
        self.page_height.edited.connect(lambda height: self._change(height_mm=height))
        self.page_width.edited.connect(lambda width: self._change(width_mm=width))
        self.font_size.edited.connect(lambda size: self._change(font_points=size))
        self.title.edited.connect(lambda title: self._change(title=title[:300]))
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setMinimumSize(_PREVIEW)
        self.caption = Note("text")
        self.copy = button("Copy caption", "Copy caption. Put it on the clipboard.", self._copy)
        self.format = choice(
            _FORMATS,
            "Format. PDF and SVG stay sharp at any size.",
            lambda kind: remembered.update(format=kind),
        )
        self.format.setCurrentIndex(max(0, self.format.findData(remembered.get("format"))))
        self.save = button("Save…", "Save the figure as a file.", self._save)
        self.save.setDefault(True)
        self.copy_latex = button(
            "Copy as LaTeX",
            "Copy as LaTeX. A figure environment with this caption, for the file that Save offers.",
            self._copy_latex,
        )
        caption = row(self.caption, column(self.copy, self.copy_latex, None))
        caption.setStretch(0, 1)
        sizes = "Width", self.page_width, "Height", self.page_height, "Font", self.font_size
        layout = column(
            row("Panels", *self.panels.values(), None),
            row(*sizes, self.headings, "Title", self.title),
            self.preview,
            caption,
            row("Format", self.format, None, self.close_button, self.save),
        )
        self._refresh()
        self.fill(layout, _PREVIEW.width() + 24)

    def _change(self, **changes: Any) -> None:
        self._page = replace(self._page, **changes)
        self._remembered.update({key: str(x) for key, x in changes.items() if key != "title"})
        self._refresh()

    def _refresh(self, *_: object) -> None:
        """Take the caption and the panels at one moment, so that they belong together."""
        record, view = self._workspace.record, self._workspace.view
        chosen = [x for x, box in self.panels.items() if box.isChecked() and x.model is not None]
        self.caption.say(_caption(chosen, naming.figure_caption(record, view) if record else ""))
        if layout := self.layout():  # a longer caption needs a higher dialog
            layout.activate()
            self.resize(self.width(), max(self.height(), layout.totalHeightForWidth(self.width())))
        self._picture.clear()
        self._drawing = Drawing(chosen, self._page) if chosen else None
        self.save.setEnabled(False)
        if self._drawing:
            record_then(self._drawing, self, self._paint_preview)
        else:
            self.preview.setText("Tick at least one panel.")

    def _paint_preview(self, drawing: Drawing) -> None:
        if drawing is self._drawing:
            room = _PREVIEW * self.devicePixelRatio()
            self._picture.compute(drawing, partial(drawing.preview, room))

    def _display(self) -> None:
        if (image := self._picture.value) is not None:
            pixmap = QPixmap.fromImage(image)
            pixmap.setDevicePixelRatio(self.devicePixelRatio())
            self.preview.setPixmap(pixmap)
            self.save.setEnabled(True)
            if self._drawing:
                self.page_height.drawn_mm = self._drawing.height_mm

    def _abandon(self) -> None:
        self._drawing = None
        self._workspace.jobs.drop("figure")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.caption.text())

    def _copy_latex(self) -> None:
        weights = (record.settings.weights for record in self._workspace.rows)
        text = latex_figure(self._file_stem, self._page.width_mm, self.caption.text(), weights)
        QGuiApplication.clipboard().setText(text)

    @property
    def _file_stem(self) -> str:
        return self._remembered.get("file_stem", "figure")

    def _save(self) -> None:
        drawing, kind = self._drawing, self.format.currentData()

        def write(path: Path) -> None:
            self._remembered["file_stem"] = path.stem
            if drawing:
                suffix = path.suffix.lower().removeprefix(".")
                self._exports.write(
                    path, partial(drawing.content, suffix if suffix in _FORMATS else kind)
                )
            self.accept()

        ask_to_save(self, "Export figure", f"{self._file_stem}.{kind}", write)


def _caption(figures: Sequence[Figure[Any]], of_rule: str) -> str:
    """Return a sentence or two for each panel. `of_rule` serves those with no description."""
    if len(figures) == 1:
        return figures[0].description() or f"{of_rule} {figures[0].subject()}"
    parts = [
        f"{panel_letter(place, len(figures))} {figure.description() or figure.subject()}"
        for place, figure in enumerate(figures)
    ]
    is_of_rule = not all(figure.description() for figure in figures)
    return " ".join([of_rule, *parts] if is_of_rule else parts)


def _number(text: str, default: int) -> int:
    return int(text) if text.isdecimal() and len(text) < 4 else default
