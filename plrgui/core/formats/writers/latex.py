"""Weights, captions and figures as LaTeX that needs no package but graphicx, for a figure."""

import ast
import re
from collections.abc import Iterable
from unicodedata import normalize

from plrgui.core.formats.writers.escaping import latex_number, latex_text
from plrgui.core.support.errors import InputError
from plrgui.core.support.phrases import brief_weights
from plrgui.core.text.formulas import Formula

_TEXT_WIDTH_MM = 121
"""The width of the text in LaTeX's article class."""
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
"""How tightly the parts of a formula bind."""
_SIGNS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.UAdd: "+", ast.USub: "-"}
_SIGNS |= {ast.Lt: "<", ast.LtE: r"\le", ast.Gt: ">", ast.GtE: r"\ge"}
_FENCES = {"abs": ("|", "|"), "sqrt": (r"\sqrt{", "}")}
_FENCES |= {"floor": (r"\lfloor ", r"\rfloor"), "ceil": (r"\lceil ", r"\rceil")}
_OPERATORS = {"log2": r"\log_2", "log10": r"\log_{10}"}
_OPERATORS |= {x: f"\\{x}" for x in ("exp", "log", "ln", "sin", "cos", "tan", "tanh", "min", "max")}
_SYMBOLS = re.compile(
    r"(?<![\w'.\\-])(?:(?P<name>[Bmspt]|q[0-9]+) = (?P<value>[0-9]+(?:,[0-9]{3})*)(?![.,]?\w)"
    r"|x(?P<index>[₀-₉]+)|2\^m|(?P<number>[0-9]\.[0-9]+e[+-][0-9]+)|[BNjmst](?!\.\w))(?![\w'])"
)


def latex_weights(text: str) -> str:
    """Return weights, as `Weights.text` spells them, in mathematics. A long list is cut short."""
    brief = brief_weights(text)
    family, _, body = brief.rpartition(": ")
    try:
        if brief == "classical":
            return r"$\gamma_{\{1, \dots, s\}} = 1$"
        if family == "subsets":
            return ", ".join(f"${_subset(entry)}$" for entry in body.split())
        if family == "pod":
            orders, gammas = body.split(" | ")
            return rf"$\Gamma_k = {_sequence(orders)}$, $\gamma_j = {_sequence(gammas)}$"
        symbol = r"\Gamma_k" if family == "order" else r"\gamma_j"
        return f"${symbol} = {_sequence(body)}$"
    except (InputError, ValueError, KeyError):  # such as a formula that was too long to keep whole
        return rf"\texttt{{{latex_text(brief)}}}"


def latex_prose(text: str, weights: Iterable[str] = ()) -> str:
    """Return a caption or a name with its symbols as mathematics, and all else as plain text.

    Each of the `weights` is recognised where it follows the word "weights" in its brief form.
    """
    known = {brief_weights(each): each for each in weights}
    spellings = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or "(?!)"
    parts = re.split(rf"(?<=weights )({spellings})(?![\w^/*]|\.[0-9])", text)
    return "".join(
        latex_weights(known[part]) if place % 2 else _with_symbols(part)
        for place, part in enumerate(parts)
    )


def latex_label(kind: str, name: str) -> str:
    r"""Return a `\label` such as tab:rules, without the signs that a label cannot hold."""
    return rf"\label{{{kind}:{re.sub('[^A-Za-z0-9]+', '-', name).strip('-')}}}"


def latex_figure(file_stem: str, width_mm: int, caption: str, weights: Iterable[str]) -> str:
    """Return a figure environment for the file, which it fits to the text if it may be too wide."""
    size = r"[width=\linewidth]" if width_mm > _TEXT_WIDTH_MM else ""
    name = re.sub(r"[\\{}%#]", "", file_stem)
    lines = [r"\begin{figure}", r"\centering", rf"\includegraphics{size}{{{name}}}"]
    words = re.sub(r"(?<!\S)(\([a-z]\)) ", r"\1~", latex_prose(caption, weights))
    lines += [rf"\caption{{{words}}}", latex_label("fig", file_stem)]
    return "\n".join([*lines, r"\end{figure}", ""])


def table_number(value: float, is_bold: bool = False) -> str:
    """Return a merit with three digits, set closely enough for the columns of a table."""
    number = latex_number(value, 3).replace(r" \times ", r"{\times}")
    return rf"{{\boldmath${number}$}}" if is_bold else f"${number}$"


def _with_symbols(text: str) -> str:
    parts, end = [], 0
    for found in _SYMBOLS.finditer(text):
        if found["name"]:
            name = re.sub("([0-9]+)", r"_{\1}", found["name"])
            symbols = f"{name} = {found['value'].replace(',', '{,}')}"
        elif index := found["index"]:
            symbols = f"x_{{{normalize('NFKC', index)}}}"
        elif number := found["number"]:
            symbols = latex_number(float(number), number.index("e") - 1)
        else:
            symbols = found[0]
        parts += [latex_text(text[end : found.start()]), f"${symbols}$"]
        end = found.end()
    return "".join([*parts, latex_text(text[end:])])


def _subset(entry: str) -> str:
    if entry == "…":
        return r"\dots"
    members, weight = re.findall(r"^\{([0-9,]+)\}=(.+)$|$", entry)[0]
    return rf"\gamma_{{\{{{members}\}}}} = {_number(float(weight))}"


def _sequence(text: str) -> str:
    if ", " in text and "(" not in text:
        return ", ".join(r"\dots" if x == "…" else _number(float(x)) for x in text.split(", "))
    return _formula(Formula(text, "jks", "", "weights").tree)


def _number(value: float) -> str:
    """Return the number to four digits, which is enough for a caption."""
    mantissa, _, exponent = f"{value:.4g}".partition("e")
    if not exponent:
        return mantissa
    power = f"10^{{{int(exponent)}}}"
    return power if mantissa == "1" else rf"{mantissa} \times {power}"


def _formula(node: ast.expr, least: int = _SUM) -> str:
    """Return a formula's LaTeX, in brackets if it binds less tightly than `least`."""
    text, binding = _unbracketed(node)
    return text if binding >= least else f"({text})"


def _unbracketed(node: ast.expr) -> tuple[str, int]:
    match node:
        case ast.Constant(value=float(value)):
            text = _number(value)
            return text, _PRODUCT if "^" in text else _ATOM
        case ast.Name(id=name):
            return r"\pi" if name == "pi" else name, _ATOM
        case ast.UnaryOp(op=sign, operand=operand):
            return _SIGNS[type(sign)] + _formula(operand, _PRODUCT), _SUM
        case ast.Compare(left=left, ops=[sign], comparators=[right]):
            return f"[{_formula(left)} {_SIGNS[type(sign)]} {_formula(right)}]", _ATOM
        case ast.BinOp(left, ast.Pow(), right) | ast.Call(ast.Name("pow"), [left, right]):
            return f"{_formula(left, _ATOM)}^{{{_formula(right)}}}", _POWER
        case ast.BinOp(left, ast.Div(), right):
            above = _SUM if isinstance(left, ast.UnaryOp) else _PRODUCT
            return f"{_formula(left, above)}/{_formula(right, _POWER)}", above
        case ast.BinOp(left, ast.Mult(), right):
            is_quotient = isinstance(left, ast.BinOp) and isinstance(left.op, ast.Div)
            first = _formula(left, _POWER if is_quotient else _PRODUCT)
            return rf"{first} \cdot {_formula(right, _POWER)}", _PRODUCT
        case ast.BinOp(left, sign, right):
            return f"{_formula(left)} {_SIGNS[type(sign)]} {_formula(right, _PRODUCT)}", _SUM
        case ast.Call(ast.Name("factorial"), [argument]):
            return f"{_formula(argument, _ATOM)}!", _POWER
        case ast.Call(ast.Name(name), [argument]) if name in _FENCES:
            return _formula(argument).join(_FENCES[name]), _ATOM
        case ast.Call(ast.Name(name), arguments):
            return f"{_OPERATORS[name]}({', '.join(map(_formula, arguments))})", _ATOM
    raise ValueError(ast.dump(node))
