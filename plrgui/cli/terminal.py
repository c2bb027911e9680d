"""Notices and progress on standard error."""

import sys
import time
from typing import TypeVar

from plrgui.core.kernels.compiler import is_first_run
from plrgui.core.support.phrases import progress_in_words
from plrgui.core.support.tasks import Progress, Task, finish

T = TypeVar("T")


def notice(text: str) -> None:
    print(text, file=sys.stderr)


def run(task: Task[T], title: str) -> T:
    """Finish a task, showing its progress if standard error is a terminal."""
    if not sys.stderr.isatty():
        return finish(task)
    if is_first_run():
        notice("Preparing: the first run compiles the numerical code, which takes a moment.")
    started = shown = time.monotonic()

    def show(text: str) -> None:
        print(f"\r{text:<60}\r", end="", file=sys.stderr, flush=True)

    def watch(progress: Progress) -> None:
        nonlocal shown
        if (now := time.monotonic()) - shown > 0.2:
            shown = now
            left = progress_in_words(progress.fraction, now - started)
            show(f"{title}: {progress.fraction:.0%} {left}")

    try:
        return finish(task, watch)
    finally:
        show("")
