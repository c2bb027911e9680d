"""What a user's file may declare and do, and what is left when its run has ended."""

import ast
import os
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest

from plrgui.core import InputError
from plrgui.core.functions.hosted import guest, hosting
from plrgui.core.functions.hosted.hosting import HostedFunction
from tests.core.functions.hosted.test_hosting import POINTS, called, file
from tests.support import python

__all__ = ["file"]

FORKING = """
    import os, time
    import multiprocessing
    def f(x):
        child = multiprocessing.get_context("fork").Process(target=time.sleep, args=[60])
        child.start()
        with open("pids", "a") as pids:
            print(child.pid, os.getpid(), file=pids)
        {then}
"""
needs_fork = pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")


def eventually(condition):
    deadline = time.monotonic() + 20
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def have_ended(folder):
    def is_alive(pid):
        try:
            return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    pids = (folder / "pids").read_text().split()
    return pids and eventually(lambda: not any(map(is_alive, pids)))


def test_it_runs_in_its_own_folder_and_ends_as_a_script_does(file, tmp_path):
    file("2.5", "data.txt")
    text = """
        import atexit, pathlib
        import numpy as np
        log = open("log.txt", "w")
        atexit.register(pathlib.Path("goodbye").touch)
        def f(x):
            log.write("called")
            return np.loadtxt("data.txt") * x[:, 0]
    """
    assert np.array_equal(called(file(text))[0], 2.5 * POINTS[:, 0])
    assert (tmp_path / "log.txt").read_text().startswith("called")
    assert (tmp_path / "goodbye").exists()


@needs_fork
@pytest.mark.parametrize(
    ("then", "message"), [("1 / 0", "ZeroDivisionError"), ("os.kill(os.getpid(), 11)", "crashed")]
)
def test_its_own_workers_end_after_a_failure(file, tmp_path, monkeypatch, then, message):
    monkeypatch.setattr(hosting, "_SECONDS_TO_END", 0.1)
    with pytest.raises(InputError, match=message):
        called(file(FORKING.format(then=then)))
    assert have_ended(tmp_path)


@needs_fork
def test_it_ends_with_its_workers_when_plrgui_is_killed(file, tmp_path):
    source = file(FORKING.format(then="time.sleep(60)"))
    with python("-m", "plrgui", "integrate", source.path, "-s", 2) as host:
        assert eventually(lambda: (tmp_path / "pids").exists() and (tmp_path / "pids").read_text())
        os.kill(host.pid, signal.SIGKILL)
    assert have_ended(tmp_path)


@pytest.mark.parametrize("name", ["model.v2.py", "json.py"])
def test_a_file_of_any_name_can_use_multiprocessing(file, name):
    text = """
        import multiprocessing
        def double(y): return 2 * y
        def f(x):
            if not pools:
                pools.append(multiprocessing.get_context("spawn").Pool(1))
            return pools[0].apply(double, [x[:, 0]])
        pools = []
    """
    assert np.array_equal(called(file(text, name))[0], 2 * POINTS[:, 0])


def test_plots_do_not_wait_and_any_letter_can_be_printed(file, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "TkAgg")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")  # as pipes have on Windows
    text = "import os\ndef f(x):\n    print('σ', os.environ['MPLBACKEND'])\n    return x[:, 0]"
    with HostedFunction(file(text)) as function:
        function(POINTS)
    assert '"σ Agg"' in function.remarks()


def test_what_a_file_tells_of_its_function(file):
    source = file("inputs = {'a': (1, 3), 'b': (0, 2)}\ndef f(x): return x[:, 0], x[:, 1], x[:, 0]")
    with HostedFunction(source) as function:
        assert (function.description.s, function.description.ignores_inputs) == (None, True)
    with HostedFunction(replace(source, uses_inputs=True)) as function:
        description = function.description
        assert function(POINTS[:, :2]).shape[1] == function.outputs == 3
    assert (description.s, description.names) == (2, ("a", "b"))
    assert "1.0 + (3.0 - 1.0) * x[:, 0]" in description.lines_to_units()


def test_several_processes_give_the_same_values_of_one_output(file):
    source = file("import math\ndef f(a, b, c): return a, math.exp(b * c)")
    expected = called(source)[0][:, 1]
    assert expected == pytest.approx(np.exp(POINTS[:, 1] * POINTS[:, 2]))
    assert np.array_equal(called(replace(source, workers=2, output=1))[0], expected)


def test_a_failure_is_said_again_and_an_exception_does_not_end_the_process(file):
    with HostedFunction(file("1 / 0")) as function:
        for _ in range(2):
            with pytest.raises(InputError, match="ZeroDivisionError"):
                function(POINTS)
    text = "def f(x):\n    assert x.max() < 1\n    return x[:, 0]"
    with HostedFunction(replace(file(text), workers=2)) as function:
        function(POINTS)
        with pytest.raises(InputError, match="AssertionError"):
            function(POINTS + 1)
        assert np.array_equal(function(POINTS[::-1]), POINTS[::-1, 0])


@pytest.mark.parametrize("name", ["guest.py", "../calling.py", "units.py"])
def test_what_the_user_s_python_runs_is_for_version_3_8_without_plrgui(name):
    text = (Path(guest.__file__).parent / name).read_text(encoding="utf-8")
    nodes = ast.walk(ast.parse(text, feature_version=(3, 8)))
    assert not [x for x in nodes if isinstance(x, ast.ImportFrom) and "plrgui" in x.module]
