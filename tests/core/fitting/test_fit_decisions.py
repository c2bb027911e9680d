"""Each decision of `fit`: which nets it tunes, and how it picks one."""

import numpy as np
import pytest
from scipy.special import ndtri

from plrgui.core import InputError, fit, sobol_net, suggest_weights
from plrgui.core.fitting import contest, fitter
from plrgui.core.fitting.fit import LONG_SECONDS, fit_budget, run_fit
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.sensitivity.designs import MILD
from plrgui.core.support.memo import Memo


def seeded(seed=1):
    return np.random.default_rng(seed)


def smooth(x):
    return np.exp(x @ [1, 0.6, 0.3])


def kinked(x):
    return np.abs(x @ [1, 0.6, 0.3] - 0.9)


def wavy(x):
    """Smooth, but too lively for a polynomial from a few hundred points."""
    return np.sin(x @ [9, 8, 7]) * np.cos(x @ [7, -9, 5])


def fitted(function, s=3, m=8, budget=None, seed=1):
    return run_fit(function, s, m, False, seed, budget, Memo())


def diagonal(request):
    """A very bad net, all of whose coordinates are equal."""
    first = sobol_net(request.m, 1, interlacing=request.interlacing)
    matrices = np.tile(first.matrices, (request.s, 1))
    return DigitalNet(matrices, first.digits, request.interlacing).made_by(request)


@pytest.fixture
def requests(monkeypatch):
    """What is asked of the search, which answers at once with very bad nets."""
    asked = []
    monkeypatch.setattr(fitter, "build", lambda x, memo: asked.append(x) or diagonal(x))
    return asked


def test_each_variable_s_curvature_reaches_the_search(requests):
    fitted(lambda x: np.prod(2 + (x - 0.5) + (x - 0.5) ** 2 * [0, 2, 1], axis=1), budget=1000)
    names = [request.criterion.name for request in requests[:2]]
    assert names == ["variance(0.03,1.8,0.45)", "variance(0.01,0.6,0.15)"]


@pytest.mark.parametrize(
    ("function", "m", "factors"),
    [
        (smooth, 8, [4, 4, 2, 4, 3]),
        (smooth, 5, [1]),
        (kinked, 8, [1]),
        (lambda x: smooth(x) + 0.02 * (x[:, 2] > 0.8), 6, [4, 4, 2, 4, 3]),
        (lambda x: smooth(x) + 0.02 * (x[:, 2] > 0.8), 13, [1]),
        (lambda x: smooth(x) * (x[:, 2] > 0.5), 8, [1]),  # no line crosses this jump
        (wavy, 14, [MILD.factor]),
        (lambda x: wavy(x) + 1e-2 * (x[:, 2] > 0.8), 14, [1]),
    ],
)
def test_only_a_smooth_function_gets_interlacing(requests, function, m, factors):
    fitted(function, m=m, budget=600)
    assert [request.interlacing for request in requests] == factors


@pytest.mark.parametrize(("function", "budget"), [(smooth, 600), (kinked, 32 * 2**8)])
def test_sobol_is_the_result_where_it_measures_best(requests, function, budget):
    """A smooth function's polynomial tells that, and a rough function only itself."""
    found = fitted(function, budget=budget)
    assert found.net == sobol_net(8, 3)
    assert "measured best" in found.net.recipe.method()
    assert found.evaluations <= budget


@pytest.mark.parametrize(("function", "budget"), [(smooth, 600), (kinked, 32 * 2**8)])
def test_a_later_design_wins_where_it_measures_best(monkeypatch, function, budget):
    good = sobol_net(8, 3, interlacing=2)
    monkeypatch.setattr(fitter, "build", lambda x, _: good if x.interlacing == 2 else diagonal(x))
    monkeypatch.setattr(fitter, "MAX_SOBOL_S", 0)
    assert fitted(function, budget=budget).net == good


@pytest.mark.parametrize(
    ("function", "cautions"),
    [
        (smooth, [0, 0.5]),
        (lambda x: np.prod(1 + np.abs(x - 0.5), axis=1), [2.5, 0.5]),
        (kinked, [1.5]),
    ],
)
def test_weaker_evidence_and_greater_risk_need_more_caution(
    requests, monkeypatch, function, cautions
):
    """The contest on the polynomial comes first, and then the one on the function."""
    found = []
    monkeypatch.setattr(contest, "winner", lambda nets, _, __, x: found.append(x) or nets[0])
    fitted(function, budget=32 * 2**8)
    assert found == cautions


def test_the_polynomial_judges_a_net_by_the_variables_that_matter(monkeypatch):
    sobol = sobol_net(8, 2, interlacing=2)

    def net(order):
        return DigitalNet(sobol.matrices.reshape(2, 2, 8)[order].reshape(6, 8), sobol.digits, 2)

    bad, good = net([0, 1, 1]), net([0, 0, 1])
    monkeypatch.setattr(fitter, "build", lambda x, _: good if x.interlacing == 2 else bad)
    monkeypatch.setattr(fitter, "MAX_SOBOL_S", 0)
    assert fitted(lambda x: np.exp(x[:, 1] + x[:, 2]), budget=600).net == good


def test_larger_sizes_get_fewer_designs(requests):
    assert [fitter.Plan(m, 16, False, 2**m).designs for m in (15, 16, 18, 19)] == [5, 3, 3, 1]
    assert fitter.Plan(19, 16, False, 2**24).designs == 3
    fitted(smooth, m=19, budget=600)
    assert [request.interlacing for request in requests] == [4]


def test_a_contest_finds_the_best_and_wastes_little_on_the_beaten():
    sizes, wins, calls = {"a": 2.0, "b": 1.0, "c": 30.0}, 0, []
    generator = seeded()

    def estimate(name):
        calls.append(name)
        return generator.normal(5, sizes[name])

    for _ in range(30):
        wins += contest.winner(list(sizes), estimate, 60, 0) == "b"
    assert wins >= 28
    assert len(calls) <= 30 * 60
    assert calls.count("c") <= 30 * (contest.FEWEST_SCRAMBLES + 1)


def test_the_first_net_stays_unless_another_is_clearly_better():
    generator = seeded()

    def changes(caution):
        results = [
            contest.winner("ab", lambda _: generator.normal(), 12, caution) for _ in range(100)
        ]
        return results.count("b")

    assert changes(1.5) < 15 < 35 < changes(0)
    assert contest.winner("ab", lambda _: 1 / 0, 11, 0) == "a"


def test_fit_and_suggest_weights_rank_the_variables_alike(requests):
    def function(x):
        return 3 * x[:, 0] + np.exp(2 * x[:, 1] * x[:, 2]) + x[:, 1] * x[:, 3] / 4

    found, weights = fitted(function, s=4, budget=3200), suggest_weights(function, 4, rng=1)
    assert found.importance.tolist() == weights.importance.tolist()  # both take 128 pairs
    assert len(requests) == 5
    for request in requests:
        assert request.weights.gammas.argsort().tolist() == weights.gammas.argsort().tolist()


def test_the_default_budget():
    assert [fit_budget(12, 63), fit_budget(12, 64), fit_budget(4, 1)] == [4096, 64 * 65, 128]


def test_no_budget_is_exceeded_and_every_evaluation_is_counted(requests):
    generator = seeded()
    for _ in range(25):
        s, m, sizes = int(generator.integers(1, 20)), int(generator.integers(1, 9)), []
        budget = int(8 * (s + 1) * generator.uniform(1, 7) ** 2)
        shape = [np.exp, np.abs, lambda y: ndtri(y / 2 + 0.5)][generator.integers(3)]

        def function(x, sizes=sizes, shape=shape):
            sizes.append(len(x))
            return shape(x.mean(axis=1) - x[:, 0] / 2 - 0.2)

        assert fitted(function, s, m, budget).evaluations == sum(sizes) <= budget


def test_a_rare_event_gets_sobol_and_is_not_called_constant():
    for seed in range(5):
        found = fitted(lambda x: x[:, 0] * x[:, 1] > 0.85, m=10, seed=seed)
        assert found.net == sobol_net(10, 3)
        assert [remark[:50] for remark in found.remarks] == [
            "The function was seen to change at too few points "
        ]


def test_only_unbounded_inputs_are_sent_to_integrate(requests):
    for function in lambda x: smooth(ndtri(x)), lambda x: np.maximum(ndtri(x).sum(axis=1), 0):
        with pytest.warns(UserWarning, match="Use integrate"):
            fit(function, 3, 10, rng=1)
    assert fitted(kinked, m=10).remarks == fitted(smooth, m=10).remarks == ()


def test_a_long_fit_says_so_before_it_calls_the_function():
    def stop(x):
        raise InputError("called")

    with pytest.warns(UserWarning, match=r"will take about \d+ (min|h)"), pytest.raises(InputError):
        fit(stop, 100_000, 4)
    assert fitter.Plan(12, 20, False, fit_budget(12, 20)).seconds() < LONG_SECONDS


def test_a_slow_function_is_pointed_out_after_its_first_values(requests, monkeypatch):
    clock, heard = [0.0], []

    def slow(x):
        clock[0] += len(x)
        return kinked(x)

    monkeypatch.setattr("plrgui.core.fitting.fit.monotonic", lambda: clock[0])
    run_fit(slow, 3, 8, False, 1, 600, Memo(), say=heard.append)
    [text] = heard
    assert "up to 10 min" in text
