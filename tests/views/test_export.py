"""The Export dialog, and Copy."""

import sys

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from plrgui.core import load, save, sobol_net
from plrgui.core.formats.readers.load import recognise
from plrgui.state.files import work_file
from plrgui.views.dialogs.export import ExportDialog
from tests.views.user import CONTROL


def test_the_lines_shown_get_the_points_on_show_from_the_saved_file(user, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "rule_points", raising=False)
    user.set_rule(4, 3)
    user.type(user.explore.scramble.seed, 2**64 - 2)
    files = {"plattice": "rule.txt", "Python": "rule_points.py", "The points, as CSV": "points.csv"}
    for replicate, (title, name) in enumerate(files.items(), 1):
        user.press(Qt.Key.Key_E, CONTROL)
        dialog = user.dialog(ExportDialog)
        user.choose(dialog.format, title)
        user.type(dialog.scramble.replicate, replicate)
        user.click(dialog.copy_usage)
        user.click(dialog.save)
        user.give_file(tmp_path / name)
        exec(QApplication.clipboard().text(), names := {})
        assert np.array_equal(names["x"], user.study.net.points("owen", [2**64 - 2, replicate]))
    del sys.modules["rule_points"]


def test_a_preview_a_prefix_and_a_name_that_cannot_be_called(user, tmp_path):
    user.press(Qt.Key.Key_E, CONTROL)
    dialog = user.dialog(ExportDialog)
    assert dialog.preview.toPlainText().startswith("# plattice")
    assert not dialog.prefix.isVisible()
    user.choose(dialog.format, "C or C++ header")
    user.type(dialog.prefix, "my heat")
    assert "The prefix must be" in dialog.problem.text()
    assert not dialog.save.isEnabled()
    user.type(dialog.prefix, "heat")
    assert "heat_init(&sampler, HEAT_OWEN, 1, 0)" in dialog.usage.toPlainText()
    user.click(dialog.copy)
    assert "int heat_fill(" in QApplication.clipboard().text()

    user.choose(dialog.format, "MATLAB")
    user.click(dialog.save)
    user.give_file(tmp_path / "my-rule")
    assert "Name it my_rule.m" in dialog.problem.text()
    assert not (tmp_path / "my-rule.m").exists()
    user.choose(dialog.format, "LatNet")
    user.click(dialog.save)
    user.give_file(tmp_path / "mine")
    assert load(tmp_path / "mine.txt") == user.study.net


def test_export_points(user, tmp_path):
    user.press(Qt.Key.Key_E, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    dialog = user.dialog(ExportDialog)
    assert "164 kB" in dialog.size_note.text()
    user.click(dialog.scramble.new)
    assert dialog.preview.toPlainText().startswith(f"{user.study.net.points(rng=2)[0, 0]:.8f}")
    user.click(dialog.save)
    user.give_file(tmp_path / "x.npy")
    assert np.array_equal(np.load(tmp_path / "x.npy"), user.study.net.points("owen", 2))


def test_a_net_s_matrices_are_copied(start, tmp_path):
    save(net := sobol_net(5, 3, 2), tmp_path / "net.txt")
    user = start(tmp_path / "net.txt")
    user.click(user.panel.vector.copy)
    assert recognise(QApplication.clipboard().text()).net == net
    QApplication.clipboard().clear()
    user.press(Qt.Key.Key_C, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    assert recognise(QApplication.clipboard().text()).net == net


def test_a_program_s_replicate_can_be_looked_at(user):
    explore, shown = user.explore, user.explore.projections.own
    user.type(explore.group.coordinates, "7, 6")
    user.type(explore.scramble.seed, 41)
    user.type(explore.scramble.replicate, 3)
    expected = user.study.net.points("owen", 41, replicates=4)[3][:, [6, 5]]
    assert np.array_equal(shown.model.picture.projection.points, expected)
    assert "seed 41, replicate 3" in shown.model.randomisation


@pytest.mark.parametrize("seed", [3 * 10**9, 2**32, 2**64 - 1])
def test_every_seed_of_a_program_can_be_looked_at_and_saved(user, seed):
    user.type(user.explore.scramble.seed, seed)
    user.type(user.explore.scramble.replicate, 2**32 - 1)
    shown = user.explore.projections.own.model
    expected = user.study.net.points("owen", [seed, 2**32 - 1])[:, :2]
    assert np.array_equal(shown.picture.projection.points, expected)
    assert f"seed {seed}, replicate {2**32 - 1}" in shown.randomisation
    contents = recognise(work_file.write(user.workspace.work(), user.study, {}))
    assert work_file.read(contents.net, contents.json).view.shared == user.workspace.view


@pytest.mark.parametrize("text", [2**64, -1, "0x10", "1.5"])
def test_a_seed_that_cannot_be_honoured_is_refused(user, text):
    seed = user.explore.scramble.seed
    user.type(seed, text)
    assert user.workspace.view.seed == 1
    assert "below 2^64, so it stays 1" in user.window.status.message.text()
    user.press(Qt.Key.Key_Return, on=seed)
    assert seed.text() == "1"
    user.press(Qt.Key.Key_Up, on=seed)
    assert (user.workspace.view.seed, seed.text()) == (2, "2")
