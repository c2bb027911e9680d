"""Weights as text: one spelling for the window, the command line, the library and saved files."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_S
from plrgui.core.text.notation import TwoReadingsError
from plrgui.core.text.symbols import plain_signs
from plrgui.core.weights.base import Weights
from plrgui.core.weights.pod import PodWeights
from plrgui.core.weights.product import ProductWeights
from plrgui.core.weights.reading.latnet import refuse_latnet_string
from plrgui.core.weights.reading.printed import without_marks_of_output
from plrgui.core.weights.reading.read_sequence import NumberSequence, listed, read_sequence, short
from plrgui.core.weights.reading.read_subsets import read_subsets
from plrgui.core.weights.reading.sources import is_file, split_choice, text_of
from plrgui.core.weights.reading.tables.cells import without_comments
from plrgui.core.weights.reading.tables.columns import Choice, ColumnQuestionError
from plrgui.core.weights.reading.tables.find_table import Table, find_table
from plrgui.core.weights.subsets import SubsetWeights, subset_as_text

WeightsLike = str | float | Iterable[float] | Weights

PAPER_WEIGHTS = ("1", "0.9^j", "1/j^2")

_MAX_LINES = 4 * MAX_S
_NAMES_FILE = re.compile(
    r"\s*(?:(?:product|order|pod|subsets?)\s*:\s*|pod\s*:.*\|\s*)?@", re.IGNORECASE
)
_LEADING_COMMENTS = re.compile(r"(?:[ \t]*(?:(?:#|//).*)?\n)*")
_PART_OF_FORMULA = r"[-+*/^!|().,0-9 \]]|[a-z]+\(|\b(?:[ijks]|for|in)\b"
_FLOOR_DIVISION = re.compile(rf"[^#\n]*?// ?(?=[0-9(jks])(?:{_PART_OF_FORMULA})*+")
_PREFIX = re.compile(r"\s*(product|order|pod|subsets?)\s*:(.*)", re.DOTALL | re.IGNORECASE)


def as_weights(weights: WeightsLike, s: int) -> Weights:
    """Make weights for s coordinates from text, from one number, or from a number for each."""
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
    read = listed(values.tolist() if values.ndim else [float(values)] * s, "j", s)
    return ProductWeights(read.text if values.ndim else repr(float(values)), read.values)


def with_files_read(text: str) -> str:
    """Put the file's content in the place of `@file`, also in `order:` and `pod:` weights."""
    if is_file(text):
        return text_of(text)
    if not names_file(text):
        return text
    family, body = split_family(text)
    parts = body.split("|") if family == "pod" else [body]
    for place, part in enumerate(parts):
        try:
            parts[place] = with_files_read(part)
        except ColumnQuestionError as question:
            question.is_about_orders = family == "order" or place < len(parts) - 1
            raise
    if own := _PREFIX.match(parts[-1]):
        if split_family(parts[-1])[0] != family:
            raise InputError(
                f'The file holds "{own[1]}:" weights. Give it alone, as @file.', "weights"
            )
        return parts[-1]
    return f"{family}:" + "|".join(parts)


def table_in(source: str, needed: int | None) -> tuple[Table, Choice]:
    """Return the table in one `@file` or in pasted text, and the choice that follows it."""
    content = _tidied(text_of(source) if is_file(source) else source)
    text, choice = split_choice(_after_family(content))
    return find_table(without_marks_of_output(text), needed, choice.weights), choice


def names_file(text: str) -> bool:
    return bool(_NAMES_FILE.match(text[:2000]))


def split_family(text: str) -> tuple[str, str]:
    """Return the family that the text names, and the rest of the text."""
    if text.strip().lower() == "classical":
        return "classical", ""
    match = _PREFIX.match(text)
    if not match:
        return "product", text.strip(" \n")
    family = match[1].lower()
    return "subsets" if family == "subset" else family, match[2].strip(" \n")


@lru_cache(maxsize=8)
def _parse(original: str, s: int) -> Weights:
    commented = _tidied(original)
    if re.fullmatch(r'\s*"[^"\n]*[a-zA-Z][^"\n]*"\s*|\s*\'[^\'\n]*\'\s*', commented):
        commented = commented.strip()[1:-1]
    _refuse_floor_division(commented.lower())
    text = without_comments(commented.lower())
    refuse_latnet_string(text.strip())
    if names_file(text):
        raise InputError("@file is read by the window and the command line only.", "weights")
    family, body = split_family(text)
    if family == "classical":
        return SubsetWeights(family, family, {tuple(range(s)): 1.0}, s)
    if family == "subsets" or re.search(r"(?<!_)\{[0-9,\s]+\}[\s\"]*[=:,;\t]\s*[0-9]", body):
        subsets = read_subsets(body, s)
        entries = (f"{subset_as_text(subset)}={short(w)}" for subset, w in subsets.items())
        return SubsetWeights("subsets: " + " ".join(entries), "subsets", subsets, s)
    body = _after_family(commented)
    if family == "product":
        gammas = read_sequence(body, "j", s)
        return _noted(ProductWeights(gammas.text, gammas.values), gammas)
    if family == "order":
        orders = read_sequence(body, "k", s)
        return _noted(PodWeights(f"order: {orders.text}", family, orders.logs, np.ones(s)), orders)
    parts = _parts_of_pod(body)
    if len(parts) != 2:
        raise InputError(
            "POD weights have an order part and a product part, like pod: k! | 1/j^2.", "weights"
        )
    orders, gammas = read_sequence(parts[0], "k", s), read_sequence(parts[1], "j", s)
    text = f"pod: {orders.text} | {gammas.text}"
    return _noted(PodWeights(text, family, orders.logs, gammas.values), orders, gammas)


def _tidied(text: str) -> str:
    """Make signs and line ends plain. Letters keep their case, for a table's headings."""
    _require_bounded(text)
    return re.sub(r"\r\n?", "\n", plain_signs(text))


def _parts_of_pod(body: str) -> list[str]:
    """Split POD weights at their bar. A comment or a table may have more bars."""
    if body.count("|") == 1:
        return body.split("|")
    orders, _, gammas = body.partition("|")
    if orders.strip() and gammas.lstrip().startswith("|"):
        return [orders, gammas]
    return without_comments(body).split("|")


def _refuse_floor_division(text: str) -> None:
    is_formula = len(text) < 2000 and re.search(r"\b[ijks]\b", text)
    if is_formula and _FLOOR_DIVISION.fullmatch(text.strip()):
        raise TwoReadingsError(
            "In these weights // may divide or begin a comment. Write floor(j/2) to divide, and "
            "# before a comment.",
            "weights",
        )


def _after_family(text: str) -> str:
    """Return the text after the family's name, with the comments and lines that a table needs."""
    comments = _LEADING_COMMENTS.match(text)
    prefix = _PREFIX.match(text, comments.end() if comments else 0)
    return "\n" * text.count("\n", 0, prefix.start(2)) + prefix[2] if prefix else text


def _require_bounded(text: str) -> None:
    """Refuse at once what is far more than 100,000 weights, since reading it would take long."""
    separators = sum(map(text.count, ",; \t"))
    most = 2_500_000 if "subset" in text[:200].lower() or "}" in text[:200] else 1_000_000
    unusual = len(text) - len(text.encode("ascii", "ignore"))
    if len(text) > 16e6 or separators > most or max(text.count("\n"), unusual) > _MAX_LINES:
        raise InputError(f"The text is too long for weights: s is at most {MAX_S:,}.", "weights")


def _noted(weights: Weights, *parts: NumberSequence) -> Weights:
    weights.notices = tuple(notice for part in parts for notice in part.notices)
    return weights
