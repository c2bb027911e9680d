"""A column or a row of weights, as a spreadsheet saves or copies it."""

import csv
import re
from typing import NamedTuple

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.numbers import read_number, split_list

_WEIGHT_HEADING = re.compile(r"weight|gamma|γ|gewicht|poids|peso|^w(_?j)?$")
_MISSING = re.compile(r"#[a-z/0]+[!?]|#n/a|#nv|n/?a|null|none|err:[0-9]+")
_COMMENT = re.compile(r"(?:#(?![a-z/0]+[!?]|n/a|nv\b)|//).*")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def without_comments(text: str) -> str:
    return _COMMENT.sub("", text)


def read_sheet(text: str, needed: int | None) -> list[float]:
    """The weights in a table, past any title, header, labels or index."""
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;\"'`")]
    start = next((i for i, (_, line) in enumerate(lines) if _holds_data(line)), None)
    if start is None:
        raise InputError(f"No weights were found in {quoted(text)}.", "weights")
    heading = lines[start - 1][1] if start else ""
    lines = lines[start:]
    separator = _separator([line for _, line in lines], heading)
    rows = [_Row(n, _cells(line, separator, needed, len(lines))) for n, line in lines]

    if len(rows) == 2 and _is_index(_unlabelled(rows[0].cells), 3 - _is_labelled(rows[0].cells)):
        if len(rows[0].cells) != len(rows[1].cells):
            raise InputError(f"Line {rows[1].line} is not as long as the line above.", "weights")
        rows = rows[1:]
    if len(rows) == 1:
        return [_number(cell, rows[0].line) for cell in _unlabelled(rows[0].cells)]
    column = _weight_column(rows, _cells(heading, separator or ",", None, 2))
    return [_number("".join(row.cells[column : column + 1]), row.line) for row in rows]


def _holds_data(line: str) -> bool:
    """Whether the line is more than a title or a header. A mistyped number is data."""
    cells = [cell.strip(" \"'") for cell in re.split(r"[,;\t]", line)]
    cells = [cell for cell in cells if cell] or [""]
    if len(cells) == 1 and all(read_number(word) is not None for word in cells[0].split()[-2:]):
        return True
    if read_number(cells[0]) is not None or read_number(cells[-1]) is not None:
        return True
    last = cells[-1]
    worded = re.search(r"[^\W\d_]{3}|^[^\W\d]\w*$|=|^\D*$", last)
    is_remark = re.fullmatch(r"\S+ [0-9]+\.[0-9]+|[0-9]+\.[0-9]+ .*", last)  # "about 1.5"
    return bool(_MISSING.fullmatch(last) or is_remark or not worded)


def _separator(lines: list[str], heading: str) -> str:
    """The character between columns, or "" where each line is one cell."""
    for mark in "\t;":
        if any(mark in line.strip(" ") for line in lines):
            return mark
    if any(re.search(r'",|,"', line) for line in lines):
        return ","
    bare = [re.sub(r'"[^"]*"', "0", line).strip() for line in lines]
    if any(re.search(r"[^\s,]\s+[^\s,]", line) for line in bare) and not re.search(
        r",\s|,[0-9]*\.", "\n".join(bare) + " "
    ):
        return " "
    if not any("," in line for line in bare):
        return " "
    if any("." in line or read_number(line) is None for line in bare):
        return ","
    if not all("," in line for line in bare) or not _is_index([x.split(",")[0] for x in bare], 2):
        return ""
    if "," in heading:
        return ","
    raise InputError(
        f"In {quoted(lines[0])} the comma may be a decimal comma or follow an index. "
        "Add a header such as j,weight, or write decimal points.",
        "weights",
    )


def _cells(line: str, separator: str, needed: int | None, line_count: int) -> list[str]:
    if line_count == 1 and separator in ("", ",") and '"' not in line:
        label, _, rest = line.partition(",")
        labelled = read_number(label) is None
        return [label, *split_list(rest, needed)] if labelled else split_list(line, needed)
    if separator in ("", " "):
        return line.split() if separator else [line.strip()]
    try:
        cells = [x.strip() for x in next(csv.reader([line], delimiter=separator), [])]
    except csv.Error:
        raise InputError(f"{quoted(line)} is not a row of a table.", "weights") from None
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_labelled(cells: list[str]) -> bool:
    return len(cells) > 1 and read_number(cells[0]) is None and not _holds_data(cells[0])


def _unlabelled(cells: list[str]) -> list[str]:
    while _is_labelled(cells):
        cells = cells[1:]
    return cells


def _is_index(cells: list[str], shortest: int) -> bool:
    values = [read_number(cell) for cell in cells]
    counts_from = (values == list(range(first, first + len(values))) for first in (0, 1))
    return len(values) >= shortest and any(counts_from)


def _weight_column(rows: list[_Row], heading: list[str]) -> int:
    width = max(len(row.cells) for row in rows)
    if width > 64:
        raise _several_columns(rows[0].line, width)
    columns = [["".join(row.cells[i : i + 1]) for row in rows] for i in range(width)]
    numeric = [i for i in range(width) if any(read_number(x) is not None for x in columns[i])]
    if len(numeric) == 1 and heading[numeric[0] :][:1] == ["j"]:
        raise InputError("The table has the index j, but no weights beside it.", "weights")
    if len(numeric) <= 1:
        return numeric[0] if numeric else width - 1
    named = [i for i in numeric if _WEIGHT_HEADING.search("".join(heading[i : i + 1]))]
    if len(named) == 1 and not _is_index(columns[numeric[0]], 2):
        _require_no_gap(rows, columns[numeric[0]], "".join(heading[numeric[0] :][:1]))
    others = [i for i in numeric if not _is_index(columns[i], 2)] or numeric[-1:]
    for found in (named, others):
        if len(found) == 1:
            return found[0]
    _require_no_gap(rows, columns[numeric[0]], "j")
    raise _several_columns(rows[0].line, len(others))


def _require_no_gap(rows: list[_Row], column: list[str], heading: str) -> None:
    """An index that skips or is out of order would put weights on the wrong coordinates."""
    if heading in ("", "j", "i", "k", "index", "coordinate") and all(map(str.isdecimal, column)):
        first = 0 if column[0] == "0" else 1
        for expected, (row, cell) in enumerate(zip(rows, column, strict=True), first):
            if cell != str(expected):
                raise InputError(
                    f"Line {row.line} has the index {quoted(cell)} where {expected} belongs.",
                    "weights",
                )


def _several_columns(line: int, count: int) -> InputError:
    return InputError(
        f'From line {line} there are {count} columns of numbers. Keep one, or head it "weight".',
        "weights",
    )


def _number(cell: str, line: int) -> float:
    value = read_number(cell)
    if value is None:
        found = f"has {quoted(cell)}, which is not a number" if cell else "has an empty cell"
        raise InputError(f"Line {line} of the weights {found}.", "weights")
    return value
