"""Compare kinds: every kind of points for the present settings, each with a real curve."""

from dataclasses import replace

from PySide6.QtCore import QObject

from plrgui.core.analysis.study import Study, explore, explore_seconds
from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.search.request import Request, build, require_fit, seconds_taken
from plrgui.core.support.limits import MAX_M
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import aside, tracked
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job, offer
from plrgui.state.rules.history import Record, find, first_unpinned_colour
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace

_QUICK_SECONDS = 0.1

_Timed = tuple[tuple[Study, float | None], ...]
"""Studies, each with the time of its search."""


class KindComparison(QObject):
    """Builds and pins one rule of each kind. `seconds` is the estimate of how long that takes."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.seconds: Derived[float] = Derived(workspace.jobs, "time of kinds")
        workspace.form.changed.connect(self._estimate)
        workspace.view_changed.connect(self._estimate)

    @property
    def is_running(self) -> bool:
        return self._workspace.jobs.is_busy("kinds")

    def start(self) -> None:
        workspace, settings = self._workspace, self._settings()
        entered: list[Record] = []
        on_show = workspace.record

        def enter(studies: _Timed) -> None:
            for study, seconds in studies[len(entered) :]:
                colour = first_unpinned_colour(workspace.table.records)
                entered.append(Record.of(study, "", colour, seconds))
                workspace.pin(entered[-1])

        def done(studies: _Timed) -> None:
            enter(studies)
            first, shown = find(workspace.table.records, entered[0]), workspace.record
            has_moved_on = not (shown and on_show and shown.is_same_result(on_show))
            if first and not has_moved_on and not workspace.builds.is_running:
                workspace.recall(first)
            workspace.said.emit("Every kind is built and pinned. The plots show their curves.")

        def cancelled() -> None:
            workspace.said.emit(f"Stopped. {len(entered)} of {len(SEARCHES)} kinds are kept.")

        job = Job("kinds", lambda: _build_all(settings, workspace.memo), done, "Comparing kinds")
        job.partial, job.cancelled = enter, cancelled
        job.expected = (self.seconds.value or 0) * workspace.builds.pace
        workspace.jobs.submit(job)

    def _settings(self) -> RuleSettings:
        """Return the settings that all kinds share, so that they differ only in the search."""
        present = self._workspace.form.settings
        return RuleSettings(
            min(present.m, MAX_M),
            present.s,
            present.weights,
            effort=present.effort,
            criterion=present.criterion,
            interlacing=present.interlacing,
        )

    def _estimate(self) -> None:
        if self._workspace.view.tab == Tab.RULES:
            settings = self._settings()
            self.seconds.compute(settings, lambda: sum(map(_seconds, _requests(settings))))


def _requests(settings: RuleSettings) -> list[Request]:
    requests = [replace(settings, search=name).request() for name in SEARCHES]
    for request in requests:
        require_fit(request)
    return sorted(requests, key=_seconds)


def _seconds(request: Request) -> float:
    return explore_seconds(request, is_real=True)


def _build_all(settings: RuleSettings, memo: Memo) -> _Timed:
    """Build every kind, with the quickest first, so that stopping early keeps the most."""
    studies: _Timed = ()
    for request in tracked(_requests(settings), cost=_seconds):
        study, timing = explore(request, memo, is_real=True), memo
        # A quick search's time may be mostly that of loading its code, so it is taken again.
        if request.search.seconds(request) < _QUICK_SECONDS:
            with aside():
                build(request, timing := Memo())
        studies = *studies, (study, seconds_taken(request, timing))
        offer(studies)
    return studies
