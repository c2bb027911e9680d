"""The map of where the search beats Sobol', with the range that it covers."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from plrgui import wording
from plrgui.core.analysis.merit_map import SMALLEST_S
from plrgui.core.pointsets.sobol import MAX_SOBOL_S
from plrgui.core.support.limits import MAX_M
from plrgui.state.explore.merit_map import MeritMapper
from plrgui.state.explore.settings import Mode
from plrgui.state.rules.names import Named, rule_names
from plrgui.state.workspace import Workspace
from plrgui.views.figures.merit_map import MeritMapFigure, Wins
from plrgui.views.widgets.buttons import small_button
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.layout import column, holding, lay_out, row


class MeritMapView(QWidget):
    """The map. Its `controls` stand in the row above the Explore tab's plots."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._mapper = workspace, MeritMapper(workspace)
        look = workspace.explore.look
        self.m_from = Number("Smallest m. The map's lowest row.", 1, MAX_M)
        self.m_to = Number("Largest m. The map's highest row.", 1, MAX_M)
        self.largest_s = Number("Largest s. The map's last column.", SMALLEST_S, MAX_SOBOL_S)
        self.m_from.edited.connect(lambda m: look(merit_map_from=m))
        self.m_to.edited.connect(lambda m: look(merit_map_to=m))
        self.largest_s.edited.connect(lambda s: look(merit_map_s=s))
        self.start = small_button(
            "",
            "Fill in the map. Run its searches, quickest first. Cancel keeps the cells so far.",
            self._mapper.start,
        )
        self.controls = holding(
            row(
                "m from",
                self.m_from,
                "to",
                self.m_to,
                "  s up to",
                self.largest_s,
                self.start,
                None,
            )
        )
        self.figure = MeritMapFigure(
            "Map", "The merit over Sobol's, for each m and s. Click a cell to build its rule."
        )
        self.figure.picked.connect(self._mapper.build)
        lay_out(self, column(self.figure))
        for signal in (
            self._mapper.changed,
            workspace.study_changed,
            workspace.view_changed,
            workspace.explore.changed,
        ):
            signal.connect(self._display)
        self._display()

    def _display(self) -> None:
        workspace, mapper, chosen = self._workspace, self._mapper, self._workspace.explore.settings
        if not workspace.is_exploring(Mode.MAP):
            return
        self.m_from.display(chosen.merit_map_from)
        self.m_to.display(chosen.merit_map_to)
        self.largest_s.display(chosen.merit_map_s)
        self.start.setText(f"Fill in the map (about {wording.time_in_words(mapper.seconds_left)})")
        self.start.setVisible(mapper.seconds_left > 0 and not mapper.is_running)
        [name] = rule_names([Named(mapper.settings)])
        cells = mapper.shown
        self.figure.display(Wins(cells, name, self._chosen(), mapper.is_running) if cells else None)
        if mapper.problem:
            self.figure.caption.setText(mapper.problem)

    def _chosen(self) -> tuple[int, int] | None:
        """Return the m and the s of the rule on show, if it is one of the map's rules."""
        workspace, form = self._workspace, self._workspace.form.settings
        is_mapped = form == replace(self._mapper.settings, m=form.m, s=form.s)
        return (form.m, form.s) if is_mapped and not workspace.is_stale else None
