"""The map of where the search beats Sobol', and the keys and the help of the Explore tab."""

import csv
import math
import time

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from plrgui.core import construct, merit, sobol_net
from plrgui.core.support.progress import tracked
from plrgui.state.explore import merit_map
from plrgui.state.jobs.jobs import Job
from plrgui.views.dialogs.export_figure import FigureDialog
from plrgui.views.dialogs.help import HelpDialog
from tests.support import close


def endless():
    for _ in tracked(range(60_000)):
        time.sleep(0.002)


def open_map(user, m_to=7, largest_s=12):
    user.workspace.explore.look(merit_map_to=m_to, merit_map_s=largest_s)
    user.click(user.explore.modes["map"])
    return user.explore.merit_map


def test_the_map_fills_in_builds_a_cell_and_exports(user, tmp_path):
    size, view = user.window.size(), open_map(user, 16, 100)
    figure = view.figure
    assert (user.window.size(), view.start.isVisible()) == (size, False)
    assert "m = 16, s = 7: 20% above Sobol'" in user.hover(figure, math.log10(7), 16)
    image = figure.plot.viewport().grab().toImage()
    worse, better = (image.pixelColor(user.pixel(figure, math.log10(s), 16)) for s in (7, 90))
    assert (worse.red() > worse.blue(), better.red() < better.blue()) == (True, True)

    user.click_at(figure, math.log10(5), 6)
    assert (user.study.net, figure.model.chosen) == (construct(6, 5, "1/j^2"), (6, 5))
    figure.menu.actions()[2].trigger()
    user.give_file(tmp_path / "map.csv")
    rows = list(csv.DictReader((tmp_path / "map.csv").read_text().splitlines()))
    [row] = (row for row in rows if (row["m"], row["s"]) == ("6", "5"))
    assert len(rows) == 13 * 99
    assert float(row["ratio"]) == close(user.study.b / merit(sobol_net(6, 5), "1/j^2"))

    figure.menu.actions()[0].trigger()
    dialog = user.dialog(FigureDialog)
    user.wait()
    user.click(dialog.copy_latex)
    assert r"the weights $\gamma_j = 1/j^{2}$" in QApplication.clipboard().text()
    user.click(dialog.save)
    user.give_file(tmp_path / "map.svg")
    assert "B / B of Sobol" in (tmp_path / "map.svg").read_text()


def test_a_slow_map_shows_its_cost_waits_and_is_not_computed_twice(user, monkeypatch):
    monkeypatch.setattr(merit_map, "UNASKED_SECONDS", 0)
    view = open_map(user)
    assert view.start.text().startswith("Fill in the map (about ")
    assert len(view.figure.model.cells.requests_left) == 4
    user.click(view.start)
    filled = view.figure.model.cells
    assert (filled.requests_left, view.start.isVisible()) == ([], False)
    user.set_rule(weights="0.5^j")
    assert view.start.isVisible()
    user.set_rule(weights="1/")
    assert (view.figure.model, "incomplete" in view.figure.caption.text()) == (None, True)
    user.set_rule(m=9, weights="1/j^2")
    assert view.figure.model.cells is filled


def test_the_map_names_its_search(user):
    user.workspace.edit(distinct=True, fixed=(1, 5))
    assert open_map(user).figure.title.text() == "Where CBC beats Sobol' (no repeated components)"


def test_pinned_rules_bring_the_ratio_until_the_user_chooses(user):
    panel = user.explore.convergence
    user.workspace.amend(user.workspace.record, pinned=True)
    user.workspace.explore.look(summary="coordinates")
    user.set_rule(weights="0.5^j")
    assert (panel.figure.model.quantity, panel.measure.currentData()) == (
        "B / B of Sobol'",
        "ratio",
    )
    names = [trace.name for trace in user.explore.summaries.ratio.model.traces]
    assert names == ["CBC", "CBC for weights 1/j^2", "Sobol'"]
    user.choose(panel.measure, "Merit")
    assert panel.figure.model.quantity == "mean square discrepancy B"


def test_escape_restores_an_enlarged_plot_before_it_stops_a_job(user):
    figure, jobs = user.explore.convergence.figure, user.workspace.jobs
    user.click(figure.maximise_button)
    jobs.submit(job := Job("endless", endless, print, "Endless"))
    figure.plot.setFocus()
    user.press(Qt.Key.Key_Escape, on=figure.plot, wait=False)
    assert (user.explore.has_enlarged_plot, job.ended) == (False, False)
    user.press(Qt.Key.Key_Escape, wait=False)
    assert job.ended


def test_f1_opens_the_help_on_what_is_in_view(user):
    def first_heading():
        user.press(Qt.Key.Key_F1)
        page = user.dialog(HelpDialog).page
        words = page.cursorForPosition(page.rect().topLeft()).block().text()
        user.dialog(HelpDialog).reject()
        user.wait()
        return words

    assert first_heading() == "Explore"
    open_map(user)
    assert first_heading() == "Map"
    user.go_to("Rules")
    assert first_heading() == "Rules"
