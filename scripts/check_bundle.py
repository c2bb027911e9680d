"""Try the archive that scripts/bundle.py has built, as a user without Python would.

It is unpacked into a read-only folder with a space in its name. The commands run on every system.
On Linux the window is worked with xdotool under Xvfb, and elsewhere it is only opened.
"""

import argparse
import contextlib
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.bootstrap import ROOT, python_in
from scripts.bundling.trial import Screen, Trial, require, virtual_screen

_EVERY_VIEW = [f"{key}+{number}" for key in ("ctrl", "alt") for number in range(1, 6)]
_MODEL = """\
import statistics
import sys

import numpy as np
from scipy import special, stats

inputs = {"a": stats.norm(1, 0.5), "b": stats.beta(2, 3), "c": (0, 1)}
print("σ")


def f(a, b, c):
    assert sys.frozen and statistics.mean([1, 3]) == 2
    return np.exp(a) * b + special.erf(c)
"""
_MODEL_INTEGRAL = 0.4 * math.exp(1.125) + math.erf(1) + (math.exp(-1) - 1) / math.sqrt(math.pi)
_POOL = """\
import multiprocessing
import subprocess
import sys

from neighbour import square


def f(x):
    other = subprocess.run([sys.executable, "neighbour.py"], capture_output=True, timeout=60)
    assert other.stdout.strip() == b"neighbour"
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(square, [3]) == [9]
    raise ValueError("the pool has worked")
"""
_NEIGHBOUR = "print('neighbour')\ndef square(x): return x * x\n"
_EVERYTHING = """\
import importlib, pkgutil
import openpyxl, plrgui
from scipy import integrate, interpolate, linalg, optimize

for module in pkgutil.walk_packages(plrgui.__path__, "plrgui."):
    if not module.name.endswith("__main__"):
        print(importlib.import_module(module.name).__name__)
book = openpyxl.Workbook()
for weight in (1, 0.5, 0.125):
    book.active.append([weight])
book.save("weights.xlsx")
"""
_SPY = """\
import json, os, sys
with open("seen.json", "w") as stream:
    json.dump({"frozen": hasattr(sys, "frozen"), "variables": dict(os.environ)}, stream)
def f(x): return x[:, 0]
"""


def check_commands(trial: Trial) -> None:
    built = trial.output("build", "-m", "4", "-s", "5", "--weights", "1", "--format", "c")
    require("1, 10, 8, 12, 15" in built, "a rule is built, and written as a C program")
    kept = list(trial.home.rglob("*.nbc"))
    stamps = [path.stat().st_mtime_ns for path in kept]
    trial.output("build", "-m", "4", "-s", "5", "--weights", "1")
    is_reused = bool(kept) and stamps == [path.stat().st_mtime_ns for path in kept]
    require(is_reused, "compiled code is kept in the user's cache, and used again")
    trial.write("everything.py", _EVERYTHING)
    imported = trial.output("-u", "everything.py").split()
    require(
        "plrgui.core.functions.hosted.guest" in imported, "every module can be imported", imported
    )
    printed = trial.output("build", "-m", "4", "-s", "3", "--weights", "@weights.xlsx")
    require("0.125" in printed, "weights are read from a spreadsheet", printed)


def check_users_files(trial: Trial) -> None:
    printed = trial.output("integrate", "model.py:f", "--abs-tol", "1e-3")
    number = re.search(r"\d\.\d+", printed)
    is_right = number is not None and abs(float(number[0]) - _MODEL_INTEGRAL) < 3e-3
    require(is_right, "a file that uses SciPy has its exact integral", printed)
    trial.output("fit", "model.py:f", "-m", "6", "--workers", "2", "-o", "fitted.json")
    require((trial.home / "fitted.json").exists(), "points are fitted to it, in two processes")
    for name, text, expected, what in (
        ("pool.py", _POOL, "the pool has worked", "a file may start processes of its own"),
        ("lacks.py", "import pandas", "Choose the Python", "a missing package is named"),
    ):
        trial.write(name, text)
        printed = trial.output("integrate", f"{name}:f", "-s", "1", "--abs-tol", "1", status=2)
        require(expected in printed, what, printed)


def check_users_python(trial: Trial, python: str) -> None:
    """As the one who runs this script, since another user may be unable to reach that Python."""
    trial.write("spy.py", _SPY)
    for own in ({}, {"LD_LIBRARY_PATH": "/own/libraries", "QT_PLUGIN_PATH": "/own/plugins"}):
        words = ["integrate", "spy.py:f", "-s", "1", "--abs-tol", "0.1", "--python", python]
        command, given = [str(trial.console), *words], trial.variables | own
        subprocess.run(command, cwd=trial.home, env=given, check=True, stdout=subprocess.DEVNULL)
        seen = json.loads((trial.home / "seen.json").read_text())
        leaks = {
            name: value
            for name, value in seen["variables"].items()
            if str(trial.folder) in value or name.startswith(("_PYI", "LD_", "QT_", "QML", "DYLD"))
        }
        is_clean = leaks == own and not seen["frozen"]
        require(
            is_clean, f"the user's Python gets their {len(own)} settings, and none of ours", leaks
        )


def check_opening(trial: Trial) -> None:
    with trial.window({}):
        trial.until(lambda: trial.state().get("m") == 10, "the window opens")


def check_window(trial: Trial, screen: Screen) -> None:
    with trial.window(screen.variables) as program:
        trial.until(lambda: trial.state().get("m") == 10, "the window opens")
        screen.focus(" plrgui$")
        for tabs, text in (0, "4"), (2, "5"), (3, "1"):
            screen.press(*["Tab"] * tabs, "ctrl+a")
            screen.type(text)
        trial.until(lambda: trial.state().get("weights") == "1", "it builds a rule")
        screen.press("ctrl+e")
        screen.focus("Export the rule")
        screen.press("Return")
        screen.focus("Export the rule", count=2)
        screen.press("Return")
        trial.until((trial.home / "rule.txt").exists, "it exports the rule")
        exported = trial.output("evaluate", "rule.txt", "--weights", "1", "--format", "c")
        require("1, 10, 8, 12, 15" in exported, "the exported rule is the right one", exported)
        trial.until(lambda: any(trial.home.rglob("complete")), "the warm-up ends")
        screen.focus(" plrgui$")
        screen.press("ctrl+q")
        require(program.wait(60) == 0, "it quits")


def check_window_with_file(trial: Trial, screen: Screen, picture: Path) -> None:
    with trial.window(screen.variables, "model.py") as program:
        try:
            trial.until(lambda: trial.state().get("s") == 3, "the window opens a Python file")
            screen.focus(" plrgui$")
            _press_fit(trial, screen)
        finally:
            screen.photograph(picture)
        for keys in _EVERY_VIEW:
            screen.press(keys)
            time.sleep(2)
        is_well = program.poll() is None and not screen.windows("Unexpected error")
        require(is_well, "it shows every tab without an error")
        loaded = set(re.findall(r"/.*", Path(f"/proc/{program.pid}/maps").read_text()))
        foreign = [x for x in loaded if re.search("python|Qt6", x) and str(trial.folder) not in x]
        require(not foreign, "it has loaded no Python or Qt but its own", foreign)


def _press_fit(trial: Trial, screen: Screen) -> None:
    def budget() -> str:
        return str(trial.state()["work"]["view"]["budget"])

    # Fit has no shortcut. It comes just before the budget, which is the window's last text field.
    for _ in range(12):
        screen.press("shift+Tab")
        screen.type("512")
        time.sleep(3)
        if budget():
            break
    require(budget() == "512", "it takes a budget", trial.state())
    screen.press("shift+Tab", "space")
    trial.until(lambda: trial.state()["built_with"]["search"] != "cbc", "it fits the function")
    time.sleep(10)  # for the verdict to be in the picture


def check_menu_entry(trial: Trial) -> None:
    trial.output("--add-to-menu")
    entry = (trial.home / ".local/share/applications/plrgui.desktop").read_text()
    require(f'Exec="{trial.program}"' in entry, "it adds itself to the menu", entry)


def check_licences(trial: Trial) -> None:
    held = {path.name.lower() for path in (trial.folder / "licences").iterdir()}
    expected = {"plrgui", "python", "pyinstaller", "pyside6_essentials", "numpy", "llvmlite"}
    require(expected <= held, "the licences are there", expected - held)
    tools = held & {"pytest", "hypothesis", "mypy", "ruff", "qmcpy", "setuptools", "pip"}
    require(not tools, "no tool for tests or builds is", tools)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", nargs="?", type=Path, help="default: the newest under dist/")
    parser.add_argument("--display", default="", help="for Xvfb, such as :62; default: a free one")
    parser.add_argument("--python", default=python_in(ROOT / "build" / "bundle" / "environment"))
    parser.add_argument("--picture", type=Path, default=ROOT / "build" / "bundle" / "window.png")
    options = parser.parse_args()
    built = [*ROOT.glob("dist/plrgui-*-*.zip"), *ROOT.glob("dist/plrgui-*-*.tar.gz")]
    archive = options.archive or max(built, key=os.path.getmtime, default=None)
    if archive is None or not archive.is_file():
        sys.exit("There is no archive to try. Run scripts/bundle.py first.")
    if sys.platform == "linux" and not all(map(shutil.which, ("Xvfb", "xdotool"))):
        sys.exit("This needs Xvfb and xdotool. On Debian: sudo apt-get install xvfb xdotool")
    started = time.monotonic()
    with contextlib.ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        trial = Trial(archive, Path(scratch).resolve())
        trial.write("model.py", _MODEL)
        trial.write("neighbour.py", _NEIGHBOUR)
        check_licences(trial)
        check_commands(trial)
        if sys.platform == "linux":
            screen = stack.enter_context(virtual_screen(options.display))
            check_window(trial, screen)
            check_window_with_file(trial, screen, options.picture)
            check_menu_entry(trial)
        else:
            check_opening(trial)
        check_users_files(trial)
        check_users_python(trial, options.python)
        require(trial.is_unchanged(), "nothing was written into the folder")
    print(f"{archive.name} has passed, in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
