"""Asking how many scrambles to check B with, and saying what they will take."""

from PySide6.QtWidgets import QWidget

from plrgui.state.explore.scramble_check import ScrambleChecker
from plrgui.views.dialogs.prompts import Dialog
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.layout import column, row
from plrgui.views.widgets.text import Note
from plrgui.wording import time_in_words

_PURPOSE = (
    "B is an average over all scrambles. This draws some, computes the discrepancy of each by "
    "Warnock's formula, and marks their mean and standard error on the convergence plot."
)


class ScrambleCheckDialog(Dialog):
    """Asks for the number of scrambles, and starts the check."""

    def __init__(self, parent: QWidget, checker: ScrambleChecker) -> None:
        super().__init__(parent, "Check by scrambling")
        self._checker = checker
        self.repeats = Number("Scrambles. More of them give a smaller standard error.", 2, 100_000)
        self.repeats.display(20)
        self.repeats.valueChanged.connect(self._display)
        self.cost = Note("text")
        self.start = button("Start", "Start the check. It can be cancelled.", self._start)
        self.start.setDefault(True)
        checker.seconds_per_scramble.changed.connect(self._display)
        checker.estimate()
        self._display()
        parts = Note("text", _PURPOSE), row("Scrambles", self.repeats, None), self.cost
        self.fill(column(*parts, None, row(None, self.close_button, self.start)), 460)

    def _display(self) -> None:
        cost = self._checker.seconds_per_scramble
        self.start.setEnabled(cost.value is not None)
        if cost.value is None:
            self.cost.say(
                cost.problem or "Estimating the time…", "error" if cost.problem else "muted"
            )
        else:
            seconds = time_in_words(cost.value * self.repeats.taken())
            self.cost.say(f"The work grows as N². This will take about {seconds}.", "text")

    def _start(self) -> None:
        self._checker.start(self.repeats.taken())
        self.accept()
