"""The dialog that shows a table of weights, however the table arrived."""

import threading

import openpyxl
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from plrgui.core.weights.reading import sources
from plrgui.views.dialogs.table_chooser import TableChooser
from tests.views.user import CONTROL, LEFT

DOUBTFUL = "name,S1,Mu\nx3,0.5,0.6\nx1,0.2,0.3\nx2,0.05,0.1\n"


def marks(dialog):
    """The headings with their marks, and the coordinate beside each row."""
    model = dialog.table.model()
    across = [model.headerData(i, Qt.Orientation.Horizontal) for i in range(model.columnCount())]
    down = [model.headerData(i, Qt.Orientation.Vertical) for i in range(model.rowCount())]
    return [" ".join(text.split()) for text in across], [text.strip() for text in down]


def is_asking(user):
    return any(dialog.isVisible() for dialog in user.window.findChildren(TableChooser))


def test_a_doubtful_file_asks_and_the_answer_can_be_changed(user, tmp_path, monkeypatch):
    threads, read_bytes = set(), sources.read_bytes

    def spy(*arguments, **options):
        threads.add(threading.current_thread())
        return read_bytes(*arguments, **options)

    monkeypatch.setattr(sources, "read_bytes", spy)
    (path := tmp_path / "w.csv").write_text(DOUBTFUL)
    editor = user.panel.weights
    user.set_rule(m=4, s=3)
    height = editor.height()
    user.click(editor.from_file)
    user.give_file(path)
    dialog = user.dialog(TableChooser)
    assert marks(dialog) == (["name", "S1", "Mu"], ["j = ?"] * 3)
    assert not dialog.use.isEnabled()
    user.click_item(dialog.table, dialog.table.model().index(1, 2))
    assert marks(dialog) == (["name order", "S1", "Mu ✓ weights"], ["j = 3", "j = 1", "j = 2"])
    user.click(dialog.use)
    assert user.study.request.weights.text == "0.3, 0.1, 0.6"
    assert editor.gammas.line.text() == f"@{path}[Mu]"
    assert editor.height() == height

    user.click(editor.table_buttons[editor.gammas])
    dialog = user.dialog(TableChooser)
    assert marks(dialog)[0][2] == "Mu ✓ weights"
    header = dialog.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(1) + 20, 9))
    user.choose(dialog.order, "The rows")
    user.click(dialog.use)
    assert user.study.request.weights.text == "0.5, 0.2, 0.05"
    assert threads
    assert threading.main_thread() not in threads


def test_a_pasted_table_asks_for_its_order(user):
    editor = user.panel.weights
    user.set_rule(m=4, s=3)
    user.choose(editor.family, "POD")
    QApplication.clipboard().setText("k\tname\tweight\n1\tx3\t0.6\n2\tx1\t0.3\n3\tx2\t0.1\n")
    for key in Qt.Key.Key_A, Qt.Key.Key_V:
        user.press(key, CONTROL, on=editor.orders.line)
    dialog = user.dialog(TableChooser)
    assert "order of the rows" in dialog.message.text()
    user.click_item(dialog.table, dialog.table.model().index(0, 1))
    assert marks(dialog)[1] == ["k = 3", "k = 1", "k = 2"]
    user.press(Qt.Key.Key_Return, on=dialog.table)
    assert user.study.request.weights.text == "pod: 0.3, 0.1, 0.6 | 1/j^2"
    assert not is_asking(user)


def test_typing_a_file_s_name_is_not_interrupted(user, tmp_path):
    (path := tmp_path / "w.csv").write_text(DOUBTFUL.replace("0.05", "-0.01"))
    editor = user.panel.weights
    assert not editor.table_buttons[editor.gammas].isVisible()
    user.set_rule(4, 3, f"@{path}")
    assert not is_asking(user)
    user.press(Qt.Key.Key_Return, on=editor.gammas.line)
    dialog = user.dialog(TableChooser)
    user.click_item(dialog.table, dialog.table.model().index(0, 1))
    assert "negative" in dialog.message.text()
    assert not dialog.use.isEnabled()
    user.press(Qt.Key.Key_Right, on=dialog.table)
    assert dialog.use.isEnabled()
    user.click(dialog.close_button)
    assert editor.gammas.line.text() == f"@{path}"
    assert not is_asking(user)


def test_a_click_on_an_index_answers_the_question_about_the_order(user, tmp_path):
    (path := tmp_path / "w.csv").write_text("weight,no,j\n0.3,10,1\n0.6,30,2\n0.1,20,4\n")
    user.set_rule(4, 3, f"@{path}")
    user.press(Qt.Key.Key_Return, on=user.panel.weights.gammas.line)
    dialog = user.dialog(TableChooser)
    assert "no line has the index 3" in dialog.message.text()
    user.click_item(dialog.table, dialog.table.model().index(0, 0))
    user.click_item(dialog.table, dialog.table.model().index(0, 1))
    user.click(dialog.use)
    assert user.study.request.weights.text == "0.3, 0.1, 0.6"


def test_hidden_rows_and_then_a_long_table_s_rows_are_chosen(user, tmp_path):
    book = openpyxl.Workbook()
    rows = [(kind, name, 0.5) for kind in ("Si", "Ti") for name in "abc"]
    for line in ("kind", "name", "ST"), *rows[:3], ("Ti", "old", 0.9), *rows[3:5], ("Ti", "c", 0.2):
        book.active.append(line)
    book.active.row_dimensions[5].hidden = True
    book.save(path := tmp_path / "w.xlsx")
    user.set_rule(4, 3, f"@{path}")
    user.press(Qt.Key.Key_Return, on=user.panel.weights.gammas.line)
    dialog = user.dialog(TableChooser)
    assert "hidden row 5" in dialog.message.text()
    user.choose(dialog.rows, "Only what is visible")
    assert "more than once" in dialog.message.text()
    assert not dialog.use.isEnabled()
    user.choose(dialog.rows, "kind = Ti")
    assert marks(dialog)[1] == ["left out"] * 3 + ["j = 1", "j = 2", "j = 3"]
    user.click(dialog.use)
    assert user.study.request.weights.text == "0.5, 0.5, 0.2"
    assert user.panel.weights.gammas.line.text() == f"@{path}[visible][kind=Ti]"
