"""Files that begin with a few header numbers: LDData's plattice and dnet, and LatNet Builder's.

LatNet Builder's layouts are LDData's without the first line, the base. Its interlaced ones have two
more lines after s: the factor d and the number d s of components. In all of them row 1 of a matrix
is the top bit.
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
    require_columns,
    require_count,
    row_of,
    rule_from,
)
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, flattened, unflattened
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S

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
_STATED_FACTOR = re.compile(r"^\W*([2-9]|[1-9][0-9]+)\W*interlacing factor", re.I | re.MULTILINE)
_ALREADY_INTERLACED = re.compile(r"These matrices are already interlaced, with the factor ([2-4])")
_CHECKSUM = re.compile(r"Sum of the entries: ([0-9]{1,40})")


def write_plattice(document: Document) -> str:
    rule = document.require_rule("plattice")
    document.require_plain("plattice")
    return "# plattice\n" + _rule_text(document, rule, f"2 # base\n{rule.s} # dimensions\n")


def write_dnet(document: Document) -> str:
    net, factor = flattened(document.net), document.net.interlacing
    header = f"2 # base\n{net.s} # dimensions\n{2**net.m} # points, 2^{net.m}\n"
    if factor > 1:
        header = (
            f"# These matrices are already interlaced, with the factor {factor}. Only a digital\n"
            f"# shift keeps their higher order: a nested or linear scramble destroys it.\n{header}"
        )
    return "# dnet\n" + _net_text(document, net, header)


def write_latnet(document: Document) -> str:
    net = document.net
    header = f"{net.s} # dimensions\n"
    if net.interlacing > 1:
        header += f"{net.interlacing} # Interlacing factor\n{len(net.matrices)} # components\n"
    if document.rule:
        title = "# Parameters for a polynomial lattice rule in base 2\n"
        return title + _rule_text(document, document.rule, header)
    header += f"{net.m} # columns, for 2^{net.m} points\n"
    return "# Parameters for a digital net in base 2\n" + _net_text(document, net, header)


def _rule_text(document: Document, rule: PolynomialLatticeRule, header: str) -> str:
    return (
        f"{document.comments('#')}# Sum of the entries: {_checksum(rule)}\n{header}"
        f"{rule.m} # degree of the modulus, for 2^{rule.m} points\n"
        f"{rule.modulus} # modulus, {polynomials.as_text(rule.modulus)}\n"
        "# The generating vector, as polynomials at x = 2\n"
        + "".join(f"{q}\n" for q in rule.vector)
    )


def _net_text(document: Document, net: DigitalNet, header: str) -> str:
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
    # Only a cut in the last number gets this far. Edited files keep their final line end.
    stated = _CHECKSUM.search(text)
    if stated and text[-1:].isdigit() and int(stated[1]) != _checksum(net):
        raise problem_at(rows[-1].line, "the last number is cut short: the stated sum differs")
    already = _ALREADY_INTERLACED.search(text)
    return unflattened(net, int(already[1])) if already else net


def _is_interlaced(rows: list[Row]) -> bool:
    s, factor, components = (row.values[0] for row in rows[:3])
    return factor > 1 and s * factor == components == len(rows) - 5


def _without_interlacing_lines(rows: list[Row]) -> tuple[int, list[Row]]:
    """The factor, and the rows of a plain file of the components."""
    if len(rows) < 6:
        raise problem_at(rows[-1].line, "the file ends before its header does")
    factor = in_range(rows[1], "the interlacing factor", 1, MAX_INTERLACING)
    components = factor * in_range(rows[0], "s", 1, MAX_S)
    in_range(rows[2], "the number of components", components, components)
    return factor, rows[2:]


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


def _rule(rows: list[Row], factor: int) -> DigitalNet:
    s, m = in_range(rows[0], "s", 1, factor * MAX_S), in_range(rows[1], "m", 1, MAX_NET_M)
    components = [Row(row.line, [q]) for row in rows[3:] for q in row.values]
    rule_from(rows[2], [Row(rows[2].line, [1])], m)
    require_count(components, s, "components", rows[2].line)
    return rule_from(rows[2], components, m, factor)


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
