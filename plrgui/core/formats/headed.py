"""Files that begin with a few header numbers: LDData's plattice and dnet, and LatNet Builder's.

LatNet Builder's layouts are LDData's without the first line, the base. In all of them row 1 of a
matrix is the top bit.
"""

import re

from plrgui.core.formats.document import Document
from plrgui.core.formats.rows import (
    Row,
    in_range,
    matrix_lines,
    net_from,
    numbered_lines,
    problem_at,
    require_count,
    row_of,
    rule_from,
)
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S

_INTERLACED = "This is an interlaced rule or net, and interlaced nets are not supported."
_ORDINARY = "This is an ordinary lattice rule, not a polynomial one."
_SOBOL = (
    "These are Sobol' direction numbers, not generating matrices. "
    "Have LatNet Builder write the net with -O net."
)
_RANDOMISATION = "This is a stored randomisation, not a rule or a net."
_REFUSALS = (
    (r"^\W*lattice\W*$|parameters for a lattice rule", _ORDINARY),
    (r"^\W*sobol(jk)?\W*$|parameters for sobol|^\s*d\s+s\s+a\s+m_i", _SOBOL),
    (r"^\W*(shiftmod1|dshift|nuscramble|lmscramble)\W*$", _RANDOMISATION),
)
_CHECKSUM = re.compile(r"Sum of the entries: ([0-9]{1,40})")


def write_plattice(document: Document) -> str:
    return "# plattice\n" + _rule_text(document, document.require_rule("plattice"), "2 # base\n")


def write_dnet(document: Document) -> str:
    net = document.net
    header = f"2 # base\n{net.s} # dimensions\n{2**net.m} # points, 2^{net.m}\n"
    return "# dnet\n" + _net_text(document, header)


def write_latnet(document: Document) -> str:
    net = document.net
    if document.rule:
        title = "# Parameters for a polynomial lattice rule in base 2\n"
        return title + _rule_text(document, document.rule, "")
    header = f"{net.s} # dimensions\n{net.m} # columns, for 2^{net.m} points\n"
    return "# Parameters for a digital net in base 2\n" + _net_text(document, header)


def _rule_text(document: Document, rule: PolynomialLatticeRule, base: str) -> str:
    return (
        f"{document.comments('#')}# Sum of the entries: {_checksum(rule)}\n{base}"
        f"{rule.s} # dimensions\n{rule.m} # degree of the modulus, for 2^{rule.m} points\n"
        f"{rule.modulus} # modulus, {polynomials.as_text(rule.modulus)}\n"
        "# The generating vector, as polynomials at x = 2\n"
        + "".join(f"{q}\n" for q in rule.vector)
    )


def _net_text(document: Document, header: str) -> str:
    net = document.net
    return (
        f"{document.comments('#')}# Sum of the entries: {_matrix_sum(net)}\n"
        f"{header}{net.digits} # binary digits\n"
        f"# The columns of one matrix on each line, row 1 in the top bit\n{matrix_lines(net)}"
    )


def _matrix_sum(net: DigitalNet) -> int:
    return sum(sum(row.tolist()) for row in net.matrices)


def _checksum(net: DigitalNet) -> int:
    return sum(net.vector) if isinstance(net, PolynomialLatticeRule) else _matrix_sum(net)


def declared_kind(text: str) -> str:
    """What the comments call the file: "plattice", "dnet", "rule", "net" or nothing."""
    head = "\n".join(line[:200] for line in text[:4_000_000].split("\n", 2000)[:2000]).lower()
    if re.search(r"^\W*([2-9]|[1-9][0-9]+)\W*interlacing factor", head, re.MULTILINE):
        raise InputError(_INTERLACED)
    for pattern, reason in _REFUSALS:
        if re.search(pattern, head, re.MULTILINE):
            raise InputError(reason)
    if tag := re.search(r"^\W*(plattice|dnet)\W*$", head, re.MULTILINE):
        return tag[1]
    title = re.search(r"parameters for a (polynomial lattice rule|digital net)", head)
    return title[1].split()[-1] if title else ""


def read(text: str, kind: str) -> DigitalNet:
    rows = [row_of(*line) for line in numbered_lines(text)]
    if len(rows) < 4:
        raise problem_at(rows[-1].line if rows else 1, "the file ends before its header does")
    first = [row.values[0] for row in rows[:6]] + [0, 0]
    if first[1] > 1 and first[0] * first[1] == first[2] == len(rows) - 5:
        raise InputError(_INTERLACED)
    if kind in ("plattice", "dnet") or _has_base(rows):
        if rows[0].values != [2]:
            raise problem_at(rows[0].line, f"the base is {first[0]}, and only base 2 is supported")
        rows = rows[1:]
    if not kind:
        kind = _kind_by_shape(rows)
    net = _rule(rows) if kind in ("plattice", "rule") else _net(rows)
    # Only a cut in the last number gets this far. Edited files keep their final line end.
    stated = _CHECKSUM.search(text)
    if stated and text[-1:].isdigit() and int(stated[1]) != _checksum(net):
        raise problem_at(rows[-1].line, "the last number is cut short: the stated sum differs")
    return net


def _has_base(rows: list[Row]) -> bool:
    """Whether a leading 2 is the base and not s. Two coordinates make exactly five rows."""
    if rows[0].values != [2] or len(rows[3].values) > 1:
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
        raise InputError(_ORDINARY)
    if len(rows) == s + 3 and second <= MAX_NET_M:
        return "rule"
    raise InputError(
        "These numbers fit no known layout. A lattice rule is s, m, the modulus, and then "
        "s components, one on each line."
    )


def _rule(rows: list[Row]) -> DigitalNet:
    s, m = in_range(rows[0], "s", 1, MAX_S), in_range(rows[1], "m", 1, MAX_NET_M)
    components = [Row(row.line, [q]) for row in rows[3:] for q in row.values]
    rule_from(rows[2], [Row(rows[2].line, [1])], m)
    require_count(components, s, "components", rows[2].line)
    return rule_from(rows[2], components, m)


def _net(rows: list[Row]) -> DigitalNet:
    s, size = in_range(rows[0], "s", 1, MAX_S), in_range(rows[1], "the size", 1, 2**64)
    digits = in_range(rows[2], "the number of digits", 1, 64)
    matrices = rows[3:]
    # The size is given as k by the specification, and as 2^k by most files.
    width = len(matrices[0].values) if matrices else size
    m = size.bit_length() - 1 if size > 64 or size == 2**width else size
    if size > 64 and size != 2**m:
        raise problem_at(rows[1].line, f"the number of points, {size}, is not a power of two")
    net = net_from(matrices[:s], m, digits) if matrices else None
    require_count(matrices, s, "matrices", rows[2].line)
    assert net is not None
    return net
