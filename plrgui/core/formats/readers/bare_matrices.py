"""Reading matrices with no header, one to a line, as in the Magic Point Shop's `.col` files."""

import numpy as np

from plrgui.core.formats.readers.other_files import ORDINARY
from plrgui.core.formats.readers.rows import (
    Row,
    blocks_of,
    net_from,
    net_of_bits,
    numbered_lines,
    row_of,
)
from plrgui.core.pointsets.nets import DigitalNet, mirrored, rank
from plrgui.core.support.errors import InputError


class UnknownBitOrderError(InputError):
    """Bare matrices whose content does not tell which end row 1 is at."""

    def __init__(self) -> None:
        super().__init__(
            "These matrices have no header, and their content does not tell whether row 1 is the "
            "lowest bit, as in a .col file, or the top bit. Give the bit order: lowest or top."
        )


def read(text: str, bit_order: str | None, named_col: bool) -> DigitalNet:
    rows = [row_of(*line) for line in numbered_lines(text)]
    if not rows:
        raise InputError("There are no numbers to read.")
    if bit_order is None and _is_indexed_vector(rows):
        raise InputError(f"{ORDINARY} It appears to hold j and the component z_j on each line.")
    if len(rows[0].values) > 1 and all(max(row.values) < 2 for row in rows):
        blocks = blocks_of(rows)
        if len(blocks) > 1 and len(blocks[0]) > 1:
            return net_of_bits(blocks)
        if bit_order is None:
            raise InputError(
                "These appear to be matrices of bits. Put a blank line between one and the next."
            )
    digits = min(64, max(1, max(max(row.values) for row in rows).bit_length()))
    top_first = net_from(rows, len(rows[0].values), digits)
    lowest_first = mirrored(top_first)
    if bit_order is None:
        evidence = _evidence(lowest_first, top_first)
        if evidence < 0 or (evidence == 0 and not named_col):
            raise UnknownBitOrderError
    return top_first if bit_order == "top" else lowest_first


def wrapping_notice(net: DigitalNet) -> str:
    """Return a warning if several lines at a time would make better matrices than one does."""
    counts = (n for n in range(net.digits // net.m, 1, -1) if net.s % n == 0)
    lines = next((n for n in counts if _are_better_joined(net, n)), None)
    if lines is None:
        return ""
    return (
        f"Each line was read as one matrix, so m = {net.m} and s = {net.s:,}. The lines may be "
        f"wrapped matrices: if {lines} of them make one, join them."
    )


def _are_better_joined(net: DigitalNet, lines: int) -> bool:
    """Tell whether joined matrices have a leading square of full rank, as a net's mostly do."""

    def are_regular(size: int) -> list[bool]:
        matrices = net.matrices.reshape(-1, size)[:16].tolist()
        return [rank([x >> (net.digits - size) for x in each]) == size for each in matrices]

    joined = are_regular(lines * net.m)
    if all(are_regular(net.m)):
        return all(joined) and lines * net.m == net.digits
    return 2 * sum(joined) >= len(joined)


def _is_indexed_vector(rows: list[Row]) -> bool:
    """Recognise lines of j and z_j. A matrix's two columns would not count the lines."""
    first = rows[0].values[0]
    counts = all(row.values[:-1] == [j] for j, row in enumerate(rows, first))
    return first < 2 and len(rows) > 1 and counts and max(row.values[1] for row in rows) > 3


def _evidence(one: DigitalNet, other: DigitalNet) -> int:
    """Return 1 if the first reading is clearly meant, -1 if the second is, and otherwise 0."""
    if one.m < 4:
        return 0
    if _is_lattice(one) != _is_lattice(other):
        return 1 if _is_lattice(one) else -1
    first, second = _defect(one), _defect(other)
    margin = min(one.s, 16) * one.m
    return (second > 2 * first + margin) - (first > 2 * second + margin)


def _is_lattice(net: DigitalNet) -> bool:
    """Tell whether each column is the one before moved up a row, as in a lattice rule."""
    columns, shared = net.matrices, np.uint64(2 ** (net.digits - 1) - 1)
    return bool(np.all(columns[:, :-1] & shared == columns[:, 1:] >> np.uint64(1)))


def _defect(net: DigitalNet) -> int:
    """Add up the rank that the first matrices' leading squares lack. A sequence lacks little."""
    return sum(
        size - rank([column >> (net.digits - size) for column in columns[:size]])
        for columns in net.matrices[:16].tolist()
        for size in range(1, min(net.m, net.digits) + 1)
    )
