"""How a user's function is called: on what, in which units, and what it may return."""

import functools
import importlib
import math
import pickle
import pkgutil

import numba
import numpy as np
import pytest
from scipy import stats

import plrgui.core
from plrgui.core import InputError, integrate, load, suggest_weights
from plrgui.core.functions.calling import POINT
from plrgui.core.functions.evaluators import CHECKING_EVALUATIONS, LocalFunction
from plrgui.core.functions.hosted.units import described, lines_to_units
from plrgui.core.functions.sampling import Counted
from plrgui.core.support.progress import watching

WEIGHTS = np.array([10.0, 1.0, 0.1])


def points(count, s):
    return np.random.default_rng(count).random((count, s))


def share(x):
    return x[..., 0] / np.sum(x)


def gauss(x):
    return x * np.exp(-np.sum(x**2))


def inside(x):
    return x * (np.linalg.norm(x) < 0.5)


OF_ONE_POINT = {
    "share": (share, 3),
    "gauss": (gauss, 1),
    "inside": (inside, 1),
    "rarely inside": (lambda x: x * (np.linalg.norm(x) < 0.03), 1),
    "large offset": (lambda x: 1e9 + share(x), 3),
    "tiny": (lambda x: 1e-200 * share(x), 3),
    "NaN together": (lambda x: x[..., 0] * np.sqrt(3 - np.sum(x**2)), 3),
    "maximum": (lambda x: x[..., 1] - np.max(x), 2),
    "indexed": (lambda x: x[0] * x[1], 13),
    "several outputs": (lambda x: [x[0] * x[1], x[2]], 3),
    "normalised": (lambda x: x / np.sum(x), 3),
}


@pytest.mark.parametrize("name", OF_ONE_POINT)
def test_a_function_of_one_point_gets_one_point(name):
    function, s = OF_ONE_POINT[name]
    x, called = points(100, s), LocalFunction(function)
    assert np.array_equal(called.rows(x), [np.ravel(function(point)) for point in x])
    assert called.takes == POINT


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.exp(x @ WEIGHTS),
        lambda x: np.sum(x, axis=-1) - 1.5,
        lambda x: np.exp(x.astype("float32") @ WEIGHTS.astype("float32")),
        lambda x: np.squeeze(x[:, :1] ** 2),
        lambda x: [math.exp(point[0]) for point in x],
        lambda x: x[:, 0] < 0.01,
        lambda x: x[:, 0] + 1e-4 * x.mean(),  # as from a solver that shares its steps
    ],
)
def test_a_function_of_an_array_gets_arrays_and_few_checks(function):
    x, called = points(100, 3), LocalFunction(function)
    assert called.rows(x)[:, 0] == pytest.approx(np.add(function(x), 0.0), abs=1e-4, rel=1e-5)
    assert called.takes != POINT
    assert 100 < called.evaluations <= 100 + CHECKING_EVALUATIONS
    assert not called.is_noisy


@pytest.mark.parametrize("arrange", [tuple, list, np.array, np.column_stack])
def test_outputs_are_never_confused_with_points_or_variables(arrange):
    for s in 1, 2, 3, 13:
        for outputs in 1, 2, 3, 11, 13:
            factors = np.arange(1.0, outputs + 1)
            for first in 1, 2, 3, 13, 15:
                called = LocalFunction(lambda x, k=factors: arrange([x[:, 0] * c for c in k]))
                for count in first, outputs, s:
                    x = points(count, s)
                    assert np.array_equal(called.rows(x), np.outer(x[:, 0], factors))


@pytest.mark.parametrize(
    ("function", "s", "exact"),
    [(share, 3, 1 / 3), (gauss, 1, (1 - 1 / math.e) / 2), (inside, 1, 0.125)],
)
def test_the_integrals_of_functions_of_one_point(function, s, exact):
    result = integrate(function, s, abs_tol=1e-3, budget=5000, rng=1)
    assert result.value == pytest.approx(exact, abs=2e-3)


def test_a_function_may_use_its_result_again():
    kept = {}

    def reused(x):
        return np.dot(x, WEIGHTS, out=kept.setdefault(len(x), np.empty(len(x))))

    expected = WEIGHTS**2 / np.sum(WEIGHTS**2)
    assert suggest_weights(reused, 3, rng=1).importance == pytest.approx(expected, rel=0.05)
    x, out = points(30, 3), np.empty(1)
    values = LocalFunction(lambda point: np.multiply(point[[0]], 2, out=out)).rows(x)
    assert np.array_equal(values, 2 * x[:, :1])


def test_what_a_function_did_to_an_array_does_not_reach_its_first_point():
    def spoiling(x):
        x *= 2
        return math.exp(x[0])

    x = points(30, 3)
    assert LocalFunction(spoiling).rows(x)[:, 0] == pytest.approx(np.exp(2 * x[:, 0]))


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: np.ma.masked_where(x[:, 0] > 0.5, x[:, 1]), "masked"),
        (lambda x: (x[:, 0], np.ma.log(x[:, 1] - 0.5)), "masked"),
        (lambda x: np.ma.masked if x[0] > 0.9 else float(x[1]), "masked"),
        (lambda x: np.exp(1j * x.sum(axis=1)), "complex"),
        (lambda x: complex(x[0], x[1]), "complex"),
        (lambda x: x[:, 0] / np.sum(x), "depends on the other points"),
        (lambda x: np.cumsum(x[:, 0]), "depends on the other points"),
        (lambda x: [1.0] * (1 + int(x[0] > 0.5)), "outputs changed"),
        (lambda x: {"a": x[:, 0]}, "this dict"),
    ],
)
def test_values_that_are_refused(function, cause):
    with pytest.raises(InputError, match=cause):
        Counted(function, 2).rows(points(100, 2))


def test_either_kind_of_function_raises_its_own_exception():
    with pytest.raises(ValueError, match=r"domain|positive"):
        suggest_weights(lambda x: math.log(x[0] - 2), 2)
    with pytest.raises(ValueError, match="truth value"):
        suggest_weights(lambda x: 1 if x[:, 0] > 0.5 else 0, 2)


def test_an_array_with_nothing_masked_is_used():
    x = points(20, 2)
    assert np.array_equal(Counted(lambda x: np.ma.array(x), 2).rows(x), x)


def test_a_cancellation_during_the_checks_is_not_swallowed():
    sizes = []

    def function(x):
        sizes.append(len(x))
        if len(x) == 1:
            raise TimeoutError
        return x[:, 0]

    def watch(_):
        if 1 in sizes:
            raise TimeoutError

    with pytest.raises(TimeoutError), watching(watch):
        LocalFunction(function).rows(points(20, 2))


def test_every_error_can_be_pickled(tmp_path):
    for module in pkgutil.walk_packages(plrgui.core.__path__, "plrgui.core."):
        importlib.import_module(module.name)
    errors = [InputError("Too large.", "m")]
    errors += [kind.__new__(kind, "A message.") for kind in InputError.__subclasses__()]
    (tmp_path / "bare.txt").write_text("3 5 6\n6 3 5\n")
    for fail in (
        lambda: suggest_weights(lambda x: 0 * x[:, 0], 2),
        lambda: load(tmp_path / "bare.txt"),
    ):
        with pytest.raises(InputError) as caught:
            fail()
        errors.append(caught.value)
    assert {"ConstantFunctionError", "UnknownBitOrderError"} <= {type(x).__name__ for x in errors}
    for error in errors:
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


INPUTS = {"length": (1, 3), "load": stats.lognorm(0.2, scale=5)}


def passed_on(function):
    @functools.wraps(function)
    def wrapper(*arguments, **keywords):
        return function(*arguments, **keywords)

    return wrapper


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x[:, 0] ** 2 / x[:, 1],
        lambda x: math.pow(x[0], 2) / x[1],
        lambda length, load: length**2 / load,
        lambda load, length, power=2: length**power / load,
        lambda length=1, load=1: length**2 / load,
        lambda *, load, length: math.pow(length, 2) / load,
        lambda **named: named["length"] ** 2 / named["load"],
        lambda a, b: a**2 / b,
        lambda a, b: a**2 / np.max(b),
        np.vectorize(lambda a, b: a**2 / b),
        functools.cache(lambda a, b: a**2 / b),
        passed_on(lambda load, length: length**2 / load),
        passed_on(lambda x: x[:, 0] ** 2 / x[:, 1]),
    ],
)
def test_a_function_gets_its_variables_in_their_own_units(function):
    x = points(40, 2)
    called = Counted(LocalFunction(function, INPUTS), None)
    expected = (1 + 2 * x[:, 0]) ** 2 / (5 * np.exp(0.2 * stats.norm.ppf(x[:, 1])))
    assert called.rows(x)[:, 0] == pytest.approx(expected, rel=1e-12)
    assert (called.s, called.names) == (2, ("length", "load"))


def test_arguments_tell_the_variables_without_inputs():
    assert Counted(numba.njit(lambda a, b, c: a * b * c), None).names == ("a", "b", "c")
    assert suggest_weights(lambda a, b: a * b, rng=1).names == ("a", "b")
    assert suggest_weights(lambda x: x[:, 0] * x[:, 1], inputs=[(0, 1)] * 2).names == ("x1", "x2")


def test_a_decorator_may_supply_an_argument():
    def scaled(x, factor):
        return factor * x[:, 0]

    x = points(20, 3)
    wrapper = functools.wraps(scaled)(lambda *arguments: scaled(*arguments, factor=2))
    assert np.array_equal(Counted(wrapper, 3).rows(x), 2 * x[:, :1])


@pytest.mark.parametrize(
    ("distribution", "mean_square"),
    [
        (stats.Normal(mu=0, sigma=2), 4),
        (stats.Uniform(a=0, b=3), 3),
        (stats.exp(stats.Normal(mu=0, sigma=0.5)), math.exp(0.5)),
    ],
)
def test_scipy_s_newer_distributions(distribution, mean_square):
    result = integrate(lambda x: x**2, inputs={"x": distribution}, rel_tol=1e-2, rng=1)
    assert result.value == pytest.approx(mean_square, rel=1e-2)


def test_the_faces_of_the_cube_have_finite_values():
    values = LocalFunction(lambda x: x, [stats.norm()]).rows(np.array([[0.0], [1.0]]))
    assert values[:, 0] == pytest.approx([-8.29, 8.21], abs=0.01)


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (lambda x: x, {}, "Give s, or declare inputs"),
        (lambda a, b: a, {"s": 3}, "has 2 variables, but s is 3"),
        (lambda x: x, {"s": 3, "inputs": INPUTS}, "has 2 variables, but s is 3"),
        (lambda a, b, c: a, {"inputs": INPUTS}, "a, b, c, but inputs names length, load"),
        (lambda load, size: load, {"inputs": INPUTS}, "load, size, but inputs names"),
        (lambda x: x, {"inputs": []}, "must be a list or a dict"),
        (lambda x: x, {"inputs": (1, 3)}, "input 1 must be a range"),
        (lambda x: x, {"inputs": {"a": (3, 1)}}, "input a must be finite and have its low"),
        (lambda x: x, {"inputs": [(0, math.inf)]}, "must be finite"),
        (lambda x: x, {"inputs": [stats.norm(0, -1)]}, "distribution's parameters"),
        (lambda x: x, {"inputs": [stats.lognorm]}, "ppf of the input 1 fails"),
        (lambda x: x, {"s": 2}, "2 outputs.*Choose one"),
        (lambda x: x, {"s": 2, "output": 2}, "only 2 outputs"),
        (lambda x: x, {"s": 2, "output": -1}, "output must be a whole number"),
    ],
)
def test_variables_and_outputs_that_do_not_fit(function, options, cause):
    with pytest.raises(InputError, match=cause):
        suggest_weights(function, **options)


def test_the_chosen_output_alone_counts():
    def outputs(a, b):
        return a + b / 100, np.log(a - 0.5), b + a / 100

    leaders = [suggest_weights(outputs, output=k, rng=1).importance.argmax() for k in (0, 2)]
    assert leaders == [0, 1]


def test_remarks_on_unused_variables_and_on_noise():
    noise = np.random.default_rng(1)
    assert suggest_weights(lambda x: x[:, 0] + 1e-9 * x[:, 1], 2).remarks == ()
    [unused] = suggest_weights(lambda x: x[:, 0] * x[:, 2], 20).remarks
    assert "x2, x4, x5, x6, x7, and 13 more had no effect" in unused
    assert "Is s = 20 right?" in unused
    for noisy in (
        lambda x: x[:, 0] + noise.normal(size=len(x)) / 100,
        lambda x: float(x[0]) + noise.normal() / 100,
    ):
        [remark] = suggest_weights(noisy, 2).remarks
        assert "different values at the same point" in remark


def test_the_written_lines_give_the_values_that_the_function_got(tmp_path):
    text = (
        "from scipy import stats\n"
        "class Square:\n"
        "    def ppf(self, p): return float(p) ** 2\n"
        "inputs = {'a\\nraise SystemExit': (-0.1, 0.3), 'b': stats.gumbel_r(3, scale=0.1),\n"
        "          'σ': Square(), 'd': stats.norm, 'e': stats.poisson(4), 'f': stats.Normal()}\n"
    )
    path, declared = tmp_path / "it's.py", {}
    path.write_text(text, encoding="utf-8")
    exec(text, declared)
    inputs, names = declared["inputs"], {"x": points(20, 6)}
    lines = lines_to_units(list(inputs), [described(x) for x in inputs.values()], str(path))
    exec(lines, names)
    assert np.array_equal(names["values"], LocalFunction(lambda x: x, inputs).rows(names["x"]))
    assert "scipy.stats.gumbel_r(3.0, scale=0.1).ppf(x[:, 1])" in lines
