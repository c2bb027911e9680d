"""Each decision of the tuned searches, on a problem where the merit shows it."""

from functools import cache

import numpy as np

from plrgui.core import construct, improve, merit, sobol_net


@cache
def tuned(m, s, weights, search="net", effort=1):
    return construct(m, s, weights, search=search, effort=effort)


def ratios(points, rival, weights):
    """Of the merits of the first 2^k points, for each k."""
    sizes = range(1, points.m + 1)
    return np.array(
        [merit(points.leading(k), weights) / merit(rival.leading(k), weights) for k in sizes]
    )


def mean_ratio(points, rival, weights):
    return np.exp(np.log(ratios(points, rival, weights)).mean())


def net_to_rivals(m, s, weights):
    rivals = sobol_net(m, s), construct(m, s, weights)
    return merit(tuned(m, s, weights), weights) / min(merit(x, weights) for x in rivals)


def sequence_to_sobol(m, s, weights):
    return mean_ratio(tuned(m, s, weights, "sequence"), sobol_net(m, s), weights)


def test_a_net_matches_cbc_where_tuning_alone_cannot():
    # The paper's bound is proven for the CBC rule, and holds for a net only through this.
    problem = 10, 1000, "0.01"
    assert merit(tuned(*problem), "0.01") <= merit(construct(*problem), "0.01") * (1 + 1e-9)


def test_more_effort_gives_a_better_net():
    quick, long = (tuned(8, 20, "0.1", effort=effort) for effort in (1, 3))
    assert merit(long, "0.1") < 0.995 * merit(quick, "0.1")


def test_a_short_tuning_keeps_what_a_long_one_gained():
    given = tuned(8, 20, "0.1", effort=3)
    assert merit(improve(given, "0.1", effort=1), "0.1") <= merit(given, "0.1")


def test_heat_takes_a_net_past_where_descent_stops():
    # Descent alone stops at 0.59.
    assert net_to_rivals(8, 16, "order: 1, 1") < 0.58


def test_a_net_takes_the_better_of_its_two_chains():
    # The cool chain alone reaches 0.645.
    assert net_to_rivals(8, 20, "0.1") < 0.64


def test_five_equal_coordinates_gain_from_the_elliptic_start():
    # The other starts reach 0.72.
    assert net_to_rivals(10, 5, "1") < 0.69


def test_a_net_is_as_good_with_its_heaviest_coordinate_last():
    falling, rising = (merit(tuned(12, 12, x), x) for x in ("1/j^2", "1/(13 - j)^2"))
    assert rising < 1.02 * falling


def test_a_sequence_gains_even_where_sobol_leaves_little_room():
    # Unless the sizes near their limits count for more, every try breaks one, and Sobol' stays.
    tight = (10, 4, "1"), (11, 5, "1/j^2")
    assert np.mean([sequence_to_sobol(*problem) for problem in tight]) < 0.992


def test_a_sequence_gives_up_a_gain_that_would_cost_one_size_over_a_hundredth():
    for m, s, text in (10, 4, "1"), (11, 5, "1/j^2"), (6, 4, "1 + j/100"):
        assert ratios(tuned(m, s, text, "sequence"), sobol_net(m, s), text).max() <= 1.01


def test_heat_takes_a_sequence_past_where_descent_stops():
    # Descent alone stops at 0.84.
    assert sequence_to_sobol(8, 12, "0.1") < 0.834


def test_more_effort_gives_a_better_sequence():
    quick, long = (tuned(8, 12, "1", "sequence", effort) for effort in (1, 2))
    assert mean_ratio(long, quick, "1") < 0.999


def test_improving_a_sequence_never_trades_its_full_size_for_the_smaller_ones():
    given = tuned(7, 6, "1/j", "sequence", 2)
    assert merit(improve(given, "1/j", effort=1), "1/j") <= merit(given, "1/j")
