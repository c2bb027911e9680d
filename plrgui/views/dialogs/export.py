"""Exporting the rule, with a preview, and exporting its points."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from plrgui.core.formats.catalogue import FORMATS, usual_format
from plrgui.core.formats.points import LARGE_BYTES, points_bytes
from plrgui.core.support.phrases import size_in_words
from plrgui.state.documents import Documents
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs.prompts import Dialog, ask_to_save, code_box
from plrgui.views.widgets.buttons import button, choice, select
from plrgui.views.widgets.layout import column, row
from plrgui.views.widgets.scramble import ScrambleControls
from plrgui.views.widgets.text import Note

_PREVIEW_LINES = 300
_PREVIEW_WIDTH = 400


class ExportDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, documents: Documents) -> None:
        super().__init__(parent, "Export the rule")
        self._workspace, self._documents, self._export = workspace, documents, documents.export
        titles = {name: each.title for name, each in FORMATS.items()}
        self.format = choice(
            titles,
            "Format. Data for other tools, or a program that makes the points.",
            self._choose,
        )
        self.preview, self.problem = code_box("Preview of the file."), Note("error")
        self.copy = button("Copy", "Copy the whole text to the clipboard.", self._copy)
        self.save = button("Save…", "Save the text as a file.", self._save)
        self.save.setDefault(True)
        self.copied = Note()
        self.copied.setWordWrap(False)
        buttons = row(self.copy, self.copied, None, self.close_button, self.save)
        self.fill(
            column(row("Format", self.format, None), self.problem, self.preview, buttons), 780, 540
        )
        self._export.changed.connect(self._display)
        workspace.study_changed.connect(self._refresh)
        last, study = documents.export_format, workspace.study
        select(self.format, usual_format(study.net) if study and last == "plattice" else last)
        self._refresh()

    def _choose(self, name: str) -> None:
        self._documents.export_format = name
        self._refresh()

    def _refresh(self) -> None:
        self._export.clear()
        self._documents.prepare_export(self.format.currentData())
        self._display()

    def _display(self) -> None:
        text = self._export.value
        lines = (text or "")[:4_000_000].split("\n", _PREVIEW_LINES)
        if len(lines) > _PREVIEW_LINES:
            lines[-1] = "… (the preview ends here; Copy and Save take everything)"
        self.preview.setPlainText(
            "\n".join(x if len(x) <= _PREVIEW_WIDTH else f"{x[:_PREVIEW_WIDTH]}…" for x in lines)
        )
        self.problem.say(self._export.problem)
        self.copied.say("")
        for each in (self.copy, self.save):
            each.setEnabled(text is not None)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._export.value or "")
        self.copied.say("Copied.")

    def _save(self) -> None:
        text, name = self._export.value or "", self.format.currentData()
        stem = "rule_points" if FORMATS[name].is_program else "rule"

        def write(path: Path) -> None:
            self._documents.write(path, lambda: text)
            self.accept()

        ask_to_save(self, "Export the rule", stem + FORMATS[name].suffix, write)


class PointsDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, documents: Documents) -> None:
        super().__init__(parent, "Export the points")
        self._workspace, self._documents = workspace, documents
        kinds = {".npy": "NumPy array (.npy)", ".csv": "CSV text (.csv)"}
        self.format = choice(
            kinds, "Format. NumPy's is smaller and much faster.", lambda _: self._display()
        )
        self.size_note = Note("text")
        self.save = button("Save…", "Choose the file, and write it in the background.", self._save)
        self.save.setDefault(True)
        self._display()
        parts = row("Format", self.format, None), ScrambleControls(workspace), self.size_note
        self.fill(column(*parts, None, row(None, self.close_button, self.save)), 480)
        workspace.study_changed.connect(self._display)

    def _display(self) -> None:
        if study := self._workspace.study:
            net = study.net
            size = points_bytes(net, self.format.currentData())
            text = f"{2**net.m:,} rows and {net.s:,} columns take about {size_in_words(size)}."
            self.size_note.say(text, "warning" if size > LARGE_BYTES else "text")

    def _save(self) -> None:
        def write(path: Path) -> None:
            self._documents.write_points(path)
            self.accept()

        ask_to_save(self, "Export the points", f"points{self.format.currentData()}", write)
