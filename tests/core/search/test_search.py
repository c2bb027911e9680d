"""The fast search against brute force, and against a plain one that takes no shortcuts."""

from collections import Counter

import numpy as np
import pytest

from plrgui.cli import main
from plrgui.core import (
    InputError,
    PolynomialLatticeRule,
    construct,
    extend,
    mean_square_discrepancy,
    sobol_net,
)
from plrgui.core.analysis.published import as_printed, printed_cells
from plrgui.core.analysis.study import explore
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.criteria.recurrences import products
from plrgui.core.loops import convolution, scoring, two_threads
from plrgui.core.pointsets import polynomials
from plrgui.core.search import catalogue, cbc, thorough
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Search, build
from plrgui.core.search.thorough import Thorough
from plrgui.core.support.memo import Memo
from plrgui.core.weights.reading.as_weights import as_weights
from plrgui.wording import bound_notice
from tests import literal


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize("seed", range(10))
def test_the_search_equals_brute_force(family, seed):
    rng = np.random.default_rng(seed)
    m, s = 1 + seed % 5, int(rng.integers(2, 6))
    p = int(rng.choice(list(polynomials.irreducibles(m))))
    text, weights = literal.random_weights(rng, family, s)
    for options in ({}, {"extensible": True}, {"distinct": True}):
        rule = construct(m, s, text, modulus=p, **options)
        assert rule.vector == literal.brute_force(p, s, weights, **options), (text, options)


def plain_search(p, gammas, distinct):
    """Every candidate at every step, in exact integers, for c = gamma / (3 + gamma) as rounded."""
    count = 2 ** polynomials.degree(p)
    scaled = {
        q: np.array([int(2 * count * literal.phi(x)) for x in literal.coordinate(p, q)], object)
        for q in range(1, count)
    }
    products, vector = np.ones(count, object), []
    for j, gamma in enumerate(gammas):
        allowed = [q for q in scaled if not distinct or vector.count(q) <= j // (count - 1)]
        vector.append(min(allowed, key=lambda q: products @ scaled[q] if gamma else 0))
        top, bottom = (gamma / (3 + gamma)).as_integer_ratio()
        products = products * (2 * count * bottom + top * scaled[vector[-1]])
    return tuple(vector)


@pytest.mark.parametrize(
    ("m", "s", "text", "distinct"),
    [
        (7, 40, "1/j^2", False),
        (8, 25, "0.9^j", False),
        (7, 135, "1/j^2", True),
        (7, 30, "1e-10", False),
        (5, 200, "50", False),
        (7, 30, "abs(j - 9) * abs(j - 20) / j^4", True),
    ],
)
def test_long_searches_equal_exact_arithmetic(m, s, text, distinct):
    rule = construct(m, s, text, distinct=distinct)
    assert rule.vector == plain_search(rule.modulus, as_weights(text, s).gammas.tolist(), distinct)


@pytest.mark.parametrize("seed", range(60))
def test_reusing_scores_changes_no_vector(seed):
    """Decaying weights reuse old scores, and flat, rising or erratic ones fall back to the FFT."""
    rng = np.random.default_rng(seed)
    m, s, distinct = int(rng.integers(7, 16)), int(rng.integers(5, 150)), seed % 4 == 0
    j = np.arange(1.0, s + 1)
    gammas = [
        j ** -rng.uniform(1, 4),
        rng.uniform(0.3, 0.99) ** j,
        np.full(s, 10 ** rng.uniform(-6, 1)),
        10 ** rng.uniform(-8, 1, s) * (rng.random(s) > 0.1),
        (j / s) ** 3,
    ][seed % 5]
    rule = construct(m, s, gammas, distinct=distinct)
    vector = DISCREPANCY.recurrence(as_weights(gammas, s)).empty_vector(GaloisField(rule.modulus))
    vector.append(0)
    for j in range(1, s):
        if gammas[j]:
            vector.append(vector._best_by_fft(vector.next_multiplier(), vector.use_limit(distinct)))
        else:
            vector.append(vector.field.exponents([rule.vector[j]])[0])
    assert vector.rule() == rule


@pytest.mark.parametrize("m", [3, 4, 9, 12, 13])
@pytest.mark.parametrize("length", [1, 2, 12])
def test_the_fft_stays_within_half_its_allowance(m, length):
    field = GaloisField(polynomials.default_modulus(m))
    vector = DISCREPANCY.recurrence(as_weights("1/j", 13)).empty_vector(field)
    vector.move_to(field.exponents(construct(m, length, "1/j").vector))
    values, (work, scores, *_) = vector.next_multiplier().values, vector.scorer.scratch
    tables, count = vector.scorer.fft_tables, field.count
    centre, unit, reach = scoring.load_centred(values, tables, work)
    convolution.convolve(work, tables.spectrum, field.roots)
    convolution.wrap_round(work, scores)
    exact = [scoring.exact_score(values, centre, tables, -n % count)[0] for n in range(count)]
    assert np.abs(scores[:count] - np.divide(exact, unit)).max() < scoring.FFT_ERROR * reach / 2


@pytest.mark.parametrize("m", [10, 17, 21])
def test_the_tie_between_q_and_its_inverse_goes_to_the_smaller(m):
    rule = construct(m, 2, "1")
    assert rule.vector[1] < polynomials.power(rule.vector[1], 2**m - 2, rule.modulus)


@pytest.mark.parametrize("text", ["1", "0.9^j", "1/j^2"])
def test_product_weights_give_one_vector_however_they_are_spelled(text):
    spelled = literal.spelled_out(literal.product(as_weights(text, 8).gammas.tolist()))
    vectors = {construct(9, 8, each).vector for each in (text, spelled, f"pod: 1 | {text}")}
    assert len(vectors) == 1


def test_threads_change_nothing(monkeypatch):
    results = []
    for threads in "1", "2", "5":
        monkeypatch.setenv("PLRGUI_THREADS", threads)
        rule = construct(17, 40, "1/j^2")
        results.append((rule, mean_square_discrepancy(rule, "1/j^2"), rule.points(rng=1).tobytes()))
    assert results[0] == results[1] == results[2]


def test_repeats_start_where_the_paper_s_settings_have_them():
    vector = construct(8, 57, "1/j^2").vector
    assert (len(set(vector[:56])), len(set(vector))) == (56, 56)
    assert len(set(construct(8, 255, "1/j^2", distinct=True).vector)) == 255


@pytest.mark.parametrize("search", ["cbc", "thorough"])
def test_unavoidable_repeats_are_spread_evenly(search):
    rule = construct(3, 24, "0.5^j", distinct=True, search=search, effort=1)
    assert sorted(Counter(rule.vector).values()) == [3, 3, 3, 3, 4, 4, 4]


def test_extending_continues_the_search():
    assert extend(construct(9, 7, "1/j^2"), 30, "1/j^2") == construct(9, 30, "1/j^2")
    given = PolynomialLatticeRule(19, [7, 7, 3])
    longer = extend(given, 4, "1")
    rivals = [PolynomialLatticeRule(19, [7, 7, 3, q]) for q in range(1, 16)]
    assert longer.vector[:3] == given.vector
    assert mean_square_discrepancy(longer, 1) == min(mean_square_discrepancy(x, 1) for x in rivals)


@pytest.mark.parametrize(
    ("rule", "weights", "cause"),
    [
        (PolynomialLatticeRule(21, [1, 2]), "1", "reducible"),
        (PolynomialLatticeRule(19, [1, 2]), "classical", "product weights"),
        (sobol_net(4, 2), "1", "lattice rule"),
    ],
)
def test_what_cannot_be_extended(rule, weights, cause):
    with pytest.raises(InputError, match=cause):
        extend(rule, 5, weights)


def test_nothing_is_searched_for_twice(monkeypatch):
    memo, starts, search = Memo(), [], cbc.search
    monkeypatch.setattr(
        cbc, "search", lambda *given, **how: starts.append(len(given[2])) or search(*given, **how)
    )
    for s in 5, 5, 9:
        explore(make_request(6, s, "1/j"), memo)
    assert starts == [0] * 6 + [5] * 6


def test_the_cache_is_bounded():
    memo = Memo(capacity=1_000_000)
    for key in range(100):
        memo.put(key, "value", 200_000)
        assert memo.get(0) == "value"
    assert [key for key in range(100) if memo.get(key)] == [0, 97, 98, 99]


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize("m", [1, 2, 7])
def test_a_thorough_search_is_never_worse_and_repeats_itself(family, m):
    text, _ = literal.random_weights(np.random.default_rng(m), family, 10 if m == 7 else 4)
    s = 10 if m == 7 else 4
    first, second = (construct(m, s, text, search="thorough", effort=1) for _ in range(2))
    assert first == second
    assert first.vector[0] == 1
    assert polynomials.is_irreducible(first.modulus)
    assert mean_square_discrepancy(first, text) <= mean_square_discrepancy(
        construct(m, s, text), text
    )


def test_a_thorough_search_reports_ever_better_rules_and_keeps_a_given_modulus():
    partials = []
    request = make_request(9, 12, "0.7^j", modulus=529, search="thorough", effort=1)
    final = build(request, Memo(), partials.append)
    values = [mean_square_discrepancy(rule, "0.7^j") for rule in partials]
    assert values == sorted(values, reverse=True)
    assert values[-1] == mean_square_discrepancy(final, "0.7^j") < values[0]
    assert final.modulus == 529


def test_a_thorough_search_beats_the_published_values():
    cells = [cell for cell in printed_cells() if cell.m == 8 and cell.s == 5]
    for cell in cells:
        rule = construct(cell.m, cell.s, cell.weights, search="thorough", effort=2)
        assert as_printed(mean_square_discrepancy(rule, cell.weights)) < cell.printed_lattice


@pytest.mark.parametrize("weights", ["0.1", "order: 1, 0.5, 0.1"])
def test_polishing_gains_where_weights_are_flat(weights, monkeypatch):
    def b():
        rule = construct(9, 50, weights, search="thorough", effort=1)
        return mean_square_discrepancy(rule, weights)

    polished = b()
    monkeypatch.setattr(thorough, "_polish", lambda *_: None)
    assert polished < 0.99 * b()


def test_a_new_search_is_one_class_and_claims_only_what_it_declares(monkeypatch):
    class JustSobol(Search):
        name = label = "just-sobol"

        def method(self, request):
            return "Sobol' as it is"

        def seconds(self, request):
            return 0.0

        def memory(self, request):
            return 0

        def run(self, request, memo, report):
            return sobol_net(request.m, request.s)

    monkeypatch.setitem(catalogue.SEARCHES, JustSobol.name, JustSobol())
    study = explore(make_request(4, 3, "1", search="just-sobol"), Memo())
    assert (study.method(), study.curve) == ("Sobol' as it is", study.sobol_curve)
    assert "--search just-sobol" in study.net.recipe.command()
    assert not study.bound
    assert "do not cover" in bound_notice(study.request)


def test_the_help_and_the_docstring_name_the_searches_of_the_catalogue(monkeypatch, capsys):
    class Patient(Thorough):
        name, advice = "patient", "It takes its time."

    assert all(search.advice in construct.__doc__ for search in catalogue.SEARCHES.values())
    assert "applies to the searches thorough, net and sequence." in construct.__doc__
    monkeypatch.setitem(catalogue.SEARCHES, Patient.name, Patient())
    with pytest.raises(SystemExit):
        main(["build", "--help"])
    assert "for thorough, net, sequence and patient:" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("m", [10, 11])
@pytest.mark.parametrize(
    "options",
    [
        {"weights": "1/j^2"},
        {"weights": "0.5^j * (abs(j - 4) > 0)", "distinct": True},
        {"weights": "pod: k! | 1/j^2"},
        {"weights": "0.1", "interlacing": 2},
        {"weights": "1", "search": "thorough", "effort": 1},
    ],
)
def test_two_threads_give_the_vector_of_one(m, options, monkeypatch):
    s = 4 if "search" in options else 40
    usual = construct(m, s, **options)
    monkeypatch.setattr(two_threads, "LEAST_SIZE", 2**m)
    monkeypatch.setenv("PLRGUI_THREADS", "2")
    assert construct(m, s, **options) == usual


@pytest.mark.parametrize("distinct", [False, True])
@pytest.mark.parametrize("text", ["1/j^2", "1", "0.3^j", "1e-9"])
def test_the_first_run_s_direct_search_gives_the_same_vectors(text, distinct, monkeypatch):
    def vectors(is_compiled):
        monkeypatch.setattr(products, "is_ready", lambda _: is_compiled)
        return [construct(m, 20, text, distinct=distinct) for m in range(1, 11)]

    assert vectors(is_compiled=False) == vectors(is_compiled=True)
