"""One number for each coordinate or each order, from a formula, a list or a table."""

import re
from typing import NamedTuple

import numpy as np

from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_S
from plrgui.core.text.formulas import Formula
from plrgui.core.text.numbers import read_number, split_list
from plrgui.core.weights.reading import list_arithmetic, printed
from plrgui.core.weights.reading.index_formulas import (
    about_exponents,
    in_our_notation,
    without_name,
)
from plrgui.core.weights.reading.sources import split_choice
from plrgui.core.weights.reading.tables.cells import is_index, without_comments
from plrgui.core.weights.reading.tables.columns import Choice, ColumnQuestionError
from plrgui.core.weights.reading.tables.find_table import find_table
from plrgui.core.weights.reading.tables.read_table import read_table

_LINES_ENDING_IN_COMMAS = re.compile(r"(?:[^\na-df-z]*,\n)+[^\n]*[^,]")
_LABEL_FIRST = re.compile(
    r'(?!inf|nan)"?[^\W\d][\w ]*"?\s*[,;\t]\s*\S|(?:weights?|gamma|w|values?) +[0-9]'
)
_LETTER = re.compile(r"[a-df-z\\$]|(?<![0-9.])e")


class NumberSequence(NamedTuple):
    """A number for each coordinate or order, with its logarithm and its text in our spelling."""

    text: str
    values: Floats
    logs: Floats
    notices: tuple[str, ...] = ()


def read_sequence(written: str, index: str, s: int) -> NumberSequence:
    """Read a formula, a list or a table. The index is j for coordinates and k for orders."""
    needed = s if index == "j" else None
    written, choice = split_choice(written)
    written = printed.without_marks_of_output(written)
    if any(choice):
        return _of_table(written, choice, index, s)
    text = written.lower()
    named = without_comments(text).strip()
    line = without_name(named).strip()
    if (entries := printed.in_brackets(line)) is not None:
        return listed(_numbers(_bracketed_cells(entries, needed), index), index, s)
    if (values := list_arithmetic.joined(line, s)) is not None:
        return listed(values, index, s)
    if (cells := printed.in_console(named)) is not None:
        return listed(_numbers(cells, index), index, s)
    if "\n" in line and re.search(rf"\b{index}\b", last := line.rsplit("\n", 1)[1]):
        is_headed_formula = not re.search("[0-9]", line[: -len(last)])
        if is_headed_formula and not _LABEL_FIRST.match(last):
            return _formula(last, index, s)
    if _is_table(text, line):
        return _of_table(written, choice, index, s)
    if not line and text.strip():
        raise InputError(
            "Every line of the weights is a comment. Remove the # before those that hold them.",
            "weights",
        )
    if not line:
        example = "1/j^2" if needed else "0.5^k"
        raise InputError(f"Enter weights: a formula such as {example}, or a list.", "weights")
    return _of_one_line(line.replace("\n", " "), named, index, s)


def _of_table(text: str, choice: Choice, index: str, s: int) -> NumberSequence:
    table = find_table(text, s if index == "j" else None, choice.weights)
    try:
        found = read_table(table, choice)
    except ColumnQuestionError as question:
        question.is_about_orders = index == "k"
        raise
    if index == "j" and table.heading(0).lower() in ("order", "orders"):
        found.notices.append(
            'The index is headed "order", but these are read as weights of coordinates. '
            "For order-dependent weights, put order: before them."
        )
    try:
        read = listed(found.values, index, s)
    except InputError as problem:  # a skipped line may be why there are too few
        raise InputError(" ".join((str(problem), *found.notices)), "weights") from None
    return read._replace(notices=(*found.notices, *read.notices))


def _is_table(text: str, line: str) -> bool:
    """Tell whether the text is a table. `line` lacks the comments, which may be labels: `#1`."""
    if "\n" not in line:
        is_all_comments = not line and re.search(r"[,;\t]\s*[0-9]", text)
        return bool(is_all_comments or _LABEL_FIRST.match(line) or _is_lone_header(text, line))
    if not _LINES_ENDING_IN_COMMAS.fullmatch(line[:100_000]):
        return True
    return is_index([read_number(each.partition(",")[0]) for each in line.split("\n")])


def _is_lone_header(text: str, line: str) -> bool:
    return not re.search("[0-9]", line) and bool(re.search(r"\n#.*[,;\t]\s*[0-9]", text))


def _of_one_line(line: str, named: str, index: str, s: int) -> NumberSequence:
    is_one_word = len(line) > 1000 and not re.search(r"[,;\s]", line)
    if is_one_word or _LETTER.search(re.sub("inf(inity)?|nan", "", line)) or ":" in line:
        return _formula(named, index, s)
    cells = _quoted_cells(line) or split_list(line, s if index == "j" else None)
    if len(cells) > 1 and not any(cell in ("+", "-") for cell in cells):
        return listed(_numbers(cells, index), index, s)
    value = read_number(line.rstrip(",; \t"))
    if value is None:
        return _formula(line, index, s)
    return _checked(short(value), np.full(s, value), index)


def _bracketed_cells(entries: str, needed: int | None) -> list[str]:
    """Split the inside of brackets, where `[1,5]` cannot be one weight for all coordinates."""
    if needed and needed > 1 and re.fullmatch(r"[0-9]+,(?:0|[1-9][0-9]*)", entries):
        return entries.split(",")
    return split_list(entries, needed)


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


def listed(values: list[float], index: str, s: int) -> NumberSequence:
    if index == "j" and len(values) < s:
        raise InputError(
            f"{s:,} weights are needed, one for each coordinate, but the list has {len(values):,}.",
            "weights",
        )
    notices = []
    if len(values) > s:
        kind = "weights" if index == "j" else "orders"
        first = "the first is" if s == 1 else f"the first {s:,} are"
        notices.append(f"Of the {len(values):,} {kind} listed, only {first} used, since s = {s:,}.")
    values = values[:MAX_S]
    text = ", ".join(map(short, values))
    padded = np.array(values + [0.0] * (s - len(values)))
    whole = _checked(text if len(values) > 1 else f"[{text}]", padded, index)
    return NumberSequence(whole.text, whole.values[:s], whole.logs[:s], tuple(notices))


def _formula(text: str, index: str, s: int) -> NumberSequence:
    text = in_our_notation(text, index, s)
    formula = Formula(text, (index, "s"), f"The variable here is {index}", "weights")
    notices = about_exponents(text)
    places = np.arange(1.0, s + 1)
    values = np.broadcast_to(formula.portably({index: places, "s": s}), s).copy()
    # 200! and 2^j / 3^j are good weights, though a double cannot hold their steps.
    doubtful = ~np.isfinite(values) | (np.abs(values) < 1e-300)
    if not doubtful.any():
        return _checked(text, values, index)._replace(notices=notices)
    wide = formula.wide({index: places[doubtful], "s": s})
    with np.errstate(all="ignore"):
        logs = elementary.log(values)
        logs[doubtful] = np.where(wide.sign == 0, -np.inf, wide.log)
        values[doubtful] = wide.plain()
    if index == "k":
        values[(values == np.inf) & (logs < 1e15)] = 1.0  # orders are used by their logarithms
    return _checked(text, values, index)._replace(logs=logs, notices=notices)


def _checked(text: str, values: Floats, index: str) -> NumberSequence:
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
    return NumberSequence(text, values + 0.0, elementary.log(values))


def short(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")
