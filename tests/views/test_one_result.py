"""The strip, the plots, the table and Export mean one rule, and no work is lost."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from plrgui.core import construct, merit, save, sobol_net
from plrgui.core.search import cbc
from plrgui.state.rules import builds, table
from plrgui.views.dialogs.export import ExportDialog
from plrgui.views.dialogs.export_figure import FigureDialog
from plrgui.views.tabs import rules_table
from plrgui.views.widgets import editors
from tests.support import close
from tests.views.user import CONTROL

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture(autouse=True)
def every_result_is_listed(monkeypatch):
    monkeypatch.setattr(builds, "pace", lambda: 1.0)
    monkeypatch.setattr(table, "_PASSING_SECONDS", 0)


def sizes(user):
    return [record.net.m for record in user.workspace.rows]


def test_nothing_moves_when_a_notice_appears(user):
    strip, panel = user.window.strip, user.panel

    def places():
        return [
            x.mapTo(user.window, x.rect().center())
            for x in (panel.build, user.explore.projections.own)
        ]

    before = places()
    assert strip.name.text() == "Lattice rule (CBC), m = 10, s = 20, weights 1/j^2"
    for settings in (10, 20, "1/("), (8, 60, "1/j^2"), (22, 60, "1/j^2"):
        user.set_rule(*settings)
        assert strip.notice.text().strip()
        assert places() == before


def test_moved_fields_dim_the_plots_until_the_strip_builds(user):
    user.click(user.panel.live)
    user.set_rule(m=6)
    assert user.explore.convergence.figure.is_dimmed
    assert "m = 10" in user.window.strip.name.text()
    user.click(user.window.strip.cure)
    assert not user.explore.convergence.figure.is_dimmed
    assert "m = 6" in user.window.strip.name.text()


def test_the_title_says_what_is_saved(start, tmp_path):
    user, path = start(), tmp_path / "work.json"
    assert not user.window.isWindowModified()
    user.press(Qt.Key.Key_S, CONTROL)
    user.give_file(path)
    user.set_rule(m=7)
    assert user.window.isWindowModified()
    user.window.close()
    for is_modified in True, False:
        user = start()
        assert user.window.windowTitle().startswith("work.json")
        assert user.window.isWindowModified() == is_modified
        user.press(Qt.Key.Key_S, CONTROL)
        user.window.close()


def test_undo_and_redo_for_the_fields(user):
    user.set_rule(weights="0.9^j")
    user.set_rule(m=7)
    for weights in "0.9^j", "1/j^2":
        user.press(Qt.Key.Key_Z, CONTROL, on=user.panel.m)
        assert user.study.net == construct(10, 20, weights)
        assert (user.panel.m.value(), user.panel.weights.current_text()) == (10, weights)
    user.menu_action("Redo").trigger()
    user.wait()
    assert user.study.net == construct(10, 20, "0.9^j")
    assert 7 in sizes(user)


def test_the_table_shows_names_and_removes_and_undo_brings_back(user, monkeypatch):
    first, tab = user.study.net, user.window.rules
    user.set_rule(m=7)
    monkeypatch.setattr(cbc, "search", None)
    user.click_rule(1)
    assert (user.study.net, user.panel.m.value()) == (first, 10)
    user.click(tab.rename)
    user.type(editor := tab.table.findChild(QLineEdit), "<i>mine</i>")
    user.press(Qt.Key.Key_Return, on=editor)
    assert user.window.strip.name.text().startswith("“<i>mine</i>”")
    user.click(tab.remove)
    assert (sizes(user), user.study.net.m, tab.table.highlighted().net.m) == ([7], 7, 7)
    assert not tab.remove.isEnabled()
    user.press(Qt.Key.Key_Z, CONTROL)
    assert (sizes(user), tab.table.highlighted().name) == ([7, 10], "<i>mine</i>")
    assert user.study.net == first


def test_the_highlighted_row_is_the_rule_on_show(user):
    user.go_to("Rules")
    for weights in "0.9^j", "1/j^2":
        user.set_rule(weights=weights)
        assert user.window.rules.table.highlighted().settings.weights == weights
    user.click(user.window.rules.remove)
    assert "1/j^2" not in [record.settings.weights for record in user.workspace.rows]


def test_a_file_is_shown_even_if_the_weights_do_not_fit_it(user, tmp_path):
    rule = construct(6, 10, "1")
    save(rule, tmp_path / "other.col")
    user.set_rule(s=30)
    user.choose(user.panel.weights.family, "Listed")
    user.drop(tmp_path / "other.col")
    assert np.array_equal(user.study.net.matrices, rule.matrices)
    assert user.window.strip.name.text().startswith("“other.col”")
    assert "changed the weights to 1/j^2" in user.window.status.message.text()
    user.press(Qt.Key.Key_E, CONTROL)
    assert "\n10 # dimensions" in user.dialog(ExportDialog).preview.toPlainText()


def test_numbers_take_every_key(user):
    assert user.panel.m.hasFocus()
    QTest.keyClicks(user.panel.m, "11")
    user.wait()
    assert user.study.net.m == 11
    upper, repeats = user.explore.convergence.m_to, user.window.integrate.repeats
    for tab, box, text in ("Explore", upper, "16"), ("Integrate", repeats, "12"):
        user.go_to(tab)
        user.type(box, text[0])
        QTest.keyClicks(box, text[1])
        user.wait()
        user.press(Qt.Key.Key_Tab, on=box)
    assert (upper.value(), user.explore.convergence.figure.model.span) == (11, (1, 11))
    assert user.workspace.integrate.settings.repeats == 12


def test_the_first_digit_of_a_size_builds_nothing(user, monkeypatch):
    monkeypatch.setattr(editors, "NEXT_DIGIT_MS", 60_000)
    user.type(user.panel.m, "1")
    assert user.study.net.m == 10
    QTest.keyClicks(user.panel.m, "2")
    user.wait()
    user.type(user.panel.s, "3")
    assert (sizes(user), user.study.net.s) == ([12, 10], 20)
    user.press(Qt.Key.Key_Tab, on=user.panel.s)
    assert user.study.net.s == 3


def test_pinned_rules_share_the_weights_on_show_and_keep_their_colours(user):
    def styles():
        return {
            trace.key: trace.style.role for trace in user.explore.convergence.figure.model.traces
        }

    first = user.workspace.record
    user.choose(user.explore.convergence.measure, "Merit")
    user.pin(0)
    user.set_rule(weights="1")
    pinned = user.explore.convergence.figure.model.traces[1]
    assert 10 ** pinned.y[-1] == close(merit(first.net, "1"))
    table = user.window.rules.table
    row = next(i for i, record in enumerate(user.workspace.rows) if record.pinned)
    assert float(table.item(row, rules_table.MERIT).text()) == close(merit(first.net, "1"), 1e-4)
    ratio = merit(first.net, "1") / merit(sobol_net(10, 20), "1")
    assert float(table.item(row, rules_table.RATIO).text()) == close(ratio, 1e-2)
    before, second = styles(), user.workspace.record
    user.pin(0)
    user.set_rule(m=8)
    assert (styles()[first.key], styles()[second.key]) == (before[first.key], before["rule"])
    assert len({styles()[key] for key in ("rule", first.key, second.key)}) == 3
    user.set_rule(s=9)
    assert first.key not in styles()
    assert "left out" in user.explore.convergence.remark.text()


def test_the_second_projection_shows_the_chosen_points(user):
    explore, controls, first = user.explore, user.explore.projections, user.study.net

    def second():
        return explore.projections.other.model.picture.projection.points

    user.type(explore.group.coordinates, "9, 4")
    columns = [8, 3]
    user.choose(controls.beside, "This rule, unscrambled")
    assert np.array_equal(second(), first.points("none")[:, columns])
    user.set_rule(m=7)
    user.choose(controls.beside, "CBC, m = 10")
    assert np.array_equal(second(), first.points(rng=1)[:, columns])


def test_a_figure_of_two_panels_with_its_caption(user, tmp_path):
    user.click(user.explore.scramble.new)
    user.press(Qt.Key.Key_F, CONTROL | SHIFT)
    dialog = user.dialog(FigureDialog)
    user.click(dialog.panels[user.explore.projections.other])
    user.type(dialog.page_width, 127)
    user.type(dialog.title, "A title long enough to need a second line " * 3)
    user.click(dialog.copy)
    assert QApplication.clipboard().text() == (
        "Lattice rule (CBC), m = 10, s = 20, weights 1/j^2, modulus 1033; scramble: Owen, seed 2."
        " (a) CBC, on the coordinates 1 and 2. (b) Sobol', on the coordinates 1 and 2."
    )
    user.choose(dialog.format, "SVG")
    user.click(dialog.save)
    user.give_file(tmp_path / "figure.svg")
    text = (tmp_path / "figure.svg").read_text()
    assert 'width="127mm"' in text
    assert (text.count("seed 2"), "…" in text, "zoom" in text) == (2, False, False)
    assert not QImage(str(tmp_path / "figure.svg")).isNull()


def test_legends_list_what_is_drawn_and_cover_nothing(user):
    legend, figure = user.explore.convergence.legend, user.explore.convergence.figure
    assert not legend.geometry().intersects(figure.plot.geometry())
    user.choose(user.explore.convergence.measure, "Ratio")
    assert [legend.item(i).text() for i in range(legend.count())] == ["CBC", "Sobol'"]


def test_small_things_that_misled(user):
    user.set_rule(3, 20)
    assert "unavoidable" in user.window.strip.notice.text()
    assert user.window.strip.cure.text() == "Spread them evenly"
    user.choose(user.panel.weights.family, "POD")
    assert user.panel.weights.sketch.plot.window_shown.top < 1
    assert user.panel.weights.order_sketch.isVisible()
    tab = user.window.integrate
    user.go_to("Integrate")
    user.choose(tab.chooser.kind, "Your own")
    user.type(tab.chooser.formula, "x1 +")
    assert tab.figure.title.text() == "Integration error"


def test_cut_copy_and_paste_in_the_menu_go_to_the_focus(user):
    line = user.panel.weights.gammas.line
    line.setFocus()
    for text in "Select all", "Cut":
        user.menu_action(text).trigger()
    assert (line.text(), QApplication.clipboard().text()) == ("", "1/j^2")
    user.menu_action("Paste").trigger()
    assert line.text() == "1/j^2"
    user.panel.build.setFocus()
    user.menu_action("Copy").trigger()
    user.wait()
    assert QApplication.clipboard().text().startswith("modulus = 1033")


def test_a_long_question_has_the_whole_strip(user):
    strip = user.window.strip
    user.workspace.edit(
        s=3, weights="kind,name,x\n" + "S1,a,1\nS1,b,2\nS1,c,3\nST,a,4\nST,b,5\nST,c,6"
    )
    user.wait()
    assert strip.notice.text() == str(user.workspace.form.problem)
    assert strip.notice.heightForWidth(strip.notice.width()) <= strip.notice.height()
    assert not strip.verdict.isVisible()
    user.set_rule(weights="1")
    assert strip.verdict.isVisible()
