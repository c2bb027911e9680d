"""Projections and convergence, in view together."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSplitter, QWidget

from plrgui.core.analysis.projections import Window
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.sobol import MAX_SOBOL_S
from plrgui.state.analyses import Analyses
from plrgui.state.pictures import Pictures, map_window
from plrgui.state.view import View
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs.scramble_check import ScrambleCheckDialog
from plrgui.views.figures import charts
from plrgui.views.figures.curves import STYLES, CurveFigure
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.legend import Legend
from plrgui.views.figures.pair_map import Heat, PairMapFigure
from plrgui.views.figures.projection import ProjectionFigure, Scatter
from plrgui.views.tabs.explore_controls import ExploreControls
from plrgui.views.widgets.layout import column, holding, lay_out
from plrgui.wording import kind_of

_ZOOM = "Scroll to zoom, drag to pan, and double-click to see all."


class ExploreTab(QWidget):
    def __init__(self, workspace: Workspace, pictures: Pictures, analyses: Analyses) -> None:
        super().__init__()
        self._workspace, self._pictures, self._analyses = workspace, pictures, analyses
        self._drawn: dict[object, tuple[object, ...]] = {}
        self.controls = ExploreControls(
            workspace, pictures, lambda: ScrambleCheckDialog(self, analyses).open()
        )
        self.lattice = ProjectionFigure("Lattice", f"The rule's points on two coordinates. {_ZOOM}")
        self.sobol = ProjectionFigure("Sobol'", f"Sobol' points on the same coordinates. {_ZOOM}")
        self.map = PairMapFigure("All pairs", f"Yellow is bad. Click a pair to see it. {_ZOOM}")
        self.convergence = CurveFigure("Convergence", "The merit against the number of points.")
        self.ratio = CurveFigure("By coordinate", "The merit so far, over that of Sobol'.")
        self._by_key: dict[str, Figure[Any]] = {
            "rule": self.lattice,
            "sobol": self.sobol,
            "pairs": self.map,
            "convergence": self.convergence,
            "coordinates": self.ratio,
        }
        self.figures = list(self._by_key.values())
        self.map.header.insertWidget(1, self.controls.map_measure)
        self.legend = Legend(workspace)
        self.convergence.body.addWidget(self.legend)

        for projection in (self.lattice, self.sobol):
            projection.moved.connect(self._zoom)
            projection.stepped.connect(workspace.step_pair)
        self.map.moved.connect(
            lambda window: workspace.look(map_window=window or View().map_window)
        )
        self.map.picked.connect(lambda x, y: workspace.look(first=x, second=y))
        for key, figure in self._by_key.items():
            figure.maximise_button.show()
            figure.maximise_wanted.connect(lambda key=key: self._toggle_maximised(key))

        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        upper = _splitter("projections", across, self.figures[:3], [100, 100, 108])
        lower = _splitter("curves", across, self.figures[3:], [205, 103])
        self._halves = [
            holding(column(self.controls.above, upper)),
            holding(column(self.controls.between, lower)),
        ]
        lay_out(self, column(_splitter("halves", down, self._halves, [112, 100])), 6)

        # Many changes, one repaint.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._display)
        sources = pictures.projections.changed, pictures.map.changed, analyses.check.changed
        for signal in (
            *sources,
            workspace.study_changed,
            workspace.view_changed,
            workspace.history_changed,
        ):
            signal.connect(self._redraw.start)
        self._display()

    def _zoom(self, window: tuple[float, ...]) -> None:
        self._workspace.look(window=tuple(min(1.0, max(0.0, x)) for x in window) or View().window)

    def _toggle_maximised(self, key: str) -> None:
        self._workspace.look(maximised="" if self._workspace.view.maximised == key else key)

    def _is_new(self, figure: object, *sources: object) -> bool:
        known, self._drawn[figure] = self._drawn.get(figure), sources
        return known != sources

    def _display(self) -> None:
        workspace, study, view = self._workspace, self._workspace.study, self._workspace.view
        shown = [self._by_key[view.maximised]] if view.maximised in self._by_key else self.figures
        for figure in self.figures:
            figure.setHidden(figure not in shown)
        for half, members in zip(self._halves, (self.figures[:3], self.figures[3:]), strict=True):
            half.setHidden(not set(members) & set(shown))
        if study:
            self._display_projections(study.net)
            pairs, s = self._pictures.map.value, study.net.s
            self.map.limit_to(s)
            self.map.show_window(map_window(view, s))
            by_t = view.map_measure == "t-value"
            if self._is_new(self.map, pairs, by_t, view.pair(s)):
                self.map.display(
                    Heat(pairs, kind_of(study.net), s, by_t, view.pair(s)) if pairs else None
                )
            check = self._analyses.check.value
            pinned = [record for record in workspace.history if record.pinned]
            settings = view.measure, view.hidden, view.m_from, view.m_to
            if self._is_new(self.convergence, study, pinned, check, settings):
                chart = charts.convergence(study, view, pinned, workspace.largest_m, check)
                self.convergence.display(chart)
                self.legend.display(chart)
            if self._is_new(self.ratio, study.net, study.request):
                self.ratio.display(charts.by_coordinate(study))
        self.controls.display(self.convergence.model.span if self.convergence.model else None)

    def _display_projections(self, net: DigitalNet) -> None:
        pictures = self._pictures.projections.value or []
        sides = (
            (self.lattice, kind_of(net), STYLES["rule"]),
            (self.sobol, charts.sobol_title(net), STYLES["sobol"]),
        )
        for i, (figure, name, style) in enumerate(sides):
            figure.show_window(Window(*self._workspace.view.window))
            if self._is_new(figure, pictures):
                figure.display(Scatter(name, style, pictures[i]) if i < len(pictures) else None)
        if len(pictures) == 1:
            self.sobol.caption.setText(f"Sobol' stops at s = {MAX_SOBOL_S // net.interlacing:,}")


def _splitter(
    name: str, direction: Qt.Orientation, parts: list[Any], shares: list[int]
) -> QSplitter:
    """Named splitters have their positions remembered."""
    splitter = QSplitter(direction, childrenCollapsible=False)
    splitter.setObjectName(name)
    for part in parts:
        splitter.addWidget(part)
    splitter.setSizes([100 * share for share in shares])
    return splitter
