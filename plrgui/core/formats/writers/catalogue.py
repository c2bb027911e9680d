"""The formats that a rule can be written in."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from plrgui.core.analysis.study import assess
from plrgui.core.formats.writers import (
    bare_matrices,
    component_tables,
    json_files,
    parameter_files,
    programs,
)
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import criterion_behind, request_behind
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.memo import Memo
from plrgui.core.support.writing import write_text
from plrgui.core.weights.reading.as_weights import WeightsLike


class Format(NamedTuple):
    """A format that users can choose, with the function that writes its text."""

    title: str
    suffix: str
    write: Callable[[Document], str]

    @property
    def is_program(self) -> bool:
        return self.suffix in (".py", ".c", ".m", ".R")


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
    "python": Format("Python program (NumPy)", ".py", partial(programs.write, programs.PYTHON)),
    "c": Format("C program", ".c", partial(programs.write, programs.C)),
    "matlab": Format("MATLAB or Octave function", ".m", partial(programs.write, programs.MATLAB)),
    "r": Format("R program", ".R", partial(programs.write, programs.R)),
}


def usual_format(net: DigitalNet) -> str:
    if net.interlacing > 1:
        return "latnet"
    return "plattice" if Document(net).rule else "dnet"


def format_for(path: Path, net: DigitalNet) -> str:
    """The format that the file's suffix names, or else the usual one for this net."""
    suffix = path.suffix.lower()
    named = (name for name, each in FORMATS.items() if each.suffix.lower() == suffix != ".txt")
    return next(named, usual_format(net))


def save(
    rule: DigitalNet,
    path: str | PathLike[str],
    format: str | None = None,
    *,
    weights: WeightsLike | None = None,
    criterion: str | None = None,
) -> None:
    """Write a rule or net to a file. The old file stays whole unless the new one is.

    Parameters
    ----------
    rule : DigitalNet
        A lattice rule, or any other digital net.
    path : str or path
        The file to write.
    format : str, optional
        One of those in docs/formats.md, such as "dnet" or "python". By default the suffix decides.
    weights : str, float or list of float, optional
        The file records the merit under these weights, which costs O(N s). The default is those
        that the rule was constructed for.
    criterion : str, optional
        The criterion of that merit. The default is the one that the rule was constructed for.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If the format cannot hold these points, or the file cannot be written.

    Examples
    --------
    >>> from plrgui.core import construct
    >>> save(construct(4, 3, "1"), "rule.txt")
    >>> Path("rule.txt").read_text().split()[-3:]
    ['1', '10', '8']
    """
    if not isinstance(rule, DigitalNet):
        raise InputError("save takes the rule first, and then the path.")
    name = format_for(Path(path), rule) if format is None else format
    if name not in FORMATS:
        raise InputError(f"The format {quoted(name)} is not one of {', '.join(FORMATS)}.")
    if weights is None and (recipe := request_behind(rule)):
        weights = recipe.weights
    study = None
    if weights is not None:
        criterion = criterion or criterion_behind(rule)
        request = make_request(rule.m, rule.s, weights, criterion=criterion, base=rule)
        study = assess(request, rule, Memo())
    write_text(Path(path), FORMATS[name].write(Document(rule, study, Path(path).name)))
