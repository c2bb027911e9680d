"""The t-value of a net or of a group of its coordinates, and the boxes that set it."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np

from plrgui.core.loops.strength import add_matrix
from plrgui.core.pointsets.nets import DigitalNet, flattened, matrix_rows, rank
from plrgui.core.support.arrays import Bytes, Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import require_memory, whole_number
from plrgui.core.support.progress import aside, tracked

_RIVALS_AT_ONCE = 32
_SUMS_FOR_A_RANK = 1000
"""One rank in Python takes as long as so many sums of rows take in a compiled loop."""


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
    if math.comb(net.m + net.s, net.m) * _SUMS_FOR_A_RANK > net.s * net.m * 2**net.m:
        return int(leading_t_values(net)[-1])
    plain = flattened(net)
    matrices = [[*rows, 0] for rows in matrix_rows(plain.matrices, plain.digits).tolist()]
    return net.m + 1 - _least_depth_by_ranks(matrices, [], net.m + 1)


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


@lru_cache(maxsize=4)  # Sobol's stays the same through every edit of the weights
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
    return _least_depths(net)[0]


def t_values_with_each(net: DigitalNet, rivals: DigitalNet) -> Integers:
    """Return the t-value that the net has with each coordinate of `rivals` as one more."""
    t_values, depths = _least_depths(net)
    plain = flattened(rivals)
    rows = np.pad(matrix_rows(plain.matrices, plain.digits), ((0, 0), (0, net.m)))
    least = np.full(rivals.s, net.m + 1 - t_values[-1])
    for first in tracked(range(0, rivals.s, _RIVALS_AT_ONCE)):
        waiting = np.arange(first, min(first + _RIVALS_AT_ONCE, rivals.s))
        sums, depth = np.zeros((len(waiting), 1), np.int64), 1
        while (can_fall := depth < least[waiting]).any():
            waiting, sums = waiting[can_fall], sums[can_fall]
            deepest = sums ^ rows[waiting, depth - 1, None]  # the sums that end with this row
            least[waiting] = np.minimum(least[waiting], depth + depths[deepest].min(axis=1))
            sums, depth = np.hstack((sums, deepest)), depth + 1
    return np.asarray(net.m + 1 - least)


def _least_depth_by_ranks(matrices: list[list[int]], basis: list[int], limit: int) -> int:
    """Return the least depth of rows that depend on each other and the basis, or else the limit.

    This tries every grid, which for a few coordinates is quicker than a pass over all N sums.
    """
    if not matrices:
        return limit
    rows, later, basis = matrices[0], matrices[1:], basis.copy()
    least = _least_depth_by_ranks(later, basis, limit)
    for depth, rest in enumerate(rows, 1):
        if depth >= least:
            break
        for known in basis:
            if rest ^ known < rest:
                rest ^= known
        if not rest:
            return depth
        basis.append(rest)
        least = depth + _least_depth_by_ranks(later, basis, least - depth)
    return least


def _least_depths(net: DigitalNet) -> tuple[Integers, Bytes]:
    """Return the leading t-values, and the least depth of the rows that make each of the N sums."""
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
    return values, depths
