"""The other rules in the table, judged by the weights and the criterion of the one on show."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import QObject

from plrgui.core.analysis.study import Curve, Study, assess, better_of
from plrgui.core.search.catalogue import make_request
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import tracked
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import offer
from plrgui.state.rules.history import History, Record
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace


class Standing(NamedTuple):
    """A rule's merits, and Sobol's, under the weights and the criterion on show."""

    curve: Curve
    sobol_curve: Curve
    plain_sobol_curve: Curve
    stand_in: str = ""

    @classmethod
    def of(cls, source: Record | Study) -> "Standing":
        return cls(source.curve, source.sobol_curve, source.plain_sobol_curve, source.stand_in)

    @property
    def best_sobol_curve(self) -> Curve:
        return better_of(self.sobol_curve, self.plain_sobol_curve)


Standings = Mapping[str, Standing | None]
"""Each record's standing by its key, or None where the weights or the criterion do not fit it."""


class Rivals(QObject):
    """Judges the table's rules afresh whenever the weights or the criterion on show change."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.standings: Derived[Standings] = Derived(workspace.jobs, "rivals")
        self._measure: object = None
        for signal in (workspace.study_changed, workspace.table.changed, workspace.view_changed):
            signal.connect(self._refresh)

    def of(self, record: Record) -> Standing | None:
        if self._is_judged_alike(record):
            return Standing.of(record)
        return (self.standings.value or {}).get(record.key)

    def is_known(self, record: Record) -> bool:
        return self._is_judged_alike(record) or record.key in (self.standings.value or {})

    def on_same_axis(self) -> list[tuple[Record, Standing]]:
        """The pinned rules whose merits mean the same as those of the rule on show."""
        shown = self._workspace.record
        return [
            (record, standing)
            for record in self._workspace.table.records
            if shown and record.pinned and not record.is_same_result(shown)
            if (record.net.s, record.net.interlacing) == (shown.net.s, shown.net.interlacing)
            if (standing := self.of(record))
        ]

    @property
    def largest_m(self) -> int:
        """The largest m that any curve on the convergence plot reaches."""
        shown, hidden = self._workspace.record, self._workspace.view.hidden
        curves = [x.curve for record, x in self.on_same_axis() if record.key not in hidden]
        return max(map(max, [*curves, shown.curve if shown else [1]]))

    def _is_judged_alike(self, record: Record) -> bool:
        settings = record.settings
        # Work from before version 3 lacks the merits of plain Sobol'.
        is_whole = (
            settings.interlacing == 1 or bool(record.plain_sobol_curve) or not record.sobol_curve
        )
        return is_whole and (settings.weights, settings.criterion) == self._measure

    def _refresh(self) -> None:
        workspace, study = self._workspace, self._workspace.study
        if study is None:
            return
        measure = study.request.weights.text, study.request.criterion.name
        if measure != self._measure:
            self._measure = measure
            self.standings.clear()
        is_table_shown = workspace.view.tab == Tab.RULES
        wanted = tuple(
            record
            for record in workspace.table.records
            if (record.pinned or is_table_shown) and not self._is_judged_alike(record)
        )
        if not all(map(self.is_known, wanted)):
            key = tuple(record.key for record in wanted)
            self.standings.compute(key, lambda: _standings(wanted, study, workspace.memo))


def _standings(records: History, study: Study, memo: Memo) -> Standings:
    weights, criterion = study.request.weights, study.request.criterion.name
    standings: dict[str, Standing | None] = {}
    for record in tracked(
        sorted(records, key=lambda record: record.net.matrices.size << record.net.m)
    ):
        net = record.net
        try:
            request = make_request(net.m, net.s, weights, criterion=criterion, base=net)
            judged = assess(request, net, memo)
            standing = Standing.of(judged)
            if (record.settings.weights, record.settings.criterion) == (weights.text, criterion):
                standing = standing._replace(curve=record.curve, stand_in=record.stand_in)
            standings[record.key] = standing
        except InputError:
            standings[record.key] = None
        offer(dict(standings))
    return standings
