"""The sizes the program accepts, and the checks that refuse others."""

import sys
from numbers import Integral
from pathlib import Path

import psutil

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.phrases import size_in_words

MAX_M = 26
MAX_S = 100_000
MAX_NET_M = 32
MAX_FILE_BYTES = 64 * 2**20

_ALWAYS_FITS = 2**26


def whole_number(value: object, name: str, low: int, high: int, setting: str = "") -> int:
    """Return the value as an int if it is one from `low` to `high`, and else refuse it by name."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        huge = isinstance(value, int) and value.bit_length() > 128
        shown = "so large a number" if huge else quoted(value)
        raise InputError(
            f"{name} must be a whole number from {low:,} to {high:,}, not {shown}.", setting or name
        )
    return int(value)


def available_memory() -> int:
    """Return the free memory in bytes, under any limit set on this process or its container."""
    room = [psutil.virtual_memory().available]
    if sys.platform == "linux":
        process = psutil.Process()
        used = process.memory_info()
        cap = process.rlimit(psutil.RLIMIT_AS)[0]
        if cap != psutil.RLIM_INFINITY:
            room.append(cap - used.vms)
        container = Path("/sys/fs/cgroup/memory.max")
        if container.exists() and (text := container.read_text().strip()).isdigit():
            room.append(int(text) - used.rss)
    return max(0, min(room))


def require_memory(needed: int, advice: str, setting: str = "m") -> None:
    if needed > _ALWAYS_FITS and needed > (free := available_memory()):
        raise InputError(
            f"This needs about {size_in_words(needed)} of memory, "
            f"and {size_in_words(free)} is available. {advice}",
            setting,
        )
