"""The result in figures and in words."""

from PySide6.QtWidgets import QWidget

from plrgui.core.search.net import Net
from plrgui.state.history import Record
from plrgui.state.workspace import Workspace
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.layout import column, lay_out
from plrgui.views.widgets.text import Note, describe
from plrgui.wording import (
    against_sobol,
    comparison,
    meaning,
    repeats_notice,
    sobol_wins,
    start_notice,
    symbol,
)


class ResultSummary(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.value, self.verdict = Note("text"), Note("text")
        self.meaning, self.stale, self.repeats = Note(), Note("warning"), Note("warning")
        font = self.value.font()
        font.setBold(True)
        font.setPointSizeF(1.35 * font.pointSizeF())
        self.value.setFont(font)
        describe(self.value, "Merit. The criterion's value, which is smaller for better points.")
        self.rebuild = button(
            "Rebuild without repeats",
            "Rebuild without repeats. Search again, leaving out components that are already used.",
            lambda: workspace.build(distinct=True),
        )
        self.tune = button(
            "Beat Sobol' with a tuned net",
            "Beat Sobol' with a tuned net. It is never worse than Sobol' or than this rule.",
            lambda: workspace.build(search=Net.name),
        )
        self.change = Note("warning")
        figures = self.stale, self.value, self.meaning, self.verdict
        layout = column(*figures, self.tune, self.change, self.repeats, self.rebuild)
        layout.setSpacing(2)
        lay_out(self, layout)
        for signal in (
            workspace.fields_changed,
            workspace.study_changed,
            workspace.history_changed,
        ):
            signal.connect(self._display)
        workspace.jobs.changed.connect(
            lambda: self._mark_stale() if workspace.study else self._display()
        )
        self._display()

    def _display(self) -> None:
        workspace, study = self._workspace, self._workspace.study
        self._mark_stale()
        if study is None:
            preparing = "Preparing. The first run compiles the numerical code: up to a minute."
            idle = "Building…" if workspace.jobs.is_busy() else "No result yet. Press Build."
            self.meaning.say(preparing if workspace.is_preparing else idle)
            self.rebuild.hide()
            self.tune.hide()
            return
        request = study.request
        self.value.say(f"{symbol(request.criterion.name)} = {study.b:.4e}")
        words = meaning(request.criterion)
        self.meaning.say(words if study.is_final else f"{words}, best so far")
        verdict = against_sobol(study)
        lines = [verdict[0].upper() + verdict[1:]]
        current = workspace.record
        for record in workspace.history:
            if current and record.pinned and _is_rival(record, current):
                name = record.name or record.fields.base_name or record.label
                lines.append(comparison(study.b, record.b, f"“{name[:60]}”"))
        self.verdict.say("\n".join(lines[:4]))
        self.tune.setVisible(sobol_wins(study) and study.is_final and request.base is None)
        self.change.say(start_notice(study))
        self.repeats.say(repeats_notice(study))
        self.rebuild.setVisible(
            bool(study.repeats) and "distinct" in request.search.options and not request.distinct
        )

    def _mark_stale(self) -> None:
        workspace, study = self._workspace, self._workspace.study
        # A live rebuild is over before the notice could be read.
        is_catching_up = workspace.is_small and workspace.jobs.is_busy("build")
        text = ""
        if study and workspace.is_stale and not is_catching_up:
            text = "Out of date: this result is for the earlier settings."
            if workspace.checked and not workspace.jobs.is_busy("build"):
                text += " Press Build."
        if text != self.stale.text():
            self.stale.say(text)


def _is_rival(record: Record, current: Record) -> bool:
    is_comparable = (record.net.m, record.measure) == (current.net.m, current.measure)
    return is_comparable and not record.is_same_result(current)
