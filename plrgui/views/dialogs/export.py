"""Exporting the rule on show: as data or a program, with a preview, or as its points."""

from pathlib import Path

from PySide6.QtCore import Signal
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
from plrgui.views.widgets.editors import Text
from plrgui.views.widgets.layout import column, holding, row
from plrgui.views.widgets.scramble import ScrambleControls
from plrgui.views.widgets.text import Line, Note

_PREVIEW_LINES = 300
_PREVIEW_WIDTH = 400
POINTS = {".npy": "The points, as a NumPy array (.npy)", ".csv": "The points, as CSV text"}
_USAGE_OF_POINTS = {
    ".npy": 'import numpy as np\nx = np.load("points.npy")',
    ".csv": 'import numpy as np\nx = np.loadtxt("points.csv", delimiter=",", ndmin=2)',
}


class ExportDialog(Dialog):
    """Offers the formats for the rule on show, with a preview and the lines that use the file."""

    runs_wanted = Signal()

    def __init__(
        self, parent: QWidget, workspace: Workspace, exports: Exports, units: str = ""
    ) -> None:
        """`units` is the code that turns points into a function's own units, if it has any."""
        super().__init__(parent, "Export the rule")
        self._workspace, self._exports, self._export = workspace, exports, exports.preview
        self.rule_name, self.scramble = Line(bold=True), ScrambleControls(workspace)
        self.format = choice(
            {name: each.title for name, each in FORMATS.items()} | POINTS,
            "Format. Data for other tools, a program that makes the points, or the points.",
            self._choose,
        )
        self.prefix = Text(
            "Prefix. The program's names begin with this word. Two rules in one program need two."
        )
        self.prefix.display(exports.prefix)
        self.prefix.edited.connect(self._take_prefix)
        self._prefix_row = holding(row("Prefix", self.prefix))
        self.problem, self.size_note, self.copied = Note("error"), Note("text"), Note()
        self.copied.setWordWrap(False)
        self.preview = code_box("Preview of the file.")
        self.usage = code_box("Use. These lines get the points from the saved file.")
        self.copy_usage = button(
            "Copy these lines",
            "Copy these lines, for your own code.",
            lambda: self._copy(self.usage.toPlainText()),
        )
        self._usage_heading = Line()
        self.units = code_box("Units. Python that turns the points into your function's units.")
        self.units.setPlainText(units)
        self.copy_units = button(
            "Copy the units",
            "Copy the units. Put these lines after the line that makes the points x.",
            lambda: self._copy(units),
        )
        self.copy = button(
            "Copy the file",
            "Copy the file. Put its whole text on the clipboard.",
            lambda: self._copy(self._export.value or ""),
        )
        self.save = button("Save…", "Save the text as a file.", self._save)
        self.save.setDefault(True)
        self.runs = button(
            "Runs for another program…",
            "Runs for another program. A table of these points in the units of its inputs.",
            self._ask_for_runs,
        )
        self._arrange(has_units=bool(units))
        self._export.changed.connect(self._display)
        workspace.study_changed.connect(self._refresh)
        workspace.view_changed.connect(self._prepare)
        last, study = exports.last_format, workspace.study
        select(self.format, usual_format(study.net) if study and last == "plattice" else last)
        self._refresh()

    def _arrange(self, has_units: bool) -> None:
        advice = "The points x lie in the unit cube. This Python gives the values of your inputs:"
        to_units = holding(column(row(advice, None, self.copy_units), self.units))
        to_units.setHidden(not has_units)
        use = row(self._usage_heading, self.copy_usage)
        use.setStretch(0, 1)
        layout = column(
            self.rule_name,
            row("Format", self.format, self._prefix_row, None, self.runs),
            self.problem,
            self.size_note,
            self.preview,
            row(self.scramble, None),
            use,
            self.usage,
            to_units,
            row(self.copy, self.copied, None, self.close_button, self.save),
        )
        layout.setStretchFactor(self.preview, 1000)
        layout.setStretchFactor(to_units, 1000)
        self.fill(layout, 820, 660 if has_units else 600)

    def _ask_for_runs(self) -> None:
        self.reject()
        self.runs_wanted.emit()

    def _choose(self, name: str) -> None:
        self._exports.last_format = name
        self._refresh()

    def _take_prefix(self, prefix: str) -> None:
        self._exports.prefix = prefix.strip()
        self._refresh()

    def _refresh(self) -> None:
        self._export.clear()
        self._prepare()

    def _prepare(self) -> None:
        if (name := self.format.currentData()) in POINTS:
            self._exports.prepare_preview_of_points()
        else:
            self._exports.prepare_preview(name)
        self._display()

    def _display(self) -> None:
        text, record, name = self._export.value, self._workspace.record, self.format.currentData()
        self.rule_name.setText(naming.headline(record) if record else "")
        self._prefix_row.setVisible(name in FORMATS and FORMATS[name].takes_prefix)
        self.size_note.say("")
        if record and name in POINTS:
            net = record.net
            size = points_bytes(2**net.m * net.s, name)
            words = f"{2**net.m:,} rows and {net.s:,} columns take about {size_in_words(size)}."
            self.size_note.say(words, "warning" if size > LARGE_BYTES else "text")
        self.preview.setPlainText(_beginning(text or ""))
        self.problem.say(self._export.problem)
        self.copy.setEnabled(text is not None and name not in POINTS)
        self.save.setEnabled(text is not None or name in POINTS)
        self._display_usage(name)

    def _display_usage(self, name: str) -> None:
        lines = _USAGE_OF_POINTS.get(name) or self._exports.usage(name)
        self.scramble.setVisible(name != "latex")
        self._usage_heading.setText(f"Save it as {self._default_name()}, and use it like this:")
        self.usage.setPlainText("" if self._export.problem else lines)
        self.usage.setFixedHeight((lines.count("\n") + 3) * self.usage.fontMetrics().lineSpacing())
        self.copy_usage.setEnabled(self.save.isEnabled())
        self.copied.say("")

    def _default_name(self) -> str:
        name = self.format.currentData()
        return f"points{name}" if name in POINTS else FORMATS[name].default_name

    def _copy(self, text: str) -> None:
        QGuiApplication.clipboard().setText(text)
        self.copied.say("Copied.")

    def _save(self) -> None:
        name = self.format.currentData()

        def write(path: Path) -> None:
            if name in POINTS:
                self._exports.write_points(path)
            elif warning := FORMATS[name].name_warning(path.name):
                self.problem.say(f"Not saved. {warning}")
                return
            else:
                self._exports.write_rule(path, name)
            self.accept()

        ask_to_save(self, "Export the rule", self._default_name(), write)


def _beginning(text: str) -> str:
    """Return as much of the text as the preview can lay out at once."""
    lines = text[:4_000_000].split("\n", _PREVIEW_LINES)
    if len(lines) > _PREVIEW_LINES:
        lines[-1] = "… (the preview ends here; Copy and Save take everything)"
    return "\n".join(x if len(x) <= _PREVIEW_WIDTH else f"{x[:_PREVIEW_WIDTH]}…" for x in lines)
