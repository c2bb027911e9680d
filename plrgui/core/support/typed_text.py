"""Mathematical text as people type and paste it, brought to one ASCII spelling."""

import re
import unicodedata

_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ʲᵏ]+")
_SYMBOLS = str.maketrans(
    dict.fromkeys("−–—\u2010\u2011", "-")
    | dict.fromkeys("×·⋅\u2217", "*")
    | dict.fromkeys("÷\u2044\u2215", "/")
    | dict.fromkeys("\ufeff\u200b", "")
    | {"π": "pi", "≤": "<=", "≥": ">=", "√": "sqrt"}
)


def plain_symbols(text: str) -> str:
    """Lower case, with `^` for every kind of power and ASCII for other signs."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda raised: f"^({raised[0]})", text)
        text = unicodedata.normalize("NFKC", text).translate(_SYMBOLS)
    return text.lower().replace("**", "^")
