"""Formulas in files of release 1.0, which chose one of two readings where we now ask."""

import re

from plrgui.core.support.errors import InputError
from plrgui.core.text.notation import TwoReadingsError, with_decimal_points
from plrgui.core.weights.reading.as_weights import as_weights
from plrgui.core.weights.reading.list_arithmetic import is_joined
from plrgui.core.weights.reading.tables.cells import without_comments

_LONGEST_FORMULAS = 16_000
_JOINABLE = re.compile(r"[^:|]+")
_IMPLIED_PRODUCT = re.compile(
    r"((?<![\w.])[0-9.]+(?=[jk(])|[)\]}!⁰¹²³⁴⁵⁶⁷⁸⁹ʲᵏ](?=\s*[a-z(\[{]))", re.IGNORECASE
)


def spelled_out(formula: str) -> str:
    """Write a formula as that release read it, with every product and separator explicit."""
    formula = _IMPLIED_PRODUCT.sub(r"\1*", formula)
    return formula if ";" in formula else re.sub(r"(?<=[0-9]),(?=[0-9])", ", ", formula)


def saved_weights(text: str, s: int) -> str:
    """Return text that gives the weights which this text gave when it was saved."""
    if len(text) > _LONGEST_FORMULAS:
        return text
    text = _JOINABLE.sub(_with_round_brackets, text)
    if re.search("[jk(!]", text, re.IGNORECASE):
        try:
            as_weights(text, s)
        except TwoReadingsError:
            text = without_comments(text)
            has_calls = re.search("min|max", text, re.IGNORECASE)
            return spelled_out(text if has_calls else with_decimal_points(text))
        except InputError:
            pass  # whoever uses the text reports that
    return text


def _with_round_brackets(part: re.Match[str]) -> str:
    """Keep `[0.1]*4` at 0.4. That release had no s, so `[0.1]*s` stays a list."""
    if is_joined(part[0]) and "s" not in part[0]:
        return part[0].replace("[", "(").replace("]", ")")
    return part[0]
