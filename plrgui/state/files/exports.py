"""Writing rules, points, tables and figures to files, off the GUI thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.document import DEFAULT_PREFIX, Document
from plrgui.core.formats.writers.points import first_points, write_points
from plrgui.core.functions.hosted.hosting import FunctionFile
from plrgui.core.outside.write_runs import write_runs
from plrgui.core.support.writing import replacing
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace

WRITING = "write"
"""The lane of the short writes that a user asks for. Closing the window waits for them."""
WRITING_POINTS = "points"


class Exports:
    """Writes the files that leave the program, and reports each in the status bar."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._jobs = workspace, workspace.jobs
        self.preview: Derived[str] = Derived(self._jobs, "export")
        self.last_format = next(iter(FORMATS))
        self.prefix = DEFAULT_PREFIX

    def prepare_preview(self, format_name: str) -> None:
        """Write the rule on show in this format, as the text of `preview`."""
        if document := self._document(format_name):
            key = document.study, format_name, document.prefix
            self.preview.compute(key, lambda: FORMATS[format_name].write(document))

    def prepare_preview_of_points(self) -> None:
        """Write the first points on show, in their first coordinates, as the text of `preview`."""
        view = self._workspace.view
        if study := self._workspace.study:
            drawn = study.net, view.scramble, view.seed_of_points
            self.preview.compute(drawn, lambda: first_points(*drawn))

    def usage(self, format_name: str) -> str:
        """Return a few lines that get the points on show from a file in this format."""
        document, view = self._document(format_name), self._workspace.view
        if document is None:
            return ""
        return FORMATS[format_name].usage(document, view.scramble, view.seed, view.replicate)

    def write_rule(self, path: Path, format_name: str) -> None:
        """Write the previewed text, with the file's own name in its comments."""
        if document := self._document(format_name, path.name):
            self.write(path, lambda: FORMATS[format_name].write(document))

    def _document(self, format_name: str, file_name: str = "") -> Document | None:
        study = self._workspace.study
        prefix = self.prefix if FORMATS[format_name].takes_prefix else DEFAULT_PREFIX
        return Document(study.net, study, file_name, prefix=prefix) if study else None

    def write(self, path: Path, make: Callable[[], str | bytes]) -> None:
        """Write what `make` returns. It is called on the worker thread."""

        def write_content() -> None:
            content = make()
            with replacing(path) as stream:
                stream.write(
                    content.encode(errors="replace") if isinstance(content, str) else content
                )

        job = Job(WRITING, write_content, lambda _: self._workspace.said.emit(f"Saved {path}."))
        self._jobs.submit(job, queue=True)

    def write_points(self, path: Path) -> None:
        """Write the points on show, with the scramble that the plots use."""
        view = self._workspace.view
        if study := self._workspace.study:
            write = partial(write_points, study.net, view.scramble, view.seed_of_points, path)
            self._write_long(write, "points", path)

    def write_runs(self, path: Path, inputs: FunctionFile, m: int, replicates: int) -> None:
        """Write the first 2^m points on show as runs, in the units of a file's inputs."""
        view = self._workspace.view
        if study := self._workspace.study:
            sampling = view.random_scramble, view.seed, replicates
            net = study.net.leading(min(m, study.net.m))
            self._write_long(partial(write_runs, net, inputs, *sampling, path), "runs", path)

    def _write_long(self, write: Callable[[], object], what: str, path: Path) -> None:
        say = self._workspace.said.emit
        job = Job(
            WRITING_POINTS,
            write,
            lambda _: say(f"Saved the {what} in {path}."),
            f"Writing {path.name}",
            cancelled=lambda: say(f"Stopped. {path.name} is as it was."),
        )
        self._jobs.submit(job, queue=True)
