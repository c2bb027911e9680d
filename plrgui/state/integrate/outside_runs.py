"""The results of runs that another program made, as the Integrate tab shows them."""

from functools import partial
from pathlib import Path

from plrgui.core.outside.estimate_study import Findings, estimate_study
from plrgui.core.support.files import is_among
from plrgui.state.files.exports import WRITING
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace


class OutsideRuns(Derived[Findings]):
    """The findings for the files that the tab's settings name. A worker thread reads them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.jobs, "results", "Reading the results")
        self._workspace, self._view = workspace, workspace.integrate
        self._view.changed.connect(self._follow)

    def open(self, runs: Path, results: Path) -> None:
        self.clear()
        self._view.look(runs_file=str(runs), results_files=(str(results),), result_column=0)
        self._follow()

    def add(self, results: Path) -> None:
        """Add a file of more results, such as those of runs that were made again."""
        files = dict.fromkeys((*self._view.settings.results_files, str(results)))
        self._view.look(results_files=tuple(files))
        self.read_again()

    def read_again(self) -> None:
        self.clear()
        self._follow()

    def close(self) -> None:
        self._view.look(runs_file="", results_files=())

    def write_runs_to_repeat(self, path: Path) -> None:
        settings, found, say = self._view.settings, self.value, self._workspace.said.emit
        if is_among(path, map(Path, (settings.runs_file, *settings.results_files))):
            self._jobs.refused.emit(f"{path.name} is one of the study's files. Give another name.")
        elif found:
            write = partial(found.runs.write_again, found.results.to_repeat, path)
            self._jobs.submit(Job(WRITING, write, lambda _: say(f"Saved {path}.")), queue=True)

    def _follow(self) -> None:
        runs, results = self._view.settings.runs_file, self._view.settings.results_files
        if runs and results:
            self.compute(
                (runs, results), partial(estimate_study, Path(runs), [*map(Path, results)])
            )
        else:
            self.clear()
