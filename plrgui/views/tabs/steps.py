"""Steps: CBC at work, one component at a time."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QSlider, QWidget

from plrgui import wording
from plrgui.core.analysis.candidates import CbcStep
from plrgui.core.analysis.groups import in_words
from plrgui.state.explore.settings import Mode
from plrgui.state.explore.steps import CandidatePicture, Steps
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.figures.candidates import (
    CANDIDATE,
    WINNER,
    CandidatesFigure,
    Ranking,
    component_name,
)
from plrgui.views.figures.projection import ProjectionFigure, Scatter
from plrgui.views.tabs import step_words
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import column, holding, lay_out, row, splitter
from plrgui.views.widgets.short_table import ShortTable
from plrgui.views.widgets.text import Note, describe, heading, mark_wrong

PLAY_MS = 900
_LISTED = 100
_PICTURE = "The group being mended, or else its worst projection with an earlier coordinate."


class StepsView(QWidget):
    """The ranking of one component's candidates, above the winner's and one other's projections."""

    def __init__(self, workspace: Workspace, steps: Steps) -> None:
        super().__init__()
        self._workspace, self._steps = workspace, steps
        tip = "Step. The number of the component whose candidates are shown."
        self.number, self.slider = Number(tip, 1, 1), QSlider(Qt.Orientation.Horizontal)
        describe(self.slider, tip)
        self.slider.setPageStep(1)
        self.slider.setFixedWidth(14 * self.fontMetrics().height())
        for signal in (self.number.edited, self.slider.valueChanged):
            signal.connect(self._go_to)
        self.play = button("Play", "Play. Go through the components, or pause.", self._toggle_play)
        self.controls = holding(row("Step", self.number, self.slider, self.play, None))
        self._playing = QTimer(self, interval=PLAY_MS)
        self._playing.timeout.connect(self._advance)

        self.ranking = CandidatesFigure(
            "Candidates", "Point at a candidate to see it. A click or an arrow key picks it."
        )
        self.ranking.pointed.connect(steps.point_at)
        self.ranking.picked.connect(self._pick)
        self.best = ShortTable(
            ["rank", "polynomial", "above best", "group's t"],
            "Best candidates. Each has its merit's excess over the least, and the t-value that it "
            "gives the group being mended.",
        )
        self._listed: CbcStep | None = None
        self.best.chosen.connect(self._pick_row)
        self.winner = ProjectionFigure("Winner", _PICTURE)
        self.candidate = ProjectionFigure("Candidate", _PICTURE)
        for figure in (self.winner, self.candidate):
            figure.box.setMouseEnabled(False, False)
        self.about_winner, self.about_candidate, self.about_rule = (
            Explained("text", wraps=True) for _ in range(3)
        )
        self.typed = Text("Candidate. Type a polynomial, like 306 or x^8 + x^5 + x^4 + x.")
        self.typed.edited.connect(steps.select_typed)
        self._typed_for: int | None = None
        self.use = button(
            "Use this one",
            "Use this one. Fix the picked candidate as this component, and let CBC choose the "
            "later ones. The result is a new row under Rules, and Undo takes it back.",
            self._use,
        )
        self._lay_out()

        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._display)
        for source in (steps.changed, workspace.view_changed, workspace.explore.changed):
            source.connect(self._redraw.start)
        workspace.study_changed.connect(self._redraw.start)

    def _lay_out(self) -> None:
        for text, lines in ((self.about_winner, 4), (self.about_candidate, 4)):
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
            text.setMinimumHeight(lines * self.fontMetrics().lineSpacing())  # so that nothing moves
        self.about_rule.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.rule_heading = heading("This rule")
        words = column(
            heading("Winner"),
            self.about_winner,
            heading("Candidate"),
            row(self.typed, self.use),
            self.about_candidate,
            self.rule_heading,
            self.about_rule,
            None,
        )
        words.setSpacing(3)
        above = row(self.ranking, self.best)
        below = row(self.winner, self.candidate, holding(words, 3))
        for layout, stretches in ((above, (2, 1)), (below, (1, 1, 1))):
            for place, stretch in enumerate(stretches):
                layout.setStretch(place, stretch)
        self._plots = splitter(
            "steps", Qt.Orientation.Vertical, [holding(above), holding(below)], [210, 336]
        )
        self.reason = Note("text")
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reason.setMargin(10 * self.fontMetrics().height())
        lay_out(self, column(self._plots, self.reason))

    def _go_to(self, component: int) -> None:
        self._playing.stop()
        self._workspace.explore.look(step=component)

    def _pick(self, q: int) -> None:
        self._playing.stop()
        self._steps.select(q)

    def _pick_row(self, row: int) -> None:
        if self._listed is not None:
            self._pick(int(self._listed.listed[row]))

    def _use(self) -> None:
        self.ranking.plot.setFocus()  # the button is about to be disabled
        self.typed.commit_if_typed()
        self._steps.use_selected()

    def _toggle_play(self) -> None:
        if self._playing.isActive():
            self._playing.stop()
        else:
            if self._steps.component == self._steps.count:
                self._workspace.explore.look(step=1)
            self._playing.start()
        self._redraw.start()

    def _advance(self) -> None:
        """Go to the next step, unless this one is still being scored."""
        steps = self._steps
        if not steps.step.is_running:
            self._workspace.explore.look(step=min(steps.component + 1, steps.count))

    def _display(self) -> None:
        workspace, steps, step = self._workspace, self._steps, self._steps.step.value
        is_shown = workspace.is_exploring(Mode.STEPS)
        if not is_shown or steps.step.problem or steps.component == steps.count:
            self._playing.stop()
        self.play.setText("Pause" if self._playing.isActive() else "Play")
        if not is_shown or workspace.study is None:
            return
        self.number.limit(1, steps.count)
        self.number.display(steps.component)
        with QSignalBlocker(self.slider):
            self.slider.setRange(1, steps.count)
            self.slider.setValue(steps.component)
        self.reason.say(steps.step.problem)
        self._plots.setHidden(bool(steps.step.problem))
        self.controls.setEnabled(not steps.step.problem)
        self.use.setEnabled(steps.can_use)
        symbol = wording.symbol(workspace.study.request.criterion.name)
        if step and step.merits.min() > 0:
            self.ranking.display(Ranking(step, f"{symbol} so far", steps.shown))
        else:
            self.ranking.display(None)
            self.ranking.caption.setText("No weight bears on this step yet." if step else "")
        self._display_list(step)
        self._display_picture(self.winner, steps.winner.value)
        self._display_picture(self.candidate, steps.candidate.value)
        if step and steps.shown:
            self._display_words(step, steps.shown, symbol)

    def _display_words(self, step: CbcStep, q: int, symbol: str) -> None:
        steps, change = self._steps, self._steps.change.value
        if steps.selected != self._typed_for:
            self._typed_for = steps.selected
            if not self.typed.hasFocus():  # a typed polynomial stays as it was written
                self.typed.display(str(steps.selected))
        mark_wrong(self.typed, bool(steps.problem))
        has_bound = bool(self._workspace.study and self._workspace.study.bound)
        self.about_winner.setText(step_words.about_winner(step, has_bound))
        self.about_candidate.setText(steps.problem or step_words.about_candidate(step, q))
        self.rule_heading.setText("What has changed" if change else "This rule")
        self.about_rule.setText(
            step_words.about_change(change, symbol) if change else step_words.about_rule(step)
        )

    def _display_list(self, step: CbcStep | None) -> None:
        if step is not self._listed:
            self._listed = step
            self.best.fill(step_words.best_rows(step, _LISTED) if step else [])
            self.best.setColumnHidden(3, not (step and step.group))
        place = step.place_of(self._steps.selected or 0) if step else None
        self.best.mark(place if place is not None and place < _LISTED else None)

    def _display_picture(self, figure: ProjectionFigure, shown: CandidatePicture | None) -> None:
        if shown is None:
            figure.display(None)
        elif figure.model is None or figure.model.picture is not shown.picture:
            view, step, picture = self._workspace.view, shown.step, shown.picture
            what = in_words.group(step.group) if step.group else "its worst pair"
            title = f"{figure.name}, {component_name(step)} = {shown.q}: {what}"
            style = WINNER if figure is self.winner else CANDIDATE
            scramble = naming.scramble_and_seed(view.scramble, view.seed, view.replicate)
            noun = "coordinate" if step.group or step.rule.interlacing == 1 else "component"
            figure.show_window(picture.window)
            figure.display(Scatter(title, style, picture, scramble, noun))
