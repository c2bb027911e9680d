"""The t-value of a net or of a group of its coordinates, and the boxes that set it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

import numpy as np

from plrgui.core.loops.strength import add_matrix
from plrgui.core.pointsets.nets import DigitalNet, flattened, matrix_rows, rank
from plrgui.core.support.arrays import Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import require_memory, whole_number
from plrgui.core.support.progress import aside, tracked


def t_value(net: DigitalNet, coordinates: Iterable[int] | None = None) -> int:
    """Compute the t-value of the whole net, or of its projection on a group of coordinates.

    It is the least t for which every dyadic box of volume 2^(t - m) holds exactly 2^t points. A
    dyadic box comes from halving the cube again and again. The cost is O(N (m - t) s).

    Parameters
    ----------
    net : DigitalNet
        A lattice rule, or any other digital net. For an interlaced net, the t-value is that of its
        interlaced points.
    coordinates : list of int, optional
        The group, counted from 1. The default is all coordinates.

    Returns
    -------
    int
        The t-value, from 0, which is the best, to m. Scrambling does not change it.

    Raises
    ------
    InputError
        If this is not a net, it has no such group, or 2 N bytes of memory are not available.

    Examples
    --------
    >>> from plrgui.core import construct
    >>> t_value(construct(10, 5, "1/j^2"))
    4
    >>> t_value(construct(10, 20, "1/j^2"), coordinates=(8, 11, 14))
    8
    """
    if not isinstance(net, DigitalNet):
        raise InputError("A t-value is defined for a rule or a digital net, not for an array.")
    if coordinates is not None:
        net = restricted(net, checked_group(coordinates, net.s))
    return int(leading_t_values(net)[-1])


def checked_group(coordinates: Iterable[int], s: int) -> tuple[int, ...]:
    """Return the coordinates as a tuple, or say why they are no group among s."""
    if isinstance(coordinates, str) or not isinstance(coordinates, Iterable):
        raise InputError("Give the coordinates as a list of numbers, such as (8, 11, 14).")
    group = tuple(whole_number(j, "A coordinate", 1, s, "coordinates") for j in coordinates)
    if not group:
        raise InputError("A group needs at least one coordinate.", "coordinates")
    [(j, times)] = Counter(group).most_common(1)
    if times > 1:
        raise InputError(f"The coordinate {j:,} is named more than once.", "coordinates")
    return group


def restricted(net: DigitalNet, group: Sequence[int]) -> DigitalNet:
    """Return the net of just these coordinates, in this order."""
    chosen = net.matrices.reshape(net.s, net.interlacing, net.m)[np.array(group) - 1]
    return DigitalNet(chosen.reshape(-1, net.m), net.digits, net.interlacing)


def group_that_sets_t(net: DigitalNet) -> tuple[tuple[int, ...], int]:
    """Return a group that has the whole net's t-value and needs each of its members, and that t."""
    t_values = leading_t_values(net)
    t, others = int(t_values[-1]), list(range(1, net.s + 1))
    needed: list[int] = []
    # The coordinate at which t is first reached is needed. Put it first, and look before it again.
    while (place := int(np.argmax(t_values == t)) - len(needed)) >= 0:
        needed, others = [others[place], *needed], others[:place]
        with aside():
            t_values = leading_t_values(restricted(net, needed + others))
    return tuple(needed), t


def uneven_depths(net: DigitalNet, group: Sequence[int]) -> tuple[int, ...] | None:
    """Return how often to halve each coordinate of a group to get its largest uneven boxes.

    Half of those boxes are empty under every scramble, and each of the others holds 2^t points.
    With t = 0 there are none. Of several such grids, the one nearest to a grid of cubes is taken.
    """
    own = flattened(restricted(net, group))
    needed, t = group_that_sets_t(own)
    if t == 0:
        return None
    size, rows = net.m + 1 - t, matrix_rows(own.matrices, own.digits).tolist()
    cuts = combinations(range(1, size), len(needed) - 1)
    grids = ([high - low for low, high in pairwise((0, *cut, size))] for cut in cuts)
    for grid in sorted(grids, key=lambda grid: sum(depth * depth for depth in grid)):
        depths = dict(zip(needed, grid, strict=True))
        if rank([row for j, depth in depths.items() for row in rows[j - 1][:depth]]) < size:
            return tuple(depths.get(j, 0) for j in range(1, len(group) + 1))
    raise AssertionError("A t-value above 0 comes from some grid.")


def leading_t_values(net: DigitalNet) -> Integers:
    """Return the t-value of the first j coordinates, at place j - 1, for every j."""
    require_memory(2 * 2**net.m, "Each step down in m halves that.")
    plain, least = flattened(net), net.m + 1
    rows = matrix_rows(plain.matrices, plain.digits)
    depths, reached = np.full((2, 2**net.m), least, np.uint8)
    depths[0] = 0
    values = np.empty(net.s, np.int64)
    for j in tracked(range(net.s)):
        if least > 2:
            least = add_matrix(rows[j], depths, reached, least)
        elif not rows[j, 0]:  # only a first row of zeros has a depth below 2
            least = 1
        values[j] = net.m + 1 - least
    return values
