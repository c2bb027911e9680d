import itertools

import numpy as np
import pytest
from scipy import stats

from plrgui.core import DigitalNet, InputError, construct, sobol_net
from plrgui.core.pointsets.nets import sampler

RANDOM = ["owen", "lms", "shift"]


def box_counts(points, shape):
    cells = (points * 2.0 ** np.array(shape)).astype(int)
    return sorted(np.unique(cells, axis=0, return_counts=True)[1])


@pytest.mark.parametrize("scramble", RANDOM)
def test_scrambling_keeps_the_counts_of_dyadic_boxes(scramble):
    rule = construct(6, 3, "1")
    plain, scrambled = rule.points("none"), rule.points(scramble, rng=5)
    assert scrambled.dtype == np.float64
    assert np.all((scrambled >= 0) & (scrambled < 1))
    assert not np.array_equal(plain, scrambled)
    for shape in itertools.product(range(7), repeat=3):
        assert box_counts(scrambled, shape) == box_counts(plain, shape)


@pytest.mark.parametrize("digits", [6, 31, 53, 64])
def test_points_share_just_the_digits_that_they_shared_before(digits):
    """With these columns, many points share more than their first m digits."""
    shifts = np.linspace(0, min(digits, 50) - 1, 6).astype(int)
    net = DigitalNet([[2 ** (digits - 1 - int(shift)) for shift in shifts]], digits)

    def shared(points):
        words = (points[:, 0] * 2.0**53).astype(np.int64)
        return [(int(a) ^ int(b)).bit_length() for a, b in itertools.combinations(words, 2)]

    assert shared(net.points("owen", rng=1)) == shared(net.points("none"))


def test_every_node_of_the_tree_has_an_independent_fair_flip():
    net = DigitalNet([[4, 2, 1]] * 20_000, 3)
    flips = (net.points("owen", rng=2) * 8).astype(int) ^ (net.points("none") * 8).astype(int)
    nodes = [flips[0] >> 2, *(flips[n] >> 1 for n in range(2)), *(flips[n] for n in range(4))]
    patterns = sum((node & 1) << i for i, node in enumerate(nodes))
    assert stats.chisquare(np.bincount(patterns, minlength=128)).pvalue > 1e-3


def test_all_53_digits_are_random_and_the_scramble_is_not_linear():
    words = (construct(12, 1, "1").points("owen", rng=3)[:, 0] * 2.0**53).astype(np.int64)
    for digit in range(53):
        assert abs(np.mean(words >> digit & 1) - 0.5) < 0.04
    sums = np.bitwise_xor.reduce(words.reshape(-1, 4), axis=1)
    assert stats.kstest(sums % 2**40 / 2**40, "uniform").pvalue > 1e-3


@pytest.mark.parametrize("scramble", ["lms", "shift"])
def test_the_linear_scrambles_are_linear(scramble):
    words = (construct(6, 2, "1").points(scramble, rng=3) * 2.0**53).astype(np.int64)
    assert not np.bitwise_xor.reduce(words.reshape(-1, 4, 2), axis=1).any()


@pytest.mark.parametrize("scramble", RANDOM)
def test_a_point_depends_on_the_seed_and_its_coordinate_alone(scramble):
    net = sobol_net(17, 11)
    whole, source = net.points(scramble, rng=7), sampler(net, scramble, 7)
    assert np.array_equal(net.points(scramble, np.random.default_rng(7)), whole)
    assert np.array_equal(net.leading(5, 3).points(scramble, 7), whole[:32, :3])
    assert np.array_equal(source.coordinates([9, 2]).points(0, 2**17), whole[:, [9, 2]])
    for start, count in (0, 1), (3, 5), (1000, 70_001), (2**17 - 3, 3):
        assert np.array_equal(source.points(start, count), whole[start : start + count])
    assert not np.any(net.points(scramble, rng=8) == whole)


@pytest.mark.parametrize(("scramble", "rng"), [("nested", 1), ("owen", -1), ("owen", "seed")])
def test_bad_arguments(scramble, rng):
    with pytest.raises(InputError, match=r"scramble|seed"):
        construct(2, 2, "1").points(scramble, rng)


@pytest.mark.parametrize("factor", [1, 2, 3, 4])
@pytest.mark.parametrize("threads", ["1", "2", "3"])
def test_any_stretch_is_the_same_on_any_number_of_threads(factor, threads, monkeypatch):
    """Single points need no table, no tile and no thread, and so are an independent answer."""
    monkeypatch.setenv("PLRGUI_THREADS", threads)
    source, start, count = sampler(sobol_net(18, 11, factor), "owen", 3), 1234, 2**16 + 999
    points = source.points(start, count)
    for row in 0, 789, 790, 2**16 - 1, 2**16, count - 1:
        assert np.array_equal(points[row : row + 1], source.points(start + row, 1))


@pytest.mark.parametrize("scramble", [*RANDOM, "none"])
@pytest.mark.parametrize("seed", [0, 41, np.int64(41), 2**40])
def test_a_stretch_of_a_replicate_is_those_rows_of_that_seed(scramble, seed):
    net = sobol_net(9, 3, 2)
    found = net.points(scramble, seed, start=333, count=77, replicates=4)
    assert np.array_equal(found, [net.points(scramble, [seed, r])[333:410] for r in range(4)])
    assert np.array_equal(found[0], net.points(scramble, seed, start=333)[:77])


@pytest.mark.parametrize(
    "rng", [None, [1, 2], np.arange(2), np.random.default_rng(1), np.random.SeedSequence(1)]
)
def test_the_replicates_of_any_kind_of_seed_differ(rng):
    first, second = x = sobol_net(4, 2).points(rng=rng, replicates=2, dtype="float32")
    assert x.dtype == np.float32
    assert not np.any(first == second)


@pytest.mark.parametrize(
    ("seed", "of_second"), [(2**127, [2**127, 1]), ([5, 6, 7, 8], [5, 6, 7, 8, 1])]
)
def test_replicate_0_of_a_long_seed_is_that_seed_s_scramble(seed, of_second):
    net = sobol_net(4, 2)
    expected = [net.points(rng=seed), net.points(rng=of_second)]
    assert np.array_equal(net.points(rng=seed, replicates=2), expected)


def test_the_last_of_four_billion_points_need_no_others():
    net = sobol_net(32, 2)
    last = np.bitwise_xor.reduce(net.matrices, axis=1) / 2.0**net.digits
    assert np.array_equal(net.points("none", start=2**32 - 2)[1], last)
    assert net.points(start=2**32, count=0).shape == (0, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": -1}, "start must be a whole number from 0 to 15"),
        ({"start": 16}, "start must be"),
        ({"start": 1.0}, "start must be"),
        ({"start": 10, "count": 7}, "start 10, the count must be a whole number from 0 to 6"),
        ({"count": -1}, "count must be"),
        ({"replicates": 0}, "replicates must be"),
        ({"replicates": 2**32}, "memory"),
        ({"replicates": 2, "rng": -1}, 'seed must be .* not "-1"'),
    ],
)
def test_a_stretch_out_of_range_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        sobol_net(4, 2).points(**options)
