"""Serving a function in a user's file from a process of its own.

This file is run as a script, by a Python of the user's choice. It therefore needs only NumPy,
imports nothing of plrgui, and keeps to the syntax of Python 3.8.

Each request and each answer is a line of JSON. If that has a "shape", an array of doubles follows.
The first answer comes unasked, and describes the function.
"""

from __future__ import annotations

import contextlib
import importlib.util
import json
import os
import re
import signal
import sys
import threading
import time
import traceback
import types
from typing import Any, BinaryIO

_FOLDER = os.path.dirname(os.path.abspath(__file__))
_FILE_VARIABLE = "PLRGUI_HOSTED_FILE"
_ALIAS_START = "hosted_"
_SUSPECTS = "_plrgui_suspects"  # as in calling.py


def _our_module(relative_path: str) -> Any:
    """Load one of our files so that it cannot hide a user's module of the same name."""
    path = os.path.normpath(os.path.join(_FOLDER, relative_path))
    spec = importlib.util.spec_from_file_location(_stem(path), path)
    assert spec is not None
    assert spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


def _alias(path: str) -> str:
    """Return a module name for a file whose own is taken or unusable, as model.v2.py's is."""
    return _ALIAS_START + re.sub(r"\W", "_", _stem(path))


class _AliasFinder:
    """Lets a process that multiprocessing spawns import the user's file by its alias."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> Any:
        file = os.environ[_FILE_VARIABLE]
        return importlib.util.spec_from_file_location(name, file) if name == _alias(file) else None


def _load(path: str) -> types.ModuleType:
    """Run the source itself, so that an edit is never hidden by compiled code."""
    stem = _stem(path)
    module = types.ModuleType(_alias(path) if "." in stem or stem in sys.modules else stem)
    module.__file__ = os.environ[_FILE_VARIABLE] = path
    sys.modules[module.__name__] = module
    with open(path, "rb") as stream:
        exec(compile(stream.read(), path, "exec", dont_inherit=True), vars(module))
    return module


def _in_words(problem: BaseException, folder: str) -> str:
    """Return the error as a message, with the last place in the user's own files."""
    if type(problem).__name__ == "UnusableError":
        return str(problem)
    if isinstance(problem, SyntaxError) and problem.filename:
        return f"{os.path.basename(problem.filename)}, line {problem.lineno}: {problem.msg}."
    own = [
        frame
        for frame in traceback.extract_tb(problem.__traceback__)
        if frame.filename.startswith(folder)
        and os.path.dirname(frame.filename) != _FOLDER
        and "site-packages" not in frame.filename[len(folder) :]
    ]
    place = f"{os.path.basename(own[-1].filename)}, line {own[-1].lineno}: " if own else ""
    advice = " Choose the Python that has it." if isinstance(problem, ModuleNotFoundError) else ""
    return f"{place}{type(problem).__name__}: {str(problem).rstrip('.')}.{advice}"


def _open_function(path: str, name: str, uses_inputs: bool) -> tuple[Any, dict[str, Any]]:
    """Run the user's file, and return the function's `Caller` and its description."""
    calling, units = _our_module("../calling.py"), _our_module("units.py")
    sys.path.insert(0, os.path.dirname(path))  # only now, so that it hides none of our imports
    module = _load(path)
    function, inputs = getattr(module, name, None), getattr(module, "inputs", None)
    if not name:
        if inputs is None:
            raise calling.UnusableError(
                f"{os.path.basename(path)} has no inputs. Declare them, as in "
                'inputs = {"L": (1.9, 2.1)}.'
            )
        function = _unchanged
    if not callable(function):
        raise calling.UnusableError(f"{os.path.basename(path)} has no function named {name}.")
    ignores_inputs = False
    # A function of one argument may scale its points itself, with an `inputs` of its own.
    if not uses_inputs and calling.takes_one_argument(function):
        with contextlib.suppress(Exception):
            ignores_inputs = bool(calling.checked_inputs(inputs))
        inputs = None
    try:
        caller = calling.Caller(function, inputs)
    except calling.UnusableError as problem:
        if not name or not calling.takes_one_argument(function):
            raise
        advice = "If inputs means something else in this file, give the number of variables, s."
        raise calling.UnusableError(f"{problem} {advice}") from None
    return caller, {
        "names": caller.names,
        "inputs": [units.described(each) for each in caller.inputs],
        "ignores_inputs": ignores_inputs,
        "takes_each_variable": caller.takes_each_variable,
    }


def _unchanged(values: Any) -> Any:
    return values


def _send(answers: BinaryIO, header: dict[str, Any], data: bytes = b"") -> None:
    answers.write(json.dumps(header).encode() + b"\n" + data)
    answers.flush()


def _serve(caller: Any, folder: str, requests: BinaryIO, answers: BinaryIO) -> None:
    import numpy as np

    while line := requests.readline():
        request = json.loads(line)
        count, s = request["shape"]
        points = np.frombuffer(requests.read(8 * count * s), "<f8").reshape(count, s)
        try:
            takes, values = caller(request["takes"], points)
        except BaseException as problem:
            suspects = getattr(problem, _SUSPECTS, None)
            _send(answers, {"problem": _in_words(problem, folder), "suspects": suspects})
        else:
            _send(answers, {"takes": takes, "shape": values.shape}, values.tobytes())


def _end_with(host: int) -> None:
    """Wait until plrgui has gone, and then end this process even if the function is stuck."""
    if sys.platform == "win32":
        import ctypes

        # On Windows os.getppid keeps its value after the parent has ended.
        synchronize, for_ever, kernel = 0x100000, -1, ctypes.WinDLL("kernel32")
        kernel.OpenProcess.restype = ctypes.c_void_p
        handle = kernel.OpenProcess(synchronize, False, host)
        if not handle or kernel.WaitForSingleObject(ctypes.c_void_p(handle), for_ever) != 0:
            return
    else:
        parent = os.getppid()
        while os.getppid() == parent:
            time.sleep(0.5)
        if os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)  # with the function's own worker processes
    os._exit(1)


def main() -> None:
    path, name, uses_inputs, host = sys.argv[1:]
    folder = os.path.dirname(path)
    if os.path.realpath(sys.path[0]) == os.path.realpath(_FOLDER):
        del sys.path[0]  # this file's neighbours would hide the user's modules
    # The pipes move out of reach, so that the function may print and cannot wait for input.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=_end_with, args=[int(host)], daemon=True).start()
    try:
        os.chdir(folder)
        sys.argv = [path]
        caller, description = _open_function(path, name, uses_inputs == "yes")
    except BaseException as problem:
        _send(answers, {"problem": _in_words(problem, folder)})
        requests.read()  # the host ends this process, once it has seen which others it started
        return
    _send(answers, description)
    _serve(caller, folder, requests, answers)


if __name__ == "__main__":
    main()
elif __name__ == "__mp_main__":
    sys.meta_path.append(_AliasFinder)
