"""Exporting the points on show as a table of runs, for a program that runs elsewhere."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from plrgui.core.functions.hosted.hosting import FunctionFile
from plrgui.core.integration.estimate import ONE_REPLICATE
from plrgui.core.outside.estimate_study import study_size
from plrgui.state.files.exports import Exports
from plrgui.state.workspace import Workspace
from plrgui.views.dialogs.prompts import Dialog, ask_to_open, ask_to_save
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.layout import column, row
from plrgui.views.widgets.scramble import ScrambleControls
from plrgui.views.widgets.text import Note

_PURPOSE = (
    "The table has a row for each run, with its inputs in their own units. Run your program on "
    "every row, and then choose “Open runs and results…” on the Integrate tab."
)
_EXAMPLE = 'The file declares them, as in: inputs = {"L": (1.9, 2.1), "P": scipy.stats.norm(9, 1)}'
_USUAL_REPLICATES, _MOST_REPLICATES = 8, 1000


class RunsDialog(Dialog):
    """Asks for the file of inputs and the number of replicates, and saves the runs."""

    def __init__(
        self, parent: QWidget, workspace: Workspace, exports: Exports, python: str
    ) -> None:
        """`python` is the program that runs users' files."""
        super().__init__(parent, "Export runs for another program")
        self._workspace, self._exports, self._python = workspace, exports, python
        self.inputs = Text("Inputs. The Python file that has each input's range or distribution.")
        self.inputs.display(workspace.integrate.settings.function_file)
        self.browse = button(
            "File…",
            "File. Choose the Python file.",
            lambda: ask_to_open(self, "Choose the inputs", "Python (*.py)", self._take_inputs),
        )
        self.replicates = Number(
            "Replicates. Independent scrambles, whose differences give the interval.",
            1,
            _MOST_REPLICATES,
        )
        self.replicates.display(_USUAL_REPLICATES)
        net = workspace.study.net if workspace.study else None
        self.m = Number(
            "Points. Take the first 2^m points of a sequence. A larger m later keeps these runs.",
            1,
            net.m if net else 1,
        )
        self.m.display(net.m if net else 1)
        self.m.setEnabled(net is not None and net.leading_points_are_usable)
        self.size_note = Note("text")
        self.save = button("Save…", "Save the runs as CSV. This runs the Python file.", self._save)
        self.save.setDefault(True)
        scramble = ScrambleControls(workspace, can_switch_off=False)
        layout = column(
            Note("text", _PURPOSE),
            row("Inputs", self.inputs, self.browse),
            Note(text=_EXAMPLE),
            row("m", self.m, "Replicates", self.replicates, scramble, None),
            self.size_note,
            None,
            row(None, self.close_button, self.save),
        )
        self.fill(layout, 640, 215)
        self.inputs.textChanged.connect(self._display)
        for number in (self.m, self.replicates):
            number.valueChanged.connect(self._display)
        self._display()

    def _take_inputs(self, path: Path) -> None:
        self.inputs.display(str(path))

    def _display(self) -> None:
        study, replicates = self._workspace.study, self.replicates.taken()
        self.save.setEnabled(study is not None and bool(self.inputs.content.strip()))
        size = f"That makes {study_size(2 ** self.m.taken(), replicates)}." if study else ""
        self.size_note.say(f"{size} {ONE_REPLICATE}" if replicates == 1 else size)

    def _save(self) -> None:
        def write(path: Path) -> None:
            inputs = FunctionFile(Path(self.inputs.content.strip()), "", self._python, True)
            self._exports.write_runs(path, inputs, self.m.taken(), self.replicates.taken())
            self.accept()

        ask_to_save(self, "Export the runs", "runs.csv", write)
