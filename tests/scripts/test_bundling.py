"""The rules by which scripts/bundle.py fills the standalone folder."""

import configparser
import json
import os
import pkgutil
import re
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QImageReader

import plrgui
from scripts.bundling import contents, desktop_entry, icons, licences
from tests.support import ROOT, python

SVG = ROOT / "resources" / "icon.svg"


def test_every_module_of_the_package_is_collected():
    found = {module.name for module in pkgutil.walk_packages(plrgui.__path__, "plrgui.")}
    assert set(contents.own_modules(ROOT / "plrgui")) == found | {"plrgui"}


def test_the_window_and_a_user_s_file_need_no_module_that_is_left_out():
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({contents.EXCLUDED_MODULES})); "
        f"import plrgui.views.application, openpyxl, {', '.join(contents.FOR_USERS_FILES)}"
    )
    assert python("-c", program).communicate(timeout=120)[1] == ""


@pytest.mark.parametrize(
    ("name", "is_wanted"),
    [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/plugins/iconengines/qsvgicon.dll", True),
        ("pyqtgraph/colors/maps/viridis.csv", True),
        ("libzstd.so.1", True),
        ("PySide6/Qt/plugins/platformthemes/libqgtk3.so", False),
        ("PySide6/Qt/translations/qtbase_de.qm", False),
        ("libstdc++.so.6", False),
    ],
)
def test_which_files_are_wanted(name, is_wanted):
    assert contents.is_wanted_file(name) == is_wanted


def test_a_library_goes_with_the_last_file_that_links_to_it():
    plugins, qt = "PySide6/Qt/plugins/platforms", "PySide6/Qt/lib"
    kept = {
        f"{plugins}/libqxcb.so": ["Gui.so", "libdbus-1.so.3"],
        f"{qt}/Gui.so": ["libzstd.so"],
        "libzstd.so": [],
        "libpython3.11.so": [],
    }
    dropped = {
        f"{plugins}/libqvnc.so": ["Gui.so", "Network.so"],
        f"{qt}/Network.so": ["libkrb5.so"],
        "libkrb5.so": [],
        "libdbus-1.so.3": ["libsystemd.so"],
        "libsystemd.so": [],
        "libunlinked.so": [],
    }
    links = kept | dropped
    binaries = contents.needed_binaries([(x, x, "BINARY") for x in links], links.__getitem__)
    assert [name for name, *_ in binaries] == list(kept)


def test_links_and_frameworks_go_with_their_libraries():
    def belonging_to(name):
        framework = f"lib/{name}.framework"
        return [
            (f"lib{name}.so", f"lib/lib{name}.so", "SYMLINK"),
            (name, f"{framework}/Versions/A/{name}", "SYMLINK"),
            (f"{framework}/Versions/Current", "A", "SYMLINK"),
            (f"{framework}/Versions/A/Resources/Info.plist", "source", "DATA"),
        ]

    libraries = [(x, "", "BINARY") for x in ("lib/libGui.so", "lib/Gui.framework/Versions/A/Gui")]
    kept = [*libraries, *belonging_to("Gui")]
    assert contents.without_loose_links([*kept, *belonging_to("Network")]) == kept


@pytest.mark.parametrize(("kind", "largest"), [("ico", 256), ("icns", 1024)])
def test_qt_s_own_readers_read_the_icons(kind, largest, tmp_path):
    (path := tmp_path / f"icon.{kind}").write_bytes(getattr(icons, kind)(SVG))
    reader = QImageReader(str(path))
    assert reader.imageCount() == 6
    assert reader.jumpToImage(5)
    image: QImage = reader.read()
    assert image.size() == QSize(largest, largest)
    assert image.pixelColor(largest // 2, 2).name() == "#0072b2"
    assert kind == "ico" or struct.unpack(">4xI", path.read_bytes()[:8]) == (path.stat().st_size,)


def command_of(entry, place):
    """The words of Exec, by the rules of the Desktop Entry Specification."""
    parser = configparser.RawConfigParser()
    parser.read_string(entry)
    line = parser["Desktop Entry"]["Exec"].replace("\\\\", "\\")
    words = [
        re.sub(r"\\(.)", r"\1", quoted) or plain
        for quoted, plain in re.findall(r'"((?:\\.|[^"\\])*)"|(\S+)', line)
    ]
    return [str(place) if x == "%k" else x.replace("%%", "%") for x in words if x != "%f"]


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are Linux's")
@pytest.mark.parametrize("name", ["a folder", '5% "of" $HOME\\`x`'])
def test_both_desktop_entries_start_the_program(name, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    (program := tmp_path / name / "plrgui").parent.mkdir()
    program.write_text("#!/bin/sh\necho started $#")
    program.chmod(0o755)
    assert desktop_entry.add_to_menu(program) == 0
    installed = (tmp_path / "applications" / "plrgui.desktop").read_text()
    for entry in (installed, desktop_entry.travelling_entry()):
        command = command_of(entry, program.with_name("plrgui.desktop"))
        assert subprocess.check_output(command) == b"started 0\n"


def test_each_file_is_traced_to_its_licence(tmp_path):
    sources = [Path(np.__file__), Path(os.__file__), Path(plrgui.__file__)]
    licences.write(licences.parts_of(sources), tmp_path)
    held = {path.name.lower() for path in tmp_path.iterdir()}
    assert held == {"readme.txt", "numpy", "plrgui", "python"}
    assert "NumPy Developers" in (tmp_path / "numpy" / "LICENSE.txt").read_text(encoding="utf-8")
    assert np.__version__ in (tmp_path / "README.txt").read_text()


def test_a_file_of_unknown_origin_stops_the_build(tmp_path):
    with pytest.raises(licences.UnknownLicenceError, match=r"libstray\.so"):
        licences.parts_of([tmp_path / "libstray.so"])


def test_conda_s_libraries_are_not_taken_for_python_s(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    text = tmp_path / "info" / "licenses" / "LICENSE"
    for path in (text, tmp_path / "conda-meta" / "history"):
        path.parent.mkdir(parents=True)
        path.touch()
    record = {"name": "bzip2", "version": "1", "files": ["bz2.dll"]}
    record["extracted_package_dir"] = str(tmp_path)
    (tmp_path / "conda-meta" / "bzip2.json").write_text(json.dumps(record))
    assert licences.Part("bzip2", "1", (text,)) in licences.parts_of([tmp_path / "bz2.dll"])
    with pytest.raises(licences.UnknownLicenceError):
        licences.parts_of([tmp_path / "other.dll"])
