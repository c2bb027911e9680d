"""Pasted tables in work of format versions 1 to 3, which kept the text and not the numbers.

Each release took a column and an order unasked, by rules of its own. Those rules are repeated here,
and what they chose is written under the table wherever today's reading would differ.
"""

import re
from collections.abc import Iterator
from contextlib import suppress

from plrgui.core.support.errors import InputError
from plrgui.core.text.numbers import read_number
from plrgui.core.weights.reading.as_weights import names_file, split_family, table_in
from plrgui.core.weights.reading.read_sequence import read_sequence
from plrgui.core.weights.reading.sources import split_choice, with_choice
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.cells import counts_rows
from plrgui.core.weights.reading.tables.columns import (
    ALL,
    AS_THEY_COME,
    Choice,
    column_named,
    name_of,
    numeric_columns,
)
from plrgui.core.weights.reading.tables.find_table import Table
from plrgui.core.weights.reading.tables.order_column import order_column, ordering_columns
from plrgui.core.weights.reading.tables.weight_column import candidate_columns
from plrgui.state.files.weights_as_read import as_comment_under

_WEIGHT = re.compile(r"weight|gamma|γ|gewicht|poids|peso|^(?:w|wts?)(?:_?[ij])?$", re.IGNORECASE)
_VALUE = re.compile(r"values?|importance|sensitivity|wert|valeur|valor", re.IGNORECASE)
_STATISTIC = re.compile(r"mean|average|median|sd|std|variance|min|max|lower|upper|count", re.I)
_MOST_COLUMNS = 64


def with_old_choice(version: int, text: str, s: int, built_with: str) -> str:
    """Return the text, with the choice that gives the weights which the saving release read.

    `built_with` is the weights of the saved rule, as numbers. They are the table's if it was built.
    """
    family, body = split_family(text)
    if names_file(text) or family in ("subsets", "classical"):
        return text
    # The spaces before a printed table's first heading place it over its column.
    head = text[: text.rindex(body)].rstrip(" ")
    body, built = text.removeprefix(head).rstrip(" \n"), split_family(built_with)[1]
    if family != "pod":
        migrated = _migrated(version, body, "k" if family == "order" else "j", s, built)
    else:
        parts = zip(body.partition("|")[::2], "kj", built.partition("|")[::2], strict=True)
        migrated = "|".join(_migrated(version, part, index, s, x) for part, index, x in parts)
    return head + migrated if migrated != body else text


def _migrated(version: int, text: str, index: str, s: int, built: str) -> str:
    bare, own = split_choice(text)

    def reading(choice: Choice) -> str | None:
        try:
            return read_sequence(with_choice(bare, choice), index, size).text
        except InputError:
            return None

    try:
        table, _ = table_in(text, s if index == "j" else None)
    except InputError:
        return text
    size = min(s, len(table.rows))  # the table may have been too short for s as yet
    today = reading(own)
    is_table = today == reading(own._replace(rows=(ALL,)))  # any choice forces that reading
    if not is_table or table.width > _MOST_COLUMNS or today == built.strip():
        return text
    likely = {1: _of_1_0, 2: _of_1_1, 3: _of_1_2}[version](table, own)
    found = next((choice for choice in likely if reading(choice)), None)
    if version == 1 or (version == 2 and not found):  # where the table itself was found otherwise
        found = next((x for x in _every_choice(table) if reading(x) == built.strip()), found)
    if found and reading(found) != today:
        return with_choice(bare, found)
    numbers = {value for row in table.rows for value in row.values if value is not None}
    was_built = all(read_number(cell) in numbers for cell in built.split(", "))
    is_refused = today is None and version < 3 and "," in built
    return as_comment_under(built, text) if is_refused and was_built else text


def _of_1_0(table: Table, _: Choice) -> Iterator[Choice]:
    numeric = numeric_columns(table)
    named = [i for i in numeric if _WEIGHT.search(table.heading(i))]
    for column in _only(named, _without_indices(table, numeric)):
        yield Choice(name_of(table, column), AS_THEY_COME)


def _of_1_1(table: Table, _: Choice) -> Iterator[Choice]:
    numeric = numeric_columns(table)
    headed = [i for i in range(table.width) if _names_values(table.heading(i))]
    rows = [label for label in table.cells(0) if _names_values(label)]
    has_index = headings.names_index(table.heading(0)) and 0 in numeric
    if len(rows) == 1 < len(numeric) and len(headed) != 1 and not (has_index or table.is_turned):
        yield Choice(rows[0], AS_THEY_COME)
    named = [i for i in headed if i in numeric and not _VALUE.fullmatch(table.heading(i))]
    unindexed = [i for i in numeric if not headings.names_index(table.heading(i))]
    likely = [i for i in headed if i in numeric]
    for column in _only(named, likely, unindexed, _without_indices(table, unindexed)):
        others = [i for i in numeric[:1] if i != column]
        if not table.is_turned:
            others = [i for i in numeric if i != column]
            others = [i for i in others if not _STATISTIC.fullmatch(table.heading(i))]
        indices = [i for i in others if counts_rows(table.rows, i)]
        indices.sort(key=lambda i: (not headings.names_index(x := table.heading(i)), not x))
        yield Choice(
            name_of(table, column), name_of(table, indices[0]) if indices else AS_THEY_COME
        )


def _of_1_2(table: Table, own: Choice) -> Iterator[Choice]:
    headed = [
        [i for i in range(table.width) if names(table.heading(i))]
        for names in (headings.is_just_weight, headings.is_plain)
    ]
    columns = _only(*headed, candidate_columns(table))
    for name in [own.weights] if own.weights else [*(name_of(table, i) for i in columns), ""]:
        yield Choice(name, own.order)
        with suppress(InputError):  # an order of one's own also answers the question about rows
            order = order_column(table, column_named(table, name), own)
            yield Choice(name, AS_THEY_COME if order is None else name_of(table, order))
        yield Choice(name, AS_THEY_COME)


def _names_values(cell: str) -> bool:
    return bool((_WEIGHT.search(cell) and len(cell.split()) <= 3) or _VALUE.fullmatch(cell))


def _without_indices(table: Table, columns: list[int]) -> list[int]:
    return [i for i in columns if not counts_rows(table.rows, i)] or columns[-1:]


def _only(*lists: list[int]) -> list[int]:
    """Return the first of the lists that has just one column, or else an empty one."""
    return next((columns for columns in lists if len(columns) == 1), [])


def _every_choice(table: Table) -> list[Choice]:
    orders = [AS_THEY_COME, *(name_of(table, i) for i in ordering_columns(table))]
    return [Choice(name_of(table, i), order) for order in orders for i in numeric_columns(table)]
