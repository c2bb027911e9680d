"""The strip above the plots: which rule they show, its verdict, and one notice with its cure."""

import textwrap
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from plrgui import wording
from plrgui.core.analysis.study import Study
from plrgui.core.criteria.catalogue import short_name
from plrgui.core.examples.comparison import Gain, gain_over_sobol
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import is_triangular_sequence
from plrgui.core.support.limits import MAX_M
from plrgui.core.support.phrases import clipped, size_in_words
from plrgui.state.compare.rivals import Rivals
from plrgui.state.rules.history import Record, names_of
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.figures.styles import rule_style
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import column, lay_out, row
from plrgui.views.widgets.text import Note, Swatch, set_tooltip

_NOTABLE_BYTES = 100_000_000
_VERDICT_SHARE, _NOTICE_SHARE = 11, 9
_FILLED_LINES = 1.75
"""Wrapped text fills about so much of its two lines."""
_COMPLAINT_DELAY_MS = 190
"""Half a formula is wrong too, so a problem waits for a pause in typing."""


class Notice(NamedTuple):
    """A line in the strip, in a role's colour. `cure` labels the button that runs `action`."""

    text: str = ""
    role: str = "muted"
    cure: str = ""
    action: Callable[[], object] | None = None


class ResultStrip(QWidget):
    """The two lines above the tabs that name and judge the rule on show."""

    def __init__(self, workspace: Workspace, rivals: Rivals, export: Callable[[], None]) -> None:
        super().__init__()
        self._workspace, self._rivals = workspace, rivals
        self._notice = Notice()
        self.colour, self.name = Swatch("rule0"), Explained("text", is_bold=True)
        self.verdict, self.notice = Explained("text", wraps=True), Note()
        for text in (self.verdict, self.notice):
            text.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
            text.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self.notice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.improve = button(
            "Improve",
            "Improve. Tune these points' matrices. The result is at least as good as these and "
            "as Sobol', and has no generating vector (Ctrl+I).",
            workspace.improve,
        )
        self.export = button(
            "Export…", "Export. Save this rule as data, as a program or as points (Ctrl+E).", export
        )
        self.cure = button("", "Do what the notice suggests.", self._cure)
        top = row(self.colour, self.name, self.improve, self.export)
        top.setStretch(1, 1)
        bottom = row(self.verdict, self.notice, self.cure)
        bottom.setStretch(0, _VERDICT_SHARE)
        bottom.setStretch(1, _NOTICE_SHARE)
        bottom.setSpacing(12)
        layout = column(top, bottom)
        layout.setSpacing(0)
        lay_out(self, layout)
        layout.setContentsMargins(6, 4, 6, 0)
        self.setFixedHeight(self.improve.sizeHint().height() + self.notice.height() + 4)

        self._typing = QTimer(self, singleShot=True, interval=_COMPLAINT_DELAY_MS)
        self._typing.timeout.connect(self._display_notice)
        workspace.form.changed.connect(self._typing.start)
        for signal in (
            workspace.study_changed,
            workspace.table.changed,
            rivals.standings.changed,
            workspace.measurements.changed,
            workspace.view_changed,
            workspace.integrate.changed,
        ):
            signal.connect(self._display)
        workspace.jobs.changed.connect(self._display_notice)
        self._display()

    def _cure(self) -> None:
        if self._notice.action:
            self._notice.action()

    def _display(self) -> None:
        study, record = self._workspace.study, self._workspace.record
        for each in (self.improve, self.export):
            each.setEnabled(study is not None)
        if study and record:
            self.colour.show_colour(rule_style(record.colour).role)
            self.verdict.setText(self._verdict(study, record))
        self._display_notice()

    def _verdict(self, study: Study, record: Record) -> str:
        """Return the verdict. An error that the user has measured comes before the merit."""
        merit = f"{wording.merit_in_words(study.request.criterion)} is {study.b:.3e}"
        parts = [merit, wording.against_sobol(study), *self._against_pinned(study, record)]
        function, gain = self._gain()
        if gain is None:
            return f"Its {', '.join(parts)}."
        measured = f"Measured on {clipped(function, 28)}: {wording.short_gain_in_words(gain)}."
        return f"{measured} Its {', '.join(parts[:1] + parts[2:])}."

    def _against_pinned(self, study: Study, record: Record) -> list[str]:
        m = study.net.m
        rivals = [(x, standing) for x, standing in self._rivals.on_same_axis() if x.net.m == m]
        if not rivals:
            return []
        names = names_of([record, *(x for x, _ in rivals)], record.settings)[1:]
        merit, name = min((x.curve[m], name) for (_, x), name in zip(rivals, names, strict=True))
        best = f" (the best of {len(rivals)} pinned rivals)" if len(rivals) > 1 else ""
        return [f"and {wording.comparison(study.b, merit, f'“{clipped(name, 32)}”')}{best}"]

    def _gain(self) -> tuple[str, Gain | None]:
        """Return the function on which the user compared these points, and their gain on it."""
        workspace, record = self._workspace, self._workspace.record
        if record is None:
            return "", None
        asked = [x for x in workspace.measurements.all if x.rule == record.key and x.was_asked_for]
        found = max(asked, key=lambda x: x.experiment == workspace.experiment, default=None)
        if found is None:
            return "", None
        return naming.function_title(found.experiment.function), gain_over_sobol(found.comparison)

    def _is_final(self) -> bool:
        return self._workspace.study is None or self._workspace.study.is_final

    def _display_notice(self) -> None:
        record, builds = self._workspace.record, self._workspace.builds
        is_unfinished = bool(record and builds.is_searching_for(record) and not self._is_final())
        self.name.setText(naming.headline(record, is_unfinished) if record else "No result yet")
        if self._typing.isActive() and self._workspace.is_stale:
            return
        before, self._notice = self._notice, self._most_pressing()
        if self._notice[:3] != before[:3]:
            self._fit_notice()
            set_tooltip(self.notice, self._notice.text)
            self.cure.setText(self._notice.cure)
        self.cure.setVisible(bool(self._notice.cure))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_notice()

    def _fit_notice(self) -> None:
        """Give a long error the verdict's room too, and cut what two lines still cannot hold."""
        text, metrics = self._notice.text, self.fontMetrics()
        whole = self.width() - (self.cure.sizeHint().width() if self._notice.cure else 0)
        own = whole * _NOTICE_SHARE / (_NOTICE_SHARE + _VERDICT_SHARE)
        is_long = metrics.horizontalAdvance(text) > _FILLED_LINES * own
        self.verdict.setHidden(is_long and self._notice.role == "error")
        room = _FILLED_LINES * (whole if self.verdict.isHidden() else own)
        fitted = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(room))
        self.notice.say(fitted, self._notice.role)  # without a notice, the verdict has the row

    def _most_pressing(self) -> Notice:
        workspace, study, checked = (
            self._workspace,
            self._workspace.study,
            self._workspace.form.checked,
        )
        is_building = workspace.builds.is_running
        if workspace.form.problem:
            return Notice(str(workspace.form.problem), "error")
        if study is None and workspace.builds.is_preparing:
            return Notice(workspace.builds.preparing_notice, "text")
        if study and workspace.is_waiting and is_building:
            return Notice("Building. The plots are still those of the earlier settings.")
        if checked and not is_building and (study is None or workspace.is_waiting):
            cost = wording.time_in_words(checked.seconds * workspace.builds.pace)
            if checked.memory > _NOTABLE_BYTES:
                cost += f", {size_in_words(checked.memory)}"
            text = "The settings at the left are not built. The plots and Export are as above."
            return Notice(
                text if study else "", "warning", f"Build (about {cost})", workspace.build
            )
        return self._about_result(study) if study else Notice()

    def _about_result(self, study: Study) -> Notice:
        workspace, request = self._workspace, study.request
        if (objective := workspace.built_for) and objective.weights:
            weights = textwrap.shorten(objective.weights[:200], 40, placeholder=" …")
            text = f"It was built for {short_name(objective.criterion)} with the weights {weights}."
            return Notice(
                f"{text} {objective.caveat}",
                "warning",
                "Judge it by those",
                lambda: workspace.build(weights=objective.weights, criterion=objective.criterion),
            )
        if workspace.form.checked and (notices := workspace.form.checked.request.weights.notices):
            return Notice(" ".join(notices), "warning")
        if objective:
            return Notice("It was built for a criterion or weights that plrgui lacks.", "warning")
        if study.repeats:
            return self._about_repeats(study)
        if request.as_published and request.base is None:
            text = "The paper's modulus and ties can be a few per cent worse than the usual ones."
            return Notice(
                text, "muted", "Use the usual", lambda: workspace.build(as_published=False)
            )
        if not study.is_final:
            return Notice("This is the best so far.")
        if caveat := wording.criterion_caveat(request.criterion):
            return Notice(caveat, "warning")
        if wording.sobol_wins(study) and not self._gain()[1]:
            cure = (
                "Try it without interlacing." if study.plain_sobol_leads else "Improve cures that."
            )
            return Notice(
                f"By this merit, {wording.sobol_name(study)} is better here. {cure}", "warning"
            )
        if change := wording.start_notice(study):
            return Notice(change)
        if isinstance(request.base, PolynomialLatticeRule):
            return Notice("Change the weights to judge it by others. A larger s extends it.")
        if request.base and request.m < request.base.m and request.base.leading_points_are_usable:
            return Notice(f"These are its first points. It goes on to m = {request.base.m}.")
        if request.base and request.base.m < MAX_M and is_triangular_sequence(request.base):
            return Notice(f"An m above {request.base.m} extends it, and keeps every point.")
        return Notice()

    def _about_repeats(self, study: Study) -> Notice:
        notice, request = Notice(wording.repeats_notice(study), "warning"), study.request
        if "distinct" not in request.search.options or request.distinct:
            return notice
        is_avoidable = request.components < 2**request.m
        cure = "Rebuild without repeats" if is_avoidable else "Spread them evenly"
        return notice._replace(cure=cure, action=lambda: self._workspace.build(distinct=True))
