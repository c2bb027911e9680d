"""What the study finds of functions whose indices, curvatures and flaws are known."""

import numpy as np
import pytest
from scipy.special import ndtri

from plrgui.core.functions.sampling import Counted
from plrgui.core.sensitivity.faces import probe_faces
from plrgui.core.sensitivity.study import FunctionStudy


def study(function, s, seed=1):
    return FunctionStudy(Counted(function, s), np.random.default_rng(seed))


def smooth(x):
    return np.exp(x @ [1, 0.6, 0.3])


def test_a_product_s_indices_interactions_and_weights_are_found():
    gammas = np.array([0.1, 0.5, 0.0, 0.3])
    found = study(lambda x: np.prod(1 + np.sqrt(12 * gammas) * (x - 0.5), axis=1), 4).effects(1024)
    others, variance = np.prod(1 + gammas) / (1 + gammas), np.prod(1 + gammas) - 1
    assert found.importance == pytest.approx(gammas * others / variance, rel=0.05)
    assert found.interactions == pytest.approx(gammas * (others - 1) / variance, rel=0.05)
    assert found.deviation == pytest.approx(variance**0.5, rel=0.03)
    assert (found.leading.tolist(), found.unused, found.has_flat_parts) == ([1, 3, 0], [2], False)
    assert found.weights() == pytest.approx(gammas, rel=0.15, abs=1e-6)
    scaled = found.weights(scale=3, floor=0.01)
    assert scaled == pytest.approx(3 * found.weights()[[0, 1, 1, 3]] * [1, 1, 0.01, 1])


def test_weights_follow_interactions_more_than_importance():
    found = study(lambda x: 2 * x[:, 0] + x[:, 1] * x[:, 2], 3).effects(64)
    assert found.importance.argmax() == found.weights().argmin() == 0
    assert found.interactions[0] == 0 < found.weights()[0]


def test_several_outputs_are_studied_together():
    function = Counted(lambda x: x[:, :2] * [1, 2], 3)
    found = FunctionStudy(function, np.random.default_rng(1), function.rows).effects(256)
    assert found.importance == pytest.approx([0.2, 0.8, 0], abs=0.01)


def test_curvatures_are_second_differences_over_first_ones():
    """For a (x - 1/2) + b (x - 1/2)^2 at Gauss's nodes, the ratio is 0.15 (b / a)^2."""
    bent = study(lambda x: (x - 0.5).sum(axis=1) + (x - 0.5) ** 2 @ [0, 1, 3, 50, 9], 5)
    assert bent.curvatures(np.arange(4), 24) == pytest.approx([0.01, 0.15, 1.35, 3, 0.01])
    assert bent.function.evaluations < 30


@pytest.mark.parametrize(
    ("function", "smooth_up_to"),
    [
        (smooth, 20),
        (lambda x: np.prod(np.abs(x - 0.5), axis=1), 20),  # nets do not feel a kink at 1/2
        (lambda x: smooth(x) + 1e-2 * (x[:, 2] > 0.8), 8),
        (lambda x: smooth(x) + (x[:, 2] > 0.8), 0),
        (lambda x: 0 * x[:, 0], 0),
    ],
)
def test_more_points_feel_a_smaller_flaw(function, smooth_up_to):
    for m in 8, 14, 20:
        assert study(function, 3).is_smooth(m, 1.0, 2000) == (m <= smooth_up_to)


def test_two_lines_find_a_jump_anywhere_and_then_no_more_are_drawn():
    for seed in range(20):
        rough = study(lambda x: x[:, 0] + (x[:, 2] > 0.8), 3, seed)
        assert not rough.is_smooth(12, 0.5, 2000)
        assert rough.function.evaluations < 2 * 24 + 5


def test_no_line_lies_on_a_singular_diagonal():
    for seed in range(10):
        singular = study(lambda x: np.abs(x[:, 0] - x[:, 1]) ** -0.1, 2, seed)
        assert not singular.is_smooth(12, 0.1, 2000)
        assert not singular.function.failure


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize("limit", [9, 4.4])
def test_the_faces_tell_the_kinds_of_variables_even_if_one_fails_there(limit):
    function = Counted(lambda x: x[:, 0] ** 2 + np.sqrt(limit - ndtri(x[:, 1])) + ndtri(x[:, 3]), 4)
    generator = np.random.default_rng(1)
    points = generator.random((100, 4))
    found = probe_faces(function, points, function.rows(points), 200, generator)
    assert (found.are_unbounded.tolist(), found.unused) == ([False, True, False, True], [2])
    assert bool(function.failure) == (limit < 4.5)
