"""The page of the Integrate tab that shows the results of runs made by another program."""

import math
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from plrgui import wording
from plrgui.core.outside.estimate_study import NO_INTERVAL, Findings, study_size
from plrgui.core.support.phrases import clipped
from plrgui.state.integrate.outside_runs import OutsideRuns
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs.prompts import ask_to_open, ask_to_save
from plrgui.views.figures.means import Means, MeansFigure
from plrgui.views.widgets.buttons import button, choice
from plrgui.views.widgets.layout import column, holding, lay_out, row
from plrgui.views.widgets.text import Line, LongNote, Note

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"


class ResultsPage(QWidget):
    """Shows each output's mean with its interval, or else the runs that are still needed."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._view, self._runs = workspace.integrate, OutsideRuns(workspace)
        self.files, self.mean, self.basis = Line(), Line(bold=True), Line("muted")
        font = self.mean.font()
        font.setPointSizeF(1.4 * font.pointSizeF())
        self.mean.setFont(font)
        self.add = button(
            "Add results…",
            "Add results. Take one more file, such as that of runs which were made again.",
            lambda: ask_to_open(self, "Add results", _TABLES, self._runs.add),
        )
        self.again = button(
            "Read again", "Read again. The files may have grown.", self._runs.read_again
        )
        self.back = button(
            "Close", "Close the results, and go back to functions.", self._runs.close
        )
        self.repeat = button(
            "Save the runs to make again…",
            "Save the runs to make again. They are those without one good result.",
            lambda: ask_to_save(
                self, "Save the runs", "again.csv", self._runs.write_runs_to_repeat
            ),
        )
        self.problem, self.notes = Note("error"), LongNote("warning")
        self.output = choice(
            {}, "Output. The one to show.", lambda k: self._view.look(result_column=int(k))
        )
        self._outputs = holding(row("Output", self.output))
        self.figure = MeansFigure("The replicates' means", "How far independent replicates agree.")
        top = row(self.files, self._outputs, self.add, self.again, self.back)
        top.setStretch(0, 1)
        parts = self.mean, self.basis, self.problem, self.notes, row(self.repeat, None)
        layout = column(top, *parts, self.figure, None)
        layout.setStretchFactor(self.figure, 1000)
        lay_out(self, layout)
        self._runs.changed.connect(self._display)
        self._view.changed.connect(self._display)

    def ask_for_files(self) -> None:
        def ask_for_results(runs: Path) -> None:
            title = f"Open the results of {runs.name} (2 of 2)"
            ask_to_open(self.window(), title, _TABLES, partial(self._runs.open, runs))

        title = "Open the table of runs, as Export wrote it (1 of 2)"
        ask_to_open(self.window(), title, _TABLES, ask_for_results)

    def _display(self) -> None:
        settings, found = self._view.settings, self._runs.value
        names = ", ".join(Path(file).name for file in settings.results_files)
        self.files.setText(f"Results in {names}, of the runs in {Path(settings.runs_file).name}")
        self.repeat.setVisible(bool(found and len(found.results.to_repeat)))
        problems = [*found.problems, NO_INTERVAL] if found and found.problems else []
        self.problem.say(self._runs.problem or "\n".join(problems))
        warning = found.integral.message if found and found.integral else ""
        notes = " ".join([warning, *found.results.notices]) if found else ""
        self.notes.say(notes.strip())
        means = self._means(found)
        self.figure.display(means)
        self.figure.setVisible(means is not None)
        if found is None or means is None:
            self.mean.setText("Reading…" if self._runs.is_running else "No estimate yet")
            self.basis.setText("")
            return
        words = f"{means.value:.6g}"
        if not math.isnan(means.error):
            words = wording.estimate_in_words(means.value, means.error)
        self.mean.setText(f"Mean of {means.name} = {words}".replace("= -", "= −"))
        kind = "This is a 95% interval," if means.edges else "It comes"
        basis = f"{kind} from {study_size(2**found.m, found.runs.replicates)}."
        self.basis.setText(f"{found.about_part} {basis}" if found.problems else basis)

    def _means(self, found: Findings | None) -> Means | None:
        """List the outputs, and return the chosen one's means."""
        names = found.results.names if found and found.integral else []
        self.output.clear()
        for k, name in enumerate(names):
            self.output.addItem(clipped(name, 30), str(k))
        self._outputs.setVisible(len(names) > 1)
        if found is None or (integral := found.integral) is None:
            return None
        k = min(self._view.settings.result_column, len(names) - 1)
        self.output.setCurrentIndex(k)
        return Means(
            clipped(names[k], 40), integral.means[:, k], integral.value[k], integral.error[k]
        )
