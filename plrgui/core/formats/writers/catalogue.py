"""The formats that a rule can be written in."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from plrgui.core.formats.writers import (
    bare_matrices,
    component_tables,
    json_files,
    parameter_files,
    programs,
)
from plrgui.core.formats.writers.document import DEFAULT_PREFIX, Document
from plrgui.core.formats.writers.programs import Language
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError


class Format(NamedTuple):
    """A format that users can choose."""

    title: str
    suffix: str
    writer: Callable[[Document], str] | Language
    """The function that writes a data file, or the language of a program."""

    @property
    def is_program(self) -> bool:
        return isinstance(self.writer, Language)

    @property
    def takes_prefix(self) -> bool:
        return isinstance(self.writer, Language) and self.writer.takes_prefix

    @property
    def default_name(self) -> str:
        return (programs.DEFAULT_STEM if self.is_program else "rule") + self.suffix

    def write(self, document: Document) -> str:
        """Return the text of the file."""
        if document.prefix != DEFAULT_PREFIX and not self.takes_prefix:
            raise InputError("Only the formats c, h and r take a prefix.", "prefix")
        if isinstance(self.writer, Language):
            return programs.write(self.writer, document)
        return self.writer(document)

    def usage(self, document: Document, scramble: str, seed: int, replicate: int) -> str:
        """Return a few lines that use the file, saved under its default name."""
        if isinstance(self.writer, Language):
            return programs.usage(self.writer, document, scramble, seed, replicate)
        if self.suffix == ".tex":
            return rf"\input{{{self.default_name}}}"
        order = ', bit_order="lowest"' if self.suffix == ".col" else ""
        return (
            f'from plrgui.core import load\nnet = load("{self.default_name}"{order})\n'
            f'x = net.points("{scramble}", rng={[seed, replicate] if replicate else seed})'
        )

    def name_warning(self, file_name: str) -> str:
        """Say why a program is of little use under this name, or return "" if it is fine."""
        if isinstance(self.writer, Language):
            return programs.name_warning(self.writer, file_name)
        return ""


FORMATS = {
    "plattice": Format(
        "plattice: modulus and vector (LDData)", ".txt", parameter_files.write_plattice
    ),
    "dnet": Format("dnet: generating matrices (LDData, QMCPy)", ".txt", parameter_files.write_dnet),
    "latnet": Format("LatNet Builder", ".txt", parameter_files.write_latnet),
    "col": Format(".col: generating matrices (Magic Point Shop)", ".col", bare_matrices.write_col),
    "json": Format("JSON", ".json", json_files.write),
    "csv": Format("CSV table", ".csv", component_tables.write_csv),
    "latex": Format("LaTeX table", ".tex", component_tables.write_latex),
    "python": Format("Python program (NumPy)", ".py", programs.PYTHON),
    "h": Format("C or C++ header", ".h", programs.HEADER),
    "c": Format("C program", ".c", programs.C),
    "matlab": Format("MATLAB or Octave function", ".m", programs.MATLAB),
    "r": Format("R program", ".R", programs.R),
}
FORMAT_OF_SUFFIX = (
    {each.suffix.lower(): name for name, each in FORMATS.items() if each.suffix != ".txt"}
    | dict.fromkeys((".cc", ".cpp", ".cxx", ".c++"), "c")
    | dict.fromkeys((".hh", ".hpp", ".hxx", ".h++"), "h")
)


def usual_format(net: DigitalNet) -> str:
    """Return the plainest data format that holds this net."""
    if net.interlacing > 1:
        return "latnet"
    return "plattice" if Document(net).rule else "dnet"


def format_for(path: Path, net: DigitalNet) -> str:
    """Return the format that the file's suffix names, or else the usual one for this net."""
    return FORMAT_OF_SUFFIX.get(path.suffix.lower()) or usual_format(net)


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        """Give `save` to the pickles of release 1.2, in which it was here."""
        if name != "save":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module("plrgui.core").save
