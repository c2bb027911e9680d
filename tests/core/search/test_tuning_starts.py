"""What the tuned searches start from, and their tuning of the coordinates that are not swept."""

from dataclasses import replace

import numpy as np
import pytest

from plrgui.core import DigitalNet, construct, extend, improve, merit, sobol_net
from plrgui.core.pointsets.nets import net_of_rows
from plrgui.core.search import net, sequence, starts
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.tuner import Chain, Tuner
from plrgui.core.search.tuning_plan import plan

RISING = "0.2, 0.4, 0.6, 0.8, 1"


def spy(monkeypatch, owner, name, place, runs=True):
    """The list of one argument of each call."""
    seen, real = [], getattr(owner, name)

    def recorder(*arguments, **keywords):
        seen.append(arguments[place])
        return real(*arguments, **keywords) if runs else None

    monkeypatch.setattr(owner, name, recorder)
    return seen


def backwards(points):
    return DigitalNet(points.matrices[::-1], points.digits)


def test_a_net_tries_each_start_by_weight_and_the_plain_ones_as_they_are(monkeypatch):
    entered = spy(monkeypatch, net._Best, "enter", 1)
    spy(monkeypatch, net, "_anneal", 0, runs=False)
    given, rule = DigitalNet([[32, 16, 8, 4, 2, 1]] * 5, 6), construct(6, 5, RISING)
    improve(given, RISING, search="net", effort=1)
    makers = starts.counted_rows, starts.sobol_rows, starts.elliptic_rows
    counted, sobol, elliptic = (net_of_rows(make(6, 5), 1) for make in makers)
    by_weight = map(backwards, (counted, sobol, elliptic))
    assert set(entered) == {given, counted, sobol, *by_weight, DigitalNet(rule.matrices, 6)}


@pytest.mark.parametrize(
    ("m", "s", "weights"), [(8, 2, "1"), (10, 5, "1"), (6, 20, "1/j^2"), (5, 12, "1")]
)
def test_the_second_chain_starts_from_the_best_structure_that_the_first_lacks(
    m, s, weights, monkeypatch
):
    seconds = spy(monkeypatch, net, "_anneal", 2, runs=False)
    first = merit(construct(m, s, weights, search="net", effort=1), weights)
    structures = (
        net_of_rows(make(m, s), 1) for make in (starts.counted_rows, starts.elliptic_rows)
    )
    better, worse = sorted(merit(each, weights) for each in structures)
    expected = worse if better == pytest.approx(first, rel=1e-9, abs=0) else better
    assert merit(net_of_rows(seconds[0], 1), weights) == pytest.approx(expected, rel=1e-9, abs=0)


def test_each_further_cooling_of_a_net_begins_at_the_best_so_far(monkeypatch):
    moves = spy(monkeypatch, Chain, "move_to", 1)
    monkeypatch.setattr(net, "_cycles", lambda _: 3)
    found = construct(6, 8, "1", search="net", effort=1)
    first, _, *later = (merit(net_of_rows(rows, 1), "1") for rows in moves)
    assert len(later) == 2
    assert first > later[0] >= later[1] >= merit(found, "1") * (1 - 1e-9)


def test_unswept_coordinates_leave_time_for_one_cooling_and_for_few_rounds():
    sizes = replace(plan(make_request(6, 2000, "0.01", search="net", effort=1)), sweeps=1000)
    whole = replace(sizes, swept=2000)
    assert net._cycles(sizes) == 1 < net._cycles(whole)
    few, many = (sequence._rounds(replace(each, sweeps=20)) for each in (sizes, whole))
    assert few < many == 20


@pytest.mark.parametrize("search", ["net", "sequence"])
def test_the_coordinates_that_are_not_swept_are_tuned_too(search, monkeypatch):
    def tuned():
        return merit(construct(8, 1000, "1/j^1.5", search=search, effort=1), "1/j^1.5")

    with_them = tuned()
    monkeypatch.setattr(Tuner, "tune_unswept", lambda _: None)
    assert with_them < 0.99 * tuned()


def test_a_sequence_starts_from_sobol_by_weight_and_keeps_plain_sobol_in_reserve(monkeypatch):
    firsts = spy(monkeypatch, sequence, "_tune", 1, runs=False)
    assert construct(6, 5, RISING, search="sequence") == net_of_rows(starts.sobol_rows(6, 5), 1)
    assert np.array_equal(firsts[0], starts.sobol_rows(6, 5)[::-1])


def test_a_given_sequence_is_the_start_and_a_longer_one_goes_on_by_weight(monkeypatch):
    given = DigitalNet(sobol_net(6, 9).matrices[4:], sobol_net(6, 9).digits)
    firsts = spy(monkeypatch, sequence, "_tune", 1)
    improve(given, RISING, search="sequence", effort=1)
    extend(given, 5, RISING, m=8, effort=1)
    assert np.array_equal(firsts[0], starts.invertible_rows(given))
    assert np.array_equal(firsts[1] >> 6, starts.sobol_rows(8, 5)[::-1] >> 6)


def test_a_given_sequence_s_bad_sizes_raise_their_limits():
    request, sobol = make_request(6, 5, "1", search="sequence"), starts.sobol_rows(6, 5)
    best, bad = (
        sequence._Best(request, sobol, lambda _: None),
        net_of_rows(sobol[[0, 0, 1, 1, 2]], 1),
    )
    best.begin_with(bad)
    assert best.limits[5:] == pytest.approx([merit(bad.leading(k), "1") for k in (5, 6)])
