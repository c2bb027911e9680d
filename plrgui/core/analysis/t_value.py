"""The t-value of a whole net, and of its first coordinates."""

import numpy as np

from plrgui.core.loops.strength import add_matrix
from plrgui.core.pointsets.nets import DigitalNet, flattened, matrix_rows
from plrgui.core.support.arrays import Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import require_memory
from plrgui.core.support.progress import tracked


def t_value(net: DigitalNet) -> int:
    """Compute the t-value of the whole net, in all its coordinates at once.

    It is the least t for which every dyadic box of volume 2^(t - m) holds exactly 2^t points. A
    dyadic box comes from halving the cube again and again. The cost is O(N (m - t) s).

    Parameters
    ----------
    net : DigitalNet
        A lattice rule, or any other digital net. For an interlaced net, the t-value is that of its
        interlaced points.

    Returns
    -------
    int
        The t-value, from 0, which is the best, to m. Scrambling does not change it.

    Raises
    ------
    InputError
        If this is not a net, or 2 N bytes of memory are not available.

    Examples
    --------
    >>> from plrgui.core import construct
    >>> t_value(construct(10, 5, "1/j^2"))
    4
    """
    if not isinstance(net, DigitalNet):
        raise InputError("A t-value is defined for a rule or a digital net, not for an array.")
    return int(leading_t_values(net)[-1])


def leading_t_values(net: DigitalNet) -> Integers:
    """Entry j - 1 is the t-value of the first j coordinates."""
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
