"""The settings that say which rule is wanted."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QSlider

from plrgui.core.pointsets.nets import is_triangular_sequence
from plrgui.core.support.limits import MAX_M, MAX_S
from plrgui.core.weights.reading.as_weights import names_file
from plrgui.state.explore.pictures import Pictures
from plrgui.state.workspace import Workspace
from plrgui.views.figures.ticks import power
from plrgui.views.panel.search_options import SearchOptions
from plrgui.views.panel.vector_panel import VectorPanel
from plrgui.views.panel.weights_editor import WeightsEditor
from plrgui.views.widgets.buttons import button, tick
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.layout import column, holding, row
from plrgui.views.widgets.text import Line, describe, heading, label, mark_wrong

_M_TIP = "Number of points. The rule has N = 2^m of them."


class RulePanel(QScrollArea):
    """The form at the left of the window."""

    def __init__(self, workspace: Workspace, pictures: Pictures) -> None:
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
        self.weights = WeightsEditor(workspace)
        self.weights.edited.connect(lambda text: workspace.edit(weights=text))
        self.options, self.vector = SearchOptions(workspace), VectorPanel(workspace, pictures)

        self.build = button("Build", "Build. Construct the rule now (Ctrl+B).", self.build_now)
        self.live = tick(
            "Live",
            "Live. Rebuild at once after each edit, while the job is small.",
            lambda live: workspace.look(live=live),
        )

        sizes = QGridLayout()
        sizes.setSpacing(5)
        for place, (name, number, beside) in enumerate(
            (("Points, m", self.m, self.slider), ("Dimension, s", self.s, None))
        ):
            sizes.addWidget(label(name, number), 2 * place, 0)
            sizes.addWidget(number, 2 * place, 1)
            if beside:
                sizes.addWidget(beside, 2 * place, 2)
        sizes.addWidget(self.count, 1, 1, 1, 2)
        sizes.setColumnStretch(2, 1)
        layout = column(
            heading("Rule"),
            sizes,
            self.weights,
            self.options,
            row(self.build, self.live, None),
            self.vector,
        )
        layout.insertSpacing(layout.indexOf(self.vector), 6)
        layout.setStretchFactor(self.vector, 1)
        self.setWidget(holding(layout, 8))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 37))
        workspace.form.changed.connect(self._display)
        workspace.view_changed.connect(lambda: self.live.setChecked(workspace.view.live))
        self.live.setChecked(workspace.view.live)
        self._display()

    def build_now(self) -> None:
        """Build what is in the editors, even if the pause after typing is not over."""
        self._workspace.build(
            m=self.m.value(),
            s=self.s.value(),
            weights=self.weights.current_text(),
            modulus=self.options.modulus.content,
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        in_list = self.weights.subsets.isAncestorOf(self.focusWidget() or self)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not in_list:
            self.build_now()
        else:
            super().keyPressEvent(event)

    def _display(self) -> None:
        workspace, settings = self._workspace, self._workspace.form.settings
        base = settings.base
        largest = base.m if base else MAX_M
        if base and is_triangular_sequence(base):
            largest = max(largest, MAX_M)
        has_fixed_size = base is not None and not base.leading_points_are_usable
        self.m.limit(1, largest)
        self.m.display(settings.m)
        with QSignalBlocker(self.slider):
            self.slider.setRange(1, MAX_M if has_fixed_size else largest)
            self.slider.setValue(settings.m)
        for each in (self.m, self.slider):
            each.setEnabled(not has_fixed_size)
        self.count.setText(
            f"N = {power(2, settings.m)} = {2**settings.m:,}" if 1 <= settings.m <= largest else ""
        )
        self.s.display(settings.s)
        checked, weights = workspace.form.checked, settings.weights
        if checked and checked.request.weights.family == "subsets" and names_file(weights):
            weights = checked.request.weights.text  # a table has no place for a file's name
        self.weights.display(weights, settings.s, checked.series if checked else None)

        wrong = workspace.form.problem.field if workspace.form.problem else ""
        for name, editor in (("m", self.m), ("s", self.s), ("weights", self.weights)):
            mark_wrong(editor, name == wrong)
        self.options.display(wrong)
