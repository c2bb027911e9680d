"""Telling a file's format from its content."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from plrgui.core.criteria.catalogue import default_criterion
from plrgui.core.formats.readers import (
    bare_matrices,
    component_tables,
    console,
    direction_numbers,
    json_files,
    other_files,
    parameter_files,
    pasted,
)
from plrgui.core.formats.readers.objective import Objective, stated_objective
from plrgui.core.formats.readers.rows import numbered_lines, row_of
from plrgui.core.formats.writers.document import ORDERED_FROM, WHOLE_ONLY
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, Origin, marked_as_ordered, unflattened
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.files import naming, read_text
from plrgui.core.weights.reading.release_1_0 import saved_weights

BIT_ORDERS = ("lowest", "top")
_DECORATION = re.compile(r"\x1b\[[0-9;]*m|^```.*", re.MULTILINE)
"""What copying from a terminal or a page adds."""
_COMMENTS_ABOVE_JSON = re.compile(r"(?:[ \t]*(?:(?://|#).*)?\n)++(?=[ \t]*\{)")


@dataclass(frozen=True)
class Contents:
    """The net in a file, and what else the file says of it."""

    net: DigitalNet
    json: Mapping[str, Any] = field(default_factory=dict)
    """The whole object, where the file is JSON."""
    built_for: Objective | None = None
    """The weights and the criterion that a comment names."""
    notice: str = ""
    """A doubt about how the file was read."""

    @property
    def own(self) -> Objective | None:
        """The weights and the criterion that a JSON file brings."""
        weights, criterion = self.json.get("weights"), self.json.get("criterion")
        if not isinstance(weights, str):
            return None
        default = default_criterion(self.net.interlacing)
        weights = saved_weights(weights, self.net.s)
        return Objective(weights, criterion if isinstance(criterion, str) else default)


def load(
    path: str | PathLike[str], *, bit_order: str | None = None, interlacing: int | None = None
) -> DigitalNet:
    """Read the rule or net in a file of any data format; docs/formats.md gives the layouts.

    Parameters
    ----------
    path : str or path
        The file, whose format is told from its content.
    bit_order : str, optional
        For matrices without a header, whether row 1 is the "lowest" or the "top" bit. It is needed
        only where neither the content nor the suffix .col tells.
    interlacing : int, optional
        Declares that the file's matrices are already interlaced with this factor, so that a
        scramble can keep their order.

    Returns
    -------
    DigitalNet
        The points. A file that holds a modulus and a vector gives a `PolynomialLatticeRule`.

    Raises
    ------
    InputError
        If the file cannot be read, is damaged, or is of another kind.

    Examples
    --------
    >>> _ = Path("rule.txt").write_text("modulus = 19, vector = [1, 10, 8]")
    >>> load("rule.txt")
    PolynomialLatticeRule(modulus=19, vector=[1, 10, 8])
    """
    contents = read_file(Path(path), bit_order, interlacing)
    if contents.notice:
        warnings.warn(contents.notice, stacklevel=2)
    return contents.net


def read_file(path: Path, bit_order: str | None = None, interlacing: int | None = None) -> Contents:
    text = read_text(path)
    with naming(path):
        contents = recognise(text, bit_order, named_col=path.suffix.lower() == ".col")
        if interlacing is None or interlacing == contents.net.interlacing:
            return contents
        return Contents(unflattened(contents.net, interlacing), notice=contents.notice)


def recognise(text: str, bit_order: str | None = None, named_col: bool = False) -> Contents:
    if bit_order is not None and bit_order not in BIT_ORDERS:
        raise InputError(f"The bit order is lowest or top, not {quoted(bit_order)}.")
    text = _DECORATION.sub("", text)
    if comments := _COMMENTS_ABOVE_JSON.match(text[:20_000]):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    if text.lstrip()[:1] in ("{", "["):
        content = json_files.parse(text)
        return Contents(json_files.read_net(content), content)
    text = text.replace("\xa0", " ").replace(" – ", " - ")
    opening = other_files.opening_of(text)
    other_files.refuse_declared_kinds(opening)
    kind = parameter_files.declared_kind(opening)
    try:
        contents = _read_plain(text, kind, bit_order, named_col)
    except InputError as problem:
        if not kind and (guess := other_files.guess(opening)):
            raise InputError(f"{guess} {problem}") from None
        raise
    opening = text[:4_000_000]
    net = _with_stated_order(contents.net, opening)
    return replace(contents, net=net, built_for=stated_objective(opening, net))


def _with_stated_order(net: DigitalNet, opening: str) -> DigitalNet:
    """Mark the net with what our own comments say of its first points."""
    ordered = ORDERED_FROM.search(opening)
    if isinstance(net, PolynomialLatticeRule) or not (ordered or WHOLE_ONLY in opening):
        return net
    if ordered:
        net = marked_as_ordered(net, [int(word) for word in ordered[1].split()])
    return net.made_by(Origin("given", leading_points_are_usable=False))


def _read_plain(text: str, kind: str, bit_order: str | None, named_col: bool) -> Contents:
    if component_tables.is_latex(text):
        return Contents(component_tables.read_latex(text))
    if component_tables.is_csv(text):
        return Contents(component_tables.read_csv(text))
    if console.is_recognised(text):
        return Contents(console.read(text))
    if direction_numbers.is_recognised(text):
        return Contents(direction_numbers.read(text))
    if kind:
        return Contents(parameter_files.read(text, kind))
    lines = numbered_lines(text)
    if not lines:
        raise InputError("There is no rule or net here: it is empty, or holds only comments.")
    if parts := pasted.split("\n".join(line for _, line in lines)):
        return Contents(pasted.read(*parts))
    if re.search("[a-df-z]|(?<![0-9])e", lines[0][1], re.IGNORECASE):
        raise InputError(
            f"Line {lines[0][0]}: {quoted(lines[0][1])} does not begin a rule or a net in any "
            "known format."
        )
    rows = [row_of(*line).values for line in lines[:5]]
    # A net of two points has one number on each line, like a header, but that number is 0 or 1.
    if len(rows[0]) > 1 or bit_order or (named_col and max(map(max, rows)) < 2):
        net = bare_matrices.read(text, bit_order, named_col)
        return Contents(net, notice=bare_matrices.wrapping_notice(net))
    return Contents(parameter_files.read(text, ""))
