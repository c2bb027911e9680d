"""The examples in the docs run, and print what the docs show."""

import ast
import doctest
import importlib
import inspect
import re
import shlex
import sys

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
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "rule_points", raising=False)
    names = {}
    for language, text in blocks(page):
        if language == "python":
            importlib.invalidate_caches()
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


def test_every_public_name_is_documented_with_its_defaults():
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert "`InputError`" in page
    for name in sorted({*plrgui.core.__all__} - {"InputError"}):
        signature = inspect.signature(getattr(plrgui.core, name))
        public = [x for x in signature.parameters.values() if not x.name.startswith("_")]
        plain = inspect.Signature([x.replace(annotation=x.empty) for x in public])
        assert f"`{name}{plain}`".replace("'", '"') in page


@pytest.mark.parametrize("name", sorted({*plrgui.core.__all__} - {"InputError"}))
def test_the_example_in_each_public_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(getattr(plrgui.core, name)):
        runner.run(test)
    assert runner.failures == 0 < runner.tries


@pytest.mark.parametrize("name", ["architecture.md", "edit-to-redraw.md"])
def test_the_maintainers_pages_name_files_that_exist(name):
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    names = re.findall(r"`([a-z_]+/[a-z_/0-9]+\.py)`", page)
    folders = [ROOT, ROOT / "plrgui", ROOT / "plrgui" / "core"]
    assert len(names) > 10
    assert [name for name in names if not any((x / name).exists() for x in folders)] == []


@pytest.mark.parametrize("name", plrgui.core.__all__)
def test_each_public_docstring_lists_its_parameters_and_their_defaults(name):
    public = getattr(plrgui.core, name)
    text = inspect.getdoc(public)
    for parameter in inspect.signature(public).parameters.values():
        [entry, *_] = re.findall(rf"^{parameter.name} : .*", text, re.MULTILINE)
        if parameter.default not in (parameter.empty, None):
            assert (
                ast.literal_eval(entry.split("default ")[1].replace(",", "_")) == parameter.default
            )
    assert "\nRaises\n" in text or public is plrgui.core.InputError
    assert "\nReturns\n" in text or inspect.isclass(public)


def test_every_class_says_what_it_is():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "plrgui").rglob("*.py")]
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    assert [x.name for x in nodes if isinstance(x, ast.ClassDef) and not ast.get_docstring(x)] == []
