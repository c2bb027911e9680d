"""Choosing the rows of a long table, which has each variable once for every output or index."""

import re
from collections import Counter
from dataclasses import replace

from plrgui.core.support.errors import enumerated, quoted
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import Row, counts_rows
from plrgui.core.weights.reading.tables.columns import (
    ALL,
    AS_THEY_COME,
    VISIBLE,
    Choice,
    ColumnQuestionError,
    Topic,
    columns_called,
    in_words,
    name_of,
    numbers_in,
    question,
)
from plrgui.core.weights.reading.tables.find_table import Table

_REPEAT = "repeat"
"""`repeat=2` takes the second row of each label, where no column tells the rows apart."""
_MOST_OFFERED = 6
_NOT_IN_BRACKETS = re.compile(r"""[\[\]"'|#/]""")


def with_rows_set_apart(table: Table, choice: Choice) -> Choice:
    """Move the names that are conditions on rows, and no columns, to where they belong."""
    columns, rows = list[str](), list[str]()
    for name in (choice.weights, choice.order, *choice.rows):
        is_column = not name or name.lower() == AS_THEY_COME or columns_called(table, name)
        is_condition = not is_column and ("=" in name or _condition(table, name) is not None)
        (rows if is_condition else columns).append(name)
    if columns[:1] == [AS_THEY_COME] and not columns_called(table, AS_THEY_COME):
        columns.insert(0, "")
    weights, order, *others = *columns, "", ""
    return Choice(weights, order, (*rows, *filter(None, others)))


def rows_that_meet(table: Table, conditions: tuple[str, ...]) -> list[int]:
    """Return the places in the table of the rows that meet all the conditions."""
    places = list(range(len(table.rows)))
    for condition in conditions:
        is_met = _condition(table, condition) or []
        places = [place for place in places if is_met and is_met[place]]
        if not places:
            none = ColumnQuestionError(f"No row is left by {quoted(f'[{condition}]')}.", "weights")
            none.topic, none.doubt = Topic.ROWS, str(none)
            raise none
    return places


def chosen_rows(table: Table, choice: Choice) -> Table:
    """Return the table of the chosen rows, and ask for a choice if its labels still repeat."""
    places = rows_that_meet(table, choice.rows)
    if len(places) < len(table.rows):
        table = _part_of(table, places)
    labels = _repeated_labels(table)
    if labels is None:
        return table
    doubt = f"The labels in {in_words(table, [labels])} come more than once"
    if choice.order or not _is_long(table, labels):
        is_labelled = not table.heading(labels) or headings.names_variables(table.heading(labels))
        notices = [f"{doubt}. Each row was taken as a coordinate."] * is_labelled
        return replace(table, notices=(*table.notices, *notices))
    groups = _group_columns(table, labels)
    for column in groups[:3]:
        values = [quoted(cell) for cell in dict.fromkeys(table.cells(column))]
        doubt += f"; {in_words(table, [column])} has the {enumerated('value', values)}"
    offered = _conditions_on(table, groups[:1], labels)[:_MOST_OFFERED]
    answers = [choice._replace(rows=(*choice.rows, condition)) for condition in offered]
    raise question(Topic.ROWS, doubt, [*answers, choice._replace(order=AS_THEY_COME)])


def conditions_to_offer(table: Table) -> list[str]:
    """Return the conditions that each leave a part of a table whose labels repeat."""
    labels = _repeated_labels(table)
    if labels is None:
        return []
    groups = _group_columns(table, labels)
    # The labels may have been mistaken for the groups.
    return _conditions_on(table, [*groups, labels] if groups else [], labels)


def _conditions_on(table: Table, columns: list[int], labels: int) -> list[str]:
    if not columns:
        return [f"{_REPEAT}={n}" for n in sorted(set(_repeats(table, labels)))]
    return [
        f"{name_of(table, column)}={value}"
        for column in columns
        for value in dict.fromkeys(map(_bare, table.cells(column)))
    ]


def _condition(table: Table, text: str) -> list[bool] | None:
    """Tell for each row whether it meets `column=value` or a bare `value`. None means neither."""
    if text.lower() in (VISIBLE, ALL):  # the workbook's reader has heeded these
        return [True] * len(table.rows)
    name, is_named, value = (part.strip() for part in text.partition("="))
    columns = columns_called(table, name) if is_named else range(table.width)
    if is_named and not columns and name.lower() == _REPEAT:
        labels = _repeated_labels(table)
        return None if labels is None else [str(n) == value for n in _repeats(table, labels)]
    for fold in str, str.lower:
        wanted = fold(_bare(value if is_named else name))
        found = [[fold(_bare(cell)) == wanted for cell in table.cells(i)] for i in columns]
        found = [is_met for is_met in found if sum(is_met) > (0 if is_named else 1)]
        if len(found) == 1 and (is_named or not wanted.isdecimal()):
            return found[0]
    return None


def _bare(cell: str) -> str:
    return _NOT_IN_BRACKETS.sub("", cell).strip()


def _part_of(table: Table, places: list[int]) -> Table:
    """Keep these rows. Row numbers are counted again, and a group's own number is blanked."""
    part = replace(table, rows=[table.rows[place] for place in places])
    columns = [part.cells(i) for i in range(table.width)]
    for i, cells in enumerate(columns):
        if headings.names_values(table.heading(i)) or len(cells) < 2:
            continue
        if counts_rows(table.rows, i):
            ranks = {number: n for n, number in enumerate(sorted(numbers_in(part, i)), 1)}
            columns[i] = [str(ranks[number]) for number in numbers_in(part, i)]
        elif len(set(cells)) == 1 and _is_grouping(table, i):
            columns[i] = [""] * len(cells)
    lines = zip(part.rows, zip(*columns, strict=True), strict=True)
    return replace(part, rows=[Row(row.line, cells, row.span) for row, cells in lines])


def _repeated_labels(table: Table) -> int | None:
    """Return the column that names the variables, if a name comes twice in it."""

    def may_name_variables(column: int) -> bool:
        heading, is_text = table.heading(column), table.rows[0].value(column) is None
        if headings.names_remarks(heading) or not all(table.cells(column)):
            return False
        is_headed_index = headings.names_index(heading) and heading.lower() != "index"
        return is_text or (is_headed_index and bool(numbers_in(table, column)))

    def likelihood(column: int) -> tuple[bool, int]:
        return headings.names_variables(table.heading(column)), len(set(table.cells(column)))

    labels = max(filter(may_name_variables, range(table.width)), key=likelihood, default=None)
    return labels if labels is not None and 1 < likelihood(labels)[1] < len(table.rows) else None


def _is_long(table: Table, labels: int) -> bool:
    """Tell whether the rows look like several lists of the same variables."""
    cells, groups = table.cells(labels), _group_columns(table, labels)
    keys = set(zip(cells, *map(table.cells, groups), strict=True))
    are_told_apart, counts = len(keys) == len(cells), Counter(cells)
    is_cycle = cells[len(counts) :] == cells[: -len(counts)]
    all_repeat = min(counts.values()) > 1
    is_headed = headings.names_variables(table.heading(labels))
    return (are_told_apart and (all_repeat or is_headed)) or (is_cycle and all_repeat)


def _group_columns(table: Table, labels: int) -> list[int]:
    """Return the columns that tell some rows with the same label apart, the coarsest first."""
    cells = table.cells(labels)
    groups = [
        column
        for column in range(table.width)
        if _is_grouping(table, column)
        and len(set(zip(cells, table.cells(column), strict=True))) > len(set(cells))
    ]
    return sorted(groups, key=lambda column: len(set(table.cells(column))))


def _is_grouping(table: Table, column: int) -> bool:
    """Tell whether the column holds words that repeat, or whole numbers that all do."""
    counts = Counter(table.cells(column))
    if any(row.value(column) is None for row in table.rows):
        return len(counts) < len(table.rows) and all(map(_bare, counts))
    is_weights = headings.names_values(table.heading(column))
    return min(counts.values()) > 1 and bool(numbers_in(table, column)) and not is_weights


def _repeats(table: Table, labels: int) -> list[int]:
    """Return how often each row's label has come so far."""
    seen: Counter[str] = Counter()
    repeats = []
    for cell in table.cells(labels):
        seen[cell] += 1
        repeats.append(seen[cell])
    return repeats
