"""Reading a table of points that another tool made, one point to a row."""

import io
from collections import Counter
from pathlib import Path

import numpy as np

from plrgui.core.formats.readers.load import Contents, read_file
from plrgui.core.formats.readers.number_tables import NumberTable, TableText, number_in
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError, enumerated, quoted
from plrgui.core.support.files import is_workbook, naming, read_bytes
from plrgui.core.support.limits import MAX_FILE_BYTES, MAX_S
from plrgui.core.weights.reading.read_sequence import short
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import is_index, label_numbers

MOST_POINTS = 2**18
MOST_VALUES = 2**21
"""Saved work holds the points, and has a limit of its own."""

_NUMPY = b"\x93NUMPY"


def read_net_or_points(
    path: Path, bit_order: str | None = None, interlacing: int | None = None
) -> Contents | PointTable:
    """Read a rule or a net wherever the file can be one, and otherwise a table of points."""
    try:
        return read_file(path, bit_order, interlacing)
    except InputError:
        if not _may_hold_points(path):
            raise
    return read_points(path)


def read_points(path: Path) -> PointTable:
    data = read_bytes(path)
    text = None if data.startswith(_NUMPY) else TableText.of_file(path, MAX_FILE_BYTES)
    with naming(path):
        points, notices = _in_text(text) if text else (_in_array(data), [])
        require_usable_points(points)
    if points.shape[1] > len(points):
        notices.append(
            f"Each row was taken as a point, so N = {len(points):,} and s = {points.shape[1]:,}. "
            "If each column is one, transpose the table."
        )
    return PointTable(path.name, points, tuple(notices))


def require_usable_points(points: Floats) -> None:
    if len(points) > MOST_POINTS or points.size > MOST_VALUES or points.shape[1] > MAX_S:
        raise InputError(
            f"It has {len(points):,} points in {points.shape[1]:,} dimensions. The limit is "
            f"{MOST_POINTS:,} points and {MOST_VALUES:,} values, since the discrepancy costs N² s."
        )
    if fault := _first_outside(points):
        row, column = fault
        raise _outside(f"Row {row + 1}, column {column + 1}", short(points[row, column].item()))


def _first_outside(points: Floats) -> list[int]:
    """Return the row and the column of a value that is not in the unit cube, or nothing."""
    # Text goes first, since a word such as "Total" is why an index was taken for a coordinate.
    is_text = np.isnan(points)
    places = np.argwhere(is_text if is_text.any() else (points < 0) | (points > 1))
    return [int(index) for index in places[0]] if len(places) else []


def _outside(place: str, cell: str) -> InputError:
    found = f"has {quoted(cell)}" if cell else "is empty"
    return InputError(
        f"{place} {found}. Points must lie in the unit cube, with every coordinate from 0 to 1."
    )


def _may_hold_points(path: Path) -> bool:
    """Tell whether the file is an array, a workbook, or text with fractions in the unit cube."""
    try:
        data = read_bytes(path)
        if data.startswith(_NUMPY) or is_workbook(data):
            return True
        rows = [x for _, x, is_comment in TableText.of_file(path).first_rows() if not is_comment]
    except InputError:
        return False
    numbers = [list(map(number_in, cells)) for cells in rows]
    fractions = [sum(value % 1 > 0 for value in row) for row in numbers]
    if not any(fractions) or data.lstrip()[:1] in b"{[":
        return False
    if max(fractions) == 1 and any(map(headings.is_just_weight, rows[0])):
        return False  # among other fractions, w or gamma is the name of a coordinate
    is_in_cube = not any(value > 1 for row in numbers for value in row)
    rows_without_fractions = fractions.count(0)
    return is_in_cube or rows_without_fractions <= max(2, len(rows) / 2)


def _in_array(data: bytes) -> Floats:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception:  # a damaged header raises errors of many kinds
        raise InputError("It is damaged, or is not an array of numbers.") from None
    if array.ndim == 3 and len(array) == 1:
        array = array[0]
    if array.ndim not in (1, 2) or array.size == 0 or array.dtype.kind not in "fiu":
        raise InputError(
            f"It holds an array of {array.dtype} with the shape {array.shape}. Points need real "
            "numbers in the shape (N, s)."
        )
    return np.asarray(array.reshape(len(array), -1), np.float64)


def _in_text(text: TableText) -> tuple[Floats, list[str]]:
    table, skipped = _table_in(text)
    columns = [i for i in range(len(table.headings)) if not _is_index(table, i)]
    if not columns:
        raise InputError("It has an index or labels, but no points beside them.")
    notices = list(text.notices)
    numbers = label_numbers([table.headings[i] for i in columns])
    if is_index([*numbers]) and numbers != sorted(numbers):
        columns = [column for _, column in sorted(zip(numbers, columns, strict=True))]
        notices.append("The columns were put in the order of their headings' numbers.")
    points = table.values[:, columns]
    if fault := _first_outside(points):
        row, column = fault
        heading = table.headings[columns[column]]
        place = f"Row {row + 1} (line {table.lines[row]}), column {columns[column] + 1}"
        named = f"{place} {quoted(heading)}" if heading else place
        raise _outside(named, table.cell(row, columns[column]))
    if left := [i + 1 for i in range(len(table.headings)) if i not in columns]:
        notices.append(f"Left out as an index or as labels: {enumerated('column', left)}.")
    if skipped:
        notices.append(f"Left out as a title or a heading: {enumerated('line', skipped)}.")
    return points, notices


def _table_in(text: TableText) -> tuple[NumberTable, list[int]]:
    """Return the table, and the lines above it that have numbers and were left out."""
    rows = [(place, cells) for place, cells, is_comment in text.first_rows() if not is_comment]
    counts = [sum(not np.isnan(number_in(cell)) for cell in cells) for _, cells in rows]
    widths = Counter(len(cells) for (_, cells), n in zip(rows, counts, strict=True) if n)
    if not widths:
        raise InputError("No cell of it holds a number alone.")
    width = max(widths, key=lambda each: (widths[each], each))
    first = next(i for i, (_, cells) in enumerate(rows) if not _is_title(cells, width))
    names = [cell for cell in rows[first][1] if cell]
    is_numbered = any(names == [*map(str, range(i, i + len(names)))] for i in (0, 1))
    has_index = len(names) < len(rows[first][1])
    if is_numbered and (len(names) > 1 or has_index) and first + 1 < len(rows):
        first += 1  # pandas heads unnamed columns 0, 1, ...
    if first and not counts[first - 1] and text.separator.strip(" "):
        width = max(width, len(rows[first - 1][1]))  # a headed column may be empty
    header = next((x for _, x in rows[:first] if len(x) in (width - 1, width) and len(x) > 1), [])
    skipped = [place + 1 for (place, _), n in zip(rows[:first], counts, strict=False) if n]
    unheaded = [""] * (width - len(header))  # R gives its row names no heading
    return text.table_from(rows[first][0], unheaded + header, width), skipped


def _is_title(cells: list[str], width: int) -> bool:
    """Tell a title or a heading from a first point with a fault."""
    values = np.array(list(map(number_in, cells)))
    if np.isnan(values).all():
        return len(cells) != width or not all(map(headings.is_missing, cells))
    has_fraction = np.any((values > 0) & (values < 1))
    return len(cells) != width and np.isnan(values[0]) and not has_fraction


def _is_index(table: NumberTable, column: int) -> bool:
    values, heading = table.values[:, column], table.headings[column]
    if np.isnan(values).all():
        return len(table.texts.get(column, ())) in (0, len(values)) and (
            column == 0 or headings.names_labels(heading) or headings.names_remarks(heading)
        )
    is_whole = bool(np.all(values % 1 == 0)) and len(set(values.tolist())) == len(values)
    is_counted = is_whole and len(values) > 1 and np.ptp(values) == len(values) - 1
    is_headed = any(table.headings) and (not heading or headings.names_labels(heading))
    return (is_counted and values.max() > 1) or (is_whole and is_headed and column == 0)
