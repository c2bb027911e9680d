"""One process that runs `guest.py`: starting it, talking to it, and ending all that it started."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
from io import BufferedReader
from pathlib import Path
from typing import IO, Any

import numpy as np
import psutil

from plrgui.core.functions.hosted import guest
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.files import shown_path
from plrgui.frozen import users_environment

Message = dict[str, Any]
"""An answer's line of JSON, with the array that followed it under the key "values"."""

_KEPT_OUTPUT = 2000
_LONGEST_LINE = 2**26
_ENVIRONMENT = {"MPLBACKEND": "Agg", "PYTHONIOENCODING": "utf-8:backslashreplace"}
"""A plot must not wait for its window to be closed, and on Windows pipes are not UTF-8."""


class GuestProcess:
    """A process that serves a user's function. It puts each answer, with itself, on a queue."""

    def __init__(
        self,
        python: str,
        arguments: list[str],
        answers: "queue.SimpleQueue[tuple[GuestProcess, Message | None]]",
    ) -> None:
        """Start the process. It puts None on the queue if it does not answer as it should."""
        self._answers = answers
        self._requests: queue.SimpleQueue[tuple[str, Floats] | None] = queue.SimpleQueue()
        self._output = b""
        self._descendants: set[psutil.Process] = set()
        try:
            self._process = subprocess.Popen(
                [python, "-B", "-u", guest.__file__, *arguments, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=users_environment() | _ENVIRONMENT,
                start_new_session=True,  # so that its own workers can be found after a crash
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except (OSError, ValueError) as problem:
            reason = getattr(problem, "strerror", None) or problem
            message = f"Cannot start the Python {shown_path(Path(python))}: {reason}."
            raise InputError(message, "integrand") from None
        # Pipes block, so threads tend them and this one stays free to cancel.
        self._listener = threading.Thread(
            target=self._listen, args=[self._process.stderr], daemon=True
        )
        self._listener.start()
        threading.Thread(target=self._converse, daemon=True).start()

    @property
    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def ask(self, takes: str, points: Floats) -> None:
        self._requests.put((takes, points))

    def note_descendants(self) -> None:
        """Remember the processes that it has started, which cannot be traced once it has ended."""
        if not self.has_ended:
            with contextlib.suppress(psutil.Error):
                self._descendants.update(psutil.Process(self._process.pid).children(recursive=True))

    def ask_to_end(self) -> None:
        """Let it end as a script does, with its files flushed and its `atexit` functions run."""
        self.note_descendants()
        self._requests.put(None)

    def end(self, seconds: float) -> None:
        """Give it so long to end by itself, and then kill whatever is left."""
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(seconds)
        finally:
            if sys.platform != "win32":
                with contextlib.suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            for descendant in self._descendants:
                with contextlib.suppress(psutil.Error):
                    descendant.kill()
            self._process.kill()
            self._process.wait()
        self._listener.join(1)

    def failure(self, name: str) -> str:
        """Say why the process has not answered for the function of this name."""
        try:
            status = self._process.wait(2)
        except subprocess.TimeoutExpired:
            return "The program chosen as Python does not answer as Python would."
        self.end(0)
        how = f"ended with status {status}"
        if status < 0:
            how = f"crashed ({signal.strsignal(-status)})"
        return f"The process that ran {name} {how}. {self.last_output()}".strip()

    def last_output(self) -> str:
        lines = self._output.decode(errors="replace").strip().splitlines()
        return f"It last printed {quoted(lines[-1], 100)}." if lines else ""

    def _converse(self) -> None:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None
        assert answers is not None
        with contextlib.suppress(OSError), requests, answers:
            self._answers.put((self, _read_answer(answers)))
            while (request := self._requests.get()) is not None:
                takes, points = request
                with contextlib.suppress(OSError):  # its answer, or the lack of one, says why
                    header = json.dumps({"takes": takes, "shape": points.shape}) + "\n"
                    requests.write(header.encode() + points.astype("<f8", copy=False).tobytes())
                    requests.flush()
                self._answers.put((self, _read_answer(answers)))

    def _listen(self, stream: BufferedReader) -> None:
        with stream:
            while more := stream.read1():
                self._output = (self._output + more)[-_KEPT_OUTPUT:]


def _read_answer(answers: IO[bytes]) -> Message | None:
    try:
        message: Message = json.loads(answers.readline(_LONGEST_LINE))
        if "shape" in message:
            count, outputs = message["shape"]
            data = answers.read(8 * count * outputs)
            message["values"] = np.frombuffer(data, "<f8").reshape(count, outputs)
        return message if message.keys() & {"values", "names", "problem"} else None
    except (AttributeError, OSError, TypeError, ValueError):
        return None
