"""Long work as generators of progress. Closing the generator cancels the work."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")
Item = TypeVar("Item")


@dataclass(frozen=True)
class Progress:
    fraction: float
    partial: Any = None
    """A usable result so far, of the type that the task returns."""


Task = Generator[Progress, None, T]


def finish(task: Task[T], watch: Callable[[Progress], object] | None = None) -> T:
    with closing(task):
        while True:
            try:
                progress = next(task)
            except StopIteration as end:
                result: T = end.value
                return result
            if watch:
                watch(progress)


def stage(
    task: Task[T], start: float, end: float, partial: Callable[[T], object] | None = None
) -> Task[T]:
    """Run `task` as the span from `start` to `end` of a larger one.

    Its partial results are passed through `partial`, or dropped.
    """
    with closing(task):
        while True:
            try:
                step = next(task)
            except StopIteration as stop:
                result: T = stop.value
                return result
            so_far = partial(step.partial) if partial and step.partial is not None else None
            yield Progress(start + (end - start) * step.fraction, so_far)


def single_step(function: Callable[[], T]) -> Task[T]:
    yield Progress(0.0)
    return function()


def thread_count() -> int:
    chosen = os.environ.get("PLRGUI_THREADS", "")
    return max(1, int(chosen)) if chosen.isdecimal() else min(os.cpu_count() or 1, 8)


def in_parallel(
    function: Callable[[Item], T], items: Iterable[Item], worthwhile: bool = True
) -> Generator[T, None, None]:
    """`map` on several threads. Results keep their order, so sums do not depend on the count."""
    threads = thread_count() if worthwhile else 1
    if threads == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(threads, thread_name_prefix="plrgui")
    waiting: deque[Future[T]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(function, item))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
