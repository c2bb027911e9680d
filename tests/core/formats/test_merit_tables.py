"""Tables of merits by m and rule, as CSV, Markdown and LaTeX."""

import csv
import subprocess

from plrgui.core.formats.writers.merit_tables import MERIT_TABLE_FORMATS, Column, MeritTable
from tests.support import tool

AWKWARD = r"=γ_j² & 50% | \input{x} <b>"
TABLE = MeritTable(
    "mean square discrepancy B",
    "1/j^2",
    [
        Column("Sobol'", 5, {4: 3.004e-3, 5: 9e-4}),
        Column(AWKWARD, 5, {4: 3.001e-3, 5: 8e-4}, "CBC"),
        Column("CBC", 50, {5: 1e-5}),
    ],
)


def test_csv_keeps_numbers_exact_and_names_the_stand_ins():
    rows = list(csv.reader(MERIT_TABLE_FORMATS["csv"](TABLE).splitlines()))
    assert rows[0][2:4] == [f"'{AWKWARD}, s = 5", f"in place of {AWKWARD}, s = 5"]
    assert rows[1:] == [
        ["4", "0.003004", "0.003001", "CBC", ""],
        ["5", "0.0009", "0.0008", "", "1e-05"],
    ]


def test_only_a_visibly_least_value_of_its_own_s_is_bold():
    lines = MERIT_TABLE_FORMATS["markdown"](TABLE).splitlines()
    assert lines[4:6] == [
        "| 4 | 3.00E-03 | 3.00E-03† |  |",
        "| 5 | 9.00E-04 | **8.00E-04** | 1.00E-05 |",
    ]
    assert lines[2].replace(r"\|", "").count("|") == 5


def test_latex_compiles_whatever_a_rule_is_called(tmp_path):
    body = MERIT_TABLE_FORMATS["latex"](TABLE)
    document = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "table.tex").write_text(document, encoding="utf-8")
    command = [tool("pdflatex"), "-halt-on-error", "-interaction=batchmode", "table.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
