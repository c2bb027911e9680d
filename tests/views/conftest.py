import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from plrgui.views import strip, window
from plrgui.views.widgets import editors
from plrgui.views.window import MainWindow
from tests.views.user import User


@pytest.fixture
def start(qtbot, qapp, tmp_path, monkeypatch):
    """Opens windows, and fails the test on a leaked widget or thread or on an unexpected error."""
    qapp.setStyle("Fusion")
    monkeypatch.setattr(editors, "NEXT_DIGIT_MS", 0)
    monkeypatch.setattr(strip, "_COMPLAINT_DELAY_MS", 20)
    monkeypatch.setattr(window, "_DIMMING_MS", 20)
    gc.disable()  # as in the program: collecting on a worker thread could destroy Qt objects there
    gc.freeze()  # or the collection afterwards would scan the compiler's heap each time
    users = []

    def start(file=None, settings="settings"):
        user = User(qtbot, MainWindow(tmp_path / settings))
        users.append(user)
        user.window.resize(1280, 720)
        user.window.show()
        user.window.activateWindow()
        user.window.opening.start(file)
        user.wait()
        return user

    yield start
    for user in users:
        user.window.close_unasked()
        assert user.window.threads_have_stopped
        assert user.crashes == []
        user.window.deleteLater()
    users.clear()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
    assert [widget for widget in qapp.topLevelWidgets() if widget.isVisible()] == []
    assert [thread for thread in threading.enumerate() if thread.name.startswith("plrgui")] == []


@pytest.fixture
def user(start):
    return start()
