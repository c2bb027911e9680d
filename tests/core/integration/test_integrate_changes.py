"""The rotation, the widening and the polynomial keep an integral, and are used where they gain."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

from plrgui.core import integrate, sobol_net
from plrgui.core.examples.asian_options import geometric_asian
from plrgui.core.functions.sampling import Counted
from plrgui.core.integration import rivals, strategy
from plrgui.core.integration.changes import Change
from plrgui.core.integration.runs import Run
from plrgui.core.sensitivity import polynomials
from plrgui.core.sensitivity.gradients import normal_of_jump, rotation_to, take_gradients
from plrgui.core.sensitivity.polynomials import fit_polynomial
from plrgui.core.sensitivity.suggest_weights import Model, SuggestedWeights
from tests.support import close

DIRECTION = np.array([1.0, 2, 3, 4, 5, 3]) / 8
ROTATION = stats.ortho_group.rvs(3, random_state=1)


def whole_budget(function, s=None, m=14, **options):
    return integrate(function, s, abs_tol=1e-300, budget=2**m, **{"rng": 1} | options)


def gain(result, function, s, m=14):
    """Over eight scrambles of Sobol', by the interval's width."""
    means = [function(sobol_net(m - 3, s).points(rng=k)).mean() for k in range(16)]
    return 2.45 * np.std(means, ddof=1) / math.sqrt(8) / result.error


def call(x):
    return np.maximum(ndtri(x) @ DIRECTION - 1, 0)


CALL = stats.norm.pdf(1) - ndtr(-1)


@pytest.mark.parametrize("change", [Change(ROTATION), Change(ROTATION, np.array([5.0]))])
def test_a_change_keeps_the_integral(change):
    values = change.rows(lambda x: np.exp(x @ [[1], [2], [0]]), sobol_net(14, 3).points(rng=1))
    assert values.mean() == close(math.expm1(1) * math.expm1(2) / 2, 1e-3)


def test_an_option_is_rotated_and_widened():
    payoff, price = geometric_asian(16)
    result = whole_budget(payoff, 16)
    assert result.changes[:2] == ("rotation", "widening")
    assert abs(result.value - price) < 2 * result.error
    assert gain(result, payoff, 16) > 50


def test_declared_inputs_gain_as_much():
    result = whole_budget(lambda z: np.maximum(z @ DIRECTION - 1, 0), inputs=[stats.norm()] * 6)
    assert "rotation" in result.changes
    assert abs(result.value - CALL) < 2 * result.error
    assert gain(result, call, 6) > 20


@pytest.mark.parametrize("seed", range(4))
def test_a_payoff_that_is_nearly_always_zero_is_rotated_too(seed):
    result = whole_budget(lambda x: np.maximum(ndtri(x) @ DIRECTION - 2.2, 0), 6, 16, rng=seed)
    assert abs(result.value - (stats.norm.pdf(2.2) - 2.2 * ndtr(-2.2))) < 2 * result.error < 1e-5


def test_an_indicator_is_rotated_across_its_step():
    def event(x):
        return ndtri(x) @ DIRECTION > 1

    points = sobol_net(10, 6).points(rng=1)
    [normal] = normal_of_jump(Counted(event, 6), points, 1.0 * event(points), 0, 500)
    assert np.abs(normal) == pytest.approx(DIRECTION, abs=1e-3)
    result = whole_budget(event, 6, m=16)
    assert "rotation" in result.changes
    assert abs(result.value - ndtr(-1)) < result.error < 1e-4


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.abs(ndtri(x)) @ DIRECTION,
        lambda x: np.exp(x @ DIRECTION) * (x[:, 0] < 0.3),
        lambda x: np.prod(np.abs(4 * x - 2), axis=1),
    ],
)
def test_a_function_that_a_rotation_would_spoil_keeps_its_axes(function):
    for seed in range(2):
        assert "rotation" not in whole_budget(function, 6, rng=seed).changes


def test_a_small_jump_that_a_race_cannot_feel_rules_out_interlacing():
    def function(x):
        return np.exp(x @ (1 / np.arange(1, 7))) + 0.1 * (x[:, 3] > 0.9)

    assert not any("interlacing" in whole_budget(function, 6, 16, rng=k).points for k in range(2))


def test_a_polynomial_that_does_not_help_is_not_used():
    assert whole_budget(lambda x: np.prod(np.abs(4 * x - 2), axis=1), 6).changes == ()


def test_a_test_of_smoothness_that_lands_on_a_singularity_does_not_end_the_run():
    for seed in range(3):
        result = whole_budget(lambda x: np.abs(x[:, 0] - x[:, 1]) ** -0.1, 2, 16, rng=seed)
        assert result.evaluations > 7 * 2**13


def test_a_given_net_is_used_as_it_is():
    result = whole_budget(call, 6, net=sobol_net(12, 6))
    assert (result.changes, result.points) == ((), "the given points")


@pytest.mark.parametrize(
    ("limit", "raises", "is_foreseen"),
    [(5.9, False, True), (5.9, True, False), (5.3, False, False)],
)
def test_a_failure_in_a_widened_tail_drops_the_widening(limit, raises, is_foreseen, monkeypatch):
    """It comes at the first look at the tails, or later."""
    failed_calls = []

    def function(x):
        is_far = np.abs(ndtri(x) @ DIRECTION) > limit
        if is_far.any():
            failed_calls.append(len(x))
            if raises:
                raise ValueError("math domain error")
        return np.where(is_far, np.nan, call(x))

    if not is_foreseen:
        monkeypatch.setattr(rivals, "_has_tails", lambda *_: True)
    result = whole_budget(function, 6, 17)
    assert "rotation" in result.changes
    assert "widening" not in result.changes
    assert "NaN" not in result.message
    assert abs(result.value - CALL) < 2 * result.error
    assert (failed_calls[0] < 10) == is_foreseen


def test_a_rival_must_clearly_win(monkeypatch):
    """The identity for a rotation measures about the same as plain Sobol'."""
    monkeypatch.setattr(strategy, "find_rivals", lambda *_: ([(Change(np.eye(6)), 0)], None))
    monkeypatch.setattr(Run, "_fit", lambda *_: None)
    results = [
        whole_budget(lambda x: np.sin(9 * x @ DIRECTION), 6, 12, rng=seed) for seed in range(20)
    ]
    assert sum("rotation" in result.changes for result in results) <= 3


def test_gradients_give_the_direction_the_weights_and_the_curvatures():
    def gradients(function):
        points = sobol_net(6, 6).points(rng=1)
        return take_gradients(Counted(function, 6), points, function(points)[:, None], np.ones(1))

    of_normal = gradients(lambda x: np.sin(ndtri(x) @ DIRECTION))
    rotation, shares = rotation_to(of_normal.slopes)
    assert rotation @ rotation.T == pytest.approx(np.eye(6))
    assert np.abs(rotation[:, 0]) == pytest.approx(DIRECTION, abs=1e-3)
    assert shares[0] == pytest.approx(1, abs=1e-4)
    of_uniform = gradients(lambda x: x[:, 0] ** 2 + x[:, 1] + x[:, 2] / 3)
    assert of_normal.are_steep_at_the_faces
    assert not of_uniform.are_steep_at_the_faces
    model = of_uniform.model(is_smooth=True)
    assert model.weights[1] / model.weights[2] == close(9, 0.05)
    assert model.weights[5] < 1e-5 < of_uniform.model(is_smooth=False).weights[5]
    # For x^2 at Gauss's three nodes, the second difference is 0.3 and the first is 0.775.
    assert model.curvatures[:2] == (close(0.15, 0.1), 0.01)


@pytest.mark.parametrize("change", [Change(), Change(ROTATION, np.zeros(1))])
def test_a_polynomial_s_mean_is_known(change):
    """Whatever it was fitted to, its excess over a Gauss rule's nodes is nothing."""
    is_hermite = np.array([True, True, False])
    sample = change.sample(np.random.default_rng(1).random((3000, 3)))
    values = np.exp(sample.normal[0] / 2 + sample.uniform[2]) * np.cos(sample.normal[1])
    polynomial = fit_polynomial(sample, values * sample.weights, is_hermite)
    (z, of_z), (x, of_x) = np.polynomial.hermite_e.hermegauss(8), np.polynomial.legendre.leggauss(8)
    grid = np.array(np.meshgrid(z, z, (x + 1) / 2, indexing="ij")).reshape(3, -1)
    weights = np.einsum("i,j,k->ijk", of_z, of_z, of_x).ravel() / (4 * math.pi)
    at_nodes = polynomial.values(sample._replace(uniform=grid, normal=grid, weights=np.ones(512)))
    assert at_nodes @ weights == close(polynomial.coefficients[0])
    assert at_nodes @ weights == close(math.exp(1 / 8 - 1 / 2) * math.expm1(1), 0.005)


def test_a_polynomial_in_uniform_and_normal_variables_is_exact():
    result = integrate(
        lambda x: x[:, 0] ** 2 * (1 + ndtri(x[:, 1])) + 5 * x[:, 2], 3, rng=1, rel_tol=1e-10
    )
    assert result.changes == ("polynomial",)
    assert result.value == close(1 / 3 + 5 / 2, 1e-10)
    assert result.evaluations < 2000


def test_a_scramble_never_gets_a_polynomial_that_was_fitted_to_itself(monkeypatch):
    """One that is fitted to noise would take some of that noise away, and seem to help."""
    monkeypatch.setattr(polynomials, "_SIGNIFICANT", 0)
    generator = np.random.default_rng(1)
    function = Counted(lambda x: np.sin(1e6 * x[:, 0] * x[:, 1]), 40)
    run = Run(function, Change(), sobol_net(8, 40), generator)
    run.grow(8, 7)
    subtraction = run._fit(np.zeros(40, bool))
    assert subtraction.residuals.total > np.abs(run.kept()[1] - run._centre).sum()


def test_a_tuned_net_keeps_its_points_and_its_first_ones_fill_the_cube():
    model = Model(SuggestedWeights(np.array([1, 0.1]), np.ones(2), 0))
    nets = [rivals.tuned_net(model, 10, 1, np.random.default_rng(seed)) for seed in (1, 2)]
    first, second = (net.points("none") for net in nets)
    assert sorted(map(tuple, first)) == sorted(map(tuple, second))
    assert np.all(np.ptp(first[:128], axis=0) > 0.9)
