"""Points from another tool, evaluated by Warnock's formula."""

import json

import numpy as np
import openpyxl
import pytest
from scipy.stats import qmc

from plrgui.cli import main
from plrgui.core import squared_discrepancy
from plrgui.core.formats.readers import read_points

POINTS = qmc.LatinHypercube(3, rng=1).random(37)
L2_STAR = qmc.discrepancy(POINTS, method="L2-star") ** 2


def text_of(line, header="", first=0):
    lines = (line.format(*x, i=i) for i, x in enumerate(POINTS.tolist(), first))
    return "\n".join([header, *lines]).lstrip("\n") + "\n"


@pytest.fixture
def evaluate(tmp_path, capsys):
    def evaluate(content, *flags):
        path = content if not isinstance(content, str) else tmp_path / "points.txt"
        if isinstance(content, str):
            path.write_text(content)
        status = main(["evaluate", str(path), "--weights", "classical", "--format", "json", *flags])
        printed = capsys.readouterr()
        return json.loads(printed.out) if status == 0 else printed.err

    return evaluate


@pytest.mark.parametrize(
    "text",
    [
        text_of("{},{},{}"),
        text_of("{:.18e} {:.18e} {:.18e}", "# made with seed 1"),
        text_of("{},{},{}", "x1,x2,x3"),
        text_of("{},{},{}", "0,1,2"),
        text_of("{i},{},{},{}", ",0,1,2"),
        text_of('"{i}" {} {} {}', '"V1" "V2" "V3"', first=1),
        text_of("{i};{};{};{}", "Design 7;;;\n\nNr;a;b;c", first=1).replace(".", ","),
        text_of("p{i}\t{}\t{}\t{}", "name\ta\tb\tc"),
        text_of("{},{},{},{i}"),
        text_of("{},{},{}", "u,v,w"),
        text_of("{i},{},{},{}", "Sample,alpha,beta,gamma", first=101),
        text_of("{} {} {}", "Latin hypercube with 37 points"),
    ],
    ids=range(12),
)
def test_tables_give_scipy_s_discrepancy(evaluate, text):
    found = evaluate(text)
    assert (found["points"], found["s"]) == (37, 3)
    assert found["squared_discrepancy"] == pytest.approx(L2_STAR, rel=1e-10)


def test_numbered_headings_give_the_order_of_the_coordinates(tmp_path):
    (path := tmp_path / "x.csv").write_text(text_of("{2},{0},{1}", "x3,x1,x2"))
    assert np.array_equal(read_points.read_points(path).points, POINTS)


def test_a_design_of_corners_and_a_centre_is_a_table_of_points(evaluate):
    assert evaluate("a,b\n0,0\n0,1\n1,0\n1,1\n0.5,0.5\n")["points"] == 5


def test_an_array_and_a_workbook_do_too(evaluate, tmp_path):
    np.save(tmp_path / "x.npy", POINTS)
    book = openpyxl.Workbook()
    for row in ["a", "b", "c"], *POINTS.tolist():
        book.active.append(row)
    book.save(tmp_path / "x.xlsx")
    for name in "x.npy", "x.xlsx":
        assert evaluate(tmp_path / name)["squared_discrepancy"] == pytest.approx(L2_STAR, rel=1e-10)
    part = evaluate(tmp_path / "x.npy", "-m", "4", "-s", "2")["squared_discrepancy"]
    assert part == pytest.approx(qmc.discrepancy(POINTS[:16, :2], method="L2-star") ** 2)


def test_the_compiled_sum_for_product_weights_is_that_of_their_subsets():
    points = np.random.default_rng(2).random((300, 2))
    subsets = squared_discrepancy(points, "subsets: {1}=0.5 {2}=0.25 {1,2}=0.125")
    assert squared_discrepancy(points, "0.5^j") == pytest.approx(subsets, rel=1e-10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n0.5,0.25\n0.1,1.5\n0.3,0.2\n", 'Row 2 (line 3), column 2 "b" has "1.5"'),
        ("0.5,-0.25\n0.1,0.5\n0.3,0.2\n", 'Row 1 (line 1), column 2 has "-0.25"'),
        ("NA,0.25\n0.1,0.5\n0.3,0.2\n", 'Row 1 (line 1), column 1 has "NA"'),
        ("nan,nan\n0.1,0.5\n0.3,0.2\n", 'Row 1 (line 1), column 1 has "nan"'),
        ("0.5,0.25\n0.1,1.0000000000000002\n", 'has "1.0000000000000002"'),
        ("i,a\n1,0.5\n2,0.25\n3,0.1\nTotal,0.85\n", 'Row 4 (line 5), column 1 "i" has "Total"'),
        ("0.5\n0.1,0.5\n0.3,0.2\n0.4,0.6\n", "Row 1 (line 1), column 2 is empty"),
        ("a,b,c\n0.5,0.25,\n0.1,0.5,\n", 'column 3 "c" is empty'),
        ("a,b\n0.5,(0.25)\n0.1,0.5\n", 'has "(0.25)"'),
        ("name,weight\na,0.5\nb,0.25\n", "a list of weights"),
    ],
)
def test_what_is_not_in_the_unit_cube_is_refused_with_its_place(evaluate, text, message):
    assert message in evaluate(text)


def test_arrays_that_are_no_points_are_refused(evaluate, tmp_path, monkeypatch):
    path = tmp_path / "x.npy"
    monkeypatch.setattr(read_points, "MOST_POINTS", 36)
    for array, message in [
        ([[0.5, 0.5], [0.5, np.nan]], 'Row 2, column 2 has "nan"'),
        (np.zeros((2, 3, 4)), "shape (2, 3, 4)"),
        (np.array([{}]), "not an array of numbers"),
        (POINTS, "The limit is 36 points"),
    ]:
        np.save(path, array)
        assert message in evaluate(path)


def test_what_needs_a_net_says_so_and_a_rule_stays_a_rule(evaluate):
    assert "--t-value needs a rule or a net" in evaluate(text_of("{},{},{}"), "--t-value")
    assert "matrices" in evaluate("1 0\n0 1\n1 1\n", "--bit-order", "top")
