"""Other programs' layouts, in small samples of our own."""

import contextlib
import math

import numpy as np
import pytest
from scipy.stats import qmc

from plrgui.cli import main
from plrgui.core import (
    DigitalNet,
    InputError,
    PolynomialLatticeRule,
    construct,
    load,
    save,
    sobol_net,
)
from plrgui.core.formats.readers.load import recognise
from plrgui.core.pointsets.nets import top_aligned
from plrgui.core.support.files import decode
from plrgui.core.weights.reading.as_weights import as_weights
from tests.support import DATA, close

INPUTS = DATA / "inputs"
RULE = PolynomialLatticeRule(19, [1, 10, 8])
SOBOL = sobol_net(32, 5)
WITH_POLYNOMIALS = "2 1 0 1\n3 2 1 1 3\n4 3 1 1 3 1\n5 3 2 1 1 1"
INITIAL = "1\n1 3\n1 3 1\n1 1 1"
COUNTS = "4 // Number of columns\n4 // Number of rows\n16 // Number of points\n"
LATNET_RULE = "# Parameters for a polynomial lattice rule in base 2\n"
LATNET_NET = "# Parameters for a digital net in base 2\n"
INTERLACED = "1\n3 # Interlacing factor\n3 # Number of components\n"

LAYOUTS = {
    "Joe and Kuo": (f"d       s       a       m_i \n{WITH_POLYNOMIALS} \n", SOBOL),
    "Joe and Kuo, bare": (WITH_POLYNOMIALS, SOBOL),
    "soboljk": (f"# soboljk\n# 5 dimensions\n{WITH_POLYNOMIALS}\n", SOBOL),
    "sobol": (f"# sobol\n# 5 dimensions\n{INITIAL}\n", SOBOL),
    "sobol, bare": (INITIAL, SOBOL),
    "LatNet, soboljk": (
        f"# Parameters for Sobol points, in JK format\n5\n8\n# d a\n{WITH_POLYNOMIALS}",
        sobol_net(8, 5),
    ),
    "LatNet, sobol": (
        f"# Initial direction numbers m_{{j,c}} for Sobol points\n5\n8\n{INITIAL}",
        sobol_net(8, 5),
    ),
    "LatNet, interlaced sobol": (
        "# Parameters m_{j,c} for Sobol points\n1\n2 # Interlacing factor\n2\n8\n1",
        sobol_net(8, 1, 2),
    ),
    "LatNet, a rule": (f"{LATNET_RULE}3\n4\n19\n# Coordinates\n1\n10\n8", RULE),
    "LatNet, an interlaced rule": (
        f"{LATNET_RULE}{INTERLACED}4\n19\n1\n10\n8",
        PolynomialLatticeRule(19, [1, 10, 8], 3),
    ),
    "LatNet, two lists of coefficients": (
        f"{LATNET_RULE}2\n4\n[1 1 0 0 1]\n[1]\n[0 1 0 1]",
        RULE.leading(s=2),
    ),
    "LatNet, a net": (f"{LATNET_NET}1\n2\n31\n{2**30} {2**29}", DigitalNet([[2**30, 2**29]], 31)),
    "LatNet, an interlaced net": (
        f"{LATNET_NET}{INTERLACED}2\n2\n2 1\n2 3\n1 2",
        DigitalNet([[2, 1], [2, 3], [1, 2]], 2, 3),
    ),
    "LatNet, scrambled, s = 2": (
        f"{LATNET_NET}2\n2\n2\n# original\n2 1\n2 3\n# scrambling\n3 1\n2 1\n# scrambled\n3 1\n2 3",
        DigitalNet([[3, 1], [2, 3]], 2),
    ),
    "terminal, a whole run": (
        "====\n Input\n====\nDimension: 3\n\n====\n Result\n====\n"
        "Polynomial Lattice - Modulus = 19 - Generating vector = \n  1\n  10\n  8\nMerit: 0.5\n",
        RULE,
    ),
    "terminal, a rule as a net": (
        f"{COUNTS}3 // Dimension of points\n"
        "Polynomial Digital Net - Modulus = 19 - GeneratingVector =\n  1\n  10\n  8\n",
        RULE,
    ),
    "terminal, Sobol'": (
        f"{COUNTS}5 // Dimension of points\nSobol Digital Net - Direction numbers =\n0\n{INITIAL}",
        sobol_net(4, 5),
    ),
    "terminal, interlaced Sobol'": (
        f"{COUNTS}Sobol Digital Net - Direction numbers = \nCoordinate 1:\n  0 \n  1 \n"
        "Coordinate 2:\n  1 3 \n  1 3 1 \n",
        sobol_net(4, 2, interlacing=2),
    ),
    "terminal, matrices": (
        "Explicit Digital Net - Matrix size = 2x2\nCoordinate 0\n1 0\n0 1\n\n"
        "Coordinate 1\n1 1\n0 1\n",
        sobol_net(2, 2),
    ),
    "terminal, pasted": (
        "```\nPolynomial\xa0Lattice – Modulus = 19 – Generating vector =\n\x1b[32m1\n10\n8\n```",
        RULE,
    ),
    "terminal, interlaced by its kernel": (
        "Figure of merit: Coordinate Uniform with Kernel: IB - interlacing: 3\n"
        "Polynomial Lattice - Modulus = 19 - Generating vector = \n  1\n  10\n  8\nMerit: 0.5\n",
        PolynomialLatticeRule(19, [1, 10, 8], 3),
    ),
    "terminal, matrices of components": (
        "Explicit Digital Net - Matrix size = 2x2\nCoordinate 1:\n  Component 1:\n1 0\n0 1\n\n"
        "  Component 2:\n1 1\n0 1\n",
        sobol_net(2, 1, interlacing=2),
    ),
    "for machines, with the merit and the time": (
        "2 // Number of columns\n2 // Number of rows\n4 // Number of points\n"
        "2 // Dimension of points\n1 // Interlacing factor\nExplicit // Construction method\n"
        "//dim = 0\n1 0\n0 1\n//dim = 1\n1 1\n0 1\n0.25 // Merit\n1e-05 // Time\n",
        sobol_net(2, 2),
    ),
    "JSON, with 1.0 for 1": ('{"modulus": 19.0, "vector": [1.0, 1.0E1, 8], "m": 4.00}', RULE),
    "JSON, matrices with 1.0 for 1": (
        '{"digits": 2.0, "matrices": [[2.0, 0.0], [2.0, 3.0]]}',
        DigitalNet([[2, 0], [2, 3]], 2),
    ),
    "JSON under a comment": ('// the pilot\n{"modulus": 19, "vector": [1, 10, 8]}', RULE),
    "CSV from a spreadsheet": (
        "J,Column 1,Column 2,Digits\n-,[-],[-],(bits)\n1E+00,2,1,2\n2E+00,2,3,2\n",
        sobol_net(2, 2),
    ),
    "dnet": ("# dnet\n2 # base\n2\n4 # points\n2\n2 1\n2 3\n", sobol_net(2, 2)),
    "Magic Point Shop": ("1 2 4 8 16\n1 3 5 15 17\n1 3 6 9 23\n", sobol_net(5, 3)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    text, net = LAYOUTS[layout]
    assert recognise(text).net == net


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_cut_anywhere_gives_a_net_or_a_message(layout):
    text, net = LAYOUTS[layout]
    for end in range(len(text)):
        with contextlib.suppress(InputError):
            assert recognise(text[:end]).net.s <= len(net.matrices)


@pytest.mark.parametrize("header", ["", "d s a m_i\n"])
@pytest.mark.parametrize(
    ("identity", "first"), [("", 0), ("", 1), ("", 2), ("0 0 0\n", 1), ("1 0 0 1\n", 2)]
)
def test_direction_numbers_however_they_are_counted(header, identity, first):
    lines = [f"{j}{line[1:]}" for j, line in enumerate(WITH_POLYNOMIALS.split("\n"), first)]
    assert recognise(header + identity + "\n".join(lines)).net == SOBOL


def test_matrices_that_may_be_wrapped_get_a_notice(tmp_path, capsys):
    (path := tmp_path / "net.txt").write_text("8 4\n2 1\n8 12\n6 9\n")
    with pytest.warns(UserWarning, match="wrapped matrices: if 2 of them"):
        assert load(path, bit_order="top").s == 4
    assert main(["evaluate", str(path), "--bit-order", "top", "--weights", "1"]) == 0
    assert "wrapped matrices" in capsys.readouterr().err
    assert not recognise("8 4\n8 12\n8 4\n8 12\n", "top").notice
    assert "if 2 of them" in recognise("8 4\n2 1\n12 6\n3 3\n", "top").notice
    columns = (SOBOL.leading(6).matrices.reshape(-1, 3)).tolist()  # with more digits than columns
    lines = "".join(f"{a << 20} {b << 20} {c << 20}\n" for a, b, c in columns)
    assert "if 2 of them" in recognise(lines, "top").notice


def test_joe_and_kuo_s_numbers_give_scipy_s_points():
    ours = recognise(LAYOUTS["Joe and Kuo"][0]).net.leading(10).points("none")
    gray = np.arange(1024) ^ np.arange(1024) >> 1
    assert np.array_equal(ours[gray], qmc.Sobol(5, scramble=False).random(1024))


@pytest.mark.parametrize(
    ("name", "net"),
    [
        ("bit-matrices.col", sobol_net(2, 2)),
        ("latnet-sobol.txt", sobol_net(32, 4)),
        ("latnet-coefficients.txt", RULE),
        ("latnet-terminal.txt", RULE),
        ("latnet-old-explicit.txt", sobol_net(2, 1)),
        ("latnet-lms-blocks.txt", DigitalNet([[3, 1]], 2)),
        ("savetxt.col", sobol_net(2, 2)),
        ("rule-error-cell.csv", RULE.leading(s=2)),
    ],
)
def test_samples_that_are_read(name, net):
    assert load(INPUTS / name) == net


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("paste-thousands.txt", '"2,627" may be one component or several'),
        ("base3.txt", "base 3"),
        ("index-and-vector.txt", "ordinary lattice"),
        ("plattice-no-degree.txt", "Line 4: the degree m belongs here"),
        ("w-note-column.csv", "appears to be a list of weights"),
    ],
)
def test_samples_that_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        load(INPUTS / name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p = 4105\nq = 1, 2 627, 3 139", "one component or several"),
        ("3 # base\n2\n3\n10\n1\n4", "base 3"),
        ("1.0737418e+09 2\n1 3", "lost digits"),
        ("1e+09 2\n1 3", "lost digits"),
        ("1 0\n0 1\n1 1\n0 1", "matrices of bits"),
        ("0.5,0.25\n0.75,0.125\n0.1,0.2\n", "table of points"),
        ("1\n275\n421\n231\n", "vector of an ordinary lattice"),
        ("1, 19, 27, 5", "vector of an ordinary lattice"),
        ('{"modulus": 19.5, "vector": [1]}', "whole number"),
        ('{"modulus": 1.07e9, "vector": [1]}', "whole number"),
        ('{"digits": 64, "matrices": [[9007199254740994.0]]}', "whole numbers"),
        ("import numpy as np\n", "a program"),
        ("<!DOCTYPE html>\n<html>", "web page"),
        ("Ordinary Lattice - Modulus = 1024 - Generating vector = [1, 433]", "ordinary lattice"),
        ("d s a m_i\n2 1 0 1\n3 2 1 1 2", "Line 3: m_2 is 2, but must be odd"),
        ("d s a m_i\n2 1 0 1\n4 3 1 1 3 1", "Line 3: .* coordinate 3"),
        ("# sobol\n1\n1 3\n1 3", "Line 4: there are 2 direction numbers where 3"),
        ("# sobol\n# 5 dimensions\n1\n1 3", "ends after 2 of its 4"),
    ],
)
def test_what_is_not_read_is_told_why(text, message):
    with pytest.raises(InputError, match=message):
        recognise(text)


def test_binary_files_are_named():
    with pytest.raises(InputError, match="a NumPy array"):
        decode(b"\x93NUMPY\x01\x00")


def entries_as_latnet_builder_takes_them(text):
    """Every line after the last comment is one, and single spaces part its numbers."""
    lines = text.split("\n")
    last_comment = max(place for place, line in enumerate(lines) if line[:1] == "#")
    return [[int(word) for word in line.split(" ")] for line in lines[last_comment + 1 :]]


@pytest.mark.parametrize(
    "net",
    [RULE, construct(4, 2, "1", interlacing=2), sobol_net(6, 3), DigitalNet([[2**64 - 1, 5]], 64)],
)
def test_latnet_builder_can_read_our_export(tmp_path, net):
    save(net, path := tmp_path / "net.txt", "latnet")
    entries = entries_as_latnet_builder_takes_them(path.read_text())
    if isinstance(net, PolynomialLatticeRule):
        assert entries == [[q] for q in net.vector]
    else:
        assert entries == (top_aligned(net) >> 33).tolist()
    assert load(path) == net


def test_our_earlier_export_opens_and_so_does_an_edited_one(tmp_path):
    assert load(DATA / "latnet-v1.txt") == sobol_net(4, 3)
    save(RULE, path := tmp_path / "rule.txt", "latnet")
    assert recognise(path.read_text().replace("\n10\n", "\n12\n")).net.vector == (1, 12, 8)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("-t lattice -q 2 -w product:0:0.5,0.2,0.1 -p 1", "0.25, 0.04, 0.01"),
        ("-t lattice -q 2 -w product:0.5 --weights-power 2", "0.5"),
        ("-t lattice -q 1 -w order-dependent:0:4,9 -p 2", "order: 2, 3"),
        ("-t net -q 2 -w product:0.5 -p 1", "0.5"),
        ("-w order-dependent:0:1,2 -w order-dependent:0.5 -q 2", "order: 1.5, 2.5, 0.5"),
        (
            "-w product:0:1,0.5 projection-dependent:1,2:3:3:7 -q 2",
            "subsets: {1}=1 {2}=0.5 {3}=7 {1,2}=3.5",
        ),
    ],
)
def test_the_weights_of_a_header(options, expected):
    header = f"# Input Command Line: -f CU:P2 {options}\n"
    offered = recognise(header + LAYOUTS["LatNet, a rule"][0]).built_for.weights
    values = np.array([[0.3], [0.5], [0.7]])
    ours, theirs = (as_weights(text, 3).subset_sum(values)[0] for text in (offered, expected))
    assert math.isfinite(ours)
    assert ours == close(theirs, 1e-14)


def test_weights_without_an_equivalent_are_not_offered():
    header = "# Input Command Line: -f CU:P2 -w product:0.1 -w file:more.txt\n"
    assert recognise(header + LAYOUTS["LatNet, a rule"][0]).built_for.weights == ""
