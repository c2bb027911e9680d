"""The subcommands that take a user's function."""

import re
import shlex
import signal
import sys
from pathlib import Path

import numpy as np
import pytest

from plrgui.cli import functions, main, terminal
from plrgui.core import fit, load

BEAM = """
inputs = {"length": (1, 3), "load": (10, 10.5)}
def both(length, load): return load / 10, length**2 * load
def of_array(x): return x[:, 0] ** 2 * x[:, 1]
"""
QUICK = "--abs-tol 1e-3 --budget 3000"


@pytest.fixture
def plrgui(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("beam.py").write_text(BEAM)

    def run(command, status=0):
        assert main(shlex.split(command)) == status
        return capsys.readouterr()

    return run


def integral(printed):
    return float(printed.out.split()[1])


def test_from_a_python_file_to_points_and_an_integral(plrgui, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import numpy\ndef f(x): return numpy.exp(x[:, 1] + x[:, 0] / 9)"
    )
    printed = plrgui("fit mine.py:f -s 2 -m 7 --seed 4 --sequence -o points.txt")
    assert "at most 192 times" in printed.err
    assert "(n, s) array" in printed.err
    assert "Importance    x2" in printed.out
    assert load("points.txt") == fit(
        lambda x: np.exp(x[:, 1] + x[:, 0] / 9), 2, 7, sequence=True, rng=4
    )
    for more in "", "--rule points.txt":
        out = plrgui(f"integrate mine.py -s 2 --abs-tol 1e-6 {more}").out
        assert float(out.split()[1]) == pytest.approx(np.expm1(1) * 9 * np.expm1(1 / 9), abs=2e-6)
    assert "budget" in plrgui("integrate mine.py:f -s 2 --abs-tol 1e-15 --budget 1e4").err
    assert "line 2: IndexError" in plrgui("fit mine.py:f -s 1 -m 7", status=2).err
    assert "Cannot read" in plrgui("fit none.py:f -s 1 -m 7", status=2).err


def test_a_fit_in_the_file_s_units_to_one_output(plrgui):
    printed = plrgui("fit beam.py:both -m 5 --output-column 2 --workers 2 --out net.json")
    assert "Importance    length" in printed.out
    assert "10.0 + (10.5 - 10.0) * x[:, 1],  # 'load'" in printed.out
    assert load("net.json") == fit(lambda a, b: a**2 * b, m=5, inputs=[(1, 3), (10, 10.5)], rng=1)


def test_inputs_are_used_unless_s_is_given(plrgui):
    printed = plrgui(f"integrate beam.py:of_array {QUICK}")
    assert integral(printed) == pytest.approx(13 / 3 * 10.25, abs=0.02)
    printed = plrgui(f"integrate beam.py:of_array -s 2 {QUICK}")
    assert integral(printed) == pytest.approx(1 / 6, abs=2e-3)
    assert "Leave out -s" in printed.err


def test_a_file_for_release_1_1_may_have_other_inputs_and_helpers(plrgui):
    Path("old.py").write_text(
        "inputs = ['a.txt']\ndef g(a, b): return a * b\ndef f(x): return g(*x)"
    )
    printed = plrgui(f"integrate old.py -s 2 {QUICK}")
    assert integral(printed) == pytest.approx(0.25, abs=2e-3)
    assert "inputs" not in printed.err
    assert "means something else" in plrgui("integrate old.py:f", status=2).err
    assert "Name the function" in plrgui("integrate old.py", status=2).err


def test_one_argument_for_each_variable_and_a_function_of_one_point(plrgui):
    Path("few.py").write_text(
        "import numpy as np\n"
        "def pair(a, b): return a * b\n"
        "def inside(x): return x * (np.linalg.norm(x) < 0.5)"
    )
    assert integral(plrgui(f"integrate few.py:pair {QUICK}")) == pytest.approx(0.25, abs=2e-3)
    printed = plrgui(f"integrate few.py:inside -s 1 --seed 2 {QUICK}")
    assert integral(printed) == pytest.approx(0.125, abs=2e-3)
    assert "one point" in printed.err
    assert "Give -s" in plrgui("integrate few.py:inside", status=2).err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fit beam.py:both -m 5", "--output-column"),
        ("fit beam.py:both -m 5 --output-column 3", "only 2 outputs"),
        ("fit beam.py:both -m 5 --output-column 0", "from 1 to"),
        ("integrate beam.py:both -s 3", "has 2 variables, but s is 3"),
        ("integrate beam.py:both --workers 0", "number of workers"),
    ],
)
def test_what_is_refused(plrgui, command, cause):
    assert cause in plrgui(command, status=2).err


def test_several_outputs_and_the_same_result_from_two_workers(plrgui):
    out = plrgui(f"integrate beam.py:both {QUICK}").out
    values = [float(x) for x in re.findall(r"^Output \d +(\S+) ±", out, re.MULTILINE)]
    assert values == pytest.approx([1.025, 13 / 3 * 10.25], rel=1e-3)
    assert re.search("^Points +\\w.*\nChanges +\\w", out, re.MULTILINE)
    assert plrgui(f"integrate beam.py:both {QUICK} --workers 2").out == out


def test_remarks_reach_the_user(plrgui):
    for command in "fit beam.py:of_array -s 3 -m 4", "integrate beam.py:of_array -s 3":
        assert "Changing x3 had no effect" in plrgui(command).err


ENDING = """
import os, signal, time
count = 0
def f(x):
    global count
    count += len(x)
    if count > 3000:
        {then}
    return x[:, 0] < x[:, 1] ** 2
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl+C to one process")
def test_ctrl_c_leaves_the_estimate_so_far(plrgui):
    Path("f.py").write_text(
        ENDING.format(then="os.kill(os.getppid(), signal.SIGINT); time.sleep(60)")
    )
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        printed = plrgui("integrate f.py -s 2 --abs-tol 1e-9", status=130)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert integral(printed) == pytest.approx(1 / 3, abs=0.02)
    assert "not met" in printed.out
    assert "estimate so far" in printed.err


def test_a_nan_midway_shows_the_estimate_and_is_an_error(plrgui):
    Path("f.py").write_text(ENDING.format(then="return x[:, 0] * float('nan')"))
    printed = plrgui("integrate f.py -s 2 --abs-tol 1e-9", status=2)
    assert integral(printed) == pytest.approx(1 / 3, abs=0.02)
    assert "NaN (not a number) at x1 = 0." in printed.err


def test_a_failure_far_in_a_tail_is_told_with_its_inputs(plrgui):
    Path("f.py").write_text(
        "from statistics import NormalDist\nimport numpy as np\n"
        "class Load: ppf = np.vectorize(NormalDist(100, 10).inv_cdf)\n"
        "inputs = {'size': (1, 3), 'load': Load()}\n"
        "def f(size, load):\n"
        "    if np.any(load > 144): raise RuntimeError('diverged')\n"
        "    return size * load"
    )
    said = plrgui("integrate f.py --rel-tol 1e-3").err
    load = re.search(r"line 6: RuntimeError: diverged.* at size = 2.\d+, load = (\S+)\.\n", said)[1]
    assert float(load) == pytest.approx(145)


def test_the_changes_that_a_result_lists_can_be_given(plrgui):
    for changes in "none", "polynomial", "rotation, widening":
        printed = plrgui(f"integrate beam.py:of_array --rel-tol 1e-2 --changes '{changes}'")
        assert f"Changes       {changes}\n" in printed.out


@pytest.mark.parametrize("is_terminal", [False, True])
def test_a_long_run_shows_its_estimate_and_a_failure_keeps_it(plrgui, monkeypatch, is_terminal):
    monkeypatch.setattr(functions, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(terminal, "_SECONDS_BETWEEN_UPDATES", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    Path("f.py").write_text(ENDING.format(then="raise OSError('no licence')"))
    said = plrgui("integrate f.py -s 2 --abs-tol 1e-9", status=2).err
    assert ("Integrating... 0.3" in said, "So far: 0.3" in said) == (is_terminal, not is_terminal)
    assert re.search(r"Before it failed: 0.3\d+ ± .*\n.*no licence", said)
