"""Exporting the rule on show: as data or a program, with a preview, or as its points."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from plrgui.core.formats.writers.catalogue import FORMATS, usual_format
from plrgui.core.formats.writers.points import LARGE_BYTES, points_bytes
from plrgui.core.support.phrases import size_in_words
from plrgui.state.files.exports import Exports
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.dialogs.prompts import Dialog, ask_to_save, code_box
from plrgui.views.widgets.buttons import button, choice, select
from plrgui.views.widgets.layout import column, holding, row
from plrgui.views.widgets.scramble import ScrambleControls
from plrgui.views.widgets.text import Line, Note

_PREVIEW_LINES = 300
_PREVIEW_WIDTH = 400
POINTS = {".npy": "The points, as a NumPy array (.npy)", ".csv": "The points, as CSV text"}


class ExportDialog(Dialog):
    """Offers the formats for the rule on show, with a preview of the chosen one."""

    def __init__(
        self, parent: QWidget, workspace: Workspace, exports: Exports, units: str = ""
    ) -> None:
        """`units` is the code that turns points into a function's own units, if it has any."""
        super().__init__(parent, "Export the rule")
        self._workspace, self._exports, self._export = workspace, exports, exports.preview
        titles = {name: each.title for name, each in FORMATS.items()} | POINTS
        self.format = choice(
            titles,
            "Format. Data for other tools, a program that makes the points, or the points.",
            self._choose,
        )
        self.preview, self.problem = code_box("Preview of the file."), Note("error")
        self.copy = button("Copy", "Copy the whole text to the clipboard.", self._copy)
        self.save = button("Save…", "Save the text as a file.", self._save)
        self.save.setDefault(True)
        self.scramble, self.size_note = ScrambleControls(workspace), Note("text")
        self.rule_name = Line(bold=True)
        self.copied = Note()
        self.copied.setWordWrap(False)
        buttons = row(self.copy, self.copied, None, self.close_button, self.save)
        top = row("Format", self.format, self.scramble, None)
        self.units = code_box("Units. Python that turns the points into your function's units.")
        self.units.setPlainText(units)
        self.copy_units = button(
            "Copy these lines",
            "Copy these lines. Put them after the line that makes the points x.",
            lambda: QGuiApplication.clipboard().setText(units),
        )
        advice = "The points x lie in the unit cube. This Python gives the values of your inputs:"
        to_units = holding(column(row(advice, None, self.copy_units), self.units))
        to_units.setHidden(not units)
        parts = self.rule_name, top, self.problem, self.size_note, self.preview, to_units
        layout = column(*parts, None, buttons)
        layout.setStretchFactor(self.preview, 1000)
        layout.setStretchFactor(to_units, 800)
        self.fill(layout, 780, 620 if units else 540)
        self._export.changed.connect(self._display)
        workspace.study_changed.connect(self._refresh)
        last, study = exports.last_format, workspace.study
        select(self.format, usual_format(study.net) if study and last == "plattice" else last)
        self._refresh()

    def _choose(self, name: str) -> None:
        self._exports.last_format = name
        self._refresh()

    def _refresh(self) -> None:
        self._export.clear()
        if self.format.currentData() in FORMATS:
            self._exports.prepare_preview(self.format.currentData())
        self._display()

    def _display(self) -> None:
        text, record, name = self._export.value, self._workspace.record, self.format.currentData()
        self.rule_name.setText(naming.headline(record) if record else "")
        self.scramble.setVisible(name in POINTS)
        self.preview.setVisible(name not in POINTS)
        self.size_note.say("")
        if record and name in POINTS:
            net = record.net
            size = points_bytes(2**net.m * net.s, name)
            words = f"{2**net.m:,} rows and {net.s:,} columns take about {size_in_words(size)}."
            self.size_note.say(words, "warning" if size > LARGE_BYTES else "text")
        lines = (text or "")[:4_000_000].split("\n", _PREVIEW_LINES)
        if len(lines) > _PREVIEW_LINES:
            lines[-1] = "… (the preview ends here; Copy and Save take everything)"
        self.preview.setPlainText(
            "\n".join(x if len(x) <= _PREVIEW_WIDTH else f"{x[:_PREVIEW_WIDTH]}…" for x in lines)
        )
        self.problem.say(self._export.problem)
        self.copied.say("")
        self.copy.setEnabled(text is not None)
        self.save.setEnabled(text is not None or name in POINTS)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._export.value or "")
        self.copied.say("Copied.")

    def _save(self) -> None:
        name = self.format.currentData()

        def write(path: Path) -> None:
            if name in POINTS:
                self._exports.write_points(path)
            else:
                self._exports.write_rule(path, name)
            self.accept()

        if name in POINTS:
            file = f"points{name}"
        else:
            file = ("rule_points" if FORMATS[name].is_program else "rule") + FORMATS[name].suffix
        ask_to_save(self, "Export the rule", file, write)
