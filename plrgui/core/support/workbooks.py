"""Reading the first visible sheet of an .xlsx workbook as text.

openpyxl reads the values. It gets a tidied copy of the workbook, because it cannot read Strict Open
XML, builds every formatted empty cell, and does not report hidden rows or uncomputed formulas.
python-calamine is about ten times faster, but it tells nothing of hidden rows either, and gives a
cell with an error as an empty one.
"""

import csv
import io
import posixpath
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from plrgui.core.support.errors import InputError, enumerated
from plrgui.core.support.limits import MAX_FILE_BYTES

UNCOMPUTED = "#FORMULA!"
"""This stands in a cell whose formula has no stored value."""
ABOUT_UNCOMPUTED = (
    "has formulas with no stored values, as when a program wrote it. Open it in a spreadsheet "
    "and save it again, or write the numbers themselves."
)
LEFT_OUT = "---"
"""A hidden row becomes this rule, so that the other rows keep their numbers."""
MOST_CELLS = 12_000_000

_MOST_KEPT_BYTES = 8 * MAX_FILE_BYTES
_MOST_UNPACKED_BYTES = 32 * MAX_FILE_BYTES
_TRANSITIONAL = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"drawingml/main": b"drawingml/2006/main",
}
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c r=[^>]*+(?:(?<=/)>|></(?:\w+:)?c>)")
_EMPTY_ROW = re.compile(rb"<(?:\w+:)?row r=[^>]*+(?:(?<=/)>|>\s*</(?:\w+:)?row>)")
_HIDDEN = re.compile(
    rb"""<(?:\w+:)?(row|col)( [^>]*\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0["'])[^>]*)"""
)
_FORMULA_CELL = re.compile(
    rb"<((?:\w+:)?)c( [^>]*+)?>\s*<\1f\b[^>]*+>(?:[^<]*</\1f>)?\s*"
    rb"(?:<\1v ?/>|<\1v>([^<]*)</\1v>)?\s*</\1c>"
)


@dataclass(frozen=True)
class Sheet:
    """The cells of a sheet that hold something. Rows and columns count from 1."""

    rows: dict[int, dict[int, str]]
    hidden_rows: frozenset[int]
    hidden_columns: frozenset[int]

    @property
    def hidden_in_words(self) -> str:
        """The hidden rows and columns, as in "hidden row 3", or nothing."""
        rows = [str(row) for row in sorted(self.hidden_rows)]
        columns = [_letters(column) for column in sorted(self.hidden_columns)]
        parts = {"hidden row": rows, "hidden column": columns}
        return " and ".join(enumerated(noun, items) for noun, items in parts.items() if items)

    def text(self, only_visible: bool = False) -> str:
        """Return one line for each row, with tabs between the columns that are in use."""
        used = {column for cells in self.rows.values() for column in cells}
        columns = sorted(used - self.hidden_columns if only_visible else used)
        if len(self.rows) * len(columns) > MOST_CELLS:
            raise _too_many_cells()
        stream = io.StringIO()
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        for number in range(1, max(self.rows) + 1):
            cells = self.rows.get(number)
            if only_visible and number in self.hidden_rows:
                writer.writerow([LEFT_OUT])
            else:
                writer.writerow([cells.get(i, "") for i in columns] if cells else [])
        return stream.getvalue()


def read_sheet(data: bytes) -> Sheet:
    """Read the first visible sheet. A complaint is worded to follow the file's name."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            copy, hidden, has_other_sheets = _tidied_copy(archive)
        rows = _cells_in(copy)
    except InputError:
        raise
    except Exception:  # a damaged file raises errors of many kinds
        raise InputError(
            "is damaged, or is not an .xlsx workbook. Save the spreadsheet as .xlsx or CSV."
        ) from None
    cells = (cell for row in rows.values() for cell in row.values())
    if has_other_sheets and not any(x == UNCOMPUTED or re.search("[0-9]", x) for x in cells):
        raise InputError("has no numbers on its first sheet. Move the table's sheet to the front.")
    if not rows:
        raise InputError("has nothing on its first sheet.")
    used = {column for row in rows.values() for column in row} if hidden["col"] else set()
    return Sheet(rows, frozenset(hidden["row"] & rows.keys()), frozenset(hidden["col"] & used))


def _cells_in(workbook: IO[bytes]) -> dict[int, dict[int, str]]:
    import openpyxl  # slow to import, and seldom needed

    rows, count = {}, 0
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # about its styles
        book = openpyxl.load_workbook(workbook, read_only=True, data_only=True, keep_links=False)
        [sheet] = book.worksheets
        sheet.reset_dimensions()  # some programs state a wrong size
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = (
                (i, " ".join(str(x).split())) for i, x in enumerate(values, 1) if x is not None
            )
            if held := {i: cell for i, cell in cells if cell}:
                rows[number] = held
            if (count := count + len(values)) > MOST_CELLS:
                raise _too_many_cells()
    return rows


def _tidied_copy(archive: ZipFile) -> tuple[IO[bytes], dict[str, set[int]], bool]:
    """Return a copy with one sheet, its hidden rows and columns, and whether others are visible."""
    book = next(name for name in archive.namelist() if name.endswith("workbook.xml"))
    visible = _visible_sheets(archive, book)
    needed = re.compile(r".*(?:\[Content_Types\]|workbook|styles|sharedStrings)\.xml(?:\.rels)?")
    parts = [name for name in archive.namelist() if needed.fullmatch(name) or name == visible[0]]
    if sum(archive.getinfo(name).file_size for name in parts) > _MOST_UNPACKED_BYTES:
        raise _too_many_cells()
    # XlsxWriter stores 0 for every formula, and asks the spreadsheet to compute them.
    has_stand_ins = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(book)))
    copy, hidden = io.BytesIO(), {"row": set[int](), "col": set[int]()}
    with ZipFile(copy, "w") as tidied:
        for name in parts:
            with archive.open(name) as source, tidied.open(name, "w") as target:
                for piece in _pieces(source):
                    if name == visible[0]:
                        piece = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", piece))
                        piece = _with_uncomputed_marked(piece, has_stand_ins)
                        _note_hidden(piece, hidden)
                    target.write(piece)
                    if copy.tell() > _MOST_KEPT_BYTES:
                        raise _too_many_cells()
    return copy, hidden, len(visible) > 1


def _visible_sheets(archive: ZipFile, book: str) -> list[str]:
    """Return the names in the archive of the visible worksheets, in the order of their tabs."""
    folder, name = posixpath.split(book)
    relations = posixpath.join(folder, "_rels", f"{name}.rels")
    if max(archive.getinfo(part).file_size for part in (book, relations)) > MAX_FILE_BYTES:
        raise _too_many_cells()
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
        for link in ElementTree.fromstring(archive.read(relations))
        if link.get("Type", "").endswith("/worksheet")
    }
    return [
        targets[value].lstrip("/")
        for sheet in ElementTree.fromstring(archive.read(book)).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets and sheet.get("state", "visible") == "visible"
    ]


def _pieces(source: IO[bytes]) -> Iterator[bytes]:
    """Yield the XML in pieces that hold whole rows, with Strict Open XML's names translated."""
    rest = b""
    while block := source.read(2**22):
        head, end, rest = (rest + block).rpartition(b"row>")
        if len(rest) > 4 * MAX_FILE_BYTES:
            raise _too_many_cells()
        yield _transitional(head + end)
    yield _transitional(rest)


def _transitional(xml: bytes) -> bytes:
    for strict, usual in _TRANSITIONAL.items():
        xml = xml.replace(b"purl.oclc.org/ooxml/" + strict, b"schemas.openxmlformats.org/" + usual)
    return xml


def _with_uncomputed_marked(xml: bytes, has_stand_ins: bool) -> bytes:
    def marked(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, value = cell[1], cell[2] or b"", cell[3]
        is_text = b't="str"' in attributes and value is not None  # which may be empty
        if is_text or (value and not (has_stand_ins and value == b"0")):
            return cell[0]
        attributes = re.sub(rb' t="\w*"', b"", attributes)
        parts = prefix, attributes, prefix, UNCOMPUTED.encode(), prefix, prefix
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % parts

    return _FORMULA_CELL.sub(marked, xml) if b"<f" in xml or b":f" in xml else xml


def _note_hidden(xml: bytes, hidden: dict[str, set[int]]) -> None:
    may_hide = any(mark in xml for mark in (b"hidden=", b'ht="0"', b'width="0"'))
    for kind, attributes in _HIDDEN.findall(xml) if may_hide else ():
        numbers = [int(x) for x in re.findall(rb""" (?:r|min|max)=["']([0-9]{1,7})""", attributes)]
        hidden[kind.decode()].update(range(min(numbers, default=1), max(numbers, default=0) + 1))


def _letters(column: int) -> str:
    """Return a column's name in a spreadsheet: A for 1, and AA for 27."""
    before, last = divmod(column - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _too_many_cells() -> InputError:
    return InputError(
        f"is too large a workbook: the limit is {MOST_CELLS:,} cells. Keep only the table in it."
    )
