"""Scrambled polynomial lattice rules over F2.

Every public name of `plrgui.core` can be imported from here too, and is loaded at its first use.
"""

from typing import TYPE_CHECKING

from plrgui import core
from plrgui.version import __version__ as __version__

if TYPE_CHECKING:
    from plrgui.core import *  # noqa: F403
else:
    __all__ = ["__version__", *core.__all__]

    def __getattr__(name: str) -> object:
        if name not in core.__all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(core, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
