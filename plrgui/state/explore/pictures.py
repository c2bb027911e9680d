"""The projections, the map of pairs and the gallery, kept up to date with the workspace."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtCore import QObject

from plrgui.core.analysis.pairs import (
    MAX_CELLS_ACROSS,
    PairMap,
    pair_map,
    pair_quality,
    worst_partner,
)
from plrgui.core.analysis.pictures import Framing, Picture, Source, pictures
from plrgui.core.analysis.projections import INDEPENDENT, Window, project
from plrgui.core.analysis.study import Study
from plrgui.core.analysis.t_value import leading_t_values
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.arrays import Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import split, tracked
from plrgui.core.text.read_coordinates import read_coordinates
from plrgui.state.explore.settings import (
    RANDOM,
    SMALLEST_WINDOW,
    TABLE,
    UNCHOSEN,
    UNSCRAMBLED,
    ExploreSettings,
    Mode,
    Summary,
)
from plrgui.state.explore.table_discrepancy import TableDiscrepancy
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.rules.history import Record
from plrgui.state.view import View
from plrgui.state.workspace import Workspace

T = TypeVar("T")

MAX_GALLERY = 6
_GALLERY_POINTS = 2**12


@dataclass(frozen=True)
class Side:
    """What one of the two projections shows."""

    net: DigitalNet
    scramble: str
    record: Record | None
    """The rule's row in the table, or None for Sobol' and for random points."""


Gallery = tuple[list[int], dict[tuple[int, int], Picture]]
"""The coordinates, and a picture for each (column, row) off the diagonal."""


TValues = tuple[Integers, Integers | None]
"""The t-values of the first j coordinates, for the rule and for Sobol' if that has so many."""


class Pictures(QObject):
    """The data behind Explore's pictures, computed again when the rule or the view changes."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._view, jobs = workspace, workspace.explore, workspace.jobs
        self.projections: Derived[list[Picture | None]] = Derived(jobs, "projections", "Projecting")
        self.map: Derived[PairMap] = Derived(jobs, "map")
        self.gallery: Derived[Gallery] = Derived(jobs, "gallery", "Drawing the gallery")
        self.t_values: Derived[TValues] = Derived(jobs, "t-values", "Finding the t-values")
        self.table_discrepancy = TableDiscrepancy(workspace)
        self._net: DigitalNet | None = None
        workspace.study_changed.connect(self._refresh)
        workspace.view_changed.connect(self._refresh)
        workspace.explore.changed.connect(self._refresh)
        workspace.table.changed.connect(self._refresh)
        workspace.point_table_changed.connect(self._refresh)

    def sides(self) -> list[Side]:
        """Return the rule and, where it exists, what is beside it."""
        workspace, scramble = self._workspace, self._workspace.view.scramble
        study, shown, beside = workspace.study, workspace.record, self._view.settings.beside
        if study is None or shown is None:
            return []
        first = Side(study.net, scramble, shown)
        if beside == RANDOM:
            return [first, Side(study.net, INDEPENDENT, None)]
        if beside == UNSCRAMBLED:
            return [first, Side(study.net, "none", shown)]
        if other := next((record for record in workspace.rows if record.key == beside), None):
            return [first, Side(other.net, scramble, other)]
        return [first, Side(study.sobol, scramble, None)] if study.sobol else [first]

    @property
    def table_beside(self) -> PointTable | None:
        """The table of points, if it is the second projection. The summaries then keep Sobol'."""
        return self._workspace.point_table if self._view.settings.beside == TABLE else None

    @property
    def own(self) -> Picture | None:
        """The latest picture of the rule itself."""
        return next(iter(self.projections.value or ()), None)

    def show_group(self, group: tuple[int, ...]) -> None:
        """Show these coordinates so that their fault is plain: a pair under its uneven boxes."""
        is_pair = len(group) == 2
        self._view.look(
            group=group, window=UNCHOSEN, slice_number=1, is_cube=False, explains_t=is_pair
        )
        self._workspace.open_explore(Mode.PROJECTION)

    def show_worst_pair_of(self, j: int) -> None:
        """Show the most uneven pair that coordinate j is in."""
        workspace, study = self._workspace, self._workspace.study

        def found(partner: int) -> None:
            first, second = sorted((j, partner))
            self._view.look(group=(first, second), window=UNCHOSEN)
            workspace.open_explore(Mode.PROJECTION)
            workspace.said.emit(f"Coordinate {j:,} is most uneven with coordinate {partner:,}.")

        if study and study.net.s > 1:
            work, title = (lambda: worst_partner(study.net, j)), "Looking for its worst pair"
            workspace.jobs.submit(Job("worst", work, found, title))

    def step_pair(self, across: int, up: int) -> None:
        """Show a neighbouring pair, or for a larger group a neighbouring slice."""
        study, chosen, own = self._workspace.study, self._view.settings, self.own
        if own and len(own.group) > 2:
            self._view.look(
                slice_number=(chosen.slice_number - 1 + (across or up)) % own.slices + 1
            )
        elif study and study.net.s > 1:
            self._view.look(group=chosen.neighbouring_pair(study.net.s, across, up))

    def zoom(self, factor: float) -> None:
        """Scale the projections' window about its centre."""

        def scaled(low: float, high: float) -> tuple[float, float]:
            size = min(1.0, max(SMALLEST_WINDOW, factor * (high - low)))
            start = min(1 - size, max(0.0, (low + high - size) / 2))
            return start, start + size

        if own := self.own:
            left, right, bottom, top = self._view.settings.chosen_window or own.window
            self._view.look(window=(*scaled(left, right), *scaled(bottom, top)))

    def _refresh(self) -> None:
        workspace, study, view = self._workspace, self._workspace.study, self._workspace.view
        if study is None:
            return
        net, chosen, memo = study.net, self._view.settings, workspace.memo
        if net != self._net:
            self._net = net
            workspace.jobs.drop("worst")
            for value in (self.map, self.gallery, self.t_values):
                value.clear()

        def derive(value: Derived[T], key: Hashable, start: Callable[[], T], size: int) -> None:
            value.compute(key, lambda: memo.run(key, start, size + net.matrices.nbytes))

        size = 7_000_000 if chosen.boxes else 3_000_000
        sources = tuple(Source(side.net, side.scramble) for side in self.sides())
        if table := self.table_beside:
            sources = sources[0], Source(table, "none")
        framing = _framing(chosen, net.s, view)
        derive(self.projections, (sources, framing), lambda: pictures(sources, framing), size)

        summary = chosen.summary if workspace.is_exploring(Mode.PROJECTION) else None
        if summary == Summary.PAIRS:
            left, right, bottom, top = map_window(chosen, net.s)
            spans = (round(left), math.ceil(right - 0.5)), (round(bottom), math.ceil(top - 0.5))
            key: Hashable = "map", net, spans
            derive(self.map, key, lambda: pair_map(net, study.sobol, *spans), 300_000)
        if summary == Summary.COORDINATES and chosen.by_coordinate == "t-value":
            derive(self.t_values, ("t-values", net), lambda: _t_values(study), 16 * net.s)
        if workspace.is_exploring(Mode.GALLERY):
            key = "gallery", net, chosen.gallery, view.scramble, view.seed_of_points
            derive(self.gallery, key, lambda: _gallery(study, chosen.gallery, view), size)


def map_window(chosen: ExploreSettings, s: int) -> Window:
    """Return the part of All pairs that is in view, where coordinate j covers j - 1/2 to j + 1/2.

    A window that no longer fits the rule is reset.
    """
    left, right, bottom, top = chosen.map_window
    if 0.499 <= left < right <= s + 0.501 and 0.499 <= bottom < top <= s + 0.501:
        return Window(*chosen.map_window)
    end = min(s, MAX_CELLS_ACROSS) + 0.5
    return Window(0.5, end, 0.5, end)


def _framing(chosen: ExploreSettings, s: int, view: View) -> Framing:
    return Framing(
        chosen.group_within(s),
        view.seed_of_points,
        chosen.chosen_window,
        (chosen.box_a, chosen.box_b) if chosen.boxes else None,
        chosen.explains_t,
        chosen.slice_number,
        chosen.is_cube,
    )


def _t_values(study: Study) -> TValues:
    for_rule, for_sobol = split(1, 1)
    with for_rule:
        ours = leading_t_values(study.net)
    with for_sobol:
        return ours, leading_t_values(study.sobol) if study.sobol else None


def _gallery(study: Study, typed: str, view: View) -> Gallery:
    if typed == ExploreSettings().gallery:
        typed = f"1-{min(study.net.s, 4)}"
    chosen = list(read_coordinates(typed, study.net.s, MAX_GALLERY))
    if len(chosen) < 2:
        raise InputError("The gallery needs at least two coordinates.")
    found = {}
    cells = [(column, row) for column in range(len(chosen)) for row in range(len(chosen))]
    for column, row in tracked(cells):
        net = study.net if row > column else study.sobol
        if net is not None and row != column:
            pair = chosen[min(column, row)], chosen[max(column, row)]
            projection = project(
                net, pair, view.scramble, view.seed_of_points, max_points=_GALLERY_POINTS
            )
            found[column, row] = Picture(projection, pair, pair, pair_quality(net, *pair).t)
    return chosen, found
