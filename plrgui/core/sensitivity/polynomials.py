"""A sparse polynomial fitted to a function's values, whose integral is known exactly.

Each variable has its own family of polynomials that are orthonormal on [0, 1): Legendre's in x, or
Hermite's in the normal quantile of x. So every term but the constant has the mean zero. Terms are
added in rounds, each a term that is already there times a polynomial in one more variable.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plrgui.core.support.arrays import Booleans, Floats, Integers
from plrgui.core.support.elementary import rounded

MOST_VARIABLES = 64

_DEGREE, _HERMITE_DEGREE = 8, 6
"""The highest degree in one variable. Past the second, Hermite's rest on a few points far out."""
_MOST_TERMS = 256
_POINTS_PER_TERM = 10
_FIRST_ROUND_TERMS = 16
_MOST_ROUNDS = 8
_SIGNIFICANT = 8.0
"""A term enters if its coefficient, squared, is this many times that coefficient's variance."""
_NEGLIGIBLE = 1e-24
"""A residual with this share of the variance is only rounding."""
_RIDGE = 1e-11
_BITS = 16
"""Scores are rounded to this many bits, so that every processor picks the same terms."""
_BLOCK = 2048


class Sample(NamedTuple):
    """Where a function was evaluated. Each array has one column for each point."""

    uniform: Floats
    """The (s, n) coordinates in [0, 1)."""
    normal: Floats
    """Their normal quantiles."""
    weights: Floats
    """What each value was multiplied by, to make up for points that are not uniform."""

    def blocks(self) -> Iterator["Sample"]:
        for start in range(0, len(self.weights), _BLOCK):
            yield Sample(*(each[..., start : start + _BLOCK] for each in self))


@dataclass(frozen=True)
class _Terms:
    """Products of polynomials in single variables, which are called factors. Term 0 is 1."""

    variables: Integers
    is_hermite: Booleans
    parents: list[int]
    factors: list[int]
    """Term i + 1 is the term `parents[i]` times the row `factors[i]` of `_factor_table`."""

    def values(self, sample: Sample) -> Floats:
        table = _factor_table(sample, self.variables, self.is_hermite)
        terms = np.empty((len(self.parents) + 1, len(sample.weights)))
        terms[0] = sample.weights
        for i, (parent, factor) in enumerate(zip(self.parents, self.factors, strict=True)):
            np.multiply(terms[parent], table[factor], out=terms[i + 1])
        return terms


@dataclass(frozen=True)
class Polynomial:
    """A polynomial in the variables of a `Sample`."""

    terms: _Terms
    coefficients: Floats

    def values(self, sample: Sample) -> Floats:
        """Its weighted values."""
        return np.concatenate([self.coefficients @ self.terms.values(x) for x in sample.blocks()])

    def excess(self, sample: Sample) -> float:
        """Its weighted sum over the sample, less what that sum is on average, which is known."""
        return float(np.sum(self.values(sample) - self.coefficients[0]))


def fit_polynomial(sample: Sample, values: Floats, is_hermite: Booleans) -> Polynomial:
    """Fit the weighted values by least squares, with the terms that they clearly call for."""
    unit = float(np.abs(values).max()) or 1.0
    target = values / unit
    growth = _Growth(sample, is_hermite, target)
    # Only the variables that are used need to be evaluated later.
    places, degrees = np.divmod(np.array(growth.factors, np.int64), _DEGREE)
    used, new_places = np.unique(places, return_inverse=True)
    factors = (new_places * _DEGREE + degrees).tolist()
    terms = _Terms(used, is_hermite[used], growth.parents, factors)
    return Polynomial(terms, unit * growth.coefficients)


class _Growth:
    """A least-squares fit, to which terms are added in rounds."""

    def __init__(self, sample: Sample, is_hermite: Booleans, target: Floats) -> None:
        self._table = _factor_table(sample, np.arange(len(is_hermite)), is_hermite)
        self._target, self._most = target, min(_MOST_TERMS, len(target) // _POINTS_PER_TERM)
        self._terms = np.empty((self._most + 1, len(target)))
        self._terms[0] = sample.weights
        self._gram = np.empty((0, 0))
        self._members: list[frozenset[int]] = [frozenset()]
        self.parents: list[int] = []
        self.factors: list[int] = []
        self._solve()
        self._least_residual = _NEGLIGIBLE * float(np.sum(target**2))
        for _ in range(_MOST_ROUNDS):
            if not self._add_terms():
                break

    def _add_terms(self) -> bool:
        """Add those that explain most of the residual. False if there are none."""
        count, left = len(self._members), float(rounded(np.sum(self._residual**2), _BITS))
        wanted = min(self._most + 1, count + max(count, _FIRST_ROUND_TERMS))
        if wanted <= count or left <= self._least_residual:
            return False
        known = set(self._members)
        scores = rounded(((self._terms[:count] * self._residual) @ self._table.T) ** 2, _BITS)
        for place in np.argsort(-scores, axis=None, kind="stable").tolist():
            parent, factor = divmod(place, len(self._table))
            if len(self._members) == wanted or scores[parent, factor] <= _SIGNIFICANT * left:
                break
            members = self._members[parent] | {factor}
            # A variable that came twice would spoil the mean of zero.
            if members in known or len({each // _DEGREE for each in members}) < len(members):
                continue
            known.add(members)
            self._terms[len(self._members)] = self._terms[parent] * self._table[factor]
            self._members.append(members)
            self.parents.append(parent)
            self.factors.append(factor)
        if len(self._members) == count:
            return False
        self._solve()
        return True

    def _solve(self) -> None:
        old, terms = len(self._gram), self._terms[: len(self._members)]
        gram = np.empty((len(terms), len(terms)))
        gram[:old, :old] = self._gram
        gram[old:] = terms[old:] @ terms.T
        gram[:old, old:] = gram[old:, :old].T
        self._gram = gram
        self.coefficients = _least_squares(gram, terms @ self._target)
        self._residual = self._target - self.coefficients @ terms


def _least_squares(gram: Floats, products: Floats) -> Floats:
    """The ridge keeps terms that coincide on the sample from making the equations singular."""
    return np.linalg.solve(gram + _RIDGE * np.trace(gram) / len(gram) * np.eye(len(gram)), products)


def _factor_table(sample: Sample, variables: Integers, is_hermite: Booleans) -> Floats:
    """One row for each variable and each degree from 1, with zeros for unused degrees."""
    table = np.zeros((len(variables), _DEGREE, len(sample.weights)))
    table[~is_hermite] = _legendre(sample.uniform[variables[~is_hermite]], _DEGREE)
    normal = sample.normal[variables[is_hermite]]
    table[is_hermite, :_HERMITE_DEGREE] = _hermite(normal, _HERMITE_DEGREE)
    return table.reshape(-1, len(sample.weights))


def _legendre(x: Floats, degree: int) -> Floats:
    degrees = np.arange(degree + 1)
    return _orthonormal(2 * x - 1, degrees / np.sqrt(np.abs(4 * degrees**2 - 1)))


def _hermite(z: Floats, degree: int) -> Floats:
    return _orthonormal(z, np.sqrt(np.arange(degree + 1)))


def _orthonormal(x: Floats, b: Floats) -> Floats:
    """By x p_k = b_(k+1) p_(k+1) + b_k p_(k-1). The axes are variable, degree from 1, and point."""
    table = np.empty((len(x), len(b) - 1, x.shape[1]))
    before, last = np.zeros(()), np.ones(())
    for k in range(len(b) - 1):
        before, last = last, np.divide(x * last - b[k] * before, b[k + 1], out=table[:, k])
    return table
