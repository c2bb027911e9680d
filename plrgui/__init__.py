"""Scrambled polynomial lattice rules over F2. The library is `plrgui.core`."""

__all__ = ["__version__"]
__version__ = "1.3.0"
