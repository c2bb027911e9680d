import numpy as np
import pytest

from plrgui.core import InputError, PolynomialLatticeRule, construct, sobol_net, t_value
from plrgui.core.analysis.candidates import cbc_step
from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.groups.breakdown import Breakdown, Group
from plrgui.core.analysis.groups.faults import Faults
from plrgui.core.analysis.pictures import Framing, Source, pictures
from plrgui.core.analysis.projections import INDEPENDENT, MAX_CUBE_POINTS
from plrgui.core.analysis.study import summarise
from plrgui.core.search.catalogue import make_request
from plrgui.core.support.memo import Memo
from plrgui.core.text.read_coordinates import read_coordinates


@pytest.mark.parametrize(
    ("group", "axes", "slices"), [((5, 8, 25), (5, 8), 2), ((1, 2, 11, 16), (1, 2), 4)]
)
def test_slices_part_the_points_and_each_leaves_half_of_the_boxes_empty(group, axes, slices):
    sobol, rule = sobol_net(12, 25), construct(12, 25, "0.9^j")
    sources, numbers, filled = [Source(rule, "owen"), Source(sobol, "owen")], [], 0
    points = sobol.points("owen", 5)
    for number in range(1, slices + 1):
        even, uneven = pictures(sources, Framing(group, 5, slice_number=number))
        shown = uneven.projection
        assert (uneven.axes, uneven.slices, uneven.t) == (axes, slices, 9)
        assert np.array_equal(shown.points, points[shown.numbers][:, np.array(axes) - 1])
        for j, depth, interval in uneven.cuts:
            assert set(np.floor(points[shown.numbers, j - 1] * 2**depth)) == {interval}
        assert set(shown.boxes.counts.ravel()) == {0, 512}
        assert set(even.projection.boxes.counts.ravel()) == {256} == {shown.boxes.fair}
        numbers, filled = [*numbers, *shown.numbers], filled + shown.boxes.counts
    assert sorted(numbers) == list(range(2**12))
    assert len(set(filled.ravel())) == 1


def test_the_axes_are_the_most_finely_divided_coordinates():
    [picture] = pictures([Source(sobol_net(12, 25), "owen")], Framing((25, 5, 8), 1))
    assert (8 in picture.axes, sorted(picture.shape)) == (True, [1, 2])


def test_explaining_t_gives_each_net_its_own_boxes_with_a_few_in_view():
    nets = construct(16, 14, "1/j^2"), sobol_net(16, 14)
    framing = Framing((3, 9, 14), 1, explains_t=True)
    for net, picture in zip(nets, pictures([Source(x, "lms") for x in nets], framing), strict=True):
        counts = picture.projection.boxes.counts
        assert set(counts.ravel()) == {0, 2 ** t_value(net, framing.group)}
        assert max(counts.shape) <= 16


def test_random_points_have_no_t_value_and_a_short_net_no_picture():
    rule = construct(6, 5, "1")
    sources = [Source(rule, "owen"), Source(rule, INDEPENDENT), Source(sobol_net(6, 3), "owen")]
    own, random, short = pictures(sources, Framing((1, 2, 5), 1))
    assert (random.t, random.shape, short) == (None, own.shape, None)


def test_a_large_cube_counts_all_points_and_keeps_an_even_sample():
    net = sobol_net(16, 3)
    twin = PolynomialLatticeRule(construct(16, 1, "1").modulus, (1, 2**15 + 77, 2**15 + 76))
    [picture] = pictures([Source(twin, "owen")], Framing((1, 2, 3), 1, is_cube=True))
    cube = picture.cube
    assert sorted(cube.counts.ravel()) == [0] * 4 + [2**14] * 4
    assert len(cube.points) == pytest.approx(MAX_CUBE_POINTS, rel=0.03)
    halves = np.unique((cube.points * 2).astype(int), axis=0, return_counts=True)[1]
    assert halves.tolist() == pytest.approx([MAX_CUBE_POINTS / 4] * 4, rel=0.06)
    [picture] = pictures([Source(net, "owen")], Framing((1, 2, 3), 1, is_cube=True))
    inside = (net.points("owen", 1)[:, :3] < picture.cube.sides).all(axis=1)
    assert picture.cube.counts.sum() == inside.sum() == len(picture.cube.points) < 2**16


@pytest.mark.parametrize(
    ("d", "group", "component"),
    [(1, (2, 3, 5), 5), (1, (1, 5), 5), (2, (1, 2, 3), 6), (2, (1, 2, 3), 5)],
)
def test_each_candidate_is_marked_by_the_t_value_that_it_gives_the_group(d, group, component):
    study = summarise(make_request(6, 5, "1", interlacing=d), Memo())
    rule, step = study.net, cbc_step(study, component, group)
    tried = (
        PolynomialLatticeRule(
            rule.modulus, (*rule.vector[: component - 1], q, *rule.vector[component:]), d
        )
        for q in step.listed.tolist()
    )
    assert step.t_values.tolist() == [t_value(each, group) for each in tried]
    assert len(set(step.t_values)) > 2
    assert step.t_values[step.place_of(step.best_mend())] == step.t_values[1:21].min()
    assert step.best_mend() != step.winner
    assert step.can_mend == (step.t_values.min() < t_value(rule, group))


def faults(*sums, share=0.1, is_proven=True):
    worst = Group((1, 2), share * sum(sums), 3)
    return Faults(Breakdown(np.array(sums), (worst,), is_proven, sums[0]), worst)


@pytest.mark.parametrize(
    ("ours", "theirs", "sentence"),
    [
        (
            faults(1, 3, 9),
            faults(1, 5, 5),
            "Its pairs are better than Sobol's, but its triples cost 1.8 times as much.",
        ),
        (
            faults(1, 3, 6),
            faults(1, 6, 5),
            "Its triples are worse than Sobol's, but its pairs cost 50% less.",
        ),
        (
            faults(1, 5, 4, 8),
            faults(1, 5, 4.1, 4),
            "It loses mostly on its groups of four, which cost 2.0 times as much as Sobol's.",
        ),
        (
            faults(1, 4, 4, share=1e-4),
            faults(1, 5, 4, is_proven=False),
            "It wins mostly on its pairs, which cost 20% less than Sobol's. No single group stands "
            "out. The search for groups stopped at its cap, so a larger part may exist.",
        ),
        (faults(1, 4), faults(1, 4), "Its groups of every size cost the same as Sobol's."),
        (faults(1, 3), None, "Its pairs hold 75% of B."),
    ],
)
def test_one_sentence_says_why_a_rule_wins_or_loses(ours, theirs, sentence):
    assert in_words.why(ours, "B", theirs and ("Sobol'", theirs)) == sentence


def test_coordinates_are_read_as_people_write_them():
    for text in "8, 11, 14", "(8,11,14)", "{8 11 14}", "8 × 11 × 14", "8;11;14;8":
        assert read_coordinates(text, 20, 6) == (8, 11, 14)
    assert read_coordinates("9, 3-5", 20, 6) == (9, 3, 4, 5)
    for text in "", "0", "21", "5-3", "x1":
        with pytest.raises(InputError, match="from 1 to 20"):
            read_coordinates(text, 20, 6)
    with pytest.raises(InputError, match="At most 6"):
        read_coordinates("1-7", 20, 6)
