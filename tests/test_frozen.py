"""The standalone program's own branches, without freezing it. See scripts/check_bundle.py."""

import json
import os
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from plrgui import frozen
from plrgui.core.compiling import code_folder
from plrgui.core.functions.hosted.hosting import FunctionFile, HostedFunction
from plrgui.views import application
from tests.support import ROOT, python

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="LD_LIBRARY_PATH is Linux's")


@pytest.fixture
def start_frozen(monkeypatch):
    """Does to the environment what the bootloader and then PyInstaller's hooks do."""

    def start(users_path=None):
        monkeypatch.setattr(sys, "frozen", True, raising=False)
        monkeypatch.setattr(frozen, "_users_variables", {})
        monkeypatch.setenv("QT_PLUGIN_PATH", "/own/plugins")
        monkeypatch.setenv("_PYI_ARCHIVE_FILE", "/bundle/plrgui")
        monkeypatch.setenv("LD_LIBRARY_PATH", f"/bundle:{users_path}")
        if users_path is not None:
            monkeypatch.setenv("LD_LIBRARY_PATH_ORIG", users_path)
        frozen.note_users_environment()
        monkeypatch.setenv("QT_PLUGIN_PATH", "/bundle/plugins")
        monkeypatch.setenv("QML2_IMPORT_PATH", "/bundle/qml")

    return start


@on_linux
@pytest.mark.parametrize("users_path", [None, "", os.environ.get("LD_LIBRARY_PATH", "/own/lib")])
def test_the_user_s_variables_come_back(start_frozen, users_path):
    start_frozen(users_path)
    variables = frozen.users_environment()
    assert variables.get("LD_LIBRARY_PATH") == os.environ.get("LD_LIBRARY_PATH") == users_path
    assert variables["QT_PLUGIN_PATH"] == "/own/plugins"
    assert not {"_PYI_ARCHIVE_FILE", "LD_LIBRARY_PATH_ORIG", "QML2_IMPORT_PATH"} & set(variables)


@on_linux
def test_a_user_s_python_sees_nothing_of_the_folder(start_frozen, tmp_path):
    start_frozen(os.environ.get("LD_LIBRARY_PATH"))
    path = tmp_path / "model.py"
    path.write_text(
        "import os\n"
        "def f(x): return x[:, 0] + sum(v.startswith('/bundle') for v in os.environ.values())"
    )
    with HostedFunction(FunctionFile(path, "f", sys.executable)) as f:
        assert f(np.zeros((4, 1))).tolist() == [0] * 4


def test_without_freezing_the_variables_are_those_of_the_moment(monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", "/set/later")
    assert frozen.users_environment() == dict(os.environ)


@pytest.mark.parametrize(
    "words",
    [[], ["model.py"], ["-m"], ["-m", "10"], ["--help"], ["build", "-m", "4"], ["-u", "rule.txt"]],
)
def test_plrgui_s_own_command_lines_are_left_to_it(words):
    assert not frozen.run_as_python(words)


@pytest.mark.parametrize(
    ("system", "names", "expected"),
    [("win32", ["wine_get_version"], True), ("win32", [], False), ("linux", None, False)],
)
def test_only_wine_is_taken_for_wine(system, names, expected, monkeypatch):
    monkeypatch.setattr(application, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr("ctypes.CDLL", lambda _: SimpleNamespace(**dict.fromkeys(names)))
    assert application.is_under_wine() == expected


def launched(*words, **options):
    process = python(ROOT / "scripts" / "bundling" / "launcher.py", *words, **options)
    return process.communicate(timeout=60)[0].strip()


def test_the_launcher_runs_a_module_or_a_command():
    assert launched("-m", "plrgui", "--version") == launched("--version") != ""


@pytest.mark.parametrize(("flags", "below"), [(["-B", "-u"], {}), ([], {"PLRGUI_AS_PYTHON": "1"})])
def test_the_launcher_runs_a_script_as_python_would(tmp_path, flags, below):
    (tmp_path / "beside.py").write_text("name = 'σ'", encoding="utf-8")
    (script := tmp_path / "script.py").write_text(
        "import os, sys, beside\n"
        "print(__name__, sys.argv[1:], beside.name, os.environ['PLRGUI_AS_PYTHON'])"
    )
    variables = below | {"PYTHONIOENCODING": "ascii"}
    printed = launched(*flags, script, "-m", env=variables, encoding="utf-8")
    assert printed == "__main__ ['-m'] σ 1"


def test_a_script_is_rid_of_qt_s_variables(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import json, os; print(json.dumps([*os.environ]))"
    )
    start = (
        "import os, sys; from plrgui import frozen; sys.frozen = True; "
        "frozen._users_variables.update(os.environ); os.environ['QML2_IMPORT_PATH'] = '/bundle'; "
        "frozen.run_as_python(['-u', sys.argv[1]])"
    )
    names = json.loads(python("-c", start, script).communicate(timeout=60)[0])
    assert "PYTHONPATH" in names
    assert "QML2_IMPORT_PATH" not in names


def test_compiled_code_is_kept_outside_the_folder_and_survives_a_move(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(code_folder, "cache_folder", lambda: tmp_path / "cache")
    found = []
    for place in ("here", "there"):
        monkeypatch.setattr(code_folder, "_SOURCES", tmp_path / place)
        found.append(code_folder.code_folder.__wrapped__())
    assert found[0] == found[1]
    assert list(tmp_path.iterdir()) == [found[0].parent] == [tmp_path / "cache"]
