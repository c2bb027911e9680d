"""Which column of a table holds the weights. Where the table is not plain, the user is asked."""

import math
from itertools import accumulate

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import Row, counts_rows
from plrgui.core.weights.reading.tables.columns import (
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

_LARGEST_SHARE = 1.1
"""An estimate of a share of the variance may be a little over 1."""


def weight_column(table: Table, choice: Choice) -> int:
    """Return the chosen column, or else the plainly headed one, or else the only candidate."""
    if choice.weights:
        return column_named(table, choice.weights)
    candidates = candidate_columns(table)
    headed = _plainly_headed(table, candidates)
    if headed is not None and not _may_be_index_under_a_title(table, headed):
        return headed
    if len(candidates) > 1:
        raise _which_column(table, candidates, choice)
    if candidates:
        return candidates[0]
    # Whole weights, such as 3, 1, 2, look like an index.
    numeric, width = numeric_columns(table), len(table.header.cells) if table.header else 0
    width = max(width, table.width, table.rows[0].span if table.rows[0].value(0) == 0 else 0)
    is_index_alone = numeric == [0] and len(table.rows) > 2 and width > 1
    if is_index_alone or not numeric or headings.names_index(table.heading(numeric[-1])):
        raise InputError(
            f"From line {table.rows[0].line} the table has an index or labels, but no weights "
            "beside it.",
            "weights",
        )
    return numeric[-1]


def candidate_columns(table: Table) -> list[int]:
    """Return the columns of numbers that are neither an index, a rank nor notes."""

    def is_candidate(column: int) -> bool:
        heading = table.heading(column)
        if headings.names_index(heading) or headings.names_rank(heading):
            return False
        if headings.names_remarks(heading) and first_fault(table, column):
            return False
        if not counts_rows(table.rows, column):
            return True
        numbers = numbers_in(table, column)
        is_shuffled = column > 0 and bool(heading) and numbers != sorted(numbers)
        is_count = headings.names_statistic(heading) or headings.names_labels(heading)
        return (is_shuffled and not is_count) or headings.names_values(heading)

    return list(filter(is_candidate, numeric_columns(table)))


def _plainly_headed(table: Table, candidates: list[int]) -> int | None:
    """Return the column whose heading leaves no doubt that it holds the weights, if one does."""
    names = table.header.cells if table.header else ()
    if len(names) == 1 < table.width:  # a title
        return None
    for names_weights in headings.is_just_weight, headings.qualifies_weight:
        if len(named := [i for i, cell in enumerate(names) if names_weights(cell)]) == 1:
            return named[0]
    plain = [i for i, cell in enumerate(names) if headings.is_plain(cell)]
    vague = [i for i in candidates if i not in plain and headings.names_values(table.heading(i))]
    if len(plain) > 1:
        plain = [i for i in plain if not _is_sum(table, i, candidates)]
        is_settled = len(plain) == 1 and not headings.names_total_index(names[plain[0]])
        return plain[0] if is_settled else None
    if plain and headings.names_total_index(names[plain[0]]):
        is_doubtful = _is_running_total(table, plain[0], candidates) or (
            vague and _is_sum(table, plain[0], candidates)
        )
        return None if is_doubtful or not all(_is_nominal(table, i) for i in vague) else plain[0]
    plain = plain or [i for i in vague if headings.names_sensitivity(names[i])]
    if len(plain) == 1:
        return plain[0]
    if len(vague) == 1 and not any(_could_be_meant(table, i, vague[0]) for i in candidates):
        return vague[0]
    return None


def _may_be_index_under_a_title(table: Table, column: int) -> bool:
    """Tell whether the heading may be a title's first word, as in "Sensitivity study"."""
    if column > 0 or table.header is None or not counts_rows(table.rows, column):
        return False
    stands_apart = table.rows[0].line > table.header.line + 1
    return stands_apart or table.rows[0].value(column) == 0


def _could_be_meant(table: Table, column: int, values: int) -> bool:
    """Tell whether a column rivals the one headed `value`, which may hold nominal values."""
    heading = table.heading(column)
    if column == values or headings.accompanies_values(heading):
        return False
    is_likely = headings.names_measure(heading) or _holds_shares(table, column)
    return is_likely or not _holds_shares(table, values)


def _is_nominal(table: Table, column: int) -> bool:
    is_sensitivity = headings.names_sensitivity(table.heading(column))
    return not is_sensitivity and not _holds_shares(table, column)


def _holds_shares(table: Table, column: int) -> bool:
    return all(abs(row.value(column) or 0) <= _LARGEST_SHARE for row in table.rows)


def _is_sum(table: Table, column: int, others: list[int]) -> bool:
    """Tell whether a column headed `total` holds sums, and not total Sobol' indices."""
    return headings.names_sum(table.heading(column)) and (
        not _holds_shares(table, column) or _is_running_total(table, column, others)
    )


def _is_running_total(table: Table, column: int, others: list[int]) -> bool:
    totals = [row.value(column) or 0 for row in table.rows]

    def adds_up(other: int) -> bool:
        sums = accumulate(row.value(other) or 0 for row in table.rows)
        return all(math.isclose(x, y, rel_tol=0.01) for x, y in zip(sums, totals, strict=True))

    is_sum = headings.names_sum(table.heading(column)) and len(set(totals)) > 1
    return is_sum and any(adds_up(other) for other in others if other != column)


def _which_column(table: Table, candidates: list[int], choice: Choice) -> InputError:
    """Make a question that offers only the columns with a weight in every row."""
    faults = {i: first_fault(table, i) for i in candidates}
    usable = [i for i in candidates if faults[i] is None]
    flawed = [(i, row) for i, row in faults.items() if row is not None]
    if not usable:
        return no_weight_in(flawed[0][1], flawed[0][0])
    doubt = f"The weights could be in {in_words(table, usable)}"
    for column, row in flawed[:1]:
        doubt += f". In {in_words(table, [column])}, line {row.line} {_fault(row, column)}"
    return question(Topic.WEIGHTS, doubt, [choice._replace(weights=name_of(table, usable[0]))])


def first_fault(table: Table, column: int) -> Row | None:
    """Return the first row whose cell in this column is no possible weight."""
    for row in table.rows:
        value = row.value(column)
        if value is None or not 0 <= value < math.inf:
            return row
    return None


def no_weight_in(row: Row, column: int) -> InputError:
    value = row.value(column)
    is_noise = value is not None and -0.1 < value < 0
    hint = " An estimate just below 0 means 0: write 0 in its place." if is_noise else ""
    return InputError(f"Line {row.line} of the weights {_fault(row, column)}.{hint}", "weights")


def _fault(row: Row, column: int) -> str:
    cell, value = row.cell(column), row.value(column)
    fault = "negative" if value is not None and value < 0 else "not a finite number"
    return f"has {quoted(cell)}, which is {fault}" if cell else "has an empty cell"
