"""Which function to integrate: a built-in one, a formula, or one in a Python file."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from plrgui.core.examples.integrands import FAMILIES, OWN_FILE, OWN_FORMULA
from plrgui.core.functions.sampling import MOST_OUTPUTS
from plrgui.state.integrate.own_function import OwnFunction
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs import prompts
from plrgui.views.labels import INTEGRANDS
from plrgui.views.widgets.buttons import button, choice, select, tick
from plrgui.views.widgets.editors import Number, PresetText, Text
from plrgui.views.widgets.layout import column, holding, lay_out, row
from plrgui.views.widgets.text import Line, label


class FunctionChooser(QWidget):
    """The list of functions, with the editors that the chosen one needs."""

    def __init__(self, workspace: Workspace, function: OwnFunction) -> None:
        super().__init__()
        self._workspace, self._function, look = workspace, function, workspace.integrate.look
        self.kind = choice(
            {name: each.title for name, each in INTEGRANDS.items()},
            "Function. What to integrate.",
            function.choose,
        )
        self.kind.setMaxVisibleItems(len(INTEGRANDS))
        self.coefficients = Text("Coefficients. How much each variable matters, as a formula in j.")
        self.coefficients.edited.connect(lambda text: look(coefficients=text))
        self.formula = Text(f"Your function. {INTEGRANDS[OWN_FORMULA].definition}")
        self.formula.edited.connect(lambda text: look(own_formula=text))
        self.path = Text("Python file. It is read afresh for every run.")
        self.path.setPlaceholderText("The path of a .py file")
        self.path.edited.connect(function.type_path)
        self.browse = button("Choose…", "Choose. Pick your Python file.", self._choose_file)
        self.starter = button(
            "New starter file…", "New starter file. Save a small example to edit.", self._start
        )
        self.name = PresetText("Function's name. One that the file defines.", ())
        self.name.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 18))
        self.name.line.edited.connect(lambda text: function.choose_name(text.strip()))
        self.python = Text("Python. The one that has your packages; it needs NumPy.")
        self.python.setPlaceholderText("The one that runs plrgui")
        self.python.edited.connect(function.choose_python)
        self.browse_python = button(
            "Choose…", "Choose. Pick a Python program.", self._choose_python
        )
        self.inputs = tick(
            "Use its inputs",
            "Use its inputs. Give the function its variables in the units that the file declares.",
            function.use_inputs,
        )
        self.output = Number("Output. Which of the function's results to use.", 1, MOST_OUTPUTS)
        self.output.edited.connect(lambda output: look(output=output))
        self.output_count = label("")
        self._for_outputs = holding(row("Output", self.output, self.output_count, " "))
        self.definition = Line("muted")

        self._for_coefficients = holding(row("with aⱼ =", self.coefficients))
        self._for_formula = holding(row("f(x) =", self.formula))
        interpreter = "  Run it with", self.python, self.browse_python
        self._for_file = [
            holding(row(self.path, self.browse, self.starter)),
            holding(row("Its name", self.name, self._for_outputs, self.inputs, *interpreter)),
        ]
        top = row("Function", self.kind)
        for part in (self._for_coefficients, self._for_formula, self._for_file[0]):
            top.addWidget(part, 100)
        top.addStretch(1)
        lay_out(self, column(top, self._for_file[1], self.definition))

    def commit(self) -> None:
        """Take what has been typed, even if the pause after typing is not over."""
        for editor in (self.coefficients, self.formula, self.path, self.name.line, self.python):
            editor.commit_if_typed()

    def display(self) -> None:
        chosen, function = self._workspace.integrate.settings, self._function
        family = FAMILIES.get(chosen.integrand)
        select(self.kind, chosen.integrand)
        self.coefficients.display(chosen.coefficients)
        self.formula.display(chosen.own_formula)
        self.path.display(chosen.function_file)
        self.name.set_presets(function.outline.value.names if function.outline.value else [])
        self.name.line.display(chosen.function_name)
        self.python.display(function.python)
        self.inputs.setChecked(chosen.uses_inputs)
        self.inputs.setVisible(function.has_inputs)
        self.output.limit(1, max(function.outputs, chosen.output))
        self.output.display(chosen.output)
        self.output_count.setText(f"of {function.outputs:,}" if function.outputs > 1 else "")
        self._for_outputs.setVisible(max(function.outputs, chosen.output) > 1)
        self._for_coefficients.setVisible(family is not None and family.has_coefficients)
        self._for_formula.setVisible(chosen.integrand == OWN_FORMULA)
        for part in self._for_file:
            part.setVisible(chosen.integrand == OWN_FILE)
        self.definition.setText(function.remark or INTEGRANDS[chosen.integrand].definition)

    def _choose_file(self) -> None:
        kinds = "Python files (*.py);;All files (*)"
        prompts.ask_to_open(self, "Choose a Python file", kinds, self._function.choose_file)

    def _choose_python(self) -> None:
        def take(path: Path) -> None:
            self._function.choose_python(str(path))

        prompts.ask_for_program(self, "Choose a Python", take)

    def _start(self) -> None:
        def announce(path: Path) -> None:
            self._workspace.said.emit(f"Saved {path}. Edit it in any editor, and press Integrate.")

        def write(path: Path) -> None:
            self._function.write_starter(path, announce)

        prompts.ask_to_save(self, "Save a starter file", "my_function.py", write)
