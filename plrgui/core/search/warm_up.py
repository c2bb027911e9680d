"""Compiling, on the first run, the kernels that the first result does not need."""

from plrgui.core.criteria.evaluation import mean_square_discrepancy
from plrgui.core.search.construction import construct
from plrgui.core.support.tasks import Progress, Task


def warm_up() -> Task[None]:
    for weights in ("order: 1, 1", "subsets: {1,2}=1 {2,3}=1", "1"):
        yield Progress(0.0)
        rule = construct(3, 3, weights, search="thorough", effort=1)
        mean_square_discrepancy(rule, weights)
    rule.points("lms", 0)
