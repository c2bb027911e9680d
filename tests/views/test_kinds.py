"""Tuned nets and sequences, criteria and interlacing, in the window."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt

from plrgui.core import construct, extend, load, merit, save, sobol_net
from plrgui.core.pointsets.nets import flattened
from plrgui.core.search.catalogue import SEARCHES
from plrgui.views.dialogs.export import ExportDialog
from plrgui.views.tabs import rules_table
from tests.support import DATA, close
from tests.views.user import CONTROL


def build(user):
    user.click(user.panel.build)


def shows_points_of(user, net):
    picture = user.explore.projections.own.model.picture
    columns = np.array(picture.axes) - 1
    return np.array_equal(picture.projection.points, net.points(rng=1)[:, columns])


def curve_names(user):
    return [trace.name for trace in user.explore.convergence.figure.model.traces]


def test_when_sobol_wins_one_click_cures_it(user):
    result = user.window.strip
    user.set_rule(9, 5, "1")
    assert "above Sobol'" in result.verdict.text()
    assert "Improve cures that" in result.notice.text()
    user.click(result.improve)
    assert user.study.net == construct(9, 5, "1", search="net")
    assert "below Sobol'" in result.verdict.text()
    assert not result.notice.text().strip()
    assert user.panel.options.search.currentText() == "Tuned net"
    assert all(b <= user.study.sobol_curve[m] for m, b in user.study.curve.items())
    user.choose(user.explore.convergence.measure, "Merit")
    assert "Proven bound" in curve_names(user)
    assert shows_points_of(user, user.study.net)


def test_a_finished_search_is_not_called_the_best_so_far(user, monkeypatch):
    def slow_to_return(self, request, memo, report):
        net = run(self, request, memo, report)
        report(net)
        seen.wait(60)
        return net

    search, seen = type(SEARCHES["net"]), threading.Event()
    run, strip = search.run, user.window.strip
    monkeypatch.setattr(search, "run", slow_to_return)
    user.go_to("Rules")
    user.click(user.window.strip.improve, wait=False)
    user.until(lambda: "best so far" in strip.notice.text())
    seen.set()
    user.wait()
    assert "so far" not in strip.name.text() + strip.notice.text()
    assert user.window.rules.table.item(0, rules_table.KIND).text() == "Tuned net"


def test_a_tuned_net_exports_its_matrices(user):
    user.set_rule(5, 3)
    user.choose(user.panel.options.search, "Tuned net")
    build(user)
    user.press(Qt.Key.Key_E, CONTROL)
    dialog = user.dialog(ExportDialog)
    assert dialog.preview.toPlainText().startswith("# dnet")
    user.choose(dialog.format, "plattice")
    assert "no generating vector" in dialog.problem.text()
    assert not dialog.save.isEnabled()


def test_a_kept_sequence_grows_with_m(user):
    user.set_rule(5, 4)
    user.choose(user.panel.options.search, "Tuned sequence")
    build(user)
    short = user.study.net
    assert curve_names(user)[0] == "Tuned sequence"
    assert list(user.study.curve) == [1, 2, 3, 4, 5]
    user.go_to("Rules")
    user.click(user.window.rules.hold)
    user.set_rule(m=7)
    build(user)
    assert user.study.net == extend(short, 4, "1/j^2", m=7)


@pytest.mark.parametrize("kind", ["Tuned net", "Tuned sequence"])
def test_stop_keeps_the_best_so_far_also_after_a_restart(start, kind):
    user = start()
    user.click(user.panel.live)
    user.set_rule(13, 30)
    user.choose(user.panel.options.search, kind)
    user.click(user.panel.options.toggle)
    user.type(user.panel.options.effort, 6)
    user.click(user.panel.build, wait=False)
    stop = user.window.status.lines[0].cancel
    user.until(lambda: user.study.net.m == 13 and stop.isVisible() and stop.text() == "Stop")
    user.click(stop)
    assert "best so far" in user.window.strip.notice.text()
    assert user.study.b == close(merit(user.study.net, "1/j^2"))
    user.window.close()
    again = start().study
    assert (again.net, again.is_final) == (user.study.net, False)
    assert again.net.leading_points_are_usable == (kind == "Tuned sequence")


def test_the_plots_follow_the_criterion_and_the_factor(user):
    options = user.panel.options.criterion
    user.set_rule(7, 3)
    user.click(user.panel.options.toggle)
    user.choose(options.interlacing, "2")
    assert options.family.currentText() == "Variance"
    assert user.study.net == construct(7, 3, "1/j^2", interlacing=2)
    assert user.study.sobol_b == merit(sobol_net(7, 3, 2), "1/j^2")
    assert shows_points_of(user, user.study.net)
    assert user.explore.convergence.figure.model.quantity == "model variance"
    assert curve_names(user) == [
        "CBC, interlaced by 2",
        "Plain Sobol'",
        "Interlaced Sobol'",
        "Monte Carlo",
        "Slope N⁻⁵",
    ]
    assert not user.menu_action("Check by scrambling…").isEnabled()

    user.choose(options.family, "Pα")
    assert options.interlacing.currentText() == "None"
    user.type(options.alpha, "1")
    assert "above 1" in user.window.strip.notice.text()
    user.type(options.alpha, "2,5")
    assert user.study.net == construct(7, 3, "1/j^2", criterion="P2.5")
    assert user.window.strip.verdict.text().startswith("Its squared worst-case error P2.5 is ")


def test_an_opened_net_can_be_declared_interlaced(user, tmp_path):
    rule = construct(6, 3, "1", interlacing=2)
    save(flattened(rule), tmp_path / "net.txt")
    user.drop(tmp_path / "net.txt")
    user.click(user.panel.options.toggle)
    user.choose(user.panel.options.criterion.interlacing, "2")
    assert shows_points_of(user, rule)


def test_the_saved_sample_of_version_2_opens_whole(start):
    user = start(DATA / "work-v2.json")
    study, view = user.study, user.workspace.view
    assert study.net == load(DATA / "work-v2.json")
    assert (study.method(), study.is_final) == ("net tuned from given points at effort 3", True)
    assert (study.request.criterion.name, study.net.interlacing) == ("IA2", 2)
    assert (view.tab, user.workspace.explore.settings.measure, view.hidden) == (
        "rules",
        "ratio",
        ("monte-carlo",),
    )
    kinds = [(x.settings.search, x.pinned, x.name) for x in user.workspace.table.records]
    assert kinds == [
        ("net", False, ""),
        ("cbc", True, ""),
        ("sequence", False, "Grows"),
        ("cbc", False, ""),
    ]
    assert not user.workspace.is_stale
