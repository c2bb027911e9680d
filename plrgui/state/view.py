"""How the result is being looked at. None of this changes the rule."""

from dataclasses import dataclass

from plrgui.core.integration.integrands import FAMILIES, OWN_FORMULA
from plrgui.core.pointsets.scrambling import SCRAMBLES
from plrgui.core.support.limits import MAX_NET_M, MAX_S

TABS = ("Explore", "Gallery", "Vector", "Integrate", "Points needed", "Published tables")
MEASURES = ("B", "Root of B", "Ratio to Sobol'")
MAP_MEASURES = ("t-value", "Discrepancy")
INTEGRANDS = (*FAMILIES, OWN_FORMULA)
RANDOM_SCRAMBLES = tuple(name for name in SCRAMBLES if name != "none")
MAX_SEED = 999_999_999
MAX_REPEATS = 1000
SMALLEST_WINDOW = 2.0**-24


@dataclass(frozen=True)
class View:
    tab: str = TABS[0]
    maximised: str = ""
    live: bool = True
    first: int = 1
    second: int = 2
    scrambled: bool = True
    scramble: str = "owen"
    seed: int = 1
    window: tuple[float, float, float, float] = (0.0, 1.0, 0.0, 1.0)
    boxes: bool = False
    box_a: int = 4
    box_b: int = 4
    map_measure: str = MAP_MEASURES[0]
    map_window: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    """All zero for the first coordinates."""
    measure: str = MEASURES[0]
    hidden: tuple[str, ...] = ()
    m_from: int = 1
    m_to: int = MAX_NET_M
    gallery: str = "1, 2, 3, 4"
    integrand: str = INTEGRANDS[0]
    coefficients: str = "1/j"
    own_formula: str = "exp(sum(x / j^2))"
    repeats: int = 16
    epsilon: str = "1e-6"

    def pair(self, s: int) -> tuple[int, int]:
        """The two coordinates, within a rule that may have become smaller."""
        first, second = min(self.first, s), min(self.second, s)
        if first == second and self.first != self.second:
            first = first - 1 if first > 1 else min(2, s)
        return first, second

    @property
    def box_shape(self) -> tuple[int, int] | None:
        return (self.box_a, self.box_b) if self.boxes else None

    @property
    def shown_scramble(self) -> str:
        return self.scramble if self.scrambled else "none"


ALLOWED = {
    "tab": TABS,
    "scramble": RANDOM_SCRAMBLES,
    "map_measure": MAP_MEASURES,
    "measure": MEASURES,
    "integrand": INTEGRANDS,
    "seed": range(MAX_SEED + 1),
    "repeats": range(2, MAX_REPEATS + 1),
    **dict.fromkeys(("first", "second"), range(1, MAX_S + 1)),
    **dict.fromkeys(("box_a", "box_b"), range(MAX_NET_M + 1)),
    **dict.fromkeys(("m_from", "m_to"), range(1, MAX_NET_M + 1)),
}
