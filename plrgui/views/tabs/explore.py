"""Projections and convergence, in view together."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from plrgui.core.analysis.projections import INDEPENDENT, Window
from plrgui.core.analysis.study import Study
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.sobol import MAX_SOBOL_S
from plrgui.core.support.phrases import clipped
from plrgui.state.compare.rivals import Rivals, Standing
from plrgui.state.explore.pictures import Picture, Pictures, Side, map_window
from plrgui.state.explore.settings import UNCHOSEN, WHOLE_SQUARE, Mode
from plrgui.state.explore.steps import Steps
from plrgui.state.paper.analyses import Analyses
from plrgui.state.rules.history import Record, names_of
from plrgui.state.view import View
from plrgui.state.workspace import Workspace
from plrgui.views import naming
from plrgui.views.dialogs.scramble_check import ScrambleCheckDialog
from plrgui.views.figures import charts
from plrgui.views.figures.convergence import convergence
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.legend import Legend
from plrgui.views.figures.pair_map import Heat, PairMapFigure
from plrgui.views.figures.projection import ProjectionFigure, Scatter
from plrgui.views.figures.styles import STYLES, rule_style
from plrgui.views.tabs.explore_controls import ExploreControls
from plrgui.views.tabs.gallery import GalleryView
from plrgui.views.tabs.steps import StepsView
from plrgui.views.widgets.explained import Explained
from plrgui.views.widgets.layout import column, lay_out, splitter
from plrgui.wording import check_in_words

_ZOOM = "Scroll to zoom, drag to pan, and double-click to see all."
_LEFT_OUT = "Pinned rules of another s or interlacing are left out."


class ExploreTab(QWidget):
    """The tab that shows the rule's projections and its convergence."""

    def __init__(
        self,
        workspace: Workspace,
        pictures: Pictures,
        analyses: Analyses,
        rivals: Rivals,
        steps: Steps,
    ) -> None:
        super().__init__()
        self._rivals = rivals
        self._workspace, self._pictures, self._analyses = workspace, pictures, analyses
        self._drawn: dict[object, tuple[object, ...]] = {}
        self.steps = StepsView(workspace, steps)
        self.controls = ExploreControls(
            workspace,
            pictures,
            rivals,
            self.steps.controls,
            lambda: ScrambleCheckDialog(self, analyses).open(),
        )
        self.lattice = ProjectionFigure("Lattice", f"The rule's points on two coordinates. {_ZOOM}")
        self.sobol = ProjectionFigure("Sobol'", f"Other points on the same coordinates. {_ZOOM}")
        self.map = PairMapFigure("All pairs", f"Yellow is bad. Click a pair to see it. {_ZOOM}")
        self.convergence = CurveFigure("Convergence", "The merit against the number of points.")
        self.ratio = CurveFigure(
            "By coordinate", "How the first j coordinates compare with Sobol's."
        )
        self._by_key: dict[str, Figure[Any]] = {
            "rule": self.lattice,
            "sobol": self.sobol,
            "pairs": self.map,
            "convergence": self.convergence,
            "coordinates": self.ratio,
        }
        self.figures = list(self._by_key.values())
        self.map.add_list(self.controls.map_measure)
        self.lattice.header.insertWidget(1, self.controls.whole)
        self.lattice.header.insertWidget(2, self.controls.worst)
        self.convergence.add_list(self.controls.measure)
        self.ratio.add_list(self.controls.by_coordinate)
        self.remark = Explained(wraps=True)
        for part in (self.remark, self.controls.sizes):
            self.convergence.foot.addWidget(part)
        self.convergence.foot.setSpacing(4)
        self.sobol.title.hide()
        self.sobol.add_list(self.controls.beside, 1)
        self.sobol.header.insertWidget(2, self.controls.worst_beside)
        self.legend = Legend(workspace, self.convergence)
        self.gallery = GalleryView(workspace, pictures)

        for projection in (self.lattice, self.sobol):
            projection.moved.connect(self._zoom)
            projection.stepped.connect(workspace.step_pair)
        self.map.moved.connect(lambda window: workspace.explore.look(map_window=window or UNCHOSEN))
        self.map.picked.connect(lambda x, y: workspace.explore.look(first=x, second=y))
        for key, figure in self._by_key.items():
            figure.maximise_button.show()
            figure.maximise_wanted.connect(lambda key=key: self._toggle_maximised(key))

        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        upper = splitter("pair", across, [self.lattice, self.sobol], [320, 320])
        lower = splitter("summaries", across, [self.map, self.ratio], [320, 320])
        self._rows = splitter("left column", down, [upper, lower], [336, 210])
        self._plots = splitter("columns", across, [self._rows, self.convergence], [640, 340])
        self._groups = upper, lower, self._rows
        modes = self._plots, self.gallery, self.steps
        layout = column(self.controls.above, self.controls.box_row, *modes)
        for mode in modes:
            layout.setStretchFactor(mode, 1)
        lay_out(self, layout, 6)

        # Many changes, one repaint.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._display)
        sources = (
            pictures.projections.changed,
            pictures.map.changed,
            pictures.t_values.changed,
            analyses.check.changed,
            rivals.standings.changed,
        )
        for signal in (
            *sources,
            workspace.study_changed,
            workspace.view_changed,
            workspace.explore.changed,
            workspace.table.changed,
        ):
            signal.connect(self._redraw.start)
        self._display()

    def _zoom(self, window: tuple[float, ...]) -> None:
        left, right, bottom, top = (min(1.0, max(0.0, x)) for x in window or WHOLE_SQUARE)
        self._workspace.explore.look(window=(left, right, bottom, top))

    def _toggle_maximised(self, key: str) -> None:
        self._workspace.explore.look(
            maximised="" if self._workspace.explore.settings.maximised == key else key
        )

    def _is_new(self, figure: object, *sources: object) -> bool:
        known, self._drawn[figure] = self._drawn.get(figure), sources
        return known != sources

    def _display(self) -> None:
        workspace, study, view = (
            self._workspace,
            self._workspace.study,
            self._workspace.explore.settings,
        )
        shown = [self._by_key[view.maximised]] if view.maximised in self._by_key else self.figures
        for figure in self.figures:
            figure.setHidden(figure not in shown)
        for group in self._groups:
            group.setHidden(not any(map(group.isAncestorOf, shown)))
        for mode, part in {
            Mode.PROJECTION: self._plots,
            Mode.GALLERY: self.gallery,
            Mode.STEPS: self.steps,
        }.items():
            part.setVisible(view.mode == mode)
        if study and (record := workspace.record):
            self._display_projections(study.net)
            self._display_map(record)
            self._display_convergence(study, record)
            self._display_by_coordinate(study, record)
        chart_shown, scatter = self.convergence.model, self.lattice.model
        span = chart_shown.span if chart_shown else None
        self.controls.display(span, scatter.picture.shape if scatter else None)

    def _display_map(self, record: Record) -> None:
        view, pairs, s = self._workspace.explore.settings, self._pictures.map.value, record.net.s
        self.map.limit_to(s)
        self.map.show_window(map_window(view, s))
        by_t, [name] = view.map_measure == "t-value", names_of([record])
        if self._is_new(self.map, pairs, by_t, view.pair(s), name):
            rival = charts.sobol_title(record.net)
            self.map.display(Heat(pairs, name, rival, s, by_t, view.pair(s)) if pairs else None)

    def _display_convergence(self, study: Study, record: Record) -> None:
        view, rivals, check = (
            self._workspace.explore.settings,
            self._rivals,
            self._analyses.check.value,
        )
        rules = [(record, Standing.of(study)), *rivals.on_same_axis()]
        pinned = [x for x in self._workspace.rows if x.pinned and not x.is_same_result(record)]
        is_whole = len(rules) > len(pinned)
        hidden = self._workspace.view.hidden
        choices = view.measure, hidden, view.m_from, view.m_to, is_whole
        if not self._is_new(self.convergence, study, rules, check, choices):
            return
        chart = convergence(study, rules, view, hidden, rivals.largest_m, check)
        self.convergence.display(chart)
        self.legend.display(chart)
        remarks = check_in_words(check) if check else chart.remark, "" if is_whole else _LEFT_OUT
        self.remark.setText(" ".join(remarks).strip())
        self.remark.setVisible(any(remarks))

    def _display_by_coordinate(self, study: Study, record: Record) -> None:
        by_t, t_values = (
            self._workspace.explore.settings.by_coordinate == "t-value",
            self._pictures.t_values,
        )
        sources = study.net, study.request, record.colour, record.name, t_values.problem
        if not self._is_new(self.ratio, *sources, by_t, id(t_values.value)):
            return
        if not by_t:
            self.ratio.display(charts.by_coordinate(study, record))
        elif t_values.value:
            self.ratio.display(charts.t_by_coordinate(t_values.value, record))
        else:
            self.ratio.display(None)
            self.ratio.caption.setText(t_values.problem)

    def _display_projections(self, net: DigitalNet) -> None:
        view = self._workspace.explore.settings
        derived, sides = self._pictures.projections, self._pictures.sides()
        # While new ones are made, the old pictures stay under their own names.
        pictures = None if derived.is_running else derived.value or []
        for i, figure in enumerate((self.lattice, self.sobol)):
            figure.show_window(Window(*view.square(net.m)))
            if pictures is None:
                continue
            picture = pictures[i] if i < min(len(pictures), len(sides)) else None
            scatter = _scatter(sides, i, picture, self._workspace.view) if picture else None
            if self._is_new(figure, picture, scatter and (scatter.kind, scatter.style)):
                figure.display(scatter)
        if pictures and self.sobol.model is None:
            s = sides[1].net.s if len(sides) > 1 else MAX_SOBOL_S // net.interlacing
            self.sobol.caption.setText(f"These points stop at s = {s:,}")


def _scatter(sides: list[Side], place: int, picture: Picture, view: View) -> Scatter:
    side = sides[place]
    if side.scramble == INDEPENDENT:
        return Scatter("Random points", STYLES["monte-carlo"], picture, f"seed {view.seed}")
    randomisation = naming.scramble_and_seed(
        view.scramble if side.scramble != "none" else "none", view.seed
    )
    if side.record is None:
        return Scatter(charts.sobol_title(side.net), STYLES["sobol"], picture, randomisation)
    records = [each.record for each in sides if each.record]
    is_twice = len(records) > 1 and records[0].is_same_result(records[1])
    name = names_of(records[:1])[0] if is_twice else names_of(records)[place]
    if side.scramble != sides[0].scramble:
        name += ", unscrambled"
    return Scatter(clipped(name, 60), rule_style(side.record.colour), picture, randomisation)
