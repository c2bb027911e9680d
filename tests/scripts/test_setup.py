"""Getting started: the environment, and Qt's system libraries."""

import io
import os
import shutil
import subprocess
import sys
import venv
import zipfile
from types import SimpleNamespace

import pytest

from plrgui import __version__
from plrgui.cli import desktop, main
from plrgui.core import InputError
from scripts import bootstrap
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
@pytest.mark.parametrize(
    ("is_root", "typed", "installs"),
    [
        (False, None, False),
        (True, None, True),
        (True, "\n", True),
        (True, "n\n", False),
        (True, "", False),
    ],
)
def test_missing_libraries_are_installed_or_named(monkeypatch, capsys, is_root, typed, installs):
    commands, terminal = [], io.StringIO(typed)

    def run(command, **_):
        commands.append(command)
        return subprocess.CompletedProcess(command, 0)

    terminal.isatty = lambda: typed is not None
    monkeypatch.setattr(sys, "stdin", terminal)
    monkeypatch.setattr(desktop, "_loads", lambda name: bool(commands) or "icccm" not in name)
    monkeypatch.setattr(shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 0 if is_root else 1000)
    monkeypatch.setattr(subprocess, "run", run)
    if installs:
        desktop.require_libraries("xcb")
        assert commands[-1] == ["apt-get", "-qq", "install", "-y", "libxcb-icccm4"]
        assert ("no terminal" if typed is None else "[Y/n]") in capsys.readouterr().err
    else:
        with pytest.raises(InputError, match=r"sudo apt-get install libxcb-icccm4$"):
            desktop.require_libraries("xcb")
        assert commands == []


class Clone:
    """Of a project with our scripts and one tiny dependency."""

    def __init__(self, folder):
        self.root, self.wheels = folder / "my clône", folder / "wheels"
        self.venv = self.root / ".venv"
        shutil.copytree(ROOT / "scripts", self.root / "scripts")
        (self.root / "pyproject.toml").write_text('[project]\ndependencies = ["tiny>=1.0"]')
        (self.root / "app.py").write_text(
            "import sys\nfrom scripts.bootstrap import ensure_dependencies\n"
            "ensure_dependencies()\nimport tiny\nprint(tiny.WORD, sys.argv[1])"
        )
        self.wheels.mkdir()

    def publish(self):
        with zipfile.ZipFile(self.wheels / "tiny-1.0-py3-none-any.whl", "w") as wheel:
            wheel.writestr("tiny.py", "WORD = 'ready'")
            wheel.writestr(
                "tiny-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: tiny\nVersion: 1.0"
            )
            wheel.writestr("tiny-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
            wheel.writestr("tiny-1.0.dist-info/RECORD", "")

    def start(self):
        offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(self.wheels)}
        environment = os.environ | offline | {"PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, self.root / "app.py", "two words"]
        return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("machine", "minor", "is_refused"),
    [("x86_64", 14, True), ("x86_64", 13, False), ("arm64", 14, False)],
)
def test_a_mac_is_told_if_its_python_has_no_numba(monkeypatch, machine, minor, is_refused):
    mac = SimpleNamespace(platform="darwin", version_info=(3, minor), exit=(said := []).append)
    monkeypatch.setattr(bootstrap, "sys", mac)
    monkeypatch.setattr(bootstrap, "platform", SimpleNamespace(machine=lambda: machine))
    bootstrap._require_numba_for_this_python()
    assert ("3.11, 3.12 or 3.13" in "".join(said)) == is_refused


@pytest.mark.slow
def test_the_environment_is_made_once_and_a_failed_install_recovers(tmp_path):
    clone = Clone(tmp_path)
    failed = clone.start()
    assert "Run this command again" in failed.stderr
    assert "Traceback" not in failed.stderr
    clone.publish()
    first, second = clone.start(), clone.start()
    assert "Installing the dependencies" in first.stderr
    assert first.stdout == second.stdout == "ready two words\n"
    assert second.stderr == ""
    assert list(clone.venv.rglob("tiny.*.pyc"))


def test_someone_else_s_environment_without_pip_is_used_and_kept(tmp_path):
    clone = Clone(tmp_path)
    venv.create(clone.venv, symlinks=os.name != "nt")
    (clone.venv / "mine.txt").write_text("precious")
    assert clone.start().returncode == 1
    clone.publish()
    assert clone.start().stdout == clone.start().stdout == "ready two words\n"
    assert (clone.venv / "mine.txt").read_text() == "precious"


@pytest.mark.parametrize("obstacle", ["a broken environment", "a file", "a read-only clone"])
def test_where_venv_is_of_no_use_another_folder_is_taken(tmp_path, monkeypatch, obstacle):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(bootstrap, "ROOT", tmp_path)
    assert bootstrap._environment_folder() == tmp_path / ".venv"
    if obstacle == "a read-only clone":
        monkeypatch.setattr(type(tmp_path), "mkdir", refuse)
    elif obstacle == "a file":
        (tmp_path / ".venv").touch()
    else:
        (tmp_path / ".venv" / "lib").mkdir(parents=True)
    assert not bootstrap._environment_folder().is_relative_to(tmp_path)


def test_the_citation_names_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
