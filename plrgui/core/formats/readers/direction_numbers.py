"""Sobol' direction numbers: Joe and Kuo's layout, LDData's `soboljk` and `sobol`, and LatNet's.

There is a line for each coordinate from the second on. In Joe and Kuo's layout it holds j, the
polynomial's degree, its inner coefficients and the initial numbers. Copies of it may count j
from 0 or 1, and may have a line of degree 0 for the first coordinate. In `sobol` a line holds the
initial numbers alone, for the primitive polynomials in order. LatNet Builder puts s and k first,
with the interlacing factor and the number of components between them if there is one.
"""

import re
from itertools import takewhile

import numpy as np

from plrgui.core.formats.readers.rows import (
    Row,
    in_range,
    numbered_lines,
    problem_at,
    require_count,
    row_of,
)
from plrgui.core.pointsets.interlacing import MAX_INTERLACING
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.polynomials import degree
from plrgui.core.pointsets.primitives import first_primitives
from plrgui.core.pointsets.sobol import MAX_SOBOL_S, columns_by_recurrence
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, MAX_S

_COLUMN_NAMES = re.compile(
    r'^[ \t"]*d[\s,;"]+s[\s,;"]+a[\s,;"]+m_?i\b.*|^###\s+0$', re.IGNORECASE | re.MULTILINE
)
"""Joe and Kuo's, or the line for the first coordinate in LatNet Builder's copy of theirs."""
_TITLE = re.compile(r"^\W*sobol(?:jk)?\W*$|^\W*(?:parameters|initial direction)\b.* for sobol")
_STATED_S = re.compile(r"^#\s*([0-9]{1,9}) dimensions\s*$", re.MULTILINE)


def is_recognised(text: str) -> bool:
    opening = text[:20_000].lower()
    lines = [line.strip() for line in opening.split("\n")]
    if any(re.fullmatch(r"\W*(?:plattice|dnet)\W*", line) for line in lines):
        return False
    if _COLUMN_NAMES.search(opening) or any(map(_TITLE.search, lines)):
        return True
    try:
        first = _without_identity([row_of(*line) for line in numbered_lines(opening)[:4]])
    except InputError:
        return False
    rows = [row.values for row in first]
    if [len(row) for row in rows[:3]] == [1, 2, 3]:
        return rows[0] == [1] and all(number % 2 for row in rows for number in row)
    # Matrices would all be equally long.
    is_ragged = len(set(map(len, rows))) > 1 and min(map(len, rows)) > 3
    return is_ragged and all(
        row[:2] == [j, len(row) - 3] for j, row in enumerate(rows[:2], rows[0][0])
    )


def _without_identity(rows: list[Row]) -> list[Row]:
    """Drop any line for the first coordinate, which has no polynomial."""
    first = rows[0].values if len(rows) > 1 else []
    is_identity = first[:3] in ([0, 0, 0], [1, 0, 0]) and set(first[3:]) <= {1}
    return rows[1:] if is_identity or first == [0] else rows


def read(text: str) -> DigitalNet:
    names = _COLUMN_NAMES.search(text[:20_000])
    if names:  # a licence may come before it
        text = "\n" * text.count("\n", 0, names.end()) + text[names.end() :]
    rows = _without_identity([row_of(*line) for line in numbered_lines(text)])
    if not rows:
        raise problem_at(text.count("\n") + 1, "the file ends before its first direction number")
    header = list(takewhile(lambda row: len(row.values) == 1, rows))
    has_polynomials = len(header) < len(rows) and len(rows[len(header)].values) > 2
    is_of_one_coordinate = (
        len(rows) == 2 and [row.values for row in header][:1] == [[1]] and len(header) == 2
    )
    if not has_polynomials and not is_of_one_coordinate:
        header = header[:-1]  # the second coordinate has one number
    body = rows[len(header) :]
    m, factor, count = _sizes(header)
    if count is None and (stated := _STATED_S.search(text[:20_000])):
        count = int(stated[1])
    if count is not None:
        require_count(body, max(0, count - 1), "lines of direction numbers", rows[0].line)
    return (_with_polynomials if has_polynomials else of_initial_numbers)(body, m, factor)


def of_initial_numbers(rows: list[Row], m: int, factor: int) -> DigitalNet:
    if len(rows) >= MAX_SOBOL_S:
        raise problem_at(
            rows[MAX_SOBOL_S - 1].line,
            f"without their polynomials, at most {MAX_SOBOL_S:,} coordinates are read",
        )
    return _net(first_primitives(len(rows)).tolist(), rows, m, factor)


def _sizes(header: list[Row]) -> tuple[int, int, int | None]:
    """m, the interlacing factor and the number of components."""
    if not header:
        return MAX_NET_M, 1, None
    if len(header) > 4:
        raise problem_at(header[4].line, "direction numbers belong here")
    factor, count = 1, in_range(header[0], "s", 1, MAX_S)
    if len(header) > 2:
        factor = in_range(header[1], "the interlacing factor", 1, MAX_INTERLACING)
        count = in_range(header[2], "the number of components", factor * count, factor * count)
    m = in_range(header[-1], "k", 1, 64) if len(header) % 2 == 0 else MAX_NET_M
    return min(m, MAX_NET_M), factor, count


def _with_polynomials(rows: list[Row], m: int, factor: int) -> DigitalNet:
    polynomials = []
    for j, (line, values) in enumerate(rows, min(2, rows[0].values[0])):
        if values[0] != j:
            raise problem_at(line, f"the direction numbers of coordinate {j} belong here")
        if len(values) < 4 or not 1 <= values[1] <= MAX_NET_M:
            raise problem_at(line, f"j, a degree up to {MAX_NET_M}, a and the m_i belong here")
        if values[2] >> values[1] - 1:
            raise problem_at(line, f"a = {values[2]} is too large for the degree {values[1]}")
        polynomials.append(2 ** values[1] + 2 * values[2] + 1)
    return _net(polynomials, [Row(line, values[3:]) for line, values in rows], m, factor)


def _net(polynomials: list[int], rows: list[Row], m: int, factor: int) -> DigitalNet:
    initial = np.ones((len(rows), MAX_NET_M), np.int64)
    for numbers, polynomial, (line, values) in zip(initial, polynomials, rows, strict=True):
        if len(values) != degree(polynomial):
            raise problem_at(
                line, f"there are {len(values)} direction numbers where {degree(polynomial)} belong"
            )
        for c, value in enumerate(values, 1):
            if value % 2 == 0 or value >> c:
                raise problem_at(line, f"m_{c} is {value}, but must be odd and below {2**c}")
        numbers[: len(values)] = values
    return DigitalNet(columns_by_recurrence(np.array(polynomials, np.int64), initial, m), m, factor)
