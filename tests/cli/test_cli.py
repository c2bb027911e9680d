import csv
import io
import json
import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest

from plrgui.cli import commands, main
from plrgui.core import (
    construct,
    improve,
    load,
    mean_square_discrepancy,
    merit,
    save,
    sobol_net,
)
from plrgui.core.pointsets.nets import flattened
from plrgui.core.support import limits
from tests.support import close, python


@pytest.fixture
def plrgui(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(construct(6, 4, "1/j^2"), "rule.json")
    save(sobol_net(8, 4), "net.txt")

    def run(command, status=0):
        assert main(shlex.split(command)) == status
        return capsys.readouterr()

    return run


def test_build_for_people(plrgui):
    out = plrgui("build -m 8 -s 6 --weights 1/j^2").out
    assert "1 196 157 114 214 100" in out
    assert "1.038891165e-05" in out
    assert "283 = x^8 + x^4 + x^3 + x + 1" in out
    assert "Sobol'" in out


def test_json_is_read_back(plrgui):
    built = json.loads(plrgui("build -m 4 -s 6 --weights 1/j^2 --modulus 0x1f --format json").out)
    assert built["vector"] == [1, 12, 13, 8, 14, 9]
    assert [built[key] for key in ("format_version", "m", "s", "modulus")] == [1, 4, 6, 31]
    assert built["sobol_mean_square_discrepancy"] == mean_square_discrepancy(
        sobol_net(4, 6), "1/j^2"
    )
    plrgui("build -m 4 -s 6 --weights 1/j^2 --modulus x^4+x^3+x^2+x+1 -o out.json")
    assert json.loads(plrgui("evaluate out.json --format json").out) == built


@pytest.mark.parametrize(
    "options",
    [
        "--weights 'pod: k! | 1/j^2' --extensible",
        "--weights '1; 0,5; 0,25; 1; 1' --distinct --modulus 73",
        "--weights 0.9^j --search thorough --effort 1",
        "--weights 0.9^j --criterion P2.5",
    ],
)
def test_the_recorded_command_rebuilds_the_file(plrgui, options):
    text = plrgui(f"build -m 6 -s 5 {options} --format plattice").out
    command = text.partition("Rebuild: plrgui ")[2].splitlines()[0]
    assert plrgui(f"{command} --format plattice").out == text


def test_evaluate_a_leading_part_under_weights_from_a_file(plrgui, tmp_path):
    (tmp_path / "w.csv").write_text("gamma\n1\n0,5\n")
    found = json.loads(plrgui("evaluate net.txt --weights @w.csv -m 5 -s 2 --format json").out)
    assert found["weights"] == "1, 0.5"
    assert found["mean_square_discrepancy"] == close(
        mean_square_discrepancy(sobol_net(5, 2), [1, 0.5])
    )
    assert "not balanced" in plrgui("evaluate rule.json -m 3").err
    assert "over 5 scrambles" in plrgui("evaluate rule.json --scrambles 5").out


def test_extend(plrgui):
    plrgui("build --extend rule.json -s 9 --weights 1/j^2 -o longer.json")
    assert load("longer.json") == construct(6, 9, "1/j^2")


def test_points(plrgui):
    plrgui("points rule.json --scramble lms --seed 3 -s 2 -o x.npy")
    assert np.array_equal(np.load("x.npy"), load("rule.json").points("lms", 3)[:, :2])


def test_tables(plrgui):
    rows = list(csv.reader(io.StringIO(plrgui("tables --format csv").out)))
    assert rows[0][:5] == ["weights", "m", "s", "sobol", "plr"]
    assert len(rows) == 145
    assert rows[2][:3] == ["1", "4", "5"]
    assert float(rows[2][4]) == close(0.03788315415872959, 1e-14)
    assert "| 4.83e-02 | **3.79e-02** |" in plrgui("tables --format markdown").out


def test_notices(plrgui):
    assert "57 repeats coordinate" in plrgui("build -m 8 -s 60 --weights 1/j^2").err
    assert "spread evenly" in plrgui("build -m 2 -s 9 --weights 1 --distinct").err
    assert "no proven bound" in plrgui("build -m 4 -s 3 --weights 'order: 1, 1' --extensible").out
    assert "Sobol' stops at s = 21,201" in plrgui("build -m 3 -s 21202 --weights 1/j^2").out
    assert "Corollary 2" in plrgui("tractability -s 5 --weights 1 --epsilon 1e-3").out


@pytest.mark.parametrize(
    "options",
    [
        "-m 1 -s 1 --weights 1",
        "-m 1 -s 7 --weights classical",
        "-m 6 -s 2000 --weights 0.5^j",
        "-m 5 -s 3 --weights 0,0,1",
        "-m 5 -s 1600 --weights 1",
        "-m 5 -s 800 --weights classical",
        "-m 2 -s 100000 --weights 1/j^2",
    ],
)
def test_edges(plrgui, options):
    assert json.loads(plrgui(f"build {options} --format json").out)["mean_square_discrepancy"] > 0


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("build -m 27 -s 2 --weights 1", "m must be a whole number from 1 to 26"),
        ("build -m 0 -s 2 --weights 1", "m must be"),
        ("build -m 4 -s 100001 --weights 1", "s must be a whole number from 1 to 100,000"),
        ("build -m four -s 2 --weights 1", "invalid int"),
        ("build -s 2 --weights 1", "-m is required"),
        ("build -m 4 -s 5000 --weights 1", "overflow"),
        ("build -m 4 -s 2 --weights -1/j", "j = 1 is negative"),
        ("build -m 4 -s 2 --weights @none.csv", "Cannot read none.csv"),
        ("build -m 4 -s 2 --weights 1 --modulus 21", "reducible"),
        ("build -m 5 -s 2 --weights 1 --modulus 19", "degree 4, but m = 5"),
        ("build -m 4 -s 2 --weights 1 -o none/x.txt", "folder does not exist"),
        ("build -m 4 -s 2 --weights 1 --search thorough --effort 9", "effort"),
        ("build -m 4 -s 2 --weights classical --search thorough --extensible", "extensible"),
        ("evaluate net.txt", "--weights is required"),
        ("evaluate net.txt --weights 1 -m 9", "from 1 to 8"),
        ("evaluate net.txt --weights 1 --format plattice", "lattice rules only"),
        ("evaluate . --weights 1", "Cannot read"),
        ("evaluate rule.json --scrambles 1", "number of scrambles"),
        ("points rule.json -o x.txt", ".npy or .csv"),
        ("points rule.json --seed -1 -o x.npy", "seed"),
        ("tractability -s 2 --weights 1 --epsilon 2", "between 0 and 1"),
        ("biuld -m 3", "not a command"),
    ],
)
def test_bad_input_exits_2_with_one_line(plrgui, command, cause):
    out, err = plrgui(command, status=2)
    assert out == ""
    assert cause in err
    assert err.count("\n") == 1


def test_too_little_memory_and_too_large_a_file(plrgui, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "available_memory", lambda: 2**30)
    assert "GB of memory, and 1.1 GB is" in plrgui("build -m 26 -s 2 --weights 1", 2).err
    with (tmp_path / "huge.txt").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    assert "limit of 64 MB" in plrgui("evaluate huge.txt --weights 1", 2).err


def test_progress_shows_only_on_a_terminal(plrgui, monkeypatch):
    assert plrgui("build -m 9 -s 3 --weights 1").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\r" in plrgui("build -m 9 -s 3 --weights 1").err


def test_no_subcommand_imports_qt():
    code = (
        "import sys; from plrgui.cli import main; "
        "sys.exit(main('build -m 3 -s 2 --weights 1'.split()) or 'PySide6' in sys.modules)"
    )
    process = python("-c", code)
    assert process.communicate()[1] == ""
    assert process.returncode == 0


@pytest.mark.parametrize("search", ["net", "sequence"])
def test_tuned_points_are_rebuilt_by_their_recorded_command(plrgui, search):
    options = f"--weights 1/j --search {search} --effort 2 --criterion IC2 --interlacing 2"
    text = plrgui(f"build -m 6 -s 3 {options} --format latnet").out
    command = text.partition("Rebuild: plrgui ")[2].splitlines()[0]
    assert plrgui(f"{command} --format latnet").out == text


def test_the_cure_is_named_where_sobol_wins(plrgui):
    assert "--search net is never worse" in plrgui("build -m 9 -s 5 --weights 1").out
    assert "below Sobol'" in plrgui("build -m 9 -s 5 --weights 1 --search net").out


def test_start_needs_no_sizes_and_says_that_the_vector_is_gone(plrgui):
    printed = plrgui("build --start rule.json --weights 1 -o better.json")
    assert "below the start" in printed.out
    assert "no longer a lattice rule" in printed.err
    assert load("better.json") == improve(load("rule.json"), "1")
    assert load("better.json").recipe.start == load("rule.json")


def test_extending_a_sequence(plrgui):
    plrgui("build -m 5 -s 3 --weights 1/j --search sequence -o short.txt")
    plrgui("build --extend short.txt -m 8 -o long.txt")
    assert np.array_equal(load("long.txt").points(rng=2)[:32], load("short.txt").points(rng=2))


def test_interlaced_points_from_every_kind_of_file(plrgui):
    rule = construct(6, 3, "1", interlacing=2)
    plrgui("build -m 6 -s 3 --weights 1 --interlacing 2 -o rule.txt")
    assert f"{merit(rule, '1'):.9e}" in plrgui("evaluate rule.txt").out
    assert f"{merit(rule, '1', 'IA2'):.9e}" in plrgui("evaluate rule.txt --criterion IA2").out
    save(flattened(rule), "flat.txt")
    for source in "rule.txt", "flat.txt --interlacing 2":
        plrgui(f"points {source} --seed 7 -o x.npy")
        assert np.array_equal(np.load("x.npy"), rule.points(rng=7))


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("build -m 26 -s 99 --weights 1 --search net --format plattice", "no generating vector"),
        ("build -m 26 -s 99 --weights 1 --interlacing 2 -o x.col", "no place for the interlacing"),
        ("build --start rule.json --search cbc", "cannot start from given points"),
        ("build --start rule.json --extend rule.json", "not allowed with"),
        ("build --start rule.json --interlacing 9", "from 1 to 4"),
        ("build --extend rule.json -m 9", "from 1 to 6"),
        ("evaluate rule.json --criterion P2 --scrambles 3", "checks the discrepancy"),
    ],
)
def test_refusals_come_before_the_search(plrgui, command, cause):
    assert cause in plrgui(command, status=2).err


def test_weights_from_a_file_are_shown_with_what_was_not_used(plrgui):
    Path("w.csv").write_text("Pilot\nname,weight\na,0.9\nb,0.5\nc,0.1\n")
    assert plrgui("build -m 4 -s 2 --weights @w.csv --format json").err.splitlines() == [
        "Weights as read: 0.9, 0.5",
        "Line 1 of the weights was skipped.",
        "Of the 3 weights listed, only the first 2 are used, since s = 2.",
    ]


def test_a_long_job_says_first_what_it_will_cost(plrgui, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(commands, "summarise", interrupt)
    save(sobol_net(32, 50), "long.txt")
    notice = plrgui("evaluate long.txt --weights 1", status=130).err
    assert re.match(r"For 2\^32 points .* takes about \d+ min. .* such as -m 2\d", notice)


def stated_command(name, title):
    return re.search(f"{title}: (.*)", Path(name).read_text())[1]


@pytest.mark.parametrize("weights", ["0.9^j", "pod: k!^2 | (j<3)/j", "order: 1/k!", "1, 2, 3"])
def test_stated_commands_hold_nothing_that_a_shell_would_take(plrgui, weights):
    save(rule := construct(5, 3, weights), "built.txt")
    save(rule.made_by(None), "my rule.txt", weights=weights)
    rebuild, check = stated_command("built.txt", "Rebuild"), stated_command("my rule.txt", "Check")
    for command in rebuild, check:
        assert re.fullmatch(r'(?:[\w .-]|"(?:[^"$`%\\!]|! )*")*', command)
        printed = json.loads(plrgui(f"{command.removeprefix('plrgui')} --format json").out)
        assert (tuple(printed["vector"]), printed["merit"]) == (rule.vector, merit(rule, weights))


def test_where_no_command_is_possible_that_is_said(plrgui):
    plrgui("build --extend rule.json -s 6 -o longer.txt")
    assert "no command, since the search began" in stated_command("longer.txt", "Rebuild")
    assert stated_command("longer.txt", "Check").startswith("plrgui evaluate longer.txt ")
    save(construct(3, 500, np.linspace(0.1, 0.2, 500)), "wide.txt")
    assert "too long" in stated_command("wide.txt", "Rebuild")
    for name in "net.py", "$HOME.txt":
        save(sobol_net(3, 2), name, weights="1")
        assert stated_command(name, "Check").startswith("there is no command")


def test_points_in_single_precision(plrgui):
    plrgui("points rule.json --dtype float32 -o x.npy")
    assert np.load("x.npy").tobytes() == load("rule.json").points(rng=1, dtype="float32").tobytes()


def test_an_idle_option_and_a_folder_for_a_file_are_named(plrgui):
    assert "--effort plays no part" in plrgui("build -m 4 -s 2 --weights 1 --effort 4").err
    assert "is a folder" in plrgui("build -m 4 -s 2 --weights 1 -o new/", status=2).err
    assert not Path("new").exists()
