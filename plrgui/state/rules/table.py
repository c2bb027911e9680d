"""The table under Rules: every result that is kept."""

import time
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from plrgui.state.integrate.measurements import Measurements
from plrgui.state.rules.history import (
    MAX_QUICK_ROWS,
    History,
    Record,
    as_listed,
    find,
    free_colour,
    surplus_rows,
    with_distinct_colours,
    with_own_colour,
    with_record,
)

_PASSING_SECONDS = 1.5
LIMIT_IN_WORDS = (
    f"Rules keeps only the last {MAX_QUICK_ROWS} of the plain CBC rules that build at once. "
    "Pin or name one to keep it."
)


class RuleTable(QObject):
    """The records of earlier results, newest first.

    Results that flash by while m is dragged or a formula is typed are called passing. Each takes
    the row and the colour of the one before, so that they do not fill the table.
    """

    changed = Signal()
    said = Signal(str)

    def __init__(self, parent: QObject, measurements: Measurements) -> None:
        super().__init__(parent)
        self._measurements = measurements
        self._has_made_room = False
        self.records: History = ()
        self._passing: tuple[Record, float] | None = None

    def replace(self, records: History) -> None:
        self.records = with_distinct_colours(records)
        self.changed.emit()

    def add(self, record: Record, is_live: bool = False) -> None:
        """Enter a result. `is_live` says that typing asked for it, and no button."""
        records = self.records
        if is_live and (passing := self._passing_record()):
            records = tuple(old for old in records if old is not passing)
        is_new = not find(records, record)
        self._passing = (record, time.monotonic()) if is_live and is_new else None
        records = with_record(records, record)
        measured = {each.rule for each in self._measurements.all if each.was_asked_for}
        surplus = surplus_rows(records, measured) if is_new else ()
        self.replace(tuple(row for row in records if not any(row is x for x in surplus)))
        if surplus and not self._has_made_room:
            self._has_made_room = True
            self.said.emit(LIMIT_IN_WORDS)

    def swap(self, old: Record, new: Record) -> None:
        """Put a search's later result in the row of its earlier one."""
        listed = as_listed(old, self.records)
        new = replace(new, name=listed.name, pinned=listed.pinned, colour=listed.colour)
        if twin := find(tuple(x for x in self.records if not x.is_same_result(old)), new):
            new = replace(new, name=new.name or twin.name, pinned=new.pinned or twin.pinned)
        rows = (x for x in self.records if x is not twin)
        self.replace(tuple(new if x.is_same_result(old) else x for x in rows))

    def give_own_colour(self, record: Record) -> None:
        if (records := with_own_colour(self.records, record)) is not self.records:
            self.replace(records)

    def next_colour(self, is_live: bool) -> int:
        passing = self._passing_record() if is_live else None
        return passing.colour if passing else free_colour(self.records)

    def keep_passing_record(self) -> None:
        """Let the latest result keep its row, since the user has done something with it."""
        self._passing = None

    def _passing_record(self) -> Record | None:
        if self._passing and time.monotonic() - self._passing[1] < _PASSING_SECONDS:
            return self._passing[0]
        return None
