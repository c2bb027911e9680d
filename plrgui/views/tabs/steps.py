"""Steps: CBC at work, one component at a time."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QSlider, QWidget

from plrgui import wording
from plrgui.core.analysis.candidates import CbcStep
from plrgui.core.analysis.projections import Window
from plrgui.state.explore.settings import WHOLE_SQUARE, Mode, usual_square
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
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import column, holding, lay_out, row, splitter
from plrgui.views.widgets.text import Note, describe, heading

PLAY_MS = 900
_WORST = "Its worst projection with an earlier coordinate."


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
        self.controls = holding(row("Step", self.number, self.slider, self.play))
        self._playing = QTimer(self, interval=PLAY_MS)
        self._playing.timeout.connect(self._advance)

        self.ranking = CandidatesFigure(
            "Candidates", "Point at a candidate to see it. A click or an arrow key picks it."
        )
        self.ranking.pointed.connect(steps.point_at)
        self.ranking.picked.connect(self._pick)
        self.winner = ProjectionFigure("Winner", _WORST)
        self.candidate = ProjectionFigure("Candidate", _WORST)
        for figure in (self.winner, self.candidate):
            figure.box.setMouseEnabled(False, False)
        self.about_winner, self.about_candidate, self.about_rule = (
            Explained("text", wraps=True) for _ in range(3)
        )
        self.use = button(
            "Use this one",
            "Use this one. Fix the picked candidate as this component, and let CBC choose the "
            "later ones. The result is a new row under Rules, and Undo takes it back.",
            self._use,
        )
        for text in (self.about_winner, self.about_candidate):  # so that nothing moves
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
            text.setMinimumHeight(5 * self.fontMetrics().lineSpacing())
        above_candidate = row(heading("Candidate"), self.use)
        above_candidate.setStretch(0, 1)
        words = column(
            heading("Winner"),
            self.about_winner,
            above_candidate,
            self.about_candidate,
            None,
            self.about_rule,
        )
        below = row(self.winner, self.candidate, holding(words, 6))
        for place in range(3):
            below.setStretch(place, 1)
        self._plots = splitter(
            "steps", Qt.Orientation.Vertical, [self.ranking, holding(below)], [210, 336]
        )
        self.reason = Note("text")
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reason.setMargin(10 * self.fontMetrics().height())
        lay_out(self, column(self._plots, self.reason))

        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._display)
        for signal in (
            steps.changed,
            workspace.view_changed,
            workspace.explore.changed,
            workspace.study_changed,
        ):
            signal.connect(self._redraw.start)

    def _go_to(self, component: int) -> None:
        self._playing.stop()
        self._workspace.explore.look(step=component)

    def _pick(self, q: int) -> None:
        self._playing.stop()
        self._steps.select(q)

    def _use(self) -> None:
        self.ranking.plot.setFocus()  # the button is about to be disabled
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
        """A step that is still being scored is waited for."""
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
        quantity = f"{wording.symbol(workspace.study.request.criterion.name)} so far"
        if step and step.merits.min() > 0:
            self.ranking.display(Ranking(step, quantity, steps.shown))
        else:
            self.ranking.display(None)
            self.ranking.caption.setText("No weight bears on this step yet." if step else "")
        self._display_picture(self.winner, steps.winner.value)
        self._display_picture(self.candidate, steps.candidate.value)
        if step and steps.shown:
            self.about_winner.setText(_about_winner(step))
            self.about_candidate.setText(_about_candidate(step, steps.shown))
            self.about_rule.setText(_about_rule(step))

    def _display_picture(self, figure: ProjectionFigure, shown: CandidatePicture | None) -> None:
        if shown is None:
            figure.display(None)
        elif figure.model is None or figure.model.picture is not shown.picture:
            view, step = self._workspace.view, shown.step
            title = f"{figure.name} {shown.q}: its worst pair"
            if usual_square(step.rule.m) != WHOLE_SQUARE:
                title = f"{figure.name} {shown.q}: a corner of its worst pair"
            style = WINNER if figure is self.winner else CANDIDATE
            scramble = naming.scramble_and_seed(view.scramble, view.seed)
            noun = "coordinate" if step.rule.interlacing == 1 else "component"
            figure.show_window(Window(*usual_square(step.rule.m)))
            figure.display(Scatter(title, style, shown.picture, scramble, noun))


def _spelled(step: CbcStep, q: int) -> str:
    polynomial = f" = {naming.polynomial(q)}" if q > 1 else ""
    return f"{component_name(step)} = {q}{polynomial}. Its merit is {step.merit_of(q):.4e}"


def _about_winner(step: CbcStep) -> str:
    words = _spelled(step, step.winner)
    if step.ties == step.count - 1:
        return f"{words}. All candidates are equally good here."
    standing = wording.comparison(step.merit_of(step.winner), step.average, "the average")
    return (
        f"{words}, {standing}. The proven bound rests on the best being no worse than an average."
    )


def _about_candidate(step: CbcStep, q: int) -> str:
    return f"{_spelled(step, q)}, {_standing(step, q)}."


def _about_rule(step: CbcStep) -> str:
    if step.own == step.winner:
        return f"The rule on show has the winner, {step.own}."
    return f"The rule on show has {step.own}, whose merit is {_standing(step, step.own)}."


def _standing(step: CbcStep, q: int) -> str:
    merit, rank = step.merit_of(q), step.ranks[step.place_of(q) or 0]
    if step.is_tied(merit):
        return "the same as the winner's"
    words = wording.comparison(merit, step.merit_of(step.winner), "the winner's")
    words += f" (rank {rank:,} of {step.count:,})"
    return f"{words}, but it would be a repeat" if merit < step.merit_of(step.winner) else words
