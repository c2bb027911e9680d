"""A sparse polynomial fitted to a function's values, whose integral is known exactly.

Each variable has its own family of polynomials that are orthonormal on [0, 1): Legendre's in x, or
Hermite's in the normal quantile of x. So every term but the constant has the mean zero. Terms are
added in rounds, each a term that is already there times a polynomial in one more variable. A term
that only fits noise misleads more than a missing one, so low degrees, large terms and important
variables are tried first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plrgui.core.support.arrays import Booleans, Floats, Integers
from plrgui.core.support.elementary import rounded
from plrgui.core.support.progress import checkpoint

MOST_VARIABLES = 64

_DEGREE = 10
"""The highest degree in one variable."""
_DECAY = 64.0
"""A coefficient's square is expected to fall by this factor with each degree."""
_MOST_TERMS, _POINTS_PER_TERM = 256, 3
_FIRST_TERMS, _GROWTH = 12, 1.4
_TO_ENTER, _LARGEST_BONUS = 8.0, 12.0
"""These are in units of a coefficient's variance."""
_ROUNDING, _RIDGE = 1e-24, 1e-12
_BITS = 10
"""Scores are rounded to this many bits, so that every processor picks the same terms."""
_BLOCK = 2048


class Sample(NamedTuple):
    """Where a function was evaluated. Each array has one column for each point."""

    coordinates: Floats
    """One row for each variable: its normal quantile if it is Hermite's, and else 2 x - 1."""
    is_hermite: Booleans
    weights: Floats
    """What each value was multiplied by, to make up for points that are not uniform."""

    @classmethod
    def uniform(cls, points: Floats) -> "Sample":
        """Return the sample of these points for Legendre's polynomials alone."""
        return cls(2 * points.T - 1, np.zeros(points.shape[1], bool), np.ones(len(points)))

    def blocks(self, variables: Integers) -> Iterator["Sample"]:
        """Yield some of the variables, in blocks of points that stay in the cache."""
        for at in range(0, len(self.weights), _BLOCK):
            part = self.coordinates[variables, at : at + _BLOCK]
            yield Sample(part, self.is_hermite[variables], self.weights[at : at + _BLOCK])


@dataclass(frozen=True)
class Polynomial:
    """A sum of terms, which are products of polynomials in single variables. Term 0 is 1."""

    variables: Integers
    """Those that it uses."""
    steps: list[tuple[int, int]]
    """Each further term, as the place of an earlier one and the row of `_factors` to multiply."""
    coefficients: Floats
    standard_error: float
    """That of a coefficient. It is smaller for a closer fit and for fewer terms."""

    @property
    def mean(self) -> float:
        return float(self.coefficients[0])

    def values(self, sample: Sample) -> Floats:
        """Return its weighted values."""
        parts = []
        for block in sample.blocks(self.variables):
            factors, terms = _factors(block), np.empty((len(self.steps) + 1, len(block.weights)))
            terms[0] = block.weights
            for i, (parent, factor) in enumerate(self.steps, 1):
                np.multiply(terms[parent], factors[factor], out=terms[i])
            parts.append(self.coefficients @ terms)
        return np.concatenate(parts)


def fit_polynomial(sample: Sample, values: Floats) -> Polynomial:
    """Fit the weighted values by least squares, with the terms that they call for."""
    unit = float(np.abs(values).max()) or 1.0
    growth = _Growth(sample, values / unit)
    while growth.add_terms():
        checkpoint()
    parents, factors = np.array(growth.steps, np.int64).reshape(-1, 2).T
    used, places = np.unique(factors // _DEGREE, return_inverse=True)
    steps = zip(parents.tolist(), (places * _DEGREE + factors % _DEGREE).tolist(), strict=True)
    standard_error = float(rounded(unit * growth.noise**0.5, _BITS))
    return Polynomial(used, list(steps), unit * growth.coefficients, standard_error)


class _Growth:
    """A least-squares fit, to which terms are added in rounds."""

    def __init__(self, sample: Sample, target: Floats) -> None:
        self._factors, self._target = _factors(sample), target
        most = min(_MOST_TERMS, len(target) // _POINTS_PER_TERM)
        self._terms, self._gram = np.empty((most + 1, len(target))), np.empty((0, 0))
        self._terms[0] = sample.weights
        self.steps: list[tuple[int, int]] = []
        self._members: list[frozenset[int]] = [frozenset()]
        """Each term's factors."""
        self._solve()
        self._variance = float(np.mean(self._residual**2))

    def add_terms(self) -> bool:
        """Add the most promising terms. Return False if there are none, or no room for any."""
        before = len(self._members)
        wanted = min(len(self._terms), max(_FIRST_TERMS, int(_GROWTH * before)))
        if wanted <= before or np.mean(self._residual**2) <= _ROUNDING * np.mean(self._target**2):
            return False
        scores, known = self._scores(), set(self._members)
        for place in np.argsort(-scores, axis=None, kind="stable"):
            if len(self._members) == wanted or scores.flat[place] < _TO_ENTER:
                break
            parent, factor = divmod(int(place), scores.shape[1])
            product = self._members[parent] | {factor}
            # A variable that came twice would spoil the mean of zero.
            if product not in known and len({x // _DEGREE for x in product}) == len(product):
                known.add(product)
                self._terms[len(self._members)] = self._terms[parent] * self._factors[factor]
                self.steps.append((parent, factor))
                self._members.append(product)
        self._solve()
        return len(self._members) > before

    def _scores(self) -> Floats:
        """Score each term times each factor: what it would explain, and a bonus if it is likely."""
        squares, noise = self.coefficients**2 / self._variance, self.noise / self._variance
        by_variable = np.zeros(len(self._factors) // _DEGREE)
        for square, factors in zip(squares, self._members, strict=True):
            by_variable[[factor // _DEGREE for factor in factors]] += square
        parents = np.concatenate(([1.0], squares[1:] + noise))
        expected = np.outer(parents, np.outer(by_variable + 1e-4, _DECAY ** -np.arange(_DEGREE)))
        bonus = np.minimum(np.log(expected / noise), _LARGEST_BONUS)
        products = (self._terms[: len(parents)] * self._residual) @ self._factors.T
        explained = products**2 / (self._residual @ self._residual)
        return rounded(explained + bonus, _BITS)

    def _solve(self) -> None:
        """Fit the present terms. The ridge allows for terms that coincide on the sample."""
        old, terms = len(self._gram), self._terms[: len(self._members)]
        self._gram = gram = np.pad(self._gram, (0, len(terms) - old))
        gram[old:] = terms[old:] @ terms.T
        gram[:old, old:] = gram[old:, :old].T
        ridge = _RIDGE * len(self._target) * np.eye(len(gram))
        self.coefficients, self._residual = np.zeros(len(terms)), self._target
        for _ in range(2):  # the second pass mends what the ridge and rounding left
            self.coefficients += np.linalg.solve(gram + ridge, terms @ self._residual)
            self._residual = self._target - self.coefficients @ terms
        freedom = len(self._target) - len(terms)
        self.noise = float(self._residual @ self._residual) / freedom**2


def _factors(sample: Sample) -> Floats:
    """Return one row for each variable and each degree from 1.

    Both families follow x p_k = b_(k+1) p_(k+1) + b_k p_(k-1), each with its own b.
    """
    x, degrees = sample.coordinates, np.arange(_DEGREE + 1)[:, None, None]
    legendre = degrees / np.sqrt(np.abs(4 * degrees**2 - 1))
    b = np.where(sample.is_hermite[:, None], np.sqrt(degrees), legendre)
    table, before, last = np.empty((len(x), _DEGREE, x.shape[1])), np.zeros(()), np.ones(())
    for k in range(_DEGREE):
        before, last = last, np.divide(x * last - b[k] * before, b[k + 1], out=table[:, k])
    return table.reshape(-1, x.shape[1])
