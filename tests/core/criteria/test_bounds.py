from math import prod

import numpy as np
import pytest

from plrgui.core import construct, discrepancy_bound, mean_square_discrepancy, points_needed
from plrgui.core.analysis.study import explore, slope
from plrgui.core.criteria.theorem_sums import sums_for
from plrgui.core.search.catalogue import make_request
from plrgui.core.support.memo import Memo
from plrgui.core.weights.reading.as_weights import as_weights
from plrgui.wording import bound_notice
from tests import literal
from tests.support import close

LAMBDAS = np.linspace(0.501, 1, 2000)


def theorem_sum(weights, s, lam):
    return sum(
        float(w) ** lam / (4**lam - 2) ** len(v) for v, w in literal.tilde(weights, s).items()
    )


def corollary_sum(weights, lam):
    ratio = (4**lam - 1) / (4**lam - 2)
    return sum((float(w) / 3 ** len(u)) ** lam * (ratio ** len(u) - 1) for u, w in weights.items())


def test_the_sum_is_the_theorem_s_and_not_the_misprint():
    log_sum = sums_for(as_weights("1/j^2", 3)).log_theorem_sum(np.array([0.7]))
    assert np.exp(log_sum[0]) == close(1.7405663273, 1e-10)


@pytest.mark.parametrize("family", literal.FAMILIES)
@pytest.mark.parametrize("seed", range(4))
def test_b_is_under_the_bound_for_random_weights_and_lambda(family, seed):
    rng = np.random.default_rng(seed)
    m, s = int(rng.integers(1, 15)), int(rng.integers(1, 7))
    text, weights = literal.random_weights(rng, family, s)
    parsed, sums = sums_for(as_weights(text, s)), theorem_sum(weights, s, LAMBDAS)
    assert np.exp(parsed.log_theorem_sum(LAMBDAS[::99])) == close(sums[::99])
    assert np.exp(parsed.log_corollary_sum(LAMBDAS[::99])) == close(
        corollary_sum(weights, LAMBDAS[::99])
    )
    least = np.min((sums / (2**m - 1)) ** (1 / LAMBDAS))
    assert discrepancy_bound(m, s, text) == close(least, 1e-4)
    assert mean_square_discrepancy(construct(m, s, text), text) <= least


def test_a_relaxed_sum_is_still_a_bound():
    s, lambdas = 40, np.array([0.6, 0.8, 1.0])
    exact, relaxed = sums_for(as_weights("1/j^2", s)), sums_for(as_weights("pod: 1 | 1/j^2", s))
    assert relaxed.is_relaxed
    assert np.all(relaxed.log_theorem_sum(lambdas) >= exact.log_theorem_sum(lambdas) - 1e-12)
    assert np.all(relaxed.log_theorem_sum(lambdas) <= exact.log_corollary_sum(lambdas) + 1e-12)


def test_all_pairs_have_the_bound_of_order_weights():
    pairs = literal.spelled_out(dict.fromkeys(literal.combinations(range(20), 2), 0.5))
    assert discrepancy_bound(12, 20, pairs) == close(discrepancy_bound(12, 20, "order: 0, 0.5"))


def test_points_needed():
    gammas, epsilon = [1, 1 / 4, 1 / 9, 1 / 16], 1e-5
    target = epsilon * (prod(1 + gamma / 3 for gamma in gammas) - 1)
    promised = np.min(1 + corollary_sum(literal.product(gammas), LAMBDAS) / target**LAMBDAS)
    guaranteed, found = points_needed(4, gammas, epsilon)
    assert guaranteed == np.ceil(np.log2(promised))
    before, at = (
        mean_square_discrepancy(construct(m, 4, gammas), gammas) for m in (found - 1, found)
    )
    assert before > target >= at


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"extensible": True}, "extensible"),
        ({"distinct": True}, "repeats"),
        ({"base": construct(4, 3, "1")}, "given rule"),
    ],
)
def test_the_bound_is_left_out_with_its_reason(options, reason):
    study = explore(make_request(4, 3, "order: 1, 1", **options), Memo())
    assert not study.bound
    assert reason in bound_notice(study.request)


def test_slopes():
    assert slope({m: 3 / 4**m for m in range(1, 9)}) == close(-2)
    assert slope({5: 1.0}) is None
