"""Which column of a table holds the weights, and which gives their order.

Where the table does not say so plainly, nothing is guessed: the user is asked.
"""

import re
from typing import NamedTuple

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import (
    counts_rows,
    is_index,
    label_numbers,
    numbered_series,
)
from plrgui.core.weights.reading.tables.find_table import Table

AS_THEY_COME = "rows"
"""The name of the order that no column gives."""

_MOST_LISTED = 12
_FEWEST_IN_A_SERIES = 3


class ColumnQuestionError(InputError):
    """A table that can be read once the user has chosen a column."""

    is_about_orders = False
    """Whether the table is for the weights of orders, and not for those of coordinates."""
    fault = ""
    """A sentence on what is wrong with the index or the labels, if that is why it is asked."""


class Choice(NamedTuple):
    """The names of the columns that the user chose. An empty one is left to the table."""

    weights: str = ""
    order: str = ""


def name_of(table: Table, column: int) -> str:
    """What to call the column in brackets: its heading if that will do, or else its number."""
    names, heading = table.header.cells if table.header else (), table.heading(column)
    if names.count(heading) == 1 and re.fullmatch(r"[\w .-]{1,40}", heading):
        return heading
    number = str(column + 1)
    return f"0{number}" if number in names else number


def column_named(table: Table, name: str) -> int:
    columns = range(table.width)
    found = (
        [i for i in columns if table.heading(i) == name]
        or [i for i in columns if table.heading(i).lower() == name.lower()]
        or [i for i in columns if name.lstrip("0") == str(i + 1)]
    )
    if len(found) != 1:
        fault = "Several columns are" if found else "No column is"
        raise ColumnQuestionError(
            f"{fault} called {quoted(name)}. Give a heading or a number: the table has "
            f"{in_words(table, [*columns])}.",
            "weights",
        )
    return found[0]


def in_words(table: Table, columns: list[int]) -> str:
    listed = [
        f"{i + 1} {quoted(table.heading(i))}" if table.heading(i) else str(i + 1)
        for i in columns[:_MOST_LISTED]
    ]
    more = ", ..." if len(columns) > _MOST_LISTED else ""
    return f"column{'s' if len(columns) > 1 else ''} {', '.join(listed)}{more}"


def numeric_columns(table: Table) -> list[int]:
    return sorted({i for row in table.rows for i, x in enumerate(row.values) if x is not None})


def candidate_columns(table: Table) -> list[int]:
    """The columns of numbers that are neither an index nor a rank."""

    def is_candidate(column: int) -> bool:
        heading = table.heading(column)
        if headings.names_index(heading) or headings.names_rank(heading):
            return False
        if not counts_rows(table.rows, column):
            return True
        numbers = numbers_in(table, column)
        is_shuffled = column > 0 and bool(heading) and numbers != sorted(numbers)
        is_count = headings.names_statistic(heading)
        return (is_shuffled and not is_count) or headings.names_values(heading)

    return list(filter(is_candidate, numeric_columns(table)))


def weight_column(table: Table, name: str) -> int:
    """The column of that name or, without one, the only candidate or the plainly headed one."""
    if name:
        return column_named(table, name)
    names, numeric = table.header.cells if table.header else (), numeric_columns(table)
    is_title = len(names) == 1 < table.width
    candidates = candidate_columns(table)
    for test in () if is_title else (headings.is_just_weight, headings.is_plain):
        plain = [i for i, cell in enumerate(names) if test(cell)]
        if len(plain) == 1:
            return plain[0]
    sensitivities = [i for i in candidates if headings.names_sensitivity(table.heading(i))]
    if len(sensitivities) == 1 and not any(map(headings.is_plain, names)):
        return sensitivities[0]
    if not candidates:  # whole weights, such as 3, 1, 2
        is_index_alone = numeric == [0] and len(table.rows) > 2 and max(table.width, len(names)) > 1
        if is_index_alone or not numeric or headings.names_index(table.heading(numeric[-1])):
            raise InputError(
                f"From line {table.rows[0].line} the table has an index or labels, but no weights "
                "beside it.",
                "weights",
            )
        candidates = numeric[-1:]
    if len(candidates) > 1:
        example = name_of(table, candidates[0])
        raise question(f"The weights could be in {in_words(table, candidates)}", example)
    return candidates[0]


def question(doubt: str, example: str) -> ColumnQuestionError:
    return ColumnQuestionError(
        f"{doubt}. Choose one, as in @file[{example}], or with Table… in the window.", "weights"
    )


def numbers_in(table: Table, column: int) -> list[int]:
    """A whole number for each row, from an index or from labels such as x1. Otherwise none."""
    values = [row.value(column) for row in table.rows]
    whole = [int(value) for value in values if value is not None and value.is_integer()]
    if len(whole) == len(values):
        return whole
    return label_numbers([row.cell(column) for row in table.rows])


def ordering_columns(table: Table) -> list[int]:
    """The columns by which the rows could be sorted: each row has a number of its own there."""
    columns = range(len(table.rows[0].cells))
    return [i for i in columns if len(set(numbers_in(table, i))) == len(table.rows)]


def order_column(table: Table, weights: int, name: str) -> int | None:
    """The column that gives each row's coordinate, or None to take the rows as they come."""
    if name:
        return None if name.lower() == AS_THEY_COME else column_named(table, name)
    labels, indices, row_numbers = [], [], []
    for column in ordering_columns(table):
        heading, numbers = table.heading(column), numbers_in(table, column)
        is_sorted = numbers == sorted(numbers)
        if column == weights or headings.names_rank(heading) or headings.names_statistic(heading):
            continue
        if table.rows[0].value(column) is None:
            labels += [column] if is_index([*numbers]) or not is_sorted else []
        elif is_index([*numbers]) and not headings.names_row_numbers(heading):
            indices.append(column)
        elif is_index([*numbers]) and not is_sorted:  # sorted ones may have been renumbered
            row_numbers.append(column)
    indices = [i for i in indices if headings.names_index(table.heading(i))] or indices
    if row_numbers[:1] not in ([], [0]) and not table.heading(row_numbers[0]):  # it may be a rank
        row_numbers += [0] if weights and counts_rows(table.rows, 0) else []
    found = labels + (indices or row_numbers)
    if not any(is_index([*numbers_in(table, i)]) for i in found):
        _require_sound_index(table, weights)
        _require_sound_labels(table, weights)
    orders = {tuple(places_by(table, i)) for i in found}
    if len(orders) > 1 or (found and not is_index([*numbers_in(table, found[0])])):
        raise question(
            f"The order of the coordinates could be that of {in_words(table, found)}, or that "
            f'of the "{AS_THEY_COME}"',
            f"{name_of(table, weights)}][{name_of(table, found[0])}",
        )
    return found[0] if found else None


def _require_sound_index(table: Table, weights: int) -> None:
    """A gap or a repeat in an index would misplace the weights."""
    for column in numeric_columns(table):
        heading, values = table.heading(column), [row.value(column) for row in table.rows]
        small = [x for x in values if x is not None and x.is_integer() and x <= 2 * len(values) + 1]
        is_meant = headings.names_index(heading) or (column == 0 and 2 * len(small) > len(values))
        is_other = headings.names_rank(heading) or headings.names_statistic(heading)
        if column == weights or not (is_meant and small) or is_other or is_index(values):
            continue
        first = 0 if 0 in values else 1
        wanted = set(range(first, first + len(values)))
        missing = min(wanted - set(values))
        is_ascending = small == sorted(small)
        for row, value in zip(table.rows, values, strict=True):
            if value is None or value not in wanted or (is_ascending and value > missing):
                doubt = f"Line {row.line} has the index {quoted(row.cell(column))}"
                raise _rows_question(
                    table, weights, f"{doubt}, and no line has the index {missing}"
                )
            wanted.remove(int(value))


def _require_sound_labels(table: Table, weights: int) -> None:
    """Labels that are numbered, but give no order, may show that the rows give none either."""
    for column in range(len(table.rows[0].cells)):
        labels = [row.cell(column) for row in table.rows]
        numbers = numbered_series(labels)
        distinct = [*dict.fromkeys(numbers)]
        if len(distinct) < _FEWEST_IN_A_SERIES or not is_index([*distinct]):
            continue
        if len(numbers) == len(labels) > len(set(labels)):
            fault = "come more than once. Keep one row for each variable"
        elif distinct == numbers != sorted(numbers) and 2 * len(numbers) > len(labels):
            fault = "are out of order, and not all are numbered alike. Number each one"
        else:
            continue
        raise _rows_question(table, weights, f"The labels in {in_words(table, [column])} {fault}")


def _rows_question(table: Table, weights: int, fault: str) -> ColumnQuestionError:
    answer = f"@file[{name_of(table, weights)}][{AS_THEY_COME}]"
    asked = ColumnQuestionError(
        f"{fault}. To take the rows as they come, write {answer}.", "weights"
    )
    asked.fault = f"{fault}."
    return asked


def places_by(table: Table, order: int | None) -> list[int]:
    """Each row's coordinate, counted from 0."""
    if order is None:
        return list(range(len(table.rows)))
    numbers = numbers_in(table, order)
    if len(set(numbers)) < len(table.rows):
        raise ColumnQuestionError(
            f"The order cannot be that of {in_words(table, [order])}, since that does not give "
            "each row a whole number of its own.",
            "weights",
        )
    places = {number: place for place, number in enumerate(sorted(numbers))}
    return [places[number] for number in numbers]
