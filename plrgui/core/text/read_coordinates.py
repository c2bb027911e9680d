"""A list of coordinates, as a user types it."""

import re

from plrgui.core.support.errors import InputError

_ITEM = re.compile(r"[^,;×\s(){}\[\]]+")
_NUMBER_OR_RANGE = re.compile(r"([0-9]{1,6})(?:(?:-|–|\.\.)([0-9]{1,6}))?")


def read_coordinates(text: str, s: int, most: int) -> tuple[int, ...]:
    """Read a text such as "1, 2, 5", "(8, 11, 14)" or "3-6". A repeated coordinate counts once."""
    chosen: dict[int, None] = {}
    items = [_NUMBER_OR_RANGE.fullmatch(item) for item in _ITEM.findall(text)]
    for match in items or [None]:
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= s:
            raise InputError(f"List coordinates from 1 to {s:,}, like 1, 2, 5 or 3-6.")
        chosen |= dict.fromkeys(range(int(match[1]), int(match[2] or match[1]) + 1))
        if len(chosen) > most:
            raise InputError(f"At most {most} coordinates can be shown here.")
    return tuple(chosen)
