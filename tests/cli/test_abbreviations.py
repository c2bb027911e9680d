"""A shortened flag that any release accepted keeps its meaning."""

import argparse
import json

import pytest

from plrgui.cli.abbreviations import spelled_out
from plrgui.cli.arguments import parse
from plrgui.core import InputError
from tests.support import DATA

RELEASES = json.loads((DATA / "released-flags.json").read_text())
"""The flags of each command, as each release's own parser listed them."""


def meanings(flags):
    """What argparse itself makes of every beginning of these flags."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.error = lambda message: 1 / 0
    for flag in flags:
        parser.add_argument(flag, dest="meant", action="store_const", const=flag)
    for short in {flag[:end] for flag in flags for end in range(3, len(flag) + 1)}:
        try:
            yield short, parser.parse_args([short]).meant
        except ZeroDivisionError:
            continue


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_abbreviation_means_what_it_meant(release):
    for command, flags in RELEASES[release].items():
        for short, flag in meanings(flags.split()):
            meant = "--output" if flag == "--out" else flag  # release 1.2 had this second name
            assert spelled_out([command, short, f"{short}=a=b"]) == [command, meant, f"{meant}=a=b"]


def test_no_flag_of_today_is_taken_for_the_abbreviation_of_another(monkeypatch):
    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", lambda parser, _: parser)
    commands = parse(["build"])._subparsers._group_actions[0].choices
    for command, parser in commands.items():
        words = [command, *parser._option_string_actions]
        assert spelled_out(words) == words


def test_abbreviations_reach_the_parser():
    assert parse(["fit", "f.py", "-m", "5", "--outp", "x.json"]).output.name == "x.json"
    assert parse(["fit", "f.py", "-m", "5", "--output-c=2"]).output_column == 2
    assert parse(["build", "--w", "-1/j"]).weights == "-1/j"
    assert parse(["evaluate", "--b", "top", "--", "--b"]).file.name == "--b"
    with pytest.raises(InputError, match="ambiguous"):
        parse(["build", "--ext"])
