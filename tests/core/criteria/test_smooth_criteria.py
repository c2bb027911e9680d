"""The criteria for smooth functions, and interlaced points, against exact and outside answers."""

import json
from fractions import Fraction

import numpy as np
import pytest

from plrgui.core import (
    DigitalNet,
    InputError,
    PolynomialLatticeEngine,
    PolynomialLatticeRule,
    construct,
    extend,
    mean_square_discrepancy,
    merit,
    sobol_net,
)
from plrgui.core.criteria import spectral_choice
from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.criteria.recurrences.spectral import SpectralRecurrence
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.nets import flattened, unflattened
from plrgui.core.weights.reading.as_weights import as_weights
from tests import literal
from tests.support import DATA, close

CRITERIA = [("variance", 1), ("P2", 1), ("P5", 1), ("IC2", 1), ("variance", 2), ("IA2", 2)]
CRITERIA += [("IC1", 2), ("IA4", 3), ("variance", 4)]


@pytest.mark.parametrize("case", json.loads((DATA / "merits.json").read_text()))
def test_reference_merits(case):
    rule = PolynomialLatticeRule(case["modulus"], case["vector"], case["interlacing"])
    assert merit(rule, case["weights"], case["criterion"]) == close(float(case["merit"]), 1e-12)


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize(("name", "d"), CRITERIA)
def test_any_net_and_its_leading_parts_against_rationals(family, name, d):
    rng = np.random.default_rng([d, len(name), len(family)])
    m, s, digits = int(rng.integers(1, 7)), int(rng.integers(1, 5)), int(rng.integers(1, 12))
    matrices = rng.integers(0, 2**digits, (s * d, m))
    text, weights = literal.random_weights(rng, family, s)
    columns = [
        [Fraction(x) for x in each] for each in DigitalNet(matrices, digits).points("none").T
    ]
    exact = [
        literal.smooth_merit([c[: 2**k] for c in columns], weights, name, d) for k in range(m + 1)
    ]
    recurrence = find_criterion(name, d).recurrence(as_weights(text, s))
    table = recurrence.table(DigitalNet(matrices, digits, d), every_m=True)
    assert table[:, -1].tolist() == close([float(each) for each in exact], 1e-12)


def test_an_alpha_between_whole_numbers():
    net, q = construct(6, 3, "1"), 2**-0.5
    x = net.points("none")
    zeros = -np.floor(np.log2(np.maximum(x, 1e-300))) - 1
    kernel = np.where(x > 0, 1 - (2 - q) * q**zeros, 1) / (1 - q)
    assert merit(net, "0.3", "P1.5") == close(np.prod(1 + 0.3 * kernel, axis=1).mean() - 1, 1e-11)


@pytest.mark.parametrize("text", ["1/j^2", "1", "2^(-j^2)"])
def test_orders_that_are_dropped_change_nothing(text):
    net = sobol_net(6, 150, 2)
    assert merit(net, f"pod: 1 | {text}", "IC2") == close(merit(net, text, "IC2"), 1e-11)


@pytest.mark.parametrize("family", ["product", "order", "pod", "subsets"])
@pytest.mark.parametrize(("name", "d"), CRITERIA)
def test_cbc_equals_exact_exhaustive_search(family, name, d):
    rng = np.random.default_rng([d, len(name), len(family)])
    s, p = max(2, 4 // d), int(rng.choice([3, 7, 11, 19, 25, 37]))
    text, weights = literal.random_weights(rng, family, s)
    if family == "subsets":  # a lone subset leaves all but its last coordinate tied
        weights |= {(0,): 1, (0, 1): 1}
        text = literal.spelled_out(weights)
    rule = construct(polynomials.degree(p), s, text, modulus=p, criterion=name, interlacing=d)
    assert rule.vector == literal.smooth_brute_force(p, s, weights, name, d)


def test_cbc_through_its_ffts_equals_exact_exhaustive_search():
    rule = construct(7, 1, "1", interlacing=3)
    assert rule.vector == literal.smooth_brute_force(131, 1, {(0,): 1}, "variance", 3)


@pytest.mark.parametrize(("name", "d"), [("variance", 2), ("variance", 4), ("P9", 1), ("IA3", 3)])
@pytest.mark.parametrize("text", ["1/j^2", "1e-12", "pod: k! | 0.1^j"])
def test_screening_by_ffts_changes_no_vector(name, d, text, monkeypatch):
    screened = construct(10, 3, text, criterion=name, interlacing=d)
    monkeypatch.setattr(spectral_choice, "_DIRECT", 2**10)
    assert construct(10, 3, text, criterion=name, interlacing=d) == screened


@pytest.mark.parametrize("name", ["variance", "P2", "P4"])
def test_points_and_spectra_give_one_vector(name, monkeypatch):
    rule = construct(12, 25, "0.4/j^2", criterion=name)
    b = merit(rule, "0.4/j^2", name)
    monkeypatch.setattr(SpectralRecurrence, "at_size", lambda self, m: self)
    assert construct(12, 25, "0.4/j^2", criterion=name) == rule
    assert merit(rule, "0.4/j^2", name) == close(b, 1e-12)


def exact_merit_from_ranks(modulus, vector, name, d):
    """Under weights 1, in rationals. psi is a sum over boxes at the origin, of share 2^-rank."""
    m, (q, deltas, scale) = polynomials.degree(modulus), literal.smooth_kernel(name, d)
    values = [1 - (2 - q) * q**zeros for zeros in range(m)] + [1]
    steps = [values[0], *np.diff(values)]
    rows = [[literal.divide(each << a, modulus)[1] for a in range(m)] for each in vector]

    def mean(components, basis):
        if not components:
            return Fraction(1, 2 ** len(basis))
        total, basis = 0, list(basis)
        for a, step in enumerate(steps):
            total += step * mean(components[1:], basis)
            row = rows[components[0]][a] if a < m else 0
            for known in basis:
                row = min(row, row ^ known)
            basis += [row] if row else []
        return total

    return sum(
        scale ** len({c // d for c in u}) * np.prod([deltas[c % d] for c in u]) * mean(u, [])
        for u in literal.subsets(len(vector))
    )


@pytest.mark.slow
def test_the_true_minimum_is_picked_among_the_leaders_at_m_20():
    vector = (
        find_criterion("variance", 2)
        .recurrence(as_weights("1", 2))
        .empty_vector(GaloisField(1_048_585))
    )
    rule = construct(20, 2, "1", interlacing=2)
    for length in 1, 2, 3:
        vector.move_to(vector.field.exponents(rule.vector[:length]))
        leaders = vector.field.components(np.array([k for k, _ in vector.leaders(False)[:3]]))
        exact = {
            q: exact_merit_from_ranks(rule.modulus, [*rule.vector[:length], q], "variance", 2)
            for q in leaders
        }
        assert rule.vector[length] == min(sorted(exact), key=exact.get)
    assert merit(rule, "1") == close(float(exact[rule.vector[3]]), 1e-12)


def test_the_origin_does_not_drown_the_choice_in_many_dimensions():
    """By then the origin's term is far beyond a double's digits above all others."""
    q = Fraction(1, 16)
    factors = {
        each: np.array(
            [
                int((1 + literal.psi(x, q) * 8 / 15) * 30 * 16**6)
                for x in literal.coordinate(67, each)
            ],
            object,
        )
        for each in range(1, 64)
    }
    products = np.ones(64, object)
    for chosen in construct(6, 200, "0.5", criterion="P5").vector:
        scores = {each: products @ factors[each] for each in factors}
        least, most = min(scores.values()), max(scores.values())
        assert 10**10 * (scores[chosen] - least) <= most - least
        products = products * factors[chosen]


@pytest.mark.parametrize("search", ["thorough", "net", "sequence"])
@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize(("name", "d"), [("P2", 1), ("IC2", 2)])
def test_every_search_under_every_family(search, family, name, d):
    text, _ = literal.random_weights(np.random.default_rng(3), family, 4)
    options = {"criterion": name, "interlacing": d}
    found = construct(4 if search == "thorough" else 7, 4, text, search=search, effort=1, **options)
    rival = sobol_net(7, 4, d) if search == "sequence" else construct(found.m, 4, text, **options)
    assert (found.s, found.interlacing) == (4, d)
    assert merit(found, text, name) <= merit(rival, text, name) * (1 + 1e-14)


def test_tuning_works_far_below_the_rounding_of_a_sum_over_points():
    rule, net = (construct(14, 1, "1", interlacing=4, search=x, effort=1) for x in ("cbc", "net"))
    assert merit(net, "1") < 0.5 * merit(rule, "1") < 1e-24


def test_extending_keeps_the_criterion():
    options = {"criterion": "IA2", "interlacing": 2}
    assert extend(construct(8, 3, "1/j", **options), 6, "1/j") == construct(8, 6, "1/j", **options)


def test_the_variance_is_that_of_the_multilinear_function():
    rule, gammas = construct(6, 4, "2^(1-j)", criterion="variance"), 2.0 ** -np.arange(4)
    estimates = [
        np.prod(1 + np.sqrt(12 * gammas) * (rule.points(rng=seed) - 0.5), axis=1).mean()
        for seed in range(6000)
    ]
    assert np.var(estimates) == close(merit(rule, gammas, "variance"), 0.07)


def test_a_tuned_net_s_error_falls_faster_than_n_to_the_minus_2_2():
    def error(m):
        rule = construct(m, 2, "1", interlacing=2, search="net", effort=1)
        means = [np.mean(y * np.exp(x * y)) for x, y in (rule.points(rng=k).T for k in range(48))]
        return np.sqrt(np.mean((np.array(means) - (np.e - 2)) ** 2))

    sizes = range(8, 17)
    assert np.polyfit(sizes, np.log2([error(m) for m in sizes]), 1)[0] < -2.2


@pytest.mark.parametrize("d", [2, 3, 4])
@pytest.mark.parametrize("scramble", ["owen", "lms", "shift", "none"])
def test_components_are_scrambled_and_then_interlaced_to_53_digits(d, scramble):
    net = sobol_net(4, 3, d)
    components = sobol_net(4, 3 * d).points(scramble, 5).reshape(16, 3, d)
    expected = [[literal.interlaced(group) for group in point] for point in components]
    assert net.points(scramble, 5).tolist() == expected
    assert net.leading(s=2).points(scramble, 5).tolist() == [point[:2] for point in expected]
    assert PolynomialLatticeEngine(net, scramble=scramble, rng=5).random(16).tolist() == expected
    assert np.array_equal(flattened(net).points("none"), net.points("none"))
    assert unflattened(flattened(net), d) == net


@pytest.mark.filterwarnings("ignore")
def test_qmcpy_s_order_2_points_from_the_same_matrices():
    from qmcpy import DigitalNetB2

    rule = construct(8, 3, "1/j^2", interlacing=2)
    theirs = DigitalNetB2(
        3, randomize=False, generating_matrices=rule.matrices.copy(), msb=True, alpha=2
    )
    assert np.array_equal(theirs.gen_samples(256, warn=False), rule.points("none"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"criterion": "wafom"}, "is not discrepancy, variance"),
        ({"criterion": "P"}, "with a number"),
        ({"criterion": "P1"}, "must be above 1"),
        ({"criterion": "IC99"}, "at most 16"),
        ({"criterion": "IA2"}, "factor of 2 or more"),
        ({"criterion": "P2", "interlacing": 2}, "without interlacing"),
        ({"criterion": "discrepancy", "interlacing": 2}, "without interlacing"),
        ({"interlacing": 5}, "from 1 to 4"),
    ],
)
def test_criteria_that_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        construct(4, 2, "1", **options)


def test_requests_past_the_range_of_a_double_say_so():
    with pytest.raises(InputError, match="would overflow"):
        construct(4, 300, "1", criterion="IC3", interlacing=3)
    with pytest.raises(InputError, match="cannot be trusted"):
        merit(sobol_net(16, 1), "1e-250", "P16")
    with pytest.raises(InputError, match="without interlacing"):
        mean_square_discrepancy(sobol_net(4, 2, 2), "1")
