"""What a screen reader gets from the window."""

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAccessible, QContextMenuEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
    QSlider,
    QWidget,
)

from plrgui.views.widgets import text

CONTROLS = QAbstractButton | QAbstractItemView | QAbstractSpinBox | QComboBox | QLineEdit | QSlider


def controls(window):
    def is_part(widget):
        return isinstance(widget, QHeaderView) or isinstance(widget.parent(), CONTROLS)

    found = [x for x in window.findChildren(QWidget) if isinstance(x, CONTROLS)]
    return [x for x in found if x.window() is window and x.toolTip() and not is_part(x)]


def test_descriptions_are_plain_text_and_every_list_has_a_label(user):
    found, unlabelled = controls(user.window), []
    assert len(found) > 100
    for widget in found:
        reader = QAccessible.queryAccessibleInterface(widget)
        description = reader.text(QAccessible.Text.Description)
        assert description
        assert "<qt" not in description
        assert widget.accessibleName()
        if isinstance(widget, QComboBox):
            labels = reader.relations(QAccessible.RelationFlag.Label)
            if not any(label.text(QAccessible.Text.Name) for label, _ in labels):
                unlabelled.append(description)
    assert unlabelled == []


def test_tooltips_name_the_keys_as_the_system_does(qapp, monkeypatch):
    monkeypatch.setattr(text.QKeySequence, "toString", lambda *_: "⌘E")
    widget = QWidget()
    text.describe(widget, "Export. Save this rule (Ctrl+E).")
    assert "(⌘E)" in widget.toolTip()
    assert "Ctrl" not in widget.toolTip() + widget.accessibleDescription()


def test_a_note_that_is_cut_can_be_copied_whole(qapp, qtbot):
    note, whole = (
        text.LongNote(),
        "It failed at " + ", ".join(f"x{j} = {1 / j}" for j in range(1, 99)),
    )
    qtbot.addWidget(note)
    note.say(whole)
    assert note.text().endswith("… Right-click to copy it all.")
    qapp.sendEvent(note, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(), QPoint()))
    menu = note.findChild(QMenu)
    menu.actions()[0].trigger()
    menu.close()
    assert qapp.clipboard().text() == whole
