"""A polynomial that stands in for a smooth function, so that nets can be tried at no cost to it.

Each term is a product of Legendre's polynomials in a few variables, and is an earlier term times
one more factor. A term of high degree that only fits noise would mislead more than a missing one.
So degrees rise step by step, large terms are extended first, and doubtful ones are dropped.
"""

from dataclasses import dataclass

import numpy as np

from plrgui.core.support.arrays import Floats
from plrgui.core.support.elementary import rounded
from plrgui.core.support.progress import checkpoint

_DEGREE, _DEGREE_STEP = 10, 2
"""The step lets an even function have the degree 2 without the degree 1."""
_POINTS_PER_TERM = 3
_FIRST_TERMS, _GROWTH = 12, 1.3
_TESTED_SHARE = 8
"""One point in this many is left out of the fit, to test it."""
_TO_ENTER, _TO_STAY, _LARGEST_BONUS = 8.0, 6.0, 12.0
"""These are in units of a coefficient's variance."""
_ROUNDING, _RIDGE = 1e-20, 1e-12
_BITS = 10
"""Scores are rounded to this many bits, so that processors pick the same terms."""
_BLOCK = 2048


@dataclass(frozen=True)
class Surrogate:
    """A polynomial for a function that has been scaled to the mean 0 and the variance 1."""

    steps: list[tuple[int, int]]
    """Each term after the constant, as the place of an earlier one and a row of `_factors`."""
    coefficients: Floats

    def __call__(self, points: Floats) -> Floats:
        blocks = (_factors(points[at : at + _BLOCK]) for at in range(0, len(points), _BLOCK))
        return np.concatenate([self.coefficients @ _terms(self.steps, x) for x in blocks])


def fit_surrogate(points: Floats, values: Floats) -> tuple[Surrogate, float]:
    """The polynomial, and the share of the variance that it misses at points it has not seen."""
    target = values - values.mean()
    if not target.any():
        return Surrogate([], np.zeros(1)), 1.0
    target /= np.abs(target).max()
    target /= target.std()
    count = len(points) - len(points) // _TESTED_SHARE
    growth = _Growth(_factors(points[:count]), target[:count])
    while growth.add_terms():
        checkpoint()
    surrogate = growth.result()
    return surrogate, float(np.mean((surrogate(points[count:]) - target[count:]) ** 2))


class _Growth:
    """A least-squares fit to which terms are added in rounds."""

    def __init__(self, factors: Floats, target: Floats) -> None:
        self._factors, self._target = factors, target
        self._steps: list[tuple[int, int]] = []
        self._members: list[frozenset[int]] = [frozenset()]
        """Each term's factors."""
        self._reach = [np.full(len(factors) // _DEGREE, _DEGREE_STEP)]
        """For each term and variable, the highest degree that the term may be multiplied by."""
        self._solve()

    def result(self) -> Surrogate:
        is_sure = self._coefficients**2 > _TO_STAY * self._noise
        return Surrogate(self._steps, np.where(is_sure, self._coefficients, 0.0))

    def add_terms(self) -> bool:
        """Add the most promising. False if there are none, or no room for any."""
        before = len(self._members)
        most = len(self._target) // _POINTS_PER_TERM
        wanted = min(most, max(_FIRST_TERMS, int(_GROWTH * before)))
        if wanted <= before or np.mean(self._residual**2) < _ROUNDING:
            return False
        scores, known = self._scores(), set(self._members)
        for place in np.argsort(-scores, axis=None, kind="stable"):
            if len(self._members) == wanted or scores.flat[place] < _TO_ENTER:
                break
            parent, factor = divmod(int(place), scores.shape[1])
            variable, degree = factor // _DEGREE, factor % _DEGREE + 1
            reach, product = self._reach[parent], self._members[parent] | {factor}
            reach[variable] = max(reach[variable], degree + _DEGREE_STEP)
            if product not in known:
                known.add(product)
                self._steps.append((parent, factor))
                self._members.append(product)
                self._reach.append(np.minimum(reach, _DEGREE_STEP))
                self._reach[-1][variable] = 0
        self._solve()
        return len(self._members) > before

    def _scores(self) -> Floats:
        """For each term times each factor: what it would explain, and a bonus for being likely."""
        squares = self._coefficients**2
        by_variable = np.zeros(len(self._reach[0]))
        for square, factors in zip(squares, self._members, strict=True):
            by_variable[[factor // _DEGREE for factor in factors]] += square
        parents = np.concatenate(([1.0], squares[1:] + self._noise))
        expected = np.outer(parents, np.repeat(by_variable + 1e-4, _DEGREE))
        bonus = np.minimum(np.log(expected / self._noise), _LARGEST_BONUS)
        products = (self._terms * self._residual) @ self._factors.T / self._freedom
        is_allowed = np.arange(_DEGREE) < np.array(self._reach)[:, :, None]
        scores = rounded(products**2 / self._noise + bonus, _BITS)
        return np.where(is_allowed.reshape(scores.shape), scores, -np.inf)

    def _solve(self) -> None:
        terms, count = _terms(self._steps, self._factors), len(self._target)
        gram = terms @ terms.T + _RIDGE * count * np.eye(len(terms))
        self._terms, self._freedom = terms, count - len(terms)
        self._coefficients = np.linalg.solve(gram, terms @ self._target)
        self._residual = self._target - self._coefficients @ terms
        self._noise = float(self._residual @ self._residual) / self._freedom**2


def _terms(steps: list[tuple[int, int]], factors: Floats) -> Floats:
    terms = np.empty((len(steps) + 1, factors.shape[1]))
    terms[0] = 1.0
    for i, (parent, factor) in enumerate(steps, 1):
        np.multiply(terms[parent], factors[factor], out=terms[i])
    return terms


def _factors(points: Floats) -> Floats:
    """The orthonormal polynomials at the points: a row for each variable and each degree from 1."""
    x = np.ascontiguousarray(2 * points.T - 1)
    table, before, last = np.empty((len(x), _DEGREE, len(points))), np.ones_like(x), x
    for k in range(1, _DEGREE + 1):
        np.multiply(last, (2 * k + 1) ** 0.5, out=table[:, k - 1])
        before, last = last, (2 * k + 1) / (k + 1) * x * last - k / (k + 1) * before
    return table.reshape(-1, len(points))
