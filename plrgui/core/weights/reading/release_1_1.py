"""Tables in saved work of release 1.1, which guessed a column where we now ask."""

import contextlib

from plrgui.core.support.errors import InputError
from plrgui.core.weights.reading.as_weights import as_weights, names_file, split_family, table_in
from plrgui.core.weights.reading.sources import with_choice
from plrgui.core.weights.reading.tables.columns import (
    AS_THEY_COME,
    Choice,
    name_of,
    numeric_columns,
)
from plrgui.core.weights.reading.tables.order_column import ordering_columns

_MOST_COLUMNS = 64
"""That release read no wider table."""


def with_columns_as_saved(text: str, s: int, built_with: str) -> str:
    """The text, with the columns named that give the weights which the saved rule was built with.

    Text that gives them already, or that cannot give them, stays as it is.
    """
    if "\n" not in text or names_file(text):
        return text
    for choice in (Choice(), *_choices(text, s)):
        with contextlib.suppress(InputError):
            if as_weights(chosen := with_choice(text, choice), s).text == built_with:
                return chosen
    return text


def _choices(text: str, s: int) -> list[Choice]:
    family, body = split_family(text)
    source = body.partition("|")[2] if family == "pod" else text
    try:
        table, _ = table_in(source, None if family == "order" else s)
    except InputError:
        return []
    if table.width > _MOST_COLUMNS:
        return []
    orders = ["", AS_THEY_COME, *(name_of(table, i) for i in ordering_columns(table))]
    return [Choice(name_of(table, i), order) for order in orders for i in numeric_columns(table)]
