"""The merit of every candidate, rules with fixed components, and the t-value of a whole net."""

import itertools
import json
import shlex

import numpy as np
import pytest

from plrgui.cli import main
from plrgui.core import (
    DigitalNet,
    InputError,
    PolynomialLatticeRule,
    candidates,
    construct,
    load,
    merit,
    save,
    sobol_net,
    t_value,
)
from plrgui.core.analysis.candidates import cbc_step
from plrgui.core.analysis.study import explore, summarise
from plrgui.core.analysis.t_value import leading_t_values
from plrgui.core.search.catalogue import make_request
from plrgui.core.support.memo import Memo
from tests import literal
from tests.support import close


def with_component(rule, component, q):
    return PolynomialLatticeRule(rule.modulus, [*rule.vector[: component - 1], q], rule.interlacing)


@pytest.mark.parametrize("criterion", ["discrepancy", "variance", "P2.5", "IC2"])
@pytest.mark.parametrize("m", [1, 2, 3, 6])
def test_candidates_are_the_merits_of_each_rule(m, criterion):
    rule = construct(m, 4, "0.9^j", criterion=criterion)
    for component in (1, 2, 4):
        rules = [with_component(rule, component, q) for q in range(1, 2**m)]
        expected = [merit(each, "0.9^j", criterion) for each in rules]
        assert candidates(rule, component, "0.9^j") == close(expected, 1e-11)


@pytest.mark.parametrize("extensible", [False, True])
@pytest.mark.parametrize("family", literal.FAMILIES[1:])
def test_candidates_follow_algorithm_1_in_exact_arithmetic(family, extensible):
    text, weights = literal.random_weights(np.random.default_rng(2), family, 4)
    rule = construct(4, 4, text, extensible=extensible)
    for j in range(1, 5):
        seen = {u: w for u, w in weights.items() if not extensible or u[-1] < j}
        columns = [literal.coordinate(19, q) for q in rule.vector[: j - 1]]
        tildes = literal.tilde(seen, 4)
        expected = [
            float(literal.criterion([*columns, literal.coordinate(19, q)], tildes))
            for q in range(1, 16)
        ]
        assert candidates(rule, j, text) == close(expected, 1e-11)


@pytest.mark.parametrize("family", literal.FAMILIES[:4])
@pytest.mark.parametrize(("criterion", "d"), [("variance", 3), ("IA2", 2)])
def test_candidates_for_each_component_of_an_interlaced_coordinate(family, criterion, d):
    text, weights = literal.random_weights(np.random.default_rng(4), family, 2)
    rule = construct(3, 2, text, criterion=criterion, interlacing=d)
    for component in range(1, 2 * d + 1):
        columns = [literal.coordinate(11, q) for q in rule.vector[: component - 1]]
        expected = [
            float(
                literal.smooth_merit([*columns, literal.coordinate(11, q)], weights, criterion, d)
            )
            for q in range(1, 8)
        ]
        assert candidates(rule, component, text) == close(expected, 1e-11)


@pytest.mark.parametrize(("m", "d"), [(17, 1), (14, 3)])
def test_the_best_candidates_keep_their_digits_far_below_the_rounding_of_an_fft(m, d):
    rule = construct(m, 2, "1", interlacing=d)
    merits = candidates(rule, 2 * d, "1")
    for q in np.argsort(merits)[[0, 1, 5, 100, 2 ** (m - 1), -1]].tolist():
        assert merits[q] == close(merit(with_component(rule, 2 * d, q + 1), "1"), 1e-10)


@pytest.mark.parametrize("m", [5, 14])
@pytest.mark.parametrize("options", [{}, {"distinct": True}, {"as_published": True}])
def test_a_step_s_winner_is_cbc_s_component(m, options):
    study = summarise(make_request(m, 12, "0.2^j", **options), Memo())
    for component in (2, 3, 12):
        step, merits = cbc_step(study, component), candidates(study.net, component, "0.2^j")
        assert step.winner == step.own == study.net.vector[component - 1]
        assert step.merit_of(step.winner) == close(study.b_so_far[component - 1])
        assert step.merits == close(np.sort(merits)[step.ranks - 1], 1e-10)
        assert step.merits == close(merits[step.listed - 1], 1e-15)
        assert (step.ranks[-1], step.average) == (2**m - 1, close(merits.mean()))


def test_a_step_counts_the_ties_and_ranks_a_given_component():
    given = PolynomialLatticeRule(19, [1, 1, 7])
    step = cbc_step(summarise(make_request(4, 3, "1", base=given), Memo()), 2)
    merits = [merit(with_component(given, 2, q), "1") for q in range(1, 16)]
    assert step.ties + 1 == sum(each == close(min(merits)) for each in merits) > 1
    assert (step.winner, step.own, step.ranks[step.place_of(1)]) == (10, 1, 15)


@pytest.mark.parametrize(
    ("net", "component", "cause"),
    [
        (sobol_net(4, 3), 2, "not a lattice rule"),
        (PolynomialLatticeRule(17, [1, 3]), 2, "reducible"),
        (PolynomialLatticeRule(19, [1, 3]), 3, "from 1 to 2"),
        (PolynomialLatticeRule(19, [1, 3]), 0, "from 1 to 2"),
    ],
)
def test_what_has_no_candidates(net, component, cause):
    with pytest.raises(InputError, match=cause):
        candidates(net, component, "1")


@pytest.mark.parametrize("weights", ["1/j^2", "pod: k! | 1/j^2"])
def test_cbc_finishes_fixed_components_and_claims_no_bound(weights, tmp_path):
    memo = Memo()
    explore(make_request(7, 5, weights), memo)
    study = explore(make_request(7, 5, weights, fixed=(1, 9, 77)), memo)
    rule = study.net
    assert (rule.vector[:3], study.bound, list(study.curve)) == ((1, 9, 77), {}, [7])
    assert [candidates(rule, j, weights).argmin() + 1 for j in (4, 5)] == list(rule.vector[3:])
    save(rule, tmp_path / "rule.json")
    assert json.loads((tmp_path / "rule.json").read_text())["format_version"] == 3
    command = shlex.split(load(tmp_path / "rule.json").recipe.command())
    assert main([*command[1:], "-o", str(tmp_path / "again.txt")]) == 0
    assert load(tmp_path / "again.txt") == rule


def t_by_counting(net):
    """The least t for which all boxes of volume 2^(t - m) hold equally many points."""
    points = net.points("none")

    def is_even(depths):
        boxes = np.floor(points * 2.0 ** np.array(depths))
        return len(np.unique(boxes, axis=0)) == 2 ** sum(depths)

    def is_net(t):
        shapes = itertools.product(range(net.m - t + 1), repeat=net.s)
        return all(is_even(depths) for depths in shapes if sum(depths) == net.m - t)

    return next(filter(is_net, range(net.m + 1)))


@pytest.mark.parametrize("seed", range(24))
def test_t_values_are_those_of_counting_points_in_boxes(seed):
    rng = np.random.default_rng(seed)
    m, s, digits, d = rng.integers(1, 7), rng.integers(1, 5), int(rng.integers(1, 9)), 1 + seed % 2
    net = DigitalNet(rng.integers(0, 2**digits, (s * d, m)).tolist(), digits, d)
    if seed % 3 == 0:
        net = construct(int(m), int(s), "1", interlacing=d)
    expected = [t_by_counting(net.leading(s=j)) for j in range(1, s + 1)]
    assert leading_t_values(net).tolist() == expected
    assert t_value(net) == expected[-1]


def test_a_zero_row_counts_after_two_equal_ones():
    assert leading_t_values(DigitalNet([[2, 1], [2, 1], [1, 1]], 2)).tolist() == [0, 1, 2]


def test_t_values_are_latnet_builder_s(tmp_path, capsys):
    rule = construct(10, 5, "1/j^2")
    assert leading_t_values(rule).tolist()[2:] == [2, 3, 4]
    save(rule, tmp_path / "rule.txt")
    assert main(["evaluate", str(tmp_path / "rule.txt"), "--t-value"]) == 0
    assert "t-value       4 " in capsys.readouterr().out
    assert main(["evaluate", str(tmp_path / "rule.txt"), "--t-value", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["t_value"] == 4
