"""Weights as a formula in an index, in the ways that papers and programs write one."""

import math
import re

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.text.notation import TwoReadingsError, plain_formula, with_commas_read

_NAME = re.compile(
    r"\s*(?:\$+|\\[(\[])?\s*(?:\\?(?![jkmnse]\b|orders?\b|sep\b)[^\W\d_][^\W_]*(?:_[^\W_]{2,})*"
    r"(?:_?[{(\[]\s*(?P<bracketed>[a-z])\s*[})\]]|_(?P<subscript>[a-z]))?\s*(?::?=|<-)|=|weights?:)(?!=)"
)
_LAMBDA = re.compile(r"lambda\s+(?P<index>[a-z])\s*:(?P<body>.*)")
_COMPREHENSION = re.compile(
    r"(?:(?:np|numpy)\.array\()?\[(?P<body>.*)\sfor\s+(?P<index>[a-z])\s+in\s+"
    r"(?P<range>range\([-+,0-9s ]+\))\s*\]\)?"
)
_STATED_RANGE = re.compile(
    r"(?:,\s*(?:for\s)?|\sfor\s)\s*[a-z]\s*=\s*1\s*(?:,\s*2\s*)?,?\s*(?:\.\.\.?|:|\\l?dots)\s*,?\s*s$"
)
_END = r"(?P<end>s(?:[-+]1)?|[0-9]{1,9})"
_COLON_RANGE = re.compile(rf"[(\[](?P<first>[01]):{_END}[)\]]")
_ARANGE = re.compile(rf"\barange\((?:(?P<first>[01])(?:\.0?)?,)?{_END}(?:,dtype=\w+)?\)")
_ONES = re.compile(r"\bones\((?:1,s|s,1|s)\)")
_REPEATED = re.compile(r"\brep\(([0-9.e-]+),s\)|\bfull\(s,([0-9.e-]+)\)")
_FRACTION_IN_EXPONENT = re.compile(r"\b([jk])\^(-?[0-9])/([2-4])(?![0-9.^!])")
_NUMBER = r"(?<![\w.])([0-9]+\.?[0-9]*|\.[0-9]+)"


def without_name(text: str) -> str:
    """Return what follows `γ_j =`, `w <-` or a spreadsheet's `=`."""
    name = _NAME.match(text[:200])
    return text[name.end() :] if name else text


def in_our_notation(text: str, index: str, s: int) -> str:
    name = _NAME.match(text[:200])
    theirs = name and (name["bracketed"] or name["subscript"])
    text = plain_formula(without_name(text)).rstrip(",; ")
    if loop := _LAMBDA.fullmatch(text) or _COMPREHENSION.fullmatch(text):
        theirs, text = loop["index"], loop["body"].strip()
    text = _STATED_RANGE.sub("", text).replace(")'", ")").replace("]'", "]").removesuffix(".")
    if theirs == "i":  # j and k are never exchanged, since they tell coordinates from orders
        text = re.sub(r"(?<![a-z])i\b", index, text)
    if loop and loop.re is _COMPREHENSION:
        text = _with_range(text, loop["range"], index, s)
    text = with_commas_read(_with_index(text, index, s), "weights")
    _refuse_lost_caret(text, index)
    return text


def about_exponents(text: str) -> tuple[str, ...]:
    """Warn that `j^-3/2` divides last, as in every language, though by hand it is a power."""
    if power := _FRACTION_IN_EXPONENT.search(text[:8000]):
        base, above, below = power.groups()
        if math.gcd(int(above), int(below)) == 1:
            divided, raised = f"({base}^{above})/{below}", f"{base}^({above}/{below})"
            return (f"{power[0]} is read as {divided}. For a fractional power, write {raised}.",)
    return ()


def _with_range(body: str, loop_range: str, index: str, s: int) -> str:
    """Rewrite the body of a loop, which may count from 0, as a formula in the index."""
    counter = _with_index(loop_range.replace("range", "arange"), index, s)
    if "range" in counter:
        raise InputError(f"The loop must count from 0 or 1, not {quoted(loop_range)}.", "weights")
    return re.sub(rf"(?<![a-z]){index}\b", counter, body)


def _with_index(text: str, index: str, s: int) -> str:
    """Put the index in the place of a program's vector of all its values."""
    packed = re.sub(r" ?([-+,:=]) ?", r"\1", text)

    def counting(match: re.Match[str]) -> str:
        first = int(match["first"] or 0)
        end = {"s": s, "s+1": s + 1, "s-1": s - 1}.get(match["end"])
        count = (int(match["end"]) if end is None else end) - first + (match.re is _COLON_RANGE)
        if count < s:
            raise InputError(
                f"{s:,} weights are needed, but {quoted(match[0])} has {max(count, 0):,} values.",
                "weights",
            )
        return f"({index})" if first else f"({index}-1)"

    replaced = _ARANGE.sub(counting, _COLON_RANGE.sub(counting, packed))
    replaced = _REPEATED.sub(r"(\1\2)", _ONES.sub("(1)", replaced))
    if replaced == packed:
        return text
    return re.sub(rf"(?<=[-+*/^(])\({index}\)|^\({index}\)", index, replaced)


def _refuse_lost_caret(text: str, index: str) -> None:
    """Refuse text such as 0.9j, which cmd.exe makes of 0.9^j outside quotation marks."""
    if "^" in text:
        return
    for product in re.finditer(rf"{_NUMBER}(?=({index}\b|\())", text[:8000]):
        before, after = text[: product.start()], text[product.end() :]
        is_bare = before.count("(") == before.count(")")
        stands_alone = re.search(r"(?<!/)[(,;\[] ?$", before) and re.match(r"\w ?[),;\]]", after)
        is_ratio = 0 < float(product[1]) < 1
        if before.endswith(("/", "sqrt ")):
            continue  # `Formula` has its own messages for 1/2j and √2j
        if (is_bare and product[2] == index) or (is_ratio and (is_bare or stands_alone)):
            power, multiple = (quoted(f"{text[: product.end()]}{x}{after}") for x in "^*")
            raise TwoReadingsError(
                f"{quoted(text)} can be read in two ways: write {power} or {multiple}. Keep the "
                "quotation marks in a shell, since cmd.exe drops a ^ without them.",
                "weights",
            )
