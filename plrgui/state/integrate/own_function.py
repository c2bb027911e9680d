"""The function on the Integrate tab: opening it, and what its file says of its variables."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Unpack

from PySide6.QtCore import QObject, Signal

from plrgui.core.examples.integrands import FAMILIES, OWN_FILE, Integrand, make_integrand
from plrgui.core.functions.hosted.hosting import Description, FunctionFile, HostedFunction
from plrgui.core.functions.hosted.outline import Outline, outline
from plrgui.core.support.errors import InputError
from plrgui.core.support.files import read_text
from plrgui.core.support.writing import write_text
from plrgui.locations import resource
from plrgui.state.files.preferences import Preferences
from plrgui.state.integrate.measurements import ChosenFunction
from plrgui.state.integrate.settings import IntegrateChanges
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace

_IGNORED_INPUTS = "The file declares inputs, but the function gets points of the unit cube."


class OwnFunction(QObject):
    """A user's file runs only in `opened`, which only a click calls for it.

    `description` and `outputs` are what its last run showed, and `remark` is what to say of that.
    """

    changed = Signal()
    dimension_needed = Signal(str, object)
    """Asks for the number of variables of a named function, and carries what takes the answer."""
    _heard = Signal(object, str)
    _described = Signal(object, object, int)

    def __init__(self, workspace: Workspace, preferences: Preferences) -> None:
        super().__init__(workspace)
        self._workspace, self._view, self._preferences = workspace, workspace.integrate, preferences
        self.chosen = ChosenFunction.of(self._view.settings)
        self.outline: Derived[Outline] = Derived(workspace.jobs, "function names")
        self.description: Description | None = None
        self.outputs, self.remark = 1, ""
        self._asks_at_once = False
        self._heard.connect(self._hear)
        self._described.connect(self._learn)
        self.outline.changed.connect(self._take_outline)
        self._view.changed.connect(self._refresh)

    @property
    def python(self) -> str:
        return self._preferences.python

    @property
    def has_inputs(self) -> bool:
        """Whether the file has inputs that the function may or may not be given."""
        view, found, described = self._view.settings, self.outline.value, self.description
        if described:
            return not described.takes_each_variable and (
                described.ignores_inputs or bool(described.inputs)
            )
        is_optional = found is not None and found.arguments.get(view.function_name, 0) <= 1
        return view.uses_inputs or bool(found and found.has_inputs and is_optional)

    def choose(self, integrand: str) -> None:
        self._view.look(integrand=integrand)
        if integrand in FAMILIES and (s := FAMILIES[integrand].dimension):
            self._workspace.edit(s=s)

    def choose_python(self, python: str) -> None:
        self._preferences.python = python.strip()
        self.changed.emit()

    def choose_file(self, path: Path) -> None:
        self._asks_at_once = True
        self.outline.clear()
        self._choose(integrand=OWN_FILE, function_file=str(path), function_name="")
        self._refresh()

    def type_path(self, text: str) -> None:
        if text != self._view.settings.function_file:
            self._choose(function_file=text)

    def choose_name(self, name: str) -> None:
        if name != self._view.settings.function_name:
            self._choose(function_name=name)
            self._take_dimension_from_file()

    def use_inputs(self, is_wanted: bool) -> None:
        self._view.look(uses_inputs=is_wanted, knows_dimension=is_wanted)

    def write_starter(self, path: Path, then: Callable[[Path], object]) -> None:
        def write() -> None:
            write_text(path, resource("templates/starter.py.in").read_text(encoding="utf-8"))

        def written(_: None) -> None:
            self.choose_file(path)
            then(path)

        self._workspace.jobs.submit(Job("write", write, written), queue=True)

    def with_dimension(self, then: Callable[[], object]) -> None:
        """Ask for s first if nothing has told it, since a wrong one gives a wrong integral."""
        view = self._view.settings
        if view.integrand != OWN_FILE or view.knows_dimension or not view.function_name:
            then()
            return

        def answered(s: int) -> None:
            self._view.look(knows_dimension=True)
            self._workspace.edit(s=s)
            then()

        self.dimension_needed.emit(view.function_name, answered)

    @contextmanager
    def opened(self, function: ChosenFunction, s: int) -> Iterator[tuple[Integrand, int]]:
        """Give a worker the function, ready to call, with its own s or else this one."""
        if function.kind != OWN_FILE:
            yield make_integrand(function.kind, function.text, s), s
            return
        if not function.text.strip() or not function.name:
            raise InputError("Choose a Python file, and a function in it.")
        path, output = Path(function.text.strip()), function.output - 1
        source = FunctionFile(path, function.name, self.python, function.uses_inputs, output)
        with HostedFunction(source, lambda text: self.say(function, text)) as hosted:
            try:
                description = hosted.description
                self._described.emit(function, description, 0)
                try:
                    yield Integrand(hosted, None), description.s or s
                finally:
                    self._described.emit(function, description, hosted.outputs)
            finally:
                self.say(function, hosted.remarks())

    def say(self, function: ChosenFunction, text: str) -> None:
        """Set the remark on this function, from any thread."""
        self._heard.emit(function, text)

    def _choose(self, **changes: Unpack[IntegrateChanges]) -> None:
        """Choose another function, of which nothing is known yet."""
        unknown = IntegrateChanges(output=1, uses_inputs=False, knows_dimension=False)
        self._view.look(**(changes | unknown))

    def _take_outline(self) -> None:
        found = self.outline.value
        if found and found.names and not self._view.settings.function_name:
            self._view.look(function_name="f" if "f" in found.names else found.names[0])
        if found:
            self._take_dimension_from_file()
            if self._asks_at_once:
                self._asks_at_once = False
                self.with_dimension(lambda: None)
        self.changed.emit()

    def _take_dimension_from_file(self) -> None:
        workspace, found = self._workspace, self.outline.value
        if found is None or self._view.settings.knows_dimension:
            return
        s = found.dimension(self._view.settings.function_name)
        if s or found.has_inputs:
            self._view.look(uses_inputs=found.has_inputs, knows_dimension=True)
        if s:
            workspace.edit(s=s)

    def _hear(self, function: ChosenFunction, text: str) -> None:
        if function == self.chosen:
            is_ignored = self.description is not None and self.description.ignores_inputs
            self.remark = f"{_IGNORED_INPUTS} {text}" if is_ignored else text
            self.changed.emit()

    def _learn(self, function: ChosenFunction, description: Description, outputs: int) -> None:
        """Take in what a run showed of the function. `outputs` is 0 until it has been called."""
        if function == self.chosen:
            self.description, self.outputs = description, outputs or self.outputs
            if description.s and not outputs:
                self._workspace.edit(s=description.s)
            self.changed.emit()

    def _refresh(self) -> None:
        before, self.chosen = self.chosen, ChosenFunction.of(self._view.settings)
        if (before.text, before.name) != (self.chosen.text, self.chosen.name):
            self.outputs = 1
        if self.chosen.kind == OWN_FILE and (path := self.chosen.text.strip()):
            self.outline.compute(path, lambda: outline(Path(path)))
        else:
            self.outline.clear()
        if before != self.chosen:
            self.description, self.remark = None, ""
            self.changed.emit()


def stamp(function: ChosenFunction) -> str:
    """Return a digest of the function's file as it is now, or "" for any other function."""
    if function.kind != OWN_FILE:
        return ""
    return hashlib.sha256(read_text(Path(function.text.strip())).encode()).hexdigest()[:12]
