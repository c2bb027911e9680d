"""Single numbers and one-line lists of them, with decimal points or decimal commas."""

import re

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.text.formulas import Formula
from plrgui.core.text.notation import with_decimal_points

_NUMBER = re.compile(
    r"[+-]?(?:(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]+)?|inf(?:inity)?|nan)"
)
_ARITHMETIC = re.compile(r"[-+(]*[0-9.][-+*/^!().0-9e ]*")
_DATE_OR_PAIR = re.compile(r"[0-9]+([-/])[0-9]+\1[0-9]+|\S+ +[-+][0-9.]\S*")


def read_number(cell: str) -> float | None:
    """Read a number such as `0.5`, `0,5`, `5e-1`, `50%` or `1/2`, or return None."""
    cell = cell.strip(" \t\"'")
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    if cell.endswith("%") and _NUMBER.fullmatch(digits := cell[:-1].rstrip()):
        return float(digits.replace(",", ".")) / 100
    if cell[:1].isalpha():
        return None
    cell = with_decimal_points(cell)
    if _ARITHMETIC.fullmatch(cell) and not _DATE_OR_PAIR.fullmatch(cell):
        try:
            return float(Formula(cell, (), "", "weights").portably({}))
        except InputError:
            return None
    return None


def split_list(text: str, needed: int | None) -> list[str]:
    """Split a one-line list into its entries. `needed` is its full length, if that is known.

    A comma between two digits may be a decimal comma or a separator. Where the rest of the line
    does not tell, neither is guessed.
    """
    text = re.sub(r"\s*([*/^])\s*", r"\1", text.strip().rstrip(",; \t"))
    if re.search(r"[;\t]", text):
        return [cell.strip() for cell in re.split(r"[;\t]", text)]
    by_comma = re.split(r"\s*,\s*|\s+", text)
    if "." in text and not re.search(r"(?<![0-9.])0,[0-9]+(?![0-9]*\.)\s", text + " "):
        return by_comma
    by_space = re.split(r"\s*,\s+|\s+,?", text)
    if by_space == by_comma or any(read_number(cell) is None for cell in by_space):
        if len(by_comma) > 1 and any(re.match("0[0-9]", cell) for cell in by_comma):
            raise _ambiguous(text)
        return by_comma
    if len(by_space) == 1 and "." in text:
        return by_comma
    leading_zero = any(re.match("0[0-9]", cell) for cell in by_comma)
    if leading_zero or (len(by_space) > 1 and not re.search(r",\s|\s,", text)):
        return by_space
    if needed is not None and len(by_space) > 1 and len(by_comma) == needed:
        raise _ambiguous(text)
    if needed is not None and (len(by_comma) < needed or 1 < len(by_space) == needed):
        return by_space
    raise _ambiguous(text)


def _ambiguous(text: str) -> InputError:
    return InputError(
        f"In {quoted(text)} a comma may be a decimal comma or a separator. Write decimal points "
        "(1.5), or separate the weights with semicolons (1; 5).",
        "weights",
    )
