"""Weights from a table. Once its columns are chosen, every row must hold one."""

import re
from typing import NamedTuple

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import Row, counts_rows, is_index, label_numbers
from plrgui.core.weights.reading.tables.columns import (
    Choice,
    candidate_columns,
    in_words,
    numbers_in,
    order_column,
    places_by,
    weight_column,
)
from plrgui.core.weights.reading.tables.find_header import has_default_names
from plrgui.core.weights.reading.tables.find_table import Table

_LINES_NAMED = 5
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class TableWeights(NamedTuple):
    """The weights that a table holds, and what the user should know of how they were read."""

    values: list[float]
    notices: list[str]


def read_table(table: Table, choice: Choice) -> TableWeights:
    column = weight_column(table, choice.weights)
    order = order_column(table, column, choice.order)
    notices = [*table.notices, *_about_first_line(table, column, order)]
    values = [_weight(row, column) for row in table.rows]
    _require_whole_numbers_in_cells(table, column)
    _require_no_negatives_in_brackets(table, column)
    if not choice.weights and candidate_columns(table) not in ([], [column]):
        rivals = [i for i in range(table.width) if headings.names_values(table.heading(i))]
        if rivals != [column] or not headings.is_just_weight(table.heading(column)):
            notices.append(f"The weights were taken from {in_words(table, [column])}.")
    places = places_by(table, order)
    if order is not None and places != sorted(places):
        values = [value for _, value in sorted(zip(places, values, strict=True))]
        notices.append(f"The weights were put in the order of {in_words(table, [order])}.")
    numbers = numbers_in(table, 0) if column and table.rows[0].value(0) is None else []
    if numbers and order in (None, 0) and min(numbers) <= 1 and not is_index([*numbers]):
        notices.append("The labels' numbers have a gap or a repeat.")
    return TableWeights(values, notices + _about_skipped(sorted(table.skipped)))


def _require_whole_numbers_in_cells(table: Table, column: int) -> None:
    """A comma may have cut a number in two, or stand between its thousands."""
    header = table.header
    headed = max(header.span, len(header.cells)) if header and len(header.cells) > 1 else None
    for row in table.rows if headed else ():
        if any(cell.isdecimal() for cell in row.cells[headed:]):
            raise InputError(
                f"Line {row.line} has more numbers than the header has columns. If it has a "
                "decimal comma, separate the columns by semicolons.",
                "weights",
            )
    cells = [row.cell(column) for row in table.rows]
    for mark, other in ",.", ".,":
        marked = [row for row in table.rows if mark in row.cell(column)]
        if not marked or not all(_THOUSANDS.fullmatch(row.cell(column)) for row in marked):
            continue
        has_large = mark == "," and any(cell.isdecimal() and len(cell) > 1 for cell in cells)
        if has_large or any(other in cell for cell in cells):
            raise InputError(
                f"On line {marked[0].line}, {quoted(marked[0].cell(column))} may have decimals or "
                "thousands. Write the weights without separators of thousands.",
                "weights",
            )


def _require_no_negatives_in_brackets(table: Table, column: int) -> None:
    bracketed = [row for row in table.rows if re.fullmatch(r"\([^/()]*\)", row.cell(column))]
    if 0 < len(bracketed) < len(table.rows):
        raise InputError(
            f"Line {bracketed[0].line} of the weights has {quoted(bracketed[0].cell(column))}, "
            "which is how a spreadsheet may show a negative number. Write it without brackets.",
            "weights",
        )


def _about_first_line(table: Table, column: int, order: int | None) -> list[str]:
    """A header of unknown words might be a row that lacks its weight, and a row a title."""
    header, heading, (first, *others) = table.header, table.heading(column), table.rows
    if header is None and column and first.value(0) is None and first.cell(column).isdecimal():
        label, labels = first.cell(0), [row.cell(0) for row in others]
        is_longest = all(len(label.split()) > len(each.split()) for each in labels)
        is_outside = label_numbers(labels)[:1] == [1] and not label_numbers([label, *labels])
        is_heading = label in ("s", "j") or (len(label) > 1 and headings.names_labels(label))
        if is_heading or (len(others) > 1 and (is_longest or is_outside)):
            raise InputError(
                f"Line {first.line} may be a title or a weight. Head the table: name, weight.",
                "weights",
            )
    if header is None or headings.names_values(heading):
        return []
    is_counted = column > 0 and counts_rows(table.rows, 0)
    if not (is_counted or has_default_names(header) or headings.could_be_heading(heading)):
        raise _not_a_number(header, column)
    is_certain = (is_counted or order is not None) and len(header.cells) > 1
    shown = quoted(" ".join(header.cells))
    return [] if is_certain else [f"Line {header.line}, {shown}, was taken as a header."]


def _about_skipped(skipped: list[int]) -> list[str]:
    lines, more = ", ".join(map(str, skipped[:_LINES_NAMED])), len(skipped) - _LINES_NAMED
    if len(skipped) < 2:
        return [f"Line {line} of the weights was skipped." for line in skipped]
    return [
        f"Lines {lines}{f' and {more:,} more' if more > 0 else ''} of the weights were skipped."
    ]


def _weight(row: Row, column: int) -> float:
    value = row.value(column)
    if value is None or not 0 <= value < float("inf"):
        raise _not_a_number(row, column)
    return value


def _not_a_number(row: Row, column: int) -> InputError:
    cell, value = row.cell(column), row.value(column)
    fault = "negative" if value is not None and value < 0 else "not a finite number"
    found = f"has {quoted(cell)}, which is {fault}" if cell else "has an empty cell"
    is_noise = value is not None and -0.1 < value < 0
    hint = " An estimate just below 0 means 0: write 0 in its place." if is_noise else ""
    return InputError(f"Line {row.line} of the weights {found}.{hint}", "weights")
