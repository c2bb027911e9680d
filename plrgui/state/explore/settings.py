"""The choices on the Explore tab."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Annotated, Literal, TypedDict, Unpack

from msgspec import Meta

from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.support.limits import MAX_NET_M, MAX_S
from plrgui.state.view import TabView

SMALLEST_WINDOW = 2.0**-24
SOBOL, RANDOM, UNSCRAMBLED = "sobol", "random", "unscrambled"
UNCHOSEN = (0.0, 0.0, 0.0, 0.0)
"""A window that the user has not set, and which therefore suits the rule."""
WHOLE_SQUARE = (0.0, 1.0, 0.0, 1.0)

_LARGEST_WHOLE_M, _M_IN_VIEW = 13, 12

_Coordinate = Annotated[int, Meta(ge=1, le=MAX_S)]
_Size = Annotated[int, Meta(ge=1, le=MAX_NET_M)]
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


@dataclass(frozen=True)
class ExploreSettings:
    """Every choice on the Explore tab."""

    mode: Mode = Mode.PROJECTION
    step: Annotated[int, Meta(ge=1, le=MAX_INTERLACING * MAX_S)] = 2
    """The component whose candidates Steps shows."""
    beside: str = SOBOL
    """What the second projection shows: `SOBOL`, `RANDOM`, `UNSCRAMBLED`, or a record's key."""
    maximised: str = ""
    first: _Coordinate = 4
    second: _Coordinate = 6
    """The first pair on which the opening rule and Sobol' differ by 2 in their t-values."""
    window: Edges = UNCHOSEN
    boxes: bool = False
    explains_t: bool = False
    """Whether each side has its own uneven boxes, in place of those below."""
    box_a: _Depth = 4
    box_b: _Depth = 4
    map_measure: PairMeasure = "t-value"
    map_window: Edges = UNCHOSEN
    measure: CurveMeasure = "merit"
    by_coordinate: CoordinateMeasure = "merit"
    m_from: _Size = 1
    m_to: _Size = MAX_NET_M
    gallery: str = "1, 2, 3, 4"

    def is_possible(self) -> bool:
        """Return whether the window lies in the unit square, which no annotation can say."""
        left, right, bottom, top = self.window
        return (0 <= left < right <= 1 and 0 <= bottom < top <= 1) or self.window == UNCHOSEN

    def pair(self, s: int) -> tuple[int, int]:
        """Return the two coordinates, moved into a rule that may have become smaller."""
        first, second = min(self.first, s), min(self.second, s)
        if first == second and self.first != self.second:
            first = first - 1 if first > 1 else min(2, s)
        return first, second

    def neighbouring_pair(self, s: int, across: int, up: int) -> tuple[int, int]:
        """Return the pair one step away, going round the ends and over the diagonal."""
        first, second = self.pair(s)
        for _ in range(2):
            first, second = (first + across - 1) % s + 1, (second + up - 1) % s + 1
            if first != second:
                break
        return first, second

    @property
    def box_shape(self) -> tuple[int, int] | None:
        return (self.box_a, self.box_b) if self.boxes else None

    def square(self, m: int) -> Edges:
        """Return the part of the unit square that the projections show."""
        return usual_square(m) if self.window == UNCHOSEN else self.window

    def zoomed(self, m: int, factor: float) -> Edges:
        """Return the projections' window, scaled about its centre."""

        def scaled(low: float, high: float) -> tuple[float, float]:
            size = min(1.0, max(SMALLEST_WINDOW, factor * (high - low)))
            start = min(1 - size, max(0.0, (low + high - size) / 2))
            return start, start + size

        left, right, bottom, top = self.square(m)
        return (*scaled(left, right), *scaled(bottom, top))


def usual_square(m: int) -> Edges:
    """Return the whole square, or for many points a corner in which single ones can be seen."""
    side = 1.0 if m <= _LARGEST_WHOLE_M else 0.5 ** ((m - _M_IN_VIEW + 1) // 2)
    return 0.0, side, 0.0, side


class ExploreChanges(TypedDict, total=False):
    """The fields of `ExploreSettings`, as keywords that the type checker can see."""

    mode: Mode
    step: int
    beside: str
    maximised: str
    first: int
    second: int
    window: Edges
    boxes: bool
    explains_t: bool
    box_a: int
    box_b: int
    map_measure: PairMeasure
    map_window: Edges
    measure: CurveMeasure
    by_coordinate: CoordinateMeasure
    m_from: int
    m_to: int
    gallery: str


class ExploreView(TabView[ExploreSettings]):
    """Holds the settings of the Explore tab."""

    def look(self, **changes: Unpack[ExploreChanges]) -> None:
        self.show(replace(self.settings, **changes))
