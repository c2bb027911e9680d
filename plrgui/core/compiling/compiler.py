"""How loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from plrgui.core.compiling.code_folder import code_folder, is_kept, report_problem

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """Compile on first use, keep the code, and release the GIL while it runs."""
    loop = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    if code_folder():
        try:
            from plrgui.core.compiling import numba_cache

            numba_cache.attach(loop, function)
        except Exception:  # another Numba may differ in any way
            report_problem(f"the cache of Numba {numba.__version__} is not as plrgui knows it")
    return cast(Function, loop)


def subroutine(function: Function) -> Function:
    """Compile a function that only loops call. With no entry from Python, it compiles sooner."""
    return cast(Function, numba.njit(**_INNER)(function))


def inlined(function: Function) -> Function:
    """Compile a short `subroutine`, whose code is copied into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


def is_ready(loop: Any) -> bool:
    """Return whether a loop can run without being compiled first."""
    return bool(loop.signatures) or is_kept(loop)
