"""How the result is being looked at. None of this changes the rule.

Values are identifiers, which saved work holds; the window's labels for them are in `views.labels`.
The annotations say what a saved file may contain.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from msgspec import Meta

from plrgui.core.examples.integrands import FAMILIES, OWN_FILE, OWN_FORMULA
from plrgui.core.functions.sampling import MOST_OUTPUTS
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.support.limits import MAX_NET_M, MAX_S

MAX_SEED = 999_999_999
MAX_REPEATS = 1000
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


@dataclass(frozen=True)
class View:
    """Every choice in the window that changes what is drawn, and not the rule."""

    tab: Literal["explore", "integrate", "rules", "paper"] = "explore"
    paper_page: Literal["tables", "needed"] = "tables"
    mode: Literal["pair", "gallery", "steps"] = "pair"
    step: Annotated[int, Meta(ge=1, le=MAX_INTERLACING * MAX_S)] = 2
    """The component whose candidates Steps shows."""
    beside: str = SOBOL
    """What the second projection shows: `SOBOL`, `RANDOM`, `UNSCRAMBLED`, or a record's key."""
    maximised: str = ""
    live: bool = True
    first: _Coordinate = 4
    second: _Coordinate = 6
    """The first pair on which the opening rule and Sobol' differ by 2 in their t-values."""
    scramble: Literal["owen", "lms", "shift", "none"] = "owen"
    seed: Annotated[int, Meta(ge=0, le=MAX_SEED)] = 1
    window: tuple[_Edge, _Edge, _Edge, _Edge] = UNCHOSEN
    boxes: bool = False
    explains_t: bool = False
    """Whether each side has its own uneven boxes, in place of those below."""
    box_a: _Depth = 4
    box_b: _Depth = 4
    map_measure: Literal["t-value", "discrepancy"] = "t-value"
    map_window: tuple[_Edge, _Edge, _Edge, _Edge] = UNCHOSEN
    measure: Literal["merit", "root", "ratio"] = "merit"
    by_coordinate: Literal["merit", "t-value"] = "merit"
    hidden: tuple[str, ...] = ()
    """The keys of the curves that are switched off."""
    m_from: _Size = 1
    m_to: _Size = MAX_NET_M
    gallery: str = "1, 2, 3, 4"
    integrand: str = "oscillatory"
    coefficients: str = "1/j"
    own_formula: str = "exp(sum(x / j^2))"
    function_file: str = ""
    function_name: str = ""
    knows_dimension: bool = True
    """Whether the file, or the user, has said how many variables its function has."""
    uses_inputs: bool = False
    """Whether a function of one argument gets the units of its file's `inputs`."""
    output: Annotated[int, Meta(ge=1, le=MOST_OUTPUTS)] = 1
    tolerance: str = "1e-4"
    is_relative: bool = True
    budget: str = ""
    """The most evaluations for a fit, as typed. An empty text means the default."""
    repeats: Annotated[int, Meta(ge=2, le=MAX_REPEATS)] = 32
    epsilon: str = "1e-6"

    def is_possible(self) -> bool:
        """What the annotations cannot say."""
        left, right, bottom, top = self.window
        is_in_square = 0 <= left < right <= 1 and 0 <= bottom < top <= 1
        is_known_function = self.integrand in (*FAMILIES, OWN_FILE, OWN_FORMULA)
        return is_known_function and (is_in_square or self.window == UNCHOSEN)

    def pair(self, s: int) -> tuple[int, int]:
        """The two coordinates, within a rule that may have become smaller."""
        first, second = min(self.first, s), min(self.second, s)
        if first == second and self.first != self.second:
            first = first - 1 if first > 1 else min(2, s)
        return first, second

    def neighbouring_pair(self, s: int, across: int, up: int) -> tuple[int, int]:
        """The pair one step away, going round the ends and over the diagonal."""
        first, second = self.pair(s)
        for _ in range(2):
            first, second = (first + across - 1) % s + 1, (second + up - 1) % s + 1
            if first != second:
                break
        return first, second

    @property
    def box_shape(self) -> tuple[int, int] | None:
        return (self.box_a, self.box_b) if self.boxes else None

    @property
    def random_scramble(self) -> str:
        """The scramble for estimates, which need a random one."""
        return "owen" if self.scramble == "none" else self.scramble

    def square(self, m: int) -> tuple[float, float, float, float]:
        """The projections' window: by default a corner in which single points can be seen."""
        if self.window != UNCHOSEN:
            return self.window
        side = 1.0 if m <= _LARGEST_WHOLE_M else 0.5 ** ((m - _M_IN_VIEW + 1) // 2)
        return 0.0, side, 0.0, side

    def zoomed(self, m: int, factor: float) -> tuple[float, ...]:
        """The projections' window, scaled about its centre."""
        window: list[float] = []
        square = self.square(m)
        for low, high in (square[:2], square[2:]):
            size = min(1.0, max(SMALLEST_WINDOW, factor * (high - low)))
            start = min(1 - size, max(0.0, (low + high - size) / 2))
            window += [start, start + size]
        return tuple(window)
