"""Telling a file's format from its content."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from plrgui.core.criteria.catalogue import default_criterion
from plrgui.core.formats import (
    appearance,
    columns,
    console,
    direction_numbers,
    headed,
    pasted,
    structured,
    tabular,
)
from plrgui.core.formats.document import WHOLE_ONLY
from plrgui.core.formats.purpose import Purpose, stated_purpose
from plrgui.core.formats.rows import numbered_lines, row_of
from plrgui.core.pointsets.nets import DigitalNet, Origin, unflattened
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.files import read_text, shown_path
from plrgui.core.weights.saved_text import saved_weights

BIT_ORDERS = ("lowest", "top")
_DECORATION = re.compile(r"\x1b\[[0-9;]*m|^```.*", re.MULTILINE)
"""What copying from a terminal or a page adds."""


@dataclass(frozen=True)
class Contents:
    net: DigitalNet
    json: Mapping[str, Any] = field(default_factory=dict)
    """The whole object, where the file is JSON."""
    built_for: Purpose | None = None
    """What a comment names."""

    @property
    def own(self) -> Purpose | None:
        """The weights and the criterion that a JSON file brings."""
        weights, criterion = self.json.get("weights"), self.json.get("criterion")
        if not isinstance(weights, str):
            return None
        default = default_criterion(self.net.interlacing)
        weights = saved_weights(weights, self.net.s)
        return Purpose(weights, criterion if isinstance(criterion, str) else default)


def load(
    path: str | PathLike[str], *, bit_order: str | None = None, interlacing: int | None = None
) -> DigitalNet:
    """The rule or net in a file of any data format.

    For matrices without a header, `bit_order` says whether row 1 is the "lowest" or the "top" bit.
    It is needed only where neither the content nor the suffix .col tells. `interlacing` declares
    that the file's matrices are already interlaced with that factor, so that a scramble can keep
    their order. The cost is that of reading the text, and docs/formats.md gives the layouts.

    >>> _ = Path("rule.txt").write_text("modulus = 19, vector = [1, 10, 8]")
    >>> load("rule.txt")
    PolynomialLatticeRule(modulus=19, vector=[1, 10, 8])
    """
    return read_file(Path(path), bit_order, interlacing).net


def read_file(path: Path, bit_order: str | None = None, interlacing: int | None = None) -> Contents:
    text = read_text(path)
    with naming(path):
        contents = recognise(text, bit_order, named_col=path.suffix.lower() == ".col")
        if interlacing is None or interlacing == contents.net.interlacing:
            return contents
        return Contents(unflattened(contents.net, interlacing))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any complaint about its content."""
    try:
        yield
    except InputError as problem:
        problem.args, problem.field = (f"{shown_path(Path(path.name))}: {problem}",), ""
        raise


def recognise(text: str, bit_order: str | None = None, named_col: bool = False) -> Contents:
    if bit_order is not None and bit_order not in BIT_ORDERS:
        raise InputError(f"The bit order is lowest or top, not {quoted(bit_order)}.")
    text = _DECORATION.sub("", text)
    if text.lstrip()[:1] in ("{", "["):
        content = structured.parse(text)
        return Contents(structured.read_net(content), content)
    text = text.replace("\xa0", " ").replace(" – ", " - ")
    opening = appearance.head_of(text)
    appearance.refuse_declared_kinds(opening)
    kind = headed.declared_kind(opening)
    try:
        net = _read_plain(text, kind, bit_order, named_col)
    except InputError as problem:
        if not kind and (guess := appearance.guess(opening)):
            raise InputError(f"{guess} {problem}") from None
        raise
    head = text[:4_000_000]
    if WHOLE_ONLY in head and net.leading_points_are_usable:
        net = net.made_by(Origin("given", leading_points_are_usable=False))
    return Contents(net, built_for=stated_purpose(head, net))


def _read_plain(text: str, kind: str, bit_order: str | None, named_col: bool) -> DigitalNet:
    if tabular.is_latex(text):
        return tabular.read_latex(text)
    if tabular.is_csv(text):
        return tabular.read_csv(text)
    if console.is_recognised(text):
        return console.read(text)
    if direction_numbers.is_recognised(text):
        return direction_numbers.read(text)
    if kind:
        return headed.read(text, kind)
    lines = numbered_lines(text)
    if not lines:
        raise InputError("There is no rule or net here: it is empty, or holds only comments.")
    if parts := pasted.split("\n".join(line for _, line in lines)):
        return pasted.read(*parts)
    if re.search("[a-df-z]|(?<![0-9])e", lines[0][1], re.IGNORECASE):
        raise InputError(
            f"Line {lines[0][0]}: {quoted(lines[0][1])} does not begin a rule or a net in any "
            "known format."
        )
    rows = [row_of(*line).values for line in lines[:5]]
    # A net of two points has one number on each line, like a header, but that number is 0 or 1.
    if len(rows[0]) > 1 or bit_order or (named_col and max(map(max, rows)) < 2):
        return columns.read(text, bit_order, named_col)
    return headed.read(text, "")
