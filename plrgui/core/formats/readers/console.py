"""What LatNet Builder prints to a terminal, which until 2021 was also what it saved.

A header of numbers with `//` comments may come first. A title follows, and then the vector, the
direction numbers, or matrices of bits.
"""

import re
from bisect import bisect

from plrgui.core.formats.readers import direction_numbers
from plrgui.core.formats.readers.rows import (
    Row,
    in_range,
    net_of_bits,
    of_coefficients,
    problem_at,
    require_count,
    row_of,
    rule_from,
)
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S

_SIGNS = re.compile(
    r"//\s*number of columns|(?:polynomial lattice|digital net)\s*-\s*(?:modulus|direction|matrix)",
    re.IGNORECASE,
)
_RULE_TITLE = re.compile(r"modulus\s*=([0-9\s\[\]]*)-\s*generating\s*vector\s*=(.*)")
_TITLE = re.compile(r"(?:polynomial lattice|digital net)\s*-|//\s*construction method")
_MATRIX_MARK = re.compile(r"//\s*dim\b|coordinate [0-9]+$|component [0-9]+:?$")
_GROUP_MARK = re.compile(r"coordinate [0-9]+:$")
"""Older versions put it before the components of each interlaced coordinate."""
_HEADER_LINE = re.compile(r"([0-9]+)\s*//\s*(?:number of )?([a-z]+)")
_STATED_FACTOR = re.compile(
    r"(?:^interlacing factor\s*[:=]|command line:.*\s(?:-i|--interlacing-factor=?)"
    r"|-\s*interlacing:(?!\s*1\b))\s*([0-9]+)"
)
"""A search of lattice rules gives the factor only in the name of its kernel."""
_END = re.compile(r"merit|elapsed|====|\S+\s*//\s*(?:merit|time)\b")

Lines = list[tuple[int, str]]


def is_recognised(text: str) -> bool:
    return bool(_SIGNS.search(text[:200_000]))


def read(text: str) -> DigitalNet:
    numbered = enumerate(text.lower().split("\n"), 1)
    lines = [(number, line.strip(' \t,;"')) for number, line in numbered if line.strip(' \t,;"')]
    titles = [place for place, (_, line) in enumerate(lines) if _TITLE.search(line)]
    if not titles:
        raise problem_at(lines[-1][0], "the file ends before its header does")
    header, (number, title) = _header(lines[: titles[-1]]), lines[titles[-1]]
    factor = 1
    if "interlacing" in header:
        factor = in_range(header["interlacing"], "the interlacing factor", 1, MAX_INTERLACING)
    m = in_range(header["columns"], "m", 1, MAX_NET_M) if "columns" in header else None
    body = lines[titles[-1] + 1 :]
    rows, *blocks = _blocks(body)
    if marks := [number for number, line in body if _GROUP_MARK.match(line)]:
        factor = _factor_of_groups(marks, rows or [block[0] for block in blocks if block])

    net: DigitalNet
    if match := _RULE_TITLE.search(title):
        net = _rule(row_of(number, match[1]), rows or [row_of(number, match[2])], m, factor)
        # Matrices follow wherever a factor of 1 is stated. They show that the vector is whole.
        if blocks or (factor == 1 and {"columns", "interlacing"} <= header.keys()):
            _require_same(net, blocks, number)
    elif blocks:
        net = net_of_bits(_whole(blocks, header, number), factor)
    elif "sobol" in title and rows and rows[0].values == [0]:
        net = direction_numbers.of_initial_numbers(rows[1:], m or MAX_NET_M, factor)
    else:
        raise problem_at(number, "no vector, direction numbers or matrices follow this title")
    if "dimension" in header:
        s = in_range(header["dimension"], "s", 1, MAX_S * factor)
        if s not in (net.s, len(net.matrices)):
            raise problem_at(lines[-1][0], f"there are {net.s:,} coordinates, but s = {s:,}")
    return net


def _header(lines: Lines) -> dict[str, Row]:
    """Return the header's numbers, each under the first word that tells its meaning."""
    header = {}
    for number, line in lines:
        if entry := _HEADER_LINE.match(line):
            header[entry[2]] = row_of(number, entry[1])
        elif stated := _STATED_FACTOR.search(line):
            header["interlacing"] = row_of(number, stated[1])
    return header


def _blocks(lines: Lines) -> list[list[Row]]:
    """Return the rows before the first matrix, and then those of each matrix."""
    blocks: list[list[Row]] = [[]]
    for number, line in lines:
        if _END.match(line):
            break
        if _MATRIX_MARK.match(line):
            blocks.append([])
        elif not line.startswith(("printing only", "#", "//")) and not _GROUP_MARK.match(line):
            blocks[-1].append(row_of(number, line.partition("//")[0]))
    return blocks


def _factor_of_groups(marks: list[int], rows: list[Row]) -> int:
    """Find the interlacing factor. `rows` has one row for each component."""
    groups = len(marks)
    factor = len(rows) // groups
    belongs_to = [bisect(marks, row.line) for row in rows]
    is_even = belongs_to == [group + 1 for group in range(groups) for _ in range(factor)]
    if not is_even or not 1 <= factor <= MAX_INTERLACING:
        raise problem_at(
            marks[0], f"each coordinate needs as many components, from 1 to {MAX_INTERLACING}"
        )
    return factor


def _rule(modulus: Row, rows: list[Row], m: int | None, factor: int) -> DigitalNet:
    if len(modulus.values) > 1:
        return rule_from(of_coefficients(modulus), [*map(of_coefficients, rows)], m, factor)
    components = [Row(row.line, [q]) for row in rows for q in row.values]
    if not components:
        raise problem_at(modulus.line, "no vector follows this title")
    return rule_from(modulus, components, m, factor)


def _whole(blocks: list[list[Row]], header: dict[str, Row], title_line: int) -> list[list[Row]]:
    for block in blocks:
        digits = in_range(header["rows"], "the rows", 1, 64) if "rows" in header else len(block)
        require_count(block, max(1, digits), "matrix rows", title_line)
    return blocks


def _require_same(rule: DigitalNet, blocks: list[list[Row]], title_line: int) -> None:
    if len(blocks) != len(rule.matrices) or not all(blocks):
        raise InputError(
            f"The {len(rule.matrices):,} components after line {title_line} come with "
            f"{sum(map(bool, blocks)):,} matrices: the file may be cut short."
        )
    written = net_of_bits(blocks)
    shared = min(rule.digits, written.digits)
    ours, theirs = (net.matrices >> (net.digits - shared) for net in (rule, written))
    for j, block in enumerate(blocks):
        if ours[j].tolist() != theirs[j].tolist():
            raise problem_at(block[0].line, f"matrix {j + 1} does not belong to component {j + 1}")
