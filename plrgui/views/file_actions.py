"""What the window does when asked to open, save or export."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QObject, QPoint
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.escaping import csv_text
from plrgui.state.files.exports import Exports
from plrgui.state.files.opening import Opening
from plrgui.state.files.saving import Saving
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs import prompts
from plrgui.views.dialogs.enter_rule import EnterRuleDialog
from plrgui.views.dialogs.export import POINTS, ExportDialog
from plrgui.views.dialogs.export_figure import FigureDialog
from plrgui.views.dialogs.export_runs import RunsDialog
from plrgui.views.figures.export import Drawing, Page, record_then
from plrgui.views.figures.figure import Figure

_KINDS = (
    "All files (*);;Rules, nets and saved work (*.txt *.json *.col *.csv *.tex);;Functions (*.py)"
    ";;Tables of points (*.csv *.txt *.xlsx *.npy)"
)


class FileActions(QObject):
    """Opens the dialogs about files, and hands their answers to the state."""

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        opening: Opening,
        saving: Saving,
        exports: Exports,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace = window, workspace
        self._opening, self._saving, self._exports = opening, saving, exports
        opening.bit_order_needed.connect(lambda then: prompts.ask_bit_order(window, then))
        saving.saving_offered.connect(self._offer_to_save)
        saving.stopping_offered.connect(lambda jobs, stop: prompts.ask_to_stop(window, jobs, stop))
        saving.dropping_offered.connect(
            lambda nouns, drop: prompts.ask_to_drop(window, nouns, drop)
        )
        saving.overwriting_offered.connect(self._offer_to_overwrite)

    def open(self) -> None:
        prompts.ask_to_open(
            self._window, "Open a rule, a net, points or saved work", _KINDS, self._opening.open
        )

    def add_rules(self) -> None:
        prompts.ask_to_open(self._window, "Add rules from a file", _KINDS, self._opening.add_rules)

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._saving.path:
            self._saving.save(self._saving.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        name, save = str(self._saving.path or "work.json"), self._saving.save
        prompts.ask_to_save(self._window, "Save the work", name, lambda path: save(path, then))

    def export_rule(self) -> None:
        self._open_export("")

    def export_program(self, units: str) -> None:
        last = FORMATS.get(self._exports.last_format)
        if last is None or not last.is_program:
            self._exports.last_format = "python"
        self._open_export(units)

    def export_runs(self) -> None:
        python = self._saving.preferences.python
        RunsDialog(self._window, self._workspace, self._exports, python).open()

    def _open_export(self, units: str) -> None:
        dialog = ExportDialog(self._window, self._workspace, self._exports, units)
        dialog.runs_wanted.connect(self.export_runs)
        dialog.open()

    def export_points(self) -> None:
        if self._exports.last_format not in POINTS:
            self._exports.last_format = next(iter(POINTS))
        self.export_rule()

    def enter_rule(self) -> None:
        EnterRuleDialog(self._window, self._opening).open()

    def paste(self) -> None:
        content = QGuiApplication.clipboard().mimeData()
        if content is None or not self.take(content):
            self.enter_rule()

    def take(self, content: QMimeData) -> bool:
        """Open a dropped or pasted file, or read its text. False if it holds neither."""
        files = [url.toLocalFile() for url in content.urls() if url.isLocalFile()]
        if files:
            self._opening.open(Path(files[0]))
        elif content.text().strip():
            self._opening.paste(content.text())
        return bool(files or content.text().strip())

    def export_figure(self, figure: Figure[Any] | None = None, kind: str = "figure") -> None:
        """Export or copy a figure, by default the first that is on show."""
        figures = self.figures_on_show()
        figure = figure or next(iter(figures), None)
        if figure is None or (model := figure.model) is None:
            return
        if kind == "figure":
            others = figures if figure in figures else [figure]
            remembered = self._saving.preferences.figure
            FigureDialog(
                self._window, self._workspace, self._exports, remembered, others, figure
            ).open()
        elif kind == "copy":
            record_then(Drawing([figure], Page()), self, self._copy_drawing)
        else:
            stem = re.sub("[^a-z]+", "-", figure.name.lower()).strip("-")

            def write(path: Path) -> None:
                self._exports.write(path, lambda: csv_text(figure.table(model)))

            prompts.ask_to_save(self._window, "Save the data", f"{stem}.csv", write)

    def figures_on_show(self) -> list[Figure[Any]]:
        """The figures that have a button to export them, in reading order."""
        shown = [x for x in self._window.findChildren(Figure) if x.export_button.isVisible()]
        corners = {x: x.mapTo(self._window, QPoint()) for x in shown if x.model is not None}
        return sorted(corners, key=lambda x: (corners[x].y(), corners[x].x()))

    @property
    def _work_name(self) -> str:
        return self._saving.path.name if self._saving.path else "this work"

    def _offer_to_save(self, reason: str, then: Callable[[], object]) -> None:
        question = f"{reason}\n\nSave the changes to {self._work_name} first?".strip()
        prompts.ask_to_keep(self._window, question, lambda: self.save(then), then)

    def _offer_to_overwrite(
        self, then: Callable[[], object] | None, overwrite: Callable[[], object]
    ) -> None:
        prompts.ask_to_overwrite(
            self._window, self._work_name, overwrite, lambda: self.save_as(then)
        )

    def _copy_drawing(self, drawing: Drawing) -> None:
        self._workspace.jobs.submit(Job("picture", drawing.image, self._copy_picture))

    def _copy_picture(self, image: QImage) -> None:
        QGuiApplication.clipboard().setImage(image)
        self._workspace.said.emit("Copied the picture.")
