"""No rule passes for another, in the table of rules, its plots and its export."""

import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from plrgui.core import construct, merit, sobol_net
from plrgui.core.analysis import study
from plrgui.core.support.memo import Memo
from plrgui.state.rules import table
from plrgui.state.rules.names import Named, rule_names
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.views.dialogs.export_table import TableDialog
from plrgui.views.figures.styles import rule_style
from plrgui.views.tabs import rules_table
from plrgui.views.theme import DARK, LIGHT
from tests.support import close
from tests.views.user import LEFT

POD = "pod: k! | 1/j^2"


@pytest.fixture(autouse=True)
def every_result_is_listed(monkeypatch):
    monkeypatch.setattr(table, "_PASSING_SECONDS", 0)


def build(user, is_pinned=False, **changes):
    user.workspace.build(**changes)
    user.wait()
    if is_pinned:
        user.workspace.amend(user.workspace.record, pinned=True)
        user.wait()


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"m": 12}, "CBC"),
        ({"weights": POD}, f"CBC for weights {POD}"),
        (
            {"weights": "1, 0.5, 0.2, 0.1, 0.1", "criterion": "P2"},
            "CBC for P2 and weights 1, 0.5, 0.2, …",
        ),
        ({"fixed": (1, 5)}, "CBC, steered to q2 = 5"),
        ({"weights": "1", "as_published": True}, "CBC for weights 1, as in the paper's tables"),
        ({"search": "net", "as_published": True}, "Tuned net"),
    ],
)
def test_a_lone_rule_says_how_it_departs_from_the_plain_search(changes, name):
    assert rule_names([Named(RuleSettings(**changes))], RuleSettings()) == [name]


def test_sizes_and_numbers_are_added_only_to_names_that_need_them():
    rules = [RuleSettings(8), RuleSettings(9), RuleSettings(9), RuleSettings(7, search="net")]
    names = ["CBC, m = 8", "CBC, m = 9 (2)", "CBC, m = 9 (1)", "Tuned net"]
    assert rule_names([Named(settings) for settings in rules]) == names


def test_a_rule_for_other_weights_keeps_its_curve_and_says_what_it_is(user, tmp_path):
    build(user, True, m=5, s=4, weights=POD)
    build(user, True, m=5, s=6, weights="1/j^2", fixed=(1, 3))
    build(user, s=3)
    build(user, fixed=())
    user.go_to("Rules")
    user.click(user.window.rules.export)
    dialog = user.dialog(TableDialog)
    assert f"CBC for weights {POD}, s = 4" in dialog.preview.toPlainText()
    assert r"$\Gamma_k = k!$" in dialog.source.toPlainText()
    user.click(dialog.ratios)
    user.choose(dialog.format, "CSV")
    user.click(dialog.save)
    user.give_file(tmp_path / "table.csv")
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    assert rows[4]["CBC, steered to q2 = 3, s = 6"]
    for m, row in enumerate(rows, 1):
        ours, theirs = (merit(net, "1/j^2") for net in (construct(m, 4, POD), sobol_net(m, 4)))
        assert float(row[f"CBC for weights {POD}, s = 4"]) == close(ours)
        assert float(row[f"CBC for weights {POD}, s = 4 over Sobol'"]) == close(ours / theirs)


def test_pinned_rules_are_plotted_by_coordinate_and_a_lone_marker_is_explained(user, monkeypatch):
    build(user, True, m=5, s=4, weights="0.5^j")
    monkeypatch.setattr(study, "_LONGEST_REBUILDING_SECONDS", 0)
    monkeypatch.setattr(user.workspace, "memo", Memo())
    build(user, m=6, weights="1/j")
    user.go_to("Rules")
    tab = user.window.rules
    assert [len(trace.x) for trace in tab.by_size.model.traces] == [6, 1, 6]
    assert "lone marker" in tab.by_size.model.remark
    _, pinned, _ = tab.by_coordinate.model.traces
    assert pinned.name == "CBC for weights 0.5^j, m = 5"
    for j in 3, 4:
        ratio = merit(construct(5, j, "0.5^j"), "1/j") / merit(sobol_net(5, j), "1/j")
        assert 10 ** pinned.y[j - 1] == close(ratio)


def test_rules_that_are_drawn_together_never_share_a_colour(user):
    for s in range(1, 13):
        build(user, m=2, s=s)
    workspace = user.workspace
    twin = next(x for x in workspace.rows[1:] if x.colour == workspace.record.colour)
    workspace.amend(twin, pinned=True)
    assert workspace.record.colour != twin.colour
    workspace.amend(*workspace.rows, pinned=True)
    for theme in LIGHT, DARK:
        roles = ["sobol", "bound", *(rule_style(row.colour).role for row in workspace.rows)]
        assert len({theme.colour(role).name() for role in roles}) == 15


def test_the_table_sorts_and_has_sobol_and_the_times(user):
    for m in 5, 11:
        build(user, m=m)
    user.go_to("Rules")
    view = user.window.rules.table
    header = view.horizontalHeader()

    def column(section):
        return [view.item(row, section).text() for row in range(view.rowCount())]

    def sort_by(section):
        at = header.viewport().rect().center()
        at.setX(header.sectionViewportPosition(section) + 20)
        QTest.mouseClick(header.viewport(), LEFT, pos=at)

    assert float(column(rules_table.MERIT)[3]) == close(merit(sobol_net(11, 20), "1/j^2"), 1e-4)
    assert [text.endswith("s") for text in column(rules_table.TIME)] == [True, True, False, False]
    for sizes in ["11", "11", "10", "5"], ["5", "10", "11", "11"], ["11", "5", "10", "11"]:
        sort_by(rules_table.MERIT)
        assert (column(rules_table.M), view.highlighted().net.m) == (sizes, 11)
    sort_by(rules_table.MERIT)
    user.click_rule(2)
    assert (user.study.net.m, column(rules_table.NAME).count("Sobol'")) == (10, 1)
    user.press(Qt.Key.Key_Space, on=view)
    assert [row.net.m for row in user.workspace.rows if row.pinned] == [10]


def test_the_papers_options_end_with_its_case(user):
    workspace = user.workspace
    workspace.build_published(RuleSettings(6, 5, "1", as_published=True))
    user.wait()
    assert "as in the paper's tables" in user.window.strip.name.text()
    user.set_rule(m=7)
    assert user.study.net == construct(7, 5, "1")
    assert "is off again" in user.window.status.message.text()
    workspace.edit(as_published=True)
    user.set_rule(m=8)
    assert user.study.request.as_published  # it was the user's own choice
    assert "paper's modulus" in user.window.strip.notice.text()
