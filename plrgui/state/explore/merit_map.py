"""The map of where the form's search beats Sobol', kept up to date while it is on show."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from plrgui.core.analysis.merit_map import MapPlan, MeritMap, merit_map, plan_map
from plrgui.core.search.request import Request
from plrgui.state.explore.settings import Mode
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import offer
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.state.workspace import Workspace

UNASKED_SECONDS = 2.0
"""A map that is estimated to take longer than this waits for the user to start it."""


class MeritMapper(QObject):
    """Plans the map for the form's weights, kind and options, and fills it in.

    `shown` is the map so far, and `settings` are those of its rules, apart from m and s.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._planned: Derived[tuple[RuleSettings, MapPlan]] = Derived(workspace.jobs, "map plan")
        self._found: Derived[MeritMap] = Derived(
            workspace.jobs, "merit map", "Filling in the map", "the map"
        )
        self.settings = RuleSettings()
        self.shown: MeritMap | None = None
        self._planned.changed.connect(self._follow_plan)
        self._found.changed.connect(self._take_cells)
        for signal in (workspace.form.changed, workspace.view_changed, workspace.explore.changed):
            signal.connect(self._plan)

    @property
    def problem(self) -> str:
        return self._planned.problem or self._found.problem

    @property
    def is_running(self) -> bool:
        return self._found.is_running

    @property
    def seconds_left(self) -> float:
        """The estimated time of the searches whose cells are still empty."""
        return self.shown.seconds_left * self._workspace.builds.pace if self.shown else 0.0

    def start(self) -> None:
        if (shown := self.shown) and not self.is_running:
            work = partial(merit_map, shown, self._workspace.memo, offer)
            self._found.compute(object(), work, self.seconds_left)
            self.changed.emit()

    def build(self, m: int, s: int) -> None:
        """Build the rule of one cell."""
        self._workspace.build_from(replace(self.settings, m=m, s=s))

    def _plan(self) -> None:
        workspace, chosen = self._workspace, self._workspace.explore.settings
        if not workspace.is_exploring(Mode.MAP) or workspace.form.is_being_checked:
            return
        # These belong to one m and one s.
        settings = replace(
            workspace.form.settings, modulus="", fixed=(), base=None, start=None, base_name=""
        )
        first, last = sorted((chosen.merit_map_from, chosen.merit_map_to))

        def request_at(m: int, s: int) -> Request:
            return replace(settings, m=m, s=s).request()

        # Each check of the form makes a new key, since a file of weights may have changed.
        key = settings, workspace.form.checked, first, last, chosen.merit_map_s
        sizes = range(first, last + 1)
        self._planned.compute(key, lambda: (settings, plan_map(request_at, sizes, key[-1])))

    def _follow_plan(self) -> None:
        settings, plan = self._planned.value or (self.settings, None)
        self.settings = settings
        if plan is None or self.shown is None or plan != self.shown.plan:
            self._found.clear()
            known = plan and self._workspace.memo.get(("merit map", plan))
            self.shown = known or (MeritMap.empty(plan) if plan else None)
            if 0 < self.seconds_left <= UNASKED_SECONDS:
                self.start()
        self.changed.emit()

    def _take_cells(self) -> None:
        if found := self._found.value:
            self.shown = found
            size = 2 * found.ours.nbytes + sum(x.kept_bytes for x in found.plan.requests)
            self._workspace.memo.put(("merit map", found.plan), found, size)
        self.changed.emit()
