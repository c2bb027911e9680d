"""Reading files that begin with a few numbers: LDData's plattice and dnet, and LatNet Builder's.

LatNet Builder's layouts are LDData's without the first line, the base. Its interlaced ones have two
more lines after s: the factor d and the number d s of components. In all of them row 1 of a matrix
is the top bit.
"""

import re

import numpy as np

from plrgui.core.formats.readers.other_files import ORDINARY
from plrgui.core.formats.readers.rows import (
    Row,
    in_range,
    net_from,
    numbered_lines,
    of_coefficients,
    problem_at,
    require_columns,
    require_count,
    row_of,
    rule_from,
)
from plrgui.core.formats.writers.parameter_files import (
    ALREADY_INTERLACED,
    CHECKSUM,
    LATER_DIGITS,
    LATNET_DIGITS,
    OWN_DIGITS,
    checksum,
)
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.nets import DigitalNet, unflattened
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S

_STATED_FACTOR = re.compile(r"^\W*([2-9]|[1-9][0-9]+)\W*interlacing factor", re.I | re.MULTILINE)
_SCRAMBLED_BLOCK = re.compile(r"^\W*(?:columns of )?scrambled\b", re.IGNORECASE | re.MULTILINE)
_SCRAMBLING_BLOCK = re.compile(r"^\W*(?:columns of )?scrambling\b", re.IGNORECASE | re.MULTILINE)


def declared_kind(opening: str) -> str:
    """Return what the comments call the file: "plattice", "dnet", "rule", "net" or nothing."""
    if tag := re.search(r"^\W*(plattice|dnet)\W*$", opening, re.MULTILINE):
        return tag[1]
    title = re.search(r"parameters for a (polynomial lattice rule|digital net)", opening)
    return title[1].split()[-1] if title else ""


def read(text: str, kind: str) -> DigitalNet:
    rows = _without_earlier_blocks(text, [row_of(*line) for line in numbered_lines(text)])
    if len(rows) < 4:
        raise problem_at(rows[-1].line if rows else 1, "the file ends before its header does")
    factor = 1
    if _is_interlaced(rows) or _STATED_FACTOR.search(text[:4_000_000]):
        factor, rows = _without_interlacing_lines(rows)
    elif kind in ("plattice", "dnet") or _has_base(rows):
        if rows[0].values != [2]:
            base = rows[0].values[0]
            raise problem_at(rows[0].line, f"the base is {base}, and only base 2 is supported")
        rows = rows[1:]
    if not kind:
        kind = _kind_by_shape(rows)
    net = _rule(rows, factor) if kind in ("plattice", "rule") else _net(rows, factor)
    _require_last_number_whole(text, net, rows[-1])
    if kind == "net" and net.digits == LATNET_DIGITS:
        net = _with_own_digits(text, net)
    already = ALREADY_INTERLACED.search(text)
    return unflattened(net, int(already[1])) if already else net


def _without_earlier_blocks(text: str, rows: list[Row]) -> list[Row]:
    """Keep only the last block of a linearly scrambled net, which has its own matrices."""
    if not _SCRAMBLING_BLOCK.search(text):
        return rows
    scrambled = _SCRAMBLED_BLOCK.search(text)
    if not scrambled:
        raise problem_at(text.count("\n") + 1, "the file ends before the scrambled matrices")
    line = text.count("\n", 0, scrambled.end()) + 1
    header = rows[: 5 if _STATED_FACTOR.search(text) else 3]
    return header + [row for row in rows[len(header) :] if row.line > line]


def _require_last_number_whole(text: str, net: DigitalNet, last: Row) -> None:
    """Refuse a file whose last number was cut short, as its stated sum of entries shows."""
    stated = CHECKSUM.search(text)
    if stated and text[-1:].isdigit():
        found = str(last.values[-1])
        expected = str(int(stated[1]) - checksum(net) + last.values[-1])
        if expected != found and expected.startswith(found):
            raise problem_at(last.line, "the last number is cut short: the stated sum differs")


def _with_own_digits(text: str, net: DigitalNet) -> DigitalNet:
    """Undo the change to 31 digits, in a net that we wrote for LatNet Builder."""
    stated = OWN_DIGITS.search(text)
    digits = int(stated[1]) if stated else net.digits
    if digits <= net.digits:
        padding = np.uint64(net.digits - digits)
        is_padded = digits > 0 and np.array_equal(net.matrices >> padding << padding, net.matrices)
        return DigitalNet(net.matrices >> padding, digits, net.interlacing) if is_padded else net
    later = [row_of(1, line).values for line in LATER_DIGITS.findall(text)]
    if digits > 64 or len(later) != len(net.matrices):
        raise InputError(f"The comments do not give the {digits} digits that they announce.")
    rest = DigitalNet(later, digits - net.digits)
    if rest.m != net.m:
        raise InputError("The later digits in the comments do not fit the matrices.")
    matrices = net.matrices << np.uint64(rest.digits) | rest.matrices
    return DigitalNet(matrices, digits, net.interlacing)


def _is_interlaced(rows: list[Row]) -> bool:
    s, factor, components = (row.values[0] for row in rows[:3])
    return factor > 1 and s * factor == components == len(rows) - 5


def _without_interlacing_lines(rows: list[Row]) -> tuple[int, list[Row]]:
    """Return the interlacing factor, and the rows of a plain file of the components."""
    if len(rows) < 6:
        raise problem_at(rows[-1].line, "the file ends before its header does")
    factor = in_range(rows[1], "the interlacing factor", 1, MAX_INTERLACING)
    components = factor * in_range(rows[0], "s", 1, MAX_S)
    in_range(rows[2], "the number of components", components, components)
    return factor, rows[2:]


def _has_base(rows: list[Row]) -> bool:
    """Tell whether a leading 2 is the base and not s. Two coordinates make exactly five rows."""
    if rows[0].values != [2] or len(rows[2].values) > 1 or len(rows[3].values) > 1:
        return False
    if len(rows) != 5:
        return len(rows) > 5
    return (
        rows[1].values == [1]
        and rows[3].values[0] > 1
        and rows[2].values[0] > 0
        and (len(rows[4].values) > 1 or polynomials.degree(rows[3].values[0]) == rows[2].values[0])
    )


def _kind_by_shape(rows: list[Row]) -> str:
    if any(len(row.values) > 1 for row in rows[3:]):
        return "net"
    s, second, third = (row.values[0] for row in rows[:3])
    if polynomials.degree(third) == second:
        return "rule"
    if len(rows) == s + 2 and all(row.values[0] < second for row in rows[2:]):
        raise InputError(ORDINARY)
    if len(rows) == s + 3 and second <= MAX_NET_M:
        return "rule"
    raise InputError(
        "These numbers fit no known layout. A lattice rule is s, m, the modulus, and then "
        "s components, one on each line."
    )


def _rule(rows: list[Row], factor: int) -> DigitalNet:
    s = in_range(rows[0], "s", 1, factor * MAX_S)
    if len(rows[2].values) > 1:
        rows = rows[:2] + [of_coefficients(row) for row in rows[2:]]
    if len(rows) == s + 2 and _is_vector(rows[2:], modulus=rows[1].values[0]):
        raise problem_at(
            rows[1].line,
            f"the degree m belongs here, before the modulus {rows[1].values[0]}, and seems missing",
        )
    m = in_range(rows[1], "m", 1, MAX_NET_M)
    components = [Row(row.line, [q]) for row in rows[3:] for q in row.values]
    rule_from(rows[2], [Row(rows[2].line, [1])], m)
    require_count(components, s, "components", rows[2].line)
    return rule_from(rows[2], components, m, factor)


def _is_vector(rows: list[Row], modulus: int) -> bool:
    return all(0 < row.values[0] < 2 ** polynomials.degree(max(1, modulus)) for row in rows)


def _net(rows: list[Row], factor: int) -> DigitalNet:
    s, size = in_range(rows[0], "s", 1, factor * MAX_S), in_range(rows[1], "the size", 1, 2**64)
    digits = in_range(rows[2], "the number of digits", 1, 64)
    matrices = rows[3:]
    # The size is given as k by the specification, and as 2^k by most files.
    width = len(matrices[0].values) if matrices else size
    m = size.bit_length() - 1 if size > 64 or size == 2**width else size
    if size > 64 and size != 2**m:
        raise problem_at(rows[1].line, f"the number of points, {size}, is not a power of two")
    require_columns(matrices[:s], m, digits)  # a short line is the likelier cause of a wrong count
    require_count(matrices, s, "matrices", rows[2].line)
    return net_from(matrices, m, digits, factor)
