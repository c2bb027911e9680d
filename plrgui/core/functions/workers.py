"""Spreading a function's evaluations over processes, or over an executor of the user's."""

import multiprocessing
import pickle
import signal
import uuid
from collections.abc import Iterator
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager

from plrgui.core.functions.calling import Caller
from plrgui.core.functions.evaluators import Answer, Evaluator, Function, LocalFunction, call
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import whole_number
from plrgui.core.support.progress import checkpoint

Workers = int | Executor | None

_MOST_PROCESSES = 1024
_WORKERS_OF_AN_EXECUTOR = 64
"""An executor does not tell its size, so it gets pieces enough for this many workers."""
_POLL_SECONDS = 0.1

_installed: list[Caller] = []
"""In a worker process of ours, this holds the function that it serves."""


def checked_workers(workers: object) -> int:
    if hasattr(workers, "submit") or hasattr(workers, "map"):
        raise InputError(
            "workers must be a number or a concurrent.futures.Executor, such as a Dask client's "
            "get_executor().",
            "workers",
        )
    return whole_number(workers, "The number of workers", 1, _MOST_PROCESSES, "workers")


@contextmanager
def opened(f: Function, inputs: object, workers: Workers) -> Iterator[Evaluator]:
    """Give the function, ready to be evaluated, and afterwards end any processes started for it."""
    if isinstance(f, Evaluator):  # a hosted file brings its own inputs and workers
        yield f
    elif isinstance(workers, Executor):
        yield _OnExecutor(f, inputs, workers)
    elif workers is None or checked_workers(workers) == 1:
        yield LocalFunction(f, inputs)
    else:
        function = _InProcesses(f, inputs, workers)
        try:
            yield function
        finally:
            function.close()


class _OnExecutor(LocalFunction):
    """A function that is sent to an executor with each piece of the points."""

    def __init__(self, function: Function, inputs: object, executor: Executor) -> None:
        super().__init__(function, inputs)
        self._executor, self.workers = executor, _WORKERS_OF_AN_EXECUTOR
        self._futures: list[Future[Answer]] = []
        if isinstance(executor, ProcessPoolExecutor):
            _require_picklable(self._caller)

    def _submit(self, takes: str, piece: Floats) -> Future[Answer]:
        try:
            return self._executor.submit(_call_task, self._caller, takes, piece, uuid.uuid4().hex)
        except BrokenExecutor:
            raise
        except RuntimeError as problem:
            raise InputError(f"The executor takes no more tasks: {problem}.", "workers") from None

    def _answers(self, takes: str, pieces: list[Floats]) -> Iterator[Answer]:
        futures = self._futures = []
        try:
            futures += (self._submit(takes, piece) for piece in pieces)
            for future in futures:
                # `wait` never counts a task as done that a shutdown has cancelled.
                while not (wait([future], _POLL_SECONDS).done or future.done()):
                    checkpoint()
                yield future.result()
        except CancelledError:
            raise InputError(
                "The executor cancelled the function's tasks, as it does when it is shut down.",
                "workers",
            ) from None
        except BrokenExecutor:
            raise InputError(
                "A worker process ended while it ran the function, perhaps by a crash.", "integrand"
            ) from None
        finally:
            for future in futures:
                future.cancel()


class _InProcesses(_OnExecutor):
    """A function that processes of our own get once, when they start."""

    def __init__(self, function: Function, inputs: object, count: int) -> None:
        LocalFunction.__init__(self, function, inputs)
        if multiprocessing.current_process().daemon:
            raise InputError("A worker of a pool cannot start workers of its own.", "workers")
        # Asking for the default context would fix the start method for the user's whole program.
        method = multiprocessing.get_start_method(allow_none=True)
        context = multiprocessing.get_context(method or multiprocessing.get_all_start_methods()[0])
        if context.get_start_method() != "fork":
            _require_picklable(self._caller)
        self._pool = ProcessPoolExecutor(count, context, _install, (self._caller,))
        self.workers, self._futures = count, []

    def close(self) -> None:
        if not all(future.done() for future in self._futures):
            # Before Python 3.14 there is no public way to stop work that has begun.
            for process in list((getattr(self._pool, "_processes", None) or {}).values()):
                process.kill()
        self._pool.shutdown(cancel_futures=True)

    def _submit(self, takes: str, piece: Floats) -> Future[Answer]:
        return self._pool.submit(_call_installed, takes, piece)


def _require_picklable(caller: Caller) -> None:
    try:
        pickle.dumps(caller)
    except (pickle.PicklingError, AttributeError, TypeError) as problem:
        raise InputError(
            f"The function cannot be sent to other processes: {problem}. Define it, and any "
            "distribution of your own, at the top level of a module.",
            "workers",
        ) from None


def _call_task(caller: Caller, takes: str, points: Floats, name: str) -> Answer:
    """Call the function. A task has a unique name since Dask runs equal calls only once."""
    return call(caller, takes, points)


def _install(caller: Caller) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the process that started this one
    _installed.append(caller)


def _call_installed(takes: str, points: Floats) -> Answer:
    return call(_installed[-1], takes, points)
