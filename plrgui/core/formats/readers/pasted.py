"""A modulus and a vector as people copy them from a paper or a program."""

import re

from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_S

_LABELLED = re.compile(
    r"\b(?:modulus|p)\s*(?:[=:]|<-)?\s*(?P<modulus>[0-9x][^\n,;=:]{0,400}?)[\s,;]+"
    r"(?:generating\s+)?(?:vector|q)\s*(?:[=:]|<-)?(?P<vector>.*)",
    re.IGNORECASE | re.DOTALL,
)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[,\s][0-9]{3}){1,3}")
_FINAL_FACTOR = re.compile(r"interlacing\s*[=:]\s*([0-9]{1,3})\s*$", re.IGNORECASE)


def split(text: str) -> tuple[str, str] | None:
    """Return the modulus and the vector, if the text labels them or is just those two lines."""
    if match := _LABELLED.match(text.strip()):
        return match["modulus"], match["vector"]
    lines = [line.strip() for line in text.strip().split("\n", 2)]
    if (
        len(lines) == 2
        and re.fullmatch(r"[0-9a-fx^+ ]+", lines[0])
        and re.search("[, \t]", lines[1])
    ):
        return (lines[0], lines[1]) if not re.search(r"[0-9] +[0-9]", lines[0]) else None
    return None


def read(modulus: str, vector: str) -> PolynomialLatticeRule:
    p = polynomials.parse(modulus)
    if len(vector) > 40 * MAX_S:
        raise InputError(f"The vector is too long: s is at most {MAX_S:,}.", "vector")
    factor = 1
    if stated := _FINAL_FACTOR.search(vector[-60:]):
        vector, factor = vector[: -len(stated[0])].rstrip(" \n,;"), int(stated[1])
    bare = re.sub(r"^\s*(?:c\(|[\[({])|[\])};\s]{1,20}$", "", vector)
    _refuse_grouped_digits(bare, p)
    words = re.split(r"[\s,;]+", re.sub(r" ?\+ ?", "+", bare).strip(" \t\n,;"), maxsplit=MAX_S + 1)
    if words == [""]:
        raise InputError("The vector is empty. Write it like 1, 800, 839.", "vector")
    if vector.count("[") + vector.count("(") != vector.count("]") + vector.count(")"):
        raise InputError("The vector is cut short: its bracket is not closed.", "vector")
    return PolynomialLatticeRule(p, [polynomials.parse(word, "vector") for word in words], factor)


def _refuse_grouped_digits(vector: str, modulus: int) -> None:
    """Refuse a comma that may group thousands, as in `1; 2,627` with a large modulus."""
    vector = vector.strip(" \t\n,;")
    separator = next((x for x in (";", "\t", r",?\s*\n", r",\s", " ") if re.search(x, vector)), "")
    entries = [entry.strip() for entry in re.split(separator, vector)] if separator else []
    grouped = [entry for entry in entries if not entry.isdecimal()]
    if grouped and all(
        _THOUSANDS.fullmatch(entry)
        and int(re.sub(r"\D", "", entry)).bit_length() < modulus.bit_length()
        for entry in grouped
    ):
        raise InputError(
            f"{quoted(grouped[0])} may be one component or several. Write the numbers without "
            "separators of thousands, and with one kind of sign between them.",
            "vector",
        )
