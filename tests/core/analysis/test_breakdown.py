from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import prod

import numpy as np
import pytest

from plrgui.core import DigitalNet, InputError, construct, merit, sobol_net, t_value
from plrgui.core.analysis.groups import largest_parts, point_sums
from plrgui.core.analysis.groups.breakdown import break_down, breakdown, part_of
from plrgui.core.analysis.t_value import group_that_sets_t, uneven_depths
from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.nets import net_of_rows
from plrgui.core.weights.reading.as_weights import as_weights
from tests import literal
from tests.support import close


def random_net(rng, m, s, d=1):
    """Its matrices may be singular, and have more rows than columns."""
    digits = m + int(rng.integers(0, 3))
    return DigitalNet(rng.integers(0, 2**digits, (s * d, m)).tolist(), digits, d)


def literal_parts(net, weights, criterion):
    """Each group's part, in exact arithmetic over the points."""
    plain = DigitalNet(net.matrices, net.digits).points("none")
    columns, d = [[Fraction(x) for x in column] for column in plain.T], net.interlacing
    if criterion == "discrepancy":
        weights = literal.tilde(weights, net.s)
        kernels = [[literal.phi(x) for x in column] for column in columns]
    else:
        q, deltas, scale = literal.smooth_kernel(criterion, d)

        def kernel(xs):
            factors = (1 + delta * literal.psi(x, q) for delta, x in zip(deltas, xs, strict=True))
            return scale * (prod(factors) - 1)

        grouped = (zip(*columns[j * d : j * d + d], strict=True) for j in range(net.s))
        kernels = [[kernel(xs) for xs in points] for points in grouped]
    return {
        tuple(j + 1 for j in v): float(
            weight * sum(map(prod, zip(*(kernels[j] for j in v), strict=True))) / 2**net.m
        )
        for v, weight in weights.items()
        if weight
    }


def assert_is_breakdown_of(parts, found, top):
    sums = np.zeros(len(found.by_order))
    for group, part in parts.items():
        sums[min(len(group), len(sums)) - 1] += part
    assert found.by_order.tolist() == close(sums.tolist(), 1e-11)
    assert found.is_proven
    assert [group.part for group in found.groups] == close(sorted(parts.values())[::-1][:top])
    assert [group.part for group in found.groups] == close(
        [parts[group.coordinates] for group in found.groups]
    )


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize(
    ("criterion", "d"), [("discrepancy", 1), ("P2", 1), ("variance", 2), ("IA2", 3)]
)
def test_parts_are_those_of_a_literal_sum_over_all_groups(family, criterion, d):
    rng = np.random.default_rng([len(family), d])
    for m, s, top in ((3, 6, 4), (4, 5, 40), (1, 2, 1)):
        net = random_net(rng, m, s, d)
        text, weights = literal.random_weights(rng, family, s)
        found = breakdown(net, text, criterion, top)
        parts = literal_parts(net, weights, criterion)
        assert_is_breakdown_of(parts, found, top)
        judged_by = as_weights(text, s), find_criterion(criterion, d)
        for group in (2,), (2, 1), tuple(range(1, s + 1)):
            assert part_of(net, *judged_by, group) == close(parts.get(tuple(sorted(group)), 0))
        assert found.total == close(merit(net, text, criterion))


@pytest.mark.parametrize(
    ("text", "orders", "gammas"),
    [
        ("j", [1] * 12, range(1, 13)),
        ("12", [1] * 12, [12] * 12),
        ("pod: k! | 1/j", np.cumprod(range(1, 13)).tolist(), 1 / np.arange(1, 13)),
        ("order: 1, 0, 0, 50", [1, 0, 0, 50] + [0] * 8, [1] * 12),
    ],
)
def test_the_search_misses_nothing_among_4095_groups(text, orders, gammas):
    net = construct(6, 12, "1")
    phis = np.array([[float(literal.phi(Fraction(x))) for x in xs] for xs in net.points("none").T])
    masks = np.arange(1, 2**12)
    members = masks[:, None] >> np.arange(12) & 1 == 1
    sizes = members.sum(axis=1)
    scaled = np.array(orders)[sizes - 1] * np.where(members, np.array(gammas) / 3, 1).prod(axis=1)
    parts = {
        tuple((np.flatnonzero(inside) + 1).tolist()): weight * phis[inside].prod(axis=0).mean()
        for mask, inside in zip(masks, members, strict=True)
        if (weight := scaled[masks & mask == mask].sum())
    }
    for top in (3, 25):
        assert_is_breakdown_of(parts, breakdown(net, text, top=top), top)


@pytest.mark.parametrize(
    ("s", "weights", "criterion"),
    [(70, "0.8^j", None), (12, "classical", None), (9, "0.3/j", "P2"), (8, "0.5", "variance")],
)
def test_bounds_from_sums_over_the_points_lose_no_group(s, weights, criterion, monkeypatch):
    net, sum_descendants, calls = construct(11, s, "0.9^j"), point_sums.sum_descendants, []
    monkeypatch.setattr(point_sums, "sum_descendants", lambda *x: calls.append(sum_descendants(*x)))
    quick = breakdown(net, weights, criterion, top=15)
    assert calls
    monkeypatch.setattr(point_sums, "_LEAST_POINTS", 2**12)
    slow = breakdown(net, weights, criterion, top=15)
    assert [group.part for group in quick.groups] == close([group.part for group in slow.groups])


@pytest.mark.parametrize("factors", ["1e10, 1e-300", "1, 1e-310", "1e250, 1"])
def test_weights_too_far_apart_are_refused_and_lose_no_group_in_silence(factors):
    with pytest.raises(InputError, match="too many powers of ten"):
        breakdown(sobol_net(6, 2), f"pod: [1, 1] | [{factors}]")


def test_a_sum_over_the_points_is_never_below_the_exact_part():
    net, weights = construct(16, 6, "1/j^2"), as_weights("1/j^2", 6)
    scale = float(np.prod(1 + weights.gammas / 3))
    sums = point_sums.PointSums(net, DISCREPANCY.recurrence(weights), scale, [5, 4, 3, 2, 1, 0])
    parts, bounds = sums.children((5,), [4, 3, 2, 1, 0], threshold=1e-12)
    exact = {x.coordinates: x.part for x in breakdown(net, weights, top=63).groups}
    for j in range(1, 6):
        descendants = sum(part for v, part in exact.items() if v[-2:] == (j, 6) and len(v) > 2)
        assert exact[j, 6] <= parts[j - 1] <= exact[j, 6] + 1e-14
        assert descendants <= bounds[j - 1] <= descendants + 1e-14
    assert sums.children((5,), [4, 3, 2, 1, 0], threshold=1e-20) is None


def test_shares_and_groups_agree_with_an_independent_trial():
    found = breakdown(construct(10, 20, "1/j^2"), "1/j^2", top=5)
    assert (100 * found.by_order / found.total).round(1)[:4].tolist() == [28.3, 49.1, 21.3, 1.2]
    assert {group.coordinates: group.part for group in found.groups} == close(
        {
            (1,): 1.930433e-07,
            (1, 2): 1.187959e-07,
            (1, 3): 6.291145e-08,
            (2,): 5.939795e-08,
            (1, 4): 4.038152e-08,
        },
        1e-6,
    )
    found = breakdown(sobol_net(12, 50), "0.9^j", top=4)
    assert [(group.coordinates, group.t) for group in found.groups] == [
        ((5, 8, 25), 9),
        ((8, 11, 21), 9),
        ((1, 2, 11, 16), 9),
        ((5, 12, 15), 8),
    ]


@pytest.mark.parametrize(
    ("weights", "s"), [("pod: k! | 1/j^2", 200), ("classical", 800), ("1", 100), ("0.5^j", 3000)]
)
def test_the_orders_add_up_where_a_double_is_stretched(weights, s):
    net = sobol_net(5, s)
    assert breakdown(net, weights, top=1).total == close(merit(net, weights))


def test_a_merit_far_below_the_rounding_of_a_sum_over_points_keeps_its_digits():
    net = construct(12, 2, "1", interlacing=3, criterion="IC3")
    found = breakdown(net, "1", "IC3")
    assert sum(group.part for group in found.groups) == close(merit(net, "1", "IC3"))


def test_a_search_that_reaches_its_cap_says_so(monkeypatch):
    net = sobol_net(8, 30)
    whole = breakdown(net, "1")
    monkeypatch.setattr(largest_parts, "MOST_WORK", 0)
    monkeypatch.setattr(largest_parts, "LEAST_EXPANSIONS", 2)
    capped = breakdown(net, "1")
    assert (whole.is_proven, capped.is_proven) == (True, False)
    assert capped.groups[-1].part < whole.groups[-1].part
    assert capped.by_order.tolist() == whole.by_order.tolist()


def test_the_floor_is_the_same_for_all_even_nets_and_is_no_fault():
    rule, sobol, weights = construct(6, 5, "1/j"), sobol_net(6, 5), as_weights("1/j", 5)
    ours, theirs = (break_down(net, weights, DISCREPANCY, 31, True) for net in (rule, sobol))
    assert ours.floor == ours.by_order[0] == close(theirs.floor)
    assert len(ours.groups) == 31 - 5
    uneven = DigitalNet([*rule.matrices[:4].tolist(), [1] * 6], rule.digits)
    found = break_down(uneven, weights, DISCREPANCY, 31, True)
    assert found.floor == 0
    assert [group.coordinates for group in found.groups if len(group.coordinates) == 1] == [(5,)]
    assert breakdown(construct(4, 2, "1", interlacing=2), "1").floor == 0


def counts_in_boxes(points, group, depths):
    cells = (points[:, np.array(group) - 1] * 2.0 ** np.array(depths)).astype(int)
    return Counter(map(tuple, cells.tolist()))


def t_by_counting(points, m, group):
    for size in range(1, m + 1):
        grids = (x for x in product(range(size + 1), repeat=len(group)) if sum(x) == size)
        if any(len(counts_in_boxes(points, group, grid)) < 2**size for grid in grids):
            return m + 1 - size
    return 0


@pytest.mark.parametrize("d", [1, 2])
def test_the_t_value_of_a_group_and_its_boxes_against_counted_points(d):
    rng = np.random.default_rng(d)
    for net in (random_net(rng, 5, 4, d), construct(5, 4, "1", interlacing=d)):
        points = net.points("owen", 3)
        for group in [(3,), (4, 1), *combinations(range(1, 5), 3), (2, 4, 1, 3)]:
            t, depths = t_value(net, coordinates=group), uneven_depths(net, group)
            assert t == t_by_counting(points, 5, group)
            if t == 0:
                assert depths is None
                continue
            counts = counts_in_boxes(points, group, depths)
            assert sum(depths) == 5 + 1 - t
            assert list(counts.values()) == [2**t] * 2 ** (sum(depths) - 1)


def test_the_group_that_sets_the_t_value_needs_each_member():
    rng = np.random.default_rng(5)
    for net in (sobol_net(9, 14), construct(8, 12, "1"), random_net(rng, 7, 9), sobol_net(4, 1)):
        group, t = group_that_sets_t(net)
        assert t == t_value(net) == t_value(net, group)
        assert all(t_value(net, rest) < t for rest in combinations(group, len(group) - 1) if rest)
    opening_rule = construct(10, 20, "1/j^2")
    assert group_that_sets_t(opening_rule) == ((8, 11, 14), 8)
    assert uneven_depths(sobol_net(12, 25), (5, 8, 25)) == (1, 2, 1)
    # Both (1, 3) and (2, 2) are uneven here, and the squarer grid is the easier to see.
    assert uneven_depths(net_of_rows(np.array([[1, 2, 4, 8], [4, 2, 1, 8]]), 1), (1, 2)) == (2, 2)


@pytest.mark.parametrize(
    ("coordinates", "cause"),
    [
        ((0, 1), "from 1 to 4"),
        ((1, 5), "from 1 to 4"),
        ((1.5,), "whole number"),
        ((), "at least one"),
        ((2, 3, 2), "2 is named more than once"),
        (3, "list of numbers"),
        ("1,2", "list of numbers"),
    ],
)
def test_a_bad_group_is_refused_with_its_cause(coordinates, cause):
    with pytest.raises(InputError, match=cause):
        t_value(sobol_net(3, 4), coordinates)


def test_bad_arguments_of_breakdown_are_refused_with_their_cause():
    net = sobol_net(3, 4)
    with pytest.raises(InputError, match="not for an array"):
        breakdown(net.points(), "1")
    with pytest.raises(InputError, match="number of groups"):
        breakdown(net, "1", top=0)
    with pytest.raises(InputError, match="overflow"):
        breakdown(sobol_net(3, 700), "1", "P2")
    with pytest.raises(InputError, match="without interlacing"):
        breakdown(construct(3, 2, "1", interlacing=2), "1", "discrepancy")
