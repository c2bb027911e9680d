"""A table of merits for a paper, with a preview of how it reads and of its source."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTextBrowser, QWidget

from plrgui.core.formats.writers.merit_tables import MERIT_TABLE_FORMATS, MeritTable
from plrgui.state.files.exports import Exports
from plrgui.views.dialogs.prompts import Dialog, ask_to_save, code_box
from plrgui.views.labels import TABLE_FILES
from plrgui.views.widgets.buttons import button, choice, tick
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.layout import column, row
from plrgui.views.widgets.text import describe


class TableDialog(Dialog):
    """Shows a table of merits, and copies or saves it as LaTeX, Markdown or CSV."""

    def __init__(self, parent: QWidget, exports: Exports, table: MeritTable) -> None:
        super().__init__(parent, "Export table")
        self._exports, self._table = exports, table
        formats = {kind: TABLE_FILES[kind][0] for kind in MERIT_TABLE_FORMATS}
        self.format = choice(formats, "Format. The LaTeX needs no package.", self._display)
        self.ratios = tick(
            "Ratios to Sobol'",
            "Ratios to Sobol'. Follow each rule with a column of its merit over Sobol's.",
            self._display,
        )
        self.smallest_m = Number("Smallest m. The table's first row.", 1, max(table.sizes))
        self.label = Text("Label. What \\ref calls the table, after “tab:”.")
        self.label.setText(table.label)
        for editor in (self.smallest_m, self.label):
            editor.edited.connect(self._display)
        self.preview = QTextBrowser(openLinks=False)
        describe(self.preview, "Preview. LaTeX also sets the symbols and weights as mathematics.")
        self.source = code_box("Source. This is what Copy and Save write.")
        self.copy = button("Copy", "Copy. Put the source on the clipboard.", self._copy)
        self.save = button("Save…", "Save the table as a file.", self._save)
        self.save.setDefault(True)
        choices = "Format", self.format, "From m", self.smallest_m, self.ratios, "Label", self.label
        layout = column(
            row(*choices),
            self.preview,
            self.source,
            row(self.copy, None, self.close_button, self.save),
        )
        layout.setStretchFactor(self.preview, 3)
        layout.setStretchFactor(self.source, 1)
        self._display()
        self.fill(layout, 900, 600)

    def _text(self, kind: str) -> str:
        table = replace(
            self._table,
            has_ratios=self.ratios.isChecked(),
            smallest_m=self.smallest_m.taken(),
            label=self.label.content[:100] or self._table.label,
        )
        return MERIT_TABLE_FORMATS[kind](table)

    def _display(self, *_: object) -> None:
        self.preview.setMarkdown(self._text("markdown"))
        self.source.setPlainText(self._text(self.format.currentData()))
        self.label.setEnabled(self.format.currentData() == "latex")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._text(self.format.currentData()))

    def _save(self) -> None:
        kind = self.format.currentData()
        text, (name, suffix) = self._text(kind), TABLE_FILES[kind]

        def write(path: Path) -> None:
            self._exports.write(path, lambda: text)
            self.accept()

        ask_to_save(self, f"Export the table as {name}", f"rules{suffix}", write)
