"""A table of weights while the user chooses its columns and its rows."""

from dataclasses import dataclass, field, replace
from functools import partial

from plrgui.core.support.errors import InputError
from plrgui.core.weights.reading.as_weights import table_in
from plrgui.core.weights.reading.sources import split_choice, with_choice
from plrgui.core.weights.reading.tables import chosen_rows, columns
from plrgui.core.weights.reading.tables.columns import (
    ALL,
    VISIBLE,
    Choice,
    ColumnQuestionError,
    Topic,
)
from plrgui.core.weights.reading.tables.find_table import Table
from plrgui.core.weights.reading.tables.order_column import (
    order_column,
    ordering_columns,
    places_by,
)
from plrgui.core.weights.reading.tables.read_table import read_table
from plrgui.core.weights.reading.tables.weight_column import weight_column
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Jobs

_MOST_SHOWN = 200


@dataclass(frozen=True, eq=False)
class Reading:
    """A table, and what the chosen columns make of it. Columns count from 0."""

    table: Table
    source: str
    """The `@file` or the pasted text, with the chosen columns."""
    choice: Choice
    names: list[str]
    """What each column is called in a choice."""
    numeric: list[int]
    conditions: list[str]
    """The conditions by which rows could be chosen."""
    ordering: list[int] = field(default_factory=list)
    """The columns that could give the order."""
    weights: int | None = None
    order: int | None = None
    places: dict[int, int] | None = None
    """The coordinate of each chosen row, counted from 0, once the order is settled."""
    message: str = ""
    is_usable: bool = False
    asks_for: Topic | None = None


def read(source: str, needed: int | None, choice: Choice | None) -> Reading:
    """Read the table as far as the choice allows. None stands for the source's own choice."""
    bare, own = split_choice(source)
    choice = own if choice is None else choice
    source = with_choice(bare, choice)
    try:
        table, choice = table_in(source, needed)
    except ColumnQuestionError as question:  # about hidden cells, which are shown meanwhile
        shown = read(bare, needed, choice._replace(rows=(*choice.rows, ALL)))
        unanswered = shown.choice._replace(rows=tuple(x for x in shown.choice.rows if x != ALL))
        asking = replace(shown, source=source, choice=unanswered, places=None, is_usable=False)
        return replace(asking, message=question.doubt, asks_for=question.topic)
    choice = chosen_rows.with_rows_set_apart(table, choice)
    has_hidden = any(condition.lower() in (VISIBLE, ALL) for condition in choice.rows)
    about_hidden = [VISIBLE, ALL] if has_hidden else []
    reading = Reading(
        table,
        source,
        choice,
        [columns.name_of(table, i) for i in range(min(table.width, _MOST_SHOWN))],
        columns.numeric_columns(table),
        about_hidden + chosen_rows.conditions_to_offer(table)[:_MOST_SHOWN],
    )
    try:
        part = chosen_rows.chosen_rows(table, choice)
        reading = replace(reading, ordering=[i for i in ordering_columns(part) if i < _MOST_SHOWN])
        weights = weight_column(part, choice)
        reading = replace(reading, weights=weights)
        order = order_column(part, weights, choice)
        kept = chosen_rows.rows_that_meet(table, choice.rows)
        places = dict(zip(kept, places_by(part, order), strict=True))
        reading = replace(reading, order=order, places=places)
        notices = read_table(table, choice).notices
    except ColumnQuestionError as question:
        return replace(reading, message=question.doubt, asks_for=question.topic)
    except InputError as problem:
        return replace(reading, message=str(problem))
    if needed and len(places) < needed:
        notices.append(f"These {len(places):,} weights are too few for s = {needed:,}.")
    return replace(reading, message=" ".join(notices), is_usable=True)


class TableChoice(Derived[Reading]):
    """The reading of one table, which a worker thread makes again after each choice."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs, "table of weights")
        self._source = ""
        self._needed: int | None = None
        self._choice = Choice()

    def open(self, source: str, needed: int | None) -> None:
        """Read a new table. `needed` is the number of coordinates, or None for orders."""
        self.clear()
        self._source, self._needed = source, needed
        self._read(None)

    def choose_weights(self, column: int) -> None:
        if self.value:
            self._read(self._chosen()._replace(weights=self.value.names[column]))

    def choose_order(self, column: int | None) -> None:
        """Sort the rows by this column. None takes them as they come."""
        if self.value:
            name = columns.AS_THEY_COME if column is None else self.value.names[column]
            self._read(self._chosen()._replace(order=name))

    def choose_rows(self, condition: str) -> None:
        """Add a condition in the place of any on the same column. An empty one takes every row."""
        choice = self._chosen()
        if condition:
            others = (x for x in choice.rows if _subject(x) != _subject(condition))
            order = "" if choice.order == columns.AS_THEY_COME else choice.order
            self._read(choice._replace(order=order, rows=(*others, condition)))
        else:
            about_hidden = tuple(x for x in choice.rows if x in (VISIBLE, ALL))
            self._read(choice._replace(order=columns.AS_THEY_COME, rows=about_hidden))

    def _chosen(self) -> Choice:
        """Return the latest choice, whose reading may not have arrived yet."""
        return self._choice if self.is_running or not self.value else self.value.choice

    def _read(self, choice: Choice | None) -> None:
        self._choice = choice or Choice()
        self.compute((self._source, choice), partial(read, self._source, self._needed, choice))


def _subject(condition: str) -> str:
    return condition.rpartition("=")[0]
