"""Figures of several panels, as Export figure draws them."""

from itertools import permutations

import numpy as np
import pytest

from plrgui.core.formats.writers.latex import latex_prose
from plrgui.views.dialogs.export_figure import FigureDialog
from plrgui.views.figures import export
from plrgui.views.figures.export import Drawing, Page


def drawn(figures, page):
    drawing = Drawing(figures, page)
    list(drawing.record())
    return drawing


def pixels(figures, page):
    image = drawn(figures, page).image(figures[0].logicalDpiX())
    values = np.frombuffer(image.constBits(), np.uint8)
    return values.reshape(image.height(), image.width(), 4).astype(int)


def test_a_panel_looks_the_same_in_company_as_alone(user, monkeypatch):
    """In one column, each panel follows each other one, and so whatever that left set."""
    monkeypatch.setattr(export, "panel_letter", lambda *_: "")
    figures = user.window.files.figures_on_show()
    page = Page(85, figures[0].fontInfo().pointSizeF())
    alone = {figure: pixels([figure], page)[2:] for figure in figures}
    assert len(figures) >= 4
    for before, figure in permutations(figures, 2):
        own, company = alone[figure], pixels([before, figure], page)
        differing = (company[-len(own) :] != own).any(axis=2)
        # A tick halfway between two pixels may round either way.
        assert differing.sum() <= 8, (before.name, figure.name)


def test_several_panels_are_lettered_with_or_without_headings(user):
    figures = user.explore.projections.own, user.explore.convergence.figure
    text = drawn(figures, Page()).content("svg").decode()
    assert "(a) CBC" in text
    assert "(b) Convergence" in text
    text = drawn(figures, Page(has_headings=False)).content("svg").decode()
    assert (">(a)<" in text, ">(b)<" in text, "Lower is better" in text) == (True, True, False)
    assert "(a)" not in drawn(figures[:1], Page()).content("svg").decode()


@pytest.mark.parametrize("height_mm", [120, 200])
def test_the_plots_stretch_to_the_chosen_height(user, height_mm):
    figures = user.window.files.figures_on_show()[:4]
    image = pixels(figures, Page(160, 8, "A title", height_mm=height_mm))
    height, width, _ = image.shape
    assert height / width == pytest.approx(height_mm / 160, rel=0.01)
    assert (image[-height // 15 :] < 128).any()
    assert (image[-2:] == 255).all()


def test_panels_with_the_same_curves_share_a_legend(user):
    user.workspace.amend(user.workspace.record, pinned=True)
    user.set_rule(weights="0.5^j")
    user.go_to("Rules")
    figures = user.window.files.figures_on_show()
    for width_mm, count in (150, 1), (85, 2):  # side by side, and then one below the other
        text = drawn(figures, Page(width_mm)).content("svg").decode()
        assert text.count("CBC for weights 1/j²") == count


def test_a_legend_that_holds_its_neighbours_entries_serves_both(user):
    figures = user.explore.convergence.figure, user.explore.summaries.parts.figure
    user.workspace.amend(user.workspace.record, pinned=True)
    user.set_rule(weights="0.5^j")
    text = drawn(figures, Page()).content("svg").decode()
    assert text.count(">Sobol'<") == 1


def test_a_caption_says_which_slice_or_corner_a_picture_shows(user):
    user.type(user.explore.group.coordinates, "8, 11, 14")
    own = user.explore.projections.own
    caption = "CBC, on the coordinates 8 and 11, for the points with x₁₄ from 0 to 1/2."
    assert own.subject() == caption
    assert "with $x_{14}$ from" in latex_prose(caption)
    user.click(user.explore.group.cube)
    assert own.subject() == "CBC, on the coordinates 8, 11 and 14. The outlined boxes are empty."


def test_a_count_stays_inside_its_box_on_a_narrow_panel(user):
    user.type(user.explore.group.coordinates, "8, 11, 14")
    own = [user.explore.projections.own]
    assert ">256 points, not 128<" in drawn(own, Page(150)).content("svg").decode()
    assert ">not 128<" in drawn(own, Page(60)).content("svg").decode()


def test_on_paper_the_bars_name_the_rule_that_they_are_measured_by(user):
    figure = user.explore.summaries.parts.figure
    text = drawn([figure], Page()).content("svg").decode()
    assert "CBC: its triples are worse" in text
    assert "share of B of CBC" in text
    assert "as shares of the B of CBC" in figure.description()


def test_the_dialog_grows_with_its_caption(user):
    user.menu_action("Export figure…").trigger()
    dialog = user.dialog(FigureDialog)
    for box in dialog.panels.values():
        if not box.isChecked():
            user.click(box)
    assert dialog.preview.geometry().bottom() < dialog.caption.geometry().top()
    assert dialog.caption.height() >= dialog.caption.heightForWidth(dialog.caption.width())
