"""Progress and cancelling for long work, which stays plain functions.

A loop wraps its iterable in `tracked`, and work in several parts shares itself out with `split`.
Each item or part gets its own stretch of the whole, which the loops inside it divide again.
Without a watcher both do nothing. A watcher cancels the work by raising an exception.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TypeVar

T = TypeVar("T")

Report = Callable[[T], object]
"""Takes a usable result so far."""


def ignore(_: object) -> None:
    """Do nothing. This is the `Report` of a caller who waits for the final result."""


@dataclass
class _Meter:
    """A thread's watcher, and the stretch of the whole that its present work stands for."""

    watcher: Callable[[float], object]
    start: float = 0.0
    end: float = 1.0
    """With `start`, the stretch that is left for the code now running."""


_meter: ContextVar[_Meter | None] = ContextVar("plrgui_meter", default=None)


@contextmanager
def watching(watcher: Callable[[float], object]) -> Iterator[None]:
    """Have this thread's work call `watcher` with the fraction that is done."""
    token = _meter.set(_Meter(watcher))
    try:
        yield
    finally:
        _meter.reset(token)


def checkpoint() -> None:
    """Give the watcher a chance to cancel the work."""
    if meter := _meter.get():
        meter.watcher(meter.start)


def tracked(items: Sequence[T], cost: Callable[[T], float] | None = None) -> Iterator[T]:
    """Yield the items and report progress, with equal shares or with shares by their `cost`."""
    if cost is None:
        return counted(items, len(items))
    return _stepping(items, accumulate(map(cost, items)), sum(map(cost, items)))


def counted(items: Iterable[T], count: int) -> Iterator[T]:
    """Do what `tracked` does, for `count` items that are made as they are needed."""
    return _stepping(items, range(1, count + 1), count)


def split(*costs: float) -> list[AbstractContextManager[None]]:
    """Return one context for each part of the work, by its cost. Enter them in order."""
    meter = _meter.get()
    start, end = (meter.start, meter.end) if meter else (0.0, 0.0)
    unit = (end - start) / (sum(costs) or 1)
    marks = [start + unit * done for done in accumulate(costs, initial=0.0)]
    return [_stretch(low, high) for low, high in pairwise(marks)]


def aside() -> AbstractContextManager[None]:
    """Return a context for work that can be cancelled, and is too small to count as progress."""
    return split(0)[0]


@contextmanager
def _stretch(start: float, end: float) -> Iterator[None]:
    meter = _meter.get()
    if meter is None:
        yield
        return
    outer_end = meter.end
    meter.start, meter.end = start, end
    try:
        checkpoint()
        yield
    finally:
        meter.start, meter.end = end, outer_end


def _stepping(items: Iterable[T], done_after: Iterable[float], total: float) -> Iterator[T]:
    meter = _meter.get()
    if meter is None:
        yield from items
        return
    start, end = meter.start, meter.end
    unit, before = (end - start) / (total or 1), 0.0
    try:
        for item, after in zip(items, done_after, strict=False):
            meter.start, meter.end = start + unit * before, start + unit * after
            meter.watcher(meter.start)
            yield item
            before = after
    finally:
        meter.start = meter.end = end
