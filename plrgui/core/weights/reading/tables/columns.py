"""The columns of a table: what they hold, their names, and the user's choice among them."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from plrgui.core.support.errors import InputError, enumerated, quoted
from plrgui.core.weights.reading.tables.cells import label_numbers
from plrgui.core.weights.reading.tables.find_table import Table

AS_THEY_COME = "rows"
"""The name of the order that no column gives."""
VISIBLE, ALL = "visible", "all"
"""The two answers about a workbook's hidden rows and columns."""


class Choice(NamedTuple):
    """The names of the columns that the user chose. An empty one is left to the table."""

    weights: str = ""
    order: str = ""
    rows: tuple[str, ...] = ()
    """The conditions that a row must meet, such as `output=cost` or `visible`."""

    @property
    def brackets(self) -> str:
        """The choice as it is written after a file's name."""
        columns = [self.weights, self.order] if self.order else [self.weights] * bool(self.weights)
        return "".join(f"[{name}]" for name in (*columns, *self.rows))


class Topic(Enum):
    """What a question about a table asks for."""

    WEIGHTS = auto()
    ORDER = auto()
    ROWS = auto()
    HIDDEN = auto()


class ColumnQuestionError(InputError):
    """A table that can be read once the user has chosen its columns or its rows."""

    is_about_orders = False
    """Whether the table is for the weights of orders, and not for those of coordinates."""
    topic = Topic.WEIGHTS
    doubt = ""
    """The cause alone, for the window, where the answer is clicked and not written."""


def question(topic: Topic, doubt: str, answers: Sequence[Choice]) -> ColumnQuestionError:
    """Make the error that states a doubt, and shows how to write some answers."""
    written = " or ".join(f"@file{answer.brackets}" for answer in answers)
    asked = ColumnQuestionError(
        f"{doubt}. Choose, as in {written}, or with Table… in the window.", "weights"
    )
    asked.topic, asked.doubt = topic, f"{doubt}."
    return asked


def name_of(table: Table, column: int) -> str:
    """Return what to call the column in brackets: its heading if that will do, or its number."""
    names, heading = table.header.cells if table.header else (), table.heading(column)
    is_reserved = heading.lower() == AS_THEY_COME or "//" in heading
    if names.count(heading) == 1 and re.fullmatch(r"[\w .-]{1,40}", heading) and not is_reserved:
        return heading
    number = str(column + 1)
    return f"0{number}" if number in names else number


def columns_called(table: Table, name: str) -> list[int]:
    """Return the columns with this heading, or else the one with this number."""
    columns = range(table.width)
    return (
        [i for i in columns if table.heading(i) == name]
        or [i for i in columns if table.heading(i).lower() == name.lower()]
        or [i for i in columns if name.lstrip("0") == str(i + 1)]
    )


def column_named(table: Table, name: str) -> int:
    found = columns_called(table, name)
    if len(found) != 1:
        fault = "Several columns are" if found else "No column is"
        raise ColumnQuestionError(
            f"{fault} called {quoted(name)}. Give a heading or a number: the table has "
            f"{in_words(table, [*range(table.width)])}.",
            "weights",
        )
    return found[0]


def in_words(table: Table, columns: list[int]) -> str:
    listed = [f"{i + 1} {quoted(table.heading(i))}" if table.heading(i) else i + 1 for i in columns]
    return enumerated("column", listed)


def numeric_columns(table: Table) -> list[int]:
    return sorted({i for row in table.rows for i, x in enumerate(row.values) if x is not None})


def numbers_in(table: Table, column: int) -> list[int]:
    """Return a whole number for each row, from an index or from labels such as x1, or else none."""
    values = [row.value(column) for row in table.rows]
    whole = [int(value) for value in values if value is not None and value.is_integer()]
    if len(whole) == len(values):
        return whole
    return label_numbers(table.cells(column))
