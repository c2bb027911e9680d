"""The passes of a large search, each shared between two threads. The rounding is as on one."""

from plrgui.core.loops import convolution
from plrgui.core.loops.convolution import ROW, Roots
from plrgui.core.support.arrays import Floats
from plrgui.core.support.threads import in_halves, thread_count

LEAST_SIZE = 2**20
"""With fewer points than this, a pass takes little longer than waking a thread."""


def is_worthwhile(size: int) -> bool:
    return size >= LEAST_SIZE and thread_count() > 1


def convolve(data: Floats, spectrum: Floats, roots: Roots) -> None:
    """Do what `convolution.convolve` does, on two threads if the data is large."""
    size = len(data)
    if not is_worthwhile(size // 2):
        convolution.convolve(data, spectrum, roots)
        return
    has_odd_levels = (size // ROW).bit_length() % 2 == 0
    block = size // 2 if has_odd_levels else size // 4

    def top_level(forward: bool) -> None:
        def part(start: int, end: int) -> None:
            if has_odd_levels:
                convolution.halves(data, roots, start, end, forward)
            else:
                convolution.quarters(data, roots, (start, size), size, end - start, forward)

        in_halves(part, block)

    top_level(forward=True)
    in_halves(lambda *span: convolution.convolve_blocks(data, spectrum, roots, span, block), size)
    if len(spectrum):
        top_level(forward=False)
