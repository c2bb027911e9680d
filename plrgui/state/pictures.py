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
    uneven_shape,
    worst_pair,
)
from plrgui.core.analysis.projections import Projection, Window, project
from plrgui.core.analysis.study import Study
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import tracked
from plrgui.state.derived import Derived
from plrgui.state.jobs import Job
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
    """None where s = 1."""
    boxes_wanted: bool = False


Gallery = tuple[list[int], dict[tuple[int, int], Picture]]
"""The coordinates, and a picture for each (column, row) off the diagonal."""


class Pictures(QObject):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.projections: Derived[list[Picture]] = Derived(jobs, "projections", "Projecting")
        self.map: Derived[PairMap] = Derived(jobs, "map")
        self.gallery: Derived[Gallery] = Derived(jobs, "gallery", "Drawing the gallery")
        self._net: DigitalNet | None = None
        workspace.study_changed.connect(self._refresh)
        workspace.view_changed.connect(self._refresh)

    def go_to_worst_pair(self) -> None:
        workspace, study = self._workspace, self._workspace.study
        if study is None:
            return
        measure = workspace.view.map_measure

        def found(pair: tuple[int, int]) -> None:
            shown = map_window(workspace.view, study.net.s)
            if not (shown.left < pair[0] < shown.right and shown.bottom < pair[1] < shown.top):
                size = min(study.net.s, MAX_CELLS_ACROSS)
                x, y = (min(max(0, j - size // 2), study.net.s - size) + 0.5 for j in pair)
                workspace.look(map_window=(x, x + size, y, y + size))
            workspace.look(first=pair[0], second=pair[1], window=View().window, tab="explore")
            workspace.said.emit(f"The worst pair by {measure} is {pair[0]} and {pair[1]}.")

        by_t = measure == "t-value"
        title = "Looking for the worst pair"
        workspace.jobs.submit(Job("worst", lambda: worst_pair(study.net, by_t), found, title))

    def show_uneven_boxes(self) -> None:
        workspace, study = self._workspace, self._workspace.study
        if study is None:
            return
        net, pair = study.net, workspace.view.pair(study.net.s)

        def found(shape: tuple[int, int] | None) -> None:
            a, b = shape or (net.m // 2, net.m - net.m // 2)
            workspace.look(boxes=True, box_a=a, box_b=b)
            t = net.m - a - b + 1
            workspace.said.emit(
                f"This 2^{a} × 2^{b} grid is uneven and all coarser ones are even, so t = {t}."
                if shape
                else "t = 0: every box of area 1/N holds exactly one point, whatever its shape."
            )

        workspace.jobs.submit(Job("worst", lambda: uneven_shape(net, *pair), found))

    def _refresh(self) -> None:
        study, view, memo = self._workspace.study, self._workspace.view, self._workspace.memo
        if study is None:
            return
        net = study.net
        if net != self._net:
            self._net = net
            self._workspace.jobs.drop("worst")
            self.gallery.clear()

        def derive(value: Derived[T], key: Hashable, start: Callable[[], T], size: int) -> None:
            value.compute(key, lambda: memo.run(key, start, size + net.matrices.nbytes))

        scramble = view.shown_scramble, view.seed
        size = 7_000_000 if view.boxes else 3_000_000
        seen = ("projections", net, view.pair(net.s), scramble, view.window, view.box_shape)
        derive(self.projections, seen, lambda: _both(study, view), size)

        left, right, bottom, top = map_window(view, net.s)
        spans = (round(left), math.ceil(right - 0.5)), (round(bottom), math.ceil(top - 0.5))
        derive(self.map, ("map", net, spans), lambda: pair_map(net, study.sobol, *spans), 300_000)
        if view.tab == "gallery":
            chosen = ("gallery", net, view.gallery, scramble)
            derive(self.gallery, chosen, lambda: _gallery(study, view), size)


def map_window(view: View, s: int) -> Window:
    """Coordinate j covers j - 1/2 to j + 1/2. A window that no longer fits is reset."""
    left, right, bottom, top = view.map_window
    if 0.499 <= left < right <= s + 0.501 and 0.499 <= bottom < top <= s + 0.501:
        return Window(*view.map_window)
    end = min(s, MAX_CELLS_ACROSS) + 0.5
    return Window(0.5, end, 0.5, end)


def _both(study: Study, view: View) -> list[Picture]:
    pair, pictures = view.pair(study.net.s), []
    for net in tracked([net for net in (study.net, study.sobol) if net is not None]):
        projection = project(
            net, pair, view.shown_scramble, view.seed, Window(*view.window), view.box_shape
        )
        quality = pair_quality(net, *pair) if net.s > 1 else None
        pictures.append(Picture(projection, pair, quality, view.boxes))
    return pictures


def _gallery(study: Study, view: View) -> Gallery:
    is_default = view.gallery == View().gallery
    chosen = (
        [*range(1, min(study.net.s, 4) + 1)]
        if is_default
        else _coordinates(view.gallery, study.net.s)
    )
    if len(chosen) < 2:
        raise InputError("The gallery needs at least two coordinates.")
    pictures = {}
    cells = [(column, row) for column in range(len(chosen)) for row in range(len(chosen))]
    for column, row in tracked(cells):
        net = study.net if row > column else study.sobol
        if net is not None and row != column:
            pair = chosen[column], chosen[row]
            projection = project(
                net, pair, view.shown_scramble, view.seed, max_points=_GALLERY_POINTS
            )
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
