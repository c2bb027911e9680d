"""Further questions about the current rule: the check by scrambling, and the paper's tables."""

from typing import Any

from PySide6.QtCore import QObject

from plrgui.core.analysis.points_needed import PointsNeeded, find_points_needed, read_epsilon
from plrgui.core.analysis.published import Cell, recompute
from plrgui.core.analysis.study import Study
from plrgui.core.criteria.squared_discrepancy import (
    ScrambleCheck,
    check_by_scrambling,
    require_checkable,
    seconds_per_scramble,
)
from plrgui.core.search.request import DEFAULT_SEARCH
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import offer
from plrgui.state.paper.settings import PaperPage
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace

AS_PUBLISHED = "published"


class Analyses(QObject):
    """An answer is cleared as soon as its question changes, so none is ever stale."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.check: Derived[ScrambleCheck] = Derived(jobs, "scrambles", "Checking by scrambling")
        self.check_cost: Derived[float] = Derived(jobs, "scramble cost")
        self.needed: Derived[PointsNeeded] = Derived(jobs, "needed", "Constructing larger rules")
        self.tables: Derived[tuple[Cell, ...]] = Derived(jobs, "tables", "Recomputing the tables")
        self.tables_kind = AS_PUBLISHED
        """The name of the search that fills the tables, or `AS_PUBLISHED`."""
        self._questions: dict[Derived[Any], object] = {}
        workspace.study_changed.connect(self._refresh)
        workspace.view_changed.connect(self._refresh)
        workspace.paper.changed.connect(self._refresh)

    def estimate_check(self) -> None:
        if study := self._workspace.study:

            def seconds() -> float:
                require_checkable(study.net, 2)
                return seconds_per_scramble(study.net.m, study.request.weights)

            self.check_cost.compute((study.net, study.request.weights), seconds)

    def check_by_scrambling(self, repeats: int) -> None:
        if study := self._workspace.study:
            question = study.net, study.request.weights, repeats, self._workspace.view.seed
            self.check.compute(question, lambda: check_by_scrambling(*question))

    def find_points_needed(self) -> None:
        study, memo = self._workspace.study, self._workspace.memo
        epsilon = self._workspace.paper.settings.epsilon
        if study:
            self.needed.compute(
                _needed_question(study, epsilon),
                lambda: find_points_needed(study.request, read_epsilon(epsilon), memo, offer),
            )

    @property
    def tables_search(self) -> str:
        return DEFAULT_SEARCH if self.tables_kind == AS_PUBLISHED else self.tables_kind

    def recompute_tables(self, kind: str) -> None:
        if kind != self.tables_kind:
            self.tables_kind = kind
            self.tables.clear()
        memo, search, as_published = self._workspace.memo, self.tables_search, kind == AS_PUBLISHED
        self.tables.compute(
            kind, lambda: recompute(memo, search, report=offer, as_published=as_published)
        )

    def _refresh(self) -> None:
        study, tab = self._workspace.study, self._workspace.view.tab
        chosen = self._workspace.paper.settings
        are_tables_shown = tab == Tab.PAPER and chosen.paper_page == PaperPage.TABLES
        if are_tables_shown and self.tables_kind in (AS_PUBLISHED, DEFAULT_SEARCH):
            self.recompute_tables(self.tables_kind)
        if study is None:
            return
        rule = study.net, study.request.weights, study.request.criterion
        questions: dict[Derived[Any], object] = {
            self.needed: _needed_question(study, chosen.epsilon),
            self.check: rule,
            self.check_cost: rule,
        }
        for answer, question in questions.items():
            if self._questions.get(answer) != question:
                answer.clear()
        self._questions = questions


def _needed_question(study: Study, epsilon: str) -> tuple[object, ...]:
    request = study.request
    return request.weights, request.distinct, request.extensible, epsilon
