import csv
import sys
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from plrgui.core import construct, sobol_net
from plrgui.core.analysis.pairs import pair_quality
from plrgui.views.dialogs.export_figure import FigureDialog
from plrgui.views.dialogs.help import HelpDialog
from plrgui.views.dialogs.scramble_check import ScrambleCheckDialog
from plrgui.views.theme import DARK, LIGHT
from tests.support import close
from tests.views.user import LEFT


def drawn(figure):
    return figure.model.picture.projection


def test_projections_show_the_points_that_an_export_writes(user):
    explore, rule = user.explore, user.study.net
    user.type(explore.group.coordinates, "7, 6")
    user.click(explore.scramble.new)
    assert np.array_equal(drawn(explore.projections.own).points, rule.points("owen", 2)[:, [6, 5]])
    assert np.array_equal(
        drawn(explore.projections.other).points, sobol_net(10, 20).points("owen", 2)[:, [6, 5]]
    )
    user.choose(explore.scramble.kind, "Digital shift")
    assert np.array_equal(drawn(explore.projections.own).points, rule.points("shift", 2)[:, [6, 5]])
    user.choose(explore.scramble.kind, "None")
    x, y = rule.points("none")[500, [6, 5]]
    assert user.hover(explore.projections.own, x, y) == f"Point n = 500\n({x:.4f}, {y:.4f})"
    assert f"t-value {pair_quality(rule, 7, 6).t}" in explore.projections.own.caption.text()


def test_keys_and_clicks_choose_the_pair(user):
    explore = user.explore
    user.type(explore.group.coordinates, "4, 6")
    user.press(Qt.Key.Key_Right, on=explore.projections.own.plot)
    user.press(Qt.Key.Key_Up, on=explore.projections.other.plot)
    assert explore.projections.own.model.picture.axes == (5, 7)
    user.show_summary("All pairs")
    assert "Sobol', 15 and 5" in user.hover(explore.summaries.map, 15, 5)
    user.click_at(explore.summaries.map, 5, 15)
    assert explore.projections.other.model.picture.axes == (5, 15)


def test_boxes_are_even_down_to_the_size_that_the_t_value_says(user):
    own, controls = user.explore.projections.own, user.explore.group
    user.type(controls.coordinates, "6, 20")
    user.click(controls.explain)
    (a, b), t = own.model.picture.shape, own.model.picture.t
    assert a + b == 11 - t < 10
    user.click(controls.boxes)
    user.type(controls.box_a, a)
    user.type(controls.box_b, b)
    assert set(drawn(own).boxes.excess().ravel()) == {-1, 1}
    user.press(Qt.Key.Key_Down, on=controls.box_a)
    assert "all boxes even" in own.caption.text()


def test_zoom_is_linked_and_turns_a_density_into_points(user):
    explore = user.explore
    user.set_rule(16, 3)
    user.click(user.panel.build)
    assert len(drawn(explore.projections.own).points) == 2**12
    user.click(explore.projections.whole)
    assert drawn(explore.projections.own).density.counts.sum() == 2**16
    user.scroll(explore.projections.other, 8)
    assert (
        explore.projections.own.plot.window_shown
        == explore.projections.other.plot.window_shown
        != (0, 1, 0, 1)
    )
    assert drawn(explore.projections.own).density is None
    assert len(drawn(explore.projections.own).points) > 100
    QTest.mouseDClick(explore.projections.own.plot.viewport(), LEFT)
    user.wait()
    assert explore.projections.other.plot.window_shown == (0, 1, 0, 1)


def test_a_large_map_computes_what_is_in_view(user):
    user.set_rule(8, 1000)
    user.click(user.panel.build)
    user.show_summary("All pairs")
    assert user.explore.summaries.map.model.pairs.xs.tolist() == list(range(1, 129))
    assert "part of s = 1,000" in user.explore.summaries.map.caption.text()
    user.scroll(user.explore.summaries.map, -12)
    assert user.explore.summaries.map.model.pairs.stride == 8


def test_convergence_controls(user):
    figure, controls, legend = (
        user.explore.convergence.figure,
        user.explore.convergence,
        user.explore.convergence.legend,
    )
    assert user.hover(figure, 5, np.log10(user.study.monte_carlo / 32) + 0.01).endswith(
        "N = 32 (m = 5)"
    )
    user.click_item(legend, legend.model().index(2, 0), on_tick=True)
    assert "Monte Carlo" not in [trace.name for trace in figure.model.shown]
    user.type(controls.m_from, 4)
    for name, value in ("Root", user.study.b**0.5), ("Ratio", user.study.b / user.study.sobol_b):
        user.choose(controls.measure, name)
        assert figure.model.traces[0].x.tolist() == list(range(4, 11))
        assert 10 ** figure.model.traces[0].y[-1] == close(value)
    user.click(figure.maximise_button)
    assert [each for each in user.explore.figures if each.isVisible()] == [figure]
    user.click(figure.maximise_button)
    assert sum(each.isVisible() for each in user.explore.figures) == 4


def test_check_by_scrambling(user):
    user.set_rule(m=7)
    user.menu_action("Check by scrambling…").trigger()
    user.wait()
    dialog = user.dialog(ScrambleCheckDialog)
    assert "will take about" in dialog.cost.text()
    user.click(dialog.start)
    mark = user.explore.convergence.figure.model.traces[0]
    assert mark.name == "20 scrambles"
    assert 10 ** mark.y[0] == close(user.study.b, 0.1)
    user.set_rule(m=6)
    assert user.explore.convergence.figure.model.traces[0].name == "CBC"


def test_gallery(user):
    gallery = user.explore.gallery
    user.click(user.explore.modes["gallery"])
    user.type(gallery.coordinates, "99")
    assert "1 to 20" in gallery.problem.text()
    user.type(gallery.coordinates, "2, 9-10")
    assert len(gallery.figure.model.pictures) == 6
    frame = gallery.figure.frame()
    squares = gallery.figure.cells(frame.area, gallery.figure.model)
    assert squares[1, 2].right() - squares[0, 1].left() > 0.65 * frame.area.width()
    user.click_at(gallery.figure, *frame.to_units(squares[2, 0].center()))
    assert user.explore.projections.own.isVisible()
    assert user.explore.projections.own.model.picture.axes == (2, 10)


def test_integrate(user):
    tab = user.window.integrate
    user.go_to("Integrate")
    user.click(tab.run)
    assert [trace.name for trace in tab.figure.model.shown] == ["CBC", "Sobol'", "Monte Carlo"]
    user.choose(tab.chooser.kind, "Your own")
    user.type(tab.chooser.formula, "x1 * x2")
    user.click(tab.run)
    assert float(tab.integral.text().split()[2]) == close(0.25, 1e-3)
    assert tab.figure.model.quantity == "standard error"
    user.type(tab.chooser.formula, "sqrt(x1 - 0.5)")
    user.click(tab.run)
    assert "NaN" in tab.problem.text()
    assert tab.figure.model is None


def test_points_needed(user):
    tab = user.window.paper.needed
    user.go_to("Paper")
    user.click(user.window.paper.switches["needed"])
    user.click(tab.start)
    assert "CBC gets there at m = 11" in tab.answer.text()
    user.click(tab.use)
    assert user.study.net.m == 11


def test_published_tables(user, tmp_path):
    tab = user.window.paper.tables
    user.go_to("Paper")
    user.choose(tab.which, "Table 2")
    cell = tab.table.item(0, 3)
    assert cell.text() == "1.71e-02\n(1.72e-02)"
    assert "105 have the printed digits. The other 3 fit rounding twice" in tab.tally.text()
    assert cell.font().bold()
    tab.export.menu().actions()[0].trigger()
    user.give_file(tmp_path / "tables.csv")
    assert len((tmp_path / "tables.csv").read_text().splitlines()) == 145
    user.click_item(tab.table, tab.table.indexFromItem(cell))
    assert user.explore.isVisible()
    assert user.study.net == construct(4, 5, "0.9^j", as_published=True)
    assert "rounding this rule's B twice" in user.window.status.message.text()

    for kind, modulus in (("Lattice rule (CBC, as", 4179), ("Lattice rule (CBC)", 4105)):
        user.go_to("Paper")
        user.choose(tab.search, kind)
        user.click_item(tab.table, tab.table.model().index(8, 3))
        assert user.study.net.modulus == modulus
        assert tab.table.item(8, 3).text().startswith(f"{user.study.b:.2e}")

    user.go_to("Paper")
    user.choose(tab.search, "Lattice rule (thorough)", wait=False)
    user.until(lambda: tab.table.item(0, 7).text()[0].isdigit())
    user.press(Qt.Key.Key_Escape)
    assert tab.table.item(11, 3).text().startswith("…")


@pytest.mark.parametrize("index", range(9))
def test_every_plot_exports(user, tmp_path, index):
    window = user.window
    user.window.choose_theme("dark")
    if index < 6:
        figure = user.explore.figures[index]
        if figure.name in ("All pairs", "By coordinate"):
            user.show_summary(figure.name)
    elif index == 8:
        user.click(user.explore.modes["gallery"])
        figure = user.explore.gallery.figure
    elif index == 6:
        user.go_to("Integrate")
        user.click(window.integrate.run)
        figure = window.integrate.figure
    else:
        user.go_to("Paper")
        user.click(window.paper.switches["needed"])
        user.click(window.paper.needed.start)
        figure = window.paper.needed.figure
    export, copy, data = figure.menu.actions()
    for kind in "png", "svg", "pdf":
        export.trigger()
        dialog = user.dialog(FigureDialog)
        user.choose(dialog.format, kind.upper())
        user.click(dialog.save)
        user.give_file(tmp_path / f"plot.{kind}")
    copy.trigger()
    data.trigger()
    user.give_file(tmp_path / "plot.csv")
    image = QImage(str(tmp_path / "plot.png"))
    assert image.width() > 1200
    assert image.pixelColor(1, 1).name() == LIGHT.paper
    diagonal = [(x, x * image.height() // image.width()) for x in range(image.width())]
    assert len({image.pixel(x, y) for x, y in diagonal}) > 3
    assert QApplication.clipboard().image().size() == image.size()
    assert len(list(ElementTree.parse(tmp_path / "plot.svg").iter())) > 30
    assert (tmp_path / "plot.pdf").read_bytes().rstrip().endswith(b"%%EOF")
    rows = list(csv.reader((tmp_path / "plot.csv").read_text().splitlines()))
    assert len(rows) > 20
    assert {len(row) for row in rows} == {len(rows[0])}


def test_themes_and_help(user):
    for name, theme in ("dark", DARK), ("light", LIGHT):
        user.window.choose_theme(name)
        user.wait()
        assert (
            user.explore.convergence.figure.grab().toImage().pixelColor(3, 150).name()
            == theme.paper
        )
    user.press(Qt.Key.Key_F1)
    assert "t-value" in user.dialog(HelpDialog).page.toPlainText()


def test_an_error_in_painting_is_reported_and_not_fatal(user, monkeypatch):
    reported = []
    with monkeypatch.context() as broken:
        broken.setattr(sys, "excepthook", lambda kind, *_: reported.append(kind))
        broken.setattr(user.explore.convergence.figure, "_paint", lambda *_: 1 / 0)
        user.explore.convergence.figure.grab()
        user.until(lambda: reported)
    assert set(reported) == {ZeroDivisionError}
