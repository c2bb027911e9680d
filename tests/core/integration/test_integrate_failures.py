"""A failure of the user's function is always told, with its inputs, and no other is caught."""

import math
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from plrgui.core import InputError, integrate, suggest_weights
from plrgui.core.integration.changes import Change
from plrgui.core.sensitivity.study import FunctionStudy

INPUTS = {"size": (1, 3), "load": stats.lognorm(0.25, scale=1000)}
FAR = 1000 * math.exp(0.25 * 4.2)


def raising(problem):
    def fail(*_):
        raise problem

    return fail


def failing_after(count, failure):
    """|x_1 - x_2|, which calls `failure` on its values once it has given so many."""
    given = []

    def function(x):
        given.append(len(x))
        values = np.abs(x[:, 0] - x[:, 1])
        return values if sum(given) <= count else failure(values)

    return function


def failing_above(limit, kind):
    def function(size, load):
        if kind == "one point":
            return size * load + 0 * math.sqrt(limit - float(load))
        if kind == "exception" and np.any(load > limit):
            raise RuntimeError("the solver diverged")
        return np.where(load > limit, np.nan, size * load)

    return function


def named_inputs(text):
    return [float(x) for x in re.search(r"at size = (\S+), load = (\S+)\.( |$)", text).groups()[:2]]


@pytest.mark.parametrize("kind", [KeyboardInterrupt, KeyError])
@pytest.mark.parametrize("count", [200, 20_000])
def test_ctrl_c_and_an_exception_leave_with_the_estimate_so_far(kind, count):
    with pytest.raises(kind) as caught:
        integrate(failing_after(count, lambda _: raising(kind())()), 2, rel_tol=1e-9, rng=1)
    assert "estimate so far was 0.3" in caught.value.__notes__[-1]


def test_a_late_nan_warns_and_leaves_the_estimate_so_far_and_an_early_one_is_an_error():
    with pytest.warns(UserWarning, match="estimate from before.* NaN") as heard:
        result = integrate(failing_after(20_000, lambda y: y * np.nan), 2, rel_tol=1e-9, rng=1)
    assert (result.converged, result.message) == (False, str(heard[0].message))
    assert abs(result.value - 1 / 3) < 2 * result.error < 1e-3
    with pytest.raises(InputError, match="NaN"):
        integrate(failing_after(150, lambda y: y * np.nan), 2, rng=1)


@pytest.mark.parametrize("kind", ["NaN", "exception", "one point"])
def test_a_failure_at_a_trial_point_is_told_and_costs_little(kind):
    function, calls = failing_above(FAR, kind), []

    def counting(size, load):
        calls.append(np.size(load))
        return function(size, load)

    with pytest.warns(UserWarning, match="A trial point failed"):
        result = integrate(counting, inputs=INPUTS, rel_tol=1e-5, rng=1)
    assert result.converged
    assert result.evaluations == sum(calls) - 13 * (kind == "one point") < 1900
    assert named_inputs(result.message)[1] == pytest.approx(1000 * math.exp(0.25 * 4.5))


@pytest.mark.parametrize("kind", ["NaN", "exception", "one point"])
@pytest.mark.parametrize("limit", [1000, 1800])
@pytest.mark.parametrize("has_workers", [False, True])
def test_the_inputs_of_a_failure_are_given_in_full(kind, limit, has_workers):
    function, loads = failing_above(limit, kind), []

    def recording(size, load):
        loads.extend(np.ravel(load))
        return function(size, load)

    with ThreadPoolExecutor(2) as pool, pytest.raises((ValueError, RuntimeError)) as caught:
        suggest_weights(recording, inputs=INPUTS, rng=1, workers=pool if has_workers else None)
    load = named_inputs(" ".join([str(caught.value), *getattr(caught.value, "__notes__", [])]))[1]
    assert load > limit
    assert load in loads


def test_a_failure_that_no_single_point_causes_blames_none():
    def function(x):
        if len(x) > 20:
            raise MemoryError
        return x[:, 0]

    with pytest.raises(MemoryError) as caught:
        suggest_weights(function, 2)
    assert caught.value.__notes__ == ["It did so at no point alone."]


def test_a_distribution_that_fails_in_its_tail_is_told_too():
    class Table:
        def ppf(self, p):
            if np.max(p) > 0.99999:
                raise ValueError("outside the table")
            return p

    with pytest.warns(UserWarning, match=r"outside the table.* x1 = 0.99999\d+ in the unit cube"):
        assert integrate(lambda x: x, inputs=[Table()], rng=1).converged


@pytest.mark.parametrize(
    ("owner", "name", "changes"),
    [(FunctionStudy, "_missed_along_lines", []), (Change, "_widen", ["rotation", "widening"])],
)
def test_a_bug_of_ours_is_never_taken_for_the_function_s(owner, name, changes, monkeypatch):
    monkeypatch.setattr(owner, name, raising(ValueError("our bug")))
    with pytest.raises(ValueError, match="our bug"):
        integrate(lambda x: np.exp(x.sum(axis=1)), 3, rel_tol=1e-12, changes=changes, rng=1)
