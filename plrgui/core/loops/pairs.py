"""The quality of two-dimensional projections, from the ranks of generating matrices.

The share of the points in [0, 2^-a) x [0, 2^-b) is 2^-rank(a, b), the rank being that of the first
a rows of one matrix and the first b of the other. No point is generated.
"""

import numpy as np

from plrgui.core.compiling.compiler import compiled, inlined
from plrgui.core.loops.lanes import leading_zeros
from plrgui.core.support.arrays import Floats, Integers


@inlined
def _insert(basis: Integers, row: int) -> int:
    """Add a row to a basis kept by leading bit. Returns the gain in rank."""
    while row:
        place = np.uint64(63 - leading_zeros(np.uint64(row)))
        if basis[place] == 0:
            basis[place] = row
            return 1
        row ^= basis[place]
    return 0


@compiled
def measure_pairs(
    rows: Integers, m: int, firsts: Integers, seconds: Integers, t_values: Integers, b: Floats
) -> None:
    """Fill in the t-value and the classical mean square L2 discrepancy of each pair.

    The discrepancy is the sum over a, b >= 0 of 2^(-a-b-4) (2^-rank(a, b) - 2^(-a-b)). Once a rank
    has stopped growing, the rest of its row is a geometric series.
    """
    digits = rows.shape[1]
    half = np.empty(2 * digits + m + 8)
    half[0] = 1.0
    for i in range(1, len(half)):
        half[i] = half[i - 1] / 2
    outer, inner = np.empty(m, np.int64), np.empty(m, np.int64)
    for pair in range(len(firsts)):
        first, second = rows[firsts[pair]], rows[seconds[pair]]
        for i in range(m):
            outer[i] = 0
        outer_rank, strength, total = 0, m, 0.0
        for a in range(digits + 1):
            for i in range(m):
                inner[i] = outer[i]
            # The last a stands for all later ones too.
            found, fair = (2.0, 4 / 3) if a == digits else (1.0, 1.0)
            rank = outer_rank
            for depth in range(digits + 1):
                size = a + depth
                if rank < size:
                    strength = min(strength, size - 1)
                if rank == m or depth == digits:
                    total += half[size + 4] * (2 * found * half[rank] - 4 / 3 * fair * half[size])
                    break
                total += half[size + 4] * (found * half[rank] - fair * half[size])
                rank += _insert(inner, second[depth])
            if a < digits:
                outer_rank += _insert(outer, first[a])
        t_values[pair], b[pair] = m - min(strength, digits), total


@compiled
def count_in_cells(points: Floats, frame: Floats, counts: Integers) -> None:
    """Add points to a grid. `frame` is the grid's corner, then its cells per unit length."""
    across, up = counts.shape
    for i in range(len(points)):
        x, y = (points[i, 0] - frame[0]) * frame[2], (points[i, 1] - frame[1]) * frame[3]
        if 0 <= x < across and 0 <= y < up:
            counts[int(x), int(y)] += 1
