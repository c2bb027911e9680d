"""The rotation, the widening and the polynomial keep an integral, and are used where they gain."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

from plrgui.core import InputError, integrate, sobol_net
from plrgui.core.examples.asian_options import geometric_asian
from plrgui.core.functions.sampling import Counted
from plrgui.core.integration import choosing, strategy
from plrgui.core.integration.changes import Change
from plrgui.core.integration.goal import Goal
from plrgui.core.integration.rotation import find_rotation
from plrgui.core.integration.runs import Run
from plrgui.core.sensitivity import polynomials
from plrgui.core.sensitivity.study import Effects, FunctionStudy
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


@pytest.mark.parametrize("change", [Change(ROTATION, 3), Change(ROTATION, 3, np.array([5.0]))])
def test_a_change_keeps_the_integral(change):
    values = change.rows(
        Counted(lambda x: np.exp(x @ [1, 2, 0]), 3), sobol_net(14, 3).points(rng=1)
    )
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


def rotation_of(function, are_unbounded):
    study, points = (
        FunctionStudy(Counted(function, 6), np.random.default_rng(1)),
        sobol_net(10, 6).points(rng=1),
    )
    return find_rotation(study, points, study.values(points), np.array(are_unbounded), 500)


def test_the_first_direction_is_the_gradient_s_and_bounded_variables_stay_out():
    change = rotation_of(lambda x: np.sin(ndtri(x) @ DIRECTION), [True] * 6)
    assert change.rotation @ change.rotation.T == pytest.approx(np.eye(6))
    assert np.abs(change.rotation[:, 0]) == pytest.approx(DIRECTION, abs=1e-3)
    change = rotation_of(
        lambda x: x[:, 0] + ndtri(x[:, 1:3]) @ [3, 4], [False, True, True] + [False] * 3
    )
    assert np.abs(change.rotation[:, 0]) == pytest.approx([0, 0.6, 0.8, 0, 0, 0], abs=1e-3)
    assert (change.mixed, change.rotation[:, 2].tolist()) == (2, [1, 0, 0, 0, 0, 0])


def test_an_indicator_is_rotated_across_its_step():
    def event(x):
        return ndtri(x) @ DIRECTION > 1

    assert np.abs(rotation_of(event, [False] * 5 + [True]).rotation[:, 0]) == pytest.approx(
        DIRECTION, abs=1e-3
    )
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
        monkeypatch.setattr(choosing, "_has_tails", lambda *_: True)
    with pytest.warns(UserWarning, match="A trial point failed.* x6 = "):
        result = whole_budget(function, 6, 17)
    assert "rotation" in result.changes
    assert "widening" not in result.changes
    assert ("domain error" if raises else "NaN") in result.message
    assert result.evaluations <= 2**17
    assert abs(result.value - CALL) < 2 * result.error
    assert (failed_calls[0] < 10) == is_foreseen


def test_a_rival_must_clearly_win(monkeypatch):
    """The identity for a rotation measures about the same as plain Sobol'."""
    monkeypatch.setattr(strategy, "choose", lambda *_: Change(np.eye(6), 6))
    monkeypatch.setattr(Run, "fit_polynomials", lambda *_: None)

    def wins():
        runs = (whole_budget(lambda x: np.sin(9 * x @ DIRECTION), 6, 12, rng=k) for k in range(30))
        return sum("rotation" in result.changes for result in runs)

    with_lead = wins()
    monkeypatch.setattr(strategy, "_LEAD", 1)
    assert with_lead < min(wins(), 15)


def test_a_polynomial_in_uniform_and_normal_variables_is_exact():
    result = integrate(
        lambda x: x[:, 0] ** 2 * (1 + ndtri(x[:, 1])) + 5 * x[:, 2], 3, rng=1, rel_tol=1e-10
    )
    assert result.changes == ("polynomial",)
    assert result.value == close(1 / 3 + 5 / 2, 1e-10)
    assert result.evaluations < 2000


@pytest.mark.parametrize("changes", [("rotation",), ("rotation", "widening")])
def test_a_rotation_does_not_spoil_a_polynomial_in_the_function_s_own_variables(changes):
    """In rotated variables it would need thousands of terms."""

    def sparse(x):
        z = ndtri(x[:, 1:])
        return (z**4 + z) @ np.arange(1, 10) + x[:, 0] ** 2 * (1 + z[:, 0] * z[:, 1])

    result = whole_budget(sparse, 10, 13, changes=(*changes, "polynomial"))
    assert result.value == close(3 * 45 + 1 / 3, 1e-8)


def test_more_variables_than_a_polynomial_takes_are_rotated_too():
    def lognormal(x):
        return np.exp(ndtri(x).sum(axis=1) / math.sqrt(70) / 2)

    result = whole_budget(lognormal, 70, 12, changes=("rotation", "polynomial"))
    assert result.changes == ("rotation", "polynomial")
    assert result.value == close(math.exp(1 / 8), 1e-4)


def test_a_scramble_never_gets_a_polynomial_that_was_fitted_to_itself(monkeypatch):
    """One that is fitted to noise would take some of that noise away, and seem to help."""
    monkeypatch.setattr(polynomials, "_TO_ENTER", -100)
    function = Counted(lambda x: np.sin(1e6 * x[:, 0] * x[:, 1]), 10)
    run = Run(function, Change(), sobol_net(6, 10), np.random.default_rng(1))
    run.grow(6, 7)
    run.fit_polynomials(np.zeros(10, bool))
    assert run._corrected.deviations.total > run._plain.deviations.total


def test_a_tuned_net_keeps_its_points_and_its_first_ones_fill_the_cube():
    tuning = choosing.Tuning(
        Effects(np.array([0.9, 0.2]), np.full(2, 0.1), 1, 9, False), np.ones(2)
    )
    first, second = (tuning.net(10, np.random.default_rng(k)).points("none") for k in (1, 2))
    assert sorted(map(tuple, first)) == sorted(map(tuple, second))
    assert np.all(np.ptp(first[:128], axis=0) > 0.9)


def test_a_kink_in_any_urgent_output_rules_out_interlacing():
    def outputs(x):
        return np.exp(x @ DIRECTION), 1 + np.abs(x[:, 0] - 0.3)

    assert integrate(outputs, 6, rel_tol=1e-9, budget=2**13, rng=1).points == "Sobol'"
    assert "interlacing" in whole_budget(lambda x: outputs(x)[0], 6, 13).points


def stress(x):
    """Of a cantilever, with a lognormal load, a normal thickness and two uniform sizes."""
    load, thickness = np.exp(0.25 * ndtri(x[:, 0])), 1 + ndtri(x[:, 1]) / 40
    return load * (1.9 + 0.2 * x[:, 2]) / ((3.8 + 0.4 * x[:, 3]) * thickness**2)


def test_more_budget_narrows_the_interval():
    errors = [[whole_budget(stress, 4, m, rng=k).error for k in range(3)] for m in (12, 13)]
    assert np.median(errors[1]) < 0.8 * np.median(errors[0])
    assert np.all(np.max(errors, axis=1) < 10 * np.median(errors, axis=1))


def test_seeds_agree_on_the_method_for_a_function_that_is_nearly_a_polynomial():
    def conversion(x):
        """Of a reaction. The widening makes its error a hundred times smaller."""
        rate = np.exp(ndtri(x[:, :3]) @ [0.2, 0.3, 0.2]) / 10
        return -np.expm1(-rate * (4 + 2 * x[:, 3]))

    def first_choice(seed):
        function, goal = Counted(conversion, 4), Goal(1e-300, 0, 2**12)
        runs = strategy.Strategy(function, np.random.default_rng(seed), goal, None).runs(None)
        return next(run for run in runs if run.m > 4).change.names

    assert {first_choice(seed) for seed in range(30)} == {("rotation", "widening")}


@pytest.mark.parametrize(
    "changes",
    [
        (),
        ("polynomial",),
        ("rotation",),
        ("rotation", "widening"),
        ("rotation", "widening", "polynomial"),
    ],
)
@pytest.mark.parametrize("options", [{"rel_tol": 0.5}, {"rel_tol": 1e-9, "budget": 2**12}])
def test_given_changes_are_used_and_no_others(changes, options):
    result = integrate(call, 6, changes=list(changes), rng=1, **options)
    assert result.changes == changes
    assert abs(result.value - CALL) < 2 * result.error


def test_an_earlier_result_s_changes_skip_the_choosing():
    def kinks(x):
        return np.abs(ndtri(x)) @ DIRECTION

    first = integrate(kinks, 6, rel_tol=5e-5, rng=1)
    again = integrate(kinks, 6, rel_tol=5e-5, rng=1, changes=first.changes)
    assert (again.value, again.changes) == (first.value, first.changes)
    assert again.evaluations <= first.evaluations - 7 * 2**8


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"changes": ["rotate"]}, '"rotate" is not one of rotation, widening, polynomial'),
        ({"changes": 3}, '"3" is not one of'),
        ({"changes": "widening"}, "needs the rotation"),
        ({"changes": ["polynomial"], "net": sobol_net(8, 6)}, "without any changes"),
    ],
)
def test_changes_that_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        integrate(call, 6, **options)
