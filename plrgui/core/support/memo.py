"""A cache of finished work, bounded by size."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from plrgui.core.support.tasks import Task

T = TypeVar("T")


class Memo:
    def __init__(self, capacity: int = 200 * 2**20) -> None:
        self._capacity, self._used = capacity, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: object, size: int) -> None:
        """`size` is in bytes, and includes whatever the key keeps alive."""
        size += 16_384  # so that the number of small entries is bounded too
        with self._lock:
            self._used += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self._used > self._capacity:
                self._used -= self._entries.popitem(last=False)[1][1]

    def run(self, key: Hashable, start: Callable[[], Task[T]], size: int) -> Task[T]:
        """The remembered result, or that of the task."""
        result: T | None = self.get(key)
        if result is None:
            result = yield from start()
            self.put(key, result, size)
        return result
