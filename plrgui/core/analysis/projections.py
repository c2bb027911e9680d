"""What can be seen of a projection in a window: its points, or their density."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plrgui.core.loops.pairs import count_in_cells
from plrgui.core.pointsets.nets import DigitalNet, sampler
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.progress import tracked

INDEPENDENT = "independent"
MAX_POINTS = 2**13
MAX_CUBE_POINTS = 2**14
_BOXES_ALONG_A_CUBE = 4
_MAX_BOXES = 2**18
_CHUNK = 2**16


class Window(NamedTuple):
    """A rectangle in a plot's units, by default the unit square."""

    left: float = 0.0
    right: float = 1.0
    bottom: float = 0.0
    top: float = 1.0


class Cut(NamedTuple):
    """Keeps the points whose `coordinate` lies in one of 2^depth intervals, counted from 0."""

    coordinate: int
    depth: int
    interval: int


@dataclass(frozen=True, eq=False)
class Grid:
    """Counts of points in the dyadic boxes that meet a window."""

    extent: Window
    counts: Integers
    """The counts, indexed by column and then by row."""
    fair: float
    """The count that every box would have if all were equal."""

    def add(self, points: Floats) -> None:
        (left, right, bottom, top), (across, up) = self.extent, self.counts.shape
        frame = np.array([left, bottom, across / (right - left), up / (top - bottom)])
        count_in_cells(points, frame, self.counts)

    def excess(self) -> Integers:
        """Return 1 where a box holds too many points, -1 where too few, and otherwise 0."""
        return (self.counts > math.ceil(self.fair)).astype(np.int64) - (
            self.counts < int(self.fair)
        )


@dataclass(frozen=True, eq=False)
class Projection:
    """What is in view of a net on two coordinates: the `points`, with their `numbers` n."""

    points: Floats
    numbers: Integers
    density: Grid | None
    """The counts that stand in for the points, where those are too many to tell apart."""
    boxes: Grid | None
    """The counts in the chosen boxes. None if none were asked for, or too many are in view."""


@dataclass(frozen=True, eq=False)
class Cube:
    """A net's points on three coordinates, within the corner of the cube that `sides` gives."""

    coordinates: tuple[int, ...]
    sides: Floats
    points: Floats
    counts: Integers
    """The points in each box of the corner. `points` may be only a sample of them."""
    fair: float


def project(
    net: DigitalNet | PointTable,
    axes: tuple[int, ...],
    scramble: str,
    seed: int,
    window: Window = Window(),  # noqa: B008
    boxes: tuple[int, int] | None = None,
    cuts: tuple[Cut, ...] = (),
    max_points: int = MAX_POINTS,
) -> Projection:
    """Return what is in view of the points that pass the cuts, on one or two coordinates.

    On one coordinate, all points lie at the height 1/2. The scramble `INDEPENDENT` puts as many
    independent random points in the net's place.
    """
    in_slice = _count(net) / 2 ** sum(cut.depth for cut in cuts)
    side = max(window.right - window.left, window.top - window.bottom)
    cells = 256 if max_points >= MAX_POINTS else 64
    depth = min(48, max(1, round(math.log2(cells / min(side, 1.0)))))
    if len(axes) == 1:
        depth = round(math.log2(cells / (window.right - window.left)))
    density = _grid(window, depth, depth if len(axes) == 2 else 0, in_slice)
    box_grid = _grid(window, *boxes, in_slice) if boxes else None
    kept: list[tuple[Floats, Integers]] = []
    seen = 0
    for start, chunk in _chunks(net, (*axes, *(cut.coordinate for cut in cuts)), scramble, seed):
        points, numbers = chunk, np.arange(start, start + len(chunk))
        if cuts:
            intervals = np.floor(chunk[:, 2:] * [2**cut.depth for cut in cuts])
            passed = (intervals == [cut.interval for cut in cuts]).all(axis=1)
            points, numbers = np.ascontiguousarray(chunk[passed, :2]), numbers[passed]
        elif len(axes) == 1:
            points = np.column_stack((chunk, np.full(len(chunk), 0.5)))
        for grid in filter(None, (density, box_grid)):
            grid.add(points)
        if seen <= max_points:
            x, y = points.T
            inside = (x >= window.left) & (x <= window.right)
            inside &= (y >= window.bottom) & (y <= window.top)
            kept.append((points[inside], numbers[inside]))
            seen += len(kept[-1][0])
    if seen > max_points:
        return Projection(np.empty((0, 2)), np.empty(0, np.int64), density, box_grid)
    shown, numbers = (np.concatenate(parts) for parts in zip(*kept, strict=True))
    return Projection(shown, numbers, None, box_grid)


def project_cube(
    net: DigitalNet | PointTable, depths: dict[int, int], scramble: str, seed: int
) -> Cube:
    """Return the points on three coordinates, which are halved `depths` times into boxes.

    The corner has at most four boxes along each edge. Of too many points, a random sample is kept,
    since the first points of a lattice rule are far from even.
    """
    per_unit = 2.0 ** np.array(list(depths.values()))
    shape = np.minimum(per_unit, _BOXES_ALONG_A_CUBE).astype(np.int64)
    sides, counts = shape / per_unit, np.zeros(shape.prod(), np.int64)
    chance, rng = MAX_CUBE_POINTS / (_count(net) * sides.prod()), np.random.default_rng(0)
    kept = []
    for _, chunk in _chunks(net, tuple(depths), scramble, seed):
        points = chunk[(chunk < sides).all(axis=1)]
        boxes = np.ravel_multi_index(tuple((points * per_unit).astype(np.int64).T), shape.tolist())
        counts += np.bincount(boxes, minlength=len(counts))
        kept.append(points[rng.random(len(points)) < chance])
    fair = float(_count(net) / per_unit.prod())
    return Cube(tuple(depths), sides, np.concatenate(kept), counts.reshape(shape), fair)


def _count(net: DigitalNet | PointTable) -> int:
    return len(net.points) if isinstance(net, PointTable) else 1 << net.m


def _chunks(
    net: DigitalNet | PointTable, coordinates: tuple[int, ...], scramble: str, seed: int
) -> Iterator[tuple[int, Floats]]:
    """Yield all points on these coordinates, some at a time, with the number of the first."""
    starts, count = tracked(range(0, 2**net.m, _CHUNK)), min(2**net.m, _CHUNK)
    if isinstance(net, PointTable):
        # A point on the cube's upper face belongs to the last box.
        below_one = np.minimum(net.points[:, [j - 1 for j in coordinates]], 1 - 2.0**-53)
        yield 0, np.ascontiguousarray(below_one)
    elif scramble == INDEPENDENT:
        generators = [np.random.default_rng([seed, j]) for j in coordinates]
        for start in starts:
            yield start, np.column_stack([each.random(count) for each in generators])
    else:
        chosen = sampler(net, scramble, seed).coordinates([j - 1 for j in coordinates])
        yield from ((start, chosen.points(start, count)) for start in starts)


def _grid(window: Window, a: int, b: int, total: float) -> Grid | None:
    def cells(low: float, high: float, count: int) -> tuple[int, int]:
        first = min(max(0, math.floor(low * count)), count - 1)
        return first, max(first + 1, min(count, math.ceil(high * count)))

    left, right = cells(window.left, window.right, 2**a)
    bottom, top = cells(window.bottom, window.top, 2**b)
    if (right - left) * (top - bottom) > _MAX_BOXES:
        return None
    extent = Window(left / 2**a, right / 2**a, bottom / 2**b, top / 2**b)
    return Grid(extent, np.zeros((right - left, top - bottom), np.int64), total / 2 ** (a + b))
