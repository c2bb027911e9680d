"""The choices on the Explore tab."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Annotated, Literal, TypedDict, Unpack

from msgspec import Meta

from plrgui.core.analysis.pictures import MAX_GROUP
from plrgui.core.analysis.projections import Window
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.support.limits import MAX_M, MAX_NET_M, MAX_S
from plrgui.state.view import TabView

SMALLEST_WINDOW = 2.0**-24
SOBOL, RANDOM, UNSCRAMBLED, TABLE = "sobol", "random", "unscrambled", "table"
UNCHOSEN = (0.0, 0.0, 0.0, 0.0)
"""A window that the user has not set, and which therefore suits the rule."""
WHOLE_SQUARE = (0.0, 1.0, 0.0, 1.0)

_Coordinate = Annotated[int, Meta(ge=1, le=MAX_S)]
_Group = Annotated[tuple[_Coordinate, ...], Meta(max_length=MAX_GROUP)]
_Slice = Annotated[int, Meta(ge=1, le=2**MAX_NET_M)]
_Size = Annotated[int, Meta(ge=1, le=MAX_NET_M)]
_SearchedSize = Annotated[int, Meta(ge=1, le=MAX_M)]
_Depth = Annotated[int, Meta(ge=0, le=MAX_NET_M)]
_Edge = Annotated[float, Meta(gt=-1e9, lt=1e9)]

Edges = tuple[_Edge, _Edge, _Edge, _Edge]
"""The left, right, bottom and top of the part of a plot that is in view."""
PairMeasure = Literal["t-value", "discrepancy"]
CurveMeasure = Literal["merit", "root", "ratio"]
CoordinateMeasure = Literal["merit", "t-value"]


class Mode(StrEnum):
    """What the Explore tab shows."""

    PROJECTION = "pair"
    """The points on a few coordinates, beside the convergence curves."""
    GALLERY = "gallery"
    """All pairs among a few coordinates."""
    STEPS = "steps"
    """The candidates for one component of the vector."""
    MAP = "map"
    """The merit over Sobol's, for many m and s."""


class Summary(StrEnum):
    """What stands below the projections."""

    PARTS = "parts"
    """Where the merit comes from: its orders and its worst groups."""
    PAIRS = "pairs"
    """The heat map of all pairs."""
    COORDINATES = "coordinates"
    """The first j coordinates, against j."""


@dataclass(frozen=True)
class ExploreSettings:
    """Every choice on the Explore tab."""

    mode: Mode = Mode.PROJECTION
    step: Annotated[int, Meta(ge=1, le=MAX_INTERLACING * MAX_S)] = 2
    """The component whose candidates Steps shows."""
    beside: str = SOBOL
    """The second projection: `SOBOL`, `RANDOM`, `UNSCRAMBLED`, `TABLE`, or a record's key."""
    maximised: str = ""
    group: Annotated[_Group, Meta(min_length=1)] = (1, 2)
    """The coordinates in the projections. The opening pair has the largest weight, and is as even
    in the opening rule as in Sobol'."""
    slice_number: _Slice = 1
    is_cube: bool = False
    mending: _Group = ()
    """The group whose t-value marks the candidates in Steps."""
    summary: Summary = Summary.PARTS
    window: Edges = UNCHOSEN
    boxes: bool = False
    explains_t: bool = False
    """Whether each side has its own uneven boxes, in place of those below."""
    box_a: _Depth = 4
    box_b: _Depth = 4
    map_measure: PairMeasure = "t-value"
    map_window: Edges = UNCHOSEN
    measure: CurveMeasure | None = None
    """What Convergence plots. Until the user chooses, that depends on whether rules are pinned."""
    by_coordinate: CoordinateMeasure = "merit"
    m_from: _Size = 1
    m_to: _Size = MAX_NET_M
    gallery: str = "1, 2, 3, 4"
    merit_map_from: _SearchedSize = 4
    merit_map_to: _SearchedSize = 16
    merit_map_s: Annotated[int, Meta(ge=2, le=MAX_S)] = 100

    def is_possible(self) -> bool:
        """Return whether the window lies in the unit square, which no annotation can say."""
        left, right, bottom, top = self.window
        return (0 <= left < right <= 1 and 0 <= bottom < top <= 1) or self.window == UNCHOSEN

    def group_within(self, s: int) -> tuple[int, ...]:
        """Return the group, moved into a rule that may have become smaller."""
        inside = [j for j in dict.fromkeys(self.group) if j <= s]
        spare = (j for j in range(s, 0, -1) if j not in inside)
        while len(inside) < min(2, s, len(set(self.group))):
            inside.append(next(spare))
        return tuple(inside)

    def neighbouring_pair(self, s: int, across: int, up: int) -> tuple[int, int]:
        """Return the pair one step away, going round the ends and over the diagonal."""
        group = self.group_within(s)
        first, second = group[0], group[-1]
        for _ in range(2):
            first, second = (first + across - 1) % s + 1, (second + up - 1) % s + 1
            if first != second:
                break
        return first, second

    @property
    def chosen_window(self) -> Window | None:
        return None if self.window == UNCHOSEN else Window(*self.window)


class ExploreChanges(TypedDict, total=False):
    """The fields of `ExploreSettings`, as keywords that the type checker can see."""

    mode: Mode
    step: int
    beside: str
    maximised: str
    group: tuple[int, ...]
    slice_number: int
    is_cube: bool
    mending: tuple[int, ...]
    summary: Summary
    window: Edges
    boxes: bool
    explains_t: bool
    box_a: int
    box_b: int
    map_measure: PairMeasure
    map_window: Edges
    measure: CurveMeasure | None
    by_coordinate: CoordinateMeasure
    m_from: int
    m_to: int
    gallery: str
    merit_map_from: int
    merit_map_to: int
    merit_map_s: int


class ExploreView(TabView[ExploreSettings]):
    """Holds the settings of the Explore tab."""

    def look(self, **changes: Unpack[ExploreChanges]) -> None:
        self.show(replace(self.settings, **changes))
