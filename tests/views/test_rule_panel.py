import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)

from plrgui.core import construct, mean_square_discrepancy
from plrgui.core.search import cbc
from plrgui.state.rules import builds
from plrgui.views.dialogs.prompts import CrashDialog
from plrgui.views.labels import TABS
from plrgui.views.panel.weights_editor import FAMILIES
from plrgui.views.theme import LIGHT
from tests.views.user import CONTROL


@pytest.fixture(autouse=True)
def steady_pace(monkeypatch):
    """What is small enough for live mode must not depend on how busy the machine is."""
    monkeypatch.setattr(builds, "pace", lambda: 1.0)


def test_it_opens_with_a_rule_drawn(user):
    assert user.study.net == construct(10, 20, "1/j^2")
    assert list(user.study.curve) == list(range(1, 11))
    assert [x.model is not None for x in user.explore.figures if x.isVisible()] == [True] * 4
    assert (
        user.window.strip.verdict.text()
        == "Its mean square discrepancy B is 1.202e-06, 16% below Sobol'."
    )


def test_edits_rebuild_at_once(user):
    user.set_rule(8, 6, "1/j^2")
    assert user.study.net.vector == (1, 196, 157, 114, 214, 100)
    assert "B is 1.039e-05" in user.window.strip.verdict.text()
    assert user.panel.count.text() == "N = 2⁸ = 256"
    user.press(Qt.Key.Key_Right, on=user.panel.slider)
    user.choose(user.panel.weights.gammas, "0.9^j")
    assert user.study.net == construct(9, 6, "0.9^j")
    assert "above Sobol'" in user.window.strip.verdict.text()


def test_a_bad_value_is_explained_and_the_result_stays(user):
    before, panel, note = user.study, user.panel, user.window.strip.notice
    user.click(panel.options.toggle)
    cases = [
        (panel.m, 27, 10, "1 to 26"),
        (panel.s, 0, 20, "1 to 100,000"),
        (panel.weights.gammas.line, "<b>1/j", "1/j^2", "<b>1/j"),
        (panel.options.modulus, "1025", "", "reducible"),
    ]
    for editor, bad, good, cause in cases:
        user.type(editor, bad)
        assert editor.palette().text().color().name() == LIGHT.error
        assert cause in note.text()
        assert note.textFormat() == Qt.TextFormat.PlainText
        assert user.study is before
        assert user.explore.projections.own.is_dimmed
        user.type(editor, good)
        assert not note.text().strip()
        assert not user.explore.projections.own.is_dimmed


def test_a_large_job_waits_for_build_and_can_be_cancelled(user):
    user.click(user.panel.live)
    before, status = user.study, user.window.status
    user.set_rule(20, 3000, "0.1")
    user.click(user.panel.live)
    assert "Build (about" in user.window.strip.cure.text()
    user.click(user.panel.build, wait=False)
    user.until(lambda: "left" in status.lines[0].activity.text())
    user.click(status.lines[0].cancel)
    assert user.study is before
    assert not status.lines[0].progress.isVisible()


def test_closing_in_mid_search(user):
    user.set_rule(20, 3000)
    user.press(Qt.Key.Key_Return, on=user.panel.s, wait=False)
    user.until(user.window.status.lines[0].progress.isVisible)
    user.window.close()
    assert user.window.threads_have_stopped


@pytest.mark.parametrize("s", [1, 20])
def test_each_family_has_a_working_example(user, s):
    user.set_rule(s=s)
    user.click(user.panel.options.toggle)
    for family, name in reversed(FAMILIES.items()):
        user.choose(user.panel.weights.family, name)
        assert user.study.request.weights.family == family
        assert user.panel.weights.sketch.model.shown
        assert user.study.bound
        assert user.panel.widget().width() <= user.panel.viewport().width()


def test_subsets_take_a_paste_and_edits(user):
    user.set_rule(6, 5)
    user.choose(user.panel.weights.family, "Listed")
    table = user.panel.weights.subsets
    QApplication.clipboard().setText("1,2\t1\n2,3\t0,5\n1,4,5\t2\n3,5\t0.25\n")
    user.press(Qt.Key.Key_V, CONTROL, on=table)
    assert user.study.net.vector == (1, 41, 1, 41, 54)
    user.click_item(table, table.model().index(0, 0))
    user.press(Qt.Key.Key_F2, on=table)
    user.type(editor := table.findChild(QLineEdit), "1,6")
    user.press(Qt.Key.Key_Return, on=editor)
    assert "past s = 5" in user.window.strip.notice.text()


@pytest.mark.parametrize(
    ("family", "content", "expected"),
    [
        ("Order-dependent", "1\n0.5\n", "order: 1, 0.5"),
        ("Order-dependent", "order: 0.5^k", "order: 0.5^k"),
        ("POD", "1\n0.5\n0.25\n", "pod: k! | 1, 0.5, 0.25"),
        ("Listed subsets", "subset\tweight\n1,2\t1\n3\t0.5\n", "subsets: {1,2}=1 {3}=0.5"),
    ],
)
def test_a_file_is_read_within_the_chosen_family(user, tmp_path, family, content, expected):
    editor = user.panel.weights
    (tmp_path / "w.csv").write_text(content)
    user.set_rule(m=4, s=3)
    user.choose(editor.family, family)
    user.click(editor.from_file)
    user.give_file(tmp_path / "w.csv")
    assert user.study.request.weights.text == expected
    assert editor.family.currentText().startswith(family)


def test_refused_weights_are_not_shown_as_read(user):
    user.set_rule(weights="1/j^")
    sketch = user.panel.weights.sketch
    assert (sketch.caption.text(), sketch.is_dimmed) == ("Last valid", True)


def test_weights_from_a_file_or_a_pasted_column(user, tmp_path):
    (tmp_path / "w.csv").write_text("j;weight\n1;1\n2;0,5\n3;0,25\n")
    user.set_rule(s=3)
    user.click(user.panel.weights.from_file)
    user.give_file(tmp_path / "w.csv")
    assert user.study.request.weights.text == "1, 0.5, 0.25"
    QApplication.clipboard().setText("2\r\n1,5\r\n0,75\r\n")
    for key in Qt.Key.Key_A, Qt.Key.Key_V:
        user.press(key, CONTROL, on=user.panel.weights.gammas.line)
    assert user.study.request.weights.text == "2, 1.5, 0.75"


def test_repeats_are_noticed_and_removed_in_one_click(user):
    user.set_rule(8, 60)
    assert "Coordinate 57 repeats" in user.window.strip.notice.text()
    user.click(user.window.strip.cure)
    assert len(set(user.study.net.vector)) == 60
    assert not user.window.strip.notice.text().strip()


def test_a_kept_vector_is_evaluated_and_extended(user):
    rule = user.study.net
    user.go_to("Rules")
    user.click(user.window.rules.hold)
    user.set_rule(weights="0.5")
    assert user.study.b == mean_square_discrepancy(rule, "0.5")
    user.set_rule(s=25)
    assert user.study.net.vector[:20] == rule.vector
    assert user.study.net.s == 25


@pytest.mark.parametrize(
    ("m", "s", "weights"),
    [
        (1, 1, "1"),
        (1, 5, "1"),
        (3, 21_202, "1/j^2"),
        (6, 2000, "0.5^j"),
        (4, 3, "0,0,1"),
        (4, 1600, "1"),
    ],
)
def test_edges_on_every_tab_with_decimal_commas(start, m, s, weights):
    QLocale.setDefault(QLocale("de_DE"))
    user = start()
    QLocale.setDefault(QLocale.c())
    user.set_rule(m, s, weights)
    user.click(user.panel.build)
    assert user.study.net == construct(m, s, weights)
    for tab in TABS.values():
        user.go_to(tab)
        assert not user.window.grab().isNull()


def test_an_unexpected_error_has_details_and_the_work_survives(user, monkeypatch):
    before = user.study
    with monkeypatch.context() as broken:
        broken.setattr(cbc, "search", lambda *_, **__: 1 / 0)
        user.set_rule(m=12)
    dialog = user.dialog(CrashDialog)
    user.click(dialog.copy)
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    user.click(dialog.close_button)
    assert user.study is before
    user.crashes.clear()
    user.click(user.panel.build)
    assert user.study.net.m == 12


def test_every_control_has_a_tooltip_and_takes_the_keyboard(user):
    kinds = (
        QAbstractButton,
        QAbstractSpinBox,
        QComboBox,
        QLineEdit,
        QAbstractSlider,
        QAbstractItemView,
    )
    for widget in user.window.findChildren(QWidget):
        inner = isinstance(widget.parent(), (*kinds, QTabBar)) or widget.window() is not user.window
        is_ours = not (inner or isinstance(widget, QScrollBar | QHeaderView))
        if isinstance(widget, kinds) and is_ours and not widget.objectName().startswith("qt_"):
            assert widget.toolTip(), widget
            assert widget.focusPolicy() & Qt.FocusPolicy.TabFocus, widget
    assert (
        user.window.minimumSizeHint().boundedTo(user.window.size()) == user.window.minimumSizeHint()
    )


def test_a_long_error_takes_the_room_of_the_verdict_until_it_is_mended(user):
    strip = user.window.strip
    user.set_rule(weights="@" + "m" * 120)
    user.until(lambda: "Cannot read" in strip.notice.text())
    assert strip.verdict.isHidden()
    user.set_rule(weights="1/j")
    assert strip.verdict.isVisible()
