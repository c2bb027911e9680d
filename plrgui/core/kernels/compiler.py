"""How kernels are compiled, and where the machine code is kept between runs."""

import contextlib
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import get_host_cpu_name
from numba.core.caching import FunctionCache

from plrgui.locations import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = Path(__file__).resolve().parent


def _digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:8]


@cache
def _code_folder() -> Path | None:
    """A writable folder that is new whenever the kernels must be compiled again.

    Numba only notices a change to a kernel's own file, not to the helpers that it inlines.
    """
    setting = _digest(_SOURCES, sys.version, numba.__version__, get_host_cpu_name())
    stamps = ((path.stat().st_mtime, path.stat().st_size) for path in sorted(_SOURCES.glob("*.py")))
    name = f"kernels-{setting}-{_digest(*stamps)}"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for parent in [Path(chosen)] if chosen else [_SOURCES / "__pycache__", cache_folder()]:
        with contextlib.suppress(OSError):
            (parent / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=parent / name).close()
            for outdated in set(parent.glob(f"kernels-{setting}-*")) - {parent / name}:
                shutil.rmtree(outdated, ignore_errors=True)
            return parent / name
    return None


def is_first_run() -> bool:
    """Whether the search has still to be compiled."""
    folder = _code_folder()
    return folder is None or not any(folder.glob("*/*.search_products-*.nbc"))


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A full disk or a damaged cache file costs a compilation, not the result."""

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile on first use, keep the code, and release the GIL while it runs."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    if folder := _code_folder():
        # Numba reads this setting when a cache is made; the user's own functions keep theirs.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _OptionalCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A helper that only kernels call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(Function, numba.njit(forceinline=True, **options)(function))
