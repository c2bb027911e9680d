import numpy as np
import pytest

from plrgui.core import InputError, construct, merit, sobol_net
from plrgui.core.analysis.merit_map import MeritMap, merit_map, plan_map
from plrgui.core.search.catalogue import make_request
from plrgui.core.support.memo import Memo


def planned(weights, sizes, largest_s, **options):
    return plan_map(lambda m, s: make_request(m, s, weights, **options), sizes, largest_s)


def filled(plan, *report):
    return merit_map(MeritMap.empty(plan), Memo(), *report)


@pytest.mark.parametrize(
    ("weights", "m", "ratios"),
    [("1/j^2", 10, {3: 1.03, 20: 0.84}), ("1/j^2", 16, {7: 1.20, 30: 1.01, 100: 0.80})],
)
def test_reference_ratios_come_from_one_search(weights, m, ratios):
    plan = planned(weights, range(m, m + 1), 100)
    assert (len(plan.requests), plan.dimensions) == (1, tuple(range(2, 101)))
    [row] = filled(plan).ratios
    assert {s: round(row[s - 2], 2) for s in ratios} == ratios


@pytest.mark.parametrize(
    ("weights", "options", "fills_rows"),
    [
        ("0.9^j", {}, True),
        ("1", {"distinct": True, "as_published": True}, True),
        ("1/j", {"criterion": "P2"}, True),
        ("4/s", {}, False),
        ("pod: k! | 1/j^2", {}, False),
        ("classical", {}, False),
        ("1/j^2", {"search": "thorough", "effort": 1}, False),
    ],
)
def test_each_cell_is_the_rule_built_for_it_alone(weights, options, fills_rows):
    plan = planned(weights, range(4, 6), 6, **options)
    found, criterion = filled(plan), options.get("criterion")
    assert plan.fills_rows == fills_rows
    for (row, column), ours in np.ndenumerate(found.ours):
        m, s = plan.sizes[row], plan.dimensions[column]
        nets = construct(m, s, weights, **options), sobol_net(m, s)
        expected = [merit(net, weights, criterion) for net in nets]
        assert [ours, found.sobol[row, column]] == pytest.approx(expected, rel=1e-9, abs=0)


def test_interlaced_rules_meet_the_better_sobol():
    found = filled(planned("1/j^2", range(3, 10, 6), 2, interlacing=2))
    rivals = [[merit(sobol_net(m, 2, d), "1/j^2", "variance") for d in (1, 2)] for m in (3, 9)]
    assert found.sobol[:, 0] == pytest.approx(np.min(rivals, axis=1), rel=1e-9, abs=0)


def test_the_map_ends_and_begins_where_the_weights_do():
    weights = ", ".join(str(1 / j) for j in range(1, 14))
    assert planned(weights, range(4, 5), 100).dimensions == tuple(range(2, 14))
    assert planned("subsets: {1,4}=1 {2}=1", range(4, 5), 10).dimensions == (5, 7, 10)
    assert planned("1/j^2", range(4, 5), 100_000).dimensions[-2:] == (21_000, 21_201)
    with pytest.raises(InputError, match="all zero"):
        planned("0", range(4, 5), 10)


def test_the_map_fills_in_and_what_was_reported_stays_as_it_was():
    reported = []
    whole = filled(planned("1/j^2", range(4, 7), 5), reported.append)
    assert [np.isfinite(x.ratios).all(axis=1).sum() for x in reported] == [1, 2, 3]
    assert (whole.ratios[:, 0] == 1).all()
    resumed = []
    merit_map(reported[1], Memo(), resumed.append)
    assert [x.ratios.tolist() for x in resumed] == [whole.ratios.tolist()]
