"""LatNet Builder's layout of 2021: `//` headers, lists of coefficients, and matrices of bits."""

import re

from plrgui.core.formats.rows import (
    Row,
    in_range,
    net_from,
    numbered_lines,
    problem_at,
    require_count,
    row_of,
    rule_from,
)
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S

_TITLE = re.compile(r"modulus\s*=([01\s]*)-\s*generatingvector", re.IGNORECASE)


def is_recognised(text: str) -> bool:
    return bool(re.search(r"//\s*number of columns|digital net\s*-\s*modulus", text[:2000], re.I))


def read(text: str) -> DigitalNet:
    lines = numbered_lines(text)
    lines = [line for line in lines if not re.match(r"merit|elapsed", line[1], re.IGNORECASE)]
    if len(lines) < 6:
        raise problem_at(lines[-1][0] if lines else 1, "the file ends before its header does")
    header = [row_of(*line) for line in lines[:5]]
    m, digits = in_range(header[0], "m", 1, MAX_NET_M), in_range(header[1], "the rows", 1, 64)
    in_range(header[2], "the number of points", 2**m, 2**m)
    s = in_range(header[3], "s", 1, MAX_S)
    if header[4].values != [1]:
        raise InputError("Interlaced nets are not read in this old layout; use -O net.")
    number, title = lines[5]
    if not (match := _TITLE.search(title)):
        raise problem_at(number, "only polynomial rules are read in this old layout; use -O net")

    bits = [row_of(*line) for line in lines[6:]]
    require_count(bits[:s], s, "components", number)
    modulus = _packed(row_of(number, match[1]), lowest_first=True)
    rule = rule_from(modulus, [_packed(row, lowest_first=True) for row in bits[:s]], m)
    # The matrices show that the vector is whole, and was read from the right end.
    require_count(bits[s:], s * digits, "matrix rows", bits[s - 1].line)
    shared = min(m, digits)
    for j, ours in enumerate(rule.matrices):
        block = bits[s + j * digits :][:digits]
        net_from(block, m, 1)
        columns = [
            _packed(Row(0, [row.values[c] for row in block[:shared]]), False) for c in range(m)
        ]
        if [column.values[0] for column in columns] != [x >> (m - shared) for x in ours.tolist()]:
            raise problem_at(block[0].line, f"matrix {j + 1} does not belong to component {j + 1}")
    return rule


def _packed(row: Row, lowest_first: bool) -> Row:
    if not 0 < len(row.values) <= 65 or max(row.values) > 1:
        raise problem_at(row.line, "up to 65 coefficients, each 0 or 1, belong here")
    bits = row.values[::-1] if lowest_first else row.values
    return Row(row.line, [int("".join(map(str, bits)), 2)])
