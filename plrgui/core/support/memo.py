"""A cache of finished work, bounded by size."""

import threading
from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any, TypeVar

from cachetools import LRUCache

T = TypeVar("T")

_ENTRY_BYTES = 16_384
"""Charged to every entry, so that the number of small ones is bounded too."""


class Memo:
    """Results by key, for any thread. Those unused for longest make room for new ones."""

    def __init__(self, capacity: int = 200 * 2**20) -> None:
        self._entries: LRUCache[Hashable, tuple[Any, int]] = LRUCache(capacity, itemgetter(1))
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            return self._entries.get(key, (None, 0))[0]

    def put(self, key: Hashable, value: object, size: int) -> None:
        """Remember the result. `size` is in bytes, and includes whatever the key keeps alive."""
        size += _ENTRY_BYTES
        if size <= self._entries.maxsize:
            with self._lock:
                self._entries[key] = value, size

    def run(self, key: Hashable, compute: Callable[[], T], size: int) -> T:
        """Return the remembered result, or compute and remember a new one."""
        result: T | None = self.get(key)
        if result is None:
            result = compute()
            self.put(key, result, size)
        return result
