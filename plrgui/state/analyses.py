"""Further questions about the current rule: integrals, the check by scrambling, and the tables."""

from typing import Any

from PySide6.QtCore import QObject

from plrgui.core.analysis.published import Cell, recompute
from plrgui.core.analysis.study import Study
from plrgui.core.analysis.tractability import PointsNeeded, find_points_needed, read_epsilon
from plrgui.core.criteria.warnock import (
    ScrambleCheck,
    check_by_scrambling,
    require_checkable,
    seconds_per_scramble,
)
from plrgui.core.integration.comparison import Comparison, compare, integration_seconds
from plrgui.core.integration.integrands import OWN_FORMULA, make_integrand
from plrgui.core.search.request import DEFAULT_SEARCH
from plrgui.state.derived import Derived
from plrgui.state.jobs import offer
from plrgui.state.view import View
from plrgui.state.workspace import LIVE_SECONDS, Workspace


class Analyses(QObject):
    """An answer is cleared as soon as its question changes, so none is ever stale."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.integral: Derived[Comparison] = Derived(jobs, "integral", "Integrating")
        self.check: Derived[ScrambleCheck] = Derived(jobs, "scrambles", "Checking by scrambling")
        self.check_cost: Derived[float] = Derived(jobs, "scramble cost")
        self.needed: Derived[PointsNeeded] = Derived(jobs, "needed", "Constructing larger rules")
        self.tables: Derived[tuple[Cell, ...]] = Derived(jobs, "tables", "Recomputing the tables")
        self.tables_search = DEFAULT_SEARCH
        self._questions: dict[Derived[Any], object] = {}
        workspace.study_changed.connect(self._refresh)
        workspace.view_changed.connect(self._refresh)

    def integral_seconds(self) -> float:
        study, view = self._workspace.study, self._workspace.view
        return integration_seconds(study, view.repeats) * self._workspace.pace if study else 0.0

    def integrate(self) -> None:
        study, view = self._workspace.study, self._workspace.view
        if study is None:
            return

        def start() -> Comparison:
            integrand = make_integrand(view.integrand, _formula(view), study.net.s)
            memo = self._workspace.memo
            return compare(study, integrand, view.scramble, view.repeats, view.seed, memo)

        key = _integral_question(study, view)
        self.integral.compute(
            key, lambda: self._workspace.memo.run(key, start, study.net.matrices.nbytes)
        )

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
        study, view, memo = self._workspace.study, self._workspace.view, self._workspace.memo
        if study:
            self.needed.compute(
                _needed_question(study, view),
                lambda: find_points_needed(study.request, read_epsilon(view.epsilon), memo, offer),
            )

    def recompute_tables(self, search: str) -> None:
        if search != self.tables_search:
            self.tables_search = search
            self.tables.clear()
        self.tables.compute(search, lambda: recompute(self._workspace.memo, search, report=offer))

    def _refresh(self) -> None:
        study, view = self._workspace.study, self._workspace.view
        if view.tab == "tables" and self.tables_search == DEFAULT_SEARCH:
            self.recompute_tables(DEFAULT_SEARCH)
        if study is None:
            return
        rule = study.net, study.request.weights, study.request.criterion
        questions: dict[Derived[Any], object] = {
            self.integral: _integral_question(study, view),
            self.needed: _needed_question(study, view),
            self.check: rule,
            self.check_cost: rule,
        }
        for answer, question in questions.items():
            if self._questions.get(answer) != question:
                answer.clear()
        self._questions = questions
        if view.tab == "integrate" and self.integral_seconds() <= 2 * LIVE_SECONDS:
            self.integrate()


def _formula(view: View) -> str:
    return view.own_formula if view.integrand == OWN_FORMULA else view.coefficients


def _integral_question(study: Study, view: View) -> tuple[object, ...]:
    sampling = view.scramble, view.repeats, view.seed
    return "integral", study.net, study.request, view.integrand, _formula(view), sampling


def _needed_question(study: Study, view: View) -> tuple[object, ...]:
    request = study.request
    return request.weights, request.distinct, request.extensible, view.epsilon
