"""The component-by-component search: Algorithms 1 and 2 of the paper, with ties to the smallest."""

from collections.abc import Sequence

from plrgui.core.criteria.field import Field
from plrgui.core.criteria.recurrences.base import Recurrence, Walk
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.support.tasks import Progress, Task

_WORK_BETWEEN_REPORTS = 2**21


def search(
    modulus: int, recurrence: Recurrence, distinct: bool, start: Sequence[int] = ()
) -> Task[PolynomialLatticeRule]:
    """Continue the vector `start`, or begin with q_1 = 1."""
    start = start or (1,)
    if len(start) >= recurrence.s:
        return PolynomialLatticeRule(modulus, start[: recurrence.s])
    yield Progress(0.0)
    field = Field(modulus)
    walk = recurrence.walk(field)
    stride = _stride(field, recurrence)
    for shift in field.shifts(start):
        walk.append(shift)
        if walk.length % stride == 0:
            yield Progress(walk.length / recurrence.s)
    yield from complete(walk, recurrence, distinct)
    return PolynomialLatticeRule(modulus, field.components(walk.shifts))


def complete(walk: Walk, recurrence: Recurrence, distinct: bool) -> Task[None]:
    stride = _stride(walk.field, recurrence)
    while walk.length < recurrence.s:
        walk.search(min(walk.length + stride, recurrence.s), distinct)
        yield Progress(walk.length / recurrence.s)


def _stride(field: Field, recurrence: Recurrence) -> int:
    """How many coordinates to do between two chances to cancel."""
    per_coordinate = (field.size + 1024) * recurrence.work / recurrence.s
    return max(1, int(_WORK_BETWEEN_REPORTS / per_coordinate))
