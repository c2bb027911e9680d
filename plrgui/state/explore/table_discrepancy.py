"""The squared discrepancy of an opened table of points, under the weights of the rule on show."""

from functools import partial

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.squared_discrepancy import squared_discrepancy
from plrgui.state.jobs.derived import Derived
from plrgui.state.workspace import Workspace


class TableDiscrepancy(Derived[float]):
    """Computes it once for each table and weights, so that work which was stopped stays so."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.jobs, "table's discrepancy", "Finding the table's discrepancy")
        self._workspace = workspace
        self._question: object = None
        workspace.study_changed.connect(self._refresh)
        workspace.point_table_changed.connect(self.restart)

    @property
    def obstacle(self) -> str:
        """Why the table cannot be compared with the rule on show, or nothing."""
        table, study = self._workspace.point_table, self._workspace.study
        if table is None or study is None:
            return ""
        if study.request.criterion != DISCREPANCY:
            return f"This criterion needs a net, so {table.name} has no mark."
        if study.net.s > table.s:
            return f"{table.name} stops at s = {table.s:,}, so it has no mark."
        return ""

    def state_in_words(self) -> str:
        """Say why an opened table has no value yet, or return nothing."""
        table = self._workspace.point_table
        if table is None or self.value is not None:
            return ""
        if self.is_running:
            return f"The discrepancy of {table.name} is being found."
        return self.obstacle or self.problem or f"Stopped. Open {table.name} again for its mark."

    def restart(self) -> None:
        self._question = None
        self._refresh()

    def _refresh(self) -> None:
        table, study = self._workspace.point_table, self._workspace.study
        question = (table, study.request.weights) if table and study and not self.obstacle else ()
        if question != self._question:
            self._question = question
            self.clear()
            if table and study and question:
                points, weights = table.points[:, : study.net.s], study.request.weights
                self.compute(question, partial(squared_discrepancy, points, weights))
            self.changed.emit()
