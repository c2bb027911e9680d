"""Work on several threads, with results that do not depend on how many there are."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import TypeVar

T = TypeVar("T")
Item = TypeVar("Item")


def thread_count() -> int:
    chosen = os.environ.get("PLRGUI_THREADS", "")
    return max(1, int(chosen)) if chosen.isdecimal() else min(_usable_cpus(), 8)


def _usable_cpus() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_halves(function: Callable[[int, int], T], size: int) -> tuple[T, T]:
    """Call `function(start, end)` on both halves of the range at once. It suits short steps."""
    later = _partner(os.getpid()).submit(function, size // 2, size)
    try:
        first = function(0, size // 2)
    finally:
        # A partner that has not begun is asleep, or busy for another search.
        second = function(size // 2, size) if later.cancel() else later.result()
    return first, second


def in_shares(function: Callable[[int, int], object], size: int, worthwhile: bool) -> None:
    """Call `function(start, end)` on one share of the range in each thread."""
    threads = thread_count() if worthwhile else 1
    if threads == 1:
        function(0, size)
    elif threads == 2:
        in_halves(function, size)
    else:
        edges = [size * k // threads for k in range(threads + 1)]
        list(in_parallel(lambda span: function(*span), pairwise(edges)))


@cache
def _partner(process: int) -> ThreadPoolExecutor:
    """Return this process's second thread. A fork inherits none, so each process has its own."""
    return ThreadPoolExecutor(1, thread_name_prefix="partner of plrgui")


def in_parallel(
    function: Callable[[Item], T], items: Iterable[Item], worthwhile: bool = True
) -> Generator[T, None, None]:
    """Map on several threads. Results keep their order, so sums do not depend on the threads."""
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
