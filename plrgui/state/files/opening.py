"""Opening saved work, rules and pasted text, and resuming the work of the last run."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os.path import realpath
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from plrgui.core.formats.readers import pasted
from plrgui.core.formats.readers.bare_matrices import UnknownBitOrderError
from plrgui.core.formats.readers.load import Contents, recognise
from plrgui.core.formats.readers.read_points import read_net_or_points
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.errors import InputError
from plrgui.core.support.files import naming
from plrgui.core.support.progress import ignore
from plrgui.state.files import work_file
from plrgui.state.files.autosave import LastState, WorkOrigin, file_digest
from plrgui.state.files.saving import AUTOSAVING, Saving, WorkOnDisk
from plrgui.state.files.work_file import Work
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace

_OPENING = "open"


class _Opened(NamedTuple):
    """Saved work, a lone net or a table of points, with the digest of the file that held it."""

    found: Work | Contents | PointTable
    digest: str = ""


class Opening(QObject):
    """Reads files and text on a worker thread, and hands what they hold to the workspace."""

    changed = Signal()
    bit_order_needed = Signal(object)
    """Asks the user for a file's bit order, and carries a function to call with the answer."""
    function_opened = Signal(Path)

    def __init__(self, workspace: Workspace, saving: Saving) -> None:
        super().__init__(workspace)
        self._workspace, self._jobs, self._saving = workspace, workspace.jobs, saving
        self.left_behind: list[LastState] = []
        """Unsaved work of other windows that had closed when this one started."""

    def start(self, file: Path | None) -> None:
        """Bring back the last state, or build a first rule, and then open `file`."""
        workspace, untouched = self._workspace, self._workspace.form.settings

        def is_of_file(state: LastState) -> bool:
            return file is not None and realpath(state.origin.file) == realpath(file)

        def look_for_states() -> tuple[list[LastState], str]:
            states, problem = self._saving.autosave.abandoned()
            states = sorted(states, key=lambda state: not is_of_file(state))
            return [*map(_checked_against_its_file, states)], problem

        def begin(found: tuple[list[LastState], str]) -> None:
            states, problem = found
            last = states.pop(0) if states and workspace.form.settings is untouched else None
            self.left_behind = [state for state in states if not state.origin.is_saved]
            self.changed.emit()
            words = [problem, self._resume(last) if last else ""]
            if last is None:
                workspace.build()
            if file and last and is_of_file(last) and last.origin.digest:
                if not last.origin.is_saved:
                    words.append(f"The unsaved changes to {file.name} are back.")
            elif file:
                self.open(file)
            if self.left_behind:
                words.append("Other unsaved work is under File > Open recent.")
            if any(words):
                workspace.said.emit(" ".join(filter(None, words)))

        self._jobs.submit(Job(AUTOSAVING, look_for_states, begin), queue=True)

    def recover(self, state: LastState) -> None:
        """Open work that another window left behind, in place of the present work."""

        def resume() -> None:
            self.left_behind = [other for other in self.left_behind if other is not state]
            self.changed.emit()
            self._workspace.said.emit(self._resume(state))

        self._saving.replace_work(resume)

    def new(self) -> None:
        """Start afresh, as at the very first start."""

        def begin() -> None:
            self._workspace.begin_new()
            self._saving.belongs_to(None)

        self._saving.replace_work(begin)

    def open(self, path: Path, bit_order: str | None = None) -> None:
        """Show the saved work, the rule, the points or the function that a file holds."""
        if path.suffix.lower() == ".py":
            self._workspace.integrate.look(runs_file="", results_files=())
            self.function_opened.emit(path)
            return

        def show(opened: _Opened) -> None:
            self._show(opened, path.name, path)
            self._saving.remember(path)

        self._read(partial(_read, path, bit_order), show, path.name, partial(self.open, path))

    def add_rules(self, path: Path, bit_order: str | None = None) -> None:
        """Add the rules of other work, or a file's one rule, to the present work."""

        def add(opened: _Opened) -> None:
            if not isinstance(work := opened.found, Work):
                self._show(opened, path.name)
                return
            count = self._workspace.add_rules(work)
            rules = "1 rule" if count == 1 else f"{count} rules"
            others = " The others were there already." if count < len(work.history) else ""
            self._workspace.said.emit(f"Added {rules} from {path.name} under Rules.{others}")

        self._read(partial(_read, path, bit_order), add, path.name, partial(self.add_rules, path))

    def paste(self, text: str, bit_order: str | None = None) -> None:
        """Read the text of any file, or a labelled modulus and vector."""
        self._read(
            lambda: _Opened(_work_or_net(recognise(text.replace("\r\n", "\n"), bit_order))),
            lambda opened: self._show(opened, "Pasted"),
            "the pasted text",
            partial(self.paste, text),
        )

    def enter(self, modulus: str, vector: str, report: Callable[[str], object]) -> None:
        """Read a typed rule. `report` gets the problem, or an empty text once the rule is taken."""

        def taken(found: Contents) -> None:
            self._show(_Opened(found), "Pasted")
            report("")

        job = Job(_OPENING, lambda: Contents(pasted.read(modulus, vector)), taken)
        job.failed = lambda problem: report(str(problem))
        self._jobs.submit(job, queue=True)

    def _read(
        self,
        read: Callable[[], _Opened],
        done: Callable[[_Opened], object],
        name: str,
        again_with_bit_order: Callable[[str], object],
    ) -> None:
        def failed(problem: InputError) -> None:
            if isinstance(problem, UnknownBitOrderError):
                self.bit_order_needed.emit(again_with_bit_order)
            else:
                self._jobs.refused.emit(str(problem))

        job = Job(_OPENING, read, done, f"Opening {name}", failed=failed, is_worth_keeping=False)
        self._jobs.submit(job, queue=True)

    def _show(self, opened: _Opened, name: str, path: Path | None = None) -> None:
        found = opened.found
        if isinstance(found, PointTable):
            self._workspace.open_point_table(found)
            return
        if isinstance(found, Contents):
            self._workspace.adopt(found.net, name, found.own, found.built_for)
            if found.notice:
                self._workspace.said.emit(found.notice)
            return

        saves_before = self._saving.save_count

        def take() -> None:
            if path and self._saving.save_count > saves_before and self._saving.is_file(path):
                return  # when asked, the user saved the present work in this very file
            self._workspace.restore(found)
            on_disk = WorkOnDisk(path, opened.digest, found.substance) if path else None
            self._saving.belongs_to(on_disk)

        self._saving.replace_work(take)

    def _resume(self, state: LastState) -> str:
        """Show a last state, and return what the user has to know about its file."""
        work, origin = state.work, state.origin
        take_over = partial(self._saving.autosave.take_over, state)
        self._jobs.submit(Job(AUTOSAVING, take_over, ignore), queue=True)
        self._workspace.restore(work)
        on_disk = WorkOnDisk(Path(origin.file), origin.digest)
        on_disk.substance = work.substance if origin.is_saved else None
        self._saving.belongs_to(on_disk if origin.digest else None)
        if origin.file and not origin.digest:
            name = on_disk.path.name
            return f"{name} has changed or gone since this work was left, so the work is untitled."
        return ""


def _checked_against_its_file(state: LastState) -> LastState:
    """Return the state as it may be shown, since stale work must not pass for its file.

    If the file has changed, saved work gives way to the newer file. Any other work counts as
    unsaved, and loses the digest that ties it to the file.
    """
    origin, path = state.origin, Path(state.origin.file)
    if not origin.file or (origin.digest and file_digest(path) == origin.digest):
        return state
    if origin.is_saved:
        with suppress(InputError):
            newer, digest = _read(path, None)
            if isinstance(newer, Work):
                return replace(state, work=newer, origin=replace(origin, digest=digest))
    return replace(state, origin=WorkOrigin(origin.file))


def _read(path: Path, bit_order: str | None) -> _Opened:
    digest = file_digest(path)  # first, so that a change during the reading is noticed later
    contents = read_net_or_points(path, bit_order)
    if isinstance(contents, PointTable):
        return _Opened(contents)
    with naming(path):
        return _Opened(_work_or_net(contents), digest)


def _work_or_net(contents: Contents) -> Work | Contents:
    return work_file.read(contents.net, contents.json) if "work" in contents.json else contents
