"""What the window does when asked to open, save or export."""

import re
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QObject
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from plrgui.core.formats.catalogue import FORMATS
from plrgui.core.formats.escaping import csv_text
from plrgui.state.documents import Documents
from plrgui.state.jobs import Job
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs import prompts
from plrgui.views.dialogs.enter_rule import EnterRuleDialog
from plrgui.views.dialogs.export import ExportDialog, PointsDialog
from plrgui.views.figures.export import Drawing
from plrgui.views.figures.figure import Figure

_KINDS = (
    "All files (*);;Rules, nets and saved work (*.txt *.json *.col *.csv *.tex);;Functions (*.py)"
)


class FileActions(QObject):
    def __init__(self, window: QWidget, workspace: Workspace, documents: Documents) -> None:
        super().__init__(window)
        self._window, self._workspace, self._documents = window, workspace, documents

    def open(self) -> None:
        prompts.ask_to_open(
            self._window, "Open a rule, a net or saved work", _KINDS, self._documents.open
        )

    def save(self) -> None:
        if self._documents.path:
            self._documents.save(self._documents.path)
        else:
            self.save_as()

    def save_as(self) -> None:
        name = str(self._documents.path or "work.json")
        prompts.ask_to_save(self._window, "Save the work", name, self._documents.save)

    def export_rule(self) -> None:
        ExportDialog(self._window, self._workspace, self._documents).open()

    def export_program(self) -> None:
        if not FORMATS[self._documents.export_format].is_program:
            self._documents.export_format = "python"
        self.export_rule()

    def export_points(self) -> None:
        PointsDialog(self._window, self._workspace, self._documents).open()

    def enter_rule(self) -> None:
        EnterRuleDialog(self._window, self._documents).open()

    def paste(self) -> None:
        content = QGuiApplication.clipboard().mimeData()
        if content is None or not self.take(content):
            self.enter_rule()

    def take(self, content: QMimeData) -> bool:
        """Open a dropped or pasted file, or read its text. False if it holds neither."""
        files = [url.toLocalFile() for url in content.urls() if url.isLocalFile()]
        if files:
            self._documents.open(Path(files[0]))
        elif content.text().strip():
            self._documents.paste(content.text())
        return bool(files or content.text().strip())

    def export_figure(self, figure: Figure[Any], kind: str) -> None:
        if figure.model is None:
            return
        if kind == "copy":
            work = Drawing(figure).image
            self._workspace.jobs.submit(Job("picture", work, self._copy_picture))
            return

        write = partial(self.write_figure, figure, kind)
        stem = re.sub("[^a-z]+", "-", figure.name.lower()).strip("-")
        prompts.ask_to_save(self._window, f"Save as {kind.upper()}", f"{stem}.{kind}", write)

    def _copy_picture(self, image: QImage) -> None:
        QGuiApplication.clipboard().setImage(image)
        self._workspace.said.emit("Copied the picture.")

    def write_figure(self, figure: Figure[Any], kind: str, path: Path) -> None:
        if (model := figure.model) is None:
            self._workspace.said.emit("The plot has changed, and there is nothing to save yet.")
        elif kind == "csv":
            self._documents.write(path, lambda: csv_text(figure.table(model)))
        else:
            self._documents.write(path, partial(Drawing(figure).content, kind))
