"""The result in figures and in words."""

from PySide6.QtWidgets import QWidget

from plrgui.state.workspace import Workspace
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.layout import column, lay_out
from plrgui.views.widgets.text import Note, describe
from plrgui.wording import against_sobol, comparison, repeats_notice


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
        describe(self.value, "B. The mean square weighted L2 discrepancy under Owen's scrambling.")
        self.rebuild = button(
            "Rebuild without repeats",
            "Rebuild without repeats. Search again, leaving out components that are already used.",
            lambda: workspace.build(distinct=True),
        )
        layout = column(
            self.stale, self.value, self.meaning, self.verdict, self.repeats, self.rebuild
        )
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
            return
        request = study.request
        self.value.say(f"B = {study.b:.4e}")
        meaning = "mean square discrepancy"
        self.meaning.say(meaning if study.is_final else f"{meaning}, best so far")
        verdict = against_sobol(study)
        lines = [verdict[0].upper() + verdict[1:]]
        problem = request.m, request.s, request.weights.text
        for record in workspace.history:
            same = (record.fields.m, record.fields.s, record.fields.weights) == problem
            if (
                record.pinned
                and same
                and not (workspace.record and record.is_same_result(workspace.record))
            ):
                name = record.name or record.fields.base_name or record.label
                lines.append(comparison(study.b, record.b, f"“{name[:60]}”"))
        self.verdict.say("\n".join(lines[:4]))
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
