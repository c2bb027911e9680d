"""How long a new user waits. It needs a display, and downloads the dependencies twice."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scripts.bootstrap import ROOT, python_in

_BOOTSTRAP = "from scripts.bootstrap import ensure_dependencies\nensure_dependencies()\n"
WATCHED_PROGRAM = """
import gc, time
gc.disable()  # as main does before these imports
from plrgui.cli import main

def watch():
    from PySide6.QtCore import QTimer
    from plrgui.views import application

    def open_window(*arguments, usual=application.open_window):
        window = usual(*arguments)
        print(time.time(), flush=True)
        timer = QTimer(window, interval=10)

        def look():
            if window.explore.projections.own.model and window.explore.convergence.figure.model:
                timer.stop()
                window.repaint()
                print(time.time(), flush=True)
                window.close()

        timer.timeout.connect(look)
        timer.start()
        return window

    application.open_window = open_window

from plrgui.core.analysis import warm_up

def start_and_watch(usual=warm_up.start_in_background):
    usual()
    watch()

warm_up.start_in_background = start_and_watch
main([])
"""


def report(name: str, command: list[str], folder: Path) -> None:
    environment = os.environ | {"PLRGUI_SETTINGS": tempfile.mkdtemp(dir=folder.parent)}
    began = time.time()
    printed = subprocess.check_output(
        command, cwd=folder, env=environment, stderr=subprocess.DEVNULL
    )
    shown, drawn = (float(moment) - began for moment in printed.split())
    print(f"{name}: the window after {shown:.1f} s, its plots after {drawn:.1f} s", flush=True)


def measure(scratch: Path) -> None:
    clone, installed, work = scratch / "clone", scratch / "installed", scratch / "work"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    (clone / "app.py").write_text(_BOOTSTRAP + WATCHED_PROGRAM)
    subprocess.run([sys.executable, "-m", "venv", installed], check=True)
    bare = python_in(installed)
    report("A fresh clone", [bare, "app.py"], clone)

    subprocess.run([bare, "-m", "pip", "install", clone], check=True, capture_output=True)
    work.mkdir()
    report("After pip install", [bare, "-c", WATCHED_PROGRAM], work)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder))
