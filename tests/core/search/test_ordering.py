"""A tuned net's first 2^k points can be used alone, and all that says so is true."""

import json
import shlex

import numpy as np
import pytest
from scipy import integrate

from plrgui.cli import main
from plrgui.core import (
    DigitalNet,
    InputError,
    PolynomialLatticeEngine,
    construct,
    fit,
    improve,
    load,
    merit,
    save,
    sobol_net,
)
from plrgui.core.analysis.study import assess
from plrgui.core.examples.comparison import compare_all
from plrgui.core.examples.integrands import Integrand
from plrgui.core.formats.readers.load import recognise
from plrgui.core.pointsets.nets import as_found
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.ordering import with_best_halves_first
from plrgui.core.search.request import build
from plrgui.core.support.memo import Memo
from tests import literal
from tests.support import DATA, close

pytestmark = pytest.mark.filterwarnings("error")
NET = construct(6, 4, "1/j^2", search="net", effort=1)
RELEASED = load(DATA / "net-1.1.json")
"""What release 1.1 made of the same request."""


def as_set(net, scramble="none"):
    return np.unique(net.points(scramble, rng=3), axis=0).tolist()


def every_half(net):
    """Each is spanned by points, picked one at a time, with an even share of the bits of a."""
    columns = np.zeros((len(net.matrices), 1), np.uint64)
    for c in range(net.m):
        columns = np.hstack((columns, columns ^ net.matrices[:, c, None]))
    for a in range(1, 2**net.m):
        span, basis = {0}, []
        for n in range(2**net.m):
            if (n & a).bit_count() % 2 == 0 and n not in span:
                span |= {n ^ known for known in span}
                basis.append(n)
        yield DigitalNet(columns[:, basis], net.digits, net.interlacing)


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize(("criterion", "d"), [("discrepancy", 1), ("P2", 1), ("variance", 2)])
def test_each_leading_part_is_the_best_half_of_the_next(family, criterion, d):
    rng = np.random.default_rng(len(family) + d)
    weights, _ = literal.random_weights(rng, family, 4)
    given = DigitalNet(rng.integers(2**7, size=(4 * d, 5)), 7, d)
    request = make_request(5, 4, weights, search="net", criterion=criterion, interlacing=d)
    net = with_best_halves_first(given, request)
    assert as_found(net) == given
    assert as_set(net) == as_set(given)
    for k in range(1, 5):
        least = min(merit(half, weights, criterion) for half in every_half(net.leading(k + 1)))
        assert merit(net.leading(k), weights, criterion) == close(least, 1e-6)


@pytest.mark.parametrize(("m", "s", "weights"), [(11, 20, "1/j^2"), (10, 6, "pod: k! | 0.8^j")])
def test_the_first_points_are_near_sobol_s(m, s, weights):
    def worst(net):
        sizes = range(4, m)
        return max(merit(net.leading(k), weights) / merit(sobol_net(k, s), weights) for k in sizes)

    net = construct(m, s, weights, search="net", effort=1)
    assert worst(net) <= 3 < worst(as_found(net))


@pytest.mark.parametrize("scramble", ["none", "owen", "lms", "shift"])
def test_a_seed_gives_the_set_of_points_that_it_gave_in_release_1_1(scramble):
    assert as_found(NET) == RELEASED != NET
    assert as_set(NET, scramble) == as_set(RELEASED, scramble)


def test_improving_a_tuned_net_gives_what_it_gave_in_release_1_1(tmp_path):
    def improved(start):
        return as_found(improve(start, "0.9^j", effort=1))

    columns = [[32, 40, 44, 48, 46, 5], [16, 32, 24, 12, 14, 25]]
    columns += [[32, 4, 8, 6, 37, 48], [32, 16, 8, 36, 25, 38]]
    save(NET, tmp_path / "net.txt")
    for start in NET, RELEASED, load(tmp_path / "net.txt"):
        assert improved(start).matrices.tolist() == columns
    assert improved(NET.leading(s=3)) == improved(RELEASED.leading(s=3))


def test_the_first_points_of_a_fitted_net_integrate_about_as_well_as_sobol_s():
    def f(x):
        return np.exp(x @ [1, 1 / 2, 1 / 3])

    def error(net):
        return np.std([f(net.leading(6).points(rng=seed)).mean() for seed in range(40)])

    assert error(fit(f, 3, 8, rng=1, budget=3000)) < 3 * error(sobol_net(8, 3))


def test_rules_and_sequences_keep_their_order():
    rule, sobol = construct(6, 1, "1"), sobol_net(7, 6)
    assert (improve(rule, "1"), improve(rule, "1").is_ordered) == (rule, False)
    assert with_best_halves_first(sobol, make_request(7, 6, "1", search="net")) == sobol
    assert not construct(5, 3, "1", search="sequence", effort=1).is_ordered


def test_a_search_that_is_stopped_leaves_an_ordered_net():
    request, reported = make_request(6, 4, "1/j^2", search="net", effort=1), []
    assert build(request, Memo(), reported.append) == NET == reported[-1]
    assert all(net.is_ordered for net in reported)


@pytest.mark.parametrize("name", ["json", "dnet", "latnet", "latex"])
@pytest.mark.parametrize("d", [1, 2])
def test_being_ordered_survives_a_file(name, d, tmp_path):
    net = construct(5, 3, "1/j", search="net", effort=1, interlacing=d)
    for _ in range(2):
        save(net, path := tmp_path / "net.txt", name)
        before, net = net, load(path)
        assert (net, as_found(net)) == (before, as_found(before))
        assert (net.is_ordered, net.leading_points_are_usable) == (True, False)


@pytest.mark.parametrize("name", ["dnet", "latnet", "latex", "python", "c", "matlab", "r"])
def test_exports_say_what_is_true_of_the_first_points(name, tmp_path):
    for net in NET, RELEASED, load(DATA / "net-1.1.txt"):
        save(net, path := tmp_path / "net.txt", name)
        assert ("can be used alone" in path.read_text()) == (net is NET)
        assert ("Use all of the points" in path.read_text()) == (net is not NET)
        assert ("That gives the same points" in path.read_text()) == (net is RELEASED)


def test_a_saved_net_keeps_its_order_and_its_command_gives_the_same_set(tmp_path):
    saved = json.loads((DATA / "net-1.1.json").read_text())
    save(RELEASED, path := tmp_path / "net.json")
    assert (load(path).matrices.tolist(), load(path).is_ordered) == (saved["matrices"], False)
    assert main([*shlex.split(saved["command"])[1:], "-o", str(path)]) == 0
    assert (as_set(load(path)), load(path).is_ordered) == (as_set(RELEASED), True)


@pytest.mark.parametrize(
    "numbers",
    ["1 2 4", "1 2 3 8 16 32", "1 2 4 8 16 64", "1 2 4 8 16 32 0", "0 2 4 8 16 32"],
)
def test_a_damaged_note_of_the_order_claims_nothing(numbers):
    content = json.loads((DATA / "net-1.1.json").read_text())
    in_json = json.dumps(content | {"ordered_from": [*map(int, numbers.split())]})
    in_comment = f"# dnet\n# Ordered from: {numbers}\n2\n1\n64\n6\n1 2 4 8 16 32\n"
    for text in in_json, in_comment:
        net = recognise(text).net
        assert (net.is_ordered, net.leading_points_are_usable) == (False, False)


def test_the_engine_gives_a_part_of_an_ordered_net_only():
    def quad(net):
        engine = PolynomialLatticeEngine(net, rng=1)
        return integrate.qmc_quad(lambda x: x[0], [0] * 4, [1] * 4, qrng=engine, n_points=16)

    for net in NET, NET.leading(s=2):
        engine = PolynomialLatticeEngine(net, rng=2)
        drawn = [engine.random_base2(k) for k in (4, 4, 5)]
        assert np.array_equal(np.vstack(drawn), net.points(rng=2))
        with pytest.warns(UserWarning, match="Draw a power of two"):
            engine.reset().random(20)
    assert quad(NET).integral == pytest.approx(0.5, abs=0.01)
    with pytest.warns(UserWarning, match="Draw the whole"), pytest.raises(InputError, match="=64"):
        quad(RELEASED)


def test_the_command_line_tells_of_a_part(tmp_path, capsys):
    save(NET, path := tmp_path / "net.json", weights="1")
    for file, words in (path, "are usable"), (DATA / "net-1.1.json", "not balanced"):
        assert main(["evaluate", str(file), "-m", "4"]) == 0
        assert words in capsys.readouterr().err


def test_the_curve_of_errors_is_of_the_net_s_own_first_points():
    def f(x):
        return np.exp(x[:, 0] + x[:, 1] / 2)

    def curve(net):
        study = assess(NET.recipe, net, Memo())
        result = compare_all([study], Integrand(f, 2.0), "none", 2, 1, Memo())[0]
        return {m: error for m, (_, error, _) in result.methods["rule"].by_m.items()}

    def error(net):
        return close(abs(f(net.points("none")).mean() - 2))

    assert curve(NET) == {k: error(NET.leading(k)) for k in range(1, 7)}
    own = {k: error(construct(k, 4, "1/j^2", search="net", effort=1)) for k in range(1, 6)}
    assert curve(RELEASED) == own | {6: error(RELEASED)}
