"""Where the program's own files are."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def resource(name: str) -> Path:
    """A file of `resources/`, which is inside the package in a wheel and beside it in a clone."""
    installed = _PACKAGE / "resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources") / name


def settings_folder() -> Path:
    chosen = os.environ.get("PLRGUI_SETTINGS")
    return Path(chosen) if chosen else platformdirs.user_config_path("plrgui", appauthor=False)


def cache_folder() -> Path:
    return platformdirs.user_cache_path("plrgui", appauthor=False)
