"""The sparse polynomial against functions that are known exactly."""

import math

import numpy as np
import pytest

from plrgui.core.integration.changes import Change
from plrgui.core.sensitivity.polynomials import Sample, fit_polynomial
from tests.support import close


def points(count, s):
    return np.random.default_rng(count).random((count, s))


@pytest.mark.parametrize(
    ("function", "count", "mean"),
    [
        (lambda x: 7 + x[:, 0] ** 5 * x[:, 3] + (x[:, 1] - 0.5) ** 2 * x[:, 2], 400, 7 + 1 / 8),
        (lambda x: (x[:, 5] - 0.5) ** 8, 100, 2**-8 / 9),
        (lambda x: np.full(len(x), 3.0), 50, 3),
    ],
)
def test_a_sparse_polynomial_is_found(function, count, mean):
    x, fresh = points(count, 6), points(3000, 6)
    found = fit_polynomial(Sample.uniform(x), function(x))
    assert found.values(Sample.uniform(fresh)) == pytest.approx(function(fresh), abs=1e-6)
    assert found.mean == close(mean, 1e-6)


def test_noise_gets_few_terms():
    assert len(fit_polynomial(Sample.uniform(points(400, 6)), points(400, 1)[::-1, 0]).steps) < 10


@pytest.mark.parametrize("change", [Change(), Change(np.eye(3), 2, np.zeros(1))])
def test_a_polynomial_s_mean_is_known(change):
    """Whatever it was fitted to, a Gauss rule that is exact for it gives its `mean`."""
    sample = change.samples(points(3000, 3), np.array([True, True, False]))[0]
    first, second, third = sample.coordinates
    found = fit_polynomial(sample, np.exp(first / 2 + third) * np.cos(second) * sample.weights)
    (z, of_z), (x, of_x) = np.polynomial.hermite_e.hermegauss(8), np.polynomial.legendre.leggauss(8)
    grid = np.array(np.meshgrid(z, z, x, indexing="ij")).reshape(3, -1)
    nodes = Sample(grid, sample.is_hermite, np.ones(512))
    weights = np.einsum("i,j,k->ijk", of_z, of_z, of_x).ravel() / (4 * math.pi)
    assert found.values(nodes) @ weights == close(found.mean)
    assert found.mean == close(math.exp(1 / 8 - 1 / 2) * math.sinh(1), 0.005)
