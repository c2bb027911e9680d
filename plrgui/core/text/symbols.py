"""Mathematical text as people type and paste it, brought to one ASCII spelling."""

import re
import unicodedata

_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ʲᵏˢⁱⁿᴶᴷ]+")
_FRACTION = re.compile("([0-9]{0,9})([¼-¾⅐-⅞])")
_NAMED_SIGN = re.compile(r"(?<=[^\W\d])(?=[π√])|(?<=[π√])(?=\w)")
_SYMBOLS = str.maketrans(
    dict.fromkeys("−–—\u2010\u2011", "-")
    | dict.fromkeys("×·⋅\u2217", "*")
    | dict.fromkeys("÷\u2044\u2215", "/")
    | dict.fromkeys("\ufeff\u200b", "")
    | {"π": "pi", "≤": "<=", "≥": ">=", "√": "sqrt"}
)


def plain_symbols(text: str) -> str:
    """Return the text in lower case, with `^` for every kind of power and ASCII for other signs."""
    return plain_signs(text).lower()


def plain_signs(text: str) -> str:
    """Respell the text as `plain_symbols` does, but keep the case of its letters."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda raised: f"^({raised[0]})", text)
        text = unicodedata.normalize("NFKC", _FRACTION.sub(_as_quotient, text))
        text = _NAMED_SIGN.sub(" ", text).translate(_SYMBOLS)
    return text.replace("**", "^")


def _as_quotient(mixed: re.Match[str]) -> str:
    """Write a mixed fraction such as 1½ as (3/2)."""
    above, below = map(int, unicodedata.normalize("NFKC", mixed[2]).split("\u2044"))
    return f"({int(mixed[1] or 0) * below + above}/{below})"
