"""Integrating the chosen function, fitting points to it, and comparing points on it."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from plrgui.core.examples.comparison import compare_all, integration_seconds
from plrgui.core.examples.integrands import OWN_FILE
from plrgui.core.fitting.fit import Fit, fit_budget, run_fit
from plrgui.core.integration.integrate import Integral, IntegralJob
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.search.request import request_behind
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.progress import aside
from plrgui.core.text.numbers import read_number
from plrgui.state.files.preferences import Preferences
from plrgui.state.integrate.measurements import ChosenFunction, Measurement, Outcome
from plrgui.state.integrate.own_function import OwnFunction, stamp
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import offer
from plrgui.state.rules.builds import LIVE_SECONDS
from plrgui.state.rules.history import Record
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace


class Integration(QObject):
    """The three things that the Integrate tab does, and their results."""

    changed = Signal()

    def __init__(self, workspace: Workspace, preferences: Preferences) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.function = OwnFunction(workspace, preferences)
        self.comparison: Derived[list[Measurement]] = Derived(
            jobs, "integral", "Comparing with Sobol'"
        )
        self.fitted: Derived[Fit] = Derived(jobs, "fit", "Fitting points to the function")
        self.running: Derived[Outcome] = Derived(jobs, "tolerance", "Integrating")
        """The run to a tolerance. Each of its estimates goes to the workspace's measurements."""
        self._experiment, self._rule = workspace.experiment, ""
        self._awaited: Fit | int | None = None
        """What is being built, to be compared next: a fit's points, or any of this dimension."""
        self.fitted.changed.connect(self._build_fitted)
        self.comparison.changed.connect(self._keep_measurements)
        self.running.changed.connect(self._keep_outcome)
        workspace.fit_restored.connect(self.fitted.restore)
        sources = self.comparison, self.fitted, self.running, self.function, workspace.measurements
        for source in sources:
            source.changed.connect(self.changed)
        for signal in (
            workspace.study_changed,
            workspace.view_changed,
            workspace.integrate.changed,
            workspace.table.changed,
        ):
            signal.connect(self._refresh)

    @property
    def fit_on_show(self) -> Fit | None:
        fit, study = self.fitted.value, self._workspace.study
        return fit if fit and study and fit.net == study.net else None

    @property
    def outcome(self) -> Outcome | None:
        """The latest run to a tolerance, for the chosen function in the present dimension."""
        workspace = self._workspace
        return workspace.measurements.outcome_of(self.function.chosen, workspace.form.settings.s)

    @property
    def problem(self) -> str:
        """What went wrong last, or what is wrong with the typed budget or tolerance."""
        try:
            self.budget()
            self._tolerance()
        except InputError as refusal:
            return str(refusal)
        sources = self.running, self.fitted, self.comparison, self.function.outline
        return next((source.problem for source in sources if source.problem), "")

    def rules(self) -> list[Record]:
        """Return the rule on show, and the pinned ones of its dimension, which can share a plot."""
        shown, rows = self._workspace.record, self._workspace.table.records
        if shown is None:
            return []
        pinned = (x for x in rows if x.pinned and x.net.s == shown.net.s and x.key != shown.key)
        return [shown, *pinned]

    def measurement_of(self, record: Record) -> Measurement | None:
        return self._workspace.measurements.of(record.key, self._workspace.experiment)

    def budget(self) -> int:
        """Return the budget of a fit, or raise InputError if it, m or s is not usable."""
        settings, typed = self._workspace.form.settings, self._workspace.integrate.settings.budget
        digits = typed.replace(",", "").replace(" ", "")
        number = read_number(digits) if digits else None
        if digits and number is None:
            raise InputError(f"The budget {quoted(typed)} is not a number of evaluations.")
        return fit_budget(settings.m, settings.s, number)

    def comparison_seconds(self) -> float:
        workspace, nets = self._workspace, [record.net for record in self._to_measure()]
        seconds = sum(
            integration_seconds(net, workspace.integrate.settings.repeats) for net in nets
        )
        return seconds * workspace.builds.pace

    def integrate(self) -> None:
        """Run to the tolerance, with points that `integrate` chooses for itself."""
        view, function = self._workspace.view, self.function.chosen
        given_s = self._workspace.form.settings.s
        try:
            tolerance = self._tolerance()
        except InputError:  # the tab shows it already
            return
        is_relative = self._workspace.integrate.settings.is_relative
        absolute, relative = (None, tolerance) if is_relative else (tolerance, None)

        def work() -> Outcome:
            with self.function.opened(function, given_s) as (integrand, s):
                outcome = partial(Outcome.of, function, s, stamp(function))

                def report(so_far: Integral) -> None:
                    offer(replace(outcome(so_far), is_finished=False))

                job = IntegralJob(integrand.function, s, absolute, relative, rng=view.seed)
                return outcome(job.run(report))

        self._forget_problems()
        self.running.clear()
        self.running.compute(object(), work)

    def fit(self) -> None:
        workspace, function = self._workspace, self.function.chosen
        settings, view = workspace.form.settings, workspace.view
        search = SEARCHES.get(settings.search)
        is_sequence = search is not None and search.leading_points_are_usable
        try:
            budget = self.budget() if workspace.integrate.settings.budget.strip() else None
        except InputError:
            return

        def work() -> Fit:
            with self.function.opened(function, settings.s) as (integrand, s):
                job = s, settings.m, is_sequence, view.seed, budget, workspace.memo
                return run_fit(integrand.function, *job, say=partial(self.function.say, function))

        self._forget_problems()
        self.comparison.clear()
        self.fitted.clear()
        self.fitted.compute(object(), work)

    def compare(self, is_automatic: bool = False) -> None:
        """Measure the errors of the rules on the chosen function, where they are not known."""
        workspace, experiment, records = self._workspace, self._experiment, self._to_measure()
        function, memo = experiment.function, workspace.memo
        if not is_automatic:  # what the tab had measured by itself now counts as asked for
            known = filter(None, map(self.measurement_of, self.rules()))
            workspace.measurements.add([replace(x, is_automatic=False) for x in known])
        if not records:
            return
        if function.kind == OWN_FILE:
            self._forget_problems()
            self.comparison.clear()
            if records[0].net.s != workspace.form.settings.s:
                self._awaited = workspace.form.settings.s
                workspace.build()
                return

        def work() -> list[Measurement]:
            with aside():
                studies = [record.revisited(memo) for record in records]
            with self.function.opened(function, records[0].net.s) as (integrand, s):
                if s != records[0].net.s:
                    return []
                sampling = experiment.scramble, experiment.repeats, experiment.seed
                digest, results = stamp(function), compare_all(studies, integrand, *sampling, memo)
            pairs = zip(records, results, strict=True)
            return [Measurement(x.key, experiment, y, digest, is_automatic) for x, y in pairs]

        keys = tuple(record.key for record in records)
        self.comparison.compute((experiment, keys, is_automatic), work)

    def _tolerance(self) -> float:
        typed = self._workspace.integrate.settings.tolerance.strip()
        number = read_number(typed.removesuffix("%").strip())
        if number is None or not 0 < number < float("inf"):
            raise InputError(f"The tolerance {quoted(typed)} is not a number above 0, like 1e-4.")
        return number / 100 if typed.endswith("%") else number

    def _forget_problems(self) -> None:
        for source in (self.running, self.fitted, self.comparison):
            if source.problem:
                source.clear()

    def _to_measure(self) -> list[Record]:
        """Return the rules that lack a measurement. With a file all do, since it may be edited."""
        is_file = self.function.chosen.kind == OWN_FILE
        return [x for x in self.rules() if is_file or self.measurement_of(x) is None]

    def _keep_measurements(self) -> None:
        if (measured := self.comparison.value) is None:
            return
        self.comparison.clear()
        if measured:
            self._workspace.measurements.add(measured)
            self._refresh()
        elif self.function.description:  # the file has told its s, which the form now has
            self.compare()

    def _keep_outcome(self) -> None:
        if outcome := self.running.value:
            self._workspace.measurements.add_outcome(outcome)

    def _build_fitted(self) -> None:
        self._workspace.fit = fit = self.fitted.value
        is_restored = self.fitted.key is None  # its rule comes back by itself, and no file may run
        self._awaited = None if is_restored else fit
        if fit is None or is_restored:
            return
        if request := request_behind(fit.net):
            self._workspace.build_from(RuleSettings.of(request, ""))
        else:
            self._workspace.adopt(fit.net, fit.net.recipe.method() if fit.net.recipe else "Sobol'")

    def _refresh(self) -> None:
        workspace, study, view = self._workspace, self._workspace.study, self._workspace.view
        experiment, rule = workspace.experiment, workspace.record.key if workspace.record else ""
        before, self._experiment = self._experiment, experiment
        if experiment.function != before.function:
            self._awaited = None
            self.fitted.clear()
            self.running.clear()
        # A comparison that is running goes on when another rule is shown, and is kept.
        is_other_rule = rule != self._rule and not self.comparison.is_running
        self._rule = rule
        if experiment != before or is_other_rule:
            self.comparison.clear()
        sources = self.fitted, self.comparison, workspace.builds
        if study is None or any(source.is_running for source in sources):
            return
        if self._is_awaited(study.net):
            self._awaited = None
            self.compare()
        elif view.tab == Tab.INTEGRATE and self._is_quick(experiment.function):
            self.compare(is_automatic=True)

    def _is_awaited(self, net: DigitalNet) -> bool:
        if isinstance(self._awaited, Fit):
            return self._awaited.net == net
        return self._awaited == net.s

    def _is_quick(self, function: ChosenFunction) -> bool:
        return function.kind != OWN_FILE and self.comparison_seconds() <= 2 * LIVE_SECONDS
