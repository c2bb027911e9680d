"""A beam search for the first coordinates of a vector, over many moduli at once."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from plrgui.core.criteria.field import Field
from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.support.tasks import Progress, Task


class Start(NamedTuple):
    criterion: float
    """Up to a factor and a term that are the same for all starts of one length."""
    modulus: int
    shifts: tuple[int, ...]


def best_starts(
    moduli: Sequence[int], recurrence: Recurrence, widths: Sequence[int], distinct: bool
) -> Task[list[Start]]:
    """Keep the best widths[0] vectors of two coordinates, widths[1] of three, and so on."""
    beam = [Start(0.0, modulus, (0,)) for modulus in moduli]
    done, total = 0, len(beam) + sum(widths[:-1])
    for width in widths:
        children: list[Start] = []
        worst = float("inf")
        beam.sort(key=lambda start: start[1:])
        for modulus, starts in groupby(beam, lambda start: start.modulus):
            walk = recurrence.walk(Field(modulus))
            for start in starts:
                walk.move_to(start.shifts)
                values, origin, factor = walk.next_step()
                best = walk.field.choose(values, origin, walk.use_limit(distinct))
                for shift, score in walk.field.runners_up() if factor else []:
                    if (criterion := start.criterion + factor * score) >= worst:
                        break
                    children.append(Start(criterion, modulus, (*start.shifts, shift)))
                if not factor or walk.field.is_indifferent:
                    children.append(start._replace(shifts=(*start.shifts, best)))
                if len(children) > 2 * width + 256:
                    children = _fittest(children, width)
                    worst = children[-1].criterion if len(children) == width else worst
                done += 1
                yield Progress(done / total)
            del walk  # at a large m there is no room for two
        beam = _fittest(children, width)
    return beam


def _fittest(starts: list[Start], width: int) -> list[Start]:
    """Equal weights give many copies of one net, in different orders. Those make room first."""
    starts.sort()
    if len(starts) > width and len(starts[0].shifts) > 2:
        distinct = {(f"{start.criterion:.9e}", start.modulus): start for start in reversed(starts)}
        starts = sorted(distinct.values())
    return starts[:width]
