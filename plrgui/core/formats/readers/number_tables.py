"""Large tables of numbers, such as results or points, in text or in a workbook.

They have the separators and the numbers of a table of weights, but are read in bulk.
"""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.files import after_name_of, decode, is_workbook, naming, read_bytes
from plrgui.core.support.limits import require_memory
from plrgui.core.support.progress import tracked
from plrgui.core.support.workbooks import ABOUT_UNCOMPUTED, UNCOMPUTED, read_sheet
from plrgui.core.text.numbers import read_number
from plrgui.core.text.symbols import plain_symbols
from plrgui.core.weights.reading.tables.cells import find_separator

MOST_BYTES = 2**30
MOST_CELLS = 2**25

_FIRST_LINES = 200
_CELLS_AT_ONCE = 2**15
_COMMENT = re.compile(r'[\s"]*(?:#(?![A-Z/0]+[!?]|N/A)|%|//|sep=|```)')
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])d(?=[-+]?[0-9])")
_ONE_NUMBER = re.compile(r"[-+]?[0-9.,]+(?:e[-+]?[0-9]+|\*10\^-?[0-9]+)? ?%?")
"""A cell is no sum: Fortran writes the 1.2e100 of a run that has diverged as 0.12+101."""
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}([ ,.'])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+")
"""A spreadsheet saves numbers as it shows them. With decimals, 1,234.5 has one meaning."""
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")

Cells = list[str]


@dataclass(frozen=True, eq=False)
class NumberTable:
    """The rows under a table's header. Rows and columns count from 0, and lines from 1."""

    headings: Cells
    values: Floats
    """It has NaN wherever a cell holds no number."""
    texts: dict[int, dict[int, str]]
    """What those cells hold instead, by column and then by row, unless they are empty."""
    lines: Integers

    def cell(self, row: int, column: int) -> str:
        value = self.values[row, column].item()
        number = "" if math.isnan(value) else repr(value).removesuffix(".0")
        return self.texts.get(column, {}).get(row, number)


class TableText:
    """The lines of a table's file, before it is known which of them is the header."""

    def __init__(self, text: str, notices: tuple[str, ...] = ()) -> None:
        self.lines, self.notices = text.split("\n"), notices
        written = (line for line in self.lines if line.strip() and not _COMMENT.match(line))
        first = [line[:2000].strip(" ") for line in islice(written, _FIRST_LINES)]
        if not any(re.search("[0-9]", line) for line in first):
            raise InputError("No line of it holds a number.")
        self.separator = find_separator(first)

    @classmethod
    def of_file(cls, path: Path, most_bytes: int = MOST_BYTES) -> "TableText":
        data = read_bytes(path, most_bytes)
        require_memory(5 * len(data), "Use a smaller table.", "")
        with after_name_of(path):
            sheet = read_sheet(data) if is_workbook(data) else None
            text = sheet.text() if sheet else decode(data)
            if sheet and UNCOMPUTED in text:
                raise InputError(ABOUT_UNCOMPUTED)
        notices = []
        if sheet and (hidden := sheet.hidden_in_words):
            notices.append(f"The sheet was read with its {hidden}.")
        with naming(path):
            return cls(text, tuple(notices))

    def first_rows(self) -> Iterator[tuple[int, Cells, bool]]:
        """Yield the first lines that hold something: their places, cells, and if a # leads them."""
        written = (x for x in enumerate(self.lines) if x[1].strip(' \t,;"'))
        for place, line in islice(written, _FIRST_LINES):
            comment = _COMMENT.match(line)
            cells = self._cells(line[comment.end() :] if comment else line)
            while cells and not cells[-1]:
                cells.pop()
            yield place, cells, bool(comment)

    def table_from(self, start: int, headings: Cells, width: int) -> NumberTable:
        """Read the lines from this place on as rows of so many cells."""
        if (len(self.lines) - start - 1) * width > MOST_CELLS:
            raise InputError(f"It has more than the limit of {MOST_CELLS:,} cells.")
        texts: dict[int, dict[int, str]] = {}
        marks = [_Marks() for _ in range(width)]
        blocks, numbers, step = [np.empty((0, width))], list[int](), 1 + _CELLS_AT_ONCE // width
        for first in tracked(range(start, len(self.lines), step)):
            lines = self.lines[first : first + step]
            has_commas = self.separator != "," and any("," in x.surely_decimal for x in marks)
            # The first lines are read cell by cell, to learn the decimal mark.
            plain = self._plain_block(lines, width, has_commas) if first > start else None
            if plain is not None:
                numbers += range(first + 1, first + 1 + len(lines))
                blocks.append(plain)
                continue
            rows = dict(self._rows(lines, first + 1, width))
            block = np.empty((len(rows), width))
            for column, cells in enumerate(zip(*rows.values(), strict=True)):
                block[:, column] = values = list(map(number_in, cells))
                marks[column].note(cells, values)
                for row in np.flatnonzero(np.isnan(block[:, column])).tolist():
                    if cells[row]:
                        texts.setdefault(column, {})[len(numbers) + row] = cells[row]
            numbers += rows
            blocks.append(block)
        decimal_marks = {mark for each in marks for mark in each.surely_decimal}
        for each in marks:
            each.require_no_thousands(self.separator, decimal_marks)
        headings = (headings + [""] * width)[:width]
        return NumberTable(headings, np.concatenate(blocks), texts, np.array(numbers, np.int64))

    def _plain_block(self, lines: list[str], width: int, has_commas: bool) -> Floats | None:
        """Read lines that hold only finite numbers, all at once, or else return None."""
        if not all(map(str.strip, lines)) or (has_commas and any("." in x for x in lines)):
            return None
        lines = [line.replace(",", ".") for line in lines] if has_commas else lines
        try:
            block = np.loadtxt(lines, comments=None, delimiter=self.separator.strip(" ") or None)
        except ValueError:
            return None
        is_whole = block.size == len(lines) * width and np.isfinite(block).all()
        return block.reshape(-1, width) if is_whole else None

    def _rows(self, lines: list[str], first: int, width: int) -> Iterator[tuple[int, Cells]]:
        for number, line in enumerate(lines, first):
            if not line.strip(' \t,;"') or _COMMENT.match(line):
                continue
            cells = self._cells(line)
            last = cells[width - 1] if self.separator == " " and len(cells) > width else ""
            if last and math.isnan(number_in(last)):
                cells[width - 1 :] = [" ".join(cells[width - 1 :])]  # a remark of several words
            if any(cells[width:]):
                raise InputError(
                    f"Line {number} has more than the table's {width} columns. If it has decimal "
                    "commas, separate the columns by semicolons."
                )
            yield number, (cells + [""] * width)[:width]

    def _cells(self, line: str) -> Cells:
        line = " ".join(line.split()) if self.separator == " " else line
        if not self.separator:
            cells = [line]
        elif '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        else:
            cells = line.split(self.separator)
        return [cell.strip(" \t\xa0\"'") for cell in cells]


def number_in(cell: str) -> float:
    """Return the finite number in a cell, or else NaN."""
    try:
        value = float(cell.replace(",", ".") if "_" not in cell else "")
    except ValueError:
        plain = _FORTRAN_EXPONENT.sub("e", plain_symbols(cell[:100]))
        if grouped := _GROUPED.fullmatch(plain):
            plain = plain.replace(grouped[1], "")
        found = read_number(plain) if _ONE_NUMBER.fullmatch(plain) else None
        value = math.nan if found is None else found
    return value if math.isfinite(value) else math.nan


class _Marks:
    """The decimal marks in one column, which may show that some separate thousands."""

    def __init__(self) -> None:
        self._examples: dict[str, str] = {}
        self.surely_decimal: set[str] = set()
        self._has_large_whole = False

    def note(self, cells: tuple[str, ...], values: list[float]) -> None:
        if self.surely_decimal and self.surely_decimal == set(self._examples):
            joined = "".join(cells)
            if all(mark in self._examples or mark not in joined for mark in ",."):
                return
        for cell, value in zip(cells, values, strict=True):
            last = max(cell.rfind(","), cell.rfind("."))
            mark = cell[last] if last >= 0 else ""
            if mark and not math.isnan(value):
                self._examples.setdefault(mark, cell)
                if not _THOUSANDS.fullmatch(cell):
                    self.surely_decimal.add(mark)
            elif abs(value) >= 10:
                self._has_large_whole = True

    def require_no_thousands(self, separator: str, decimal_marks: set[str]) -> None:
        """Refuse a mark that may separate thousands, given those that any column shows decimal."""
        for mark in set(self._examples) - self.surely_decimal:
            is_foreign = mark == separator or (
                self._has_large_whole and (mark, separator) != (".", ",")
            )
            is_unlike_others = bool(decimal_marks) and mark not in decimal_marks
            if is_foreign or is_unlike_others or len(self._examples) > 1:
                raise InputError(
                    f"{quoted(self._examples[mark])} may have decimals or thousands. Write the "
                    "numbers without separators of thousands, and with more digits."
                )
