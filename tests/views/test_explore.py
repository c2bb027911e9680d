"""The first screen: large projections, the vector, t-values, terms, and the search's steps."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from plrgui.core import (
    PolynomialLatticeRule,
    candidates,
    construct,
    load,
    merit,
    save,
    sobol_net,
    t_value,
)
from plrgui.core.analysis.pairs import pair_quality
from plrgui.core.formats.readers.load import recognise
from plrgui.state.rules import builds
from plrgui.views.dialogs.export import ExportDialog
from plrgui.views.glossary import TERMS
from plrgui.views.tabs import steps as steps_tab
from plrgui.views.widgets.explained import Meaning
from tests.support import close
from tests.views.user import CONTROL, LEFT


@pytest.fixture(autouse=True)
def steady_pace(monkeypatch):
    monkeypatch.setattr(builds, "pace", lambda: 1.0)


def open_steps(user, component):
    user.click(user.explore.modes["steps"])
    user.type(user.explore.steps.number, component)
    user.press(Qt.Key.Key_Tab, on=user.explore.steps.number)
    return user.explore.steps


def place_of_rank(view, rank):
    ranking = view.ranking.model
    return ranking.x[rank - 1], ranking.y[rank - 1]


def test_the_first_screen_has_large_projections_of_a_pair_that_flatters_neither(user):
    explore = user.explore
    for figure in explore.projections.own, explore.projections.other:
        assert min(figure.plot.area().width(), figure.plot.area().height()) >= 260
    assert (user.window.width(), user.window.height()) == (1280, 720)
    assert explore.convergence.figure.isVisible()
    assert explore.projections.own.model.picture.t == explore.projections.other.model.picture.t


def test_random_points_stand_beside_the_rule(user):
    def cells_hit(figure):
        points = figure.model.picture.projection.points
        return len(np.unique((points * 32).astype(int), axis=0))

    user.choose(user.explore.projections.beside, "Random points")
    assert cells_hit(user.explore.projections.other) == close(1024 * (1 - 1 / np.e), 0.06)
    assert "No t-value" in user.explore.projections.other.caption.text()
    before = user.explore.projections.other.model.picture.projection.points
    user.click(user.explore.scramble.new)
    assert not np.array_equal(
        before, user.explore.projections.other.model.picture.projection.points
    )


def test_the_vector_is_in_sight_and_a_component_shows_its_worst_pair(user):
    user.set_rule(8, 6)
    panel, rule = user.panel.vector, user.study.net
    model = panel.grid.model()
    assert panel.modulus.text() == "Modulus 283 = x⁸ + x⁴ + x³ + x + 1"
    shown = [model.index(*divmod(i, model.columns)).data() for i in range(6)]
    assert shown == ["1", "196", "157", "114", "214", "100"]
    user.click(panel.copy)
    assert QApplication.clipboard().text() == f"modulus = 283\nvector = {list(rule.vector)}\n"
    user.go_to("Rules")
    user.click_item(panel.grid, model.index(0, 3))
    picture = user.explore.projections.own.model.picture
    assert user.explore.projections.own.isVisible()
    assert 4 in picture.axes
    assert picture.t == max(pair_quality(rule, 4, j).t for j in (1, 2, 3, 5, 6))


def test_a_net_shows_the_chosen_matrix(user, tmp_path):
    save(sobol_net(4, 3), tmp_path / "net.txt")
    user.drop(tmp_path / "net.txt")
    panel = user.panel.vector
    user.click_item(panel.grid, panel.grid.model().index(0, 1))
    pascal = [[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 1]]
    assert panel.matrix.isVisible()
    assert panel.matrix.bits[:4].tolist() == pascal
    user.click(panel.copy)
    assert recognise(QApplication.clipboard().text()).net == sobol_net(4, 3)


def test_the_t_values_of_the_first_coordinates(user):
    user.set_rule(s=5)
    user.show_summary("By coordinate")
    user.choose(user.explore.summaries.by_coordinate, "t-value")
    ours, theirs = user.explore.summaries.ratio.model.traces
    assert ours.y[2:].tolist() == [2, 3, 4]  # LatNet Builder's values
    assert theirs.y.tolist() == [t_value(sobol_net(10, j)) for j in range(1, 6)]


def test_the_terms_of_the_first_screen_are_one_click_away(user):
    explore, titles = user.explore, {term.title.split(",")[0]: term for term in TERMS}
    labels = {
        "B": user.window.strip.verdict,
        "CBC": user.window.strip.name,
        "t-value": explore.projections.own.caption,
        "Proven bound": explore.convergence.remark,
        "Modulus": user.panel.vector.modulus,
    }
    for name, label in labels.items():
        QTest.mouseClick(label, LEFT, pos=label.place_of(titles[name].title))
        [popup] = (x for x in user.window.findChildren(Meaning) if x.isVisible())
        assert popup.text.text() == titles[name].meaning
        QTest.keyClick(popup, Qt.Key.Key_Escape)
        assert not popup.isVisible()
    assert all(term.meaning.count(". ") == 1 for term in TERMS)


@pytest.mark.parametrize("weights", ["1/j^2", "pod: k! | 0.5^j"])
def test_a_step_ranks_every_candidate(user, weights):
    user.workspace.edit(m=6, s=4, weights=weights)
    user.wait()
    rule, view = user.study.net, open_steps(user, 3)
    expected = [
        candidates(rule, 3, weights)[q - 1] for q in view.ranking.model.step.listed.tolist()
    ]
    step = view.ranking.model.step
    assert (len(step.listed), step.winner) == (63, rule.vector[2])
    assert step.merits == close(np.array(expected))
    assert step.merits == close(np.sort(expected))
    assert step.average == close(np.mean(expected))
    assert view.ranking.plot.area().height() > 100


def test_pointing_at_a_candidate_shows_it_beside_the_winner(user):
    user.set_rule(6, 4)
    rule, view = user.study.net, open_steps(user, 3)
    user.hover(view.ranking, *place_of_rank(view, 7))
    user.wait()
    q = int(view.ranking.model.step.listed[6])
    tried = PolynomialLatticeRule(rule.modulus, (*rule.vector[:2], q))
    assert f"q₃ = {q} = x" in view.about_candidate.text()
    assert f"{merit(tried, '1/j^2'):.4e}" in view.about_candidate.text()
    picture = view.candidate.model.picture
    assert picture.t == max(pair_quality(tried, j, 3).t for j in (1, 2))
    assert np.array_equal(
        picture.projection.points, tried.points(rng=1)[:, np.array(picture.axes) - 1]
    )
    assert view.winner.title.text().startswith(f"Winner, q₃ = {rule.vector[2]}")


def test_a_fixed_component_is_a_rule_like_any_other(start, tmp_path):
    user = start()
    user.set_rule(6, 5)
    first, rows, view = user.study.net, len(user.workspace.rows), open_steps(user, 3)
    user.click_at(view.ranking, *place_of_rank(view, 8))
    user.press(Qt.Key.Key_Right, on=view.ranking.plot)
    q = int(view.ranking.model.step.listed[8])
    user.click(view.use)
    rule = user.study.net
    assert rule.vector[:3] == (*first.vector[:2], q)
    for j in 4, 5:
        merits = candidates(rule, j, "1/j^2")
        assert merits[rule.vector[j - 1] - 1] == close(merits.min())
    assert len(user.workspace.rows) == rows + 1
    assert not user.study.bound
    assert f"to {user.study.b:.4e}." in view.about_rule.text()

    user.press(Qt.Key.Key_E, CONTROL)
    user.click(user.dialog(ExportDialog).save)
    user.give_file(tmp_path / "rule.txt")
    assert load(tmp_path / "rule.txt") == rule
    user.press(Qt.Key.Key_S, CONTROL)
    user.give_file(tmp_path / "work.json")
    again = start(tmp_path / "work.json", "elsewhere")
    assert (again.study.net, again.study.request) == (rule, user.study.request)
    assert not again.study.bound

    user.press(Qt.Key.Key_Z, CONTROL)
    assert (user.study.net, len(user.workspace.rows)) == (first, rows)
    assert not user.workspace.record.pinned


def test_play_goes_through_the_components_and_stops(start, monkeypatch):
    monkeypatch.setattr(steps_tab, "PLAY_MS", 10)
    user, seen = start(), set()
    user.set_rule(5, 4)
    view = open_steps(user, 4)
    user.window.steps.step.changed.connect(
        lambda: seen.add(getattr(user.window.steps.step.value, "component", 1))
    )
    user.click(view.play, wait=False)
    user.until(lambda: 4 in seen and view.play.text() == "Play")
    assert seen == {1, 2, 3, 4}


def test_steps_judge_an_opened_rule_and_a_net_has_none(user, tmp_path):
    save(PolynomialLatticeRule(67, [1, 3, 5]), tmp_path / "poor.txt")
    user.drop(tmp_path / "poor.txt")
    view = open_steps(user, 2)
    merits = candidates(user.study.net, 2, "1/j^2")
    assert (
        f"{100 * (merits[2] / merits.min() - 1):.0f}% above the winner's" in view.about_rule.text()
    )
    save(sobol_net(5, 3), tmp_path / "net.txt")
    user.drop(tmp_path / "net.txt")
    assert view.reason.isVisible()
    assert "not a lattice rule" in view.reason.text()
    assert not view.ranking.isVisible()


def test_a_large_step_draws_the_best_and_the_distribution(user):
    user.set_rule(14, 3)
    user.click(user.panel.build)
    step = open_steps(user, 3).ranking.model.step
    ordered = np.sort(candidates(user.study.net, 3, "1/j^2"))
    assert 200 < len(step.listed) < 2000
    assert step.ranks[:200].tolist() == list(range(1, 201))
    assert step.merits == close(ordered[step.ranks - 1])
    assert step.ranks[-1] == 2**14 - 1


def test_new_starts_afresh_after_asking(user):
    user.set_rule(6, 3)
    user.click(user.explore.modes["steps"])
    user.press(Qt.Key.Key_N, CONTROL)
    user.answer("Cancel")
    assert user.study.net.m == 6
    user.press(Qt.Key.Key_N, CONTROL)
    user.answer("Don't save")
    assert [record.net for record in user.workspace.rows] == [construct(10, 20, "1/j^2")]
    assert user.explore.projections.own.isVisible()
    assert not user.window.isWindowModified()
    assert not user.workspace.undo_stack.undoable
