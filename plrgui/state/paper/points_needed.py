"""The search for the smallest m whose rule reaches a target."""

from PySide6.QtCore import QObject

from plrgui.core.analysis.points_needed import PointsNeeded, find_points_needed, read_epsilon
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import offer
from plrgui.state.workspace import Workspace


class TargetSearch(QObject):
    """Finds the `answer` when asked, and clears it as soon as the weights or the target change."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.answer: Derived[PointsNeeded] = Derived(
            jobs, "needed", "Constructing larger rules", "the points needed"
        )
        self._asked: object = None
        workspace.study_changed.connect(self._drop_if_stale)
        workspace.paper.changed.connect(self._drop_if_stale)

    def start(self) -> None:
        study, memo = self._workspace.study, self._workspace.memo
        epsilon, self._asked = self._workspace.paper.settings.epsilon, self._question()
        if study:
            self.answer.compute(
                self._asked,
                lambda: find_points_needed(study.request, read_epsilon(epsilon), memo, offer),
            )

    def _question(self) -> tuple[object, ...]:
        if (study := self._workspace.study) is None:
            return ()
        request, epsilon = study.request, self._workspace.paper.settings.epsilon
        return request.weights, request.distinct, request.extensible, epsilon

    def _drop_if_stale(self) -> None:
        if self._question() != self._asked:
            self.answer.clear()
