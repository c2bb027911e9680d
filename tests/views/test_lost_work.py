"""Whatever cost the user time or thought is never dropped without a question."""

import itertools
import json
import os
import random
import shutil
import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMessageBox

from plrgui.core import construct
from plrgui.core.formats.readers.load import read_file
from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.support.progress import tracked
from plrgui.state.files import saving, work_file
from plrgui.state.files.autosave import Autosave, WorkOrigin
from plrgui.state.rules import history, table
from tests.support import DATA
from tests.views.user import CONTROL

STEPS = int(os.environ.get("PLRGUI_WALK_STEPS", "30"))
_DISTINCT = itertools.count(2)


def names(user):
    return {record.name for record in user.workspace.rows} - {""}


def build_named(user, name, m=4):
    user.workspace.build(m=m, s=3, weights=f"{next(_DISTINCT)}/j^2")
    user.wait()
    user.workspace.amend(user.workspace.record, name=name, pinned=True)


def save_as(user, path):
    user.window.saving.save(path)
    user.wait()


def question(user):
    boxes = [box for box in user.window.findChildren(QMessageBox) if box.isVisible()]
    return boxes[-1].text() if boxes else ""


def quit_(user, wait=True):
    user.press(Qt.Key.Key_Q, CONTROL, wait=wait)
    return not user.window.isVisible()


def names_in(path):
    return {row["name"] for row in json.loads(path.read_text())["work"]["history"]} - {""}


def test_unsaved_rules_outlast_a_start_with_a_file(start, tmp_path):
    user, path = start(), tmp_path / "work1.json"
    save_as(user, path)
    build_named(user, "Later")
    assert quit_(user)

    user = start(path)
    assert (names(user), user.window.saving.path) == ({"Later"}, path)
    assert user.window.isWindowModified()
    assert "unsaved changes to work1.json are back" in user.window.status.message.text()
    assert quit_(user)

    user = start(DATA / "work-v1.json")
    assert "Save the changes to work1.json" in question(user)
    user.answer("Save")
    assert (names_in(path), names(user)) == ({"Later"}, {"First try"})


def test_work_counts_as_unsaved_before_its_rule_is_on_show(user):
    contents = read_file(DATA / "work-v1.json")
    user.workspace.restore(work_file.read(contents.net, contents.json))
    user.window.opening.new()
    assert "Save the changes" in user.dismiss_message()
    assert user.workspace.work().current.net == contents.net


def test_a_slot_is_not_taken_while_it_is_held_or_unsaved(qapp, tmp_path):
    sample = json.loads((DATA / "work-v1.json").read_text())
    texts = [json.dumps(sample | {"origin": {"is_saved": x}}) for x in (False, True, True, False)]
    windows = [Autosave(tmp_path, WorkOrigin()) for _ in texts]
    for place, (window, text) in enumerate(zip(windows, texts, strict=True)):
        window.write(text)
        if place != 1:
            window.release()
    # The first is unsaved and the second is held, so only the third slot was used again.
    slots = "last-state.json", "last-state-2.json", "last-state-3.json"
    assert [(tmp_path / name).read_text() for name in slots] == [texts[0], texts[1], texts[3]]
    assert {state.slot.name for state in windows[0].abandoned()[0]} == {slots[0], slots[2]}


def test_each_window_keeps_its_own_work_and_preferences(start):
    busy, idle, other = start(), start(), start()
    build_named(other, "Other")
    build_named(busy, "Busy")
    busy.window.choose_theme("dark")
    assert all(map(quit_, (other, busy, idle)))

    user = start()
    assert (names(user), user.window.themes.choice) == ({"Busy"}, "dark")
    assert "Open recent" in user.window.status.message.text()
    [entry] = user.window.menus.recent.actions()
    entry.trigger()
    user.answer("Don't save")
    assert names(user) == {"Other"}
    assert quit_(user)
    assert start().window.opening.left_behind == []


@pytest.mark.parametrize("has_changes", [False, True])
def test_stale_work_never_passes_for_a_file_that_has_changed(start, tmp_path, has_changes):
    user, path = start(), tmp_path / "work.json"
    save_as(user, path)
    if has_changes:
        build_named(user, "Mine")
    quit_(user)
    shutil.copy(DATA / "work-v1.json", path)
    user = start()
    expected = ({"Mine"}, None) if has_changes else ({"First try"}, path)
    assert (names(user), user.window.saving.path) == expected
    assert user.window.isWindowModified() == has_changes


def test_save_asks_before_it_overwrites_a_newer_file(user, tmp_path):
    path = tmp_path / "work.json"
    save_as(user, path)
    for _ in range(2):  # its own saves are no changes, even if one waits for the other
        user.workspace.amend(user.workspace.record, name=f"Mine {_}")
        user.window.saving.save(path)
    user.wait()
    assert not question(user)
    shutil.copy(DATA / "work-v1.json", path)
    for answer, kept in ("Cancel", "First try"), ("Overwrite", "Mine 1"):
        user.press(Qt.Key.Key_S, CONTROL)
        assert "has changed" in question(user)
        user.answer(answer)
        assert names_in(path) == {kept}


def test_saving_when_asked_is_not_undone_by_the_file_being_opened(user, tmp_path):
    save_as(user, path := tmp_path / "work.json")
    build_named(user, "Later")
    user.drop(path)
    user.answer("Save")
    assert names(user) == names_in(path) == {"Later"}


def test_closing_asks_if_the_autosave_fails(start, tmp_path):
    (tmp_path / "settings").write_text("a file where the folder belongs")
    assert quit_(start())  # there is nothing to lose
    user = start()
    build_named(user, "Mine")
    assert not quit_(user)
    assert "will not return" in question(user)
    user.answer("Save")
    user.give_file(tmp_path / "work.json")
    assert (names_in(tmp_path / "work.json"), user.window.isVisible()) == ({"Mine"}, False)


def test_closing_asks_about_a_slow_result_that_saved_work_does_not_hold(user, monkeypatch):
    monkeypatch.setattr(saving, "_SLOW_RESULT_SECONDS", 0)
    user.window.checker.start(2)
    user.wait()
    assert not quit_(user)
    assert "the check by scrambling" in question(user)
    user.answer("Quit")
    assert not user.window.isVisible()


def test_a_save_that_fails_keeps_the_window_open(user, tmp_path):
    user.window.saving.save(tmp_path / "no such folder" / "work.json")
    assert not user.window.close()
    assert "does not exist" in user.dismiss_message()


@pytest.mark.parametrize("key", [Qt.Key.Key_Q, Qt.Key.Key_N])
def test_a_running_search_is_not_ended_unasked(start, monkeypatch, key):
    better, search = construct(7, 6, "1/j"), type(SEARCHES["thorough"])

    def endless(self, request, memo, report):
        report(better.made_by(None))
        for _ in tracked(range(60_000)):
            time.sleep(0.002)

    monkeypatch.setattr(search, "run", endless)
    monkeypatch.setattr(search, "seconds", lambda *_: 100.0)
    user = start()
    user.workspace.build(m=7, s=6, search="thorough")
    user.until(lambda: user.study.net == better)
    user.press(key, CONTROL, wait=False)
    assert "still running" in question(user)
    user.answer("Keep running", wait=False)
    assert user.workspace.builds.is_running
    user.press(key, CONTROL, wait=False)
    user.answer("Stop")
    if key == Qt.Key.Key_N:
        assert "Save the changes" in user.dismiss_message()
    else:
        assert not user.window.isVisible()
        user = start()
    assert user.study.net == better


def test_the_last_state_of_release_1_2_keeps_its_file(start, tmp_path):
    (folder := tmp_path / "settings").mkdir()
    path = shutil.copy(DATA / "work-v1.json", tmp_path / "work.json")
    shutil.copy(DATA / "work-v3.json", folder / "last-state.json")
    (folder / "settings.json").write_text(json.dumps({"work_file": str(path)}))
    user = start()
    assert (names(user), user.window.saving.path) == ({"Thorough one"}, path)
    assert user.window.isWindowModified()


def test_only_rows_that_cost_nothing_make_room(user, monkeypatch):
    monkeypatch.setattr(history, "MAX_QUICK_ROWS", 2)
    monkeypatch.setattr(history, "_QUICK_SECONDS", 1e9)
    monkeypatch.setattr(table, "_PASSING_SECONDS", 0)
    workspace = user.workspace

    def build(**changes):
        workspace.build(**{"m": 4, "s": 3, "weights": "1/j^2", "search": "cbc"} | changes)
        user.wait()
        return workspace.record.settings

    costly = [build(search="thorough", effort=1), build(weights="0.9, 0.37, 0.11"), build(m=5)]
    user.window.integration.compare()
    user.wait()
    costly.append(build(fixed=(1, 3)))
    quick = [build(m=m) for m in (6, 7, 8)]
    assert [row.settings for row in workspace.rows] == [*costly, *quick[1:]][::-1]
    assert "Pin or name" in user.window.status.message.text()


class Walk:
    """Two windows, whose named rules are followed through their files and the autosave."""

    def __init__(self, start, folder, seed):
        self.start, self.folder, self.chance = start, folder, random.Random(seed)
        self.users, self.files, self.precious = [], [], set()

    def step(self, number):
        chance = self.chance
        if not self.users or (len(self.users) < 2 and chance.random() < 0.6):
            user = self.start(chance.choice([None, *self.files[-2:]]))
            self.users.append(user)
            path = user.window.saving.path
            assert user.window.isWindowModified() or not path or names(user) == names_in(path)
        else:
            user = chance.choice(self.users)
            action = chance.choice(
                ["build", "build", "save", "save", "open", "new", "quit", "quit"]
            )
            if action == "build":
                build_named(user, f"Rule {number}", m=2 + number % 4)
                self.precious |= names(user)
            elif action == "open" and self.files:
                user.drop(chance.choice(self.files))
            elif action == "quit":
                assert quit_(user)
                self.users.remove(user)
            else:
                user.press(Qt.Key.Key_S if action == "save" else Qt.Key.Key_N, CONTROL)
        self.answer(user)
        assert self.precious <= self.surviving()

    def answer(self, user):
        """Only an answer that says so gives anything up."""
        while dialog := next((x for x in user.window.findChildren(QDialog) if x.isVisible()), None):
            if not isinstance(dialog, QMessageBox):
                self.files.append(self.folder / f"work{len(self.files)}.json")
                user.give_file(self.files[-1])
                continue
            answer = self.chance.choice(dialog.buttons()).text().replace("&", "")
            if answer == "Don't save":
                self.precious -= names(user)
            elif answer == "Overwrite":
                self.precious -= names_in(user.window.saving.path) - names(user)
            user.answer(answer)

    def surviving(self):
        """A slot counts only if no window holds it, since that window will overwrite it."""
        # A window's first autosave locks each slot for a moment, to see whether it is spare.
        for user in self.users:
            user.workspace.jobs.finish(saving.AUTOSAVING)
        slots = (self.folder / "settings").glob("last-state*.json")
        left = [slot for slot in slots if not slot.with_suffix(".lock").exists()]
        return set().union(*map(names, self.users), *map(names_in, [*self.files, *left]))


def test_random_walk_over_two_windows(start, tmp_path):
    walk = Walk(start, tmp_path, int(os.environ.get("PLRGUI_WALK_SEED", "1")))
    for number in range(STEPS):
        walk.step(number)
    assert all(map(quit_, walk.users))
    user = start()
    offered = [state.work.history for state in user.window.opening.left_behind]
    within_reach = names(user).union(*map(names_in, walk.files))
    assert walk.precious <= within_reach | {row.name for rows in offered for row in rows}
    assert len(walk.precious) > 2
