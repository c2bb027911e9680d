"""The examples in the docs run, and print what the docs show."""

import doctest
import re
import shlex

import pytest

import plrgui.core
from plrgui.cli import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"```(console|python)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks(page):
        if language == "python":
            exec(text, names)
            continue
        for example in text.split("$ plrgui ")[1:]:
            command, *shown = example.splitlines()
            assert main(shlex.split(command)) == 0
            printed = iter(capsys.readouterr().out.splitlines())
            assert all(line in printed for line in shown), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_exist(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_documented_and_exists():
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in plrgui.core.__all__ if f"`{name}" not in page] == []
    assert all(callable(getattr(plrgui.core, name)) for name in plrgui.core.__all__)


@pytest.mark.parametrize("name", sorted({*plrgui.core.__all__} - {"InputError"}))
def test_the_example_in_each_public_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(getattr(plrgui.core, name)):
        runner.run(test)
    assert runner.failures == 0 < runner.tries


def test_the_paper_s_table_names_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    names = re.findall(r"`([a-z_]+/[a-z_/0-9]+\.py)`", page)
    folders = [ROOT, ROOT / "plrgui", ROOT / "plrgui" / "core"]
    assert len(names) > 10
    assert [name for name in names if not any((x / name).exists() for x in folders)] == []
