"""Lists that Python joins and repeats, as in `[1] + [0.1] * (s - 1)`."""

import re

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_S
from plrgui.core.text.formulas import Formula
from plrgui.core.text.notation import TwoReadingsError

_LONGEST = 2000
_LIST = r"\[([-+*/^().,0-9es ]+)\]"
_COUNT = r"([0-9]+|s|\([-+0-9s ]+\))"
_TERM = re.compile(rf"(?:{_COUNT} *\* *)?{_LIST}(?: *\* *{_COUNT})?")
_SUM = re.compile(rf"{_TERM.pattern}(?: *\+ *{_TERM.pattern})*")
_OTHER_ARITHMETIC = re.compile(r"\[[-.0-9e]+(?:(?:[,;] *| +)[-.0-9e]+){2,}\]'? *\.?[-+*/^]")


def is_joined(text: str) -> bool:
    text = text.strip()
    is_sum = len(text) <= _LONGEST and bool(_SUM.fullmatch(text))
    return is_sum and not re.fullmatch(_LIST, text)


def joined(text: str, s: int) -> list[float] | None:
    """Return the list that Python would make, if it has s entries. Else `[0.1] * 4` is 0.4."""
    if not is_joined(text):
        if _OTHER_ARITHMETIC.search(text[:_LONGEST]):
            raise InputError(
                "Arithmetic on a list is not read. Write the numbers out, or give a formula.",
                "weights",
            )
        return None
    values: list[float] = []
    for before, entries, after in _TERM.findall(text):
        count = int(min(_value(before or "1", s), MAX_S) * min(_value(after or "1", s), MAX_S))
        part = [_value(entry, s) for entry in entries.strip(", ").split(",")]
        too_many = (s + 1 - len(values)) // len(part) + 1  # further copies would only fill memory
        values += part * min(count, too_many)
    if len(values) != s:
        raise TwoReadingsError(
            f"{quoted(text)} can be read in two ways. As a list of Python's it must have "
            f"s = {s:,} entries, as [0.1]*s has; for arithmetic, use round brackets.",
            "weights",
        )
    return values


def _value(text: str, s: int) -> float:
    return float(Formula(text, ("s",), "A list may use only s", "weights").portably({"s": s}))
