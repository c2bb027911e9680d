"""The check of B against the discrepancy of actual scrambled points."""

from PySide6.QtCore import QObject

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.squared_discrepancy import (
    ScrambleCheck,
    check_by_scrambling,
    require_checkable,
    seconds_per_scramble,
)
from plrgui.state.jobs.derived import Derived
from plrgui.state.workspace import Workspace


class ScrambleChecker(QObject):
    """Checks the rule on show when asked, and clears the `result` when another rule is shown."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.result: Derived[ScrambleCheck] = Derived(
            jobs, "scrambles", "Checking by scrambling", "the check by scrambling"
        )
        self.seconds_per_scramble: Derived[float] = Derived(jobs, "scramble cost")
        self._rule: object = None
        workspace.study_changed.connect(self._drop_if_stale)

    def applies(self) -> bool:
        study = self._workspace.study
        return study is not None and study.request.criterion == DISCREPANCY

    def estimate(self) -> None:
        if study := self._workspace.study:

            def seconds() -> float:
                require_checkable(study.net, 2)
                return seconds_per_scramble(study.net.m, study.request.weights)

            self.seconds_per_scramble.compute((study.net, study.request.weights), seconds)

    def start(self, repeats: int) -> None:
        if study := self._workspace.study:
            question = study.net, study.request.weights, repeats, self._workspace.view.seed
            self.result.compute(question, lambda: check_by_scrambling(*question))

    def _drop_if_stale(self) -> None:
        study = self._workspace.study
        rule = study and (study.net, study.request.weights, study.request.criterion)
        if rule != self._rule:
            self._rule = rule
            self.result.clear()
            self.seconds_per_scramble.clear()
