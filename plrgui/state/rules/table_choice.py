"""A table of weights while the user chooses its columns."""

from dataclasses import dataclass, replace
from functools import partial

from plrgui.core.support.errors import InputError
from plrgui.core.weights.reading.as_weights import table_in
from plrgui.core.weights.reading.sources import split_choice, with_choice
from plrgui.core.weights.reading.tables import columns
from plrgui.core.weights.reading.tables.columns import Choice, ColumnQuestionError
from plrgui.core.weights.reading.tables.find_table import Table
from plrgui.core.weights.reading.tables.read_table import read_table
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import Jobs

_MOST_COLUMNS_SHOWN = 200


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
    ordering: list[int]
    """The columns that could give the order."""
    weights: int | None = None
    order: int | None = None
    places: list[int] | None = None
    """Each row's coordinate, counted from 0, once the order is settled."""
    message: str = ""
    is_usable: bool = False
    is_question: bool = False


def read(source: str, needed: int | None, choice: Choice | None) -> Reading:
    """Without a `choice`, it is the one that the source has."""
    bare, own = split_choice(source)
    choice = own if choice is None else choice
    source = with_choice(bare, choice)
    table, choice = table_in(source, needed)
    shown = range(min(table.width, _MOST_COLUMNS_SHOWN))
    reading = Reading(
        table,
        source,
        choice,
        [columns.name_of(table, i) for i in shown],
        columns.numeric_columns(table),
        [i for i in columns.ordering_columns(table) if i in shown],
    )
    try:
        weights = columns.weight_column(table, choice.weights)
        reading = replace(reading, weights=weights)
        order = columns.order_column(table, weights, choice.order)
        reading = replace(reading, order=order, places=columns.places_by(table, order))
        notices = read_table(table, choice).notices
    except ColumnQuestionError as question:
        return replace(reading, message=question.fault, is_question=True)
    except InputError as problem:
        return replace(reading, message=str(problem))
    if needed and len(table.rows) < needed:
        notices.append(f"These {len(table.rows):,} weights are too few for s = {needed:,}.")
    return replace(reading, message=" ".join(notices), is_usable=True)


class TableChoice(Derived[Reading]):
    """The reading of one table, which a worker thread makes again after each choice."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs, "table of weights")
        self._source = ""
        self._needed: int | None = None
        self._choice = Choice()

    def open(self, source: str, needed: int | None) -> None:
        """`needed` is the number of coordinates, or None for the weights of orders."""
        self.clear()
        self._source, self._needed = source, needed
        self._read(None)

    def choose_weights(self, column: int) -> None:
        if self.value:
            self._read(self._chosen()._replace(weights=self.value.names[column]))

    def choose_order(self, column: int | None) -> None:
        """None takes the rows as they come."""
        if self.value:
            name = columns.AS_THEY_COME if column is None else self.value.names[column]
            self._read(self._chosen()._replace(order=name))

    def _chosen(self) -> Choice:
        """The latest choice, whose reading may not have arrived yet."""
        return self._choice if self.is_running or not self.value else self.value.choice

    def _read(self, choice: Choice | None) -> None:
        self._choice = choice or Choice()
        self.compute((self._source, choice), partial(read, self._source, self._needed, choice))
