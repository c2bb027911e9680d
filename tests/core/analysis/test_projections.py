from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from plrgui.core import DigitalNet, construct, sobol_net
from plrgui.core.analysis.pairs import pair_map, pair_quality
from plrgui.core.analysis.projections import Window, project
from plrgui.core.analysis.t_value import uneven_depths
from tests import literal
from tests.support import close


def is_even(points, a, b):
    cells = np.floor(points[:, 0] * 2**a) * 2**b + np.floor(points[:, 1] * 2**b)
    return set(np.bincount(cells.astype(int), minlength=2 ** (a + b))) == {len(points) >> (a + b)}


@pytest.mark.parametrize("seed", range(40))
def test_t_values_and_discrepancies_against_the_points(seed):
    rng = np.random.default_rng(seed)
    m, digits = int(rng.integers(1, 9)), int(rng.integers(1, 13))
    net = DigitalNet(rng.integers(0, 2**digits, (2, m)), digits)
    net = (
        net if seed % 2 else DigitalNet(construct(m, 12, "1").matrices[rng.permutation(12)[:2]], m)
    )
    points, quality = net.points("none"), pair_quality(net, 1, 2)
    even = [all(is_even(points, a, size - a) for a in range(size + 1)) for size in range(m + 1)]
    assert quality.t == m + 1 - sum(even)
    columns = [[Fraction(x) for x in column] for column in points.T]
    exact = literal.criterion(columns, literal.tilde({(0, 1): 1}, 2))
    assert quality.discrepancy == close(float(exact), 1e-13)
    shape = uneven_depths(net, (1, 2))
    assert shape is None if quality.t == 0 else sum(shape) == m - quality.t + 1
    assert shape is None or not is_even(points, *shape)


def test_the_map_has_the_lattice_above_and_sobol_below():
    rule, sobol = construct(7, 9, "1"), sobol_net(7, 9)
    found = pair_map(rule, sobol, (1, 9), (1, 9))
    assert np.isnan(found.t.diagonal()).all()
    for i, j in combinations(range(9), 2):
        assert (found.t[i, j], found.discrepancy[i, j]) == pair_quality(rule, i + 1, j + 1)
        assert found.t[j, i] == pair_quality(sobol, i + 1, j + 1).t


def test_a_wide_map_is_sampled():
    found = pair_map(construct(5, 30_000, "1/j^2"), None, (1, 30_000), (1, 30_000))
    assert found.t.shape == (128, 128)
    assert found.stride == 235


def test_a_projection_shows_exactly_the_exported_columns():
    rule = construct(17, 5, "1")
    x = rule.points(rng=3)[:, [4, 1]]
    whole = project(rule, (5, 2), "owen", 3, boxes=(9, 8))
    assert len(whole.points) == 0
    assert np.array_equal(whole.density.counts, np.histogram2d(*x.T, 256, [[0, 1]] * 2)[0])
    assert np.array_equal(whole.boxes.counts, np.histogram2d(*x.T, (512, 256), [[0, 1]] * 2)[0])

    zoomed = project(rule, (5, 2), "owen", 3, Window(0.3, 0.4, 0.5, 0.6))
    inside = np.flatnonzero(np.all((x >= [0.3, 0.5]) & (x <= [0.4, 0.6]), axis=1))
    assert zoomed.density is None
    assert np.array_equal(zoomed.numbers, inside)
    assert np.array_equal(zoomed.points, x[inside])
