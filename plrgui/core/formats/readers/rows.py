"""Text as numbered rows of whole numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_NET_M, MAX_S

MAX_LINES = (MAX_INTERLACING + 1) * MAX_S

_COMMENT = re.compile(r"#|//|%")
_SEPARATORS = re.compile(r"[\s,;\"\[\]]+")
_WHOLE = re.compile(r"(?:0|[1-9][0-9]{0,19})(?:\.0+)?")
_SCIENTIFIC = re.compile(r"[0-9](?:\.([0-9]{1,30}))?e\+?([0-9]{1,2})", re.IGNORECASE)


class Row(NamedTuple):
    """The whole numbers on one line of a file, with that line's number."""

    line: int
    values: list[int]


def problem_at(line: int, cause: str) -> InputError:
    return InputError(f"Line {line}: {cause}.")


def without_comment(text: str) -> str:
    return _COMMENT.split(text, 1)[0].strip()


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """Return the lines that hold more than a comment, each with its number."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"There are more than {MAX_LINES:,} lines; s is at most {MAX_S:,}.")
    lines = map(without_comment, text.split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip(',;" \t')]


def whole(word: str, line: int) -> int:
    if (written := _SCIENTIFIC.fullmatch(word)) and (value := Decimal(word)) == int(value):
        if len(written[1] or "") < int(written[2]) or value > 2**53:
            raise problem_at(line, f"{quoted(word)} may have lost digits: write it in full")
        return int(value)
    if not _WHOLE.fullmatch(word):
        raise problem_at(line, f"{quoted(word)} is not a whole number of up to 20 digits")
    return int(word.partition(".")[0])


def row_of(number: int, line: str) -> Row:
    words = [word for word in _SEPARATORS.split(line, MAX_S + 2) if word]
    if not words:
        raise problem_at(number, "a number belongs here")
    if len(words) > MAX_S:
        raise problem_at(number, f"it has more than {MAX_S:,} numbers")
    return Row(number, [whole(word, number) for word in words])


def in_range(row: Row, name: str, low: int, high: int) -> int:
    if len(row.values) != 1:
        raise problem_at(
            row.line, f"{name} belongs here, alone, but there are {len(row.values)} numbers"
        )
    if not low <= row.values[0] <= high:
        raise problem_at(row.line, f"{name} is {row.values[0]}, but must be from {low} to {high:,}")
    return row.values[0]


def require_count(rows: list[Row], s: int, things: str, header_end: int) -> None:
    if len(rows) < s:
        last = rows[-1].line if rows else header_end
        raise problem_at(last, f"the file ends after {len(rows):,} of its {s:,} {things}")
    if len(rows) > s:
        raise problem_at(rows[s].line, f"there are {len(rows):,} {things}, but s = {s:,}")


def rule_from(
    modulus: Row, components: list[Row], m: int | None = None, interlacing: int = 1
) -> PolynomialLatticeRule:
    p = in_range(modulus, "the modulus", 2, 2 ** (MAX_NET_M + 1) - 1)
    degree = polynomials.degree(p)
    if m is not None and degree != m:
        raise problem_at(
            modulus.line, f"the modulus {p} has degree {degree}, but the file says m = {m}"
        )
    vector = [
        in_range(row, f"component {j}", 1, 2**degree - 1) for j, row in enumerate(components, 1)
    ]
    return PolynomialLatticeRule(p, vector, interlacing)


def require_columns(rows: list[Row], m: int, digits: int) -> None:
    for row in rows:
        if len(row.values) != m:
            raise problem_at(row.line, f"the matrix has {len(row.values)} columns where {m} belong")
        if max(row.values) >> digits:
            raise problem_at(row.line, f"{max(row.values)} does not fit in {digits} binary digits")


def net_from(rows: list[Row], m: int, digits: int, interlacing: int = 1) -> DigitalNet:
    require_columns(rows, m, digits)
    # Later columns only matter past 2^32 points.
    return DigitalNet([row.values[:MAX_NET_M] for row in rows], digits, interlacing)


def of_coefficients(row: Row) -> Row:
    """Make a polynomial from its coefficients, the constant term first."""
    return Row(row.line, [_packed(row.values[::-1], row.line)])


def net_of_bits(blocks: list[list[Row]], interlacing: int = 1) -> DigitalNet:
    """Make the net whose matrices are written out in bits, one block of rows each."""
    digits, m = len(blocks[0]), len(blocks[0][0].values)
    matrices = []
    for block in blocks:
        if len(block) != digits:
            raise problem_at(
                block[0].line, f"the matrix has {len(block)} rows where {digits} belong"
            )
        require_columns(block, m, 1)
        columns = zip(*(row.values for row in block), strict=True)
        matrices.append(Row(block[0].line, [_packed(x, block[0].line) for x in columns]))
    return net_from(matrices, m, digits, interlacing)


def blocks_of(rows: list[Row]) -> list[list[Row]]:
    """Group the rows into blocks that no other line interrupts."""
    blocks: list[list[Row]] = []
    for row in rows:
        if not blocks or row.line > blocks[-1][-1].line + 1:
            blocks.append([])
        blocks[-1].append(row)
    return blocks


def _packed(bits: Sequence[int], line: int) -> int:
    if not 0 < len(bits) <= 65 or max(bits) > 1:
        raise problem_at(line, "up to 65 coefficients, each 0 or 1, belong here")
    return int("".join(map(str, bits)), 2)
