"""The files from which a window's work returns at the next start.

Each window locks a file of its own, a *slot*, so that no window overwrites another's work. A slot
that no window holds is resumed at a later start, and is reused only if its work is saved elsewhere.
"""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import msgspec
from PySide6.QtCore import QLockFile

from plrgui.core.formats.readers.load import read_file
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_FILE_BYTES
from plrgui.core.support.writing import write_text
from plrgui.state.files import work_file
from plrgui.state.files.work_file import Work

ORIGIN_KEY = "origin"
_SLOT = re.compile(r"last-state(-[0-9]+)?\.json")


@dataclass(frozen=True)
class WorkOrigin:
    """The file that some work was opened from or saved in, if any."""

    file: str = ""
    digest: str = ""
    """The file's digest when it was last read or written."""
    is_saved: bool = False
    """Whether the work holds nothing that would be lost with it."""


@dataclass(frozen=True)
class LastState:
    """The work that a window left in a slot, and when it did so."""

    slot: Path
    work: Work
    origin: WorkOrigin
    time: float


def file_digest(path: Path) -> str:
    """Return a digest of the file's content, or "" if it cannot be a file of saved work."""
    with suppress(OSError):
        if path.is_file() and path.stat().st_size <= MAX_FILE_BYTES:
            return hashlib.sha256(path.read_bytes()).hexdigest()
    return ""


class Autosave:
    """One window's slot. Its methods use the disk, and are called on one worker thread."""

    def __init__(self, folder: Path, origin_before_slots: WorkOrigin) -> None:
        """Take the origin that releases up to 1.2 kept, among the preferences, for their slot."""
        self._folder, self._origin_before_slots = folder, origin_before_slots
        self._slot: Path | None = None
        self._lock: QLockFile | None = None

    def abandoned(self) -> tuple[list[LastState], str]:
        """Return the states that no window holds, and a message about any that cannot be read.

        Unsaved work comes first, and among equals the newest.
        """
        states, problems = [], []
        for slot in self._existing_slots():
            if lock := _locked(slot):
                try:
                    states.append(self._read(slot))
                except (InputError, OSError) as problem:
                    problems.append(
                        f"The last state was set aside as {_set_aside(slot)}. {problem}"
                    )
                finally:
                    lock.unlock()
        states.sort(key=lambda state: (state.origin.is_saved, -state.time))
        return states, " ".join(problems)

    def take_over(self, state: LastState) -> None:
        """Use the state's slot in place of the present one, whose work is no longer wanted.

        Nothing changes if another window has written to the slot, or holds it.
        """
        with suppress(OSError):
            if (lock := _locked(state.slot)) and state.slot.stat().st_mtime == state.time:
                if self._slot:
                    self._slot.unlink(missing_ok=True)
                self.release()
                self._slot, self._lock = state.slot, lock

    def write(self, text: str) -> None:
        with suppress(OSError):  # writing the file then explains the problem
            self._folder.mkdir(parents=True, exist_ok=True)
        if self._slot is None:
            slot, lock = next(self._free_slots())
            write_text(slot, text)  # if this fails, the lock may not be a real one
            self._slot, self._lock = slot, lock
        else:
            write_text(self._slot, text)

    def release(self) -> None:
        if self._lock:
            self._lock.unlock()
        self._slot = self._lock = None

    def _existing_slots(self) -> list[Path]:
        with suppress(OSError):
            return [path for path in self._folder.iterdir() if _SLOT.fullmatch(path.name)]
        return []

    def _free_slots(self) -> Iterator[tuple[Path, QLockFile]]:
        existing = self._existing_slots()
        for number in count(1):
            slot = self._folder / f"last-state{f'-{number}' if number > 1 else ''}.json"
            if (lock := _locked(slot)) and (slot not in existing or self._is_spare(slot)):
                yield slot, lock

    def _is_spare(self, slot: Path) -> bool:
        with suppress(InputError, OSError):
            return self._read(slot).origin.is_saved
        return False

    def _read(self, slot: Path) -> LastState:
        time, contents = slot.stat().st_mtime, read_file(slot)
        work = work_file.read(contents.net, contents.json)
        work.current.settings.request()
        try:
            origin = msgspec.convert(contents.json.get(ORIGIN_KEY), WorkOrigin)
        except msgspec.ValidationError:
            origin = self._origin_before_slots
            with suppress(OSError):
                if origin.file and Path(origin.file).stat().st_mtime <= time:
                    origin = replace(origin, digest=file_digest(Path(origin.file)))
        return LastState(slot, work, origin, time)


def _locked(slot: Path) -> QLockFile | None:
    """Lock the slot, unless a running window has. In a read-only folder, none can."""
    lock = QLockFile(str(slot.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # a lock ends with its process, and never by its age
    is_taken = not lock.tryLock(0) and lock.error() == QLockFile.LockError.LockFailedError
    return None if is_taken else lock


def _set_aside(slot: Path) -> str:
    """Rename a slot that cannot be read, and return its new name."""
    names = (f"{slot.stem}-unread{f'-{n}' if n > 1 else ''}.json" for n in count(1))
    with suppress(OSError):
        return slot.replace(next(x for x in map(slot.with_name, names) if not x.exists())).name
    return slot.name
