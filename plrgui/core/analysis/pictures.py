"""Pictures of nets on one group of coordinates, framed so that a fault is plain to see.

A pair is shown whole. A larger group is shown on its two most finely divided coordinates, in one
*slice*: the points whose other coordinates each lie in one interval of the uneven grid.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from plrgui.core.analysis.projections import (
    INDEPENDENT,
    Cube,
    Cut,
    Projection,
    Window,
    project,
    project_cube,
)
from plrgui.core.analysis.t_value import t_value, uneven_depths
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.progress import aside, tracked

MAX_GROUP = 32
_LARGEST_WHOLE_M, _M_IN_VIEW = 13, 12
_DEPTH_IN_VIEW, _DEPTH_OF_A_LINE = 4, 5
"""A picture first shows at most 2^4 boxes along each axis, and a single coordinate 2^5 points."""


@dataclass(frozen=True)
class Framing:
    """What a user has chosen to see. Coordinates count from 1."""

    group: tuple[int, ...]
    seed: int
    window: Window | None = None
    """The part of the square in view. By default it suits the points, or the boxes."""
    boxes: tuple[int, int] | None = None
    """A pair is drawn under 2^a by 2^b boxes, for this (a, b)."""
    explains_t: bool = False
    """Whether each net has its own largest uneven boxes, in place of boxes that all share."""
    slice_number: int = 1
    is_cube: bool = False


class Source(NamedTuple):
    """A net, and the name of the scramble under which it is shown, or a table as it is."""

    net: DigitalNet | PointTable
    scramble: str


@dataclass(frozen=True, eq=False)
class Picture:
    """One net on one group of coordinates, of which `axes` run across and up."""

    projection: Projection
    group: tuple[int, ...]
    axes: tuple[int, ...]
    t: int | None
    """The group's t-value. Independent random points and tables have none."""
    window: Window = Window()  # noqa: RUF009
    shape: tuple[int, int] | None = None
    """There are 2^a by 2^b boxes, for this (a, b), if there are any."""
    cuts: tuple[Cut, ...] = ()
    cube: Cube | None = None

    @property
    def slices(self) -> int:
        return int(2 ** sum(cut.depth for cut in self.cuts))


def usual_window(m: int) -> Window:
    """Return the whole square, or for many points a corner in which single ones can be seen."""
    side = 1.0 if m <= _LARGEST_WHOLE_M else 0.5 ** ((m - _M_IN_VIEW + 1) // 2)
    return Window(0.0, side, 0.0, side)


def pictures(sources: Sequence[Source], framing: Framing) -> list[Picture | None]:
    """Return a picture of each source, or None for a net that has too few coordinates.

    All have the same axes. Those, and the boxes of a larger group, come from the most uneven net.
    """
    group, found = framing.group, list[Picture | None]()
    with aside():
        t_values = {x: _t_value(x, group) for x in sources if max(group) <= x.net.s}
    worst = max(t_values, key=lambda source: t_values[source] or 0)
    axes, shared = group, dict(zip(group, framing.boxes or (), strict=False))
    if len(group) > 2:
        with aside():
            shared = _depths(worst.net, group)
        deepest = sorted(group, key=lambda j: -shared[j])[:2]
        axes = tuple(j for j in group if j in deepest)
    for source in tracked(sources):
        if source not in t_values:
            found.append(None)
            continue
        with aside():
            depths = _depths(source.net, group) if framing.explains_t else shared
        found.append(_picture(source, framing, axes, depths, t_values[source]))
    return found


def _picture(
    source: Source, framing: Framing, axes: tuple[int, ...], depths: dict[int, int], t: int | None
) -> Picture:
    (net, scramble), group, seed = source, framing.group, framing.seed
    if len(group) == 1:
        window = framing.window or Window(right=0.5 ** max(0, net.m - _DEPTH_OF_A_LINE))
        window, shape = Window(window.left, window.right), (net.m, 0)
        line = project(net, axes, scramble, seed, window, shape)
        return Picture(line, group, axes, t, window, shape)
    window, boxes = usual_window(net.m), None
    if depths:
        boxes = depths[axes[0]], depths[axes[1]]
        if framing.explains_t or len(group) > 2:
            right, top = (0.5 ** max(0, depth - _DEPTH_IN_VIEW) for depth in boxes)
            window = Window(0.0, right, 0.0, top)
    window = framing.window or window
    cuts = _cuts({j: depths[j] for j in group if j not in axes}, framing.slice_number)
    projection = project(net, axes, scramble, seed, window, boxes, cuts)
    picture = Picture(projection, group, axes, t, window, boxes, cuts)
    if framing.is_cube and len(group) == 3:
        return replace(picture, cube=project_cube(net, depths, scramble, seed))
    return picture


def _cuts(depths: dict[int, int], slice_number: int) -> tuple[Cut, ...]:
    """Return the intervals of this slice. The numbers go round, with the last interval fastest."""
    cuts, rest = [], slice_number - 1
    for j, depth in reversed(depths.items()):
        rest, interval = divmod(rest, 2**depth)
        cuts.append(Cut(j, depth, interval))
    return tuple(cut for cut in reversed(cuts) if cut.depth)


@lru_cache(maxsize=16)
def _t_value(source: Source, group: tuple[int, ...]) -> int | None:
    net, scramble = source
    return None if isinstance(net, PointTable) or scramble == INDEPENDENT else t_value(net, group)


@lru_cache(maxsize=16)
def _depths(net: DigitalNet | PointTable, group: tuple[int, ...]) -> dict[int, int]:
    """Return how often to halve each coordinate: for the largest uneven boxes, or the smallest."""
    even = [(net.m + place) // len(group) for place in range(len(group))]
    uneven = None if isinstance(net, PointTable) else uneven_depths(net, group)
    return dict(zip(group, uneven or even, strict=True))
