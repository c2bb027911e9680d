"""Work on several threads, with results that do not depend on how many there are."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
Item = TypeVar("Item")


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
