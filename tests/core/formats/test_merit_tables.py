"""Tables of merits by m and rule, as CSV, Markdown and LaTeX."""

import csv
import re
import subprocess
from dataclasses import replace

import pytest

from plrgui.core.formats.writers.latex import latex_prose, latex_weights
from plrgui.core.formats.writers.merit_tables import MERIT_TABLE_FORMATS, Column, MeritTable
from tests.support import tool

AWKWARD = r"=γ_j² & 50% | \input{x} <b>"
WEIGHTS = {
    "0.9^j": r"$\gamma_j = 0.9^{j}$",
    "j^(-3/2)": r"$\gamma_j = j^{-3/2}$",
    "1/(2*j)^2": r"$\gamma_j = 1/(2 \cdot j)^{2}$",
    "1/j*2-(j-1)": r"$\gamma_j = (1/j) \cdot 2 - (j - 1)$",
    "1e-5*exp(-sqrt(j))": r"$\gamma_j = 10^{-5} \cdot \exp(-\sqrt{j})$",
    "min(1, 4/j)*(j<=s/2)": r"$\gamma_j = \min(1, 4/j) \cdot [j \le s/2]$",
    "0.5, 0.25, 2.5e-07, 0, 0": r"$\gamma_j = 0.5, 0.25, 2.5 \times 10^{-7}, \dots$",
    "order: 1, 0.5": r"$\Gamma_k = 1, 0.5$",
    "pod: (k!)^2 | 1/j^2": r"$\Gamma_k = (k!)^{2}$, $\gamma_j = 1/j^{2}$",
    "subsets: {1,2}=1 {3}=0.5": r"$\gamma_{\{1,2\}} = 1$, $\gamma_{\{3\}} = 0.5$",
    "classical": r"$\gamma_{\{1, \dots, s\}} = 1$",
    "not % weights": r"\texttt{not \% weights}",
}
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
        "| 4 | 3.00×10⁻³ | 3.00×10⁻³† |  |",
        "| 5 | 9.00×10⁻⁴ | **8.00×10⁻⁴** | 1.00×10⁻⁵ |",
    ]
    assert lines[2].replace(r"\|", "").count("|") == 5


def test_ratios_follow_each_rule_from_the_chosen_m_on():
    table = replace(wide_table(1), has_ratios=True, smallest_m=16)
    assert list(csv.reader(MERIT_TABLE_FORMATS["csv"](table).splitlines()))[1:] == [
        ["16", "4e-12", "1e-12", "0.25"]
    ]
    source = MERIT_TABLE_FORMATS["latex"](replace(table, label="my {rules}%"))
    assert r"16 & $4.00{\times}10^{-12}$ & {\boldmath$1.00{\times}10^{-12}$} & 0.25 \\" in source
    assert r"\label{tab:my-rules}" in source
    assert r"for $s = 20$ and the weights $\gamma_j = 1/j^{2}$." in source


@pytest.mark.parametrize(("weights", "mathematics"), WEIGHTS.items())
def test_weights_become_mathematics(weights, mathematics):
    assert latex_weights(weights) == mathematics


def test_prose_keeps_text_as_text():
    text = "CBC's for weights 1 and weights 1/j^2, q14 = 306, s = 1,000; B is 1.20e-06 in m.txt, 5%"
    assert latex_prose(text, ["1", "1/j^2"]) == (
        r"CBC's for weights $\gamma_j = 1$ and weights $\gamma_j = 1/j^{2}$, $q_{14} = 306$, "
        r"$s = 1{,}000$; $B$ is $1.20 \times 10^{-6}$ in m.txt, 5\%"
    )


def wide_table(count):
    sobol, ours = (dict.fromkeys(range(1, 17), merit) for merit in (4e-12, 1e-12))
    weights = "pod: k! | 1/j^2"
    rule = Column(f"Tuned sequence for weights {weights}", 20, ours, "", sobol, weights)
    return MeritTable("merit", "1/j^2", [Column("Sobol'", 20, sobol), *[rule] * count])


def test_latex_compiles_and_fits_the_page_whatever_it_holds(tmp_path):
    tables = [TABLE, *map(wide_table, (5, 6, 12))]
    tables += [replace(table, has_ratios=True) for table in tables]
    body = "\\clearpage\n".join(map(MERIT_TABLE_FORMATS["latex"], tables))
    body += "\n\n".join(map(latex_weights, WEIGHTS))
    document = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "table.tex").write_text(document, encoding="utf-8")
    command = [tool("pdflatex"), "-halt-on-error", "-interaction=batchmode", "table.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    log = (tmp_path / "table.log").read_text(errors="replace")
    assert re.findall("Overfull.*|Float too large.*", log) == []


def test_only_a_table_that_would_be_cramped_fills_the_line():
    narrow, tight = (MERIT_TABLE_FORMATS["latex"](wide_table(count)) for count in (2, 5))
    assert r"\begin{tabular}{r@{\hspace{12pt}}l" in narrow
    assert tight.count(r"\begin{tabular*}{\linewidth}") == 1
