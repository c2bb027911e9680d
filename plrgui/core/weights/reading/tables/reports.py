"""The table of total indices within a program's report, which has other numbers around it."""

import re

from plrgui.core.support.errors import InputError
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import Row

_TITLE = re.compile(r"\s*total\b[\w' -]{0,20}\bindices\b.*", re.IGNORECASE)
_INTERACTIONS = re.compile(r" +interactions? *", re.IGNORECASE)


def total_indices_in(rows: list[Row]) -> list[Row]:
    """Drop the parts of a report that come before its table of total indices."""
    return _under_title(rows) or rows[_place_of_header(rows) :]


def heads_total_indices(row: Row) -> bool:
    is_header = len(row.cells) > 1 and not row.number_count and not row.is_comment
    return is_header and any(map(headings.names_total_index, row.cells))


def heads_other_indices(row: Row) -> bool:
    """Tell whether the row begins a table of interactions, or that of another output."""
    return heads_total_indices(row) or bool(_INTERACTIONS.fullmatch(row.text))


def second_table(line: int) -> InputError:
    return InputError(
        f"A second table of total indices begins at line {line}. Keep one of them.", "weights"
    )


def _place_of_header(rows: list[Row]) -> int:
    """Find the header of the total indices, or return 0 if an earlier table must be kept."""
    place = next((i for i, row in enumerate(rows) if heads_total_indices(row)), 0)
    above = [row for row in rows[:place] if row.number_count]
    below = next((row for row in rows[place:] if row.number_count), None)
    if not above or below is None or below.cell(0) in (row.cell(0) for row in above):
        return 0
    names = (cell for row in rows[:place] if not row.number_count for cell in row.cells)
    return 0 if any(map(headings.is_plain, names)) else place


def _under_title(rows: list[Row]) -> list[Row]:
    """Make a table of UQLab's total indices: a title, then lines of names over numbers."""
    titles = [i for i, row in enumerate(rows) if _TITLE.fullmatch(row.text)]
    if not titles:
        return []
    lines = [Row(x.line, tuple(x.text.split())) for x in rows[titles[0] + 1 :] if x.cells]
    table = [Row(rows[titles[0]].line, ("name", "Total"), 2)]
    for names, values in zip(lines[::2], lines[1::2], strict=False):
        if names.number_count or not len(names.cells) == len(values.cells) == values.number_count:
            break
        table += [Row(values.line, pair, 2) for pair in zip(names.cells, values.cells, strict=True)]
    after = next((row for row in lines if row.line > table[-1].line), None)
    goes_on_down = after is not None and after.number_count == len(after.cells)
    if len(table) < 3 or goes_on_down:
        return []
    if len(titles) > 1:
        raise second_table(rows[titles[1]].line)
    return table
