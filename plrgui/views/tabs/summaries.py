"""What stands below the projections: Where B comes from, All pairs, or By coordinate."""

from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabWidget

from plrgui import wording
from plrgui.core.analysis.study import Study
from plrgui.state.compare.rivals import Rivals
from plrgui.state.explore.parts import Parts
from plrgui.state.explore.pictures import Pictures, map_window
from plrgui.state.explore.settings import UNCHOSEN, Summary
from plrgui.state.rules.history import Record, names_of
from plrgui.state.workspace import Workspace
from plrgui.views.figures import charts
from plrgui.views.figures.curves import CurveFigure
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.pair_map import Heat, PairMapFigure
from plrgui.views.labels import BY_COORDINATE, MAP_MEASURES
from plrgui.views.tabs.parts import PartsPanel
from plrgui.views.tabs.projections import ZOOM_TIP
from plrgui.views.widgets.buttons import choice, select
from plrgui.views.widgets.text import describe


class Summaries(QTabWidget):
    """Three views of all coordinates at once, of which one is on show."""

    def __init__(
        self, workspace: Workspace, pictures: Pictures, parts: Parts, rivals: Rivals
    ) -> None:
        super().__init__(documentMode=True)
        self._workspace, self._view, self._pictures = workspace, workspace.explore, pictures
        self._rivals = rivals
        self._drawn: object = None
        look = self._view.look
        self.parts = PartsPanel(workspace, pictures, parts)
        self.map = PairMapFigure("All pairs", f"Yellow is bad. Click a pair to see it. {ZOOM_TIP}")
        self.map.moved.connect(lambda window: look(map_window=window or UNCHOSEN))
        self.map.picked.connect(lambda x, y: look(group=(x, y)))
        self.ratio = CurveFigure(
            "By coordinate", "How the first j coordinates compare with Sobol's."
        )
        self.map_measure = choice(
            MAP_MEASURES,
            "Measure of a pair. The t-value, or the discrepancy of its square without any weights. "
            "Smaller is better.",
            lambda measure: look(map_measure=measure),
        )
        self.by_coordinate = choice(
            BY_COORDINATE,
            "Measure by coordinate. The merit, or the t-value, of the first j coordinates.",
            lambda measure: look(by_coordinate=measure),
        )
        self.map.add_list(self.map_measure)
        self.ratio.add_list(self.by_coordinate)
        self.figures: dict[Summary, Figure[Any]] = {
            Summary.PARTS: self.parts.figure,
            Summary.PAIRS: self.map,
            Summary.COORDINATES: self.ratio,
        }
        for figure in self.figures.values():  # the tab is the title, so the caption takes its place
            figure.title.hide()
            figure.header.insertWidget(0, figure.caption, 1)
            self.addTab(figure, figure.name)
        self.parts.figure.caption.let_wrap()
        self.parts.figure.caption.show_as("text")
        self.tabBar().setDrawBase(False)
        describe(self.tabBar(), "Summary. Choose what stands below the projections.")
        self.currentChanged.connect(lambda place: look(summary=list(Summary)[place]))

    def display(self, study: Study, record: Record) -> None:
        chosen = self._view.settings
        with QSignalBlocker(self):
            self.setCurrentWidget(self.figures[chosen.summary])
        self.setTabText(0, f"Where {wording.symbol(study.request.criterion.name)} comes from")
        select(self.map_measure, chosen.map_measure)
        select(self.by_coordinate, chosen.by_coordinate)
        if chosen.summary == Summary.PAIRS:
            self._display_map(record)
        elif chosen.summary == Summary.COORDINATES:
            self._display_by_coordinate(study, record)

    def _is_new(self, *sources: object) -> bool:
        known, self._drawn = self._drawn, sources
        return known != sources

    def _display_map(self, record: Record) -> None:
        chosen, pairs, s = self._view.settings, self._pictures.map.value, record.net.s
        self.map.limit_to(s)
        self.map.show_window(map_window(chosen, s))
        by_t, group = chosen.map_measure == "t-value", chosen.group_within(s)
        [name] = names_of([record])
        if self._is_new(self.map, pairs, by_t, group, name):
            rival = charts.sobol_title(record.net)
            self.map.display(Heat(pairs, name, rival, s, by_t, group) if pairs else None)

    def _display_by_coordinate(self, study: Study, record: Record) -> None:
        by_t, t_values = self._view.settings.by_coordinate == "t-value", self._pictures.t_values
        rivals, hidden = self._rivals, self._workspace.view.hidden
        pinned = rivals.by_coordinate(rivals.t_values if by_t else rivals.ratios)
        rules = [
            (x.colour, x.name, id(values)) for x, values in [(record, t_values.value), *pinned]
        ]
        if not self._is_new(
            self.ratio, study.net, study.request, rules, by_t, hidden, t_values.problem
        ):
            return
        if not by_t:
            self.ratio.display(charts.by_coordinate(study, record, pinned, hidden))
        elif t_values.value:
            self.ratio.display(charts.t_by_coordinate(t_values.value, record, pinned, hidden))
        else:
            self.ratio.display(None)
            self.ratio.caption.setText(t_values.problem)
