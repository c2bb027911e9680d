"""Tuned nets and sequences, and the move that they are made by."""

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
    improve,
    load,
    merit,
    save,
    sobol_net,
)
from plrgui.core.analysis.pairs import pair_quality
from plrgui.core.analysis.published import as_printed, printed_cells
from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.interactions import interactions_for
from plrgui.core.criteria.spectral_steps import StepWriter, run_all_steps, walsh_arrays
from plrgui.core.loops import moves
from plrgui.core.loops.spectra import VISIT
from plrgui.core.pointsets.nets import (
    as_found,
    is_triangular_sequence,
    net_of_rows,
    rank,
    repeated_coordinates,
)
from plrgui.core.search import starts
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import build
from plrgui.core.support import limits
from plrgui.core.support.arrays import aligned_zeros
from plrgui.core.support.memo import Memo
from plrgui.core.weights.reading.as_weights import as_weights
from tests import literal
from tests.support import close


def tuned(m, s, weights, search="net", **options):
    return construct(m, s, weights, search=search, effort=1, **options)


def exact_b(net, weights):
    columns = [[Fraction(x) for x in column] for column in net.points("none").T]
    return literal.criterion(columns, literal.tilde(weights, net.s))


def is_balanced(points):
    return all(
        sorted(column) == list(range(len(points)))
        for column in (points * len(points)).astype(int).T
    )


def tree_for_last_coordinate(rows, text, criterion):
    """With the factor that turns a change in score into one in merit."""
    (s, m), weights = rows.shape, as_weights(text, len(rows))
    interactions = interactions_for(criterion, weights)
    writer = StepWriter(criterion.kernel, interactions.spectra_needed(1))
    state = interactions.start(writer)
    for j in range(s - 1):
        interactions.absorb(writer, state, j, s - 1 - j)
    multiplier = interactions.multiplier(writer, state, s - 1, is_last=True)
    walsh = walsh_arrays(criterion.kernel, rows, m, writer.capacity)
    run_all_steps(walsh, writer.take_steps(), np.zeros(s))
    tree = moves.Tree(aligned_zeros(max(16, 2**m)), aligned_zeros(max(8, 2**m)), walsh.psi)
    moves.gather_leaves(walsh.spectra[multiplier], rows[-1], tree.leaves)
    return tree, interactions.weight(s - 1) * criterion.kernel.scale * criterion.kernel.deltas[0]


def moved(rows, b, v):
    after = rows.copy()
    moves.move_rows(after[-1], b, v)
    assert rank(after[-1].tolist()) == rows.shape[1]
    return after


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize("m", [2, 3, 4, 5])
def test_a_move_s_scores_are_those_of_trying_every_v(family, m):
    rng = np.random.default_rng(m)
    text, weights = literal.random_weights(rng, family, 3)
    rows = starts.invertible_rows(DigitalNet(rng.integers(2**m, size=(3, m)), m))
    tree, factor = tree_for_last_coordinate(rows, text, find_criterion("discrepancy"))
    before = exact_b(net_of_rows(rows, 1), weights)
    for b in rng.integers(2, 2**m, 3).tolist():
        every_v = range(2 ** (b.bit_length() - 1))
        exact = [
            float(exact_b(net_of_rows(moved(rows, b, v), 1), weights) - before) for v in every_v
        ]
        moves.score_moves(tree, b)
        changes = factor * (tree.changes[: len(exact)] - tree.changes[0]) / 2
        assert changes == pytest.approx(exact, abs=1e-13 * before)
        v, change = moves.best_move(tree, b, 0)
        assert [factor * change, exact[v]] == pytest.approx(
            [min(exact[1:])] * 2, abs=1e-13 * before
        )


@pytest.mark.parametrize(("m", "name"), [(9, "discrepancy"), (14, "P4"), (16, "variance")])
def test_a_run_of_moves_keeps_its_leaves_and_its_account(m, name):
    rng = np.random.default_rng(m)
    rows, criterion = starts.sobol_rows(m, 4), find_criterion(name)
    tree, factor = tree_for_last_coordinate(rows, "1/j", criterion)
    expected = merit(net_of_rows(rows, 1), "1/j", name)
    for depth in rng.integers(2, m + 1, 12).tolist():
        b = int(rng.integers(2 ** (depth - 1), 2**depth))
        v, change = moves.best_move(tree, b, 0)
        moves.move_leaves(tree.leaves, b, moves.move_rows(rows[-1], b, v), 2**m)
        expected += factor * change
        assert merit(net_of_rows(rows, 1), "1/j", name) == close(expected, 1e-7)


def test_a_sequence_allows_just_the_moves_that_leave_the_rows_of_b_alone():
    rows = starts.sobol_rows(5, 4)
    for b in range(2, 32):
        for v in range(2 ** (b.bit_length() - 1)):
            after = starts.invertible_rows(net_of_rows(moved(rows, b, v), 1))
            assert is_triangular_sequence(net_of_rows(after, 1)) == (b & v == 0)


@pytest.mark.parametrize("m", [3, 6, 11])
def test_the_elliptic_start_has_t_1(m):
    rows = starts.elliptic_rows(m, 5).tolist()
    for _ in range(300):
        counts = np.random.default_rng(_).multinomial(m - 1, [0.2] * 5)
        assert rank([row for j, count in enumerate(counts) for row in rows[j][:count]]) == m - 1


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize(("m", "s"), [(1, 3), (2, 4), (3, 1), (4, 5), (7, 6)])
def test_a_net_is_never_worse_than_its_rivals(family, m, s):
    text, weights = literal.random_weights(np.random.default_rng(m), family, s)
    net, sobol = tuned(m, s, text), sobol_net(m, s)
    counted = DigitalNet([[2**c for c in range(m)], *sobol.matrices[:-1]], m)
    assert merit(net, text) == close(float(exact_b(net, weights)), 1e-13)
    for rival in sobol, counted, construct(m, s, text):
        assert merit(net, text) <= merit(rival, text) * (1 + 1e-14)
    assert is_balanced(net.points(rng=1))
    assert not isinstance(net, PolynomialLatticeRule)


@pytest.mark.parametrize(
    ("text", "most"),
    [
        ("1/j^2", 0.75),
        ("1/(13 - j)^2", 0.7),
        ("pod: k! | 1/j^2", 0.75),
        ("order: 1, 0.5, 0.1", 0.6),
        ("subsets: {1,12}=1 {3,12,7}=1 {7,9,1}=1 {9,3}=1", 0.6),
        ("classical", 0.9),
    ],
)
def test_tuning_gains_under_every_family(text, most):
    assert merit(tuned(10, 12, text), text) < most * merit(sobol_net(10, 12), text)


def test_nets_beat_the_published_cells_where_lattice_rules_lose():
    for cell in printed_cells():
        if cell.s == 5 and cell.m in (7, 12):
            b = as_printed(merit(tuned(cell.m, 5, cell.weights), cell.weights))
            assert b < 0.95 * min(cell.printed_sobol, cell.printed_lattice)


@pytest.mark.parametrize("search", ["net", "sequence"])
@pytest.mark.parametrize("light", ["0", "1e-30", "1e-12", "1e-8", "1e-5"])
@pytest.mark.parametrize("heavy", [1, 2, 4])
def test_light_coordinates_stay_balanced_and_apart(search, light, heavy):
    net = tuned(8, 24, ", ".join(["1"] * heavy + [light] * (24 - heavy)), search)
    assert is_balanced(net.points(rng=1))
    assert len(set(starts.fingerprints(starts.invertible_rows(net)).tolist())) == 24
    assert np.median([pair_quality(net, j, j + 1).t for j in range(1, 24)]) <= 4


def test_a_last_digit_in_the_weights_changes_nothing():
    gammas = 0.9 ** np.arange(1, 10)
    assert tuned(9, 9, gammas) == tuned(9, 9, np.nextafter(gammas, 2))


@pytest.mark.parametrize("search", ["net", "sequence"])
def test_past_sobol_s_last_coordinate(search):
    net = tuned(7, 21_300, "1/j^2", search)
    assert is_balanced(net.points(rng=1)[:, -150:])
    assert not repeated_coordinates(net)
    assert merit(net.leading(s=21_201), "1/j^2") < 0.9 * merit(sobol_net(7, 21_201), "1/j^2")


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize(("m", "s"), [(1, 2), (3, 1), (5, 4), (10, 7)])
def test_a_sequence_is_balanced_and_near_or_below_sobol_at_every_size(family, m, s):
    text, _ = literal.random_weights(np.random.default_rng(m), family, s)
    sequence = tuned(m, s, text, "sequence")
    for k in range(1, m + 1):
        assert is_balanced(sequence.points(rng=1)[: 2**k])
        assert merit(sequence.leading(k), text) <= 1.01 * merit(sobol_net(k, s), text)


def test_a_sequence_gains_on_average():
    sequence = tuned(12, 20, "1/j^2", "sequence")
    ratios = [
        merit(sequence.leading(k), "1/j^2") / merit(sobol_net(k, 20), "1/j^2") for k in range(4, 13)
    ]
    assert np.exp(np.mean(np.log(ratios))) < 0.88


@pytest.mark.parametrize("interlacing", [1, 2])
@pytest.mark.parametrize("through", ["memory", "json", "latnet"])
def test_a_longer_sequence_keeps_every_point(tmp_path, interlacing, through):
    short = given = tuned(6, 30, "0.9^j", "sequence", interlacing=interlacing)
    if through != "memory":
        save(short, tmp_path / "short", through)
        given = load(tmp_path / "short")
    longer = extend(given, 30, "0.9^j", m=9, effort=1)
    for scramble in "owen", "lms", "shift", "none":
        assert np.array_equal(longer.points(scramble, 3)[:64], short.points(scramble, 3))
    assert is_triangular_sequence(longer)
    assert merit(longer, "0.9^j") < merit(sobol_net(9, 30, interlacing), "0.9^j")
    save(longer, tmp_path / "longer.json")
    assert load(tmp_path / "longer.json").recipe == longer.recipe


@pytest.mark.filterwarnings("error")
def test_the_engine_draws_from_a_sequence_but_warns_of_a_part_of_an_unordered_net(tmp_path):
    sequence = tuned(7, 3, "1", "sequence")
    engine = PolynomialLatticeEngine(sequence, rng=2)
    drawn = [engine.random(count) for count in (8, 8, 16, 32, 64)]
    assert np.array_equal(np.vstack(drawn), sequence.points(rng=2))
    save(net := as_found(tuned(7, 3, "1")), tmp_path / "net.txt")
    for each in net, net.leading(s=2), load(tmp_path / "net.txt"):
        with pytest.warns(UserWarning, match="not balanced"):
            PolynomialLatticeEngine(each).random(64)


@pytest.mark.parametrize("seed", range(8))
def test_improving_never_makes_worse(seed):
    rng = np.random.default_rng(seed)
    m, s, digits = int(rng.integers(1, 9)), int(rng.integers(1, 6)), int(rng.integers(1, 40))
    text, _ = literal.random_weights(rng, literal.FAMILIES[seed % 5], s)
    for given in DigitalNet(rng.integers(2**digits, size=(s, m)), digits), tuned(m, s, text):
        assert merit(improve(given, text, effort=1), text) <= merit(given, text)


def test_improving_keeps_a_sequence_and_frees_a_lattice_rule():
    sequence, rule = tuned(9, 8, "1/j^3", "sequence"), construct(9, 8, "1/j^3")
    better, freed = (improve(given, "1", effort=1) for given in (sequence, rule))
    assert is_triangular_sequence(better)
    assert merit(better, "1") < merit(sequence, "1")
    assert not isinstance(freed, PolynomialLatticeRule)
    with pytest.raises(InputError, match="not a sequence"):
        improve(rule, "1", search="sequence")


@pytest.mark.parametrize("search", ["net", "sequence"])
def test_the_best_so_far_is_reported_and_says_so(search):
    partials = []
    final = build(make_request(9, 12, "0.7^j", search=search, effort=1), Memo(), partials.append)
    assert partials[-1] == final != partials[0]
    assert partials[0].recipe.method().endswith("best so far")
    assert partials[0].leading_points_are_usable == (search == "sequence")


@pytest.mark.parametrize("search", ["net", "sequence"])
def test_what_cannot_be_tuned_is_refused_at_once(search, monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 10**9)
    with pytest.raises(InputError, match="GB of memory"):
        construct(24, 20, "1/j^2", search=search)
    with pytest.raises(InputError, match="no modulus"):
        construct(4, 3, "1", search=search, modulus=19)
    with pytest.raises(InputError, match="only a sequence to a larger m"):
        extend(tuned(4, 3, "1", search), 5, "1")


@pytest.mark.parametrize("factor", [1, 2, 4])
@pytest.mark.parametrize(
    "text",
    [
        "1/j^2",
        "pod: k! | 1/j^2",
        "order: 1, 0.5, 0.1",
        "classical",
        "subsets: {1,2}=1",
        "subsets: {1..4}=1 {1,2,5}=1 {1,3}=1 {2,3}=1 {5}=1",
    ],
)
def test_the_walsh_holds_a_sweep_of_any_number_of_coordinates(text, factor):
    for s in 5, 8, 21:
        interactions = interactions_for(find_criterion("variance", factor), as_weights(text, s))
        for head in range(1, s + 1):
            writer = StepWriter(interactions.kernel, interactions.spectra_needed(head))
            interactions.sweep(writer, interactions.start(writer), range(head))
            assert np.sum(writer.take_steps().places[:, 0] == VISIT) == head * factor

            writer = StepWriter(interactions.kernel, interactions.spectra_needed(head))
            state = interactions.start(writer)
            for j in range(s):
                interactions.visit(writer, state, j, is_last=True)
                interactions.absorb(writer, state, j, max(1, s - 1 - j))
            assert writer.take_steps().places[:, 1].max() < writer.capacity
