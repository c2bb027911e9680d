"""A rule or net as short text to paste, which plrgui reads back."""

from plrgui.core.formats.writers.catalogue import FORMATS, usual_format
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet


def clipboard_text(net: DigitalNet) -> str:
    """Return a rule's modulus and vector, or another net's matrices in their usual format."""
    if isinstance(net, PolynomialLatticeRule):
        return labelled_vector(net)
    return FORMATS[usual_format(net)].write(Document(net))


def labelled_vector(rule: PolynomialLatticeRule) -> str:
    factor = f"interlacing = {rule.interlacing}\n" if rule.interlacing > 1 else ""
    return f"modulus = {rule.modulus}\nvector = {list(rule.vector)}\n{factor}"
