"""Where the numbers of a table come from: a file or pasted text, and what is chosen in it.

The choice follows a file's name in brackets, as in `@table.csv[ST][name][output=cost]`. Text has it
on a last line, as in `column: [ST]`. The brackets name the column of weights, the column that gives
the order, and conditions on the rows.
"""

import os
import re
from pathlib import Path

from plrgui.core.support.errors import InputError
from plrgui.core.support.files import after_name_of, decode, is_workbook, read_bytes, shown_path
from plrgui.core.support.workbooks import ABOUT_UNCOMPUTED, UNCOMPUTED, Sheet, read_sheet
from plrgui.core.weights.reading.tables import headings
from plrgui.core.weights.reading.tables.columns import (
    ALL,
    VISIBLE,
    Choice,
    Topic,
    question,
)
from plrgui.core.weights.reading.tables.find_table import find_table
from plrgui.core.weights.reading.tables.read_table import TableWeights, read_table

_NAME = re.compile(r"\[((?:[^\[\]\n]|\[[^\[\]\n]*\])*)\]")
_AFTER_NAME = re.compile(rf"(.+?){_NAME.pattern}")
_LAST_LINE = re.compile(rf"column: *(?:{_NAME.pattern})+", re.IGNORECASE)
_QUOTES = "\"' "
_LONGEST_NAME = 5000
_MOST_BRACKETS = 8
_LONGEST_TRIED = 2_000_000


def is_file(source: str) -> bool:
    return source.lstrip().startswith("@")


def split_choice(source: str) -> tuple[str, Choice]:
    """Separate the `@file` or the text from the choice that follows it."""
    if not is_file(source):
        text, _, last = source.rstrip().rpartition("\n")
        is_choice = _LAST_LINE.fullmatch(last)
        return (text, _choice(_NAME.findall(last))) if is_choice else (source, Choice())
    name, chosen = source.strip()[1:].strip(_QUOTES), list[str]()
    for _ in range(_MOST_BRACKETS if len(name) < _LONGEST_NAME else 0):
        match = _AFTER_NAME.fullmatch(name)
        if not match or os.path.exists(os.path.expanduser(name)):  # a name may end in brackets
            break
        name, chosen = match[1].strip(_QUOTES), [match[2], *chosen]
    return f"@{name}", _choice(chosen)


def _choice(names: list[str]) -> Choice:
    weights, order, *rows = (name.strip(_QUOTES) for name in (*names, "", ""))
    return Choice(weights, order, tuple(filter(None, rows)))


def with_choice(source: str, choice: Choice) -> str:
    """Write the choice after the `@file` or the text, where `split_choice` finds it."""
    if not any(choice) or is_file(source):
        return source + choice.brackets
    return f"{source.rstrip(chr(10))}\ncolumn: {choice.brackets}"


def text_of(file: str) -> str:
    """Return the content of `@file`, followed by the choice that was made after its name."""
    name, choice = split_choice(file)
    path = Path(name[1:])
    try:
        data = read_bytes(path)
        with after_name_of(path):
            sheet = read_sheet(data) if is_workbook(data) else None
            text = sheet.text() if sheet else decode(data)
    except InputError as problem:
        raise InputError(str(problem), "weights") from None
    if sheet and sheet.hidden_in_words:
        text = _with_or_without_hidden(sheet, choice)
    if sheet and UNCOMPUTED in text:
        found = _tried(text, choice)
        # Where the heading does not settle the column, the formulas may have been meant.
        if found is None or not (choice.weights or headings.is_just_weight(found.heading)):
            raise InputError(f"{shown_path(path)} {ABOUT_UNCOMPUTED}", "weights")
    return with_choice(split_choice(text)[0], choice) if any(choice) else text


def _with_or_without_hidden(sheet: Sheet, choice: Choice) -> str:
    """Return the sheet's text as the user chose, and ask if its hidden cells change the weights."""
    whole, visible = sheet.text(), sheet.text(only_visible=True)
    answers = {name.lower() for name in (choice.weights, choice.order, *choice.rows)}
    if answers & {VISIBLE, ALL}:
        return visible if VISIBLE in answers else whole
    one, other = _tried(whole, choice), _tried(visible, choice)
    if one and other and one.values == other.values:
        return whole
    choices = [choice._replace(rows=(*choice.rows, answer)) for answer in (VISIBLE, ALL)]
    raise question(Topic.HIDDEN, f"The sheet has the {sheet.hidden_in_words}", choices)


def _tried(text: str, choice: Choice) -> TableWeights | None:
    try:
        is_short = len(text) < _LONGEST_TRIED
        return read_table(find_table(text, None, choice.weights), choice) if is_short else None
    except InputError:
        return None
