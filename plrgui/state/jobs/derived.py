"""A value that is computed on a worker thread whenever what it depends on changes."""

import time
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from plrgui.core.support.errors import InputError
from plrgui.state.jobs.jobs import Job, Jobs

T = TypeVar("T")


class Derived(QObject, Generic[T]):
    """The `value` of some work, or the `problem` that it met. `changed` announces either.

    A value that saved work does not hold has a `noun`, for the question before it is lost.
    """

    changed = Signal()

    def __init__(self, jobs: Jobs, lane: str, title: str = "", noun: str = "") -> None:
        super().__init__(jobs)
        self._jobs, self._lane, self._title = jobs, lane, title
        self.noun = noun
        self.seconds = 0.0
        """How long the value has taken to compute."""
        self._began = 0.0
        self.key: Hashable = None
        """What the value is, or is being, computed from."""
        self.value: T | None = None
        self.problem = ""
        self._shown_key: Hashable = None

    @property
    def is_running(self) -> bool:
        return self._jobs.is_busy(self._lane)

    def compute(self, key: Hashable, work: Callable[[], T], expected: float = 0.0) -> None:
        """Start the work, unless `key` is the present one. The old value stays until it is done."""
        if key != self.key:
            self.key, self._began = key, time.monotonic()
            job = Job(self._lane, work, self._show, self._title, self._show, expected=expected)
            job.failed, job.cancelled = self._fail, self._stop
            self._jobs.submit(job)

    def clear(self) -> None:
        self._jobs.drop(self._lane)
        self.key = None
        if self.value is not None or self.problem:
            self._show(None)

    def restore(self, value: T) -> None:
        """Take this value in place of computing one."""
        self.clear()
        self._show(value)

    def _show(self, value: T | None, problem: str = "") -> None:
        self.value, self.problem, self._shown_key = value, problem, self.key
        self.seconds = 0.0 if value is None else time.monotonic() - self._began
        self.changed.emit()

    def _fail(self, problem: InputError) -> None:
        self._show(None, str(problem))

    def _stop(self) -> None:
        """After a cancel, keep the value so far, unless it belongs to an earlier key."""
        is_current = self._shown_key == self.key
        self.key = None
        self._show(self.value if is_current else None, self.problem if is_current else "")
