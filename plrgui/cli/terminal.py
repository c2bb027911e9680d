"""Notices and progress on standard error."""

import sys
import time
from collections.abc import Callable
from typing import TypeVar

from plrgui.core.support.progress import watching
from plrgui.core.weights.base import Weights
from plrgui.wording import progress_in_words

T = TypeVar("T")

_WIDTH = 79
_SECONDS_BETWEEN_UPDATES = 0.2


def notice(text: str) -> None:
    print(text, file=sys.stderr)


def show_weights(weights: Weights, given: str | None) -> None:
    """Print the weights as they were read, unless a script gave them in our own spelling."""
    if sys.stderr.isatty() or weights.notices or given not in (None, weights.text):
        notice(f"Weights as read: {weights.first_few()}")
    for text in weights.notices:
        notice(text)


def run(work: Callable[[], T], title: str, state: Callable[[], str] = str) -> T:
    """Do the work, showing its progress or else its `state` if standard error is a terminal."""
    if not sys.stderr.isatty():
        return work()
    started = shown = time.monotonic()

    def show(text: str) -> None:
        print(f"\r{text[:_WIDTH]:<{_WIDTH}}\r", end="", file=sys.stderr, flush=True)

    def watch(fraction: float) -> None:
        nonlocal shown
        if (now := time.monotonic()) - shown > _SECONDS_BETWEEN_UPDATES:
            shown = now
            left = progress_in_words(fraction, now - started)
            show(f"{title}: {fraction:.0%} {left}" if fraction else f"{title}... {state()}")

    try:
        with watching(watch):
            return work()
    finally:
        show("")
