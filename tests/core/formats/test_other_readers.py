"""Exports as QMCPy and LaTeX take them."""

import io
import subprocess
import sys

import numpy as np
import pytest

from plrgui.core import DigitalNet, construct, save
from plrgui.core.analysis.published import recompute
from plrgui.core.formats.writers.published_tables import TABLE_FORMATS
from plrgui.core.support.memo import Memo
from tests.support import python, tool

RULE = construct(6, 45, "1/j^2")
NET = DigitalNet(np.random.default_rng(1).integers(2**64, size=(3, 5), dtype=np.uint64), 64)


def run(folder, *command):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def test_latex_compiles(tmp_path):
    save(construct(4, 2, "1", interlacing=2), tmp_path / "laced.tex")
    save(RULE, tmp_path / "rule.tex", weights="subsets: {1,2}=1")
    save(NET, tmp_path / "net.tex", weights="pod: k! | (j<3)/j^2")
    (tmp_path / "tables.tex").write_text(TABLE_FORMATS["latex"](recompute(Memo(), "cbc")))
    body = r"\input{rule}\input{net}\input{laced}\input{tables}"
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    log = run(tmp_path, tool("pdflatex"), "-halt-on-error", "all.tex")
    assert "Output written" in log
    assert "Overfull" not in log


@pytest.mark.filterwarnings("ignore")
def test_qmcpy_generates_our_points(tmp_path, monkeypatch):
    from qmcpy import DigitalNetB2

    class LocalFiles:
        """In place of the look-up that asks the web first."""

        def exists(self, name):
            return name == str(tmp_path / "rule.txt")

        def open(self, name):
            return io.StringIO((tmp_path / "rule.txt").read_text())

    monkeypatch.setattr(sys.modules[DigitalNetB2.__module__], "DataSource", LocalFiles)
    save(RULE, tmp_path / "rule.txt", format="dnet")
    for source in str(tmp_path / "rule.txt"), RULE.matrices.copy():
        net = DigitalNetB2(RULE.s, randomize=False, generating_matrices=source, msb=True)
        assert np.array_equal(net.gen_samples(64, warn=False), RULE.points("none"))


def test_the_library_loads_neither_qt_nor_scipy_stats():
    code = "import sys, plrgui.core; print({'PySide6', 'scipy.stats'} & set(sys.modules))"
    assert python("-c", code).communicate()[0] == "set()\n"
