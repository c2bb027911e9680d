"""Writing rules, points, tables and figures to files, off the GUI thread."""

from collections.abc import Callable
from pathlib import Path

from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.document import Document
from plrgui.core.formats.writers.points import write_points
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

    def prepare_preview(self, format_name: str) -> None:
        """Write the rule on show in this format, as the text of `preview`."""
        if study := self._workspace.study:
            document = Document(study.net, study)
            self.preview.compute((study, format_name), lambda: FORMATS[format_name].write(document))

    def write_rule(self, path: Path, format_name: str) -> None:
        """Write the previewed text, with the file's own name in its command."""
        if study := self._workspace.study:
            document = Document(study.net, study, path.name)
            self.write(path, lambda: FORMATS[format_name].write(document))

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
        """Write the points on show, with the scramble and the seed that the plots use."""
        workspace, view = self._workspace, self._workspace.view
        if study := workspace.study:
            job = Job(
                WRITING_POINTS,
                lambda: write_points(study.net, view.scramble, view.seed, path),
                lambda _: workspace.said.emit(f"Saved the points in {path}."),
                f"Writing {path.name}",
                cancelled=lambda: workspace.said.emit(f"Stopped. {path.name} is as it was."),
            )
            self._jobs.submit(job, queue=True)
