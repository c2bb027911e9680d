"""Where compiled code is kept between runs."""

import contextlib
import hashlib
import logging
import os
import secrets
import shutil
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numba

from plrgui.core.compiling import processor
from plrgui.frozen import is_frozen
from plrgui.locations import cache_folder
from plrgui.version import __version__

_SOURCES = Path(__file__).resolve().parent.parent / "loops"
_LONGEST_NAME = len("01234567.1.nbc.tmp.0123456789abcdef")
"""Windows refuses paths of over 259 characters, so a folder is tried with a name this long."""

_problems: list[str] = []
_compiler_events: list[None] = []


@cache
def code_folder() -> Path | None:
    """Return a writable folder that is new whenever the loops must be compiled again.

    Numba only notices a change to a loop's own file, not to the helpers that it inlines.
    """
    # The standalone folder may be moved, and macOS moves it at every start until the user has.
    copy = f"standalone {__version__}" if is_frozen() else _SOURCES
    setting = _digest(copy, sys.version, numba.__version__, processor.name(), processor.features())
    sources = sorted([*_SOURCES.glob("*.py"), *Path(__file__).parent.glob("*.py")])
    stamps = ((path.stat().st_mtime, path.stat().st_size) for path in sources)
    name = f"{setting}-{_digest(*stamps)}"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    # Writing into the standalone folder would break its signature on macOS.
    beside_sources = [] if is_frozen() else [_SOURCES / "__pycache__"]
    for parent in [*([Path(chosen)] if chosen else beside_sources), cache_folder()]:
        if _is_writable(parent / name):
            for outdated in set(parent.glob(f"{setting}-*")) - {parent / name}:
                shutil.rmtree(outdated, ignore_errors=True)
            return parent / name
    report_problem(f"{parent} cannot be written. Set NUMBA_CACHE_DIR to a short, writable folder")
    return None


def file_stem(function: Callable[..., object]) -> str:
    return _digest(function.__module__, function.__name__)


def is_kept(function: Callable[..., object]) -> bool:
    folder = code_folder()
    return folder is not None and (folder / f"{file_stem(function)}.1.nbc").exists()


def note_compiler() -> None:
    """Record that compiling a loop has begun or ended."""
    _compiler_events.append(None)


def compiler_events() -> int:
    """Return a count that stays the same for as long as nothing is compiled."""
    return len(_compiler_events)


def report_problem(cause: str) -> None:
    if not _problems:
        _problems.append(f"Compiled code cannot be kept, so every start is slow: {cause}.")
        logging.getLogger("plrgui").warning(_problems[0])


def cache_problem() -> str:
    return "".join(_problems)


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:8]


def _is_writable(folder: Path) -> bool:
    """Try once to write in the folder. On Windows, `tempfile` would retry a refusal for ever."""
    probe = folder / secrets.token_hex(_LONGEST_NAME)[:_LONGEST_NAME]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.open("xb").close()
    except OSError:
        return False
    with contextlib.suppress(OSError):
        probe.unlink()
    return True
