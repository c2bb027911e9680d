"""Where B comes from, seeing a group, and mending it."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from plrgui.core import candidates, construct, merit, sobol_net, t_value
from plrgui.core.analysis.groups.breakdown import breakdown
from plrgui.state.explore import parts as parts_state
from plrgui.state.explore import pictures as pictures_state
from plrgui.state.rules import builds
from plrgui.views.figures.export import Drawing, Page
from tests.support import close
from tests.views.user import CONTROL, LEFT

ALT, SHIFT = Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ShiftModifier


@pytest.fixture(autouse=True)
def steady_pace(monkeypatch):
    monkeypatch.setattr(builds, "pace", lambda: 1.0)


def rows(table):
    shown = [c for c in range(table.columnCount()) if not table.isColumnHidden(c)]
    return [[table.item(r, c).text() for c in shown] for r in range(table.rowCount())]


def test_the_first_screen_says_where_b_comes_from_and_follows_an_edit(user):
    panel = user.explore.summaries.parts
    assert panel.figure.isVisible()
    # Both nets are on the rule's scale, so Sobol's bars add up to its B over the rule's.
    assert panel.figure.model.shares[0, :3].round(1).tolist() == [28.3, 49.1, 21.3]
    assert panel.figure.model.shares[1].sum() == close(100 * 1.4238 / 1.2017, 1e-4)
    assert "but its pairs cost 31% less" in panel.figure.caption.text()
    assert "floor" in user.hover(panel.figure, 1, 5)
    assert rows(panel.lists[0].table)[:2] == [["(1, 2)", "9.9%", "0"], ["(1, 3)", "5.2%", "1"]]
    assert user.explore.projections.own.caption.text() == "t-value 0, 9.9% of B"

    user.set_rule(12, 50, "0.9^j")
    assert rows(panel.lists[1].table)[0] == ["(5, 8, 25)", "2.4%", "9"]
    user.click_item(panel.lists[1].table, panel.lists[1].table.model().index(0, 0))
    own, other = user.explore.projections.own, user.explore.projections.other
    assert other.caption.text() == "t-value 9, 2.4% of B; half the boxes empty"
    assert own.caption.text().endswith("all boxes even")
    user.press(Qt.Key.Key_Down, on=panel.lists[1].table)
    assert user.explore.group.coordinates.text() == "8, 11, 21"
    user.set_rule(6, 100, "1")
    assert "No single group stands out" in panel.figure.caption.text()


def test_the_other_rule_is_judged_by_the_weights_on_show(user):
    first = user.study.net
    user.pin(0)
    user.go_to("Explore")
    user.set_rule(weights="0.5^j")
    beside = user.explore.projections.beside
    user.choose(beside, beside.itemText(beside.count() - 1))
    rival = user.explore.summaries.parts.figure.model.nets[1]
    assert rival.faults.breakdown.by_order == close(breakdown(first, "0.5^j").by_order)
    user.choose(beside, "Random points")
    assert user.explore.summaries.parts.figure.model.nets[1].name == "Sobol'"


def test_the_plots_do_not_wait_for_the_groups(user, monkeypatch):
    may_go_on, find = threading.Event(), parts_state.faults_of
    monkeypatch.setattr(parts_state, "faults_of", lambda *x: may_go_on.wait(60) and find(*x))
    panel = user.explore.summaries.parts
    user.type(user.panel.m, 7, wait=False)
    user.until(lambda: panel.figure.model is None)
    assert len(user.explore.projections.own.model.picture.projection.points) == 2**7
    assert user.explore.convergence.figure.model.span == (1, 7)
    may_go_on.set()
    user.wait()
    assert panel.figure.model.nets[0].faults.breakdown.total == close(user.study.b)


def test_the_groups_wait_for_the_projections(user, monkeypatch):
    may_go_on, draw = threading.Event(), pictures_state.pictures
    monkeypatch.setattr(pictures_state, "pictures", lambda *x: may_go_on.wait(60) and draw(*x))
    user.type(user.panel.m, 7, wait=False)
    user.until(lambda: user.explore.summaries.parts.figure.model is None)
    started = user.window.parts.found.is_running or user.window.parts.current
    may_go_on.set()
    user.wait()
    assert not started
    assert user.window.parts.current


def test_a_slow_breakdown_waits_for_a_click(user, monkeypatch):
    monkeypatch.setattr(parts_state, "LONGEST_UNASKED", 0)
    panel = user.explore.summaries.parts
    user.set_rule(m=7)
    assert "waits for a click" in panel.figure.caption.text()
    user.click(panel.find)
    assert panel.figure.model.nets[0].faults.breakdown.total == close(user.study.b)
    assert not panel.find.isVisible()


def test_finding_seeing_and_mending_the_worst_triple(user):
    explore, before = user.explore, user.study
    own, controls, steps = explore.projections.own, explore.group, explore.steps
    user.click(explore.summaries.parts.lists[0].most_uneven)
    first = own.model.picture.projection.boxes.counts
    assert (controls.coordinates.text(), sorted(first.ravel())) == ("8, 11, 14", [0, 0, 256, 256])
    assert controls.remark.text() == "of 2: x₁₄ from 0 to 1/2"
    user.press(Qt.Key.Key_Up, on=controls.slice)
    assert (first + own.model.picture.projection.boxes.counts == 256).all()
    user.press(Qt.Key.Key_Right, on=own.plot)
    assert controls.slice.value() == 1

    user.click(controls.mend)
    assert (steps.number.value(), steps.typed.text()) == (14, "306")
    assert [[row[1], row[3]] for row in rows(steps.best)[:2]] == [["788", "8"], ["306", "2"]]
    assert (steps.winner.model.picture.t, steps.candidate.model.picture.t) == (8, 2)
    user.click(steps.use)
    rule = user.study.net
    assert rule.vector[:14] == (*before.net.vector[:13], 306)
    assert t_value(rule, (8, 11, 14)) == 2
    assert merit(rule, "1/j^2") == close(before.b, 1e-4)
    words = steps.about_rule.text()
    assert f"to {user.study.b:.4e}. (8, 11, 14) went from t = 8 to t = 2." in words
    assert f"was 8, and is now {t_value(rule)}" in words
    user.press(Qt.Key.Key_Z, CONTROL)
    assert "went from" not in steps.about_rule.text()


def test_a_candidate_can_be_typed_or_picked_from_the_list(user):
    user.set_rule(14, 3)
    user.click(user.panel.build)
    user.press(Qt.Key.Key_3, ALT)
    steps, merits = user.explore.steps, candidates(user.study.net, 2, "1/j^2")
    user.click_item(steps.best, steps.best.model().index(4, 1))
    assert merits[int(steps.typed.text()) - 1] == close(np.sort(merits)[4])
    for text, cause in ("x^14", "from 1 to 16,383"), ("seven", "not a polynomial"):
        user.type(steps.typed, text)
        assert (cause in steps.about_candidate.text(), steps.use.isEnabled()) == (True, False)
    assert steps.ranking.model.step.place_of(2**13 + 2**7 + 3) is None
    user.type(steps.typed, "x^13 + x^7 + x + 1")
    assert f"{merits[2**13 + 2**7 + 2]:.4e}" in steps.about_candidate.text()
    user.click(steps.use)
    assert user.study.net.vector[1] == 2**13 + 2**7 + 3


def test_a_typed_group_and_its_cube(user):
    controls, own, other = user.explore.group, *user.explore.figures[:2]
    user.type(controls.coordinates, "3, 21")
    assert "from 1 to 20" in controls.problem.text()
    user.type(controls.coordinates, "(14 8 11)")
    assert (own.model.picture.group, controls.problem.isVisible()) == ((14, 8, 11), False)
    user.click(controls.cube)
    assert np.array_equal(
        own.model.picture.cube.points, user.study.net.points(rng=1)[:, [13, 7, 10]]
    )
    turn, still = own.turn, other.plot.grab().toImage()
    QTest.mousePress(own.plot.viewport(), LEFT, pos=QPoint(150, 150))
    QTest.mouseMove(own.plot.viewport(), QPoint(100, 160))
    QTest.mouseRelease(own.plot.viewport(), LEFT, pos=QPoint(100, 160))
    assert own.turn == other.turn != turn
    assert other.plot.grab().toImage() != still
    turn = own.turn
    user.press(Qt.Key.Key_Left, on=other.plot)
    assert own.turn.around > turn.around
    drawing = Drawing([own, user.explore.summaries.parts.figure], Page())
    list(drawing.record())
    assert b"x\xe2\x82\x81\xe2\x82\x84" in drawing.content("svg")
    assert b"floor" in drawing.content("svg")


def test_explain_t_gives_each_side_its_own_boxes_and_their_counts(user):
    explore = user.explore
    user.type(explore.group.coordinates, "3, 7, 8, 12")
    user.click(explore.group.explain)
    for figure, net in zip(explore.figures, (user.study.net, sobol_net(10, 20)), strict=False):
        count = 2 ** t_value(net, (3, 7, 8, 12))
        assert set(figure.model.picture.projection.boxes.counts.ravel()) == {0, count}
        drawing = Drawing([figure], Page())
        list(drawing.record())
        assert f"{count} points, not {count // 2}".encode() in drawing.content("svg")
        assert b">empty<" in drawing.content("svg")


def test_the_worst_group_has_a_key(user):
    user.set_rule(weights="0.9^j")
    user.go_to("Rules")
    user.press(Qt.Key.Key_W, CONTROL | SHIFT)
    groups = breakdown(construct(10, 20, "0.9^j"), "0.9^j", top=30).groups
    worst = next(group for group in groups if len(group.coordinates) > 1)
    assert user.explore.projections.own.isVisible()
    assert user.explore.projections.own.model.picture.group == worst.coordinates


def test_one_coordinate_is_drawn_as_a_line(user):
    user.set_rule(s=1)
    own = user.explore.projections.own
    assert own.caption.text() == "t-value 0, 100% of B; one in each interval"
    assert set(own.model.picture.projection.points[:, 1]) == {0.5}
    assert own.plot.getAxis("left").opacity() == 0


def test_the_focus_stays_with_the_plots_when_the_mode_changes(user):
    user.press(Qt.Key.Key_3, ALT)
    user.explore.steps.ranking.plot.setFocus()
    user.press(Qt.Key.Key_1, ALT)
    user.press(Qt.Key.Key_Up, on=QApplication.focusWidget())
    assert user.study.net.m == 10
    assert user.explore.projections.own.model.picture.group == (1, 3)


def test_mend_opens_the_first_component_of_an_interlaced_coordinate(user):
    user.set_rule(6, 4)
    user.click(user.panel.options.toggle)
    user.choose(user.panel.options.criterion.interlacing, "2")
    user.type(user.explore.group.coordinates, "3, 1")
    user.click(user.explore.group.mend)
    assert user.explore.steps.number.value() == 5
    assert user.explore.steps.ranking.model.step.group == (1, 3)


def test_a_net_whose_t_is_0_has_no_most_uneven_group_to_show(user):
    user.set_rule(6, 2)
    of_sobol = user.explore.summaries.parts.lists[1].most_uneven
    user.until(lambda: of_sobol.text() == "Every t is 0")
    assert (t_value(sobol_net(6, 2)), of_sobol.isEnabled()) == (0, False)
