"""Writing LDData's plattice and dnet, and LatNet Builder's layouts."""

import re

import numpy as np

from plrgui.core.formats.writers.bare_matrices import matrix_lines
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, flattened, top_aligned

LATNET_DIGITS = 31
"""LatNet Builder takes every column to have this many, whatever the header says."""

# The comments that are read back.
ALREADY_INTERLACED = re.compile(r"These matrices are already interlaced, with the factor ([2-4])")
CHECKSUM = re.compile(r"Sum of the entries: ([0-9]{1,40})")
OWN_DIGITS = re.compile(r"The net itself has ([0-9]{1,2}) digits")
LATER_DIGITS = re.compile(r"Later digits:(.*)")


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
    """Write LatNet Builder's layout, with no final line end, which it would read as an entry."""
    net = document.net
    header = f"{net.s} # dimensions\n"
    if net.interlacing > 1:
        header += f"{net.interlacing} # Interlacing factor\n{len(net.matrices)} # components\n"
    if document.rule:
        title = "# Parameters for a polynomial lattice rule in base 2\n"
        return title + _rule_text(document, document.rule, header).removesuffix("\n")
    header = f"{_own_digits(net)}{header}{net.m} # columns, for 2^{net.m} points\n"
    theirs = DigitalNet(top_aligned(net) >> np.uint64(64 - LATNET_DIGITS), LATNET_DIGITS)
    text = _net_text(document, theirs, header).removesuffix("\n")
    return f"# Parameters for a digital net in base 2\n{text}"


def checksum(net: DigitalNet) -> int:
    return sum(net.vector) if isinstance(net, PolynomialLatticeRule) else _matrix_sum(net)


def _own_digits(net: DigitalNet) -> str:
    """Return the comments that keep the net's digits, where they are not LatNet Builder's 31."""
    if net.digits == LATNET_DIGITS:
        return ""
    comments = f"# The net itself has {net.digits} digits.\n"
    if net.digits > LATNET_DIGITS:
        later = net.matrices & np.uint64(2 ** (net.digits - LATNET_DIGITS) - 1)
        comments += "".join(f"# Later digits: {' '.join(map(str, x))}\n" for x in later.tolist())
    return comments


def _rule_text(document: Document, rule: PolynomialLatticeRule, header: str) -> str:
    return (
        f"{document.comments('#')}# Sum of the entries: {checksum(rule)}\n{header}"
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
