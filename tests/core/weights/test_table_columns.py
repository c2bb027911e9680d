"""A table's column is taken unasked only where that is plain. Otherwise the user chooses."""

import itertools
import pickle
import random

import pytest

from plrgui.core import InputError
from plrgui.core.weights.reading.as_weights import as_weights, with_files_read
from plrgui.core.weights.reading.tables.columns import ColumnQuestionError

WEIGHTS = [0.3, 0.1, 0.6]

SALIB = """\
                  ST   ST_conf
spot price  0.300000  0.090000
vol         0.100000  0.050000
weight      0.600000  0.030000
                  S1   S1_conf
spot price  0.210000  0.080000
vol        -0.004000  0.070000
weight      0.500000  0.080000
                            S2   S2_conf
(spot price, vol)     0.003000  0.100000
(spot price, weight)  0.040000  0.140000
(vol, weight)         0.002000  0.080000
"""
R_SOBOL = """
Call:
soboljansen(model = f, X1 = a, X2 = b, nboot = 100)

Model runs: 5000

First order indices:
   original  bias std. error
X1     0.20 0.002       0.04
X2    -0.01 0.001       0.03
X3     0.50 0.003       0.05

Total indices:
   original  bias std. error
X1      0.3 0.002       0.04
X2      0.1 0.001       0.03
X3      0.6 0.003       0.05
"""
UQLAB = """\
----------------------------------------
   Total Sobol' indices for output component 1
----------------------------------------
E         load
0.300000  0.100000
weight
0.600000
----------------------------------------
   Sobol' First Order indices for output component 1
----------------------------------------
E         load      weight
0.200000  0.050000  0.500000
Total cost (model evaluations): 5000
"""
DAKOTA = """\
f Sobol' indices:
              Main     Total
           2.0e-01   3.0e-01 x1
           5.0e-02   1.0e-01 x2
           5.0e-01   6.0e-01 x3
       Interaction
           5.0e-02 x1 x2
"""
OPENTURNS = """\
- input dimension=3

| Index | Multi-index | Variance part |
|-------|-------------|---------------|
|     7 | [0,0,1]     | 0.5           |
|     3 | [1,0,0]     | 0.2           |

| Input | Name | Sobol' index | Total index |
|-------|------|--------------|-------------|
|     0 | X1   | 0.2          | 0.3         |
|     1 | X2   | 0.05         | 0.1         |
|     2 | X3   | 0.5          | 0.6         |
"""
PLAIN = {
    "UQLab": UQLAB,
    "Dakota": DAKOTA,
    "OpenTURNS, a chaos": OPENTURNS,
    "OpenTURNS, a sample": "    [ First Total ]\n0 : [ 0.2   0.3   ]\n1 : [ 0.05  0.1   ]\n"
    "2 : [ 0.5   0.6   ]",
    "SALib, a whole problem": f"Samples:\n\t3 parameters\n\t8192 samples\nAnalysis:\n{SALIB}",
    "polars": "shape: (3, 2)\n┌─────┬─────┐\n│ S1  ┆ ST  │\n│ --- ┆ --- │\n│ f64 ┆ f64 │\n"
    "╞═════╪═════╡\n│ 0.2 ┆ 0.3 │\n│ 0.0 ┆ 0.1 │\n│ 0.5 ┆ 0.6 │\n└─────┴─────┘",
    "data.table": "     name  ST\n   <char> <num>\n1:     x3 0.6\n2:     x1 0.3\n3:     x2 0.1",
    "tabulate": "      S1    ST    sd\n--  ----  ----  ----\na   0.25   0.3  0.25\n"
    "b   0.05   0.1  0.5\nc   0.5    0.6  1.5",
    "labels in LaTeX": "name,ST\n$x_{3}$,0.6\n$x_{1}$,0.3\n$x_{2}$,0.1",
    "labels with names": "name,ST (%)\nx3 (gap),0.6\nx1 (load),0.3\nx2_length,0.1",
    "labels in two series": "name,weight\nu2_x,0.3\nu1_x,0.1\nu1_y,0.6",
    "a # over the index": "#,name,sd,weight\n2,b,1.5,0.1\n1,a,2.5,0.3\n3,c,3.5,0.6",
    "a # over a ranking": "#,name,weight\n1,x3,0.6\n2,x1,0.3\n3,x2,0.1",
    "units above a blank line": "name,S1,ST\n,[-],[-]\n\na,0.2,0.3\nb,0.0,0.1\nc,0.5,0.6",
    "values and their errors": "value,std\n0.3,1.5\n0.1,0.02\n0.6,0.03",
    "values and costs": "name,value,cost\na,0.3,120\nb,0.1,80\nc,0.6,45",
    "a mean weight": "name,mean weight,sd\na,0.3,0.1\nb,0.1,0.2\nc,0.6,0.4",
    "a qualified weight": "name,weight (rel.),ST\na,0.3,0.5\nb,0.1,0.2\nc,0.6,0.4",
    "a running total": "name,importance,total\na,0.3,0.3\nb,0.1,0.4\nc,0.6,1",
    "notes, one of them empty": "note,weight\nok,0.3\n,0.1\n2019,0.6",
    "a shuffled id": "foo,id\n0.6,3\n0.3,1\n0.1,2",
    "a named row and no header": "cost,7.5,2.5,1.5\ngamma,0.3,0.1,0.6\nload,4.5,5.5,6.5",
    "a label of two words": "my weights,0.3,0.1,0.6",
    "pandas, turned": ",0,1,2\nname,a,b,c\nscore,0.3,0.1,0.6",
    "groups of variables": "group,name,weight\nA,a,0.3\nA,b,0.1\nB,c,0.6",
    "Julia, a vector": "julia> w\n3-element Vector{Float64}:\n 0.3\n 0.1\n 0.6",
    "Julia, a row": "1×3 Matrix{Float64}:\n 0.3  0.1  0.6",
    "Julia, a frame": "3×2 DataFrame\n Row │ name    weight\n     │ String  Float64\n"
    "─────┼─────────────────\n   1 │ a           0.3\n   2 │ b           0.1\n"
    "   3 │ c           0.6",
    "knitr, a frame": "```\n##   name weight\n## 1    a    0.3\n## 2    b    0.1\n"
    "## 3    c    0.6\n```",
    "knitr, a vector": "## [1] 0.3 0.1 0.6",
    "reprex": "#>   a   b   c \n#> 0.3 0.1 0.6 ",
    "a count": "name,count,share\na,3,0.3\nb,1,0.1\nc,2,0.6",
    "spaces closed up": "variable n ST\n0 a 7.5 0.3\n1 b 2.5 0.1\n2 c 1.5 0.6",
    "variables like statistics": "name,T_min,T_max,T_mean\nweight,0.3,0.1,0.6",
    "a rank first": "rank,variable,importance\n1,x3,0.6\n2,x1,0.3\n3,x2,0.1",
    "a rank last": "name,weight,Rank\na,0.3,2\nb,0.1,3\nc,0.6,1",
    "renumbered by pandas": ",name,ST\n0,x3,0.6\n1,x1,0.3\n2,x2,0.1",
    "renumbered by R": '"","name","Total"\n"1","X3",0.6\n"2","X1",0.3\n"3","X2",0.1',
    "renumbered twice": ",Unnamed: 0,name,ST\n0,0,x3,0.6\n1,1,x1,0.3\n2,2,x2,0.1",
    "an index that agrees": ",name,ST\n2,x3,0.6\n0,x1,0.3\n1,x2,0.1",
    "labels at the right": "gamma;input\n0,6;u_2\n0,3;u_0\n0,1;u_1",
    "nominal values": "parameter,value,ST\nlength,12,0.3\nload,300,0.1\ngap,0.1,0.6",
    "first-order indices": "parameter,S1,ST\nlength,0.2,0.3\nload,-0.002,0.1\ngap,0.5,0.6",
    "a weight's error": "name,weight_sd,weight\na,0.01,0.3\nb,0.02,0.1\nc,0.03,0.6",
    "the only candidate": "j,name,mu_star\n1,a,0.3\n2,b,0.1\n3,c,0.6",
    "SALib": SALIB,
    "SALib, turned": ",a,b,weight\nST,0.3,0.1,0.6\nST_conf,0.1,0.2,0.1\nS1,0.2,0.0,0.5",
    "R's sensitivity": R_SOBOL,
    "R, one column": "Total indices:\n   original\nX1      0.3\nX2      0.1\nX3      0.6",
    "R, a title": "Total indices:\n   weight std. error\nX1 0.3 0.04\nX2 0.1 0.03\nX3 0.6 0.05",
    "a named index": "      rank  foo\nname\na        2  0.3\nb        3  0.1\nc        1  0.6",
    "a total across": ",a,b,c\nFirst,0.2,0.0,0.5\nTotal,0.3,0.1,0.6",
}
DOUBTFUL = {
    "name,value,mu_star\na,0.3,1.5\nb,0.1,2.5\nc,0.6,3.5": "[value]",
    "name,value,foo\na,7.5,0.3\nb,2.5,0.1\nc,1.5,0.6": "[foo]",
    "name,value,ST\na,0.3,0.5\nb,0.1,0.2\nc,0.6,0.4": "[value]",
    "name,sensitivity,ST\na,0.3,0.5\nb,0.1,0.2\nc,0.6,0.4": "[sensitivity]",
    "name,sensitivity,total\na,0.3,0.3\nb,0.1,0.4\nc,0.6,1": "[sensitivity]",
    "name,share,total\na,0.3,0.3\nb,0.1,0.4\nc,0.6,1": "[share]",
    "name,S1,mu_star\na,0.2,0.3\nb,0.0,0.1\nc,0.5,0.6": "[MU_STAR]",
    "name,ST,Total\na,0.3,7.5\nb,0.1,2.5\nc,0.6,1.5": "[2]",
    "name,score,sd\na,3,0.3\nb,1,0.1\nc,2,0.6": "[sd][rows]",
    "name,S1 [-],mu [kg]\na,0.2,0.3\nb,0.0,0.1\nc,0.5,0.6": "[mu [kg]]",
    "7.5,0.3\n2.5,0.1\n1.5,0.6": "[2]",
    ",a,b,c\nmu,0.3,0.1,0.6\nsigma,1.5,2.5,3.5": "[mu]",
    ",a,b,c\nmu,0.3,0.1,0.6\nsigma,1.5,2.5,3.5\ndelta,4.5,5.5,6.5": "[mu]",
    "j,name,weight\n1,x3,0.6\n2,x1,0.3\n3,x2,0.1": "[weight][name]",
    "j,name,weight\n2,x1,0.1\n1,x2,0.3\n3,x3,0.6": "[][j]",
    "name,weight\nT10,0.3\nT2,0.1\nT30,0.6": "[][rows]",
    "1,0.3,2\n2,0.1,3\n3,0.6,1": "[2][1]",
    "Model runs: 40\n    mu mu.star\nX1 0.2     0.3\nX2 0.1     0.1\nX3 0.5     0.6": "[mu.star]",
    "no,weight\n1,0.3\n2,0.1\n4,0.6": "[][no]",
}


def from_file(path, after=""):
    return as_weights(with_files_read(f"@{path}{after}"), 3)


@pytest.mark.parametrize("kind", PLAIN)
def test_plain_tables_need_no_question(kind):
    assert as_weights(PLAIN[kind], 3).gammas.tolist() == WEIGHTS


@pytest.mark.parametrize("text", DOUBTFUL)
def test_doubtful_tables_ask_and_take_the_answer(text, tmp_path):
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.raises(ColumnQuestionError, match=r"@file\["):
        from_file(path)
    assert from_file(path, DOUBTFUL[text]).gammas.tolist() == WEIGHTS
    assert as_weights(f"{text}\ncolumn: {DOUBTFUL[text]}", 3).gammas.tolist() == WEIGHTS


def test_a_question_lists_the_columns_as_they_are_headed(tmp_path):
    (path := tmp_path / "t.csv").write_text("name,S1,Mu\na,0.2,0.3\nb,0.0,0.1\nc,0.5,0.6")
    with pytest.raises(ColumnQuestionError, match='columns 2 "S1", 3 "Mu"') as raised:
        from_file(path)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    for name in "ST", "4", "0":
        with pytest.raises(InputError, match=f'No column is called "{name}".* 1 "name", 2 "S1"'):
            from_file(path, f"[{name}]")
    with pytest.raises(InputError, match="whole number of its own"):
        from_file(path, "[Mu][S1]")


def test_a_choice_overrides_a_plain_heading_in_any_block_and_family(tmp_path):
    (path := tmp_path / "t.txt").write_text(SALIB)
    assert from_file(path, "[S1_conf]").gammas.tolist() == [0.08, 0.07, 0.08]
    both = with_files_read(f"pod: @{path}[ST_conf] | @{path}[2]")
    assert as_weights(both, 3).text == "pod: 0.09, 0.05, 0.03 | 0.3, 0.1, 0.6"
    with pytest.raises(InputError, match=r"Line 3 .* negative.* just below 0 means 0"):
        as_weights("input,weight\na,0.5\nb,-0.001\nc,0.4", 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,ST\nx3,0.6\nx1,0.3\nx2,0.1\ndummy,0", "not all are numbered alike"),
        ("".join(f"x{j},{kind},0.{j}\n" for kind in ("S", "T") for j in "123"), "more than once"),
        ("name,ST\na,0.3\nb,(0.001)\nc,0.6", "Line 3 .* may show a negative"),
        ("# 0.3\n# 0.1\n# 0.6", "Every line of the weights is a comment"),
        ("9-element Vector{Float64}:\n 0.3\n 0.1\n ⋮\n 0.6\n 0.2", "Line 4 "),
        (UQLAB + UQLAB, "second table of total indices begins at line 15"),
        (DAKOTA + DAKOTA.replace("2.0", "2.5"), "second table of total indices begins at line 9"),
        ("name,ST\na,0.3 ± 0.1\nb,0.1 ± 0.1", 'a number alone. Line 2 has "0.3 ± 0.1"'),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        as_weights(text, 3)


def test_the_first_order_indices_in_r_s_report_can_be_chosen():
    assert as_weights(f"{R_SOBOL}column: [4]", 3).gammas.tolist() == [0.04, 0.03, 0.05]


def test_a_file_s_own_name_may_end_in_brackets(tmp_path):
    (path := tmp_path / "w[2]").write_text("weight,sd\n0.3,1.5\n0.1,2.5\n0.6,3.5")
    assert from_file(path).gammas.tolist() == WEIGHTS
    assert from_file(path, "[sd]").gammas.tolist() == [1.5, 2.5, 3.5]


@pytest.mark.parametrize("units", [",[-],kg", "-,-,-", "unit,%,m/s", "(text),(-),(m)", ",,mm"])
def test_a_row_of_units_is_skipped_with_a_notice(units):
    weights = as_weights(f"name,weight,size\n{units}\na,0.3,7.5\nb,0.1,2.5\nc,0.6,1.5", 3)
    assert weights.gammas.tolist() == WEIGHTS
    assert weights.notices == ("Line 2 was skipped as a row of units.",)


@pytest.mark.parametrize(
    "top", ["name,weight\nm,-\n", "name,weight\n,tbd\n", "name,weight\nz,small\n"]
)
def test_a_row_without_its_weight_is_not_taken_for_units(top):
    with pytest.raises(InputError, match="Line 2 "):
        as_weights(top + "a,0.3\nb,0.1\nc,0.6", 3)


def test_sorted_tables_give_each_label_its_weight():
    rng = random.Random(5)
    for heading, separator in itertools.product(["weight", "ST", "Total", "importance"], ",;\t "):
        for _ in range(10):
            weights = [x / 1000 for x in rng.sample(range(1, 1000), rng.randint(3, 12))]
            order = sorted(range(len(weights)), key=lambda j: -weights[j])
            columns = [
                ["name", *(f"x{j + 1}" for j in order)],
                [heading, *(str(weights[j]) for j in order)],
                ["rank", *(str(place + 1) for place in range(len(order)))],
                ["value", *(str(rng.randrange(1, 5000) / 10) for _ in order)],
            ]
            rng.shuffle(columns)
            text = "\n".join(map(separator.join, zip(*columns, strict=True)))
            assert as_weights(text, len(weights)).gammas.tolist() == weights, text
