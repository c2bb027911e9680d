"""The engine, in what scripts do with SciPy's Sobol'."""

import inspect
import warnings

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.stats import qmc

from plrgui.core import DigitalNet, InputError, PolynomialLatticeEngine, construct, sobol_net
from tests.support import Recording

pytestmark = pytest.mark.filterwarnings("error")
RULE = construct(6, 3, "1/j^2")


def quad(engine, **options):
    return integrate.qmc_quad(lambda x: x.prod(axis=0), [0] * 3, [1] * 3, qrng=engine, **options)


def test_the_engine_in_scipy():
    rule = construct(10, 3, "1")
    engine = PolynomialLatticeEngine(rule, rng=7)
    assert isinstance(engine, qmc.QMCEngine)
    assert np.array_equal(engine.random(1024), rule.points(rng=7))
    assert np.array_equal(engine.reset().random(1024), rule.points(rng=7))

    result = integrate.qmc_quad(lambda x: x.prod(axis=0), [0] * 3, [1] * 3, qrng=engine.reset())
    assert 0 < result.standard_error < 1e-4
    assert abs(result.integral - 1 / 8) < 5 * result.standard_error

    normal = qmc.MultivariateNormalQMC([1, 2, 3], engine=engine.reset()).random(1024)
    assert normal.mean(axis=0) == pytest.approx([1, 2, 3], abs=0.01)


def test_the_engine_warns_of_a_part_and_stops_at_the_end():
    engine = PolynomialLatticeEngine(RULE, rng=1).fast_forward(10)
    with pytest.warns(UserWarning, match="not balanced.*all 64 points"):
        assert np.array_equal(engine.random(32), RULE.points(rng=1)[10:42])
    for overrun in engine.random, engine.fast_forward:
        with pytest.raises(InputError, match="64 points and 42 are used"):
            overrun(23)


def test_a_sequence_may_be_drawn_in_powers_of_two():
    assert PolynomialLatticeEngine(sobol_net(8, 2)).random(16).shape == (16, 2)


def test_scramble_is_true_or_false():
    for flag, name in (True, "owen"), (False, "none"):
        engine = PolynomialLatticeEngine(RULE, scramble=flag, rng=3)
        assert np.array_equal(engine.random(64), RULE.points(name, rng=3))


def test_random_base2():
    net = sobol_net(8, 2)
    engine = PolynomialLatticeEngine(net, rng=1)
    drawn = [engine.random_base2(m) for m in (4, 4, 5)]
    assert np.array_equal(np.vstack(drawn), net.points(rng=1)[:64])
    with pytest.raises(ValueError, match="96, which is not a power of two"):
        engine.random_base2(5)


@pytest.mark.parametrize("net", [RULE, sobol_net(6, 3), sobol_net(7, 3)])
def test_qmc_quad_again_and_again_on_one_engine(net):
    engine = PolynomialLatticeEngine(net, rng=5)
    results = [quad(engine, n_points=64) for _ in range(4)]
    assert len({float(result.integral) for result in results}) == 4
    assert all(abs(result.integral - 1 / 8) < 2e-3 for result in results)
    assert np.array_equal(engine.reset().random(64), net.points(rng=5)[:64])


@pytest.mark.parametrize("counts", [(256, 512), (512, 256, 512), (256, 1024), (8, 8, 8, 16)])
def test_qmc_quad_gets_balanced_points_whatever_was_drawn_before(counts):
    engine, firsts = PolynomialLatticeEngine(sobol_net(10, 2), rng=5), []
    for count in counts:
        drawn = Recording(lambda x: x[0])
        integrate.qmc_quad(drawn, [0, 0], [1, 1], n_points=count, qrng=engine)
        first = next(x for x in drawn.blocks if x.shape == (2, count))
        assert np.array_equal(np.sort(np.floor(first * count)), [np.arange(count)] * 2)
        firsts += first[0].tolist()
    assert len(set(firsts)) == sum(counts)


def test_qmc_quad_on_part_of_a_rule_is_an_error():
    engine = PolynomialLatticeEngine(construct(12, 3, "1"), rng=1)
    with (
        pytest.warns(UserWarning, match="balanced"),
        pytest.raises(InputError, match="n_points=4096"),
    ):
        quad(engine)
    assert abs(quad(engine, n_points=4096).integral - 1 / 8) < 1e-5
    with pytest.raises(InputError, match=r"64 \(n_points, in qmc_quad"):
        quad(PolynomialLatticeEngine(RULE))


@pytest.mark.parametrize("net", [RULE, sobol_net(6, 3)])
@pytest.mark.parametrize("count", [20, 64])
def test_looking_at_the_engine_changes_nothing(net, count):
    engine = PolynomialLatticeEngine(net, rng=1)
    with warnings.catch_warnings(action="ignore"):
        engine.random(count)
    before, spawned = dict(vars(engine)), engine.rng.bit_generator.seed_seq.n_children_spawned
    assert "_init_quad" in dict(inspect.getmembers(engine))
    assert vars(engine) == before
    assert engine.rng.bit_generator.seed_seq.n_children_spawned == spawned


def test_a_distribution_samples_with_it():
    sample = stats.Normal().sample((256, 2), rng=PolynomialLatticeEngine(RULE, rng=1))
    strata = np.sort(np.floor(stats.norm.cdf(sample) * 256), axis=0)
    assert strata.T.tolist() == [list(range(256))] * 2
    assert not np.any(sample[:, 0] == sample[:, 1])


def test_single_precision_stays_below_1_and_in_its_boxes():
    assert DigitalNet([[2**53 - 1]], 53).points("none", dtype=np.float32).max() < 1
    net = sobol_net(12, 5)
    single = PolynomialLatticeEngine(net, rng=2, dtype="float32").random(4096)
    double = net.points(rng=2)
    assert single.dtype == np.float32
    assert np.all((single <= double) & (double < np.nextafter(single, np.float32(2))))
    with pytest.raises(InputError, match="float64, float32"):
        net.points(dtype=int)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_single_points_are_those_of_the_whole_net_whatever_comes_between(dtype):
    net = sobol_net(7, 3)
    engine, expected = (
        PolynomialLatticeEngine(net, rng=5, dtype=dtype),
        net.points(rng=5, dtype=dtype),
    )
    for skipped in 0, 37, 126:
        engine.reset().fast_forward(skipped)
        drawn = [engine.random(1) for _ in range(128 - skipped)]
        assert np.array_equal(np.concatenate(drawn), expected[skipped:])
        for point in drawn:
            point[:] = 0
        with pytest.raises(InputError, match="not 1 more"):
            engine.random(1)
    engine._end_estimate()  # as qmc_quad does, which gives it a new scramble
    assert not np.array_equal(engine.fast_forward(127).random(1), expected[127:])


@pytest.mark.parametrize("bits", [4, 30, 64])
def test_bits_round_the_points_down_as_in_scipy(bits):
    net = sobol_net(8, 3)
    engine = PolynomialLatticeEngine(net, rng=7, bits=bits)
    ours = np.vstack([engine.random(1), engine.random(1), engine.random(2)])
    for x in ours, qmc.Sobol(3, rng=7, bits=bits).random(4):
        assert np.all(x * 2.0**bits % 1 == 0)
    lost = net.points(rng=7, count=4) - ours
    assert np.all((lost >= 0) & (lost < 2.0**-bits))
    assert engine._init_quad["bits"] == bits


def test_bits_limit_the_number_of_points_as_in_scipy():
    with pytest.raises(InputError, match="= 16 points"):
        PolynomialLatticeEngine(sobol_net(8, 3), bits=4).random(32)
    for bits in 5, 65:
        with pytest.raises(InputError, match="bits must be a whole number from 6 to 64"):
            PolynomialLatticeEngine(construct(6, 3, "1"), bits=bits)
