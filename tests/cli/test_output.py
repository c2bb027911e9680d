import pytest

from plrgui.cli import main

BUILD = ["build", "-m", "3", "-s", "2", "--weights", "1"]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("options", "text", "notice"),
    [
        ("-o rule.cpp", "int main(int argc", ""),
        ("-o rule.h --prefix heat", "static inline int heat_fill(", ""),
        ("-o rule.h --format c", "int main(int argc", ""),
        ("-o my_rule.m", "function x = my_rule(", ""),
        ("-o my-rule.m", "function x = rule_points(", "Name it my_rule.m."),
        ("-o rule.jl", "# plattice", 'No format ends in ".jl", so this is plattice. See --format.'),
        ("-o rule.txt", "# plattice", ""),
    ],
)
def test_the_file_s_name_chooses_the_format(options, text, notice, tmp_path, capsys):
    assert main([*BUILD, *options.split()]) == 0
    assert text in (tmp_path / options.split()[1]).read_text()
    said = capsys.readouterr().err.strip()
    assert said.endswith(notice) if notice else not said


@pytest.mark.parametrize("options", ["--prefix a-b -o rule.h", "--prefix heat", "--prefix= -o a.R"])
def test_a_useless_prefix_is_refused_before_the_search(options, capsys, monkeypatch):
    monkeypatch.setattr("plrgui.cli.commands.summarise", None)
    assert main([*BUILD, *options.split()]) == 2
    assert "prefix" in capsys.readouterr().err
