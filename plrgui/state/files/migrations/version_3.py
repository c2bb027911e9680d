"""Saved work up to format 3, whose projections showed a pair and never a larger group."""

from collections.abc import Mapping
from typing import Any


def view_with_group(view: Mapping[str, Any]) -> dict[str, Any]:
    """Return the view with its pair as a group, and with its enlarged summary on show."""
    migrated = dict(view)
    if "first" in view and "second" in view:
        migrated["group"] = [view["first"], view["second"]]
    if not view.get("boxes"):  # Explain t used to work through the boxes
        migrated["explains_t"] = False
    if view.get("maximised") in ("pairs", "coordinates"):
        migrated |= {"maximised": "summary", "summary": view["maximised"]}
    return migrated
