"""The integral of a function, and whether the points on show are better for it than Sobol'."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtWidgets import QWidget

from plrgui import wording
from plrgui.core.examples.comparison import Comparison, gain_over_sobol
from plrgui.core.support.errors import InputError
from plrgui.core.support.phrases import clipped
from plrgui.state.integrate.integration import Integration
from plrgui.state.integrate.measurements import ChosenFunction, Outcome
from plrgui.state.integrate.settings import MAX_REPEATS
from plrgui.state.rules.history import Record
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.figures import charts
from plrgui.views.figures.bars import BarFigure, Shares
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.figures.legend import Legend
from plrgui.views.tabs.function_chooser import FunctionChooser
from plrgui.views.tabs.results import ResultsPage
from plrgui.views.widgets.buttons import button, choice, select
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.layout import FlowRow, column, holding, lay_out, row
from plrgui.views.widgets.scramble import ScrambleControls
from plrgui.views.widgets.text import Line, LongNote

_TOLERANCES = {"relative": "a relative", "absolute": "an absolute"}


class IntegrateTab(QWidget):
    """The tab that integrates a function, measures points on it, and fits points to it."""

    def __init__(
        self, workspace: Workspace, integration: Integration, export: Callable[[str], None]
    ) -> None:
        """`export` takes the code that turns points into the function's own units."""
        super().__init__()
        self._workspace, self._integration, self._export = workspace, integration, export
        self.chooser = FunctionChooser(workspace, integration.function)
        self.solve = button(
            "Integrate",
            "Integrate. Add points until the error is within the tolerance. The points are chosen "
            "for the function, and are not those on show.",
            lambda: self._start(integration.integrate),
        )
        self.tolerance_kind = choice(
            _TOLERANCES,
            "Kind of tolerance. A relative one is a share of the integral.",
            lambda kind: workspace.integrate.look(is_relative=kind == "relative"),
        )
        self.tolerance = Text("Tolerance. Half the width of the 95% interval that will do.")
        self.tolerance.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 9))
        self.tolerance.edited.connect(lambda text: workspace.integrate.look(tolerance=text))
        self.fit = button(
            "Fit to this function",
            "Fit to this function. Find its weights, and tune 2^m points to it: a sequence if that "
            "is the Kind at the left, and otherwise a net.",
            lambda: self._start(integration.fit),
        )
        self.budget = Text("Budget. The most evaluations of the function that a fit may use.")
        self.budget.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 12))
        self.budget.edited.connect(lambda text: workspace.integrate.look(budget=text))
        self.run = button(
            "Compare",
            "Compare. Measure the errors of these points, pinned rules, Sobol' and Monte Carlo.",
            lambda: self._start(integration.compare),
        )
        self.repeats = Number("Scrambles. More of them give a narrower interval.", 2, MAX_REPEATS)
        self.repeats.edited.connect(lambda repeats: workspace.integrate.look(repeats=repeats))
        self.integral, self.method = Line(bold=True), Line("muted")
        font = self.integral.font()
        font.setPointSizeF(1.4 * font.pointSizeF())
        self.integral.setFont(font)
        self.verdict, self.cost = Line(bold=True), Line("muted")
        self.problem, self.notes = LongNote("error"), LongNote("warning")
        self.use = button("Use in my code…", "Use in my code. Export these points.", self._use)
        self.bars = BarFigure("Importance", "What a fit found out about each variable.")
        self.figure = CurveFigure("Integration error", "The error against the number of points.")
        self.legend = Legend(workspace, self.figure)
        self.results = ResultsPage(workspace)
        self.open_results = button(
            "Open runs and results…",
            "Open runs and results. Choose the table that Export wrote, and then its results.",
            self.results.ask_for_files,
        )

        integrating = FlowRow(
            row(self.solve, "to", self.tolerance_kind, "error of", self.tolerance),
            row(ScrambleControls(workspace, can_switch_off=False)),
            row(self.open_results),
        )
        measuring = FlowRow(
            row(self.run, "over", self.repeats, "scrambles"),
            row(self.fit, "within", self.budget, "evaluations"),
            row(self.use),
        )
        result = column(self.integral, self.method)
        result.setSpacing(0)
        result.setContentsMargins(0, 0, 0, 8)
        judgement = column(self.verdict, self.cost)
        judgement.setSpacing(0)
        plots = row(self.figure, self.bars)
        plots.setStretch(0, 2)
        plots.setStretch(1, 1)
        layout = column(
            self.chooser, integrating, result, measuring, judgement, self.problem, self.notes, plots
        )
        layout.setStretchFactor(plots, 1)
        self._function_page = holding(layout)
        lay_out(self, column(self._function_page, self.results), 6)
        for signal in (
            workspace.view_changed,
            workspace.integrate.changed,
            workspace.study_changed,
            workspace.table.changed,
            integration.changed,
        ):
            signal.connect(self._display)
        for signal in (workspace.form.changed, workspace.jobs.changed):
            signal.connect(self._display_words)
        self._display()

    def _start(self, action: Callable[[], None]) -> None:
        self.chooser.commit()
        self.budget.commit_if_typed()
        self.tolerance.commit_if_typed()
        self._integration.function.with_dimension(action)

    def _use(self) -> None:
        function, units = self._integration.function, ""
        if function.description:
            units = function.description.lines_to_units()
        elif function.chosen.uses_inputs:
            units = "# Press Integrate, Compare or Fit first, so that plrgui reads the inputs."
        self._export(units)

    def _measured(self) -> list[tuple[Record, Comparison]]:
        """The rule on show and the pinned ones that are measured, if the first of them is."""
        integration = self._integration
        found = [(x, integration.measurement_of(x)) for x in integration.rules()]
        if not found or found[0][1] is None or integration.comparison.problem:
            return []
        return [(record, each.comparison) for record, each in found if each]

    def _display(self) -> None:
        view, integration = self._workspace.view, self._integration
        if view.tab != Tab.INTEGRATE:
            return
        chosen = self._workspace.integrate.settings
        self._function_page.setHidden(bool(chosen.runs_file))
        self.results.setVisible(bool(chosen.runs_file))
        self.chooser.display()
        self.repeats.display(chosen.repeats)
        self.budget.display(chosen.budget)
        self.tolerance.display(chosen.tolerance)
        select(self.tolerance_kind, "relative" if chosen.is_relative else "absolute")
        chart = None
        if measured := self._measured():
            function = naming.function_title(ChosenFunction.of(chosen))
            sampling = naming.scramble_and_seed(view.random_scramble, view.seed)
            chart = charts.integration(measured, function, sampling, view.hidden)
        self.figure.display(chart)
        self.legend.display(chart)
        fit = integration.fitted.value
        self.bars.display(Shares(fit.importance, fit.names) if fit else None)
        self.bars.setVisible(fit is not None)
        self._display_words()

    def _display_words(self) -> None:
        integration, study = self._integration, self._workspace.study
        if self._workspace.view.tab != Tab.INTEGRATE:
            return
        with suppress(InputError):  # it is among the problems
            self.budget.setPlaceholderText(f"{integration.budget():,}")
        outcome, fit = integration.outcome, integration.fitted.value
        notes = dict.fromkeys([*(outcome.notes if outcome else ()), *(fit.remarks if fit else ())])
        self.problem.say(integration.problem)
        self.notes.say(" ".join(notes))
        integral, method = self._integral()
        self.integral.setText(integral)
        self.method.setText(method)
        self.use.setEnabled(study is not None)
        verdict, cost = self._answer()
        self.verdict.setText(verdict)
        self.cost.setText(cost)

    def _integral(self) -> tuple[str, str]:
        """A run to a tolerance leads. Without one, a comparison has an estimate too."""
        outcome, measured = self._integration.outcome, self._measured()
        exact = measured[0][1].exact if measured else None
        known = "" if exact is None else f" The exact value is {exact:.12g}."
        is_running = self._integration.running.is_running
        if is_running and self._integration.running.value is None:
            return "Integrating…", ""
        if outcome:
            return _in_words(outcome.value, outcome.error), _method(outcome, is_running) + known
        if not measured:
            return "No integral yet", "Press Integrate to compute it."
        record, comparison = measured[0]
        ours, points = comparison.methods["rule"], f"{2**record.net.m:,} points on show"
        method = f"This is a 95% interval, from {comparison.repeats:,} scrambles of the {points}."
        return _in_words(ours.estimate, ours.half_width), method + known

    def _answer(self) -> tuple[str, str]:
        integration, measured = self._integration, self._measured()
        if integration.fitted.is_running:
            return (
                "Fitting…",
                "A study finds the weights; then a few tuned candidates are measured.",
            )
        if integration.comparison.is_running:
            return "Comparing…", ""
        if not measured:
            seconds = wording.time_in_words(integration.comparison_seconds())
            cost = (
                f"Compare measures the points on show, in about {seconds} and the function's time."
            )
            return "Is this better for my function?", cost
        gain, fit = gain_over_sobol(measured[0][1]), integration.fit_on_show
        cost = "These points are for the weights at the left. Fit tunes them to this function."
        if fit:
            cost = wording.payback_in_words(gain, 2**fit.net.m, fit.evaluations)
        if len(measured) < len(integration.rules()):
            cost = "Press Compare to measure the pinned rules too."
        return wording.gain_in_words(gain), cost


def _in_words(value: float, error: float) -> str:
    return f"Integral = {wording.estimate_in_words(value, error)}".replace("= -", "= −")


def _method(outcome: Outcome, is_running: bool) -> str:
    if not outcome.is_finished:
        state = "Still running" if is_running else "Stopped early"
    else:
        state = "The tolerance is met" if outcome.is_converged else "The tolerance is not met"
    changes = f"; changes: {', '.join(outcome.changes)}" if outcome.changes else ""
    return (
        f"{state}. This is a 95% interval, from {outcome.evaluations:,} evaluations "
        f"(points: {clipped(outcome.points, 60)}{changes})."
    )
