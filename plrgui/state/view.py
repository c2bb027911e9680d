"""The choices that change what every tab draws, and not the rule.

Each tab has its own in the `settings.py` of its folder. Values are identifiers, which saved work
holds, and their labels are in `views.labels`. The annotations say what a saved file may contain.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Generic, Literal, TypedDict, TypeVar

from msgspec import Meta
from PySide6.QtCore import QObject, Signal

MAX_SEED, MAX_REPLICATE = 2**64 - 1, 2**32 - 1
"""The window takes every seed and replicate that an exported program does."""

Scramble = Literal["owen", "lms", "shift", "none"]
T = TypeVar("T")


class Tab(StrEnum):
    """The window's tabs, in their order."""

    EXPLORE = "explore"
    INTEGRATE = "integrate"
    RULES = "rules"
    PAPER = "paper"


@dataclass(frozen=True)
class View:
    """The choices that all tabs share."""

    tab: Tab = Tab.EXPLORE
    live: bool = True
    """Whether a small rule is built while the user types."""
    scramble: Scramble = "owen"
    seed: Annotated[int, Meta(ge=0)] = 1
    replicate: Annotated[int, Meta(ge=0, le=MAX_REPLICATE)] = 0
    """Which of the seed's scrambles is drawn and exported. Estimates draw their own."""
    hidden: tuple[str, ...] = ()
    """The keys of the curves that are switched off."""

    def __post_init__(self) -> None:
        if self.seed > MAX_SEED:  # an annotation cannot hold so large a bound
            raise ValueError("The seed must be below 2^64.")

    @property
    def seed_of_points(self) -> int:
        """The one number that gives the same scramble as `rng=[seed, replicate]`."""
        digits_of_seed = 32 if self.seed < 2**32 else 64
        return self.seed + (self.replicate << digits_of_seed)

    @property
    def random_scramble(self) -> Scramble:
        """The scramble for estimates, which need a random one."""
        return "owen" if self.scramble == "none" else self.scramble


class ViewChanges(TypedDict, total=False):
    """The fields of `View`, as keywords that the type checker can see."""

    tab: Tab
    live: bool
    scramble: Scramble
    seed: int
    replicate: int
    hidden: tuple[str, ...]


class TabView(QObject, Generic[T]):
    """Holds one tab's `settings`, and announces each change to them with `changed`."""

    changed = Signal()

    def __init__(self, parent: QObject, settings: T) -> None:
        super().__init__(parent)
        self.settings = settings

    def show(self, settings: T) -> None:
        if settings != self.settings:
            self.settings = settings
            self.changed.emit()
