"""Saved work opens with the weights that were read when it was saved, built or not."""

import json
from dataclasses import replace

import pytest

from plrgui.core.formats.readers.load import recognise
from plrgui.core.weights.reading.as_weights import as_weights
from plrgui.state.files import work_file
from plrgui.state.files.migrations.pasted_tables import with_old_choice
from tests.support import DATA

READ_BY_THE_RELEASE = {
    "1.0-ranked": "0.6, 0.3, 0.1",
    "1.1-running-total": "0.8, 0.4, 0.2",
    "1.1-nominal": "12, 300, 0.1",
    "1.1-ranked": "0.6, 0.3, 0.1",
    "1.1-long": "0.5, 0.4, 0.2, 0.1, 0.3, 0.7",
    "1.1-two-orders": "0.3, 0.6, 0.1",
    "1.1-pod": "pod: k! | 0.3, 0.1, 0.6",
    "1.1-orders": "order: 1, 0.5, 0.1",
    "1.2-running-total": "0.8, 1.2, 1.4",
    "1.2-long": "0.5, 0.4, 0.2, 0.1, 0.3, 0.7",
    "1.2-pod": "pod: k! | 0.5, 0.2, 0.7",
}
"""Each file was saved by that release, with a table pasted and not built."""


def opened(text):
    contents = recognise(text)
    return work_file.read(contents.net, contents.json)


@pytest.mark.parametrize("name", READ_BY_THE_RELEASE)
def test_a_table_that_a_release_saved_keeps_its_reading(name):
    text = (DATA / "pasted-tables" / f"{name}.json").read_text()
    work = opened(text)
    assert work.settings.request().weights.text == READ_BY_THE_RELEASE[name]
    assert work.settings.weights.startswith(json.loads(text)["work"]["fields"]["weights"].strip())
    assert opened(work_file.write(work, None)).settings == work.settings


@pytest.mark.parametrize(
    ("version", "text", "read_by_the_release"),
    [
        (2, "   Sobol index\n0         0.55\n1          0.2\n2         0.44", "0.55, 0.2, 0.44"),
        (
            3,
            ",index,parameter,value\n0,S1,a,0.1\n2,ST,a,0.3\n1,S1,b,0.2\n3,ST,b,0.4",
            "0.1, 0.2, 0.3, 0.4",
        ),
    ],
)
def test_a_table_keeps_its_indent_and_its_order(version, text, read_by_the_release):
    assert as_weights(with_old_choice(version, text, 3, "1/j^2"), 3).text == read_by_the_release


def test_a_table_that_was_too_short_for_s_keeps_its_column():
    migrated = with_old_choice(2, "name,value,ST\na,12,0.3\nb,300,0.1", 20, "1/j^2")
    assert as_weights(migrated, 2).text == "12, 300"


@pytest.mark.parametrize(
    ("text", "built_with"),
    [
        ("se\tweight\na\t7.5\t0.9\nb\t2.5\t0.5\nc\t4.5\t0.1", "7.5, 2.5, 4.5"),
        ("weight\n0.9\n\n0.1\n0.05", "0.9, 0.1, 0.05"),
    ],
)
def test_a_table_that_was_built_gives_the_rule_s_weights(text, built_with):
    assert as_weights(with_old_choice(1, text, 3, built_with), 3).text == built_with


@pytest.mark.parametrize(
    "text",
    [
        "[1] 2 0.9\n[3] 1 0.5",
        "w =\n 1.0e-03 *\n 0.9\n 0.5\n 0.1",
        "0.9, 0.8,\n0.5, 1",
        "[0.9, 0.8,\n 0.5, 0.1]",
        "j,weight\n1,0.5\n2,0.3\n3,0.1",
    ],
)
@pytest.mark.parametrize("version", [1, 2, 3])
def test_text_whose_reading_has_not_changed_is_left_alone(text, version):
    assert with_old_choice(version, text, 3, "1/j^2") == text


@pytest.mark.parametrize("family", ["", "order: ", "pod: k! | "])
def test_the_saved_numbers_outlast_a_change_in_the_reader(family):
    table = f"{family}name,weight\na,0.3\nb,0.1\nc,0.6"
    work = opened((DATA / "work-v3.json").read_text())
    text = work_file.write(replace(work, settings=replace(work.settings, weights=table)), None)
    assert opened(text).settings.weights == table
    content = json.loads(text)
    assert content["work"]["weights_as_read"] == f"{family}0.3, 0.1, 0.6"
    content["work"]["weights_as_read"] = f"{family}0.6, 0.3, 0.1"  # as another reader might have
    settings = opened(json.dumps(content)).settings
    assert settings.request().weights.text == f"{family}0.6, 0.3, 0.1"
    assert "b,0.1" in settings.weights
