"""The projections, the map of pairs and the gallery, kept up to date with the workspace."""

import math
import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtCore import QObject

from plrgui.core.analysis.pairs import (
    MAX_CELLS_ACROSS,
    PairMap,
    Quality,
    pair_map,
    pair_quality,
    random_quality,
    uneven_shape,
    worst_pair,
    worst_partner,
)
from plrgui.core.analysis.projections import INDEPENDENT, Projection, Window, project
from plrgui.core.analysis.study import Study
from plrgui.core.analysis.t_value import leading_t_values
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.arrays import Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import split, tracked
from plrgui.state.explore.settings import (
    RANDOM,
    UNCHOSEN,
    UNSCRAMBLED,
    WHOLE_SQUARE,
    ExploreSettings,
    Mode,
)
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.rules.history import Record
from plrgui.state.view import View
from plrgui.state.workspace import Workspace

T = TypeVar("T")

MAX_GALLERY = 6
_GALLERY_POINTS = 2**12


@dataclass(frozen=True, eq=False)
class Picture:
    """One net on one pair of coordinates."""

    projection: Projection
    pair: tuple[int, int]
    quality: Quality | None
    """The pair's t-value and discrepancy, or None where s = 1."""
    shape: tuple[int, int] | None = None
    """There are 2^a by 2^b boxes, for this (a, b), if any were asked for."""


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
        self._workspace, jobs = workspace, workspace.jobs
        self.projections: Derived[list[Picture | None]] = Derived(jobs, "projections", "Projecting")
        self.map: Derived[PairMap] = Derived(jobs, "map")
        self.gallery: Derived[Gallery] = Derived(jobs, "gallery", "Drawing the gallery")
        self.t_values: Derived[TValues] = Derived(jobs, "t-values", "Finding the t-values")
        self._net: DigitalNet | None = None
        workspace.study_changed.connect(self._refresh)
        workspace.view_changed.connect(self._refresh)
        workspace.explore.changed.connect(self._refresh)
        workspace.table.changed.connect(self._refresh)

    def sides(self) -> list[Side]:
        """The rule and, where it exists, what is beside it."""
        workspace, view = self._workspace, self._workspace.view
        study, shown, beside = workspace.study, workspace.record, workspace.explore.settings.beside
        if study is None or shown is None:
            return []
        first = Side(study.net, view.scramble, shown)
        if beside == RANDOM:
            return [first, Side(study.net, INDEPENDENT, None)]
        if beside == UNSCRAMBLED:
            return [first, Side(study.net, "none", shown)]
        if other := next((record for record in workspace.rows if record.key == beside), None):
            return [first, Side(other.net, view.scramble, other)]
        return [first, Side(study.sobol, view.scramble, None)] if study.sobol else [first]

    def go_to_worst_pair(self, side: int = 0) -> None:
        study, sides = self._workspace.study, self.sides()
        if study and side < len(sides):
            measure, net = self._workspace.explore.settings.map_measure, sides[side].net
            self._go_to(
                lambda: worst_pair(net.leading(s=min(net.s, study.net.s)), measure == "t-value"),
                f"The worst pair by {measure}",
            )

    def go_to_worst_pair_of(self, j: int) -> None:
        """Show the worst projection that coordinate j has a part in."""
        study = self._workspace.study
        if study and study.net.s > 1:

            def find() -> tuple[int, int]:
                partner = worst_partner(study.net, j)
                return min(j, partner), max(j, partner)

            self._go_to(find, f"The worst pair of coordinate {j:,}")

    def _go_to(self, find: Callable[[], tuple[int, int]], what: str) -> None:
        workspace = self._workspace

        def found(pair: tuple[int, int]) -> None:
            s = workspace.study.net.s if workspace.study else 1
            shown = map_window(workspace.explore.settings, s)
            if not (shown.left < pair[0] < shown.right and shown.bottom < pair[1] < shown.top):
                size = min(s, MAX_CELLS_ACROSS)
                x, y = (min(max(0, j - size // 2), s - size) + 0.5 for j in pair)
                workspace.explore.look(map_window=(x, x + size, y, y + size))
            workspace.explore.look(first=pair[0], second=pair[1], window=UNCHOSEN)
            workspace.open_explore(Mode.PROJECTION)
            workspace.said.emit(f"{what} is {pair[0]:,} and {pair[1]:,}.")

        workspace.jobs.submit(Job("worst", find, found, "Looking for the worst pair"))

    def show_uneven_boxes(self) -> None:
        self._workspace.explore.look(boxes=True, explains_t=True, window=WHOLE_SQUARE)
        self._workspace.said.emit(
            "Each side shows its coarsest uneven grid. With 2^a by 2^b boxes, t = m + 1 − a − b."
        )

    def _refresh(self) -> None:
        study, view, memo = self._workspace.study, self._workspace.view, self._workspace.memo
        if study is None:
            return
        net, chosen = study.net, self._workspace.explore.settings
        if net != self._net:
            self._net = net
            self._workspace.jobs.drop("worst")
            self.gallery.clear()
            self.t_values.clear()

        def derive(value: Derived[T], key: Hashable, start: Callable[[], T], size: int) -> None:
            value.compute(key, lambda: memo.run(key, start, size + net.matrices.nbytes))

        size = 7_000_000 if chosen.boxes else 3_000_000
        sides, pair, square = self.sides(), chosen.pair(net.s), Window(*chosen.square(net.m))
        sources = tuple((side.net, side.scramble) for side in sides)
        seen = (
            "projections",
            sources,
            pair,
            view.seed,
            square,
            chosen.box_shape,
            chosen.explains_t,
        )
        derive(self.projections, seen, lambda: _both(sides, pair, square, chosen, view.seed), size)

        left, right, bottom, top = map_window(chosen, net.s)
        spans = (round(left), math.ceil(right - 0.5)), (round(bottom), math.ceil(top - 0.5))
        derive(self.map, ("map", net, spans), lambda: pair_map(net, study.sobol, *spans), 300_000)
        if self._workspace.is_exploring(Mode.PROJECTION) and chosen.by_coordinate == "t-value":
            derive(self.t_values, ("t-values", net), lambda: _t_values(study), 16 * net.s)
        if self._workspace.is_exploring(Mode.GALLERY):
            key = ("gallery", net, chosen.gallery, view.scramble, view.seed)
            derive(self.gallery, key, lambda: _gallery(study, chosen.gallery, view), size)


def map_window(chosen: ExploreSettings, s: int) -> Window:
    """Coordinate j covers j - 1/2 to j + 1/2. A window that no longer fits is reset."""
    left, right, bottom, top = chosen.map_window
    if 0.499 <= left < right <= s + 0.501 and 0.499 <= bottom < top <= s + 0.501:
        return Window(*chosen.map_window)
    end = min(s, MAX_CELLS_ACROSS) + 0.5
    return Window(0.5, end, 0.5, end)


def _both(
    sides: list[Side], pair: tuple[int, int], square: Window, chosen: ExploreSettings, seed: int
) -> list[Picture | None]:
    """A picture for each side, or None for a net that has too few coordinates."""
    return [
        _picture(side, pair, square, chosen, seed) if max(pair) <= side.net.s else None
        for side in tracked(sides)
    ]


def _t_values(study: Study) -> TValues:
    for_rule, for_sobol = split(1, 1)
    with for_rule:
        ours = leading_t_values(study.net)
    with for_sobol:
        return ours, leading_t_values(study.sobol) if study.sobol else None


def _picture(
    side: Side, pair: tuple[int, int], square: Window, chosen: ExploreSettings, seed: int
) -> Picture:
    net, shape = side.net, chosen.box_shape
    if shape and chosen.explains_t and net.s > 1:
        shape = uneven_shape(net, *pair) or (net.m // 2, net.m - net.m // 2)
    projection = project(net, pair, side.scramble, seed, square, shape)
    if net.s == 1:
        return Picture(projection, pair, None, shape)
    is_random = side.scramble == INDEPENDENT
    quality = random_quality(net.m) if is_random else pair_quality(net, *pair)
    return Picture(projection, pair, quality, shape)


def _gallery(study: Study, typed: str, view: View) -> Gallery:
    is_default = typed == ExploreSettings().gallery
    chosen = (
        [*range(1, min(study.net.s, 4) + 1)] if is_default else _coordinates(typed, study.net.s)
    )
    if len(chosen) < 2:
        raise InputError("The gallery needs at least two coordinates.")
    pictures = {}
    cells = [(column, row) for column in range(len(chosen)) for row in range(len(chosen))]
    for column, row in tracked(cells):
        net = study.net if row > column else study.sobol
        if net is not None and row != column:
            pair = chosen[column], chosen[row]
            projection = project(net, pair, view.scramble, view.seed, max_points=_GALLERY_POINTS)
            pictures[column, row] = Picture(projection, pair, pair_quality(net, *pair))
    return chosen, pictures


def _coordinates(text: str, s: int) -> list[int]:
    chosen: dict[int, None] = {}
    for item in re.findall(r"[^,;\s]+", text):
        match = re.fullmatch(r"([0-9]{1,6})(?:(?:-|–|\.\.)([0-9]{1,6}))?", item)
        if not match or not all(1 <= int(j) <= s for j in match.groups() if j):
            raise InputError(f"List coordinates from 1 to {s:,}, like 1, 2, 5 or 3-6.")
        chosen |= dict.fromkeys(range(int(match[1]), int(match[2] or match[1]) + 1))
    if len(chosen) > MAX_GALLERY:
        raise InputError(f"The gallery shows at most {MAX_GALLERY} coordinates.")
    return list(chosen)
