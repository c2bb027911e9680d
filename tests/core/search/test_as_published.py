"""The paper's own moduli and ties, and files that say how their points were made."""

import json
import shlex
from itertools import accumulate

import numpy as np
import pytest

from plrgui.cli import main
from plrgui.core import InputError, construct, load, save
from plrgui.core.analysis.published import recompute
from plrgui.core.pointsets.primitives import first_primitives
from plrgui.core.support.memo import Memo
from tests import literal


def test_105_values_have_the_printed_digits_and_three_were_rounded_twice():
    cells = [cell for cell in recompute(Memo(), "cbc", as_published=True) if cell.s > 1]
    others = {
        (cell.weights, cell.m, cell.s): f"{cell.lattice:.6e}"
        for cell in cells
        if f"{cell.lattice:.2e}" != f"{cell.printed_lattice:.2e}"
    }
    assert len(cells) == 108
    assert others == {
        ("0.9^j", 4, 5): "1.714998e-02",
        ("1/j^2", 13, 100): "3.694962e-08",
        ("0.9^j", 14, 100): "1.484985e-04",
    }
    assert {(x.weights, x.m, x.s) for x in cells if x.is_rounded_twice} == set(others)


def test_a_tie_goes_to_the_smallest_power_of_x():
    assert construct(12, 2, "1", as_published=True).vector == (1, 2967)
    assert construct(12, 2, "1", modulus=4179).vector == (1, 2961)


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize("distinct", [False, True])
def test_every_family_breaks_ties_that_way(family, distinct):
    text, weights = literal.random_weights(np.random.default_rng(3), family, 4)
    powers = list(accumulate([1] * 15, lambda q, _: literal.divide(2 * q, 19)[1]))
    expected = literal.brute_force(19, 4, weights, distinct=distinct, candidates=powers)
    assert construct(4, 4, text, as_published=True, distinct=distinct).vector == expected


def test_other_criteria_break_ties_that_way_too():
    rule = construct(4, 2, "1, 0", interlacing=2, as_published=True, distinct=True)
    assert rule.vector[2:] == (2, 4)


@pytest.mark.parametrize("m", [1, 2, 3, 16, 17])
def test_outside_the_tables_the_modulus_is_the_smallest_primitive_one(m):
    primitives = first_primitives(6000)
    assert construct(m, 2, "1", as_published=True).modulus == primitives[primitives >= 2**m][0]


@pytest.mark.parametrize("options", [{"search": "thorough"}, {"search": "net"}, {"modulus": 19}])
def test_it_is_for_plain_cbc_only(options):
    with pytest.raises(InputError, match="as published"):
        construct(4, 3, "1", as_published=True, **options)


def test_a_saved_rule_rebuilds_as_published(tmp_path):
    rule = construct(12, 5, "1/j^2", as_published=True)
    save(rule, tmp_path / "rule.json")
    assert json.loads((tmp_path / "rule.json").read_text())["format_version"] == 3
    command = shlex.split(load(tmp_path / "rule.json").recipe.command())
    assert main([*command[1:], "-o", str(tmp_path / "again.txt")]) == 0
    assert load(tmp_path / "again.txt") == rule


@pytest.mark.parametrize(
    "made",
    [{"search": "genetic"}, {"effort": 99}, {"weights": "fractal: 3"}, {"distinct": "maybe"}, 7],
)
@pytest.mark.parametrize("search", ["cbc", "net", "sequence"])
def test_how_points_were_made_never_stops_them_from_opening(made, search, tmp_path, capsys):
    net, path = construct(3, 3, "1", search=search, effort=1), tmp_path / "rule.json"
    save(net, path)
    content = json.loads(path.read_text())
    content["built_with"] = content["built_with"] | made if isinstance(made, dict) else made
    path.write_text(json.dumps(content))
    assert load(path) == net
    assert load(path).leading_points_are_usable == (search == "sequence")
    assert main(["evaluate", str(path)]) == 0
    assert "cannot repeat" in capsys.readouterr().out
