"""Writing matrices one to a line, as the Magic Point Shop's `.col` files hold them."""

from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets.nets import DigitalNet, mirrored


def write_col(document: Document) -> str:
    """Write the matrices with no header, and with row 1 in the lowest bit."""
    document.require_plain("col")
    return matrix_lines(mirrored(document.net))


def matrix_lines(net: DigitalNet) -> str:
    return "".join(" ".join(map(str, row.tolist())) + "\n" for row in net.matrices)
