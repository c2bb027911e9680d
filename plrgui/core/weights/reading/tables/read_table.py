"""Weights from a table. Once its columns are chosen, every row must hold one."""

import re
from itertools import count
from typing import NamedTuple

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import counts_rows, label_numbers, numbered_series
from plrgui.core.weights.reading.tables.chosen_rows import chosen_rows, with_rows_set_apart
from plrgui.core.weights.reading.tables.columns import Choice, in_words
from plrgui.core.weights.reading.tables.find_header import has_default_names
from plrgui.core.weights.reading.tables.find_table import Table
from plrgui.core.weights.reading.tables.order_column import order_column, places_by
from plrgui.core.weights.reading.tables.weight_column import (
    candidate_columns,
    first_fault,
    no_weight_in,
    weight_column,
)

_LINES_NAMED = 5
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class TableWeights(NamedTuple):
    """The weights that a table holds, and what the user should know of how they were read."""

    values: list[float]
    notices: list[str]
    heading: str


def read_table(table: Table, choice: Choice) -> TableWeights:
    """Choose the rows, then the column, then the order. Each step may raise a question."""
    choice = with_rows_set_apart(table, choice)
    table = chosen_rows(table, choice)
    column = weight_column(table, choice)
    order = order_column(table, column, choice)
    about_header = _about_first_line(table, column, order)
    is_chosen_by_heading = not choice.weights.isdecimal() and bool(choice.weights)
    notices = [*table.notices, *(() if is_chosen_by_heading else about_header)]
    if faulty := first_fault(table, column):
        raise no_weight_in(faulty, column)
    _require_whole_numbers_in_cells(table, column)
    _require_no_negatives_in_brackets(table, column)
    values = [row.value(column) or 0.0 for row in table.rows]
    if not choice.weights and candidate_columns(table) not in ([], [column]):
        rivals = [i for i in range(table.width) if headings.names_values(table.heading(i))]
        if rivals != [column] or not headings.is_just_weight(table.heading(column)):
            notices.append(f"The weights were taken from {in_words(table, [column])}.")
    places = places_by(table, order)
    if order is not None and places != sorted(places):
        values = [value for _, value in sorted(zip(places, values, strict=True))]
        notices.append(f"The weights were put in the order of {in_words(table, [order])}.")
    notices += _about_gap(table, places) + _about_skipped(sorted(table.skipped))
    return TableWeights(values, notices, table.heading(column))


def _about_gap(table: Table, places: list[int]) -> list[str]:
    """Name the first label that is missing from a series such as x1, x2, x4."""
    for column in range(table.width):
        labels = table.cells(column) if table.rows[0].value(column) is None else []
        numbers = set(numbered_series(labels))
        is_series = 2 * len(numbers) > len(labels) > 1 and (
            min(numbers) <= 1 or max(numbers) <= 2 * len(labels) + 1
        )
        if not is_series or headings.names_remarks(table.heading(column)):
            continue
        missing = next(n for n in count(min(*numbers, 1)) if n not in numbers)
        if after := min((n for n in numbers if n > missing), default=None):
            row = next(i for i, label in enumerate(labels) if numbered_series([label]) == [after])
            name = re.sub("[0-9]+", str(missing), labels[row].split(" (")[0], count=1)
            return [
                f"The labels have a gap: {quoted(name)} is missing, and the weight of "
                f"{quoted(labels[row])} went to coordinate {places[row] + 1}."
            ]
    return []


def _require_whole_numbers_in_cells(table: Table, column: int) -> None:
    """Refuse a comma that may have cut a number in two, or may stand between its thousands."""
    header = table.header
    headed = max(header.span, len(header.cells)) if header and len(header.cells) > 1 else None
    for row in table.rows if headed else ():
        if any(cell.isdecimal() for cell in row.cells[headed:]):
            raise InputError(
                f"Line {row.line} has more numbers than the header has columns. If it has a "
                "decimal comma, separate the columns by semicolons.",
                "weights",
            )
    cells = table.cells(column)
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
    """Point out a header that might be a row, and refuse a row that might be a title."""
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
        raise no_weight_in(header, column)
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
