"""Writing points where --format and -o say."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from plrgui.cli.terminal import notice
from plrgui.core.formats.writers.catalogue import (
    FORMAT_OF_SUFFIX,
    FORMATS,
    Format,
    format_for,
    usual_format,
)
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import quoted
from plrgui.core.support.writing import require_writable, write_text


def require_output(options: Namespace, is_lattice: bool, interlacing: int) -> None:
    """Try the format on the smallest result of this kind, so as not to fail after a long search."""
    if options.output:
        require_writable(options.output)
    sample: DigitalNet = PolynomialLatticeRule(3, [1] * interlacing, interlacing)
    if not is_lattice:
        sample = DigitalNet(sample.matrices, sample.digits, interlacing)
    _format(options, sample).write(Document(sample, prefix=options.prefix))


def write_output(options: Namespace, document: Document) -> None:
    """Write the file that -o names, or else print the text that --format asks for."""
    chosen, document = _format(options, document.net), replace(document, prefix=options.prefix)
    if path := options.output:
        write_text(path, chosen.write(replace(document, file_name=path.name)))
        if warning := chosen.name_warning(path.name):
            notice(warning)
        if not options.format and path.suffix.lower() not in ("", ".txt", *FORMAT_OF_SUFFIX):
            name = usual_format(document.net)
            notice(f"No format ends in {quoted(path.suffix)}, so this is {name}. See --format.")
    elif options.format:
        text = chosen.write(document)
        print(text, end="\n" if sys.stdout.isatty() and not text.endswith("\n") else "")


def _format(options: Namespace, net: DigitalNet) -> Format:
    return FORMATS[options.format or format_for(options.output or Path(), net)]
