"""The other rules in the table, judged by the weights and the criterion of the one on show."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from PySide6.QtCore import QObject

from plrgui.core.analysis.study import Curve, Study, assess, better_of, curve_judged_by
from plrgui.core.analysis.t_value import leading_t_values
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Request
from plrgui.core.support.arrays import Floats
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
Profiles = Mapping[str, Floats]
"""For each record's key, the t-values of its first j coordinates, or their merits over Sobol's."""


class Rivals(QObject):
    """Judges the table's rules afresh whenever the weights or the criterion on show change."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.standings: Derived[Standings] = Derived(workspace.jobs, "rivals")
        self.ratios: Derived[Profiles] = Derived(workspace.jobs, "rivals' ratios")
        self.t_values: Derived[Profiles] = Derived(workspace.jobs, "rivals' t-values")
        self._measure: object = None
        for signal in (workspace.study_changed, workspace.table.changed, workspace.view_changed):
            signal.connect(self._refresh)
            signal.connect(self._refresh_profiles)
        workspace.explore.changed.connect(self._refresh_profiles)

    def of(self, record: Record) -> Standing | None:
        """Return the rule's standing, or None if it is not known yet or cannot be had."""
        if self._is_judged_alike(record):
            return Standing.of(record)
        return (self.standings.value or {}).get(record.key)

    def is_known(self, record: Record) -> bool:
        return self._is_judged_alike(record) or record.key in (self.standings.value or {})

    def on_same_axis(self) -> list[tuple[Record, Standing]]:
        """Return the pinned rules whose merits mean the same as those of the rule on show."""
        return [(record, standing) for record in self.pinned() if (standing := self.of(record))]

    def by_coordinate(self, profiles: Derived[Profiles]) -> list[tuple[Record, Floats]]:
        """Return the pinned rules with their `ratios` or `t_values`, as far as those are known."""
        known = profiles.value or {}
        return [(record, known[record.key]) for record in self.pinned() if record.key in known]

    def pinned(self) -> History:
        """Return the other pinned rules that have the dimension and the interlacing on show."""
        shown = self._workspace.record
        return tuple(
            record
            for record in self._workspace.table.records
            if shown and record.pinned and not record.is_same_result(shown)
            if (record.net.s, record.net.interlacing) == (shown.net.s, shown.net.interlacing)
        )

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
            self.ratios.clear()
        is_table_shown = workspace.view.tab == Tab.RULES
        wanted = tuple(
            record
            for record in workspace.table.records
            if (record.pinned or is_table_shown) and not self._is_judged_alike(record)
        )
        if not all(map(self.is_known, wanted)):
            key = tuple(record.key for record in wanted)
            self.standings.compute(key, lambda: _standings(wanted, study, workspace.memo))

    def _refresh_profiles(self) -> None:
        workspace, study, pinned = self._workspace, self._workspace.study, self.pinned()
        if study is None or not pinned or workspace.view.tab not in (Tab.EXPLORE, Tab.RULES):
            return
        keys = tuple(record.key for record in pinned)
        self.ratios.compute(keys, lambda: _ratios(pinned, study.request, workspace.memo))
        if workspace.explore.settings.by_coordinate == "t-value":
            self.t_values.compute(keys, lambda: _t_values(pinned))


def _standings(records: History, study: Study, memo: Memo) -> Standings:
    standings: dict[str, Standing | None] = {}
    for record in tracked(sorted(records, key=lambda x: x.net.matrices.size << x.net.m)):
        try:
            standings[record.key] = _standing(record, study.request, memo)
        except InputError:
            standings[record.key] = None
        offer(dict(standings))
    return standings


def _standing(record: Record, shown: Request, memo: Memo) -> Standing:
    own, judge = record.settings, _judge(record, shown)
    standing = Standing.of(assess(judge, record.net, memo))
    if (own.weights, own.criterion) == (shown.weights.text, shown.criterion.name):
        return standing._replace(curve=record.curve, stand_in=record.stand_in)
    if smaller := curve_judged_by(judge, own.request(), not record.stand_in, memo):
        return standing._replace(curve={**smaller, **standing.curve}, stand_in=record.stand_in)
    return standing


def _judge(record: Record, shown: Request) -> Request:
    """Return the request that evaluates the record's points as the rule on show is evaluated."""
    net = record.net
    return make_request(net.m, net.s, shown.weights, criterion=shown.criterion.name, base=net)


def _ratios(records: History, shown: Request, memo: Memo) -> Profiles:
    ratios = {}
    for record in tracked(records):
        with suppress(InputError):
            ratios[record.key] = assess(_judge(record, shown), record.net, memo).ratios_so_far
    return ratios


def _t_values(records: History) -> Profiles:
    t_values = {}
    for record in tracked(records):
        with suppress(InputError):
            t_values[record.key] = leading_t_values(record.net).astype(float)
    return t_values
