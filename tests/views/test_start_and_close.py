"""Nothing that the user did is lost while the window opens, saves or closes."""

import shutil
import threading
import time

from PySide6.QtCore import Qt

from plrgui.core import PolynomialLatticeRule, construct, load, save
from plrgui.core.support.progress import checkpoint
from plrgui.state.files import autosave, exports
from tests.support import DATA
from tests.views.user import CONTROL, User

RULE = PolynomialLatticeRule(19, [1, 12, 7])


def test_closing_finishes_the_saves_that_wait_for_a_slow_disk(user, tmp_path):
    closing = threading.Event()

    def slowly():
        closing.wait(60)
        time.sleep(0.05)  # so that the next save is still waiting when the window has gone
        return "whole"

    user.window.exports.write(tmp_path / "slow.txt", slowly)
    user.press(Qt.Key.Key_S, CONTROL, wait=False)
    user.give_file(tmp_path / "work.json", wait=False)
    closing.set()
    user.window.close()
    assert (tmp_path / "slow.txt").read_text() == "whole"
    assert load(tmp_path / "work.json") == user.study.net


def test_closing_does_not_wait_for_an_export_of_points(user, tmp_path, monkeypatch):
    begun, finished = threading.Event(), threading.Event()

    def write_many_points(*_):
        begun.set()
        for _ in range(1000):
            checkpoint()
            time.sleep(0.01)
        finished.set()

    monkeypatch.setattr(exports, "write_points", write_many_points)
    user.window.exports.write_points(tmp_path / "points.npy")
    assert begun.wait(60)
    user.window.close()
    assert not finished.is_set()


def test_what_is_typed_before_the_last_state_is_read_stays(start, tmp_path, monkeypatch):
    (tmp_path / "settings").mkdir()
    shutil.copy(DATA / "work-v1.json", tmp_path / "settings" / "last-state.json")
    typed, read_file = threading.Event(), autosave.read_file
    monkeypatch.setattr(autosave, "read_file", lambda *x: typed.wait(60) and read_file(*x))
    with monkeypatch.context() as patch:
        patch.setattr(User, "wait", lambda _: None)
        user = start()
    user.type(user.panel.weights.gammas.line, "0.5^j", wait=False)
    user.until(lambda: user.workspace.form.settings.weights == "0.5^j")
    typed.set()
    user.wait()
    assert user.panel.weights.current_text() == "0.5^j"
    assert user.study.net == construct(10, 20, "0.5^j")


def test_work_on_an_opened_rule_is_unsaved_and_save_spares_that_file(start, tmp_path):
    save(RULE, path := tmp_path / "rule.txt")
    text, user = path.read_text(), start(path)
    assert user.window.isWindowModified()
    user.press(Qt.Key.Key_S, CONTROL)
    assert path.read_text() == text
    user.give_file(tmp_path / "work.json")
    assert not user.window.isWindowModified()
