"""A function in a Python file, run in other processes so that nothing it does can harm this one."""

import contextlib
import queue
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from plrgui.core.functions.calling import POINT, SUSPECTS, UNKNOWN
from plrgui.core.functions.evaluators import Answer, Evaluator
from plrgui.core.functions.hosted.guest_process import GuestProcess, Message
from plrgui.core.functions.hosted.units import lines_to_units
from plrgui.core.functions.sampling import chosen_output, dimension
from plrgui.core.functions.workers import checked_workers
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.files import read_text
from plrgui.core.support.progress import checkpoint, ignore

_POLL_SECONDS = 0.03
_PATIENCE_SECONDS = 10.0
_SECONDS_TO_END = 5.0
_SECONDS_BETWEEN_LOOKS = 1.0


@dataclass(frozen=True)
class FunctionFile:
    """Where a user's function is, and how it is to be run."""

    path: Path
    name: str
    """An empty name stands for the function that returns the inputs in their own units."""
    python: str = ""
    """The program to run it with. Empty for the one that is running."""
    uses_inputs: bool = False
    """Whether a function of one argument gets the units of the file's `inputs`. A function with
    one argument for each variable always does."""
    output: int | None = None
    """The one output to keep, counted from 0. None keeps them all."""
    workers: int = 1
    """How many processes run the file."""


@dataclass(frozen=True)
class Description:
    """What a user's file says of its function's variables."""

    names: tuple[str, ...]
    """The variables' names. There are none if the file does not tell their number."""
    inputs: tuple[dict[str, Any], ...]
    """Each variable's range or distribution, as plain data. There are none on the unit cube."""
    ignores_inputs: bool
    """Whether the file has usable `inputs` that are not used, since `uses_inputs` is off."""
    takes_each_variable: bool
    """Whether the function has one argument for each variable."""
    file_name: str

    @property
    def s(self) -> int | None:
        return len(self.names) or None

    def lines_to_units(self) -> str:
        """Return Python that turns the points `x` into `values` in the inputs' units, if any."""
        return lines_to_units(self.names, self.inputs, self.file_name)


class HostedFunction(Evaluator):
    """A context in which the function can be called. Leaving it ends the processes."""

    def __init__(self, source: FunctionFile, say: Callable[[str], object] = ignore) -> None:
        """Start nothing yet. `say` hears of a long wait, and gets "" when it is over."""
        super().__init__(checked_workers(source.workers))
        self._source, self._say = source, say
        self._heard: queue.SimpleQueue[tuple[GuestProcess, Message | None]] = queue.SimpleQueue()
        self._guests: list[GuestProcess] = []
        self._busy: set[GuestProcess] = set()
        self._greetings: list[Message] = []
        self._last_look = time.monotonic()

    def __enter__(self) -> Self:
        source = self._source
        read_text(source.path)  # for its message, where the file cannot be read
        path = source.path.expanduser().resolve()
        arguments = [str(path), source.name, "yes" if source.uses_inputs else "no"]
        try:
            for _ in range(self.workers):
                process = GuestProcess(source.python or sys.executable, arguments, self._heard)
                self._guests.append(process)
                self._busy.add(process)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.ExitStack() as endings:
            for process in self._guests:
                process.ask_to_end()
                endings.callback(process.end, 0 if process in self._busy else _SECONDS_TO_END)

    def __call__(self, points: Floats) -> Floats:
        """Return one value for each point, or one row for each if there are several outputs."""
        values = self.rows(points)
        return values[:, 0] if values.shape[1] == 1 else values

    def rows(self, points: Floats) -> Floats:
        dimension(points.shape[1], len(self.names))
        values, output = super().rows(points), self._source.output
        return values if output is None else chosen_output(values, output)

    @cached_property
    def description(self) -> Description:
        """What the file says of its variables. This waits until it has run, but calls nothing."""
        while len(self._greetings) < len(self._guests):
            self._greetings.append(self._next_message()[1])
        first, *_ = map(_checked, self._greetings)
        return Description(
            tuple(first["names"]),
            tuple(first["inputs"]),
            first["ignores_inputs"],
            first["takes_each_variable"],
            self._source.path.name,
        )

    @property
    def names(self) -> Sequence[str]:
        return self.description.names

    def remarks(self) -> str:
        """Say how the function was called, and what it last printed."""
        remark = ""
        if self.takes != UNKNOWN:
            kind = "an (n, s) array"
            if self.takes == POINT:
                kind = "one point; one of an array is faster"
            elif self.description.takes_each_variable:
                kind = "one array for each variable"
            remark = f"{self._source.name} was taken as a function of {kind}."
        return f"{remark} {self._guests[0].last_output()}".strip()

    def _answers(self, takes: str, pieces: list[Floats]) -> Iterator[Answer]:
        while self._busy:  # with pieces that were given up after a failure
            self._next_message()
        places: dict[GuestProcess, int] = {}
        finished: dict[int, Message] = {}
        sent = 0
        for place in range(len(pieces)):
            while place not in finished:
                for process in self._guests:
                    if process not in self._busy and sent < len(pieces):
                        process.ask(takes, pieces[sent])
                        self._busy.add(process)
                        places[process], sent = sent, sent + 1
                process, message = self._next_message()
                finished[places[process]] = message
            # Problems are raised in the order of the pieces, whichever process is the quickest.
            message = _checked(finished.pop(place))
            yield message["takes"], message["values"]

    def _next_message(self) -> tuple[GuestProcess, Message]:
        process, message = self._next_heard()
        self._busy.discard(process)
        return process, message or {"problem": process.failure(self._source.name)}

    def _next_heard(self) -> tuple[GuestProcess, Message | None]:
        started, is_late = time.monotonic(), False
        try:
            while True:
                checkpoint()
                self._look_for_descendants()
                with contextlib.suppress(queue.Empty):
                    heard = self._heard.get(timeout=_POLL_SECONDS)
                    if heard[0] in self._busy:  # or else its crash has been reported already
                        return heard
                # Workers that it forked keep its pipe open, so a crash may never show there.
                for process in self._busy:
                    if process.has_ended:
                        return process, None
                if not is_late and time.monotonic() - started > _PATIENCE_SECONDS:
                    is_late = True
                    self._say(
                        f"{self._source.name} has not answered for {_PATIENCE_SECONDS:.0f} s. "
                        "It may be slow, or stuck; cancelling ends it."
                    )
        finally:
            if is_late:
                self._say("")

    def _look_for_descendants(self) -> None:
        if time.monotonic() - self._last_look > _SECONDS_BETWEEN_LOOKS:
            self._last_look = time.monotonic()
            for process in self._guests:
                process.note_descendants()


def _checked(message: Message) -> Message:
    if "problem" in message:
        problem = InputError(quoted(message["problem"], 400)[1:-1], "integrand")
        vars(problem)[SUSPECTS] = message.get("suspects")
        raise problem
    return message
