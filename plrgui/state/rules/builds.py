"""The running searches, and the result that is on show."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from PySide6.QtCore import QObject, Signal

from plrgui.core.analysis.study import Study, explore
from plrgui.core.analysis.warm_up import is_search_compiled
from plrgui.core.compiling.code_folder import cache_problem
from plrgui.core.search.pace import pace
from plrgui.core.search.request import Request, request_behind, seconds_taken
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.state.jobs.jobs import Job, Jobs, offer
from plrgui.state.rules.form import Form
from plrgui.state.rules.history import Record, as_listed, find
from plrgui.state.rules.rule_settings import Checked, RuleSettings
from plrgui.state.rules.table import RuleTable

LIVE_SECONDS = 0.6
"""A job that is estimated to take no longer than this is built while one types."""


@dataclass(eq=False)
class _Build:
    """One running search, with the latest of its results so far."""

    checked: Checked
    base_name: str
    colour: int
    is_live: bool
    is_timed: bool
    """Whether its time means anything. The first search also compiles or loads its code."""
    job: Job | None = None
    study: Study | None = None
    record: Record | None = None


class Builds(QObject):
    """Runs searches and evaluations, shows their results, and enters them in the table.

    `study` is the result on show, and `record` is the same as a row of the table. The window
    follows one search at most. When it turns to something else, a long search runs on in its own
    row. `pace` says how many times slower this machine is than the estimates of time assume.
    """

    shown = Signal()
    said = Signal(str)

    def __init__(self, jobs: Jobs, memo: Memo, form: Form, table: RuleTable) -> None:
        super().__init__(jobs)
        self._jobs, self._memo, self._form, self._table = jobs, memo, form, table
        self.study: Study | None = None
        self.record: Record | None = None
        self.recalled: Record | None = None
        """The row that is being brought back, until it is on show."""
        self.pace = 1.0
        self._running: list[_Build] = []
        self._followed: _Build | None = None
        table.changed.connect(self._follow_table)

    @property
    def is_running(self) -> bool:
        """Whether the result on show is about to be replaced."""
        return self._followed is not None or self.recalled is not None

    @property
    def is_preparing(self) -> bool:
        """Whether a search may have to wait for the compiler."""
        return not is_search_compiled()

    @property
    def preparing_notice(self) -> str:
        return cache_problem() or "The first run compiles the numerical code. This happens once."

    def is_small(self, checked: Checked) -> bool:
        return checked.seconds * self.pace <= LIVE_SECONDS

    def is_searching_for(self, record: Record) -> bool:
        return self._build_of(record) is not None

    def has_best_so_far(self, job: Job) -> bool:
        """Return whether stopping this job would leave the best rule that it has found."""
        studies = (build.study for build in self._running if build.job is job)
        return any(study and not study.is_final for study in studies)

    def start(self, checked: Checked, base_name: str, is_live: bool) -> None:
        """Build the rule and its curve, or turn to the search that is doing so already."""
        request = checked.request
        if running := next((x for x in self._running if x.checked.request == request), None):
            self._follow(running)
            return
        if listed := self._listed_with_real_curve(request):
            self.recall(listed)
            return
        self._follow(None)
        colour = self._table.next_colour(is_live)
        is_timed = self.study is not None and not self.is_preparing
        build = _Build(checked, base_name, colour, is_live, is_timed)
        doing = "Searching" if request.needs_search else "Evaluating"
        if request.base is None:  # two searches may differ in nothing else
            doing += f" ({request.search.short_label or request.search.label})"
        build.job = Job(
            self._free_lane(),
            lambda: explore(request, self._memo, offer),
            partial(self._finish, build),
            self._title(f"{doing} at m = {request.m}, s = {request.s:,}"),
            partial(self._take, build),
            partial(self._fail, build),
            partial(self._stop, build),
            expected=checked.seconds * self.pace,
            is_worth_keeping=not self.is_small(checked),
        )
        self._running.append(build)
        self._followed = build
        self._jobs.submit(build.job)

    def recall(self, record: Record) -> None:
        """Show a row of the table again from its stored points, with no search."""
        if build := self._build_of(record):
            self._follow(build)
            return

        def done(study: Study) -> None:
            self.recalled = None
            again = Record.of(study, record.settings.base_name, record.colour)
            self._show(study, again)
            self._table.add(again)
            self._measure_pace()

        def ended(problem: InputError | None = None) -> None:
            self.recalled = None
            if problem:
                self._form.refuse(problem)
            self._jobs.changed.emit()

        self._follow(None, record)
        work, title = partial(record.revisited, self._memo), self._title("Evaluating")
        job = Job(
            "recall", work, done, title, failed=ended, cancelled=ended, is_worth_keeping=False
        )
        self._jobs.submit(job)

    def leave_unless_for(self, request: Request) -> None:
        """Stop following the running search, unless it is for this request."""
        if self._followed and self._followed.checked.request != request:
            self._follow(None)

    def drop(self, is_unwanted: Callable[[RuleSettings], bool]) -> None:
        """End the searches with such settings, and keep nothing of them."""
        for build in list(self._running):
            if is_unwanted(RuleSettings.of(build.checked.request, build.base_name)):
                self._end(build)

    def _follow(self, build: _Build | None, recalled: Record | None = None) -> None:
        """Turn to another search or row. The search that is left ends, unless it is a long one."""
        left, self._followed, self.recalled = self._followed, build, recalled
        self._jobs.drop("recall")
        if left is build:
            return
        if left and self.is_small(left.checked):
            self._end(left)
        elif left:
            if left.record:
                self._table.add(left.record)
            self.said.emit("The search runs on, and keeps its own row under Rules.")
        if build and build.study and build.record:
            self._show(build.study, build.record)

    def _take(self, build: _Build, study: Study) -> Record:
        """Put a search's latest result in place of the one before, on show and in its row."""
        made = request_behind(study.net)
        seconds = seconds_taken(made, self._memo) if made and build.is_timed else None
        before, record = build.record, Record.of(study, build.base_name, build.colour, seconds)
        build.study, build.record = study, record
        if build is self._followed:
            self.record = record  # or the table would list the old result above the new
        if before and find(self._table.records, before):
            self._table.swap(before, record)
        elif build is not self._followed:
            self._table.add(record)
        if build is self._followed:
            self._show(study, record)
        return record

    def _finish(self, build: _Build, study: Study) -> None:
        is_followed, record = build is self._followed, self._take(build, study)
        self._end(build)
        self._table.add(record, build.is_live)
        if not is_followed:
            self.said.emit(f"“{record.label}” is finished. Its row is under Rules.")
        self._measure_pace()

    def _stop(self, build: _Build) -> None:
        kept, study = "The last result stays.", build.study
        if study:
            made = request_behind(study.net)
            if study.is_final:
                kept = "The rule is complete; its curve lacks the sizes not yet done."
            elif made:  # it is still the quick draft, and must not pass for this search's result
                study = replace(study, request=made)
                kept = f"It had found nothing better than {made.method()}, which is kept."
            else:
                kept = "The best rule so far is kept."
            self._table.add(self._take(build, study))
        self._end(build)
        self.said.emit(f"Stopped. {kept}")

    def _fail(self, build: _Build, problem: InputError) -> None:
        is_followed = build is self._followed
        self._end(build)
        if is_followed:
            self._form.refuse(problem)
        else:
            self._jobs.refused.emit(str(problem))

    def _end(self, build: _Build) -> None:
        self._running.remove(build)
        if build is self._followed:
            self._followed = None
        if build.job and not build.job.ended:
            self._jobs.drop(build.job.lane)
        self._jobs.changed.emit()

    def _show(self, study: Study, record: Record) -> None:
        self.study, self.record = study, as_listed(record, self._table.records)
        self.shown.emit()

    def _build_of(self, record: Record) -> _Build | None:
        return next(
            (x for x in self._running if x.record and x.record.is_same_result(record)), None
        )

    def _listed_with_real_curve(self, request: Request) -> Record | None:
        """Return the request's row if its curve took a search at every m. A build's would not."""
        if request.at_size(1) == request.at_size(1, is_real=True):
            return None
        rows = (x for x in self._table.records if x.net.recipe == request and not x.settings.base)
        return next((x for x in rows if len(x.curve) == request.m and not x.stand_in), None)

    def _free_lane(self) -> str:
        taken = {build.job.lane for build in self._running if build.job}
        return next(lane for lane in (f"build {n}" for n in count(1)) if lane not in taken)

    def _title(self, usual: str) -> str:
        first_run = "Preparing: the first run compiles the numerical code"
        return first_run if self.is_preparing else usual

    def _follow_table(self) -> None:
        if self.record:
            self._table.give_own_colour(self.record)
            self.record = as_listed(self.record, self._table.records)

    def _measure_pace(self) -> None:
        def measured(slowness: float) -> None:
            self.pace = slowness
            self._form.changed.emit()  # the estimate of its time has changed

        if self.pace == 1.0 and not self.is_preparing:
            self._jobs.submit(Job("idle", pace, measured), queue=True)
