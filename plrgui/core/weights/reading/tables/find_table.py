"""Where a table of weights begins and ends, and which way it runs."""

from dataclasses import dataclass, replace
from functools import cached_property

from plrgui.core.support.errors import InputError
from plrgui.core.weights.reading.tables import headings, reports
from plrgui.core.weights.reading.tables.align_header import align_header
from plrgui.core.weights.reading.tables.cells import (
    ROWS_LOOKED_AT,
    Row,
    counts_rows,
    is_index,
    label_numbers,
    split_cells,
)
from plrgui.core.weights.reading.tables.find_header import (
    find_header,
    first_of_data,
    is_row_of_units,
    second_header_line,
)

_WIDTH_OF_R_S_WRITE = 5


@dataclass(frozen=True)
class Table:
    """A table with one row for each weight. One that runs across has been turned."""

    header: Row | None
    rows: list[Row]
    skipped: list[int]
    """The lines that hold something and are not used."""
    notices: tuple[str, ...] = ()
    is_turned: bool = False

    @cached_property
    def width(self) -> int:
        return max(len(row.cells) for row in self.rows)

    def heading(self, column: int) -> str:
        return self.header.cell(column) if self.header else ""

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]


def find_table(text: str, needed: int | None, wanted: str = "") -> Table:
    """Find the table of weights among the titles, notes and other tables in a text.

    `needed` is the number of coordinates, if it is fixed. `wanted` is the name that the user chose,
    which may be a row's label.
    """
    everything, separator = split_cells(text, needed)
    rows = reports.total_indices_in(everything)
    first, *others = _blocks(rows, first_of_data(rows, needed))
    table = _read_block(first, separator, needed, wanted)
    kept = {row.line for row in rows}
    table.skipped.extend(x.line for x in everything if x.number_count and x.line not in kept)
    for block in others:
        if next(row for row in block if row.number_count).cell(0) == table.rows[0].cell(0):
            table = _joined(table, _read_block(block, separator, None, ""))
        elif header := next(filter(reports.heads_total_indices, block), None):
            raise reports.second_table(header.line)
        else:
            table.skipped.extend(row.line for row in block if row.cells)
    return table


def _blocks(rows: list[Row], first: int) -> list[list[Row]]:
    """Separate the tables under one another, of which SALib and R print one for each index.

    A line of words may also be a row that lacks its weight. It is a header only if the labels begin
    again under it, or if it heads another kind of index.
    """
    label, starts = rows[first].cell(0), [0]
    last = first
    for place in range(first + 1, len(rows)):
        if rows[place].number_count:
            words = [row for row in rows[last + 1 : place] if row.cells]
            begins_again = len(rows[place].cells) > 1 and rows[place].cell(0) == label
            is_new = begins_again or any(map(reports.heads_other_indices, words))
            if words and (len(starts) > 1 or (is_new and last > first)):
                starts.append(last + 1)
            last = place
    return [rows[start:end] for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)]


def _joined(left: Table, right: Table) -> Table:
    """Put two tables with the same labels side by side."""
    labels = [[row.cell(0) for row in table.rows] for table in (left, right)]
    if labels[0] != labels[1] or not left.header or not right.header:
        raise InputError(
            f"A second table begins at line {right.rows[0].line}, and its rows are not those of "
            "the first. Keep one of them.",
            "weights",
        )
    width = left.width
    header, *rows = (
        Row(one.line, (*map(one.cell, range(width)), *other.cells[1:]))
        for one, other in zip([left.header, *left.rows], [right.header, *right.rows], strict=True)
    )
    return Table(header, rows, left.skipped + right.skipped, left.notices)


def _read_block(rows: list[Row], separator: str, needed: int | None, wanted: str) -> Table:
    first = first_of_data(rows, needed)
    above, below = rows[:first], rows[first:]
    data = [row for row in below if row.number_count]
    second = second_header_line(above, data, separator)
    above = [row for row in above if row is not second]
    notices: tuple[str, ...] = ()
    if second and is_row_of_units(second, data):
        notices, second = (f"Line {second.line} was skipped as a row of units.",), None
    header = find_header(above, data)
    if header is None and _is_wrapped_list(data, separator, needed):
        cells = [Row(x.line, (cell,)) for x in below if not x.is_comment for cell in x.cells]
        skipped = [x.line for x in above if x.cells] + [x.line for x in below if x.is_comment]
        return Table(None, cells, skipped, ("The numbers were read line by line, as one list.",))
    if _runs_across(header, data, needed, wanted):
        return replace(_turned(above + below, header, data), notices=notices, is_turned=True)
    start = above.index(header) + 1 if header and not header.is_comment else len(above)
    titles = [row for row in above[:start] if row.cells and row is not header]
    body, skipped = _body(above[start:] + below, header, data)
    if separator == " ":
        _require_even(data)
    placed = align_header(header, data, separator) if header and separator else header
    if header and not placed:
        notices += (f"The headings on line {header.line} do not match the columns.",)
    if placed and second and not placed.cell(0):
        placed = replace(placed, cells=(second.cell(0), *placed.cells[1:]))
    if placed and titles and placed.cell(1) == "original":  # R's word for what the title names
        name = titles[-1].text.strip(" :")
        placed = replace(placed, cells=(placed.cell(0), name, *placed.cells[2:]))
    return Table(placed, body, skipped + [row.line for row in titles], notices)


def _body(rows: list[Row], header: Row | None, data: list[Row]) -> tuple[list[Row], list[int]]:
    """Return the rows that must each hold a weight, and the numbers of the other lines."""
    is_single = all(len(row.cells) == 1 for row in data)
    # In a spreadsheet's only column, a blank line is an empty cell.
    blanks_from = data[0].line if header and is_single else data[-1].line
    if header and is_single and headings.is_just_weight(header.cell(0)):
        blanks_from = header.line
    begins_with_weights = header and data[0].value(0) is not None and not counts_rows(data, 0)
    end = next((i for i in range(rows.index(data[-1]), len(rows)) if not rows[i].cells), len(rows))
    below = [row for row in rows[end:] if row.cells]
    if not all(row.is_comment or all(map(headings.could_be_heading, row.cells)) for row in below):
        end, below = rows.index(below[-1]) + 1, []
    body, skipped = [], [row.line for row in below]
    for row in rows[:end]:
        is_sum = row is data[-1] and len(data) > 1 and headings.names_sum(row.cell(0))
        if row.is_comment or is_sum:
            skipped.append(row.line)
        elif row.cells or row.line > blanks_from or (begins_with_weights and row.span > 1):
            body.append(row)
        elif row.line > data[0].line:
            skipped.append(row.line)
    return body, skipped


def _require_even(data: list[Row]) -> None:
    """Refuse rows of different lengths, since spaces leave no trace of an empty cell."""
    for row in data:
        if row.number_count != data[0].number_count:
            raise InputError(
                f"Lines {data[0].line} and {row.line} of the weights have different numbers of "
                "columns. Separate the columns by commas or tabs.",
                "weights",
            )


def _is_wrapped_list(data: list[Row], separator: str, needed: int | None) -> bool:
    """Tell whether the lines are one list of numbers, wrapped as by R's `write`."""
    width = len(data[0].cells)
    if len(data) < 2 or width < 3 or counts_rows(data, 0):
        return False
    if any(row.number_count != width for row in data[:-1]) or None in data[-1].values:
        return False
    total, last = sum(row.number_count for row in data), data[-1].number_count
    is_of_r = separator == " " and width == _WIDTH_OF_R_S_WRITE and last < width
    return last <= width and (total == needed or is_of_r) and not is_index(data[0].values)


def _runs_across(header: Row | None, data: list[Row], needed: int | None, wanted: str) -> bool:
    names = header.cells if header else ()
    most = max(row.number_count for row in data)
    if len(data) > ROWS_LOOKED_AT or most < 2:
        return False
    labels = [row.cell(0) for row in data]
    if wanted and labels.count(wanted) == 1 and wanted not in names and not wanted.isdecimal():
        return True
    is_too_short = len(data) < (needed or 0) <= most
    named = [row for row in data if headings.names_values(row.cell(0))]
    is_long_enough = len(named) == 1 and named[0].number_count >= (needed or 0)
    if header is None and is_long_enough and not headings.names_sum(named[0].cell(0)):
        return True
    if not labels[0] and len(data[0].cells) > 2 and is_index(data[0].values[1:]):
        return True  # pandas' names for the columns of a turned frame
    # One of the variables may be called "weight".
    is_named = bool(named)
    if is_named and all(map(headings.is_known, labels)):
        return is_too_short or not (len(names) > 1 and all(map(headings.is_known, names[1:])))
    heads_index = bool(names) and headings.names_index(names[0]) and data[0].value(0) is not None
    heads_values = sum(map(headings.names_values, names)) == 1 and not (is_named and is_too_short)
    if len(names) >= max(2, len(data[0].cells) - (len(data) > 1)) and (heads_index or heads_values):
        return False
    numbers = data[0].values[data[0].value(0) is None :]
    has_index = len(data[0].cells) > 2 and is_index(numbers)
    if len(data) == 1 or (has_index and (len(data) == 2 or is_named)):
        return True
    has_labels = all(row.value(0) is None for row in data)
    return has_labels and (is_too_short or (is_named and len(label_numbers(names[1:])) > 1))


def _turned(rows: list[Row], header: Row | None, data: list[Row]) -> Table:
    """Turn each line into a column, headed by the label with which the line begins."""
    named = [row for row in data if headings.names_values(row.cell(0))]
    if len(named) == 1 and named[0].number_count == max(row.number_count for row in data):
        data = [row for row in data if len(row.cells) == len(named[0].cells)]  # no title or notes
    over = header.cells if header else ()
    if len(over) == len(data[-1].cells) - 1 and _has_row_name(data[-1], over):
        over = ("", *over)
    lines = [row.cells for row in data]
    is_headed = len(over) == len(lines[-1])
    if len({len(line) for line in lines}) > 1:
        raise InputError(f"From line {data[0].line} the rows differ in length.", "weights")
    corner, label = over[0] if is_headed else None, lines[-1][0]
    if data[-1].value(0) is not None:
        has_labels = corner == "" and label in ("0", "1")  # of pandas or R
    else:  # under a variable's name, text is a missing weight
        is_corner = corner is not None and (not corner or headings.names_labels(corner))
        is_word = corner is None and headings.could_be_heading(label)
        has_labels = is_corner or is_word or any(headings.names_values(x[0]) for x in lines)
    columns = list(zip(*([over] if is_headed else []), *lines, strict=True))
    names = Row(data[0].line, columns[0]) if has_labels and not label.isdecimal() else None
    used = [row.line for row in data] + [header.line if header and is_headed else 0]
    skipped = [row.line for row in rows if row.cells and row.line not in used]
    return Table(names, [Row(data[-1].line, x) for x in columns[has_labels:]], skipped)


def _has_row_name(row: Row, names: tuple[str, ...]) -> bool:
    """Tell whether the first cell is a label, pandas' 0 or R's 1, which stand under no heading."""
    is_of_r = row.cell(0) == "1" and all(name[-1:].isdigit() for name in names)
    return len(names) > 1 and (row.value(0) is None or row.cell(0) == "0" or is_of_r)
