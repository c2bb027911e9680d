import json
import re

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from plrgui.core import PolynomialLatticeRule, construct, improve, load, save, sobol_net
from plrgui.core.search import cbc
from plrgui.views import labels
from plrgui.views.dialogs.enter_rule import EnterRuleDialog
from plrgui.views.dialogs.export import ExportDialog
from tests.support import DATA
from tests.views.user import CONTROL

GIVEN = PolynomialLatticeRule(21, [1, 2, 7])  # a reducible modulus
SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.mark.parametrize("way", ["menu", "drop", "paste", "enter", "argument"])
def test_ways_to_open_a_rule(start, tmp_path, way):
    save(GIVEN, path := tmp_path / "given.txt")
    user = start(path if way == "argument" else None)
    if way == "menu":
        user.press(Qt.Key.Key_O, CONTROL)
        user.give_file(path)
    elif way == "drop":
        user.drop(path)
    elif way == "paste":
        QApplication.clipboard().setText("modulus = 21\r\nvector = [1, 2, 7]")
        user.press(Qt.Key.Key_V, CONTROL)
    elif way == "enter":
        user.window.files.enter_rule()
        dialog = user.dialog(EnterRuleDialog)
        user.type(dialog.modulus, "x^4+x^2+1")
        user.type(dialog.vector, "1 2 70")
        user.click(dialog.accept_button)
        assert "q_3" in dialog.problem.text()
        user.type(dialog.vector, "1 2 7")
        user.click(dialog.accept_button)
    assert user.study.net == GIVEN
    assert list(user.study.curve) == [4]
    assert not user.study.bound
    assert np.array_equal(
        user.explore.projections.own.model.picture.projection.points, GIVEN.points(rng=1)[:, :2]
    )


def test_a_net_is_a_curve(user, tmp_path):
    save(sobol_net(22, 3), tmp_path / "net.col")
    user.drop(tmp_path / "net.col")
    assert user.study.curve == user.study.sobol_curve
    assert list(user.study.curve) == list(range(1, 23))
    assert user.window.strip.verdict.text().endswith("equal to Sobol'.")


def test_trying_to_beat_an_opened_rule(user, tmp_path):
    save(GIVEN, tmp_path / "given.txt")
    user.drop(tmp_path / "given.txt")
    user.click(user.window.strip.improve)
    assert user.study.net == improve(GIVEN, "1/j^2")
    assert "below “given.txt”" in user.window.strip.verdict.text()
    assert "no longer a lattice rule" in user.window.strip.notice.text()
    user.set_rule(m=5)
    assert user.study.net == construct(5, 3, "1/j^2", search="net")


@pytest.mark.parametrize(
    ("comment", "purpose"),
    [
        ("# Input Command Line: -f CU:P2 -w product:0.1 -e fast-CBC", ("0.1", "P2")),
        ("# Input Command Line: -f CU:P4 -w product:0.1:0.05", ("0.05, 0.1", "P4")),
        ("# Input Command Line: -f P2 -w POD:0:1,2:0.5:1", ("pod: 1, 2 | 1, 0.5", "P2")),
        ("# Input Command Line: -f CU:R -w product:0:1,0.5", None),
        ("# Weights: 0.9^j\n# Search: CBC", ("0.9^j", "discrepancy")),
    ],
)
def test_the_weights_that_a_file_was_built_for_are_offered(user, tmp_path, comment, purpose):
    (tmp_path / "rule.txt").write_text(f"{comment}\n2\n4\n19\n1\n12")
    user.drop(tmp_path / "rule.txt")
    assert user.study.request.weights.text == "1/j^2"
    assert "It was built for" in user.window.strip.notice.text()
    assert user.window.strip.cure.isVisible() == bool(purpose)
    if purpose:
        user.click(user.window.strip.cure)
        assert (user.study.request.weights.text, user.study.request.criterion.name) == purpose
        assert not user.window.strip.cure.isVisible()


def test_a_bad_file_changes_nothing_and_an_unclear_one_asks(user, tmp_path):
    before, path = user.study, tmp_path / "file.txt"
    path.write_text("# plattice\n2\n3\n4\n19\n1\n")
    user.drop(path)
    assert "file.txt: Line 6" in user.dismiss_message()
    path.write_text('{"format_version": 7, "written_by": "plrgui 3.0"}')
    user.drop(path)
    assert "plrgui 3.0" in user.dismiss_message()
    assert user.study is before
    path.write_text("2 1\n3 1\n")
    user.drop(path)
    user.click(next(x for x in user.dialog(QMessageBox).buttons() if x.text() == "Top bit"))
    assert user.study.net.matrices.tolist() == [[2, 1], [3, 1]]


def test_saved_work_reopens_as_it_was_without_a_search(start, tmp_path, monkeypatch):
    first = start()
    save(sobol_net(5, 3), tmp_path / "net.txt")
    first.drop(tmp_path / "net.txt")
    first.choose(first.panel.options.search, "Lattice rule (CBC)")
    (tmp_path / "w.txt").write_text("pod: k! | 0.5^j")
    first.set_rule(7, 9, f"@{tmp_path / 'w.txt'}")
    first.click(first.explore.scramble.new)
    first.scroll(first.explore.projections.own, 2)
    first.go_to("Rules")
    first.press(Qt.Key.Key_S, CONTROL)
    first.give_file(path := tmp_path / "work.json")
    (tmp_path / "w.txt").unlink()

    second = start(settings="elsewhere")
    searched, run = set(), cbc.Cbc.run
    monkeypatch.setattr(cbc.Cbc, "run", lambda *x: searched.add((x[1].m, x[1].s)) or run(*x))
    second.drop(path)
    # Only the smaller sizes of a curve for other weights are built again.
    assert not searched & {(row.net.m, row.net.s) for row in second.workspace.rows}
    saved, opened = first.workspace.work(), second.workspace.work()
    assert opened == saved
    assert second.study.bound == first.study.bound
    assert second.window.rules.isVisible()
    assert not second.workspace.is_stale
    assert load(path) == first.study.net
    assert second.window.menus.recent.actions()[0].text() == str(path)


def test_the_saved_sample_of_version_1_opens_whole(start):
    user = start(DATA / "work-v1.json")
    workspace = user.workspace
    assert user.study.net.vector == (1, 41, 47, 48, 30)
    assert user.panel.weights.current_text() == "pod: k! | 1/j^2"
    explore = workspace.explore.settings
    assert (workspace.view.seed, explore.group[0], explore.boxes) == (7, 3, True)
    kept = [(x.name, x.pinned, x.net.s) for x in workspace.table.records]
    assert kept == [("", False, 5), ("", True, 3), ("First try", False, 20)]


def test_the_saved_sample_of_version_3_opens_whole(start):
    user = start(DATA / "work-v3.json")
    rows, view, tab = user.workspace.rows, user.workspace.work().view, user.window.integrate
    assert (user.study.net.vector, user.study.request.fixed) == ((1, 5, 26), (1, 5))
    assert [(x.name, x.pinned, x.stand_in, x.net.is_ordered) for x in rows] == [
        ("", False, "effort 1", True),
        ("", False, "", False),
        ("", True, "", False),
        ("Thorough one", True, "CBC", False),
    ]
    assert (view.explore.mode, view.explore.step) == ("steps", 3)
    assert (view.integrate.output, view.integrate.uses_inputs) == (2, True)
    assert tab.integral.text() == "Integral = 2.14791843 ± 6.2e-07"
    assert len(tab.figure.model.traces) == 5
    assert tab.bars.model.names == ("length", "load", "angle")
    assert not user.window.isWindowModified()


def test_the_saved_sample_of_version_4_opens_whole(start):
    user = start(DATA / "work-v4.json")
    workspace, explore = user.workspace, user.workspace.explore.settings
    assert workspace.form.checked.request.weights.text == "0.3, 0.1, 0.6"
    assert (user.study.net.vector, len(workspace.rows)) == ((1, 5, 26), 4)
    assert np.array_equal(workspace.point_table.points, np.random.default_rng(1).random((5, 3)))
    assert (explore.group, explore.is_cube, explore.mending) == ((3, 1, 2), True, (1, 2, 3))
    assert workspace.view.replicate == 2
    assert not user.window.isWindowModified()


def test_the_labels_of_version_1_become_identifiers(start):
    user = start(DATA / "work-labels-v1.json")
    view = user.workspace.work().view
    [pinned] = [x for x in user.workspace.table.records if x.pinned]
    assert user.window.paper.needed.isVisible()
    assert (view.explore.measure, view.explore.map_measure, view.integrate.integrand) == (
        "ratio",
        "discrepancy",
        "g-function",
    )
    assert (pinned.name, pinned.settings.search, pinned.settings.distinct) == (
        "Thorough one",
        "thorough",
        True,
    )
    assert user.study.method() == "a given rule of 3 coordinates, extended by CBC"
    user.go_to("Explore")
    assert [figure for figure in user.explore.figures if figure.isVisible()] == [
        user.explore.summaries.map
    ]
    assert [trace.name for trace in user.explore.convergence.figure.model.shown] == [
        "short.txt, extended",
        "Sobol'",
    ]


def test_rewording_leaves_saved_work_readable(start, tmp_path, monkeypatch):
    first = start()
    first.choose(first.explore.convergence.measure, "Ratio")
    first.go_to("Rules")
    first.window.close()
    monkeypatch.setitem(labels.TABS, "rules", "Components")
    monkeypatch.setitem(labels.MEASURES, "ratio", "Against Sobol'")
    second = start()
    assert second.window.rules.isVisible()
    assert second.explore.convergence.measure.currentText() == "Against Sobol'"


def test_the_last_state_returns_after_a_crash(start, tmp_path):
    first = start()
    first.set_rule(6, 4, "0.9^j")
    state = tmp_path / "settings" / "last-state.json"
    first.until(lambda: state.exists() and json.loads(state.read_text())["m"] == 6)
    first.click(first.explore.scramble.new)
    first.until(lambda: json.loads(state.read_text())["work"]["view"]["seed"] == 2)
    first.window.saving.autosave.release()  # as the end of its process would
    assert start().study.net == construct(6, 4, "0.9^j")


def test_the_layout_and_theme_are_remembered(start):
    first = start()
    first.window.centralWidget().setSizes([400, 876])
    first.window.choose_theme("dark")
    first.window.close()
    second = start()
    assert second.window.centralWidget().sizes() == first.window.centralWidget().sizes()
    assert second.window.themes.choice == "dark"


@pytest.mark.parametrize(
    "content", [b"", b"\0\1\2", b"[]", b'{"recent": [1], "theme": 3, "layout": {"window": "zz"}}']
)
def test_damaged_settings_never_stop_the_program(start, tmp_path, content):
    (folder := tmp_path / "settings").mkdir()
    for name in "settings.json", "last-state.json":
        (folder / name).write_bytes(content)
    user = start()
    assert user.study.net.m == 10
    assert "set aside as last-state-unread.json" in user.window.status.message.text()
    assert (folder / "last-state-unread.json").read_bytes() == content


def test_settings_that_cannot_be_written(start, tmp_path):
    (tmp_path / "settings").write_text("a file where the folder belongs")
    user = start()
    user.until(lambda: "will not return" in user.window.status.message.text())
    assert user.study is not None


def test_weights_from_a_file_are_shown_with_what_was_not_used(user, tmp_path):
    (tmp_path / "w.csv").write_text("name,weight,note\na,0.9,main\nb,0.5,\nc,0.1,\nd,0.05,\n")
    user.set_rule(s=3)
    user.click(user.panel.weights.from_file)
    user.give_file(tmp_path / "w.csv")
    assert user.panel.weights.sketch.model.caption == "As read: 0.9, 0.5, 0.1"
    assert "only the first 3 are used" in user.window.strip.notice.text()


def test_direction_numbers_open_and_their_export_names_its_file(user, tmp_path):
    user.drop(DATA / "inputs" / "latnet-sobol.txt")
    assert "goes on to m = 32" in user.window.strip.notice.text()
    assert np.array_equal(user.study.net.leading(8).points("none"), sobol_net(8, 4).points("none"))
    user.press(Qt.Key.Key_E, CONTROL)
    user.click(user.dialog(ExportDialog).save)
    user.give_file(tmp_path / "net.txt")
    assert 'Check: plrgui evaluate net.txt --weights "1/j^2"' in (tmp_path / "net.txt").read_text()


def test_what_is_tuned_from_a_file_does_not_pass_for_it(user, tmp_path):
    save(construct(6, 4, "1"), tmp_path / "given.txt")
    user.drop(tmp_path / "given.txt")
    user.click(user.window.strip.improve)
    assert user.window.strip.verdict.text().endswith("“given.txt”.")
    user.click(user.window.strip.improve)
    assert "“given.txt, improved (1)” (the best of 2" in user.window.strip.verdict.text()


def test_an_interlaced_file_s_criterion_does_not_outlast_it(user, tmp_path):
    for factor, criterion in (2, "variance"), (1, "discrepancy"):
        save(sobol_net(5, 3, factor), tmp_path / "net.txt", "latnet")
        user.drop(tmp_path / "net.txt")
        assert user.study.request.criterion.name == criterion


def test_work_from_a_search_that_we_do_not_know_opens_as_given_points(user, tmp_path):
    text = (DATA / "work-v2.json").read_text()
    (tmp_path / "work.json").write_text(re.sub(r'"search": "\w+"', '"search": "genetic"', text))
    user.drop(tmp_path / "work.json")
    assert (user.study.net, user.workspace.form.problem) == (load(DATA / "work-v2.json"), None)
    for row, record in enumerate(user.workspace.rows):
        user.click_rule(row)
        assert (user.study.net, user.workspace.form.problem) == (record.net, None)


def test_a_table_pasted_in_release_1_1_keeps_the_column_that_it_was_built_with(start, tmp_path):
    first, path = start(), tmp_path / "work.json"
    first.set_rule(6, 3, "0.3, 0.1, 0.6")
    first.window.saving.save(path)
    first.wait()
    content = json.loads(path.read_text()) | {"format_version": 2}
    content["work"]["fields"]["weights"] = "value,other\n0.3,1.5\n0.1,2.5\n0.6,3.5"
    path.write_text(json.dumps(content))
    workspace = start(path, "elsewhere").workspace
    assert (workspace.form.problem, workspace.is_stale) == (None, False)
    assert "value,other" in workspace.form.settings.weights
