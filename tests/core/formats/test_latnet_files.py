"""Whole files in LatNet Builder's layouts.

Our own samples state merits that come from the exact sums in `literal`. Where files that the other
programs really wrote are at hand, they take the same tests.
"""

import re

import numpy as np
import pytest

from plrgui.core import DigitalNet, InputError, load, mean_square_discrepancy, merit
from plrgui.core.formats.readers.load import read_file, recognise
from tests.support import DATA, ROOT, close

_FOLDERS = DATA / "inputs", ROOT.parent / "shared" / "files"


def path_of(name):
    return next((folder / name for folder in _FOLDERS if (folder / name).exists()), None)


def at_hand(own, *others):
    """Cases that each begin with a file's name: our own, and those others whose file is here."""
    return [*own, *(case for case in others if path_of(case[0]))]


def stated_merit(name):
    return re.search(r"Merit: (\S+)", path_of(name).read_text())[1]


@pytest.mark.parametrize(
    ("name", "s", "factor", "modulus", "first"),
    at_hand(
        [
            ("latnet-rule.txt", 3, 1, 37, (1, 26, 14)),
            ("latnet-interlaced-rule.txt", 2, 2, 37, (1, 26, 14, 21)),
            ("latnet-terminal-interlaced.txt", 2, 2, 37, (1, 26, 14, 21)),
            ("latnet-coefficients-and-bits.txt", 2, 1, 11, (1, 6)),
        ],
        ("latnet-polynomial.txt", 10, 1, 1033, (1, 800, 839)),
        ("latnet-2021-coefficients.txt", 3, 1, 515, (1, 244, 134)),
        ("latnet-2.1-polynomial.txt", 5, 1, 285, (1, 183, 233, 254, 79)),
        ("latnet-2.1-interlaced.txt", 5, 2, 285, (1, 175, 229)),
        ("latnet-2.1-terminal-interlaced.txt", 2, 2, 283, (1, 196, 157, 224)),
    ),
)
def test_rules(name, s, factor, modulus, first):
    rule = load(path_of(name))
    assert (rule.s, rule.interlacing, rule.modulus) == (s, factor, modulus)
    assert rule.vector[: len(first)] == first


@pytest.mark.parametrize(
    ("name", "of_rule"),
    at_hand(
        [("latnet-rule-as-net.txt", "latnet-rule.txt")],
        ("latnet-net.txt", "latnet-polynomial.txt"),
        ("latnet-2.1-net.txt", "latnet-2.1-polynomial.txt"),
    ),
)
def test_a_rule_written_as_a_net_has_the_rule_s_first_digits(name, of_rule):
    net, rule = load(path_of(name)), load(path_of(of_rule))
    assert np.array_equal(np.floor(net.points("none") * 2**net.m) / 2**net.m, rule.points("none"))
    assert mean_square_discrepancy(net, "1") == close(mean_square_discrepancy(rule, "1"))


@pytest.mark.parametrize(
    ("name", "criterion"),
    at_hand(
        [
            ("latnet-rule.txt", "P2"),
            ("latnet-interlaced-rule.txt", "IA2"),
            ("latnet-soboljk.txt", "P2"),
        ],
        ("latnet-polynomial.txt", "P2"),
        ("latnet-2.1-interlaced.txt", "IA2"),
        ("latnet-2.1-sobol.txt", "P2"),
    ),
)
def test_a_file_shows_its_own_merit(name, criterion):
    contents = read_file(path_of(name))
    assert contents.built_for.criterion == criterion
    assert f"{merit(contents.net, *contents.built_for[:2]):.6g}" == stated_merit(name)


@pytest.mark.parametrize(
    ("name", "m"), at_hand([("latnet-interlaced-net.txt", 3)], ("latnet-interlaced.txt", 10))
)
def test_the_merit_of_several_sizes_is_their_sum(name, m):
    contents = read_file(path_of(name))
    net, (weights, criterion, caveat) = contents.net, contents.built_for
    assert (net.m, net.s, net.interlacing, "several sizes" in caveat) == (m, 2, 2, True)
    parts = [DigitalNet([[0]] * 4, 1, interlacing=2), *map(net.leading, range(1, m + 1))]
    assert f"{sum(merit(part, weights, criterion) for part in parts):.6g}" == stated_merit(name)


@pytest.mark.parametrize(
    ("name", "weights", "scale", "p2"),
    at_hand(
        [("latnet-rule.txt", "2", (5 / 3) ** 3, None)],
        ("latnet-polynomial.txt", "2", (5 / 3) ** 10, 8.181477398926518e-4),
    ),
)
def test_b_is_p2_on_another_scale(name, weights, scale, p2):
    rule = load(path_of(name))
    assert mean_square_discrepancy(rule, weights) / scale == close(p2 or merit(rule, "0.1", "P2"))


@pytest.mark.parametrize(
    ("name", "lowest_first", "sizes"),
    at_hand(
        [("net-top-bit.txt", "net-lowest-bit.col", (5, 3))],
        ("lddata-dnet.txt", "magic-point-shop.col", (30, 4)),
    ),
)
def test_one_net_in_both_bit_orders(name, lowest_first, sizes):
    net = load(path_of(name))
    assert (net.m, net.s) == sizes
    assert recognise(path_of(lowest_first).read_text()).net == net


@pytest.mark.parametrize(
    "case", at_hand([("latnet-ordinary.txt",)], ("latnet-ordinary-lattice.txt",))
)
def test_an_ordinary_lattice_rule_is_refused(case):
    with pytest.raises(InputError, match="ordinary lattice rule, not a polynomial one"):
        load(path_of(case[0]))
