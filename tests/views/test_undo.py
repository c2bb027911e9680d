"""What makes one step of Undo, and what a step does to the table of rules."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from plrgui.state.rules import undo
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.state.rules.undo import UndoStep
from tests.views.user import CONTROL


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """It stands still until a test moves it, so a slow machine makes no pause in the typing."""
    clock = SimpleNamespace(seconds=1000.0)
    monkeypatch.setattr(undo, "time", SimpleNamespace(monotonic=lambda: clock.seconds))
    return clock


def command(user, text):
    actions = (x for menu in user.window.menuBar().actions() for x in menu.menu().actions())
    return next(action for action in actions if action.text().replace("&", "") == text)


def take_back(user):
    user.press(Qt.Key.Key_Z, CONTROL)


def redo(user):
    assert command(user, "Redo").isEnabled()
    command(user, "Redo").trigger()
    user.wait()


def weights(user):
    return user.panel.weights.current_text()


def sizes(user):
    table = user.window.rules.table
    headings = [table.horizontalHeaderItem(x).text() for x in range(table.columnCount())]
    return [int(table.item(row, headings.index("m")).text()) for row in range(table.rowCount() - 1)]


def steps_back(stack):
    present = UndoStep(RuleSettings(), None)
    return [step.settings.s for step in iter(lambda: stack.undo(present), None)]


def test_typing_is_one_step_and_an_edit_after_undo_ends_redo(user):
    user.go_to("Rules")
    user.set_rule(weights="0.5")
    QTest.keyClicks(user.panel.weights.gammas.line, "^j")
    user.wait()
    take_back(user)
    assert weights(user) == "1/j^2"
    assert command(user, "Redo").isEnabled()
    user.set_rule(weights="0.25")
    assert not command(user, "Redo").isEnabled()
    assert command(user, "Undo").isEnabled()


def test_undo_and_redo_of_a_removal_keep_the_rules_that_were_built_since(user):
    user.go_to("Rules")
    user.set_rule(m=5)
    user.pin(0)  # or a rule that is on show for only a moment gives its row to the next
    user.click(user.window.rules.remove)
    user.set_rule(m=6)
    take_back(user)
    take_back(user)
    assert (sizes(user), user.study.net.m) == ([6, 5, 10], 5)
    redo(user)
    assert sizes(user) == [6, 10]


@pytest.mark.parametrize(
    ("edits", "pause", "steps"),
    [
        (["weights"] * 4, 1, [1]),
        (["weights"] * 2, 10, [2, 1]),
        (["weights", "m"], 0, [2, 1]),
        ([None, None], 0, [2, 1]),
    ],
    ids=["steady typing", "a pause", "another field", "two commands"],
)
def test_only_steady_typing_in_one_field_is_merged(clock, edits, pause, steps):
    stack = undo.UndoStack()
    for s, edit in enumerate(edits, 1):
        clock.seconds += pause
        stack.push(undo.UndoStep(RuleSettings(s=s), None), edit)
    assert steps_back(stack) == steps


def test_a_long_history_forgets_its_oldest_steps():
    stack = undo.UndoStack()
    for s in range(1, 1001):
        stack.push(undo.UndoStep(RuleSettings(s=s), None))
    steps = steps_back(stack)
    assert steps[:50] == list(range(1000, 950, -1))
    assert 1 not in steps
