"""Which lines above a table's numbers are its header, and which are titles."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import ROWS_LOOKED_AT, Row, counts_rows

_MOST_TITLES_WITH_NUMBERS = 3


def first_of_data(rows: list[Row], needed: int | None) -> int:
    """Return the place of the first row with a number that is neither a title nor a header."""
    places = [place for place, row in enumerate(rows) if row.number_count]
    if not places:
        raise _no_numbers(rows)
    # R begins with the call and with "Model runs: 5000", each above a line without numbers.
    while len(places) > 2 and places[1] > places[0] + 1 and _is_remark(rows, places):
        del places[0]
    for title, place in pairwise(places[: _MOST_TITLES_WITH_NUMBERS + 1]):
        if rows[title].number_count > 1 or headings.is_just_values(rows[title].cell(0)):
            break
        named = [i for i in range(place) if _is_named(rows[i], [rows[place]])]
        if named and named[0] >= places[0] and named[-1] > title:
            return place
    if len(places) > 1 and _is_pandas_header([rows[place] for place in places], needed):
        return places[1]
    return places[0]


def _no_numbers(rows: list[Row]) -> InputError:
    cells = ((row.line, cell) for row in rows if not row.is_comment for cell in row.cells)
    line, cell = next(((n, x) for n, x in cells if re.search("[0-9][.,][0-9]", x)), (0, ""))
    if not cell:
        return InputError("No weights were found: no line holds a number.", "weights")
    return InputError(
        f"No weights were found: no cell holds a number alone. Line {line} has {quoted(cell)}.",
        "weights",
    )


def _is_remark(rows: list[Row], places: list[int]) -> bool:
    return any(mark in rows[places[0]].text and mark not in rows[places[-1]].text for mark in ":=")


def has_default_names(row: Row) -> bool:
    """Tell whether the cells are 0, 1, ..., with which pandas heads unnamed columns."""
    names = row.cells[1:] if row.cell(0) == "" else row.cells
    return bool(names) and all(name == str(place) for place, name in enumerate(names))


def _is_pandas_header(rows: list[Row], needed: int | None) -> bool:
    row, *data = rows
    if row.cells == ("", "0"):
        return bool(data[0].cell(0))
    if not has_default_names(row):
        return False
    if len(data) == 1 and len(row.cells) > 1:  # one row, which pandas calls 0
        return data[0].cell(0) == "0" and len(data[0].cells) == int(row.cells[-1]) + 2
    are_floats = not any(each.cell(row.cells.index("0")).isdecimal() for each in data)
    if len(row.cells) > 1:
        return are_floats and len(data) > 1 and len(data[0].cells) == len(row.cells)
    if len(data[0].cells) == 2:
        return row.span == 1 and counts_rows(data, 0)
    return are_floats and needed is not None and len(data) >= needed


def second_header_line(above: list[Row], data: list[Row], separator: str) -> Row | None:
    """Return the line under the header if it holds units, or pandas' name for the index."""
    written = [row for row in above if row.cells]
    if written and is_row_of_units(written[-1], data):  # a blank line may follow it
        above = above[: above.index(written[-1]) + 1]
    if len(above) < 2 or not above[-1].cells or not find_header(above[:-1], data):
        return None
    header, row = above[-2:]
    is_alone = separator == " " and len(row.cells) == 1 < len(data[0].cells) and row.text[0] != " "
    is_name = len(row.cell(0)) > 1 and headings.names_labels(row.cell(0))
    is_index_name = is_alone and (is_name or header.text[:1] == " " or counts_rows(data, 0))
    is_header = headings.names_values(row.cell(0)) or row.number_count
    return row if is_row_of_units(row, data) or (is_index_name and not is_header) else None


def is_row_of_units(row: Row, data: list[Row]) -> bool:
    """Tell a row of units from a row that lacks its weight, which would have a label."""
    if row.is_comment or row.number_count or any(map(headings.is_missing, row.cells)):
        return False
    written = [cell for cell in row.cells if cell not in ("", "-")]
    has_labels = len(data[0].cells) > 1 and (data[0].value(0) is None or counts_rows(data, 0))
    if has_labels and row.cell(0).lower() in ("", "-", "unit", "units"):
        return not any(map(headings.names_values, row.cells))
    if has_labels and row.cell(0).isalnum():
        return False
    return bool(written) and all(map(headings.is_unit, written))


def _is_named(row: Row, data: list[Row]) -> bool:
    """Tell whether the row has a known heading over numbers."""
    if row.is_comment or (row.span == 1 < len(data[0].cells) and row.text[:1] != " "):
        return False
    lack = max(0, len(data[0].cells) - len(row.cells))  # as where an index has no heading
    columns = [i for i, cell in enumerate(row.cells) if headings.names_values(cell)]
    columns += [i + lack for i in columns if row.span == len(row.cells) and i == row.span - 1]
    return any(each.value(i) is not None for i in columns for each in data[:ROWS_LOOKED_AT])


def find_header(above: list[Row], data: list[Row]) -> Row | None:
    """Return the line with a known heading, or else the highest that could be the header."""
    written, width = [row for row in above if row.cells], len(data[0].cells)
    if not written or written[-1].number_count:
        return written[-1] if written and has_default_names(written[-1]) else None
    named = [row for row in written if _is_named(row, data) and not len(row.cells) == 1 < row.span]
    if named:
        return named[-1]
    is_single = all(len(row.cells) == 1 for row in data)

    def is_in_table(row: Row) -> bool:
        is_wide_enough = is_single or row.span > 1 or row.text[:1] == " "
        return bool(row.cells) and not (row.is_comment or row.number_count) and is_wide_enough

    def is_title(row: Row) -> bool:
        return len(row.cells) == 1 < width or len(row.cells) > 2 * width or row.text.endswith(":")

    block = list(takewhile(is_in_table, reversed(above)))
    while len(block) > 1 and is_title(block[-1]):
        block.pop()
    if block:
        return block[0] if width > 1 and counts_rows(data, 0) else block[-1]
    # NumPy's `savetxt` puts its header behind a #.
    cells = tuple(filter(None, (written[-1].cells[0].lstrip("#%/ "), *written[-1].cells[1:])))
    cells = tuple(cells[0].split()) if len(cells) == 1 else cells
    is_header = written[-1].is_comment and len(cells) == width
    if is_header and any(map(headings.names_values, cells)):
        return replace(written[-1], cells=cells, span=width)
    return None
