from dataclasses import fields
from typing import get_type_hints

import pytest
from PySide6.QtCore import QObject

from plrgui.state.explore.settings import ExploreChanges, ExploreSettings, Mode
from plrgui.state.files.view_state import ViewState
from plrgui.state.integrate.settings import IntegrateChanges, IntegrateSettings
from plrgui.state.paper.settings import PaperChanges, PaperSettings
from plrgui.state.rules.rule_settings import RuleChanges, RuleSettings
from plrgui.state.view import View, ViewChanges
from plrgui.state.workspace import Workspace


@pytest.mark.parametrize(
    ("settings", "changes"),
    [
        (View, ViewChanges),
        (ExploreSettings, ExploreChanges),
        (IntegrateSettings, IntegrateChanges),
        (PaperSettings, PaperChanges),
        (RuleSettings, RuleChanges),
    ],
)
def test_the_typed_keywords_are_the_fields(settings, changes):
    assert get_type_hints(changes) == get_type_hints(settings)


def test_no_two_parts_share_a_key_in_saved_work():
    state = ViewState()
    assert len(state.as_saved()) == sum(len(fields(part)) for part in vars(state).values())


def test_a_tab_hears_only_its_own_changes(qapp):
    owner, heard = QObject(), []
    workspace = Workspace(owner)
    names = "shared", "explore", "integrate", "paper"
    for name, signal in zip(names, workspace.view_signals, strict=True):
        signal.connect(lambda name=name: heard.append(name))
    workspace.explore.look(mode=Mode.STEPS)
    workspace.explore.look(mode=Mode.STEPS)
    workspace.paper.look(epsilon="1e-3")
    workspace.integrate.look(repeats=4)
    workspace.look(seed=5)
    assert heard == ["explore", "paper", "integrate", "shared"]


def test_a_view_from_before_groups_shows_what_it_showed():
    old = {"first": 9, "second": 4, "boxes": False, "explains_t": True, "maximised": "coordinates"}
    explore = ViewState.read(old).explore
    assert (explore.group, explore.explains_t) == ((9, 4), False)
    assert (explore.maximised, explore.summary) == ("summary", "coordinates")
    assert ViewState.read(old | {"boxes": True}).explore.explains_t
