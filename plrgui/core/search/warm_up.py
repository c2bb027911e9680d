"""Compiling, on the first run, the kernels that the first result does not need."""

from plrgui.core.criteria.evaluation import mean_square_discrepancy
from plrgui.core.search.construction import construct
from plrgui.core.support.progress import tracked


def warm_up() -> None:
    for weights in tracked(("order: 1, 1", "subsets: {1,2}=1 {2,3}=1", "1")):
        rule = construct(3, 3, weights, search="thorough", effort=1)
        mean_square_discrepancy(rule, weights)
    rule.points("lms", 0)
    construct(3, 3, "1", search="net", effort=1, interlacing=2).points(rng=0)
    construct(5, 2, "1", interlacing=2)
