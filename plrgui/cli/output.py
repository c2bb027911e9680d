"""Writing points where --format and -o say."""

from argparse import Namespace
from pathlib import Path

from plrgui.core.formats.catalogue import FORMATS, format_for
from plrgui.core.formats.document import Document
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.files import require_writable, write_text


def require_output(options: Namespace, is_lattice: bool, interlacing: int) -> None:
    """Try the format on the smallest result of this kind, so as not to fail after a long search."""
    if options.output:
        require_writable(options.output)
    sample: DigitalNet = PolynomialLatticeRule(3, [1] * interlacing, interlacing)
    if not is_lattice:
        sample = DigitalNet(sample.matrices, sample.digits, interlacing)
    _text(options, Document(sample))


def write_output(options: Namespace, document: Document) -> None:
    if options.output:
        write_text(options.output, _text(options, document))
    elif options.format:
        print(_text(options, document), end="")


def _text(options: Namespace, document: Document) -> str:
    name = options.format or format_for(options.output or Path(), document.net)
    return FORMATS[name].write(document)
