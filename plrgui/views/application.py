"""Starting and ending the process that shows the window."""

import ctypes
import gc
import itertools
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, QTimer
from PySide6.QtWidgets import QApplication

from plrgui.core.support.writing import discard_drafts
from plrgui.locations import settings_folder
from plrgui.views.window import MainWindow

_COLLECT_MS = 500


def configure(application: QApplication) -> None:
    application.setApplicationName("plrgui")
    application.setStyle("Fusion")
    QLocale.setDefault(QLocale.c())
    # Painting re-enters Python hundreds of times, and may wait this long for the GIL each time.
    sys.setswitchinterval(0.0002)
    _collect_on_gui_thread(application)


def _collect_on_gui_thread(parent: QObject) -> None:
    """Left to itself, Python's collector may destroy Qt objects on a worker thread."""
    turns = itertools.count(1)

    def collect() -> None:
        turn = next(turns)
        gc.collect(2 if turn % 60 == 0 else 1)

    gc.disable()
    timer = QTimer(parent, interval=_COLLECT_MS)
    timer.timeout.connect(collect)
    timer.start()


def open_window(folder: Path, file: Path | None) -> MainWindow:
    window = MainWindow(folder)
    window.show()
    gc.freeze()  # what exists now stays, and scanning it would hold up the event loop
    QApplication.processEvents()  # paint first: loading the loops competes for the GIL
    window.opening.start(file)
    return window


def is_under_wine() -> bool:
    return sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")


def run(file: Path | None) -> int:
    if is_under_wine():
        QApplication.setDesktopSettingsAware(False)  # Qt aborts on asking Wine 8 for its colours
    application = QApplication(sys.argv[:1])
    configure(application)
    window = open_window(settings_folder(), file)

    def report(kind: type[BaseException], problem: BaseException, trace: object) -> None:
        window.workspace.jobs.crashed.emit(problem)

    sys.excepthook = report
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close_unasked))
    window.closed.connect(application.quit)
    status = application.exec()
    if not window.threads_have_stopped:
        discard_drafts()
        os._exit(status)  # everything is saved, and a compilation or a long step cannot be stopped
    return status
