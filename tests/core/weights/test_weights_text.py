import json

import numpy as np
import pytest

from plrgui.core import InputError
from plrgui.core.formats.readers.load import recognise
from plrgui.core.weights.reading.as_weights import as_weights, with_files_read
from plrgui.state.files import work_file
from tests.support import DATA, close

HALVES = [1, 0.5, 0.25]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1", [1, 1, 1]),
        ("0,5", [0.5] * 3),
        ("1e-3", [1e-3] * 3),
        ("1 / 2", [0.5] * 3),
        ("0.9^j", [0.9, 0.81, 0.729]),
        ("0,9^J", [0.9, 0.81, 0.729]),
        (" 1 / j² ", [1, 1 / 4, 1 / 9]),
        ("j**-3", [1, 1 / 8, 1 / 27]),
        ("j^−2", [1, 1 / 4, 1 / 9]),
        ("j⁻²", [1, 1 / 4, 1 / 9]),
        ("j^{-2}", [1, 1 / 4, 1 / 9]),
        ("EXP(-j/5)", np.exp(-np.arange(1, 4) / 5).tolist()),
        ("1/(2j)", [1 / 2, 1 / 4, 1 / 6]),
        ("1/(j+1)!", [1 / 2, 1 / 6, 1 / 24]),
        ("max(0.4,1/j)", [1, 0.5, 0.4]),
        ("(j<=2)*0.5", [0.5, 0.5, 0]),
        ("1, 0.5, 0.25, 9", HALVES),
        ("1,2,3", [1, 2, 3]),
        ("j^-½", [1, 2**-0.5, 3**-0.5]),
        ("1½", [1.5] * 3),
        ("2⁽¹⁻ʲ⁾", HALVES),
        ("1/√j", [1, 2**-0.5, 3**-0.5]),
        ("6/(πj)^2", [6 / (np.pi * j) ** 2 for j in (1, 2, 3)]),
        (r"\frac{6}{\pi^2 j^2}", [6 / (np.pi * j) ** 2 for j in (1, 2, 3)]),
        (r"\frac1{j \log^2(j+1)}", [1 / (j * np.log(j + 1) ** 2) for j in (1, 2, 3)]),
        (r"\frac{1}{1+\frac{j}{2}} (j+2)", [2, 2, 2]),
        ("1/s", [1 / 3] * 3),
        ("(s-j+1)/s", [1, 2 / 3, 1 / 3]),
        ("np.ones(s)/s", [1 / 3] * 3),
        ("2.^-(0:s-1)'", HALVES),
        ("0.5 ** np.arange(s)", HALVES),
        ("np.power(0.5, j - 1)", HALVES),
        ("max(0,1-j/2)", [0.5, 0, 0]),
        ("max(0,4; 1/j)", [1, 0.5, 0.4]),
        ("0,5*max(j, 2)", [1, 1, 1.5]),
        ("[0.1]*s", [0.1] * 3),
        ("w = s * [1/s]", [1 / 3] * 3),
        ("[1] + [0.1]*(s-1)", [1, 0.1, 0.1]),
        ("[1, 0.5] + [0.25]*1", HALVES),
        ("[0.5**i for i in range(s)]", HALVES),
        ("[1/(j+1) for j in range(0, 3)]", [1, 1 / 2, 1 / 3]),
        ("1/math.log(j + 1, 2)", [1, 1 / np.log2(3), 1 / 2]),
        (r"1/\sqrt[3]{j}", [1, 2 ** (-1 / 3), 3 ** (-1 / 3)]),
        ("1/j // 2nd try", [1, 1 / 2, 1 / 3]),
        ("0.9 j", [0.9, 1.8, 2.7]),
        ("exp(-0.5j)", np.exp(-np.arange(1, 4) / 2).tolist()),
        ("2j^-1", [2, 1, 2 / 3]),
        ("j²(j+1)", [2, 12, 36]),
        ("[0,9 0,81 0,729]", [0.9, 0.81, 0.729]),
        (np.array(HALVES), HALVES),
        (iter(HALVES), HALVES),
        (2, [2, 2, 2]),
    ],
)
def test_product_weights(text, expected):
    weights = as_weights(text, 3)
    assert weights.gammas.tolist() == close(expected, 1e-15)
    assert as_weights(weights.text, 3).gammas.tolist() == weights.gammas.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1/j^2,",
        "γ_j = j^-2",
        "γⱼ = 1/j², j = 1, …, s",
        r"$\gamma_{i} = i^{-2}$",
        r"\(\left(\dfrac{1}{j}\right)^2\)",
        "$j^{-2}$",
        "1./j.^2",
        "w = 1./(1:s).^2;",
        "1 ./ (1:20) .^ 2  # from a script",
        "w <- 1/(1:s)^2",
        "1.0 / np.arange(1, s + 1) ** 2",
        "[1/i**2 for i in range(1, s+1)]",
        "lambda j: math.pow(j, -2)",
        "product: 1/j^2",
        "'1/j^2'",
        "=1/j^2",
        "gamma\n1/j^2",
    ],
)
def test_formulas_as_papers_and_programs_write_them(text):
    weights = as_weights(text, 3)
    assert weights.gammas.tolist() == close([1, 1 / 4, 1 / 9], 1e-15)
    assert as_weights(weights.text, 3) == weights


@pytest.mark.parametrize(
    "text",
    [
        "[1, 0,5, 0,25]",
        "[1, 0.5, 0.25];",
        "w = [1; 0.5; 0.25]'",
        "w <- c(1, 0.5, 0.25)",
        "array([1., 0.5, 0.25])",
        "np.array([1, 0.5, 0.25], dtype=float)",
        "[np.float64(1.0), np.float64(0.5), np.float64(0.25)]",
        "[[1.  ]\n [0.5 ]\n [0.25]]",
        "1, ½, ¼",
        "product: 1, 0.5, 0.25",
        "1, 0.5, 0.25",
        "1,0.5,0.25,",
        "1 .5 2.5E-1",
        "[1, 0.5, 0.25]",
        "[1,\n 0.5,\n 0.25]",
        "c(1, 0.5, 0.25)",
        "1, 1/2, 1/4",
        "1; 0,5; 0,25",
        "1 0,5 0,25",
        "1, 0,5, 0,25",
        "1\t0,5\t0,25\n",
        '"1","0,5","0,25"',
        "1\n0.5\n0.25\n",
        "1\r\n0,5\r\n\r\n0,25  # the last\r\n",
        "100%\n50%\n25%",
        "weight\n1\n0.5\n0.25",
        "Weights for run 7\n\ngamma\n1\n0,5\n0,25",
        "j,weight\n1,1\n2,0.5\n3,0.25",
        ",w\n0,1.0\n1,0.5\n2,0.25",
        "sep=;\nMy model;\nj;γ\n1;1\n2;0,5\n3;0,25\n;\n",
        'j,gamma\n1,"1"\n2,"0,5"\n3,"0,25"',
        "1\t1\n2\t0.5\n3\t0.25",
        "1 1\n2 0.5\n3 0.25",
        "name,weight\nrate,1\nspot,0.5\nvol,0.25",
        "j,variance,weight\n1,9,1\n2,7,0.5\n3,4,0.25",
        "j,weight,remarks\n1,1,checked\n2,0.5,checked\n3,0.25,",
        '"j","weight"\n"1","1"\n"2","0.5"\n"3","0.25"',
        "Title,,\n,,\n1,0.5,0.25",
        "sep=,\n1,0.5,0.25",
        "weights,1,0.5,0.25",
        "x1,x2,x3\n1,0.5,0.25",
        "j;1;2;3\ngamma;1;0,5;0,25",
        "1,2,3\n1,0.5,0.25",
    ],
)
def test_lists_as_people_type_and_save_them(text):
    assert as_weights(text, 3).gammas.tolist() == HALVES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_weights_from_a_file(tmp_path, encoding):
    path = tmp_path / "my weights.csv"
    path.write_bytes("Pondération\r\n1\r\n0,5\r\n0,25\r\n".encode(encoding))
    assert as_weights(with_files_read(f"@{path}"), 3).text == "1, 0.5, 0.25"


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("ORDER : 1; 0,5", "order: 1, 0.5"),
        ("order: [1]", "order: [1]"),
        ("order:0.5^K", "order: 0.5^k"),
        ("POD: k!|1/j²", "pod: k! | 1/j^(2)"),
        ("subsets: {2, 1} = 1, {2..3}: 0,5", "subsets: {1,2}=1 {2,3}=0.5"),
        ("{1,2}=1", "subsets: {1,2}=1"),
        ("subsets:\nsubset\tweight\n1,2\t1\n2 3\t1/2", "subsets: {1,2}=1 {2,3}=0.5"),
        (" Classical\n", "classical"),
    ],
)
def test_other_families(text, canonical):
    assert as_weights(text, 3).text == as_weights(canonical, 3).text == canonical


@pytest.mark.parametrize(
    ("text", "s", "message"),
    [
        ("", 3, "Enter weights"),
        ("1, 0.5", 3, "3 weights are needed"),
        ("1,5", 2, "decimal comma or a separator"),
        ("order: 1,5", 9, "decimal comma or a separator"),
        ("1,1\n2,5\n3,2", 3, "decimal comma or follow an index"),
        ("1, -2, 3", 3, "j = 2 is negative"),
        ("2 - j", 3, "j = 3 is negative"),
        ("1/(j-2)^2", 3, "j = 2 is infinite"),
        ("1, inf, 1", 3, "j = 2 is infinite"),
        ("sqrt(2-j)", 3, "j = 3 is not a number"),
        ("9^9^9^9", 3, "j = 1 is infinite"),
        ("0", 3, "all zero for j = 1 to 3"),
        ("1;;2", 3, "j = 2 is missing"),
        ("1\n#N/A\n2\n3", 3, "Line 2"),
        ("O.5\n1\n2\n3", 3, "Line 1"),
        ("j,w\n1,0.5\n3,0.2\n4,0.1", 3, "Line 3 has the index"),
        ("0.1,0.2\n0.3,0.4\n0.5,0.6", 3, "could be in columns 1, 2"),
        ("j,weight\n1,\n2,\n3,", 3, "Line 2 .* empty"),
        ("gamma\nabout 1.5\n1\n2\n3", 3, "Line 2"),
        ("1/k^2", 3, "The variable here is j"),
        ("1/2j", 3, "two ways"),
        ("0.9j", 3, r'"0.9\^j" or "0.9\*j"'),
        ("2j", 3, "cmd.exe"),
        ("0.1*0.5(j+1)", 3, "cmd.exe"),
        ("max(0.9j, 0.1)", 3, "cmd.exe"),
        ("order:0.5k", 3, "cmd.exe"),
        ("max(0,9^j, 0,1)", 3, "two ways"),
        ("min(1, 0,5*j)", 3, "two ways"),
        ("1/(j+1)(j+2)", 3, "two ways"),
        ("1/j²(j+1)", 3, "two ways"),
        ("exp(-1/sqrt(j)log(j))", 3, "two ways"),
        ("order: [1,5]", 9, "decimal comma or a separator"),
        ("[0.1]*4", 3, "two ways"),
        ("[1, 0.5, 0.25]*2", 3, "two ways"),
        ("[1 2 3].^-2", 3, "Arithmetic on a list"),
        ("[1/j for j in range(2, s+2)]", 3, "count from 0 or 1"),
        ("1/log(j+1,2)", 3, "two ways"),
        ("j//2+1", 3, "may divide or begin a comment"),
        ("1/(j // 2 + 1)", 3, "may divide or begin a comment"),
        ("1/√2j", 3, "needs brackets after sqrt"),
        ("1./(1:2).^2", 3, "has 2 values"),
        ("s = 20", 3, "unexpected sign"),
        ("product:0.1", 2, "another scale"),
        ("1/j^", 3, "incomplete"),
        ("exp(j, j)", 3, "number of arguments"),
        ("__import__('os')", 3, "unexpected sign"),
        ("j.real", 3, "unexpected sign"),
        ("(" * 1000 + "j" + ")" * 1000, 3, "nests brackets"),
        ("product:0:0.1,0.05", 2, "another scale.*2, 0.75"),
        ("order-dependent:0:1,0.5", 2, "LatNet Builder"),
        ("1", 5000, "overflow a double from j = 1,69"),
        ("classical", 5000, "too small"),
        ("order: 1e300^k", 9, "order k = 1"),
        ("order: k!", 500, "overflow a double at order"),
        ("order: 0, 0, 0, 1", 3, "all zero"),
        ("pod: k!", 3, "order part and a product part"),
        ("subsets: {1,2}=1 {0,1}=1", 3, "Subset 2.*coordinate 0"),
        ("subsets: {1,4}=1", 3, "Subset 1.*coordinate 4, which is past s = 3"),
        ("subsets: {1,2}=1 {2,3=1", 3, "Subset 2.*not of the form"),
        ("subsets: {1,2}", 3, "Subset 1.*no weight"),
        ("subsets: {1,2}=1 {2,1}=2", 3, "Subset 2.*listed twice"),
        ("subsets: {}=1", 3, "Subset 1.*empty"),
        ("subsets: {1}=1 {2}=1e999", 3, "Subset 2.*finite"),
        ("subsets: {1}=1 {2,3}=1e305", 3, r"overflow a double at the subset \{2,3\}"),
        pytest.param("1, " * 2_000_000, 3, "too long", id="huge"),
        ([[1, 2]], 2, "flat list"),
    ],
)
def test_messages_name_the_cause(text, s, message):
    with pytest.raises(InputError, match=message) as caught:
        as_weights(text, s)
    assert caught.value.field == "weights"
    assert "\n" not in str(caught.value)


def test_the_parts_of_other_families_come_from_files(tmp_path):
    (path := tmp_path / "w.csv").write_text("order,weight\n1,1\n2,0.5\n")
    assert as_weights(with_files_read(f"order: @{path}"), 2).text == "order: 1, 0.5"
    assert as_weights(with_files_read(f"pod: k! | @{path}"), 2).text == "pod: k! | 1, 0.5"
    path.write_text("| j | weight |\n|---|---|\n| 1 | 1 |\n| 2 | 0.5 |\n")
    assert as_weights(with_files_read(f"pod: k! | @{path}"), 2).text == "pod: k! | 1, 0.5"


def test_a_fraction_after_a_power_divides_and_gets_a_notice():
    weights = as_weights("j^-3/2", 2)
    assert weights.gammas.tolist() == [1 / 2, 1 / 16]
    assert "write j^(-3/2)" in weights.notices[0]
    assert as_weights("j^-2/2", 2).notices == ()


@pytest.mark.parametrize(
    ("text", "gammas"),
    [
        ("0.9j", [0.9, 1.8]),
        ("1/(j+1)(j+2)", [3 / 2, 4 / 3]),
        ("max(0,9^j, 0,1)", [9, 81]),
        ("1/j^(2)(j+1)", [2, 3 / 4]),
        ("[0.1]*2", [0.2, 0.2]),
        ("[0.1]*s", [0.1, 0.1]),
        ("log(j+0,5)", [np.log(1.5), np.log(2.5)]),
        ("j//2", [1, 2]),
    ],
)
def test_a_file_of_version_1_keeps_the_reading_that_it_had(text, gammas):
    content = json.loads((DATA / "rule-v1.json").read_text())
    content["weights"] = content["built_with"]["weights"] = text
    contents = recognise(json.dumps(content))
    for weights in contents.net.recipe.weights, contents.own.weights:
        assert as_weights(weights, 2).gammas.tolist() == close(gammas)

    top = json.loads((DATA / "work-v1.json").read_text())
    top["work"]["fields"]["weights"] = top["work"]["current"]["fields"]["weights"] = text
    top["work"]["view"]["own_formula"] = "1/(x1+1)(x2+1)"
    work = work_file.read(recognise(json.dumps(top)).net, top)
    for settings in work.settings, work.current.settings:
        assert as_weights(settings.weights, 2).gammas.tolist() == close(gammas)
    assert work.view.integrate.own_formula == "1/(x1+1)*(x2+1)"


def test_steps_beyond_the_range_of_a_double():
    gammas = as_weights("2^j / 3^j", 2000).gammas
    assert gammas[[9, 699, 1499]].tolist() == close([(2 / 3) ** j for j in (10, 700, 1500)], 1e-11)
    assert as_weights("0.5^j", 2000).gammas[-1] == 0
