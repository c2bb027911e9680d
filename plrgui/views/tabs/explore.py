"""The Explore tab: projections, where the merit comes from, and convergence, in view together."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from plrgui.state.compare.rivals import Rivals
from plrgui.state.explore.parts import Parts
from plrgui.state.explore.pictures import Pictures
from plrgui.state.explore.scramble_check import ScrambleChecker
from plrgui.state.explore.settings import Mode
from plrgui.state.explore.steps import Steps
from plrgui.state.workspace import Workspace
from plrgui.views.figures.figure import Figure
from plrgui.views.labels import MODES
from plrgui.views.tabs.convergence import ConvergencePanel
from plrgui.views.tabs.gallery import GalleryView
from plrgui.views.tabs.group_controls import GroupControls
from plrgui.views.tabs.merit_map import MeritMapView
from plrgui.views.tabs.projections import Projections
from plrgui.views.tabs.steps import StepsView
from plrgui.views.tabs.summaries import Summaries
from plrgui.views.widgets.buttons import switches
from plrgui.views.widgets.layout import column, lay_out, row, splitter
from plrgui.views.widgets.scramble import ScrambleControls


class ExploreTab(QWidget):
    """Lays out the modes of the tab, and has the parts of the one on show redraw themselves."""

    def __init__(
        self,
        workspace: Workspace,
        pictures: Pictures,
        parts: Parts,
        checker: ScrambleChecker,
        rivals: Rivals,
        steps: Steps,
    ) -> None:
        super().__init__()
        self._workspace, self._view, self._pictures = workspace, workspace.explore, pictures
        self.modes = switches(MODES, lambda mode: self._view.look(mode=mode))
        self.scramble = ScrambleControls(workspace)
        """The window puts these beside the names of its tabs."""
        self.scramble.setContentsMargins(0, 0, 6, 1)
        self.group = GroupControls(workspace, steps)
        self.projections = Projections(workspace, pictures, parts)
        self.summaries = Summaries(workspace, pictures, parts, rivals)
        self.convergence = ConvergencePanel(workspace, rivals, checker, pictures.table_discrepancy)
        self.gallery, self.steps = GalleryView(workspace, pictures), StepsView(workspace, steps)
        self.merit_map = MeritMapView(workspace)

        own, other = self.projections.own, self.projections.other
        self._panes: dict[str, QWidget] = {
            "rule": own,
            "sobol": other,
            "summary": self.summaries,
            "convergence": self.convergence.figure,
        }
        self.figures: list[Figure[Any]] = []
        for key, pane in self._panes.items():
            for figure in [pane] if isinstance(pane, Figure) else self.summaries.figures.values():
                self.figures.append(figure)
                figure.maximise_button.show()
                figure.maximise_wanted.connect(lambda key=key: self._toggle_maximised(key))
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        upper = splitter("pair", across, [own, other], [320, 320])
        left = splitter("left column", down, [upper, self.summaries], [336, 210])
        plots = splitter("columns", across, [left, self.convergence.figure], [646, 334])
        self._splitters = upper, left
        self._pages: dict[Mode, QWidget] = {
            Mode.PROJECTION: plots,
            Mode.GALLERY: self.gallery,
            Mode.STEPS: self.steps,
            Mode.MAP: self.merit_map,
        }
        self._controls: dict[Mode, QWidget] = {
            Mode.PROJECTION: self.group,
            Mode.GALLERY: self.gallery.controls,
            Mode.STEPS: self.steps.controls,
            Mode.MAP: self.merit_map.controls,
        }
        above = row(*self.modes.values())
        above.addSpacing(10)
        for controls in self._controls.values():
            above.addWidget(controls, 1)
        above.addStretch()
        above.addStrut(self.steps.controls.sizeHint().height())  # so that no mode moves the plots
        layout = column(above, *self._pages.values())
        for page in self._pages.values():
            layout.setStretchFactor(page, 1)
        lay_out(self, layout, 6)

        # Many changes, one repaint.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._display)
        for signal in (
            pictures.projections.changed,
            pictures.map.changed,
            pictures.table_discrepancy.changed,
            pictures.t_values.changed,
            parts.shares.changed,
            checker.result.changed,
            rivals.standings.changed,
            rivals.ratios.changed,
            rivals.t_values.changed,
            workspace.study_changed,
            workspace.view_changed,
            workspace.table.changed,
            self._view.changed,
        ):
            signal.connect(self._redraw.start)
        self._display()

    @property
    def has_enlarged_plot(self) -> bool:
        is_enlarged = self._view.settings.maximised in self._panes
        return is_enlarged and self._workspace.is_exploring(Mode.PROJECTION)

    def _toggle_maximised(self, key: str) -> None:
        self._view.look(maximised="" if self._view.settings.maximised == key else key)

    def _display(self) -> None:
        study, record = self._workspace.study, self._workspace.record
        self._display_mode()
        self.group.display(self._pictures.own)
        if study and record:
            self.projections.display(study)
            self.summaries.display(study, record)
            self.convergence.display(study, record)

    def _display_mode(self) -> None:
        chosen, focus = self._view.settings, QApplication.focusWidget()
        had_focus = focus is not None and self.isAncestorOf(focus)
        self.modes[chosen.mode].setChecked(True)
        parts = *self._pages.items(), *self._controls.items()
        # Hiding comes first, since two pages at once would make the window grow.
        for mode, part in sorted(parts, key=lambda each: each[0] == chosen.mode):
            part.setVisible(mode == chosen.mode)
        enlarged = self._panes.get(chosen.maximised)
        for pane in self._panes.values():
            pane.setHidden(enlarged not in (None, pane))
        for each in self._splitters:
            each.setHidden(enlarged is not None and not each.isAncestorOf(enlarged))
        # Qt hands the focus of a hidden widget on to the next one, which would be the rule's m.
        if had_focus and focus is not None and not focus.isVisibleTo(self):
            figures = self._pages[chosen.mode].findChildren(Figure)
            plots = [x.plot for x in (*self.figures, *figures) if x.plot.isVisibleTo(self)]
            (plots[0] if plots else self.modes[chosen.mode]).setFocus()
