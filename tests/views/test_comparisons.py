"""What the window says of several rules is true, and nothing of them is lost."""

import csv
import re
import threading
import time
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QMessageBox

from plrgui.core import PolynomialLatticeRule, construct, merit, save
from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.support.progress import tracked
from plrgui.state.rules import builds, table
from plrgui.views.dialogs.export_figure import FigureDialog
from plrgui.views.dialogs.export_table import TableDialog
from plrgui.views.dialogs.scramble_check import ScrambleCheckDialog
from plrgui.views.tabs import rules_table
from tests.support import DATA, close
from tests.views.user import CONTROL

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture(autouse=True)
def every_result_is_listed(monkeypatch):
    monkeypatch.setattr(builds, "pace", lambda: 1.0)
    monkeypatch.setattr(table, "_PASSING_SECONDS", 0)


@pytest.fixture
def gate(monkeypatch):
    """Makes the thorough search a long one, which finds nothing until the gate is set."""
    search, gate = type(SEARCHES["thorough"]), threading.Event()
    run = search.run

    def held(self, request, memo, report):
        for _ in tracked(range(60_000)):
            if gate.wait(0.002):
                break
        return run(self, replace(request, effort=1), memo, report)

    monkeypatch.setattr(search, "run", held)
    monkeypatch.setattr(search, "seconds", lambda *_: 100.0)
    yield gate
    gate.set()


def column(user, section):
    """The last row is Sobol's."""
    table = user.window.rules.table
    return [table.item(row, section).text() for row in range(table.rowCount() - 1)]


def legend(user, of=None):
    widget = of or user.explore.convergence.legend
    return [widget.item(i).text() for i in range(widget.count())]


def saved_rows(user, figure, path):
    figure.menu.actions()[2].trigger()
    user.give_file(path)
    return list(csv.reader(path.read_text().splitlines()))[1:]


def start_held_search(user):
    user.set_rule(7, 6)
    user.choose(user.panel.options.search, "Lattice rule (thorough)")
    user.click(user.panel.build, wait=False)
    user.until(lambda: "best so far" in user.window.strip.notice.text())


def test_points_that_stand_in_are_marked_wherever_they_appear(user, gate, tmp_path):
    gate.set()
    user.set_rule(7, 6)
    user.choose(user.panel.options.search, "Lattice rule (thorough)")
    user.click(user.panel.build)
    user.pin(0)
    user.go_to("Explore")
    user.choose(user.panel.options.search, "Lattice rule (CBC)")
    user.choose(user.explore.convergence.measure, "Merit")
    figure = user.explore.convergence.figure
    assert legend(user)[1].startswith("Thorough; below N = 2⁷, plain CBC")
    assert "plain CBC for Thorough" in figure.description()
    rows = saved_rows(user, figure, tmp_path / "curves.csv")
    assert [row[1] for row in rows if row[0] == "Thorough"] == ["128"]
    for name, points, value, *_ in rows:
        if name == "plain CBC, in place of Thorough":
            rule = construct(int(points).bit_length() - 1, 6, "1/j^2")
            assert float(value) == close(merit(rule, "1/j^2"))
    assert sum(row[0] == "plain CBC, in place of Thorough" for row in rows) == 6


def test_a_search_stopped_before_any_gain_is_called_cbc(user, gate):
    start_held_search(user)
    user.press(Qt.Key.Key_Escape)
    assert user.window.strip.name.text().startswith("Lattice rule (CBC)")
    assert legend(user)[0].startswith("CBC")
    assert user.workspace.record.settings.search == "cbc"
    assert user.study.is_final
    user.go_to("Rules")
    assert "horough" not in " ".join(
        column(user, rules_table.NAME) + column(user, rules_table.KIND)
    )


def test_a_search_runs_on_in_its_own_row(user, gate):
    start_held_search(user)
    user.go_to("Rules", wait=False)
    view = user.window.rules.table
    user.until(lambda: view.rowCount() > 3)
    user.click_item(view, view.model().index(view.rowCount() - 2, 1), wait=False)
    user.until(lambda: user.study.net.m == 10)
    assert "runs on" in user.window.status.message.text()
    assert "searching" in column(user, rules_table.KIND)[0]
    gate.set()
    user.wait()
    assert user.study.net.m == 10
    assert user.workspace.rows[0].net == construct(7, 6, "1/j^2", search="thorough", effort=1)
    assert column(user, rules_table.KIND)[0] == "Lattice rule (thorough)"


def test_the_strip_names_the_better_sobol_and_leads_with_a_measurement(user):
    verdict = user.window.strip.verdict
    user.set_rule(6, 20, "1")
    user.click(user.panel.options.toggle)
    user.choose(user.panel.options.criterion.interlacing, "3")
    study = user.study
    assert study.plain_sobol_curve[6] < study.sobol_b
    percent = 100 * abs(study.b / study.plain_sobol_curve[6] - 1)
    found = re.search(r"([\d.]+)% \w+ plain Sobol'", verdict.text())
    assert float(found[1]) == close(percent, 0.06)
    assert verdict.text().startswith("Its variance for a smooth model function is")
    user.go_to("Integrate")
    assert verdict.text().startswith("Its variance")  # nobody has asked for a measurement yet
    assert not user.window.integrate.bars.isVisible()
    user.click(user.window.integrate.run)
    assert verdict.text().startswith("Measured on Genz oscillatory: ")
    assert verdict.text().count("Sobol'") == 1


def test_the_strip_names_the_pinned_rule_that_it_means(user):
    for weights in "1/j^2", "0.9^j":
        user.set_rule(7, 5, weights)
        user.pin(0)
    user.set_rule(weights="1/j^3")
    assert (
        "“CBC for weights 1/j^2” (the best of 2 pinned rivals)" in user.window.strip.verdict.text()
    )


def test_opening_a_file_names_all_that_it_changed(user, tmp_path):
    save(construct(6, 3, "0.5", criterion="P2"), tmp_path / "rule.json")
    user.drop(tmp_path / "rule.json")
    assert re.search("weights to 0.5.* criterion to P2", user.window.status.message.text())


def test_measurements_stay_with_their_rule_and_in_saved_work(start, tmp_path):
    user, file = start(), tmp_path / "f.py"
    file.write_text("def f(x, y):\n    return x * y\n")
    user.set_rule(6, 2)
    user.drop(file)
    user.click(user.window.integrate.run)

    def shown(user):
        tab = user.window.integrate
        curves = [trace.y.tolist() for trace in tab.figure.model.traces]
        return tab.integral.text(), tab.verdict.text(), curves

    before = shown(user)
    file.unlink()
    user.click_rule(1)
    user.click_rule(0)
    user.go_to("Integrate")
    assert shown(user) == before
    user.window.close()
    assert shown(start()) == before


def test_opening_work_asks_and_then_shows_that_work_alone(user, tmp_path):
    user.set_rule(m=5)
    user.go_to("Rules")
    user.press(Qt.Key.Key_F2, on=user.window.rules.table)
    user.type(editor := user.window.rules.table.findChild(QLineEdit), "Precious")
    user.press(Qt.Key.Key_Return, on=editor)
    user.drop(DATA / "work-v1.json")
    user.answer("Save")
    user.give_file(tmp_path / "mine.json")
    assert [record.name for record in user.workspace.rows] == ["", "", "First try"]

    user.menu_action("Add rules from a file…").trigger()
    user.give_file(tmp_path / "mine.json")
    assert [record.name for record in user.workspace.rows] == ["", "", "First try", "Precious"]
    user.press(Qt.Key.Key_Z, CONTROL)
    user.drop(tmp_path / "mine.json")
    assert not [box for box in user.window.findChildren(QMessageBox) if box.isVisible()]
    assert [record.name for record in user.workspace.rows] == ["Precious", ""]


def test_a_mere_rename_counts_as_unsaved(user):
    user.workspace.amend(user.workspace.record, name="Precious")
    user.drop(DATA / "work-v1.json")
    user.answer("Cancel")
    assert [record.name for record in user.workspace.rows] == ["Precious"]


def test_quick_keys_and_several_rows(user, tmp_path):
    save(construct(5, 3, "1"), tmp_path / "given.txt")
    user.drop(tmp_path / "given.txt")
    user.choose(user.panel.options.search, "Lattice rule (CBC)")
    user.set_rule(m=6)
    user.press(Qt.Key.Key_3, CONTROL)
    view = user.window.rules.table
    assert view.hasFocus()
    assert column(user, rules_table.M) == ["6", "5", "5", "10"]
    user.press(Qt.Key.Key_Down, on=view)
    for key in Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Delete:
        QTest.keyClick(view, key)
    user.wait()
    assert column(user, rules_table.M) == ["6", "5", "5"]
    user.press(Qt.Key.Key_Up, SHIFT, on=view)
    user.press(Qt.Key.Key_Space, on=view)
    assert [record.pinned for record in user.workspace.rows] == [False, True, True]
    user.press(Qt.Key.Key_Delete, on=view)
    assert column(user, rules_table.M) == ["6"]
    user.press(Qt.Key.Key_Z, CONTROL)
    assert column(user, rules_table.M) == ["6", "5", "5"]


def test_compare_kinds_gives_real_curves_a_table_and_a_figure(user, tmp_path):
    user.set_rule(5, 4)
    user.go_to("Rules")
    tab = user.window.rules
    assert re.fullmatch(r"Compare kinds \(about [\d.]+ s\)", tab.compare.text())
    user.click(tab.compare)
    user.click(tab.export)
    dialog = user.dialog(TableDialog)
    user.choose(dialog.format, "CSV")
    user.click(dialog.save)
    user.give_file(tmp_path / "table.csv")
    header, *rows = csv.reader((tmp_path / "table.csv").read_text().splitlines())
    assert [row[0] for row in rows] == ["1", "2", "3", "4", "5"]
    for name, search in {"CBC": "cbc", "Thorough": "thorough", "Tuned net": "net"}.items():
        place = next(i for i, heading in enumerate(header) if heading.startswith(name))
        for m in 3, 5:
            rule = construct(m, 4, "1/j^2", search=search)
            assert float(rows[m - 1][place]) == close(merit(rule, "1/j^2"))

    user.go_to("Explore")
    traces = [x for x in user.explore.convergence.figure.model.traces if x.style.marker]
    assert {"CBC", "Thorough", "Tuned net", "Tuned sequence"} <= {x.name for x in traces}
    assert len({x.style.marker for x in traces}) == len(traces)
    assert not any(x.stand_in for x in traces)


def test_the_figure_dialog_remembers_and_headings_are_optional(user, tmp_path):
    def open_dialog():
        user.explore.convergence.figure.menu.actions()[0].trigger()
        return user.dialog(FigureDialog)

    dialog = open_dialog()
    user.type(dialog.page_width, 85)
    user.choose(dialog.format, "SVG")
    user.click(dialog.headings)
    user.click(dialog.save)
    user.give_file(tmp_path / "figure.svg")
    text = (tmp_path / "figure.svg").read_text()
    assert ("Monte Carlo (−1.00)" in text, "Lower is better" in text) == (True, False)
    dialog = open_dialog()
    assert (dialog.page_width.value(), dialog.format.currentText()) == (85, "SVG")
    assert not dialog.headings.isChecked()


def test_rules_left_out_do_not_stretch_the_axis_and_a_check_is_never_cut(user):
    user.pin(0)
    user.set_rule(6, 5)
    user.go_to("Explore")
    assert user.explore.convergence.figure.model.span == (1, 6)
    user.menu_action("Check by scrambling…").trigger()
    user.wait()
    user.click(user.dialog(ScrambleCheckDialog).start)
    remark = user.explore.convergence.remark
    assert "standard error" in remark.text()
    assert remark.height() >= remark.heightForWidth(remark.width())


def test_integrate_draws_pinned_rules_whether_interlaced_or_not(user):
    user.set_rule(6, 3)
    user.pin(0)
    user.click(user.panel.options.toggle)
    user.choose(user.panel.options.criterion.interlacing, "2")
    user.go_to("Integrate")
    names = [trace.name for trace in user.window.integrate.figure.model.shown]
    assert names == [
        "CBC for variance, interlaced by 2",
        "CBC for B",
        "Sobol'",
        "Monte Carlo",
    ]


def test_a_search_stopped_after_a_gain_keeps_it_and_is_called_unfinished(user, monkeypatch):
    better = construct(7, 6, "1/j^2", search="thorough", effort=1)

    def endless(self, request, memo, report):
        report(PolynomialLatticeRule(better.modulus, better.vector))
        for _ in tracked(range(60_000)):
            time.sleep(0.002)

    monkeypatch.setattr(type(SEARCHES["thorough"]), "run", endless)
    monkeypatch.setattr(type(SEARCHES["thorough"]), "seconds", lambda *_: 100.0)
    start_held_search(user)
    user.until(lambda: user.study.net == better)
    user.press(Qt.Key.Key_Escape)
    assert user.workspace.table.records[0].net == better
    assert "stopped early" in user.window.strip.name.text()
    assert legend(user)[0].startswith("Thorough, unfinished; below N = 2⁷, plain CBC")
