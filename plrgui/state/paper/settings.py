"""The choices on the Paper tab."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypedDict, Unpack

from plrgui.state.view import TabView


class PaperPage(StrEnum):
    """What the Paper tab shows."""

    TABLES = "tables"
    """The paper's three tables, computed again."""
    POINTS_NEEDED = "needed"
    """How many points it takes to reach a target."""


@dataclass(frozen=True)
class PaperSettings:
    """Every choice on the Paper tab."""

    paper_page: PaperPage = PaperPage.TABLES
    epsilon: str = "1e-6"


class PaperChanges(TypedDict, total=False):
    """The fields of `PaperSettings`, as keywords that the type checker can see."""

    paper_page: PaperPage
    epsilon: str


class PaperView(TabView[PaperSettings]):
    """Holds the settings of the Paper tab."""

    def look(self, **changes: Unpack[PaperChanges]) -> None:
        self.show(replace(self.settings, **changes))
