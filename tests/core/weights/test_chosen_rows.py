"""A table that has each variable several times asks for its rows, and every answer works."""

import itertools
import random
import re

import pytest

from plrgui.core import InputError
from plrgui.core.weights.reading.as_weights import as_weights
from plrgui.core.weights.reading.tables.columns import ColumnQuestionError
from tests.core.weights.test_table_columns import DOUBTFUL, WEIGHTS, from_file

NAMES = ["rate", "vol", "spot"]
OTHERS = [0.7, 0.8, 0.9]


def long_table(header, line, groups=("Si", "Ti")):
    """The last group has the weights."""
    rows = [
        (group, j, name, (WEIGHTS if group == groups[-1] else OTHERS)[j - 1])
        for group in groups
        for j, name in enumerate(NAMES, 1)
    ]
    lines = (line.format(n=n, g=g, j=j, x=x, w=w) for n, (g, j, x, w) in enumerate(rows, 1))
    return "\n".join([header, *lines])


LONG = {
    long_table('"","original","sensitivity","parameters"', '"{n}",{w},"{g}","{x}"'): "[Ti]",
    long_table("output,parameter,S1,ST", "{g},{x},0.2{n},{w}", ("a", "cost")): "[output=cost]",
    long_table("year;name;foo", "{g};{x};{w}", (2020, 2021)): "[year=2021]",
    long_table("index,j,weight", "{g},{j},{w}"): "[ti][weight]",
    long_table("foo\tbar\tmu\tsd", "{g}\tx{j}\t{w}\t1.{n}"): "[mu][foo=Ti]",
    long_table("name,weight", "{x},{w}"): "[repeat=2]",
    long_table("", "{g},{x},{w}"): "[1=Ti]",
    long_table("   mu kind name", "{n}: {w}   {g} {x}"): "[kind=Ti]",
    long_table("out,name,weight", "{g},{x},{w}", ("a", "b/c [m] #2")): "[out=b/c [m] #2]",
    long_table(
        "output,kind,name,weight", "{g},{x},{w}", ("a,Si", "a,Ti", "b,Si", "b,Ti")
    ): "[output=b][kind=Ti]",
}


@pytest.mark.parametrize("text", LONG)
def test_long_tables_ask_and_take_the_answer(text, tmp_path):
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.raises(ColumnQuestionError, match="come more than once"):
        from_file(path)
    assert from_file(path, LONG[text]).gammas.tolist() == WEIGHTS
    assert as_weights(f"{text}\ncolumn: {LONG[text]}", 3).gammas.tolist() == WEIGHTS


def test_the_question_names_the_groups_and_a_wrong_answer_is_refused(tmp_path):
    (path := tmp_path / "t.csv").write_text(next(iter(LONG)))
    with pytest.raises(InputError, match=r'"Si", "Ti".*@file\[sensitivity=Ti\]'):
        from_file(path)
    with pytest.raises(InputError, match="No row is left"):
        from_file(path, "[sensitivity=ST]")
    assert from_file(path, "[rows]").text == "0.7, 0.8, 0.9, 0.3, 0.1, 0.6"


def test_row_numbers_that_start_again_are_not_offered_as_groups():
    groups = "a,Si", "a,Ti", "b,Si", "b,Ti"
    header, *lines = long_table(",output,kind,name,weight", "{g},{x},{w}", groups).splitlines()
    text = "\n".join([header, *(f"{n % 6},{line}" for n, line in enumerate(lines))])
    with pytest.raises(ColumnQuestionError, match=r"as in @file\[output=a\] or @file\[output=b\]"):
        as_weights(text, 3)


@pytest.mark.parametrize("start", ["\n\n1 0.3\n2 0.1\n3", "\n0 0.3\n1 0.1\n2"])
def test_an_index_under_a_title_is_not_taken_for_weights(start):
    text = f"Sensitivity study{start} 0.6"
    with pytest.raises(ColumnQuestionError):
        as_weights(text, 3)
    assert as_weights(f"{text}\ncolumn: [study]", 3).gammas.tolist() == WEIGHTS
    assert as_weights("weight cost\n1 0.3\n2 0.1\n3 0.6", 3).gammas.tolist() == [1, 2, 3]


def test_a_printed_long_table_that_lacks_a_row_still_asks():
    text = long_table("kind name weight", "{g} {x} {w}").replace("Si vol 0.8\n", "")
    with pytest.raises(ColumnQuestionError, match="come more than once"):
        as_weights(text, 3)
    assert as_weights(f"{text}\ncolumn: [Ti]", 3).gammas.tolist() == WEIGHTS


@pytest.mark.parametrize(
    "text",
    [
        "value,±\n0.3,0.01\n0.1,0.02\n0.6,0.01",
        "value,tolerance,running total\n0.3,0.01,0.3\n0.1,0.02,0.4\n0.6,0.01,1",
        "value,comment\n0.3,ok\n0.1,\n0.6,1",
        "weight,0.3,0.1,0.6\nnote,ok,2019,",
        "Study 2024\nj 1 2 3\nweight 0.3 0.1 0.6",
        "name,weight\nx_{1},0.3\nx_{2},0.1\nx_{3},0.6",
    ],
)
def test_spreads_notes_titles_and_subscripts_raise_no_doubt(text):
    assert as_weights(text, 3).gammas.tolist() == WEIGHTS


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("name,weight\na,0.3\na,0.1\nb,0.6", "come more than once"),
        ("name,weight\nx1,0.3\nx2,0.1\nx4,0.6", '"x3" is missing.*"x4" went to coordinate 3'),
        ("weight,input\n0.3,u_2\n0.1,u_3\n0.6,u_4", '"u_1" is missing'),
        ("j,name,weight\n1,x1,0.3\n2,x3,0.1\n3,load,0.6", '"x2" is missing'),
        ("X1,X2,X5\n0.3,0.1,0.6", '"X3" is missing'),
        ("group,weight\nA,0.3\nA,0.1\nB,0.6", "^$"),
        ("name,weight\nT10,0.3\nT20,0.1\nT30,0.6", "^$"),
    ],
)
def test_gaps_and_stray_repeats_get_a_notice(text, notice):
    weights = as_weights(text, 3)
    assert weights.gammas.tolist() == WEIGHTS
    assert re.search(notice, " ".join(weights.notices))


def test_a_column_that_lacks_a_weight_is_not_offered():
    with pytest.raises(ColumnQuestionError, match=r'in column 3 "mu"\. In column 2 "S1", line 3'):
        as_weights("name,S1,mu\na,0.2,0.3\nb,-0.01,0.1\nc,0.5,0.6", 3)


def random_tables():
    rng = random.Random(6)
    makers = {
        "name": lambda j: rng.choice(NAMES),
        "input": lambda j: f"x{j % 3 + 1}",
        "output": lambda j: "ab"[j // 3],
        "note": lambda j: rng.choice(["", "ok", "2019"]),
        "j": lambda j: rng.choice([j + 1] * 5 + [9]),
        "S1": lambda j: round(rng.random() - 0.1, 6),
        "total": lambda j: round(9 * rng.random(), 3),
    }
    for size, _ in itertools.product((1, 2, 3), range(120)):
        names = rng.sample(list(makers), size)
        rows = [[*names, "value"]]
        for j in range(rng.choice([3, 6])):
            rows.append([*(makers[name](j) for name in names), round(rng.random(), 3)])
        yield "\n".join(",".join(map(str, row)) for row in rows)


def follow(text, answer=""):
    """Take every answer that is offered, until weights are read. Return how many were."""
    try:
        as_weights(f"{text}\ncolumn: {answer}" if answer else text, 1)
    except ColumnQuestionError as question:
        answers = re.findall(r"@file((?:\[[^\]]*\])+)", str(question))
    else:
        return 1
    assert answers, text
    assert answer not in answers, text
    return sum(follow(text, each) for each in answers)


def test_every_answer_that_is_offered_works():
    asked = 0
    for text in (*LONG, *DOUBTFUL, *random_tables()):
        try:
            as_weights(text, 1)
        except ColumnQuestionError:
            asked += follow(text)
        except InputError:
            pass
    assert asked > 200
