"""Which column each heading stands over, where a header has more or fewer cells than the rows."""

import re
from dataclasses import replace

from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import ROWS_LOOKED_AT, Row, counts_rows

_WORD = re.compile(r"\S+")


def align_header(header: Row, data: list[Row], separator: str) -> Row | None:
    """Return the header with a cell over each column, or None where that can be done in two ways.

    R and pandas leave the row names without a heading, and a heading may have spaces in it.
    """
    if separator == " " and (placed := _by_position(header, data)):
        return placed
    lack = max(row.span for row in data) - header.span
    if separator == " " and lack == 1 and _is_blank_over_labels(header, data):
        return _with_cells(header, ("", *header.cells))
    is_one_short = all(row.span == header.span + 1 for row in data) and bool(header.cell(0))
    if is_one_short and _has_quoted_row_names(header, data):
        return _with_cells(header, ("", *header.cells))
    may_be_decimals = separator == "," and all(row.cells[-1].isdecimal() for row in data)
    if separator != " " and (may_be_decimals or not is_one_short or header.is_comment):
        return header
    is_counted = len(data[0].cells) > 1 and counts_rows(data, 0)
    has_row_names = is_counted or data[0].value(0) is None
    is_row_name = data[0].value(0) is None or (is_counted and data[0].value(0) == 0 < len(data) - 2)
    if lack == 0 and not (is_row_name and headings.is_plain(header.cell(0))):
        return header
    names_first = headings.names_index if is_counted else headings.names_labels
    is_first_headed = names_first(header.cell(0)) and not (is_counted and _heads_text(header, data))
    if lack > 0 and (not has_row_names or is_first_headed):
        return header
    place = next((i for i, cell in enumerate(header.cells) if headings.is_plain(cell)), None)
    if lack == 1 and (not place or (is_counted and data[0].values[-1] is not None)):
        return _with_cells(header, ("", *header.cells))
    if place is None:
        return None
    if lack <= 0 and place in (0, len(header.cells) - 1):
        shifts = [lack if place else int(has_row_names)]
    else:
        is_unheaded = has_row_names and not headings.names_labels(header.cell(0))
        shifts = [*range(min(0, lack), max(int(is_unheaded), lack) + 1)]
    columns = [place + shift for shift in shifts if place + shift >= int(is_counted)]
    columns = [i for i in columns if any(row.value(i) is not None for row in data)]
    if len(columns) != 1:
        return None
    cells = [""] * data[0].span
    cells[columns[0] : columns[0] + 1] = [header.cell(place)]
    return _with_cells(header, tuple(cells))


def _with_cells(header: Row, cells: tuple[str, ...]) -> Row:
    return replace(header, cells=cells, span=len(cells))


def _by_position(header: Row, data: list[Row]) -> Row | None:
    """Place the headings of a printed table, in which each ends where its numbers do."""
    first = data[0]
    is_even = all(len(row.text) == len(first.text) for row in data[:ROWS_LOOKED_AT])
    is_as_written = all(part in first.text for cell in first.cells for part in cell.split())
    if not (is_even and is_as_written) or '"' in header.text + first.text or header.is_comment:
        return None
    # The first line of pasted text may have lost its indent.
    line = header.text.rjust(len(first.text)) if "  " in header.text.strip() else header.text
    words = list(_WORD.finditer(line))
    cells: list[str] = []
    end = 0
    for cell, value in zip(first.cells, first.values, strict=True):
        start = end
        for part in cell.split():
            end = first.text.index(part, end) + len(part)
        own = [word for word in words if start < word.end() <= end]
        if cells and value is not None and (not own or own[-1].end() != end):
            return None
        cells.append(" ".join(word[0] for word in own))
    return _with_cells(header, tuple(cells)) if len(line) == len(first.text) else None


def _heads_text(header: Row, data: list[Row]) -> bool:
    """Tell whether the first heading belongs to the labels after the index, and not to it."""
    if data[0].value(1) is not None or headings.names_labels(header.cell(1)):
        return False
    return headings.names_values(header.cell(1)) or header.cell(0).lower().startswith("var")


def _is_blank_over_labels(header: Row, data: list[Row]) -> bool:
    indent = len(header.text) - len(header.text.lstrip(" "))
    ends = (row.text.find(row.cell(0)) + len(row.cell(0)) for row in data[:ROWS_LOOKED_AT])
    return data[0].value(0) is None and all(end < indent for end in ends)


def _has_quoted_row_names(header: Row, data: list[Row]) -> bool:
    """Recognise R's `write.table`, which quotes a row's name even if that is a number."""
    is_quoted = all(row.text.startswith('"') for row in (header, *data))
    has_bare_numbers = data[0].text.count('"') < 2 * data[0].span
    return is_quoted and has_bare_numbers and header.text.count('"') == 2 * header.span
