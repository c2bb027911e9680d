"""A table gives the weights that were written in it, or is refused. It never gives others."""

import contextlib
import io
import random

import numpy as np
import pytest

from plrgui.core import InputError
from plrgui.core.weights.reading.as_weights import as_weights, with_files_read
from tests.support import DATA

WEIGHTS = [0.9, 0.5, 0.1]


def sample(name):
    return as_weights(with_files_read(f"@{DATA / 'inputs' / name}"), 3)


@pytest.mark.parametrize(
    ("name", "expected", "notice"),
    [
        ("w-note-first-row.csv", WEIGHTS, "Of the 4 weights listed, only the first 3"),
        ("w-note-column.csv", WEIGHTS, ""),
        ("w-hash-label.csv", WEIGHTS, ""),
        ("w-pandas-default.csv", WEIGHTS, ""),
        ("w-hash-row.csv", WEIGHTS, "Of the 4"),
        ("w-dim-unsorted.csv", [0.5, 0.9, 0.1], 'order of column 1 "dim"'),
        ("w-pandas-noindex.csv", WEIGHTS, 'Line 1, "0", was taken as a header'),
        ("w-matlab-scale.txt", [0.0009, 0.0005, 0.0001], ""),
        ("w-order-heading.csv", [1, 0.5, 0.1], "put order: before"),
    ],
)
def test_samples_that_are_read(name, expected, notice):
    weights = sample(name)
    assert weights.gammas.tolist() == expected
    assert len(weights.notices) == bool(notice)
    assert notice in "".join(weights.notices)


@pytest.mark.parametrize(
    ("name", "line"), [("w-first-empty.csv", 2), ("w-first-text.csv", 2), ("w-empty-cell.csv", 3)]
)
def test_samples_that_are_refused(name, line):
    with pytest.raises(InputError, match=f"Line {line} "):
        sample(name)


WRITTEN_BY = {
    "pandas, a series": "0    0.9\n1    0.5\n2    0.1\nName: w, dtype: float64",
    "pandas, a frame": "  name  weight\n0    a     0.9\n1    b     0.5\n2    c     0.1",
    "pandas, no names": "     0\n0  0.9\n1  0.5\n2  0.1",
    "pandas, labels": ",0\na,0.9\nb,0.5\nc,0.1",
    "pandas, sorted": ",name,weight\n2,c,0.1\n1,b,0.5\n0,a,0.9",
    "pandas, a row": ",0,1,2\n0,0.9,0.5,0.1",
    "pandas, two indices": ",dim,weight\n0,3,0.1\n1,1,0.9\n2,2,0.5",
    "pandas, markdown": "|    |   w |\n|---:|----:|\n|  0 | 0.9 |\n|  1 | 0.5 |\n|  2 | 0.1 |",
    "R, write.csv": '"","x"\n"1",0.9\n"2",0.5\n"3",0.1',
    "R, write.csv2": '"";"x"\n"1";0,9\n"2";0,5\n"3";0,1',
    "R, write.table": '"x"\n"1" 0.9\n"2" 0.5\n"3" 0.1',
    "R, a frame": '"name" "sd" "weight"\n"1" "a b" 7.5 0.9\n"2" "c" 2.5 0.5\n"3" "d" 4.5 0.1',
    "R, a row": '"","V1","V2","V3"\n"1",0.9,0.5,0.1',
    "R, a row between spaces": '"V1" "V2" "V3"\n"1" 0.9 0.5 0.1',
    "R, tabs": '"name"\t"weight"\n"1"\t"a"\t0.9\n"2"\t"b"\t0.5\n"3"\t"c"\t0.1',
    "pandas, a printed row": "     0    1    2\n0  0.9  0.5  0.1",
    "R, row names": '"weight","se"\n"1",0.9,7.5\n"2",0.5,2.5\n"3",0.1,4.5',
    "R, row names and an index": '"j","weight"\n"1",2,0.5\n"2",1,0.9\n"3",3,0.1',
    "R, a printed frame": "  a weight b\n1 7    0.9 x\n2 8    0.5 y\n3 9    0.1 z",
    "R, a matrix": "     [,1]\n[1,]  0.9\n[2,]  0.5\n[3,]  0.1",
    "R, a wide matrix": "     [,1] [,2]\n[1,]  0.9  0.5\n     [,3]\n[1,]  0.1",
    "R, a tibble": "# A tibble: 3 × 2\n  name weight\n  <chr> <dbl>\n1 a 0.9\n2 b 0.5\n3 c 0.1",
    "pandas, a named index": "   weight   se\nj\n1     0.9  7.5\n2     0.5  2.5\n3     0.1  4.5",
    "pandas, from an array": "0,1\n1.0,0.9\n2.0,0.5\n3.0,0.1",
    "pandas, from pairs": ",0,1\n0,a,0.9\n1,b,0.5\n2,c,0.1",
    "LaTeX": "$j$ & weight \\\\ \\hline\n1 & 0.9 \\\\\n2 & 0.5 \\\\\n3 & 0.1 \\\\\n\\hline",
    "R, print": "> w\n[1] 0.9 0.5\n[3] 0.1",
    "R, names": "  a   b   c \n0.9 0.5 0.1 ",
    "MATLAB, save": "   9.0000000e-01   5.0000000e-01   1.0000000e-01\n",
    "MATLAB, writetable": "Var1\n0.9\n0.5\n0.1",
    "MATLAB, a row": "w =\n\n  Columns 1 through 2\n\n  0.9  0.5\n\n  Column 3\n\n  0.1",
    "Octave, save": "# Created by Octave 7.3.0, Mon\n# name: w\n# rows: 3\n 0.9\n 0.5\n 0.1\n\n",
    "NumPy, a header": "# j sd weight\n1.0e+00 7.5 9.0e-01\n2.0e+00 2.5 5.0e-01\n3.0e+00 1 1.0e-01",
    "a note of two lines": 'weight,note\n0.9,"first\nof 3"\n0.5,\n0.1,',
    "whole means": "variable;mean;sensitivity\nx1;2;0,9\nx2;1;0,5\nx3;3;0,1",
    "a total": "name,weight\na,0.9\nb,0.5\nc,0.1\nTotal,1.5",
    "a title with a number": "Run,7\nname,weight\na,0.9\nb,0.5\nc,0.1\n\nSource: the pilot",
    "labels that are numbered": "#1,0.9\n#2,0.5\n#3,0.1",
    "an index on the right": "weight,foo\n0.1,3\n0.9,1\n0.5,2",
    "rows of several things": "name,a,b,c\nsd,4,5,6\nweight,0.9,0.5,0.1",
    "numbered labels": "x1,0.9\nx3,0.1\nx2,0.5",
    "numbered labels across": "x2,x1,x3\n0.5,0.9,0.1",
    "a rank": "rank,weight\n2,0.9\n1,0.5\n3,0.1",
    "a heading of two words": "weight std err\n0 0.9 7.5\n1 0.5 2.5\n2 0.1 4.5",
    "an index across": "j,2,3,1\nweight,0.5,0.1,0.9",
}


@pytest.mark.parametrize("writer", WRITTEN_BY)
def test_what_programs_and_people_write(writer):
    assert as_weights(WRITTEN_BY[writer], 3).gammas.tolist() == WEIGHTS


@pytest.mark.parametrize("shape", [(7,), (1, 7)])
@pytest.mark.parametrize("options", [{}, {"delimiter": ","}, {"header": "weight"}])
def test_numpy_s_savetxt(shape, options):
    values, stream = np.random.default_rng(1).random(shape), io.StringIO()
    np.savetxt(stream, values, **options)
    assert as_weights(stream.getvalue(), 7).gammas.tolist() == values.ravel().tolist()


def test_r_s_write_puts_five_on_a_line():
    assert as_weights("0.9 0.8 0.7 0.6 0.5\n0.4 0.3\n", 7).text.endswith("0.5, 0.4, 0.3")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("weight\n0.9\n\n0.1\n0.05", "Line 3 .* empty"),
        ("weight\nlarge\n0.9\n0.1\n0.05", "Line 2 "),
        ("asset,size\na,large\nb,0.5\nc,0.1\nd,0.05", "Line 2 "),
        ("a,\nb,0.5\nc,0.1\nd,0.05", "Line 1 .* empty"),
        ("a,n/a\nb,0.5\nc,0.1\nd,0.05", "Line 1 "),
        ("name,weight\na,0.9\nb,0.5\nc,0.1\nd,", "Line 5 .* empty"),
        ("name,weight\na,1,5\nb,2,5\nc,1,25", "Line 2 .* decimal comma"),
        ("no,weight\n1,0.9\n2,0.5\n2,0.1", "Line 4 .* no line has the index 3"),
        ("foo,weight\n1,0.9\n2,0.5\n4,0.1\n5,0.1", "Line 4 .* no line has the index 3"),
        ("se\tweight\na\t7.5\t0.9\nb\t2.5\t0.5\nc\t4.5\t0.1", "could be in columns 2, 3"),
        ("Model,2026\nx1,0.9\nx2,0.5\nx3,0.1", "title or a weight"),
        ("weight,se\n1,,7.5\n2,0.5,2.5\n3,0.1,4.5", "Line 2 .* empty"),
        ("name,2024\na,0.9\nb,0.5\nc,0.1", "title or a weight"),
        ("name\tweight\na\t1,200\nb\t500.5\nc\t1", "line 2.*thousands"),
        ('weight\n"1,000"\n500\n100', "line 2.*thousands"),
        ("name;weight\na;500,5\nb;1.000\nc;1", "line 3.*thousands"),
        ("name,weight\na,0.9\nb,0.5\nmean,0.1", "has 2. Line 4 of the weights was skipped"),
        ("Weights for run 7\na 0.9\nb 0.5\nc 0.1", "title or a weight"),
        ("j weight sd\n1 0.9 7\n2 5\n3 0.1 4", "different numbers of columns"),
        ("a,b,c,d\nlarge,0.5,0.1,0.05", "Line 2 "),
        (",0\n0,\n1,\n2,", "no weights beside it"),
        (",\n0,\n1,\n2,", "no weights beside it"),
        ("name,weight,sd\na,,1.5\nb,,2.5\nc,,3.5", "Line 2 .* empty"),
        ("w =\n 1.0e-03 *\n 1 0.9\n 2 0.5\n 3 0.1", "scale factor"),
    ],
)
def test_what_could_shift_the_weights_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        as_weights(text, 3)


def test_skipped_lines_are_named():
    text = "My model\nj,weight\n1,0.9\n\n2,0.5\n# 3,0.4\n3,0.1"
    assert as_weights(text, 3).notices == ("Lines 1, 4, 6 of the weights were skipped.",)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("name,ST,value\na,0.9,7.5\nb,0.5,2.5\nc,0.1,4.5", 'from column 2 "ST"'),
        ("x1,0.9\nx2,0.5\nx4,0.1", "gap"),
    ],
)
def test_a_doubtful_reading_gets_a_notice(text, notice):
    weights = as_weights(text, 3)
    assert weights.gammas.tolist() == WEIGHTS
    assert notice in weights.notices[0]


LABELS = ["rate", "spot price", "asset #2", "# of claims", "x 1", "vol, long", "weight", "7th"]
NOTES = ["", "", "main", "see #4", "checked; twice", "low weight", "about 1.5", "new, 2 days old"]
TITLES = ["My model", "Weights for run 7", "Pilot, second try", "# made on 2020-01-31", "Table 2"]


def random_table(rng, hole):
    """The text, and the weights. `hole` is put in place of one of them."""
    separator = rng.choice([",", ",", ";", "\t", " "])
    weights = [rng.randrange(1, 2000) / 1000 for _ in range(rng.randint(3, 7))]
    point = rng.choice(".,")
    columns = {
        rng.choice(["weight", "Gamma", "w", "value"]): [str(w).replace(".", point) for w in weights]
    }
    if hole is not None:
        next(iter(columns.values()))[rng.choice([0, 0, 1])] = hole
    has_header, order = hole is not None or rng.random() < 0.8, list(range(len(weights)))
    if rng.random() < 0.5:
        columns = {rng.choice(["name", "asset"]): rng.sample(LABELS, len(weights))} | columns
    if rng.random() < 0.5:
        first = rng.randint(0, 1)
        heading = rng.choice(["j", "dim", "no", "", "Nr."])
        columns = {heading: [str(first + j) for j in order]} | columns
        if rng.random() < 0.5:
            rng.shuffle(order)
    if rng.random() < 0.4:
        columns["note"] = rng.choices(NOTES, k=len(weights))
    if has_header and rng.random() < 0.2:
        columns["sd"] = [str(rng.randrange(100, 999) / 10) for _ in weights]
    rows = [[column[j] for column in columns.values()] for j in order]
    rows = [list(columns), *rows] if has_header else rows
    if rng.random() < 0.15:
        rows = [list(row) for row in zip(*rows, strict=True)]

    def cell(text):
        return f'"{text}"' if separator in text or (separator == " " and not text) else text

    lines = [separator.join(map(cell, row)) or '""' for row in rows]
    if rng.random() < 0.2:
        lines.insert(rng.randrange(len(lines) + 1), rng.choice(["", "# a remark"]))
    if rng.random() < 0.4:
        padding = rng.choice(["", separator * (len(rows[0]) - 1)])
        lines = [cell(rng.choice(TITLES)) + padding, *[""] * rng.randint(0, 1), *lines]
    return "\n".join(lines) + rng.choice(["", "\n", "\n\n"]), weights


def test_random_layouts_give_their_weights_or_are_refused():
    rng, read = random.Random(1), 0
    for _ in range(3000):
        text, weights = random_table(rng, None)
        s = len(weights) - rng.randint(0, 1)
        with contextlib.suppress(InputError):
            assert as_weights(text, s).gammas.tolist() == weights[:s], text
            read += 1
    assert read > 2600


def test_random_layouts_with_a_missing_weight_are_refused():
    rng = random.Random(2)
    for _ in range(2000):
        text, weights = random_table(rng, rng.choice(["", "tbd", "large", "#N/A", "NA", "?"]))
        with pytest.raises(InputError):
            print(text, as_weights(text, len(weights) - 1).text)


def random_frame(rng):
    """A data frame's header and rows, with several columns of numbers, and its weights."""
    weights = [rng.randrange(1, 2000) / 1000 for _ in range(rng.randint(3, 12))]
    columns = [("weight", [f"{w:.3f}" for w in weights])]
    for heading in rng.sample(["se", "std err", "lower bound", "base value"], rng.randint(1, 2)):
        columns.append((heading, [str(rng.randrange(100, 9999) / 10) for _ in weights]))
    if rng.random() < 0.5:
        heading = rng.choice(["name", "input name", "note", "asset"])
        columns.append((heading, rng.choices(["rate", "spot price", "vol"], k=len(weights))))
    rng.shuffle(columns)
    if rng.random() < 0.2:
        columns.insert(0, ("j", [str(j + 1) for j in range(len(weights))]))
    return [list(row) for row in zip(*([x, *cells] for x, cells in columns), strict=True)], weights


def with_row_names(rows, rng):
    names = rng.choice([range(len(rows) - 1), range(1, len(rows)), "abcdefghlmnp"])
    return [[str(name), *row] for name, row in zip(["", *names], rows, strict=False)]


def printed(rows, rng, gaps=(" ", "  ")):
    rows = with_row_names(rows, rng) if rng.random() < 0.7 else [["", *row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    gap = rng.choice(gaps)
    return [gap.join([x.ljust(first), *map(str.rjust, cells, widths)]) for x, *cells in rows]


def by_write_table(rows, rng):
    names = with_row_names(rows, rng)[1:]
    cells = [[f'"{x}"' if x[0].isalpha() else x for x in row] for row in rows]
    body = [[f'"{name[0]}"', *row] for name, row in zip(names, cells[1:], strict=True)]
    return list(map(rng.choice(" ,;\t").join, [cells[0], *body]))


def in_markdown(rows, rng):
    lines = [f"| {' | '.join(row)} |" for row in with_row_names(rows, rng)]
    return [lines[0], "|---:" * len(rows[0]) + "|", *lines[1:]]


def with_single_spaces(rows, rng):
    return [" ".join(row) for row in rows]


def pasted(rows, rng):
    header, *lines = printed(rows, rng, gaps=["  "])
    return [header.lstrip(), *lines]


@pytest.mark.parametrize(
    ("writer", "least"),
    [
        (printed, 380),
        (pasted, 380),
        (by_write_table, 380),
        (in_markdown, 380),
        (with_single_spaces, 280),
    ],
)
def test_random_frames_give_their_weights_or_are_refused(writer, least):
    rng, read = random.Random(3), 0
    for _ in range(400):
        rows, weights = random_frame(rng)
        text = "\n".join(writer(rows, rng))
        with contextlib.suppress(InputError):
            assert as_weights(text, len(weights)).gammas.tolist() == weights, text
            read += 1
    assert read >= least


@pytest.mark.parametrize("writer", [printed, pasted, by_write_table, in_markdown])
def test_random_frames_with_a_missing_weight_are_refused(writer):
    rng = random.Random(4)
    for _ in range(300):
        rows, weights = random_frame(rng)
        rows[rng.choice([1, 1, 2])][rows[0].index("weight")] = rng.choice(["NA", "NaN", "tbd"])
        text = "\n".join(writer(rows, rng))
        with pytest.raises(InputError):
            print(text, as_weights(text, len(weights) - 1).text)
