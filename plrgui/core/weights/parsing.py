"""Weights as text: one spelling for the window, the command line, the library and saved files."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.files import read_text
from plrgui.core.support.formulas import Formula
from plrgui.core.support.limits import MAX_S
from plrgui.core.support.typed_text import plain_symbols
from plrgui.core.support.wide_numbers import safe_log
from plrgui.core.weights.base import Weights
from plrgui.core.weights.latnet import refuse_latnet_string
from plrgui.core.weights.numbers import read_number, split_list, with_decimal_points
from plrgui.core.weights.pod import PodWeights
from plrgui.core.weights.product import ProductWeights
from plrgui.core.weights.spreadsheet import read_sheet, without_comments
from plrgui.core.weights.subset_text import read_subsets
from plrgui.core.weights.subsets import SubsetWeights, subset_as_text

WeightsLike = str | float | Iterable[float] | Weights

PAPER_WEIGHTS = ("1", "0.9^j", "1/j^2")

_MAX_LINES = 4 * MAX_S
_PREFIX = re.compile(r"\s*(order|pod|subsets?)\s*:(.*)", re.DOTALL | re.IGNORECASE)


class _Sequence(NamedTuple):
    text: str
    values: Floats
    logs: Floats


def as_weights(weights: WeightsLike, s: int) -> Weights:
    """Weights for s coordinates from text, from one number, or from a number for each."""
    if isinstance(weights, Weights):
        return weights if weights.s == s else _parse(weights.text, s)
    if isinstance(weights, str):
        return _parse(weights, s)
    try:
        values = np.array(list(weights) if isinstance(weights, Iterator) else weights, np.float64)
    except (TypeError, ValueError, OverflowError):
        values = np.empty((0, 0))
    if values.ndim > 1 or weights is None:
        raise InputError("Weights must be text, a number or a flat list of numbers.", "weights")
    listed = _listed(values.tolist() if values.ndim else [float(values)] * s, "j", s)
    return ProductWeights(listed.text if values.ndim else repr(float(values)), listed.values)


def with_files_read(text: str) -> str:
    """The text, with `@file` replaced by what the file holds."""
    if not text.lstrip().startswith("@"):
        return text
    name = text.strip()[1:].strip().strip("\"'")
    try:
        return read_text(Path(name))
    except InputError as problem:
        raise InputError(str(problem), "weights") from None


def split_family(text: str) -> tuple[str, str]:
    """The family that the text names, and the rest of it."""
    if text.strip().lower() == "classical":
        return "classical", ""
    match = _PREFIX.match(text)
    if not match:
        return "product", text.strip(" \n")
    family = match[1].lower()
    return "subsets" if family == "subset" else family, match[2].strip(" \n")


@lru_cache(maxsize=8)
def _parse(original: str, s: int) -> Weights:
    _require_bounded(original)
    text = without_comments(re.sub(r"\r\n?", "\n", plain_symbols(original)))
    if re.fullmatch(r'\s*"[^"\n]*[a-z][^"\n]*"\s*', text):
        text = text.replace('"', "")
    refuse_latnet_string(text.strip())
    if text.lstrip().startswith("@"):
        raise InputError("@file is read by the window and the command line only.", "weights")
    family, body = split_family(text)
    if family == "classical":
        return SubsetWeights(family, family, {tuple(range(s)): 1.0}, s)
    if family == "subsets" or re.search(r"\{[0-9,\s]+\}[\s\"]*[=:,;\t]\s*[0-9]", body):
        subsets = read_subsets(body, s)
        entries = (f"{subset_as_text(subset)}={_short(w)}" for subset, w in subsets.items())
        return SubsetWeights("subsets: " + " ".join(entries), "subsets", subsets, s)
    if family == "product":
        gammas = _sequence(text, "j", s)
        return ProductWeights(gammas.text, gammas.values)
    if family == "order":
        orders = _sequence(body, "k", s)
        return PodWeights(f"order: {orders.text}", family, orders.logs, np.ones(s))
    if body.count("|") != 1:
        raise InputError(
            "POD weights have an order part and a product part, like pod: k! | 1/j^2.", "weights"
        )
    order_part, product_part = body.split("|")
    orders, gammas = _sequence(order_part, "k", s), _sequence(product_part, "j", s)
    return PodWeights(f"pod: {orders.text} | {gammas.text}", family, orders.logs, gammas.values)


def _require_bounded(text: str) -> None:
    """Refuse at once what is far more than 100,000 weights, since reading it would take long."""
    separators = sum(map(text.count, ",; \t"))
    most = 2_500_000 if "subset" in text[:200].lower() or "}" in text[:200] else 1_000_000
    unusual = len(text) - len(text.encode("ascii", "ignore"))
    if len(text) > 16e6 or separators > most or max(text.count("\n"), unusual) > _MAX_LINES:
        raise InputError(f"The text is too long for weights: s is at most {MAX_S:,}.", "weights")


def _sequence(text: str, index: str, s: int) -> _Sequence:
    """A formula in `index`, or a list. The index is j for coordinates and k for orders."""
    needed = s if index == "j" else None
    line = text.strip()
    if not line:
        example = "1/j^2" if needed else "0.5^k"
        raise InputError(f"Enter weights: a formula such as {example}, or a list.", "weights")
    bracketed = re.fullmatch(r"\[([^\[\]]*)\]|(?:c?\(|\{)([^(){}]*[,;][^(){}]*)[)}]", line)
    if bracketed and not re.search("[a-df-z]", inner := bracketed[1] or bracketed[2] or ""):
        # In a program's list the commas are separators.
        inner = inner if ";" in inner else inner.replace(",", ", ")
        return _listed(_numbers(split_list(" ".join(inner.split()), needed), index), index, s)
    if "\n" in line and not re.fullmatch(r"(?:[^\na-df-z]*,\n)+[^\n]*[^,]", line[:100_000]):
        last = line.rsplit("\n", 1)[1]
        if re.search(rf"\b{index}\b", last) and not re.search("[0-9]", line[: -len(last)]):
            return _formula(last, index, s)
        return _listed(read_sheet(text, needed), index, s)
    line = line.replace("\n", " ")
    if re.match(r'"?[^\W\d][\w ]*"?\s*[,;\t]', line) and not re.match("inf|nan", line):
        return _listed(read_sheet(line, needed), index, s)
    if re.search(r"[a-df-z]|(?<![0-9.])e", re.sub("inf(inity)?|nan", "", line)):
        return _formula(line, index, s)
    if len(line) > 1000 and not re.search(r"[,;\s]", line):
        return _formula(line, index, s)
    cells = _quoted_cells(line) or split_list(line, needed)
    if len(cells) > 1 and not any(cell in ("+", "-") for cell in cells):
        return _listed(_numbers(cells, index), index, s)
    value = read_number(line.rstrip(",; \t"))
    if value is None:
        return _formula(line, index, s)
    constant = np.full(s, value)
    return _checked(_short(value), constant, index)


def _quoted_cells(line: str) -> list[str]:
    return re.findall(r'"([^"]*)"', line) if re.fullmatch(r'(?:"[^"]*"[,;\s]*)+', line) else []


def _numbers(cells: list[str], index: str) -> list[float]:
    values = []
    for place, cell in enumerate(cells[:MAX_S], 1):
        value = read_number(cell)
        if value is None:
            found = f"is {quoted(cell)}, which is not a number" if cell else "is missing"
            raise InputError(f"The weight at {index} = {place} {found}.", "weights")
        values.append(value)
    return values


def _listed(values: list[float], index: str, s: int) -> _Sequence:
    if index == "j" and len(values) < s:
        raise InputError(
            f"{s:,} weights are needed, one for each coordinate, but the list has {len(values):,}.",
            "weights",
        )
    values = values[:MAX_S]
    text = ", ".join(map(_short, values))
    padded = np.array(values + [0.0] * (s - len(values)))
    whole = _checked(text if len(values) > 1 else f"[{text}]", padded, index)
    return _Sequence(whole.text, whole.values[:s], whole.logs[:s])


def _formula(text: str, index: str, s: int) -> _Sequence:
    if ";" in text or not re.search("min|max", text):
        text = with_decimal_points(text)
    text = " ".join(text.removeprefix("=").split())
    formula = Formula(text, (index,), f"The variable here is {index}", "weights")
    places = np.arange(1.0, s + 1)
    values = np.broadcast_to(formula({index: places}), s).copy()
    # 200! and 2^j / 3^j are good weights, though a double cannot hold their steps.
    doubtful = ~np.isfinite(values) | (np.abs(values) < 1e-300)
    if not doubtful.any():
        return _checked(text, values, index)
    wide = formula.wide({index: places[doubtful]})
    with np.errstate(all="ignore"):
        logs = np.log(values)
        logs[doubtful] = np.where(wide.sign == 0, -np.inf, wide.log)
        values[doubtful] = wide.plain()
    if index == "k":
        values[(values == np.inf) & (logs < 1e15)] = 1.0  # orders are used by their logarithms
    return _checked(text, values, index)._replace(logs=logs)


def _checked(text: str, values: Floats, index: str) -> _Sequence:
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    if len(bad):
        value = values[bad[0]]
        problem = (
            "not a number"
            if np.isnan(value)
            else f"negative ({value:g})"
            if value < 0
            else "infinite, or overflows a double"
        )
        raise InputError(f"The weight at {index} = {bad[0] + 1} is {problem}.", "weights")
    return _Sequence(text, values + 0.0, safe_log(values + 0.0))


def _short(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")
