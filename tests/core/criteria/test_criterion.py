"""B against exact arithmetic, and the statements of the paper that the code rests on."""

import itertools
from fractions import Fraction
from math import factorial, prod

import numpy as np
import pytest

from plrgui.core import (
    DigitalNet,
    PolynomialLatticeRule,
    construct,
    mean_square_discrepancy,
    squared_discrepancy,
)
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.discrepancy_bound import initial_discrepancy
from plrgui.core.criteria.squared_discrepancy import check_by_scrambling
from plrgui.core.pointsets.polynomials import default_modulus
from plrgui.core.weights.reading.as_weights import as_weights
from tests import literal
from tests.support import EXACT, close


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize("seed", range(6))
def test_b_of_any_net_and_of_its_leading_parts(family, seed):
    rng = np.random.default_rng(seed)
    m, s, digits = seed + 1, int(rng.integers(1, 5)), int(rng.integers(1, 12))
    net = DigitalNet(rng.integers(0, 2**digits, (s, m)), digits)
    text, weights = literal.random_weights(rng, family, s)
    columns = [[Fraction(x) for x in column] for column in net.points("none").T]
    table = DISCREPANCY.recurrence(as_weights(text, s)).table(net, every_m=True)
    tildes = literal.tilde(weights, s)
    exact = [literal.criterion([c[: 2**k] for c in columns], tildes) for k in range(m + 1)]
    assert table[:, -1].tolist() == close([float(b) for b in exact], 1e-13)
    assert mean_square_discrepancy(net, text) == close(float(exact[-1]), 1e-13)


@pytest.mark.parametrize("m", [1, 2, 9, 20, 26])
@pytest.mark.parametrize("gamma", [1, 1e-30, 1e9])
def test_one_dimension(m, gamma):
    assert mean_square_discrepancy(construct(m, 1, gamma), gamma) == close(
        gamma / (3 * 2 ** (2 * m + 1))
    )


def b_from_ranks(rule, gammas):
    """B in rationals at any m: the share of points in a box at the origin is 2^-rank."""
    m = rule.m
    rows = [
        [sum((int(x) >> (m - 1 - r) & 1) << c for c, x in enumerate(matrix)) for r in range(m)]
        for matrix in rule.matrices
    ]

    def mean_product(basis, j):
        if j == rule.s:
            return Fraction(1, 2 ** len(basis))
        total, basis = 0, list(basis)
        for a in range(m + 1):
            share = Fraction(1, 2 ** (a + 2)) * (2 if a == m else 1)
            total += (gammas[j] * share + (a == 0)) * mean_product(basis, j + 1)
            row = rows[j][a] if a < m else 0
            for known in basis:
                row = min(row, row ^ known)
            basis += [row] * (row > 0)
        return total

    return mean_product([], 0) - prod(1 + gamma / 3 for gamma in gammas)


def test_small_weights_at_the_largest_m():
    rule = PolynomialLatticeRule(default_modulus(26), [1, 41_475_557, 25_633_309])
    gammas = [Fraction(1, 10**k) for k in (2, 4, 6)]
    assert mean_square_discrepancy(rule, "0.01^j") == close(
        float(b_from_ranks(rule, gammas)), 1e-12
    )


@pytest.mark.parametrize(
    "text", ["pod: 1 | 0.01^j", literal.spelled_out(literal.product([1e-2, 1e-4, 1e-6]))]
)
def test_general_weights_are_as_accurate(text):
    case = EXACT["evaluations"][-1]
    rule = PolynomialLatticeRule(case["modulus"], case["vector"])
    assert mean_square_discrepancy(rule, text) == close(case["mean_square_discrepancy"], 1e-12)


def test_factorial_orders_past_a_double():
    s, rule = 300, construct(2, 300, "1")

    def subset_sum(values):
        symmetric = [Fraction(1)] + [Fraction(0)] * s
        for value in values:
            symmetric[1:] = [a + value * b for a, b in zip(symmetric[1:], symmetric, strict=False)]
        return sum(factorial(k) * e for k, e in enumerate(symmetric) if k)

    gamma = Fraction(1, 32)
    sums = [
        subset_sum([gamma * (1 + literal.phi(Fraction(x))) / 3 for x in point])
        for point in rule.points("none")
    ]
    exact = sum(sums) / 4 - subset_sum([gamma / 3] * s)
    assert mean_square_discrepancy(rule, "pod: k! | 1/32") == close(float(exact), 1e-11)


@pytest.mark.parametrize(("s", "gammas"), [(3000, "1/j^2"), (800, "1"), (400, "1e-12")])
def test_dropping_negligible_orders_changes_nothing(s, gammas):
    rule = construct(7, s, gammas)
    b = mean_square_discrepancy(rule, gammas)
    assert mean_square_discrepancy(rule, f"pod: 1 | {gammas}") == close(b, 1e-11)


def is_dual(k, rule):
    total = 0
    for kj, q in zip(k, rule.vector, strict=True):
        total ^= literal.times(kj % 2**rule.m, q)
    return literal.divide(total, rule.modulus)[1] == 0


def test_lemma_1_walsh_sums_pick_out_the_dual_lattice():
    rule = construct(3, 3, "1")
    digits = [[int(f"{int(x * 16):04b}"[::-1], 2) for x in point] for point in rule.points("none")]
    for k in itertools.product(range(16), repeat=3):
        signs = [sum((kj & x).bit_count() for kj, x in zip(k, p, strict=True)) for p in digits]
        assert sum((-1) ** sign for sign in signs) == 8 * is_dual(k, rule)


@pytest.mark.parametrize("family", literal.FAMILIES)
def test_corollary_1_s_dual_sum_is_b(family):
    text, weights = literal.random_weights(np.random.default_rng(1), family, 3)
    rule = construct(3, 3, text)

    def psi(residue):  # summed over all k >= 1 with this truncation
        return Fraction(residue > 0, 4 ** residue.bit_length()) + Fraction(1, 2 ** (2 * 3 + 1))

    dual_sum = sum(
        weight * prod(map(psi, part))
        for v, weight in literal.tilde(weights, 3).items()
        for part in itertools.product(range(8), repeat=len(v))
        if is_dual([dict(zip(v, part, strict=True)).get(j, 0) for j in range(3)], rule)
    )
    assert mean_square_discrepancy(rule, text) == close(float(dual_sum), 1e-13)


@pytest.mark.parametrize("family", literal.FAMILIES)
def test_proposition_1(family):
    rng = np.random.default_rng(2)
    text, weights = literal.random_weights(rng, family, 4)
    points = rng.random((11, 4))
    exact = literal.warnock([[Fraction(x) for x in point] for point in points], weights)
    assert squared_discrepancy(points, text) == close(float(exact), 1e-11)


def test_warnock_s_formula_agrees_with_scipy_over_several_blocks():
    from scipy.stats import qmc

    points = np.random.default_rng(3).random((300, 3))
    expected = qmc.discrepancy(points, method="L2-star") ** 2
    assert squared_discrepancy(points, "classical") == close(expected)


@pytest.mark.parametrize("family", literal.FAMILIES)
def test_the_mean_of_warnock_s_formula_over_scrambles_is_b(family):
    text, _ = literal.random_weights(np.random.default_rng(4), family, 4)
    rule = construct(5, 4, text)
    check = check_by_scrambling(rule, as_weights(text, 4), 1500, seed=1)
    assert check.standard_error < 0.01 * check.mean
    assert abs(check.mean - mean_square_discrepancy(rule, text)) < 3.5 * check.standard_error


@pytest.mark.parametrize("family", literal.FAMILIES)
def test_monte_carlo_and_no_points(family):
    text, weights = literal.random_weights(np.random.default_rng(5), family, 5)
    parsed = as_weights(text, 5)
    assert initial_discrepancy(parsed) == close(
        float(sum(w / 3 ** len(u) for u, w in weights.items()))
    )
    expected = sum(w * (2.0 ** -len(u) - 3.0 ** -len(u)) for u, w in weights.items())
    assert DISCREPANCY.monte_carlo(parsed) == close(expected)
