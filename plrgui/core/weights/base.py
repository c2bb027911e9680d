"""What every family of weights gamma_u provides."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError

# B lies below sum_u gamma_u 2^-|u| and not far above 4^-m times it. These limits on that sum leave
# room for adding up 2^32 points, and for the low part of a double-double.
LOG_LARGEST = math.log(1e298)
LOG_SMALLEST = math.log(1e-270)
SHOWN = 4


@dataclass(frozen=True)
class Series:
    """Weights to plot: log10 of each against its number from 1. A zero weight is -inf."""

    name: str
    log10: Floats


class Weights(ABC):
    """Weights for exactly s coordinates. `text` reads back as the same weights."""

    family: str
    notices: tuple[str, ...] = ()
    """What reading the text left unused, or took for granted."""
    order_count = 1
    """How many numbers `subset_sum` keeps for each point."""

    def __init__(self, text: str, s: int) -> None:
        self.text, self.s = text, s

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Weights) and (self.text, self.s) == (other.text, other.s)

    def __hash__(self) -> int:
        return hash((self.text, self.s))

    def _require_visible(self) -> None:
        total = self.log_total(1 / 2)
        if total == -math.inf:
            raise InputError(
                f"The weights are all zero for j = 1 to {self.s:,}: at least one must be positive.",
                "weights",
            )
        if total < LOG_SMALLEST:
            raise InputError(
                "B would be too small for a double. Use larger weights or a smaller s.", "weights"
            )

    @abstractmethod
    def first_few(self) -> str:
        """Write out the first weights as they were read, for the user to check."""

    @abstractmethod
    def log_total(self, value: float) -> float:
        """Return the log of sum_u gamma_u value^|u|, over non-empty u."""

    @abstractmethod
    def subset_sum(self, values: Floats) -> Floats:
        """Return sum_u gamma_u prod_{j in u} values[j], for an (s, n) array in [0, 1]."""

    @abstractmethod
    def by_coordinate(self) -> Floats:
        """Return one number for each coordinate's weight, for tables."""

    @abstractmethod
    def leading(self, s: int) -> "Weights | None":
        """Return the weights of the first s coordinates, or None if those are all zero."""

    @abstractmethod
    def series(self) -> tuple[Series, ...]: ...


def first_numbers(values: Floats) -> str:
    shown = [f"{value:.4g}" for value in values[:SHOWN]]
    return ", ".join([*shown, "..."] if len(values) > SHOWN else shown)


def overflow(place: str) -> InputError:
    return InputError(
        f"B would overflow a double {place}. Use smaller weights or a smaller s.", "weights"
    )
