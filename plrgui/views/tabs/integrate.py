"""What the rule means for an integral."""

import math

from PySide6.QtWidgets import QGridLayout, QWidget

from plrgui.core.integration.comparison import Comparison
from plrgui.core.integration.integrands import FAMILIES, OWN_FORMULA
from plrgui.state.analyses import Analyses
from plrgui.state.view import MAX_REPEATS
from plrgui.state.workspace import Workspace
from plrgui.views.figures import charts
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.figures.legend import Legend
from plrgui.views.labels import INTEGRANDS
from plrgui.views.widgets.buttons import button, choice, select
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.layout import FlowRow, column, lay_out, row
from plrgui.views.widgets.scramble import ScrambleControls
from plrgui.views.widgets.text import Note, label
from plrgui.wording import time_in_words


class IntegrateTab(QWidget):
    def __init__(self, workspace: Workspace, analyses: Analyses) -> None:
        super().__init__()
        self._workspace, self._analyses, look = workspace, analyses, workspace.look
        self.function = choice(
            {name: function.title for name, function in INTEGRANDS.items()},
            "Function. What to integrate over the unit cube.",
            lambda name: look(integrand=name),
        )
        self.coefficients = Text(
            "Coefficients. How much each coordinate matters, as a formula in j."
        )
        self.coefficients.edited.connect(lambda text: look(coefficients=text))
        self.formula = Text(f"Your function. {INTEGRANDS[OWN_FORMULA].definition}")
        self.formula.edited.connect(lambda text: look(own_formula=text))
        self._name = label("")
        self.definition, self.problem, self.waiting = Note(), Note("error"), Note()
        self.repeats = Number("Scrambles. How many independent estimates to make.", 2, MAX_REPEATS)
        self.repeats.edited.connect(lambda repeats: look(repeats=repeats))
        self.run = button(
            "Integrate", "Integrate. Small jobs run by themselves.", analyses.integrate
        )
        self.figure = CurveFigure("Integration error", "The error against the number of points.")
        self.legend = Legend(workspace)
        self.figure.body.addWidget(self.legend)

        estimates = QGridLayout()
        estimates.setVerticalSpacing(2)
        estimates.setHorizontalSpacing(24)
        self.cells = [[Note("text" if i else "muted") for _ in range(3)] for i in range(5)]
        for i, line in enumerate(self.cells):
            for k, cell in enumerate(line):
                cell.setWordWrap(False)
                estimates.addWidget(cell, i, k)
        estimates.setColumnStretch(3, 1)
        layout = column(
            row("Function", self.function, self._name, self.coefficients, self.formula, self.run),
            self.definition,
            FlowRow(
                row("Scrambles", self.repeats),
                row(ScrambleControls(workspace, can_switch_off=False)),
            ),
            self.problem,
            self.waiting,
            self.figure,
            estimates,
        )
        layout.setStretchFactor(self.figure, 1)
        lay_out(self, layout, 6)
        for signal in (workspace.view_changed, workspace.study_changed, analyses.integral.changed):
            signal.connect(self._display)
        workspace.jobs.changed.connect(self._display_waiting)
        self._display()

    def _display(self) -> None:
        view, integral = self._workspace.view, self._analyses.integral
        if view.tab != "integrate":
            return
        family = FAMILIES.get(view.integrand)
        select(self.function, view.integrand)
        self.coefficients.display(view.coefficients)
        self.formula.display(view.own_formula)
        self.repeats.display(view.repeats)
        self.coefficients.setVisible(family is not None)
        self.coefficients.setEnabled(bool(family and family.has_coefficients))
        self.formula.setVisible(view.integrand == OWN_FORMULA)
        self._name.setText("with aⱼ =" if family else "f(x) =")
        self.definition.say(INTEGRANDS[view.integrand].definition)
        self.problem.say(integral.problem)
        title = INTEGRANDS[view.integrand].title if family else f"f(x) = {view.own_formula[:70]}"
        chart, lines, study = None, [], self._workspace.study
        if integral.value and study:
            names = charts.curve_names(study.net)
            chart = charts.integration(integral.value, names, title, view.hidden)
            lines = _estimates(integral.value, names)
        self.figure.display(chart)
        self.legend.display(chart)
        for i, cells in enumerate(self.cells):
            for k, cell in enumerate(cells):
                cell.say(lines[i][k] if i < len(lines) else " ")
        self._display_waiting()

    def _display_waiting(self) -> None:
        integral = self._analyses.integral
        is_idle = not (integral.value or integral.problem or integral.is_running)
        seconds = time_in_words(self._analyses.integral_seconds())
        text = (
            f"Press Integrate. It takes about {seconds}."
            if is_idle and self._workspace.study
            else ""
        )
        if text != self.waiting.text():
            self.waiting.say(text)


def _estimates(result: Comparison, names: dict[str, str]) -> list[list[str]]:
    lines = [["At the largest N", "Estimate, with its 95% confidence interval", "Error"]]
    for key, errors in result.methods.items():
        relative = errors.half_width / abs(errors.estimate) if errors.estimate else 1.0
        digits = min(15, max(3, 2 - math.floor(math.log10(max(relative, 1e-15)))))
        error = " " if result.exact is None else f"{errors.estimate - result.exact:+.1e}"
        lines.append(
            [names[key], f"{errors.estimate:#.{digits}g} ± {errors.half_width:.1e}", error]
        )
    if result.exact is None:
        lines[0][2] = " "
    else:
        lines.append(["Exact", f"{result.exact:.12g}", " "])
    return lines
