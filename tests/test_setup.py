"""Getting started: the environment, and Qt's system libraries."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from plrgui.cli import desktop, main
from plrgui.core import InputError
from tests.support import ROOT

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux is checked")


@on_linux
def test_without_a_display(monkeypatch, capsys):
    for name in "QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY":
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2
    assert "no display" in (message := capsys.readouterr().err)
    assert "plrgui build" in message


@on_linux
@pytest.mark.parametrize("is_root", [False, True])
def test_missing_libraries_are_installed_or_named(monkeypatch, is_root):
    commands = []
    monkeypatch.setattr(desktop, "_loads", lambda name: bool(commands) or "icccm" not in name)
    monkeypatch.setattr(shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 0 if is_root else 1000)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    if is_root:
        desktop.require_libraries("xcb")
        assert commands[-1] == ["apt-get", "-qq", "install", "-y", "libxcb-icccm4"]
    else:
        with pytest.raises(InputError, match=r"sudo apt-get install libxcb-icccm4$"):
            desktop.require_libraries("xcb")


def test_the_environment_is_made_once_and_an_interrupted_install_recovers(tmp_path):
    clone, wheels = tmp_path / "my clône", tmp_path / "wheels"
    shutil.copytree(ROOT / "scripts", clone / "scripts")
    (clone / "pyproject.toml").write_text('[project]\ndependencies = ["tiny>=1.0"]')
    (clone / "app.py").write_text(
        "import sys\nfrom scripts.bootstrap import ensure_dependencies\n"
        "ensure_dependencies()\nimport tiny\nprint(tiny.WORD, sys.argv[1])"
    )
    wheels.mkdir()

    def start():
        offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(wheels)}
        command = [sys.executable, clone / "app.py", "two words"]
        return subprocess.run(command, env=os.environ | offline, capture_output=True, text=True)

    failed = start()
    assert "Run this command again" in failed.stderr
    assert "Traceback" not in failed.stderr
    with zipfile.ZipFile(wheels / "tiny-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny.py", "WORD = 'ready'")
        wheel.writestr(
            "tiny-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: tiny\nVersion: 1.0"
        )
        wheel.writestr("tiny-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr("tiny-1.0.dist-info/RECORD", "")
    first, second = start(), start()
    assert "Installing the dependencies" in first.stderr
    assert first.stdout == second.stdout == "ready two words\n"
    assert second.stderr == ""
