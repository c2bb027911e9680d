"""Opening, saving and exporting, all off the GUI thread, and the state that returns at start."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from plrgui.core.fitting.fit import Fit
from plrgui.core.formats.readers import pasted
from plrgui.core.formats.readers.bare_matrices import UnknownBitOrderError
from plrgui.core.formats.readers.load import Contents, naming, read_file, recognise
from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.document import Document
from plrgui.core.formats.writers.points import write_points
from plrgui.core.support.errors import InputError
from plrgui.core.support.writing import replacing, write_text
from plrgui.state.files import work_file
from plrgui.state.files.preferences import Preferences
from plrgui.state.files.work_file import Work
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.state.workspace import Workspace

_AUTOSAVE_MS = 800
_PATIENCE_SECONDS = 3.0


class Documents(QObject):
    """The files of a workspace: what is opened, saved and exported, and the last state."""

    changed = Signal()
    bit_order_needed = Signal(object)
    """Asks the user for a file's bit order, and carries a function to call with the answer."""
    saving_offered = Signal(object)
    """Asks whether to save before the work is replaced, and carries what replaces it."""
    function_opened = Signal(Path)
    fit_restored = Signal(object)

    def __init__(self, workspace: Workspace, folder: Path) -> None:
        super().__init__(workspace)
        self._workspace, self._jobs = workspace, workspace.jobs
        self._last_state, self._preferences_file = (
            folder / "last-state.json",
            folder / "settings.json",
        )
        self.preferences = Preferences.load(self._preferences_file)
        self.path: Path | None = None
        """The file that Save writes to."""
        self._saved: object = None
        """The substance of the work there."""
        self.fit: Fit | None = None
        """The latest, to be saved with the work."""
        self.export: Derived[str] = Derived(self._jobs, "export")
        self.export_format = next(iter(FORMATS))
        self._autosave = QTimer(self, singleShot=True, interval=_AUTOSAVE_MS)
        self._autosave.timeout.connect(self._save_state)
        for signal in (
            workspace.form.changed,
            workspace.table.changed,
            workspace.measurements.changed,
            workspace.study_changed,
            *workspace.view_signals,
        ):
            signal.connect(self._autosave.start)

    @property
    def is_modified(self) -> bool:
        work = self._workspace.work()
        if work is None:
            return False
        if self.path is None:
            is_marked = any(record.is_kept for record in work.history)
            has_more = len(work.history) > 1 or is_marked or bool(work.costly_results)
            return work.settings != RuleSettings() or has_more
        return work.substance != self._saved

    def start(self, file: Path | None) -> None:
        """Bring back the last state, or build a first rule, and then open `file`."""
        workspace, untouched = self._workspace, self._workspace.form.settings

        def begin(last: Work | str) -> None:
            if isinstance(last, Work) and workspace.form.settings is untouched:
                self._restore(last)
                self._resume(last)
            else:
                workspace.build()
            if last and isinstance(last, str):
                workspace.said.emit(last)
            if file:
                self.open(file)

        self._submit("open", self._read_last_state, begin)

    def open(self, path: Path, bit_order: str | None = None) -> None:
        if path.suffix.lower() == ".py":
            self.function_opened.emit(path)
            return

        def opened(found: Work | Contents) -> None:
            self._show(found, path.name, path)
            self._note(path)

        failed = self._asking(lambda order: self.open(path, order))
        self._submit(
            "open", partial(_read, path, bit_order), opened, f"Opening {path.name}", failed
        )

    def add_rules(self, path: Path, bit_order: str | None = None) -> None:
        """Add the rules of other work, or a file's one rule, to the present work."""

        def opened(found: Work | Contents) -> None:
            if isinstance(found, Contents):
                self._show(found, path.name)
                return
            count = self._workspace.add_rules(found)
            rules = "1 rule" if count == 1 else f"{count} rules"
            others = " The others were there already." if count < len(found.history) else ""
            self._workspace.said.emit(f"Added {rules} from {path.name} under Rules.{others}")

        failed = self._asking(lambda order: self.add_rules(path, order))
        self._submit(
            "open", partial(_read, path, bit_order), opened, f"Opening {path.name}", failed
        )

    def new(self) -> None:
        """Start afresh, as at the very first start."""

        def begin() -> None:
            self.path = self._saved = None
            self._workspace.begin_new()
            self.fit_restored.emit(None)
            self.changed.emit()

        self._replace_work(begin)

    def paste(self, text: str, bit_order: str | None = None) -> None:
        """The text of a file, or a labelled modulus and vector."""
        self._submit(
            "open",
            lambda: _work_or_net(recognise(text.replace("\r\n", "\n"), bit_order)),
            lambda found: self._show(found, "Pasted"),
            "Reading the pasted text",
            self._asking(lambda order: self.paste(text, order)),
        )

    def enter(self, modulus: str, vector: str, report: Callable[[str], object]) -> None:
        """`report` gets the problem, or an empty text once the rule is taken."""

        def taken(found: Contents) -> None:
            self._show(found, "Pasted")
            report("")

        self._submit(
            "open",
            lambda: Contents(pasted.read(modulus, vector)),
            taken,
            failed=lambda problem: report(str(problem)),
        )

    def save(self, path: Path, then: Callable[[], object] | None = None) -> None:
        """`then` is called only once the file is safely written."""
        work, study = self._work(), self._workspace.study
        if work is None or study is None:
            return

        def saved(_: None) -> None:
            self.path, self._saved = path, work.substance
            self._note(path)
            self._workspace.said.emit(f"Saved the work in {path}.")
            if then:
                then()

        self._submit("write", lambda: write_text(path, work_file.write(work, study)), saved)

    def prepare_export(self, format_name: str) -> None:
        if study := self._workspace.study:
            document = Document(study.net, study)
            self.export.compute((study, format_name), lambda: FORMATS[format_name].write(document))

    def write_export(self, path: Path, format_name: str) -> None:
        """The previewed text, with the file's own name in its command."""
        if study := self._workspace.study:
            document = Document(study.net, study, path.name)
            self.write(path, lambda: FORMATS[format_name].write(document))

    def write(self, path: Path, make: Callable[[], str | bytes]) -> None:
        """`make` runs on the worker thread."""

        def write_content() -> None:
            content = make()
            with replacing(path) as stream:
                stream.write(
                    content.encode(errors="replace") if isinstance(content, str) else content
                )

        self._submit("write", write_content, lambda _: self._workspace.said.emit(f"Saved {path}."))

    def write_points(self, path: Path) -> None:
        workspace, view = self._workspace, self._workspace.view
        if study := workspace.study:
            job = Job(
                "points",
                lambda: write_points(study.net, view.scramble, view.seed, path),
                lambda _: workspace.said.emit(f"Saved the points in {path}."),
                f"Writing {path.name}",
                cancelled=lambda: workspace.said.emit(f"Stopped. {path.name} is as it was."),
            )
            self._jobs.submit(job, queue=True)

    def close(self) -> bool:
        """Finish what is being saved and stop the rest. True if every thread has stopped."""
        self._autosave.stop()
        self._save_state()
        return self._jobs.close(("write",), _PATIENCE_SECONDS)

    def _submit(
        self,
        lane: str,
        function: Callable[[], object],
        done: Callable[[Any], object],
        title: str = "",
        failed: Callable[[InputError], object] | None = None,
    ) -> None:
        job = Job(lane, function, done, title, failed=failed)
        self._jobs.submit(job, queue=True)

    def _asking(self, again: Callable[[str], None]) -> Callable[[InputError], None]:
        def failed(problem: InputError) -> None:
            if isinstance(problem, UnknownBitOrderError):
                self.bit_order_needed.emit(again)
            else:
                self._jobs.refused.emit(str(problem))

        return failed

    def _show(self, found: Work | Contents, name: str, path: Path | None = None) -> None:
        if isinstance(found, Contents):
            self._workspace.adopt(found.net, name, found.own, found.built_for)
            if found.notice:
                self._workspace.said.emit(found.notice)
            return

        def take() -> None:
            self.path, self._saved = path, found.substance
            self._restore(found)
            self.changed.emit()

        self._replace_work(take)

    def _replace_work(self, replace_it: Callable[[], None]) -> None:
        if self.is_modified:
            self.saving_offered.emit(replace_it)
        else:
            replace_it()

    def _work(self) -> Work | None:
        work = self._workspace.work()
        return work and replace(work, fit=self.fit)

    def _restore(self, work: Work) -> None:
        self._workspace.restore(work)
        self.fit_restored.emit(work.fit)

    def _resume(self, last: Work) -> None:
        if self.preferences.work_file:
            self.path = Path(self.preferences.work_file)
            self._saved = last.substance if self.preferences.work_is_saved else None
            self.changed.emit()

    def _note(self, path: Path) -> None:
        self.preferences.remember(path)
        self._autosave.start()
        self.changed.emit()

    def _read_last_state(self) -> Work | str:
        """The state, or what to tell the user instead."""
        try:
            if not self._last_state.exists():
                return ""
            contents = read_file(self._last_state)
            work = work_file.read(contents.net, contents.json)
            work.current.settings.request()
        except (InputError, OSError) as problem:
            aside = self._last_state.with_name("last-state-unread.json")
            with contextlib.suppress(OSError):
                self._last_state.replace(aside)
            return f"The last state was set aside as {aside.name}. {problem}"
        return work

    def _save_state(self) -> None:
        work, study = self._work(), self._workspace.study
        if work:
            self.preferences.work_file = str(self.path.absolute()) if self.path else ""
            self.preferences.work_is_saved = not self.is_modified

        def write() -> None:
            self.preferences.save(self._preferences_file)
            if work and study:
                write_text(self._last_state, work_file.write(work, study))

        def failed(problem: InputError) -> None:
            self._workspace.said.emit(f"This state will not return at the next start. {problem}")

        self._submit("write", write, lambda _: None, failed=failed)


def _read(path: Path, bit_order: str | None) -> Work | Contents:
    contents = read_file(path, bit_order)
    with naming(path):
        return _work_or_net(contents)


def _work_or_net(contents: Contents) -> Work | Contents:
    return work_file.read(contents.net, contents.json) if "work" in contents.json else contents
