"""What is remembered between runs and is not work: recent files, theme, Python and layout."""

import contextlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from plrgui.core.support.errors import InputError
from plrgui.core.support.files import read_text
from plrgui.core.support.writing import write_text

MAX_RECENT = 8


@dataclass
class Preferences:
    """What settings.json holds."""

    theme: str = "system"
    python: str = ""
    """The Python for users' files. Saved work, which may come from anyone, never sets it."""
    work_file: str = ""
    work_is_saved: bool = False
    """These two are only read. Releases up to 1.2 kept the origin of the last state in them."""
    recent: list[str] = field(default_factory=list)
    layout: dict[str, str] = field(default_factory=dict)
    """Qt's own saved states, in hexadecimal."""
    figure: dict[str, str] = field(default_factory=dict)
    """What was last chosen in the dialog that exports a figure."""

    @classmethod
    def load(cls, path: Path) -> "Preferences":
        """Read the preferences. Any that is missing or damaged keeps its default."""
        preferences = cls()
        with contextlib.suppress(ValueError, RecursionError, AttributeError):
            stored = json.loads(read_text(path))
            for key, default in vars(cls()).items():
                value = stored.get(key)
                if type(value) is type(default) and _holds_only_text(value):
                    setattr(preferences, key, value)
        preferences.theme = preferences.theme.lower()  # release 1.0 stored the label
        return preferences

    def save_changes(self, before: "Preferences", path: Path) -> None:
        """Write what has changed since `before`, and keep what other windows have written."""
        stored = Preferences.load(path)
        changes = {key: value for key, value in vars(self).items() if value != getattr(before, key)}
        if not changes:
            return
        if "recent" in changes:
            changes["recent"] = list(dict.fromkeys(self.recent + stored.recent))[:MAX_RECENT]
        with contextlib.suppress(InputError, OSError):  # not worth interrupting anyone for
            path.parent.mkdir(parents=True, exist_ok=True)
            write_text(path, json.dumps(vars(stored) | changes, indent=1))

    def remember(self, path: Path) -> None:
        name = str(path.absolute())
        self.recent = [name, *(other for other in self.recent if other != name)][:MAX_RECENT]


def _holds_only_text(value: object) -> bool:
    parts = list(value.values()) if isinstance(value, dict) else value
    return not isinstance(parts, list) or all(isinstance(part, str) for part in parts)
