"""Exports as QMCPy, SciPy, compilers and interpreters take them."""

import io
import subprocess
import sys

import numpy as np
import pytest

from plrgui.core import (
    DigitalNet,
    construct,
    save,
    sobol_net,
)
from plrgui.core.analysis.published import recompute
from plrgui.core.formats.writers.published_tables import TABLE_FORMATS
from plrgui.core.support.memo import Memo
from tests import literal
from tests.support import python, tool

RULE = construct(6, 45, "1/j^2")
NET = DigitalNet(np.random.default_rng(1).integers(2**64, size=(3, 5), dtype=np.uint64), 64)


def run(folder, *command):
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def runner(language, folder):
    """The file's name, and a function from a seed to the printed points."""

    def compiled(*seed):
        run(folder, tool("cc"), "-std=c99", "-Wall", "-Wextra", "-Werror", "rule.c", "-o", "rule")
        return run(folder, folder / "rule", *seed)

    def octave(*seed):
        code = f"dlmwrite(stdout, rule_points({''.join(seed)}), ' ', 'precision', '%.17g')"
        return run(folder, tool("octave-cli"), "--norc", "--eval", code)

    return {
        "python": ("rule.py", lambda *seed: run(folder, sys.executable, "rule.py", *seed)),
        "c": ("rule.c", compiled),
        "matlab": ("rule_points.m", octave),
        "r": ("rule.R", lambda *seed: run(folder, tool("Rscript"), "rule.R", *seed)),
    }[language]


@pytest.mark.parametrize("language", ["python", "c", "matlab", "r"])
@pytest.mark.parametrize(
    "net",
    [RULE, NET, construct(1, 1, "1"), construct(5, 2, "1", interlacing=3)],
    ids=["rule", "net", "smallest", "interlaced"],
)
def test_exported_programs(tmp_path, language, net):
    name, execute = runner(language, tmp_path)
    save(net, tmp_path / name)
    plain, first, again, other = (
        np.loadtxt(io.StringIO(execute(*seed)), ndmin=2) for seed in ([], ["7"], ["7"], ["8"])
    )
    assert np.array_equal(plain, net.points("none"))
    assert np.array_equal(first, again)
    assert not np.any(first == other)
    assert np.all((first >= 0) & (first < 1))
    for shape in range(net.m + 1):
        scale = 2.0 ** np.array([shape, net.m - shape])
        counts = [
            sorted(np.unique(np.floor(x[:, [0, -1]] * scale), axis=0, return_counts=True)[1])
            for x in (plain, first)
        ]
        assert counts[0] == counts[1]


@pytest.mark.parametrize("net", [RULE, NET], ids=["rule", "net"])
def test_the_c_program_is_c_plus_plus_too(tmp_path, net):
    save(net, tmp_path / "rule.cpp", "c")
    run(tmp_path, tool("c++"), "-Wall", "-Wextra", "-Werror", "rule.cpp", "-o", "rule")
    printed = run(tmp_path, tmp_path / "rule")
    assert np.array_equal(np.loadtxt(io.StringIO(printed)), net.points("none"))


def test_the_r_program_leaves_the_random_numbers_as_they_were(tmp_path):
    save(NET, tmp_path / "rule.R")
    code = (
        'source("rule.R"); x <- rule_points(7); cat(exists(".Random.seed"), ""); set.seed(1); '
        "before <- .Random.seed; x <- rule_points(7); cat(identical(before, .Random.seed))"
    )
    assert run(tmp_path, tool("Rscript"), "-e", code) == "FALSE TRUE"


@pytest.mark.parametrize("language", ["python", "c", "matlab", "r"])
def test_exported_programs_scramble_the_components_and_then_interlace(tmp_path, language):
    name, execute = runner(language, tmp_path)
    net = construct(4, 2, "1", search="net", interlacing=2)
    printed = []
    for each in net, DigitalNet(net.matrices, net.digits):
        save(each, tmp_path / name)
        printed.append(np.loadtxt(io.StringIO(execute("7"))))
    expected = [[literal.interlaced(pair) for pair in x.reshape(2, 2)] for x in printed[1]]
    assert printed[0].tolist() == expected


@pytest.mark.parametrize("language", ["python", "c"])
@pytest.mark.parametrize(
    "net",
    [
        RULE,
        NET,
        construct(5, 2, "1", interlacing=3),
        sobol_net(32, 2, 2).leading(6),
        DigitalNet([[1, 2, 3]], 2),
    ],
    ids=["rule", "net", "interlaced rule", "interlaced net", "few digits"],
)
def test_exported_programs_give_the_library_s_owen_points(tmp_path, language, net):
    name, execute = runner(language, tmp_path)
    save(net, tmp_path / name)
    for seed in 0, 2**64 - 7:
        printed = np.loadtxt(io.StringIO(execute(str(seed), "owen")), ndmin=2)
        assert np.array_equal(printed, net.points("owen", seed))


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
