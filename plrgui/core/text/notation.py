"""Formulas in the notation of LaTeX, MATLAB and NumPy, respelled in ours.

All of it works on text that has been through `plain_symbols`.
"""

import re
from typing import NamedTuple

from plrgui.core.support.errors import InputError, quoted

_LONGEST = 8000
_FUNCTION = r"(?:exp|log2|log10|log|ln|sqrt|sin|cos|tanh|tan)"
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\$|\\[()\[\]]|\\(?:left|right|bigg?[lr]?|displaystyle)(?![a-z])", ""),
        (r"\\[,;:! ]|\\q?quad\b", " "),
        (r"\\(?:mathrm|operatorname|text)\s*\{\s*([a-z]+)\s*\}", r" \1 "),
        (r"\\(?:cdot|times)(?![a-z])", "*"),
        (r"\\leq?(?![a-z])", "<="),
        (r"\\geq?(?![a-z])", ">="),
        (r"\\([{}])", r"\1"),
        (r"\{,\}", "."),
        (r"\\l(floor|ceil)(?![a-z])", r" \1("),
        (r"\\r(?:floor|ceil)(?![a-z])", ")"),
        (r"\\log_(?:\{(2|10)\}|(2))", r" log\1\2 "),
        (rf"\\({_FUNCTION}|pi|min|max)(?![a-z])", r" \1 "),
        (r"\b(?:np|numpy|math)\.(?=[a-z])", ""),
        (r"\b(min|max)imum\b", r"\1"),
        (r"\bpower\b", "pow"),
        (r"\.([*/^])", r"\1"),
    )
]
_FRACTION = re.compile(r"\\[dt]?frac(?![a-z])")
_HIGHER_ROOT = re.compile(r"\bsqrt\s*\[([^\[\]]+)\]\s*(?=\{)")
_RAISED_FUNCTION = re.compile(rf"\b({_FUNCTION})\s*\^\s*([0-9]|[({{][0-9.]+[)}}])\s*(?=[({{])")
_ATOM = r"(?:[0-9]+(?:\.[0-9]+)?|[a-z][a-z0-9_]*)"
_BARE_ARGUMENT = re.compile(rf"\b({_FUNCTION})\s+({_ATOM})(?=\s*(?:$|[-+*,;)\]}}]))")
_BARE_ROOT = re.compile(rf"\bsqrt\s+({_ATOM})(?=\s*[/^])")

_INNER_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_POSSIBLE_DECIMAL = re.compile(r"(?<![\w.])(?=([0-9]+),[0-9]+(?![0-9.]))")
_OF_SEVERAL = re.compile(r"(?<![a-z])(min|max|pow|log)\s*$")


class TwoReadingsError(InputError):
    """Text that people would read in different ways."""


class _Call(NamedTuple):
    """A call of a function of several arguments, with the places of its commas."""

    name: str
    commas: list[int]


def plain_formula(text: str) -> str:
    """Respell a formula from LaTeX, MATLAB or NumPy in the notation that `Formula` reads."""
    if len(text) > _LONGEST:
        return text  # `Formula` refuses it
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    for fraction in reversed(list(_FRACTION.finditer(text))):
        above, rest = _first_group(text[fraction.end() :])
        below, rest = _first_group(rest)
        text = f"{text[: fraction.start()]}({_enclosed(above)}/{_enclosed(below)}){rest}"
    for root in reversed(list(_HIGHER_ROOT.finditer(text))):
        argument, rest = _first_group(text[root.end() :])
        text = f"{text[: root.start()]}({_enclosed(argument)}^(1/{_enclosed(root[1])})){rest}"
    for raised in reversed(list(_RAISED_FUNCTION.finditer(text))):
        argument, rest = _first_group(text[raised.end() :])
        text = f"{text[: raised.start()]}{raised[1]}({argument})^{raised[2]}{rest}"
    text = _BARE_ROOT.sub(r"sqrt(\1)", _BARE_ARGUMENT.sub(r"\1(\2)", text))
    return " ".join(text.split())


def with_decimal_points(text: str) -> str:
    return _INNER_COMMA.sub(".", text)


def with_commas_read(text: str, setting: str) -> str:
    """Turn decimal commas into points, and leave those between a function's arguments."""
    if ";" in text or len(text) > _LONGEST:
        return with_decimal_points(text)
    separators = _argument_commas(text)
    signs = list(text)
    for number in _POSSIBLE_DECIMAL.finditer(text):
        comma = number.end(1)
        call = separators.get(comma)
        if call is None:
            signs[comma] = "."
        elif _may_be_decimal(text, number[1], call):
            raise TwoReadingsError(
                f"The formula {quoted(text)} can be read in two ways: a comma may be a decimal "
                "comma or a separator. Write decimal points, and a space after each comma.",
                setting,
            )
    return "".join(signs)


def _may_be_decimal(text: str, whole_part: str, call: _Call) -> bool:
    if len(call.commas) == 1:
        return call.name == "log"  # the others need their second argument
    return whole_part == "0" or any(text[place + 1 :][:1] == " " for place in call.commas)


def _argument_commas(text: str) -> dict[int, _Call]:
    """Map the place of each comma directly inside min, max, pow or log to that call."""
    found: dict[int, _Call] = {}
    calls: list[_Call | None] = []
    for place, sign in enumerate(text):
        if sign in "([{":
            name = _OF_SEVERAL.search(text[max(0, place - 8) : place])
            calls.append(_Call(name[1], []) if name else None)
        elif sign in ")]}" and calls:
            calls.pop()
        elif sign == "," and calls and (call := calls[-1]):
            call.commas.append(place)
            found[place] = call
    return found


def _first_group(text: str) -> tuple[str, str]:
    """Split the text into what its opening bracket holds, or else its first sign, and the rest."""
    text = text.lstrip()
    depth = 0
    for place, sign in enumerate(text):
        if sign in "({":
            depth += 1
        elif sign in ")}":
            depth -= 1
        if depth <= 0:
            return (text[1:place] if place else sign), text[place + 1 :]
    return text, ""


def _enclosed(text: str) -> str:
    return text.strip() if re.fullmatch(_ATOM, text.strip()) else f"({text.strip()})"
