"""Exporting runs for another program, and opening its results."""

import numpy as np
import pytest
from PySide6.QtWidgets import QFileDialog
from scipy import stats

from plrgui.core import sobol_net
from plrgui.state.integrate.outside_runs import OutsideRuns
from plrgui.views.dialogs.export import ExportDialog
from plrgui.views.dialogs.export_runs import RunsDialog


def test_the_runs_are_exported(user, tmp_path):
    (model := tmp_path / "model.py").write_text('inputs = {"L": (1, 3), "b": (0, 1)}')
    user.set_rule(m=4, s=2)
    user.window.files.export_rule()
    user.click(user.dialog(ExportDialog).runs)
    dialog = user.dialog(RunsDialog)
    assert not dialog.save.isEnabled()
    user.click(dialog.browse)
    user.give_file(model)
    user.type(dialog.replicates, 3)
    assert "48 runs" in dialog.size_note.text()
    user.click(dialog.save)
    user.give_file(tmp_path / "runs.csv")
    table = np.genfromtxt(tmp_path / "runs.csv", delimiter=",", names=True, skip_header=2)
    points = user.study.net.points("owen", user.workspace.view.seed, replicates=3)
    assert table["L"] == pytest.approx(1 + 2 * points[..., 0].T.ravel())


def test_a_sequence_gives_its_first_points_in_the_last_folder(user, tmp_path):
    (model := tmp_path / "model.py").write_text('inputs = {"L": (1, 3), "b": (0, 1)}')
    user.workspace.adopt(sobol_net(6, 2), "Sobol'")
    user.wait()
    user.window.files.export_rule()
    user.click(user.dialog(ExportDialog).runs)
    dialog = user.dialog(RunsDialog)
    user.click(dialog.browse)
    user.give_file(model)
    user.type(dialog.m, 3)
    assert "64 runs" in dialog.size_note.text()
    user.click(dialog.save)
    assert user.dialog(QFileDialog).selectedFiles() == [(tmp_path / "runs.csv").as_posix()]
    user.give_file("runs.csv")
    assert len(np.genfromtxt(tmp_path / "runs.csv", delimiter=",", skip_header=2)) == 64


def test_results_with_a_failed_run_are_completed_and_saved(start, tmp_path):
    values = np.random.default_rng(1).random(16)
    runs, results, more = (tmp_path / name for name in ("runs.csv", "results.csv", "more.csv"))
    runs.write_text("run,replicate,a\n" + "".join(f"{i},{i % 4},{i}.5\n" for i in range(16)))
    lines = [f"{i},{x},{-x}\n" for i, x in enumerate(values)]
    results.write_text("run,y,<b>z\n" + "".join([lines[0], "1,nan,nan\n", *lines[2:]]))
    more.write_text(f"run,y,<b>z\n{lines[1]}")
    user = start()
    user.go_to("Integrate")
    tab, page = user.window.integrate, user.window.integrate.results
    assert not page.isVisible()
    user.click(tab.open_results)
    user.give_file(runs)
    user.give_file(results)
    assert "Failed (1 of 16 runs): 1." in page.problem.text()
    assert (page.figure.isVisible(), tab.solve.isVisible()) == (False, False)
    user.click(page.repeat)
    user.give_file(tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_text().endswith("run,replicate,a\n1,1,1.5\n")

    user.click(page.add)
    user.give_file(more)
    user.choose(page.output, "<b>z")
    means = -values.reshape(4, 4).mean(axis=0)
    assert page.figure.model.means == pytest.approx(means)
    assert page.figure.model.edges == pytest.approx(
        stats.ttest_1samp(means, 0).confidence_interval()
    )
    assert page.mean.text().startswith(f"Mean of <b>z = −{-means.mean():.3f} ± ")
    assert (page.problem.isVisible(), page.repeat.isVisible()) == (False, False)
    assert user.hover(page.figure, 2, means[2]).startswith("Replicate 2")
    user.window.saving.save(tmp_path / "work.json")
    user.wait()
    other = start(tmp_path / "work.json", "elsewhere")
    assert other.window.integrate.results.mean.text() == page.mean.text()
    user.click(page.back)
    assert (page.isVisible(), tab.solve.isVisible()) == (False, True)


def test_the_runs_to_make_again_never_replace_a_file_of_the_study(user, tmp_path):
    (runs := tmp_path / "runs.csv").write_text(text := "run,replicate,a\n0,0,0.5\n1,1,1.5\n")
    (results := tmp_path / "results.csv").write_text("run,y\n0,2.5\n")
    (tmp_path / "folder").mkdir()
    study = user.workspace.jobs.findChild(OutsideRuns)
    study.open(runs, results)
    user.wait()
    study.write_runs_to_repeat(tmp_path / "folder" / ".." / "runs.csv")
    user.wait()
    assert runs.read_text() == text
    assert "one of the study's files" in user.dismiss_message()
