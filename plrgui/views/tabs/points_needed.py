"""Tractability: the number of points that a target takes, promised and found."""

from PySide6.QtWidgets import QWidget

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.state.paper.points_needed import TargetSearch
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace
from plrgui.views.figures import charts
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.figures.legend import Legend
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.editors import Text
from plrgui.views.widgets.layout import column, lay_out, row
from plrgui.views.widgets.text import Note, heading
from plrgui.wording import points_needed_in_words


class PointsNeededPage(QWidget):
    """Asks for a target, and plots B until it is met."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._search = workspace, TargetSearch(workspace)
        self.epsilon = Text("Target ε. The share of the initial B that may remain, such as 1e-6.")
        self.epsilon.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        self.epsilon.edited.connect(lambda text: workspace.paper.look(epsilon=text))
        self.epsilon.returnPressed.connect(self._find)
        self.start = button(
            "Find m",
            "Find m. Construct rules for m = 1, 2, … until one is good enough.",
            self._find,
        )
        self.problem, self.answer = Note("error"), Note("text")
        self.use = button("Build that rule", "Build that rule. Set m to the size found.", self._use)
        self.figure = CurveFigure("Points needed", "B of the constructed rules, and the target.")
        self.legend = Legend(workspace, self.figure)
        layout = column(
            heading("How many points bring B below ε times its value with no points at all?"),
            row("ε =", self.epsilon, self.start, self.use, None),
            self.problem,
            self.answer,
            self.figure,
            None,
        )
        layout.setStretchFactor(self.figure, 1000)
        lay_out(self, layout)
        workspace.view_changed.connect(self._display)
        workspace.paper.changed.connect(self._display)
        self._search.answer.changed.connect(self._display)
        self._display()

    def _find(self) -> None:
        self.epsilon.commit()
        self._search.start()

    def _use(self) -> None:
        if found := self._search.answer.value:
            self._workspace.build(
                m=found.tried,
                criterion=DISCREPANCY.name,
                interlacing=1,
                modulus="",
                base=None,
                base_name="",
            )
            self._workspace.look(tab=Tab.EXPLORE)

    def _display(self) -> None:
        view, needed = self._workspace.view, self._search.answer
        if view.tab != Tab.PAPER:
            return
        self.epsilon.display(self._workspace.paper.settings.epsilon)
        self.problem.say(needed.problem)
        idle = "Press Find m to answer for the present s and weights."
        self.answer.say(points_needed_in_words(needed.value) if needed.value else idle)
        self.use.setEnabled(needed.value is not None and needed.value.b is not None)
        chart = charts.points_needed(needed.value, view.hidden) if needed.value else None
        self.figure.display(chart)
        self.figure.setVisible(chart is not None)
        self.legend.display(chart)
