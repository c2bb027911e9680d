"""Saving work, under one rule: what cost the user time or thought is dropped only after a question.

Whatever replaces the work goes through `replace_work`, and closing through `try_to_close`.
"""

import os
from collections.abc import Callable
from copy import deepcopy
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from plrgui.core.support.errors import InputError
from plrgui.core.support.writing import write_text
from plrgui.state.files import work_file
from plrgui.state.files.autosave import ORIGIN_KEY, Autosave, WorkOrigin, file_digest
from plrgui.state.files.exports import WRITING, WRITING_POINTS
from plrgui.state.files.preferences import Preferences
from plrgui.state.files.work_file import Work
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace

AUTOSAVING = "autosave"
_AUTOSAVE_MS = 800
_PATIENCE_SECONDS = 3.0
_SLOW_RESULT_SECONDS = 30.0

Action = Callable[[], object]


@dataclass
class WorkOnDisk:
    """The file that Save writes to, and what this window knows of its content."""

    path: Path
    digest: str
    substance: object = None
    """The `Work.substance` that the file holds, or None if that is not known."""


class Saving(QObject):
    """Saves the work when asked and by itself, and asks before any of it would be lost.

    Each question is a signal, whose last argument is the action to call if the user agrees.
    """

    changed = Signal()
    saving_offered = Signal(str, object)
    """Asks whether to save before the action, and gives the reason if it is an unusual one."""
    stopping_offered = Signal(list, object)
    """Asks whether to stop the jobs with these titles."""
    dropping_offered = Signal(list, object)
    """Asks whether to drop these slow results, which saved work does not hold."""
    overwriting_offered = Signal(object, object)
    """Asks whether to overwrite a file that has changed. It also carries what follows a save."""

    def __init__(self, workspace: Workspace, folder: Path) -> None:
        super().__init__(workspace)
        self._workspace, self._jobs = workspace, workspace.jobs
        self._preferences_file = folder / "settings.json"
        self.preferences = preferences = Preferences.load(self._preferences_file)
        self._preferences_as_stored = deepcopy(preferences)
        self.autosave = Autosave(
            folder, WorkOrigin(preferences.work_file, "", preferences.work_is_saved)
        )
        self._on_disk: WorkOnDisk | None = None
        self.save_count = 0
        self._autosave_problem = ""
        self._pause = QTimer(self, singleShot=True, interval=_AUTOSAVE_MS)
        self._pause.timeout.connect(self._save_state)
        for signal in (
            self.changed,
            workspace.form.changed,
            workspace.table.changed,
            workspace.measurements.changed,
            workspace.study_changed,
            workspace.point_table_changed,
            *workspace.view_signals,
        ):
            signal.connect(self._pause.start)

    @property
    def path(self) -> Path | None:
        """The file that Save writes to."""
        return self._on_disk.path if self._on_disk else None

    @property
    def is_modified(self) -> bool:
        """Whether the work holds anything that neither its file nor a fresh start would."""
        work = self._workspace.work()
        if work is None:
            return False
        return work.substance != self._on_disk.substance if self._on_disk else not work.is_fresh

    def is_file(self, path: Path) -> bool:
        """Return whether this is the work's own file, under any of its names."""
        return self.path is not None and os.path.realpath(self.path) == os.path.realpath(path)

    def belongs_to(self, on_disk: WorkOnDisk | None) -> None:
        """Note the file of the work that has just been opened, or that it has none."""
        self._on_disk = on_disk
        self.changed.emit()

    def remember(self, path: Path) -> None:
        """Put a file first among the recent ones."""
        self.preferences.remember(path)
        self.changed.emit()

    def save(self, path: Path, then: Action | None = None, overwrites: bool = False) -> None:
        """Write the work to a file, and call `then` once it is safely there.

        If the work's own file has changed since it was read, the user is asked first.
        """
        work, before = self._workspace.work(), self._on_disk
        if work is None:
            return
        is_own_file = self.is_file(path)
        on_disk = before if before and is_own_file else WorkOnDisk(path, "")
        text = self._as_text(work)

        def write() -> bool:
            if is_own_file and not overwrites and file_digest(path) not in ("", on_disk.digest):
                return False
            write_text(path, text())
            on_disk.digest = file_digest(path)  # here, since another save may be next in the lane
            return True

        def ended(is_written: bool) -> None:
            if not is_written:
                self.overwriting_offered.emit(then, partial(self.save, path, then, True))
                return
            on_disk.substance, self._on_disk = work.substance, on_disk
            self.save_count += 1
            self.remember(path)
            self._workspace.said.emit(f"Saved the work in {path}.")
            if then:
                then()

        self._jobs.submit(Job(WRITING, write, ended), queue=True)

    def replace_work(self, replace_it: Action) -> None:
        """Call an action that discards the work, after asking about whatever would be lost."""
        self._jobs.finish(WRITING)
        running = [job for job in self._jobs.costly() if job.lane != WRITING_POINTS]
        if running:
            self._offer_to_stop(running, partial(self.replace_work, replace_it))
        elif self.is_modified:
            self.saving_offered.emit("", replace_it)
        else:
            replace_it()

    def try_to_close(self, again: Action, regardless: Action) -> bool:
        """Return whether the window can close with nothing lost, or else ask the user.

        An answer leads to another try with `again`, or to closing `regardless`.
        """
        if not self._jobs.finish(WRITING):  # the user has still to read why it failed
            return False
        if running := self._jobs.costly():
            self._offer_to_stop(running, again)
            return False
        results = self._jobs.findChildren(Derived)
        if slow := [x for x in results if x.noun and x.seconds > _SLOW_RESULT_SECONDS]:
            self._offer_to_drop(slow, again)
            return False
        self._save_state()
        if self._jobs.finish(AUTOSAVING) or not self.is_modified:
            return True
        self.saving_offered.emit(self._autosave_problem, regardless)
        return False

    def keep_without_asking(self) -> None:
        """Stop the long jobs and keep what they have found, for a close that cannot ask."""
        self._jobs.finish(WRITING)
        for job in self._jobs.costly():
            self._jobs.cancel(job)
        self._save_state()
        self._jobs.finish(AUTOSAVING)

    def close(self) -> bool:
        """Stop all jobs and give up the autosave's slot. Return whether every thread has ended."""
        self._pause.stop()
        have_stopped = self._jobs.close(_PATIENCE_SECONDS)
        self.autosave.release()
        return have_stopped

    def _offer_to_stop(self, running: list[Job], then: Action) -> None:
        def stop() -> None:
            for job in running:
                self._jobs.cancel(job)
            then()

        self.stopping_offered.emit([job.title for job in running], stop)

    def _offer_to_drop(self, results: list[Derived[Any]], then: Action) -> None:
        def drop() -> None:
            for result in results:
                result.clear()
            then()

        self.dropping_offered.emit([result.noun for result in results], drop)

    def _as_text(self, work: Work, **extras: object) -> Callable[[], str]:
        return partial(work_file.write, work, self._workspace.study, extras)

    def _save_state(self) -> None:
        work, on_disk = self._workspace.work(), self._on_disk
        file, digest = (str(on_disk.path.absolute()), on_disk.digest) if on_disk else ("", "")
        origin = asdict(WorkOrigin(file, digest, not self.is_modified))
        text = work and self._as_text(work, **{ORIGIN_KEY: origin})
        before, now = self._preferences_as_stored, deepcopy(self.preferences)
        self._preferences_as_stored = now

        def write() -> None:
            now.save_changes(before, self._preferences_file)
            if text:
                self.autosave.write(text())

        def failed(problem: InputError) -> None:
            self._autosave_problem = f"This work will not return at the next start. {problem}"
            self._workspace.said.emit(self._autosave_problem)

        self._jobs.submit(Job(AUTOSAVING, write, lambda _: None, failed=failed), queue=True)
