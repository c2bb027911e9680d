"""The adapter that runs the core's work on worker threads.

A lane runs one job at a time. Each job ends exactly once, on the GUI thread: done, cancelled or
failed. Whatever a job produces after that is dropped.
"""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from plrgui.core.support.errors import InputError
from plrgui.core.support.progress import watching

_POLL_MS = 80
_COSTLY_SECONDS = 0.6


@dataclass(eq=False)
class Job:
    """Work for one lane, and the functions that the GUI thread calls with its outcome.

    `done` gets the result, `partial` each result so far, and `failed` an `InputError`.
    """

    lane: str
    work: Callable[[], object]
    done: Callable[[Any], object]
    title: str = ""
    """A job with a title is shown in the status bar, and the user can cancel it."""
    partial: Callable[[Any], object] | None = None
    failed: Callable[[InputError], object] | None = None
    cancelled: Callable[[], object] | None = None
    began: float = field(default_factory=time.monotonic)
    expected: float = 0.0
    """The estimated time in seconds, or 0 where there is none."""
    is_worth_keeping: bool = True
    """Whether the user is asked before a close ends it, if it has a title and is a long one."""
    fraction: float = 0.0
    ended: bool = False
    latest: Any = None
    delivered: Any = None
    result: Any = None
    problem: Exception | None = None


class _Stopped(BaseException):
    """Unwinds the work of a job that has ended."""


_running: ContextVar[Job] = ContextVar("plrgui_job")


def offer(partial: object) -> None:
    """Hand a result so far to the running job's `partial`. Work passes this as its `Report`."""
    _running.get().latest = partial


class Jobs(QObject):
    """The running jobs, with one worker thread for each lane."""

    changed = Signal()
    refused = Signal(str)
    """An InputError that the job itself had no place for."""
    crashed = Signal(object)
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._active: list[Job] = []
        self._threads: dict[str, ThreadPoolExecutor] = {}
        self._futures: dict[Future[None], Job] = {}
        self._closed = False
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._report)
        self._finished.connect(self._conclude, Qt.ConnectionType.QueuedConnection)

    def submit(self, job: Job, queue: bool = False) -> None:
        """Start a job in place of the lane's present one, or with `queue` after it."""
        if self._closed:
            return
        if not queue:
            self.drop(job.lane)
        if job.lane not in self._threads:
            self._threads[job.lane] = ThreadPoolExecutor(1, f"plrgui-{job.lane}")
        self._active.append(job)
        self._futures = {future: old for future, old in self._futures.items() if not future.done()}
        self._futures[self._threads[job.lane].submit(self._work, job)] = job
        if not self._poll.isActive():
            self._poll.start()
        self.changed.emit()

    def is_busy(self, lane: str | None = None) -> bool:
        return any(lane in (None, job.lane) for job in self._active)

    def titled(self) -> list[Job]:
        """Return the jobs that the user can see and cancel, with the oldest first."""
        return [job for job in self._active if job.title]

    def shown(self) -> Job | None:
        """Return the newest job with a title, which is the one that Esc cancels."""
        return next(reversed(self.titled()), None)

    def drop(self, lane: str) -> None:
        """End a lane's jobs because their results are no longer wanted."""
        for job in [job for job in self._active if job.lane == lane]:
            self._end(job)

    def cancel(self, job: Job | None = None) -> None:
        """Stop a job, by default the one shown, and keep what it has so far."""
        job = job or self.shown()
        if job is None or job.ended:
            return
        self._deliver_partial(job)
        self._end(job)
        if job.cancelled:
            job.cancelled()

    def costly(self) -> list[Job]:
        """Return the running jobs that the user would be sorry to lose."""
        now = time.monotonic()
        titled = (job for job in self.titled() if job.is_worth_keeping)
        return [job for job in titled if max(job.expected, now - job.began) > _COSTLY_SECONDS]

    def finish(self, lane: str) -> bool:
        """Wait for a lane's jobs and deliver their outcomes. Return whether the last succeeded."""
        jobs = [job for job in self._active if job.lane == lane]
        wait([future for future, job in self._futures.items() if job in jobs])
        for job in jobs:
            self._conclude(job)
        return not jobs or jobs[-1].problem is None

    def close(self, patience: float) -> bool:
        """Stop every job, and return whether all threads have ended within `patience` seconds."""
        self._closed = True
        self._poll.stop()
        for job in self._active:
            job.ended = True
        self._active.clear()
        stopped = not wait(self._futures, patience).not_done
        for threads in self._threads.values():
            threads.shutdown(wait=stopped)
        return stopped

    def _work(self, job: Job) -> None:
        """Do a job's work. This is the only method here that runs on a worker thread."""

        def watch(fraction: float) -> None:
            if job.ended:
                raise _Stopped
            job.fraction = fraction

        running = _running.set(job)
        try:
            watch(0.0)
            with watching(watch):
                job.result = job.work()
        except _Stopped:
            pass
        except MemoryError:
            job.problem = InputError("The memory ran out. Use a smaller m.", "m")
        except Exception as problem:
            job.problem = problem
        finally:
            _running.reset(running)
        if not job.ended:
            self._finished.emit(job)

    def _conclude(self, job: Job) -> None:
        if job.ended:
            return
        problem = job.problem
        self._end(job)
        if problem is None:
            job.done(job.result)
        elif not isinstance(problem, InputError):
            if job.cancelled:
                job.cancelled()
            self.crashed.emit(problem)
        elif job.failed:
            job.failed(problem)
        else:
            self.refused.emit(str(problem))

    def _end(self, job: Job) -> None:
        job.ended = True
        self._active.remove(job)
        if not self._active:
            self._poll.stop()
        self.changed.emit()

    def _report(self) -> None:
        for job in list(self._active):
            if time.monotonic() - job.began > _POLL_MS / 1000:
                self._deliver_partial(job)
        self.changed.emit()

    def _deliver_partial(self, job: Job) -> None:
        latest = job.latest
        if job.partial and not job.ended and latest is not job.delivered:
            job.delivered = latest
            job.partial(latest)
