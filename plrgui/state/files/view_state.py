"""The shared view and each tab's settings, together, as saved work holds them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import msgspec

from plrgui.state.explore.settings import ExploreSettings
from plrgui.state.files.migrations import version_3
from plrgui.state.integrate.settings import IntegrateSettings
from plrgui.state.paper.settings import PaperSettings
from plrgui.state.view import View


@dataclass(frozen=True)
class ViewState:
    """How the work is looked at. A file holds all four parts in one mapping, so no key repeats."""

    shared: View = field(default_factory=View)
    explore: ExploreSettings = field(default_factory=ExploreSettings)
    integrate: IntegrateSettings = field(default_factory=IntegrateSettings)
    paper: PaperSettings = field(default_factory=PaperSettings)

    @classmethod
    def read(cls, saved: Mapping[str, Any]) -> "ViewState":
        """Give each part its own keys. A wrong value raises `msgspec.ValidationError`."""
        if "group" not in saved:
            saved = version_3.view_with_group(saved)
        return cls(
            msgspec.convert(saved, View),
            msgspec.convert(saved, ExploreSettings),
            msgspec.convert(saved, IntegrateSettings),
            msgspec.convert(saved, PaperSettings),
        )

    def as_saved(self) -> dict[str, Any]:
        return vars(self.shared) | vars(self.explore) | vars(self.integrate) | vars(self.paper)

    def is_possible(self) -> bool:
        return self.explore.is_possible() and self.integrate.is_possible()
