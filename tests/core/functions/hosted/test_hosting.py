"""Users' files, run in a process of their own."""

import sys
import textwrap

import numpy as np
import psutil
import pytest

from plrgui.core import InputError
from plrgui.core.functions.hosted import hosting
from plrgui.core.functions.hosted.hosting import FunctionFile, HostedFunction
from plrgui.core.functions.hosted.outline import outline
from plrgui.core.support.progress import watching

POINTS = np.random.default_rng(1).random((50, 3))


@pytest.fixture
def file(tmp_path):
    def write(text, name="mine.py"):
        (tmp_path / name).write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return FunctionFile(tmp_path / name, "f")

    before = set(psutil.Process().children())
    yield write
    assert set(psutil.Process().children()) <= before


def called(source):
    with HostedFunction(source) as function:
        return function(POINTS), function.remarks()


@pytest.mark.parametrize(
    ("body", "taken"),
    [
        ("x[:, 0] * (x**2).sum(axis=1)", "(n, s) array"),
        ("x[0] * sum(t * t for t in x)", "one point"),
        ("x @ [1, 0, 0] * (x**2).sum()", "one point"),
    ],
)
def test_either_kind_of_function_and_which_was_assumed(file, body, taken):
    values, remarks = called(file(f"def f(x):\n    return {body}"))
    assert values == pytest.approx(POINTS[:, 0] * (POINTS**2).sum(axis=1))
    assert taken in remarks


def test_neighbours_printing_and_edits(file):
    file("SCALE = 2", "pilot.py")  # a module of plrgui's own has this name too
    text = """
        import os
        from pilot import SCALE
        def f(x):
            print("noise " * 100_000)
            os.write(1, b"\\xff raw\\ndone\\n")
            return SCALE * x[:, 0]
        if __name__ == "__main__":
            raise SystemExit
    """
    values, remarks = called(file(text))
    assert np.array_equal(values, 2 * POINTS[:, 0])
    assert "last printed" in remarks
    file("SCALE = 3", "pilot.py")
    assert np.array_equal(called(file(text.replace("0]", "1]")))[0], 3 * POINTS[:, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def f(x):\n    y = x[:, 0]\n    return y * z", "mine.py, line 3: NameError: name 'z'"),
        ("def f(x):\n    y = float(x[0])\n    return x[7]", "mine.py, line 3: IndexError"),
        ("def f(x):\n    y = x[:, 0]\n    return x[:, 7]", "mine.py, line 3: IndexError: index 7"),
        ("import numpy\ndef f(x):\n    return numpy.linalg.inv(x)", "line 3: LinAlgError"),
        ("def f(x):\n    return (", "mine.py, line 2"),
        ("import no_such_package", "line 1: ModuleNotFoundError.*Choose the Python"),
        ("def g(x): pass", "mine.py has no function named f"),
        ("def f(x): return x[:0]", r"shape \(0, 3\)"),
        ("def f(x): return input()", "EOFError"),
        ("import sys\ndef f(x): sys.exit(3)", "line 2: SystemExit: 3"),
        (
            "import os\ndef f(x):\n    print('bye')\n    os._exit(3)",
            'status 3. It last printed "bye"',
        ),
        ("import os\ndef f(x): os.abort()", "crashed|ended with status"),
    ],
)
def test_what_goes_wrong_is_said_with_the_user_s_own_line(file, text, message):
    with pytest.raises(InputError, match=message):
        called(file(text))


def test_a_hang_is_pointed_out_and_cancelled(file, monkeypatch):
    monkeypatch.setattr(hosting, "_PATIENCE_SECONDS", 0.1)
    source, heard = file("def f(x):\n    while True: pass"), []

    def cancel_once_told(_):
        if heard:
            raise KeyboardInterrupt

    with (
        pytest.raises(KeyboardInterrupt),
        watching(cancel_once_told),
        HostedFunction(source, heard.append) as function,
    ):
        function(POINTS)
    assert "has not answered" in heard[0]


def test_another_python_needs_only_numpy(file, tmp_path, monkeypatch):
    source = file("import sys\ndef f(x): return 0 * x[:, 0] + ('plrgui' in sys.modules)")
    assert not called(FunctionFile(source.path, "f", sys.executable))[0].any()
    with pytest.raises(InputError, match="Cannot start the Python"):
        called(FunctionFile(source.path, "f", str(tmp_path / "nowhere")))
    file("raise ModuleNotFoundError(\"No module named 'numpy'\")", "numpy.py")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(InputError, match=r"No module named 'numpy'.*Choose the Python"):
        called(source)


def test_names_are_listed_without_running_anything(file):
    source = file("raise SystemExit\ndef a(): pass\ndef b(x, y=1): pass\ndef c(x, y): pass")
    assert outline(source.path).names == ["b", "c"]
