"""The fields that say which rule is wanted, above the result and the history."""

import textwrap

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QSlider

from plrgui.core.criteria.catalogue import short_name
from plrgui.core.formats.purpose import Purpose
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, is_triangular_sequence
from plrgui.core.support.limits import MAX_M, MAX_S
from plrgui.core.support.phrases import size_in_words
from plrgui.state.workspace import Workspace
from plrgui.views.figures.ticks import power
from plrgui.views.panel.history import HistoryList
from plrgui.views.panel.result import ResultSummary
from plrgui.views.panel.search_options import SearchOptions
from plrgui.views.panel.weights_editor import WeightsEditor
from plrgui.views.widgets.buttons import button, tick
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.layout import column, holding, row
from plrgui.views.widgets.text import Line, Note, describe, heading, label
from plrgui.wording import time_in_words

_M_TIP = "Number of points. The rule has N = 2^m of them."
_NOTABLE_BYTES = 100_000_000


class RulePanel(QScrollArea):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.m = Number(_M_TIP, 1, MAX_M, lenient=True)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        describe(self.slider, _M_TIP)
        self.s = Number("Dimension. The number s of coordinates.", 1, MAX_S, lenient=True)
        self.count = Line("muted")
        for source in (self.m.edited, self.slider.valueChanged):
            source.connect(lambda m: workspace.edit(m=m))
        self.s.edited.connect(lambda s: workspace.edit(s=s))
        self.weights = WeightsEditor()
        self.weights.edited.connect(lambda text: workspace.edit(weights=text))
        self.options = SearchOptions(workspace)
        self.problems = {"m": Note("error"), "s": Note("error"), "weights": self.weights.problem}

        self.given = Note("text")
        self.own_weights = button(
            "Judge it by those",
            "Judge it by those. A comparison is fair under what the file was built for.",
            self._use_purpose,
        )
        self.beat = button(
            "Try to beat it",
            "Try to beat it. Pin these points, and tune their matrices. The result is never worse.",
            workspace.improve,
        )
        self.release = button(
            "New rule",
            "New rule. Pin this rule, and go back to constructing rules by CBC.",
            workspace.release_base,
        )
        self._given_box = holding(
            column(self.given, self.own_weights, row(self.beat, self.release))
        )
        self.build = button("Build", "Build. Construct the rule now (Ctrl+B).", self.build_now)
        self.live = tick(
            "Live",
            "Live. Rebuild at once after each edit, while the job is small.",
            lambda live: workspace.look(live=live),
        )
        self.estimate = Note()
        self.result, self.history = ResultSummary(workspace), HistoryList(workspace)

        sizes = QGridLayout()
        sizes.setSpacing(5)
        for place, (name, number, beside) in enumerate(
            (("Points, m", self.m, self.slider), ("Dimension, s", self.s, None))
        ):
            sizes.addWidget(label(name, number), 3 * place, 0)
            sizes.addWidget(number, 3 * place, 1)
            if beside:
                sizes.addWidget(beside, 3 * place, 2)
        sizes.addWidget(self.count, 1, 1, 1, 2)
        sizes.addWidget(self.problems["m"], 2, 0, 1, 3)
        sizes.addWidget(self.problems["s"], 4, 0, 1, 3)
        sizes.setColumnStretch(2, 1)
        layout = column(
            heading("Rule"),
            self._given_box,
            sizes,
            self.weights,
            self.options,
            row(self.build, self.live, None),
            self.estimate,
            QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken),
            self.result,
            self.history,
        )
        layout.setStretchFactor(self.history, 1)
        self.setWidget(holding(layout, 8))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 37))
        workspace.fields_changed.connect(self._display)
        for signal in (workspace.view_changed, workspace.study_changed, workspace.jobs.changed):
            signal.connect(self._display_estimate)
        self._display()

    def build_now(self) -> None:
        """With what is in the editors, even if the pause after typing is not over."""
        self._workspace.build(
            m=self.m.value(),
            s=self.s.value(),
            weights=self.weights.current_text(),
            modulus=self.options.modulus.content,
        )

    def _use_purpose(self) -> None:
        if purpose := self._workspace.built_for:
            self._workspace.build(weights=purpose.weights, criterion=purpose.criterion)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        lists = self.history, self.weights.subsets
        in_list = any(each.isAncestorOf(self.focusWidget() or self) for each in lists)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not in_list:
            self.build_now()
        else:
            super().keyPressEvent(event)

    def _display(self) -> None:
        workspace, fields = self._workspace, self._workspace.fields
        base = fields.base
        largest = base.m if base else MAX_M
        if base and is_triangular_sequence(base):
            largest = max(largest, MAX_M)
        has_fixed_size = base is not None and not base.leading_points_are_usable
        self.m.limit(1, largest)
        self.m.display(fields.m)
        with QSignalBlocker(self.slider):
            self.slider.setRange(1, MAX_M if has_fixed_size else largest)
            self.slider.setValue(fields.m)
        for each in (self.m, self.slider):
            each.setEnabled(not has_fixed_size)
        self.count.setText(
            f"N = {power(2, fields.m)} = {2**fields.m:,}" if 1 <= fields.m <= largest else ""
        )
        self.s.display(fields.s)
        self.weights.display(
            fields.weights, fields.s, workspace.checked.series if workspace.checked else None
        )

        self._given_box.setVisible(base is not None)
        if base:
            self.given.say(_about_given(fields.base_name, base, workspace.built_for))
            self.own_weights.setVisible(bool(workspace.built_for and workspace.built_for.weights))
        problem = workspace.problem
        for name, note in self.problems.items():
            note.say(str(problem) if problem and problem.field == name else "")
        self.options.display(str(problem) if problem and problem.field not in self.problems else "")
        self._display_estimate()

    def _display_estimate(self) -> None:
        workspace, checked = self._workspace, self._workspace.checked
        self.live.setChecked(workspace.view.live)
        text = ""
        is_waiting = workspace.is_stale and not workspace.jobs.is_busy("build")
        if checked and is_waiting and not workspace.is_small:
            text = "Too large for Live. " if workspace.view.live else ""
            text += f"Build takes about {time_in_words(checked.seconds * workspace.pace)}"
            text += (
                f" and {size_in_words(checked.memory)}." if checked.memory > _NOTABLE_BYTES else "."
            )
        if text != self.estimate.text():
            self.estimate.say(text)


def _about_given(name: str, base: DigitalNet, purpose: Purpose | None) -> str:
    more = ""
    if purpose and purpose.weights:
        weights = textwrap.shorten(purpose.weights[:200], 40, placeholder="…")
        criterion = short_name(purpose.criterion)
        more = f"It was built for others: {criterion}, “{weights}”. {purpose.caveat}"
    elif purpose:
        more = "It was built for others, with no equivalent here."
    elif isinstance(base, PolynomialLatticeRule):
        more = "A larger s extends it."
    elif is_triangular_sequence(base):
        more = f"An m above {base.m} extends it."
    return f"“{name[:60]}” is evaluated under the weights below. {more}".strip()
