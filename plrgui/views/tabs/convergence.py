"""The convergence plot of the Explore tab, with its controls."""

from PySide6.QtCore import QObject

from plrgui.core.analysis.study import Study
from plrgui.core.support.limits import MAX_NET_M
from plrgui.state.compare.rivals import Rivals, Standing
from plrgui.state.explore.scramble_check import ScrambleChecker
from plrgui.state.explore.table_discrepancy import TableDiscrepancy
from plrgui.state.rules.history import Record
from plrgui.state.workspace import Workspace
from plrgui.views.figures.convergence import convergence, measure_shown, with_table
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.figures.legend import Legend
from plrgui.views.labels import MEASURES
from plrgui.views.widgets.buttons import choice, select, small_button
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import row
from plrgui.wording import check_in_words

_LEFT_OUT = "Pinned rules of another s or interlacing are left out."


class ConvergencePanel(QObject):
    """Fills `figure` with the merit of the rule and its rivals against the number of points."""

    def __init__(
        self,
        workspace: Workspace,
        rivals: Rivals,
        checker: ScrambleChecker,
        table: TableDiscrepancy,
    ) -> None:
        super().__init__(workspace)
        self._workspace, self._rivals, self._checker = workspace, rivals, checker
        self._table = table
        self._drawn: object = None
        look = workspace.explore.look
        self.figure = CurveFigure("Convergence", "The merit against the number of points.")
        self.measure = choice(
            MEASURES,
            "Quantity. The root of B, or of a variance, is on the scale of an error.",
            lambda measure: look(measure=measure),
        )
        self.m_from = Number("Smallest m. The plot and its slopes start here.", 1, MAX_NET_M)
        self.m_to = Number("Largest m. The plot and its slopes end here.", 1, MAX_NET_M)
        self.m_from.edited.connect(lambda m: look(m_from=m))
        self.m_to.edited.connect(lambda m: look(m_to=m if m < rivals.largest_m else MAX_NET_M))
        self.remove_table = small_button(
            "Close the table",
            "Close the table. Take its points out of the plots, and out of this work.",
            lambda: workspace.show_point_table(None),
        )
        self.remove_table.hide()
        self.remark = Explained(wraps=True)
        self.figure.add_list(self.measure)
        self.figure.foot.addWidget(self.remark)
        self.figure.foot.addLayout(
            row("m from", self.m_from, "to", self.m_to, None, self.remove_table)
        )
        self.figure.foot.setSpacing(4)
        self.legend = Legend(workspace, self.figure)

    def display(self, study: Study, record: Record) -> None:
        workspace, rivals, check = self._workspace, self._rivals, self._checker.result.value
        chosen, hidden = workspace.explore.settings, workspace.view.hidden
        rules = [(record, Standing.of(study)), *rivals.on_same_axis()]
        pinned = [x for x in workspace.rows if x.pinned and not x.is_same_result(record)]
        is_whole = len(rules) > len(pinned)
        sources = study, rules, check, chosen.measure, hidden, chosen.m_from, chosen.m_to, is_whole
        table, value = workspace.point_table, self._table.value
        about_table = self._table.state_in_words()
        if (sources, table, value, about_table) == self._drawn:
            return
        self._drawn = sources, table, value, about_table
        chart = convergence(study, rules, chosen, hidden, rivals.largest_m, check)
        span, measure = chart.span, measure_shown(chosen, len(rules))
        if table and value is not None:
            chart = with_table(chart, study, measure, table, value)
        self.remove_table.setVisible(table is not None)
        self.figure.display(chart)
        self.legend.display(chart)
        remarks = about_table or chart.remark, "" if is_whole else _LEFT_OUT
        if check:
            remarks = check_in_words(check), remarks[1]
        self.remark.setText(" ".join(remarks).strip())
        self.remark.setVisible(any(remarks))
        select(self.measure, measure)
        for number, m in zip((self.m_from, self.m_to), span or (), strict=False):
            number.limit(1, rivals.largest_m)
            number.display(int(m))
