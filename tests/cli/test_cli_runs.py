"""An engineer's study: the runs go out as a table, and the results come back in any shape."""

import csv
import json
import random

import numpy as np
import openpyxl
import pytest
from scipy import stats

from plrgui.cli import main
from plrgui.core import construct, estimate, save, sobol_net
from plrgui.core.formats.readers import number_tables

INPUTS = """
from scipy import stats
inputs = {"P": stats.lognorm(0.25, scale=1000), "L": (1.9, 2.1), "t": stats.norm(0.04, 0.001)}
"""
NET = sobol_net(6, 4)
CUBE = NET.points("owen", 5, replicates=4)
P = stats.lognorm(0.25, scale=1000).ppf(CUBE[..., 0])
L, T = 1.9 + 0.2 * CUBE[..., 1], stats.norm(0.04, 0.001).ppf(CUBE[..., 2])
STRESS = 1e-4 * P * L / T**2 / 1000
ROWS = [[run, STRESS[run % 4, run // 4].item()] for run in range(256)]


def write_runs(folder, name, *flags, inputs=INPUTS, net=NET):
    (folder / "model.py").write_text(inputs, encoding="utf-8")
    save(net, folder / "net.json")
    files = str(folder / "net.json"), "--inputs", str(folder / "model.py"), "-o", str(folder / name)
    return main(["points", *files, "--seed", "5", *flags])


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    assert write_runs(folder, "runs.csv", "--replicates", "4") == 0
    return folder / "runs.csv"


def table_of(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.reader(line for line in lines if not line.startswith("#")))


def text_of(rows, header=("run", "stress"), separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in (header, *rows))


@pytest.fixture
def outcome(runs, tmp_path, capsys):
    def outcome(*texts, flags=(), runs=runs):
        paths = [tmp_path / f"results{i}.csv" for i in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        capsys.readouterr()
        status = main(["estimate", str(runs), *map(str, paths), "--format", "json", *flags])
        printed = capsys.readouterr()
        return status, json.loads(printed.out or "null"), printed.err

    return outcome


def test_the_runs_are_the_library_s_points_in_their_own_units(runs):
    header, *rows = table_of(runs)
    assert header == ["run", "replicate", "P", "L", "t"]
    wanted = [[4 * i + r, r, P[r, i], L[r, i], T[r, i]] for i in range(64) for r in range(4)]
    assert np.array(rows, float) == pytest.approx(np.array(wanted), rel=1e-14)


def test_a_larger_study_begins_with_the_smaller_and_names_stay_text(tmp_path):
    inputs = 'inputs = {"=cmd()": (0, 1), "σ, max": (2, 3)}'
    for name, flags in ("small.csv", ["-m", "3"]), ("large.csv", []), ("new.csv", ["--start", "8"]):
        assert write_runs(tmp_path, name, "--replicates", "2", *flags, inputs=inputs) == 0
    small, large = tmp_path / "small.csv", tmp_path / "large.csv"
    assert large.read_bytes().startswith(small.read_bytes())
    assert table_of(small) + table_of(tmp_path / "new.csv")[1:] == table_of(large)
    assert table_of(small)[0] == ["run", "replicate", "'=cmd()", "σ, max"]


@pytest.mark.parametrize(
    ("inputs", "flags", "message"),
    [
        ("x = 1", [], "model.py has no inputs"),
        ("inputs = {'a': (1, 0)}", [], "low end first"),
        ("inputs = {'Run': (0, 1)}", [], "Rename it"),
        ("inputs = [(0, 1)] * 5", [], "5 inputs, but the points have s = 4"),
        ("", ["--scramble", "none", "--replicates", "2"], "must be scrambled"),
    ],
)
def test_runs_that_cannot_be_written(tmp_path, capsys, inputs, flags, message):
    assert write_runs(tmp_path, "runs.csv", *flags, inputs=inputs) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "runs.csv").exists()


def shapes(runs):
    shuffled = random.Random(1).sample(ROWS, len(ROWS))
    header, *inputs = table_of(runs)
    merged = [[*row, value] for row, (_, value) in zip(inputs, ROWS, strict=True)]
    rounded = [[*row[:2], *(f"{float(x):.3g}" for x in row[2:5]), row[5]] for row in merged]
    yield text_of(shuffled)
    yield text_of(shuffled, ("RUN", "stress"), ";").replace(".", ",")
    yield text_of([(x, run) for run, x in ROWS], ("stress", "Run"), "\t").encode("utf-16")
    yield "Solver 7, night of 2 May\n\n# " + text_of(ROWS, separator="  ") + "mean 3.5\n"
    yield text_of([(run, f'"{x}"'.replace(".", ",")) for run, x in ROWS])
    yield text_of([(run, f"{x:.16E}".replace("E", "D")) for run, x in ROWS])
    yield text_of(merged, [*header, "stress"])
    yield text_of(rounded, [*map(str.upper, header), "stress"])
    yield text_of(
        [(i, *row, "ok") for i, row in enumerate(shuffled)], ("", "run", "stress", "status")
    )
    yield text_of([(f'"{i + 1}"', *row) for i, row in enumerate(ROWS)], ('"run"', '"stress"'), " ")
    yield text_of(ROWS[:100]) + text_of(ROWS[90:])
    yield "Run,night of 2 May\n" + text_of(ROWS)
    printed = [(i, *row, "ok", "node7") for i, row in enumerate(shuffled)]  # as by pandas
    yield text_of(printed, ("  ", "run", "stress", "status", "host"), " ")


@pytest.mark.parametrize("cells_at_once", [40, 2**15])
def test_results_in_any_shape_give_the_library_s_estimate(
    runs, outcome, monkeypatch, cells_at_once
):
    monkeypatch.setattr(number_tables, "_CELLS_AT_ONCE", cells_at_once)
    wanted = estimate(STRESS)
    for text in shapes(runs):
        status, found, said = outcome(text)
        assert status == 0, (text[:80], said)
        assert list(found["outputs"]) == ["stress"]
        stress = found["outputs"]["stress"]
        assert (stress["value"], stress["error"]) == pytest.approx((wanted.value, wanted.error))
        assert stress["means"] == pytest.approx(STRESS.mean(axis=1))


def test_results_may_be_added_to_the_table_of_runs_itself(runs, outcome, tmp_path):
    comment, header, *lines = runs.read_text().splitlines()
    added = [f"{line},{value}" for line, (_, value) in zip(lines, ROWS, strict=True)]
    text = "\n".join([comment, f"{header},stress", *added])
    found = outcome(text, runs=tmp_path / "results0.csv")[1]
    assert found["outputs"]["stress"]["value"] == pytest.approx(STRESS.mean())


def test_a_workbook_with_two_outputs_of_which_one_is_named_like_an_input(runs, tmp_path, capsys):
    book = openpyxl.Workbook()
    for row in ["Run", "stress", "T"], *([run, x, 300 + x] for run, x in ROWS):
        book.active.append(row)
    book.save(path := tmp_path / "results.xlsx")
    assert main(["estimate", str(runs), str(path)]) == 0
    size, stress, temperature = capsys.readouterr().out.splitlines()
    assert size.endswith("256 runs (64 points in each of 4 replicates)")
    assert float(stress.split()[1]) == pytest.approx(STRESS.mean(), rel=1e-3)
    assert float(temperature.split()[1]) == pytest.approx(300 + STRESS.mean(), rel=1e-3)


OVERLOADED = [run for run in range(256) if P[run % 4, run // 4] > 1550]


@pytest.mark.parametrize(
    "mark", ["nan", "", "FAILED", "#DIV/0!", "(2.5)", "inf", "0.12+101", "status", None]
)
def test_lost_runs_are_listed_and_offered_again_and_give_no_interval(runs, outcome, tmp_path, mark):
    def lost(run):
        return [run, 0, "Failed"] if mark == "status" else [run, mark]

    rows = [lost(run) if run in OVERLOADED else [run, x] for run, x in ROWS]
    text = text_of([row for row in rows if row[1] is not None], ("run", "stress", "status"))
    status, found, said = outcome(text, flags=["--rerun", str(tmp_path / "again.csv")])
    kind = "failed" if mark is not None else "missing"
    assert (status, found["outputs"], found["complete_part"]) == (2, {}, None)
    assert found[kind] == OVERLOADED
    assert f"All the {kind} runs have P ≥ {P[P > 1550].min():.6g}" in said
    header, *all_runs = table_of(runs)
    assert table_of(tmp_path / "again.csv") == [header, *(all_runs[run] for run in OVERLOADED)]
    status, found, _ = outcome(text, text_of([ROWS[run] for run in OVERLOADED]))
    assert (status, found["outputs"]["stress"]["value"]) == (0, pytest.approx(STRESS.mean()))


def test_a_status_other_than_success_is_a_failure_and_other_words_are_shown(outcome):
    rows = [[run, x, "OUT_OF_MEMORY" if run == 7 else "COMPLETED"] for run, x in ROWS]
    status, found, said = outcome(text_of(rows, ("run", "stress", "State")))
    assert (status, found["failed"]) == (2, [7])
    assert 'Line 9 has "OUT_OF_MEMORY" for "State"' in said
    status, _, said = outcome(text_of(rows, ("run", "stress", "log")))
    assert status == 0
    assert '"COMPLETED" (255), "OUT_OF_MEMORY" (1)' in said


@pytest.mark.parametrize(("yes", "no"), [("TRUE", "FALSE"), ("yes", "No")])
def test_a_run_that_has_not_converged_has_failed(outcome, yes, no):
    rows = [[run, x, no if run == 7 else yes] for run, x in ROWS]
    status, found, _ = outcome(text_of(rows, ("run", "stress", "converged")))
    assert (status, found["failed"]) == (2, [7])


def test_files_may_spell_an_output_in_another_case_but_not_lack_it(outcome):
    found = outcome(text_of(ROWS[:200]), text_of(ROWS[200:], ("RUN", "STRESS")))[1]
    assert found["outputs"]["stress"]["value"] == pytest.approx(STRESS.mean())
    status, _, said = outcome(text_of(ROWS[:200]), text_of(ROWS[200:], ("run", "0")))
    assert status == 2
    assert 'results1.csv lacks the output "stress"' in said


@pytest.mark.parametrize("marks", [",.", ".,", "\u202f,"])
def test_thousands_are_read_where_decimals_follow_them(outcome, marks):
    respelled = str.maketrans(",.", marks)
    rows = [(run, f"{7.5 * run:,.2f}".translate(respelled)) for run in range(256)]
    assert outcome(text_of(rows, separator=";"))[1]["outputs"]["stress"]["value"] == 956.25


def test_conflicting_and_unknown_runs_give_no_estimate(runs, outcome):
    header, *inputs = table_of(runs)
    swapped = [[run, inputs[{200: 9}.get(run, run)][2], x] for run, x in ROWS]
    cases = [
        (text_of([*ROWS, [200, 1.5]]), "conflicting", [200]),
        (text_of(swapped, ("run", header[2], "stress")), "conflicting", [200]),
        (text_of([*ROWS, [256, 1.5], [2.5, 1.5], ["b7", 1.5]]), "unknown", ["256", "2.5", "b7"]),
        (text_of([[run + 1, x] for run, x in ROWS]), "missing", [0]),
    ]
    for text, kind, wanted in cases:
        status, found, _ = outcome(text)
        assert (status, found["outputs"], found["complete_part"]) == (2, {}, None)
        assert found[kind] == wanted


def test_a_complete_smaller_study_gives_its_estimate(runs, outcome, tmp_path):
    status, found, said = outcome(text_of(ROWS[:100]))
    assert (status, found["outputs"], found["complete_part"]["m"]) == (2, {}, 4)
    assert found["complete_part"]["outputs"]["stress"]["error"] == pytest.approx(
        estimate(STRESS[:, :16]).error
    )
    assert "100 to 255" in said
    assert "All the" not in said
    part = outcome(text_of([*ROWS[:-1], [255, "nan"]]))[1]["complete_part"]
    assert (part["m"], part["outputs"]["stress"]["error"]) == (5, None)
    rule = construct(6, 1, "1")
    write_runs(tmp_path, "rule.csv", "--replicates", "4", inputs="inputs = [(0, 1)]", net=rule)
    assert outcome(text_of(ROWS[:100]), runs=tmp_path / "rule.csv")[1]["complete_part"] is None


def test_one_replicate_gives_a_value_and_says_why_it_has_no_interval(outcome, tmp_path):
    write_runs(tmp_path, "one.csv", "-m", "2", inputs="inputs = [(0, 1)]")
    status, found, said = outcome(text_of(enumerate([1, 2, 3, 6])), runs=tmp_path / "one.csv")
    assert (status, found["outputs"]["stress"]) == (0, {"value": 3, "error": None, "means": [3]})
    assert "One replicate gives no interval" in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (text_of(ROWS, ("id", "stress")), 'No column is headed "run"'),
        (text_of([[run] for run, _ in ROWS], ["run"]), "no column of numbers"),
        (text_of(ROWS).replace(".", ","), "Line 2 has more than the table's 2 columns"),
        (text_of([(run, f'"{1000 + run:,}"') for run, _ in ROWS]), "decimals or thousands"),
        (text_of([(0, "1.200"), (1, 987)], separator=";"), "decimals or thousands"),
        (text_of([(*row, 1) for row in ROWS], ("run", "x", "x")), 'Two columns are headed "x"'),
        ("run;stress;cycles\n0;1,5;14.247\n1;2,25;19.405\n", "decimals or thousands"),
        ("run,a,b\n0,1.5,2\nrun,b,a\n1,2,1.5\n", "Line 3 heads the columns in another way"),
        ("run a [mm] b [MPa]\n0 1.5 2\n1 2.5 3\n", "more headings than there are columns"),
        ("run a status\n0 0 1.5 ok\n1 1 2.5 ok\n", "more than the table's 3 columns"),
        ("run,a\njob_0,1.5\njob_1,2.5\n", 'The first has the run "job_0"'),
    ],
    ids=range(11),
)
def test_results_that_could_be_misread_are_refused(outcome, text, message):
    status, found, said = outcome(text)
    assert (status, found) == (2, None)
    assert message in said


def test_a_table_of_runs_that_has_lost_rows_is_refused(runs, outcome, tmp_path):
    header, *rows = table_of(runs)
    (cut := tmp_path / "cut.csv").write_text(text_of(rows[:7] + rows[8:], header))
    assert "with every row" in outcome(text_of(ROWS[:7] + ROWS[8:]), runs=cut)[2]
    assert "write over" in outcome(text_of(ROWS), flags=["--rerun", str(runs)])[2]
