"""Undo and Redo, for the fields and the table of rules."""

import time
from collections.abc import Hashable
from dataclasses import dataclass

from plrgui.state.fields import Fields
from plrgui.state.history import History, Record, find

_MOST_STEPS = 100
_SAME_EDIT_SECONDS = 1.5


@dataclass(frozen=True)
class Step:
    """What to go back to."""

    fields: Fields
    record: Record | None
    table: tuple[History, History] | None = None
    """Where the step changed the table: as it is to be, and as the step left it."""

    def applied_to(self, history: History) -> History:
        """Rules that were built after the step stay."""
        if self.table is None:
            return history
        wanted, undone = self.table
        newer = (x for x in history if not find(wanted, x) and not find(undone, x))
        return *newer, *wanted


class UndoStack:
    def __init__(self) -> None:
        self.undoable: list[Step] = []
        self.redoable: list[Step] = []
        self._last_edit: tuple[Hashable, float] = None, 0.0

    def push(self, step: Step, edit: Hashable = None) -> None:
        """Keys typed into one field in quick succession are one `edit`."""
        (last, then), now = self._last_edit, time.monotonic()
        if edit is None or edit != last or now - then > _SAME_EDIT_SECONDS:
            self.undoable = [*self.undoable, step][-_MOST_STEPS:]
        self.redoable, self._last_edit = [], (edit, now)

    def pop(self, is_undo: bool, fields: Fields, record: Record | None) -> Step | None:
        """The step to take. The present state becomes the one that reverses it."""
        source, other = (
            (self.undoable, self.redoable) if is_undo else (self.redoable, self.undoable)
        )
        if not source:
            return None
        step, self._last_edit = source.pop(), (None, 0.0)
        other.append(Step(fields, record, step.table and (step.table[1], step.table[0])))
        return step
