"""Programs written against a release keep their results."""

import json
from pathlib import Path

import pytest

from tests import released_program
from tests.support import DATA

RESULTS = json.loads((DATA / "released-results.json").read_text())


@pytest.mark.parametrize("part", released_program.PARTS)
def test_the_results_are_those_of_the_release(part, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert released_program.PARTS[part]() == RESULTS[part]


def test_the_program_uses_every_released_name():
    source = Path(released_program.__file__).read_text()
    names = (
        "DigitalNet InputError PolynomialLatticeEngine PolynomialLatticeRule construct "
        "discrepancy_bound extend load mean_square_discrepancy points_needed save sobol_net "
        "squared_discrepancy"
    )
    assert [name for name in names.split() if f"core.{name}" not in source] == []
