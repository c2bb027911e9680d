"""Undo and Redo, for the settings and the table of rules."""

import time
from collections.abc import Hashable
from dataclasses import dataclass, replace

from plrgui.state.rules.history import History, Record, find
from plrgui.state.rules.rule_settings import RuleSettings

_MOST_STEPS = 100
_SAME_EDIT_SECONDS = 1.5


@dataclass(frozen=True)
class UndoStep:
    """The settings, the rule on show and the table that one Undo or Redo brings back."""

    settings: RuleSettings
    record: Record | None
    table: tuple[History, History] | None = None
    """The table as it is to be and as the step left it, if the step changed the table."""
    added: RuleSettings | None = None
    """The settings of a rule that the step began to build, and whose row Undo takes back."""

    def applied_to(self, history: History) -> History:
        """Return the table after this step. Rules that were built since it was noted stay."""
        history = tuple(record for record in history if record.settings != self.added)
        if self.table is None:
            return history
        wanted, undone = self.table
        newer = (x for x in history if not find(wanted, x) and not find(undone, x))
        return *newer, *wanted


class UndoStack:
    """The steps that Undo and Redo would take, with the next of each last."""

    def __init__(self) -> None:
        self.undoable: list[UndoStep] = []
        self.redoable: list[UndoStep] = []
        self._last_edit: tuple[Hashable, float] = None, 0.0

    def push(self, step: UndoStep, edit: Hashable = None) -> None:
        """Note how to take a change back. Quick changes with the same `edit` make one step."""
        (last, then), now = self._last_edit, time.monotonic()
        if edit is None or edit != last or now - then > _SAME_EDIT_SECONDS:
            self.undoable = [*self.undoable, step][-_MOST_STEPS:]
        self.redoable, self._last_edit = [], (edit, now)

    def undo(self, present: UndoStep) -> UndoStep | None:
        """Return the step that takes the last change back, if there is one."""
        return self._move(self.undoable, self.redoable, present)

    def redo(self, present: UndoStep) -> UndoStep | None:
        return self._move(self.redoable, self.undoable, present)

    def _move(
        self, source: list[UndoStep], other: list[UndoStep], present: UndoStep
    ) -> UndoStep | None:
        """Return the last step of `source`, and add the step that reverses it to `other`."""
        if not source:
            return None
        step, self._last_edit = source.pop(), (None, 0.0)
        other.append(replace(present, table=step.table and step.table[::-1], added=step.added))
        return step
