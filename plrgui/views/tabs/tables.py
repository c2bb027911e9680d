"""The paper's three tables, recomputed."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import (
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from plrgui.core.analysis.published import Cell, printed_cells
from plrgui.core.formats.writers.published_tables import TABLE_FORMATS, tally
from plrgui.core.weights.reading.as_weights import PAPER_WEIGHTS
from plrgui.state.files.exports import Exports
from plrgui.state.paper.published import AS_PUBLISHED, PublishedTables
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs import prompts
from plrgui.views.labels import SEARCH_NAMES, TABLE_FILES
from plrgui.views.theme import current_theme
from plrgui.views.widgets.buttons import choice, menu_button
from plrgui.views.widgets.layout import FlowRow, column, lay_out, row
from plrgui.views.widgets.text import Note, describe


class TablesPage(QWidget):
    """One of the paper's tables, recomputed beside its printed values."""

    def __init__(self, workspace: Workspace, exports: Exports) -> None:
        super().__init__()
        self._workspace, self._exports = workspace, exports
        self._tables = PublishedTables(workspace)
        self._cells: dict[tuple[int, int], Cell] = {}
        self._sizes = sorted({cell.m for cell in printed_cells()})
        self._dimensions = sorted({cell.s for cell in printed_cells()})
        names = {w: f"Table {i}: weights {w}" for i, w in enumerate(PAPER_WEIGHTS, 1)}
        self.which = choice(
            names, "Table. The paper has one for each weights.", lambda _: self._display()
        )
        self.search = choice(
            {AS_PUBLISHED: "Lattice rule (CBC, as published)"} | SEARCH_NAMES,
            "Kind of points. All but CBC take some minutes, and fill in the cells as they go.",
            self._tables.recompute,
        )
        self.export = menu_button(
            "Export",
            "Export. Save all three tables.",
            {f"{name}…": partial(self._export, kind) for kind, (name, _) in TABLE_FILES.items()},
        )

        self.table = QTableWidget(len(self._sizes), 2 * len(self._dimensions))
        describe(self.table, "Published table. Click a cell, or press Enter, to explore that case.")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setVerticalHeaderLabels([f"m = {m}" for m in self._sizes])
        for header in (self.table.horizontalHeader(), self.table.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setMinimumSectionSize(2 * self.fontMetrics().height())
        self.table.cellClicked.connect(self._explore)
        self.table.cellActivated.connect(self._explore)
        self.tally = Note("text")
        key = (
            "B as recomputed here. The paper's value follows in brackets where it differs, and the "
            "better of Sobol' and our points is bold and tinted. Click a cell to explore that "
            "rule. “As published” takes the moduli and ties that the printed values imply; the "
            "paper states neither."
        )
        controls = FlowRow(row("Table", self.which), row("Kind", self.search), row(self.export))
        lay_out(self, column(controls, Note(text=key), self.table, self.tally))
        self._tables.cells.changed.connect(self._display)

    def _display(self) -> None:
        cells = self._tables.cells.value or printed_cells()
        noun = cells[0].noun.capitalize()
        self.table.setHorizontalHeaderLabels(
            [f"s = {s}\n{name}" for s in self._dimensions for name in ("Sobol'", noun)]
        )
        self.export.setEnabled(self._tables.cells.value is not None)
        self.tally.say(tally(cells) if self._tables.cells.value else "")
        for cell in (cell for cell in cells if cell.weights == self.which.currentData()):
            sides = (
                ("sobol", cell.sobol, cell.printed_sobol),
                ("lattice", cell.lattice, cell.printed_lattice),
            )
            for side, (name, value, printed) in enumerate(sides):
                is_better = cell.better == (cell.noun if side else name)
                place = self._sizes.index(cell.m), 2 * self._dimensions.index(cell.s) + side
                if self._cells.get(place) != cell:
                    self._cells[place] = cell
                    self.table.setItem(*place, _item(value, printed, name if is_better else ""))

    def _explore(self, table_row: int, table_column: int) -> None:
        if cell := self._cells.get((table_row, table_column)):
            self._tables.build(cell)
            self._workspace.look(tab=Tab.EXPLORE)
            words = (
                f"The paper prints {cell.printed_lattice:.2e} for its lattice rule and "
                f"{cell.printed_sobol:.2e} for Sobol'."
            )
            if cell.as_published and cell.is_rounded_twice:
                words += " That fits rounding this rule's B twice."
            self._workspace.said.emit(words)

    def _export(self, kind: str) -> None:
        cells, (name, suffix) = self._tables.cells.value or (), TABLE_FILES[kind]

        def save(path: Path) -> None:
            self._exports.write(path, lambda: TABLE_FORMATS[kind](cells))

        prompts.ask_to_save(self, f"Export the tables as {name}", f"tables{suffix}", save)


def _item(value: float | None, printed: float, winner: str) -> QTableWidgetItem:
    text = "…" if value is None else f"{value:.2e}"
    item = QTableWidgetItem(text if text == f"{printed:.2e}" else f"{text}\n({printed:.2e})")
    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
    if winner:
        font, tint = item.font(), current_theme().colour(winner)
        font.setBold(True)
        tint.setAlpha(45)
        item.setFont(font)
        item.setBackground(QBrush(tint))
    return item
