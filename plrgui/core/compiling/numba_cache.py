"""Numba's cache, with our folder and short names. All that this takes from Numba is private."""

import contextlib
import logging
from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys

from plrgui.core.compiling.code_folder import code_folder, file_stem, note_compiler, report_problem


def attach(dispatcher: Any, function: Callable[..., object]) -> None:
    if not hasattr(dispatcher, "_cache"):
        raise AttributeError("_cache")
    dispatcher._cache = _Cache(function)


@cache
def _announce_compiling() -> None:
    logging.getLogger("plrgui").warning(
        "plrgui is compiling the numerical code for this job, which takes some seconds. "
        "This happens once."
    )


class _Locator:
    """Tells Numba the folder and the stamp of one function's compiled code."""

    def __init__(self, function: Callable[..., object]) -> None:
        self.stem = file_stem(function)

    @classmethod
    def from_function(cls, function: Callable[..., object], *_: object) -> "_Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(code_folder())

    def ensure_cache_path(self) -> None:
        if folder := code_folder():
            folder.mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0  # the folder's name is the stamp


class _Files(CompileResultCacheImpl):  # type: ignore[misc]
    """Gives Numba's cache files our short names."""

    _locator_classes: ClassVar = [_Locator]

    def get_filename_base(self, *_: object) -> str:
        return str(self.locator.stem)


class _Cache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, in which a full disk or a damaged file costs only a new compilation."""

    _impl_class = _Files

    def load_overload(self, signature: Any, context: object) -> object:
        try:
            compiled = self._load_quickly(signature, context)
            # Two processes that save at once can leave one signature's code under another's name.
            if compiled and compiled.signature.args == tuple(signature):
                return compiled
        except Exception:  # unpickling damaged bytes can raise anything
            with contextlib.suppress(Exception):
                self.flush()
        _announce_compiling()
        note_compiler()
        return None

    def _load_quickly(self, signature: Any, context: object) -> Any:
        """Load the code without importing Numba's compiler, which would take half a second.

        Code that is compiled already needs only the allocator of arrays.
        """
        if not hasattr(self, "_load_overload"):
            return super().load_overload(signature, context)
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, *arguments: object) -> None:
        note_compiler()
        try:
            super().save_overload(*arguments)
        except Exception as problem:
            report_problem(f"saving it failed ({problem})")
