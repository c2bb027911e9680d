"""Users' formulas, evaluated on arrays by simpleeval. Nothing reaches `eval`.

The text is cut into known tokens and put together again, so Python's parser only ever sees
numbers, listed names and arithmetic.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from typing import Any

import numpy as np
from simpleeval import InvalidExpression, SimpleEval

from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.text.notation import TwoReadingsError
from plrgui.core.text.symbols import plain_symbols
from plrgui.core.text.wide_numbers import Wide, log_factorial

MAX_TOKENS = 400
MAX_NESTING = 30

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)"
    r"|(?P<name>[a-z][a-z0-9_]*)|(?P<sign><=|>=|[-+*/^!,;<>()\[\]{}])|(?P<other>\S))"
)
_SPELLINGS = {"^": "**", ";": ",", "[": "(", "{": "(", "]": ")", "}": ")"}
_FACTORIALS = np.array([float(math.factorial(n)) for n in range(171)])
_CONSTANTS = {"pi": math.pi, "e": math.e}


def _as_floats(values: Any) -> Floats:
    return np.asarray(values, np.float64)


def _factorial(x: Floats) -> Floats:
    tabled = (x == np.round(x)) & (x >= 0) & (x < len(_FACTORIALS))
    exact = _FACTORIALS[np.where(tabled, x, 0).astype(np.int64)]
    return exact if np.all(tabled) else np.where(tabled, exact, elementary.exp(log_factorial(x)))


def _of_one(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Limit a ufunc to one argument. It would take a second as the array to overwrite."""
    return lambda x: function(x)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: _of_one(getattr(np, name))
        for name in "exp log2 log10 sqrt sin cos tan tanh abs floor ceil".split()  # noqa: SIM905
    },
    "log": lambda x, base=None: np.log(x) if base is None else np.log(x) / np.log(base),
    "ln": _of_one(np.log),
    "factorial": _factorial,
    "pow": operator.pow,
    "min": lambda a, b, *more: reduce(np.minimum, more, np.minimum(a, b)),
    "max": lambda a, b, *more: reduce(np.maximum, more, np.maximum(a, b)),
}
_ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_COMPARISONS: dict[type, Callable[..., Any]] = {
    ast.Lt: lambda a, b: np.less(a, b) * 1.0,
    ast.LtE: lambda a, b: np.less_equal(a, b) * 1.0,
    ast.Gt: lambda a, b: np.greater(a, b) * 1.0,
    ast.GtE: lambda a, b: np.greater_equal(a, b) * 1.0,
}


def _to_40_bits(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda x: elementary.rounded(function(x), 40)


def _portable_log(x: Floats, base: Floats | None = None) -> Floats:
    return elementary.log(x) if base is None else elementary.log(x) / elementary.log(base)


_PORTABLE_FUNCTIONS: dict[str, Callable[..., Any]] = _FUNCTIONS | {
    **{name: _to_40_bits(_FUNCTIONS[name]) for name in ("sin", "cos", "tan", "tanh")},
    "exp": elementary.exp,
    "log": _portable_log,
    "ln": _of_one(elementary.log),
    "log2": lambda x: elementary.log(x, 2),
    "log10": lambda x: elementary.log(x, 10),
    "pow": elementary.power,
}


def _widened(function: Callable[..., Any]) -> Callable[..., Wide]:
    return lambda *arguments: Wide.of(function(*(wide.plain() for wide in arguments)))


_WIDE_FUNCTIONS = {name: _widened(function) for name, function in _PORTABLE_FUNCTIONS.items()} | {
    "exp": lambda x: Wide(np.ones_like(x.log), x.plain()),
    "sqrt": lambda x: Wide(np.sqrt(x.sign), x.log / 2),
    "factorial": Wide.factorial,
    "pow": operator.pow,
}


class Formula:
    """An arithmetic expression in the given variables, such as `1/j^2` or `k!`."""

    def __init__(
        self,
        text: str,
        variables: Collection[str],
        hint: str,
        setting: str,
        functions: Mapping[str, Callable[..., Any]] | None = None,
    ) -> None:
        self._text, self._hint, self._setting = text, hint, setting
        self._functions = _FUNCTIONS | dict(functions or {})
        self.used: set[str] = set()
        source = " ".join(self._tokens(variables))
        try:
            self.tree = ast.parse(source, mode="eval").body
        except SyntaxError:
            raise self._error("is incomplete, or has a sign out of place") from None
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Tuple | ast.Starred | ast.keyword):
                raise self._error("has a comma, a sign or empty brackets out of place")
            if isinstance(node, ast.Compare) and len(node.ops) > 1:
                raise self._error("chains comparisons: write (a < b) * (b < c)")

    def __call__(self, values: Mapping[str, Floats | float]) -> Floats:
        operators = _ARITHMETIC | _COMPARISONS
        return _as_floats(self._run(values, _as_floats, operators, self._functions))

    def portably(self, values: Mapping[str, Floats | float]) -> Floats:
        """Evaluate more slowly, with the same result on every machine, as weights need."""
        operators = _ARITHMETIC | _COMPARISONS | {ast.Pow: elementary.power}
        return _as_floats(self._run(values, _as_floats, operators, _PORTABLE_FUNCTIONS))

    def wide(self, values: Mapping[str, Floats | float]) -> Wide:
        """Evaluate where a step, such as 200!, may not fit in a double."""
        operators = _ARITHMETIC | {kind: _widened(test) for kind, test in _COMPARISONS.items()}
        result: Wide = self._run(values, Wide.of, operators, _WIDE_FUNCTIONS)
        return result

    def _run(
        self, values: Mapping[str, Any], number: Callable[..., Any], operators: Any, functions: Any
    ) -> Any:
        with np.errstate(all="ignore"):
            names = {name: number(value) for name, value in (_CONSTANTS | dict(values)).items()}
            evaluator = SimpleEval(operators, functions, names)
            evaluator.nodes[ast.Constant] = lambda node: number(node.value)
            try:
                return evaluator.eval(self._text, self.tree)
            except RecursionError:
                raise self._error("is nested too deeply") from None
            except (TypeError, InvalidExpression):
                raise self._error("gives a function the wrong number of arguments") from None

    def _error(self, problem: str) -> InputError:
        return InputError(f"The formula {quoted(self._text)} {problem}.", self._setting)

    def _tokens(self, variables: Collection[str]) -> list[str]:
        if len(self._text) > 20 * MAX_TOKENS:
            raise self._error(f"is too long: the limit is {MAX_TOKENS} symbols")
        tokens: list[str] = []
        opened: list[int] = []
        operand: int | None = None  # where the operand that has just ended began
        divisors: set[int] = set()  # the depths of brackets at which a divisor is being read
        for match in _TOKEN.finditer(plain_symbols(self._text).rstrip()):
            kind = match.lastgroup or "other"
            token = _SPELLINGS.get(match[kind], match[kind])
            called = bool(tokens) and tokens[-1] in self._functions
            if kind == "other":
                raise self._error(f"has the unexpected sign {quoted(token)}")
            if called and token != "(":
                raise self._error(f"needs brackets after {tokens[-1]}")
            if operand is not None and kind == "number":
                raise self._error(f"needs an operator before {token}")
            if operand is not None and (kind == "name" or token == "("):
                if len(opened) in divisors or _is_in_exponent(tokens[:operand], match):
                    raise TwoReadingsError(
                        f"The formula {quoted(self._text)} can be read in two ways: "
                        "add brackets or a *.",
                        self._setting,
                    )
                tokens.append("*")
            if token == "/":
                divisors.add(len(opened))
            elif operand is not None and kind == "sign" and token not in ("**", "!"):
                divisors.discard(len(opened))
            if token == "!":
                if operand is None or match.string[: match.start()].endswith("!"):
                    raise self._error("has a ! out of place")
                tokens[operand:] = ["factorial", "(", *tokens[operand:], ")"]
                continue
            operand = None
            if kind == "number":
                token, operand = repr(float(token)).replace("inf", "1e999"), len(tokens)
            elif kind == "name" and token not in self._functions:
                if token not in variables and token not in _CONSTANTS:
                    raise self._error(f"has the unknown name {quoted(token)}. {self._hint}")
                self.used.add(token)
                operand = len(tokens)
            elif token == "(":
                opened.append(len(tokens) - called)
            elif token == ")":
                if not opened:
                    raise self._error("closes a bracket that is not open")
                operand = opened.pop()
            tokens.append(token)
            if len(opened) > MAX_NESTING:
                raise self._error(f"nests brackets more than {MAX_NESTING} deep")
            if len(tokens) > MAX_TOKENS:
                raise self._error(f"is too long: the limit is {MAX_TOKENS} symbols")
        if opened:
            raise self._error("leaves a bracket open")
        if tokens and tokens[-1] in self._functions:
            raise self._error(f"needs brackets after {tokens[-1]}")
        return tokens


def _is_in_exponent(before: list[str], factor: re.Match[str]) -> bool:
    """Return whether an implied product stands in an exponent, as in the ambiguous `2^2j`.

    `before` ends where the previous operand begins. A bracket or a space closes an exponent.
    """
    signs = [token for token in before[-2:] if token not in ("-", "+")]
    is_closed = factor[0][0].isspace() or factor.string[factor.start() - 1] in ")]}"
    return signs[-1:] == ["**"] and not is_closed
