"""The weights: a family, the editors that fit it, and a small plot."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from plrgui.core.weights.base import Series
from plrgui.core.weights.reading.as_weights import PAPER_WEIGHTS, split_family
from plrgui.core.weights.reading.sources import is_file
from plrgui.core.weights.reading.tables.columns import ColumnQuestionError
from plrgui.state.rules.table_choice import TableChoice
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs import prompts
from plrgui.views.dialogs.table_chooser import TableChooser
from plrgui.views.figures import charts
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.panel.subset_table import SubsetTable
from plrgui.views.widgets.buttons import choice, select, small_button
from plrgui.views.widgets.editors import AT_ONCE_MS, PresetText
from plrgui.views.widgets.layout import column, holding, lay_out, row
from plrgui.views.widgets.text import Note

FAMILIES = {
    "product": "Product",
    "order": "Order-dependent",
    "pod": "POD (both)",
    "subsets": "Listed subsets",
    "classical": "Classical L2",
}
_EXAMPLES = {
    "product": PAPER_WEIGHTS[2],
    "order": "order: 1, 0.5, 0.1",
    "pod": "pod: k! | 1/j^2",
    "classical": "classical",
}
_ORDER_PRESETS = ("1, 0.5, 0.1", "0.5^k", "k!")


class WeightsEditor(QWidget):
    """Edits weights of any family, and reports them as text."""

    edited = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._form, self._table = workspace.form, TableChoice(workspace.jobs)
        self._may_ask = False
        """Whether a question about a table may open the chooser. Typing is not interrupted."""
        self._text, self._s = "", 1
        self._last_texts: dict[str, str] = {}
        self._series: tuple[Series, ...] = ()
        self.family = choice(
            FAMILIES, "Weight family. How much each group of coordinates matters.", self._choose
        )
        self.family.setMinimumContentsLength(8)
        self.family.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.from_file = small_button(
            "File…",
            "Weights from a file. A table, a workbook, a list of numbers, or any formula.",
            self._choose_file,
        )
        self.orders = PresetText(
            "Weight of each order. A formula in the subset's size k, or a list; orders past the "
            "list are 0.",
            _ORDER_PRESETS,
            AT_ONCE_MS,
        )
        self.gammas = PresetText(
            "Weight of each coordinate. A formula in j, a list, or @file. The presets are the "
            "paper's three.",
            PAPER_WEIGHTS,
            AT_ONCE_MS,
        )
        self.subsets = SubsetTable()
        for source in (self.orders.line, self.gammas.line, self.subsets):
            source.edited.connect(self._report)
        self.table_buttons = {
            editor: small_button(
                "Table…",
                "Table. See it as it was read, and choose its weights and their order.",
                partial(self._show_table, editor),
            )
            for editor in (self.orders, self.gammas)
        }
        for editor in self.table_buttons:
            editor.line.returnPressed.connect(self._allow_question)
        self._form.changed.connect(self._ask_about_table)
        tip = "The weights on a logarithmic scale; zeros are left out."
        self.sketch, self.order_sketch = CurveFigure("Weights", tip), CurveFigure("Orders", tip)
        for sketch in (self.sketch, self.order_sketch):
            sketch.shrink_to_sketch()
        self.order_sketch.hide()

        def labelled(name: str, editor: PresetText) -> QWidget:
            # The button must not make the row taller.
            self.table_buttons[editor].setMaximumHeight(editor.sizeHint().height())
            layout = row(name, editor, self.table_buttons[editor])
            layout.setStretch(1, 1)
            return holding(layout)

        self._editors = {
            labelled("By order", self.orders): ("order", "pod"),
            labelled("By coordinate", self.gammas): ("product", "pod"),
            self.subsets: ("subsets",),
            Note(text="Weight 1 on all coordinates together."): ("classical",),
        }
        top = row("Weights", self.family, self.from_file)
        top.setStretch(1, 1)
        lay_out(self, column(top, *self._editors, row(self.order_sketch, self.sketch)))

    def display(self, text: str, s: int, series: tuple[Series, ...] | None) -> None:
        self._s = s
        if text != self._text:
            self._text = text
            family, body = split_family(text)
            select(self.family, family)
            for editor, families in self._editors.items():
                editor.setVisible(family in families)
            orders, _, gammas = body.partition("|") if family == "pod" else (body, "", body)
            if family in ("order", "pod"):
                self.orders.line.display(orders.strip())
            if family in ("product", "pod"):
                self.gammas.line.display(gammas.strip())
            if family == "subsets":
                self.subsets.display(body)
        for editor, table_button in self.table_buttons.items():
            table_button.setVisible(_may_be_table(editor.line.content))
        for sketch in (self.sketch, self.order_sketch):
            sketch.dim(series is None)
        if series is None and self._series:
            self._series = ()
            for sketch in (self.sketch, self.order_sketch):
                if sketch.model:
                    sketch.display(replace(sketch.model, caption="Last valid"))
        elif series and series is not self._series:
            self._series = series
            # POD weights get two, since k! would flatten the coordinates' weights on one axis.
            self.order_sketch.setVisible(len(series) > 1)
            self.order_sketch.display(charts.weights_sketch(series[0]) if len(series) > 1 else None)
            self.sketch.display(charts.weights_sketch(series[-1]))

    def current_text(self) -> str:
        orders, gammas = self.orders.line.content, self.gammas.line.content
        return {
            "product": gammas,
            "order": f"order: {orders}",
            "pod": f"pod: {orders} | {gammas}",
            "subsets": f"subsets: {self.subsets.content}",
            "classical": "classical",
        }[self.family.currentData()]

    def _report(self) -> None:
        before, self._text = self._text, self.current_text()
        is_pasted = "\n" in self._text and abs(len(self._text) - len(before)) > 1
        self._may_ask = is_pasted
        self.edited.emit(self._text)

    def _allow_question(self) -> None:
        self._may_ask = True

    def _ask_about_table(self) -> None:
        if self._may_ask and not self._form.is_being_checked:
            self._may_ask = False
            problem = self._form.problem
            if isinstance(problem, ColumnQuestionError):
                self._show_table(self.orders if problem.is_about_orders else self.gammas)

    def _show_table(self, editor: PresetText) -> None:
        def use(source: str) -> None:
            editor.line.display(source)
            self._report()

        is_for_orders = editor is self.orders
        self._table.open(editor.line.content, None if is_for_orders else self._s)
        TableChooser(self, self._table, "k" if is_for_orders else "j", use).open()

    def _choose(self, family: str) -> None:
        self._last_texts[split_family(self._text)[0]] = self._text
        everything = f"{{1..{min(self._s, 50)}}}=0.1"
        groups = ["{1}=1", "{1,2}=1", "{2,3}=0.5", everything][: max(1, self._s)]
        example = _EXAMPLES.get(family, "subsets: " + " ".join(groups))
        self.edited.emit(self._last_texts.get(family, example))

    def _choose_file(self) -> None:
        kinds = "Weights (*.csv *.tsv *.txt *.xlsx);;All files (*)"
        prompts.ask_to_open(self, "Read weights", kinds, self._take_file)

    def _take_file(self, path: Path) -> None:
        """Read the file within the chosen family. POD weights keep their orders."""
        before = {
            "order": "order: ",
            "pod": f"pod: {self.orders.line.content} | ",
            "subsets": "subsets: ",
        }
        self._may_ask = True
        self.edited.emit(f"{before.get(self.family.currentData(), '')}@{path}")
        self._ask_about_table()  # the same file again starts no new check


def _may_be_table(text: str) -> bool:
    return is_file(text) or "\n" in text.strip()
