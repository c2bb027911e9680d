"""Which column of a table gives the order of the coordinates. In doubt, the user is asked."""

from plrgui.core.support.errors import quoted
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import counts_rows, is_index, numbered_series
from plrgui.core.weights.reading.tables.columns import (
    AS_THEY_COME,
    Choice,
    Topic,
    column_named,
    in_words,
    name_of,
    numbers_in,
    numeric_columns,
    question,
)
from plrgui.core.weights.reading.tables.find_table import Table

_FEWEST_IN_A_SERIES = 3


def ordering_columns(table: Table) -> list[int]:
    """Return the columns by which the rows could be sorted: each row has its own number there."""
    columns = range(len(table.rows[0].cells))
    return [i for i in columns if len(set(numbers_in(table, i))) == len(table.rows)]


def order_column(table: Table, weights: int, choice: Choice) -> int | None:
    """Return the column that gives each row's coordinate, or None for the rows as they come."""
    if name := choice.order:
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
    as_they_come = choice._replace(weights=name_of(table, weights), order=AS_THEY_COME)
    has_index = any(is_index([*numbers_in(table, i)]) for i in found)
    if not has_index and (fault := _fault_of_index(table, weights) or _fault_of_labels(table)):
        raise question(Topic.ORDER, f"{fault}. The rows can be taken as they come", [as_they_come])
    orders = {tuple(places_by(table, i)) for i in found}
    if len(orders) > 1 or (found and not is_index([*numbers_in(table, found[0])])):
        raise question(
            Topic.ORDER,
            f"The order of the coordinates could be that of {in_words(table, found)}, or that "
            f'of the "{AS_THEY_COME}"',
            [as_they_come._replace(order=name_of(table, found[0])), as_they_come],
        )
    return found[0] if found else None


def _fault_of_index(table: Table, weights: int) -> str:
    """Describe any gap or repeat in an index, which would misplace the weights."""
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
                return f"{doubt}, and no line has the index {missing}"
            wanted.remove(int(value))
    return ""


def _fault_of_labels(table: Table) -> str:
    """Describe any labels that are numbered but give no order, so that the rows may give none."""
    for column in range(len(table.rows[0].cells)):
        labels = table.cells(column)
        numbers = numbered_series(labels)
        distinct = [*dict.fromkeys(numbers)]
        if len(distinct) < _FEWEST_IN_A_SERIES or not is_index([*distinct]):
            continue
        if len(numbers) == len(labels) > len(set(labels)):
            fault = "come more than once"
        elif distinct == numbers != sorted(numbers) and 2 * len(numbers) > len(labels):
            fault = "are out of order, and not all are numbered alike"
        else:
            continue
        return f"The labels in {in_words(table, [column])} {fault}"
    return ""


def places_by(table: Table, order: int | None) -> list[int]:
    """Return each row's coordinate, counted from 0."""
    if order is None:
        return list(range(len(table.rows)))
    numbers = numbers_in(table, order)
    if len(set(numbers)) < len(table.rows):
        raise question(
            Topic.ORDER,
            f"The order cannot be that of {in_words(table, [order])}, since that does not give "
            "each row a whole number of its own",
            [Choice(order=AS_THEY_COME)],
        )
    places = {number: place for place, number in enumerate(sorted(numbers))}
    return [places[number] for number in numbers]
