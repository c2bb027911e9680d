"""How quickly the real window answers. It needs a display, such as that of `xvfb-run`."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.first_run import WATCHED_PROGRAM
from benchmarks.report import at_least, at_most, machine
from plrgui.state.explore.settings import Mode, Summary
from plrgui.views.application import configure, open_window
from plrgui.views.figures.export import Drawing, Page, record_then
from plrgui.views.figures.figure import Figure


class Driver:
    def __init__(self, folder: Path) -> None:
        self.window = open_window(folder, None)
        self.workspace = self.window.workspace
        self.longest_hold, self._last_beat = 0.0, time.perf_counter()
        timers = self.window.findChildren(QTimer)
        self._pauses = [x for x in timers if x.isSingleShot() and x.interval() < 150]
        self._heart = QTimer(self.window, interval=3, timerType=Qt.TimerType.PreciseTimer)
        self._heart.timeout.connect(self._beat)
        self._heart.start()

    def _beat(self) -> None:
        now = time.perf_counter()
        self.longest_hold, self._last_beat = max(self.longest_hold, now - self._last_beat), now

    def until(self, condition: Callable[[], object]) -> None:
        loop = QEventLoop()
        poll = QTimer(loop, interval=3)
        poll.timeout.connect(lambda: loop.quit() if condition() else None)
        poll.start()
        loop.exec()

    def is_idle(self) -> bool:
        return not self.workspace.jobs.is_busy() and not any(x.isActive() for x in self._pauses)

    def time(self, action: Callable[[], object]) -> float:
        """Milliseconds from an action until everything that follows from it is painted."""
        self._last_beat = start = time.perf_counter()
        action()
        self.until(self.is_idle)
        QApplication.processEvents()
        self._beat()
        return 1000 * (time.perf_counter() - start)

    def hold(self, *actions: Callable[[], object]) -> float:
        """The longest time, in milliseconds, for which the event loop did not run."""
        self.longest_hold = 0.0
        for action in actions:
            self.time(action)
        return 1000 * self.longest_hold

    def export(self, figures: list[Figure[Any]], path: Path) -> None:
        recorded: list[Drawing] = []
        record_then(Drawing(figures, Page(180, 8)), self.window, recorded.append)
        self.until(lambda: recorded)
        self.window.exports.write(path, partial(recorded[0].content, path.suffix[1:]))

    def type_weights(self, text: str) -> None:
        editor = self.window.panel.weights.gammas.line
        editor.selectAll()
        QTest.keyClicks(editor, text)


class _LastPaint(QObject):
    """Notes when the painting of any of some figures last ended."""

    def __init__(self, figures: list[Figure[Any]]) -> None:
        super().__init__()
        self.time = 0.0
        for figure in figures:
            figure.plot.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, self._note)
        return False

    def _note(self) -> None:
        self.time = time.perf_counter()


def _time_edits(driver: Driver) -> None:
    explore = driver.window.explore
    last = _LastPaint(
        [explore.projections.own, explore.projections.other, explore.convergence.figure]
    )
    edits, plots = [], []
    for k in range(71, 81):
        start = time.perf_counter()
        edits.append(driver.time(partial(driver.type_weights, f"0.{k}^j")))
        plots.append(1000 * (last.time - start))
    at_most("m = 12, s = 20: edit to all plots redrawn, worst of 10", max(edits), 60, "ms")
    at_most("    the same, median", statistics.median(edits), 60, "ms")
    at_most("    to the projections and convergence, median", statistics.median(plots), 60, "ms")


def _slowest_step(driver: Driver) -> float:
    look, s = driver.workspace.explore.look, driver.workspace.form.settings.s
    driver.time(partial(look, mode=Mode.STEPS, step=1))
    times = [driver.time(partial(look, step=tenth * s // 10)) for tenth in range(1, 11)]
    driver.time(partial(look, mode=Mode.PROJECTION))
    return max(times)


def _cube_frames_a_second(driver: Driver) -> float:
    """Turn both cubes, with all 16,384 points in each, as a drag does."""
    window, frames = driver.window, 120
    driver.time(partial(driver.workspace.build, m=14, s=3, weights="1", fixed=(1, 8269, 8268)))
    driver.time(partial(driver.workspace.explore.look, group=(1, 2, 3), is_cube=True))
    own = window.explore.projections.own
    cube = own.model.picture.cube if own.model else None
    assert len(cube.points if cube else ()) == 2**14
    start = time.perf_counter()
    for _ in range(frames):
        own.turned.emit(own.turn.moved(3, 0))
        QApplication.processEvents()
        QApplication.processEvents()
    rate = frames / (time.perf_counter() - start)
    driver.time(partial(driver.workspace.explore.look, group=(1, 2), is_cube=False))
    return rate


def measure(folder: Path) -> None:
    print(machine())
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # pip leaves bytecode
    for run in range(2):  # the first may compile
        began, settings = time.time(), os.environ | {"PLRGUI_SETTINGS": str(folder / str(run))}
        printed = subprocess.check_output([sys.executable, "-c", WATCHED_PROGRAM], env=settings)
        shown, drawn = map(float, printed.split())
    at_most("The window is up", shown - began, 1.2, "s")
    at_most("Its first result is drawn", drawn - began, 2, "s")

    driver = Driver(folder)
    window, workspace = driver.window, driver.workspace
    driver.time(lambda: None)
    driver.time(partial(workspace.build, m=12, s=20))
    _time_edits(driver)
    at_most("    a step of CBC, worst of 10", _slowest_step(driver), 100, "ms")
    driver.time(partial(workspace.build, weights="1/j^2"))
    filling = driver.time(partial(workspace.open_explore, Mode.MAP))
    cells = window.explore.merit_map.figure.model
    assert cells is not None
    assert (cells.cells.ratios.shape, cells.cells.requests_left) == ((13, 99), [])
    at_most("The map, for m = 4 to 16 and s up to 100", filling, 2000, "ms")
    driver.time(partial(workspace.open_explore, Mode.PROJECTION))
    at_least("m = 14: two cubes turn", _cube_frames_a_second(driver), 30, "/s")
    driver.time(partial(workspace.build, m=16, s=100, weights="1/j^2"))
    shift = partial(
        workspace.explore.look, summary=Summary.PAIRS, map_window=(0.5, 100.5, 1.5, 100.5)
    )
    at_most("m = 16, s = 100: the heat map", driver.time(shift), 1000, "ms")

    search = driver.hold(partial(workspace.build, m=20), partial(workspace.build, weights="0.1"))
    at_most("m = 20, s = 100: event loop held in a search", search, 100, "ms")
    pairs = [driver.time(partial(window.pictures.step_pair, 1, 1)) for _ in range(10)]
    at_most("    a change of pair, worst of 10", max(pairs), 250, "ms")
    driver.longest_hold = 0.0
    at_most("    a step of CBC, worst of 10", _slowest_step(driver), 1000, "ms")
    at_most("    event loop held in those steps", 1000 * driver.longest_hold, 100, "ms")
    zooms = [partial(window.pictures.zoom, factor) for factor in [0.71] * 7 + [0.97] * 3]
    at_most("    event loop held in a zoom", driver.hold(*zooms), 100, "ms")
    files = [partial(window.exports.write_points, folder / "points.npy")]
    files.append(partial(window.saving.save, folder / "work.json"))
    at_most("    event loop held in an export of points or work", driver.hold(*files), 100, "ms")
    for kind in "png", "svg", "pdf":
        plots = [partial(driver.export, window.files.figures_on_show(), folder / f"plot.{kind}")]
        at_most(f"    event loop held in an export of {kind}", driver.hold(*plots), 100, "ms")

    workspace.build(weights="0.2")
    driver.until(lambda: (job := workspace.jobs.shown()) and job.fraction > 0.1)
    workspace.jobs.cancel()
    cancel = driver.time(partial(workspace.build, m=4, s=2))
    at_most("    Cancel, until the next result is drawn", cancel, 500, "ms")
    window.close_unasked()


if __name__ == "__main__":
    application = QApplication([])
    configure(application)
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch))
