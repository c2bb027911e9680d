"""The spelling of listed subsets: `{1,2}=1 {2,3}=0.5`, or rows pasted from a table."""

import math
import re

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.text.numbers import read_number
from plrgui.core.text.symbols import plain_symbols

MAX_MEMBERS = 1_000_000

_ENTRY = re.compile(r"\{([^{}]*)\}[\s\"]*[=:,;]?([^{}]*)")
_RANGE = re.compile(r"([0-9]{1,9})(?:(?:\.\.|-)([0-9]{1,9}))?")


def subset_rows(text: str) -> list[tuple[str, str]]:
    """Return the coordinates and the weight of each entry, still as text."""
    text = plain_symbols(text).strip()
    if "{" not in text and "}" not in text:
        rows = [re.split(r"[\t=:;]", line.strip()) for line in text.splitlines() if line.strip()]
        if len(rows) > 1 and not re.search("[0-9]", "".join(rows[0])):
            rows = rows[1:]
        for number, cells in enumerate(rows, 1):
            if len(cells) < 2:
                raise _malformed(number, cells[0])
        return [(" ".join(cells[:-1]).strip(' "'), cells[-1].strip()) for cells in rows]
    entries: list[tuple[str, str]] = []
    position = 0 if re.match(r"[^{]*[0-9}]", text) else text.index("{")
    while position < len(text):
        match = _ENTRY.match(text, position)
        if not match or text[match.end() :][:1] == "}":
            raise _malformed(len(entries) + 1, text[position : position + 200])
        entries.append((match[1].strip(), match[2].strip(' \t\n,;"')))
        position = match.end()
    return entries


def read_subsets(text: str, s: int) -> dict[tuple[int, ...], float]:
    if text.count("{") > MAX_MEMBERS // 4:
        raise _too_many()
    subsets: dict[tuple[int, ...], float] = {}
    members = 0
    for number, (coordinates, weight) in enumerate(subset_rows(text), 1):
        try:
            subset = _subset(coordinates, s)
            if subset in subsets:
                raise InputError("is listed twice")
            subsets[subset] = _weight(weight)
        except InputError as problem:
            shown = quoted("{" + coordinates + "}")
            raise InputError(f"Subset {number}, {shown}, {problem}.", "weights") from None
        members += len(subset)
        if members > MAX_MEMBERS:
            raise _too_many()
    if not subsets:
        raise InputError("List at least one subset, like {1,2}=0.5.", "weights")
    return subsets


def _subset(text: str, s: int) -> tuple[int, ...]:
    members: set[int] = set()
    for item in re.split(r"\s*[,;]\s*|\s+", text.strip()):
        match = _RANGE.fullmatch(item)
        if not match:
            raise InputError(
                f"has {quoted(item)} where a coordinate belongs" if text else "is empty"
            )
        first, last = int(match[1]), int(match[2] or match[1])
        if first == 0:
            raise InputError("has coordinate 0, but coordinates count from 1")
        if max(first, last) > s:
            raise InputError(f"has coordinate {max(first, last)}, which is past s = {s}")
        if last < first:
            raise InputError(f"has the range {item}, which runs backwards")
        if twice := members.intersection(range(first - 1, last)):
            raise InputError(f"has coordinate {min(twice) + 1} twice")
        members.update(range(first - 1, last))
    return tuple(sorted(members))


def _weight(text: str) -> float:
    value = read_number(text)
    if value is None:
        raise InputError(
            f"has {quoted(text)} where its weight belongs" if text else "has no weight"
        )
    if not 0 <= value < math.inf:
        raise InputError(
            f"has the weight {quoted(text)}, but weights must be finite and at least 0"
        )
    return value


def _malformed(number: int, text: str) -> InputError:
    return InputError(
        f"Subset {number}, at {quoted(text)}, is not of the form {{1,2}}=0.5.", "weights"
    )


def _too_many() -> InputError:
    return InputError(
        f"There are too many subsets: the limits are {MAX_MEMBERS // 4:,} subsets and "
        f"{MAX_MEMBERS:,} members in all. Order-dependent or POD weights may say the same.",
        "weights",
    )
