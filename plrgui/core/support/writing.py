"""Writing files so that a failure loses nothing: into a draft, which then takes their place."""

import hashlib
import os
import re
import secrets
import shutil
import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

import psutil

from plrgui.core.support.errors import InputError
from plrgui.core.support.files import reason_for, shown_path
from plrgui.core.support.phrases import size_in_words

_DRAFT = re.compile(
    r"\.plrgui-(?:(?P<host>[0-9a-f]{8})-)?(?P<process>[0-9]{1,9})-[0-9a-f]{8}\.part"
)
_ABANDONED_AFTER_SECONDS = 24 * 3600
_PAUSES_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]

_own_drafts: set[Path] = set()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode(errors="replace"))


@contextmanager
def replacing(path: Path, size: int = 0) -> Iterator[BinaryIO]:
    """Open a stream whose content takes the file's place only once it is whole and on disk."""
    with _explained(path):
        path = _expanded(path)
        if _is_pipe_or_device(path):
            with path.open("wb") as stream:  # it has no old content to keep
                yield stream
            return
        target = _checked_target(path)
        _remove_abandoned_drafts(target.parent)
        if size > (free := shutil.disk_usage(target.parent).free):
            needed = f"it takes {size_in_words(size)}, and the disk has {size_in_words(free)} free"
            raise OSError(0, needed)
        with _draft_beside(target) as draft:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            _replace_patiently(draft, target)


def require_writable(path: Path) -> None:
    """Refuse a file that cannot be written, before a long job. On Windows only trying tells."""
    with _explained(path):
        path = _expanded(path)
        if not _is_pipe_or_device(path):
            with _draft_beside(_checked_target(path)) as draft:
                draft.open("xb").close()


def discard_drafts() -> None:
    """Delete this process's drafts, when it is about to end without unwinding."""
    for draft in list(_own_drafts):
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as problem:
        raise InputError(f"Cannot write {shown_path(path)}: {reason_for(problem)}.") from None


def _expanded(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:
        raise OSError(0, "that home folder is not known") from None


def _is_pipe_or_device(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _checked_target(path: Path) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_symlink():
        raise OSError(0, "its links go round in a circle")
    if target.is_dir():
        raise OSError(0, "it is a folder")
    if not target.parent.is_dir():
        raise OSError(0, "its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(0, "the file is read-only")
    return target


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".plrgui-{_host()}-{os.getpid()}-{secrets.token_hex(4)}.part")
    _own_drafts.add(draft)
    try:
        with _discarding_on_signals():
            yield draft
    except PermissionError:
        if draft.exists():
            raise
        raise OSError(0, "its folder is read-only, or belongs to someone else") from None
    finally:
        with suppress(OSError):
            draft.unlink()
        _own_drafts.discard(draft)


@contextmanager
def _discarding_on_signals() -> Iterator[None]:
    """Delete the drafts if SIGTERM or SIGHUP ends the process, unless a program handles these."""

    def end(number: int, _: object) -> None:
        discard_drafts()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_main = threading.current_thread() is threading.main_thread()
    unhandled = [x for x in _ENDING_SIGNALS if is_main and signal.getsignal(x) == signal.SIG_DFL]
    for number in unhandled:
        signal.signal(number, end)
    try:
        yield
    finally:
        for number in unhandled:
            signal.signal(number, signal.SIG_DFL)


def _replace_patiently(draft: Path, target: Path) -> None:
    """Replace the target, trying again while Windows refuses because a program has it open."""
    for pause in (0, *_PAUSES_SECONDS):
        time.sleep(pause)
        with suppress(PermissionError):
            os.replace(draft, target)
            return
    raise OSError(
        0, "another program has it open, or it is protected. Close it there, or use another name"
    )


@cache
def _host() -> str:
    """Return a mark that is the same wherever a process id means the same process."""
    container = 0
    with suppress(OSError):
        container = os.stat("/proc/self/ns/pid").st_ino
    marks = socket.gethostname(), round(psutil.boot_time()), container
    return hashlib.sha256(ascii(marks).encode()).hexdigest()[:8]


def _remove_abandoned_drafts(folder: Path) -> None:
    """Delete the drafts that killed exports left. Another host's go only once they are old."""
    for draft in folder.glob(".plrgui-*.part"):
        if owner := _DRAFT.fullmatch(draft.name):
            has_ended = owner["host"] == _host() and not psutil.pid_exists(int(owner["process"]))
            with suppress(OSError):
                if has_ended or time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    draft.unlink()
