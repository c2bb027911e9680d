"""Where the numbers of a table come from: a file or pasted text, and the columns chosen in it.

A file's columns are chosen after its name, as in `@table.csv[ST]`. Text has them on a last line,
as in `column: [ST]`. A second pair of brackets names the column that gives the order.
"""

import os
import re
from pathlib import Path

from plrgui.core.support.errors import InputError
from plrgui.core.support.files import read_text
from plrgui.core.weights.reading.tables.columns import Choice

_NAME = r"\[((?:[^\[\]\n]|\[[^\[\]\n]*\])*)\]"
_ONE_AFTER_NAME = re.compile(rf"(.+?){_NAME}")
_TWO_AFTER_NAME = re.compile(rf"(.+?){_NAME}{_NAME}")
_LAST_LINE = re.compile(rf"column: *{_NAME}(?:{_NAME})?", re.IGNORECASE)
_QUOTES = "\"' "
_LONGEST_NAME = 5000


def is_file(source: str) -> bool:
    return source.lstrip().startswith("@")


def split_choice(source: str) -> tuple[str, Choice]:
    """The `@file` or the text without the chosen columns, and those."""
    if is_file(source):
        name = source.strip()[1:].strip(_QUOTES)
        # A file's own name may end in brackets.
        match = None
        for pattern in (_ONE_AFTER_NAME, _TWO_AFTER_NAME) if len(name) < _LONGEST_NAME else ():
            if not os.path.exists(os.path.expanduser(match[1] if match else name)):
                match = pattern.fullmatch(name) or match
        if not match:
            return f"@{name}", Choice()
        return f"@{match[1].strip(_QUOTES)}", _choice(*match.groups()[1:])
    text, _, last = source.rstrip().rpartition("\n")
    match = _LAST_LINE.fullmatch(last)
    return (text, _choice(match[1], match[2])) if match else (source, Choice())


def _choice(weights: str, order: str | None = None) -> Choice:
    return Choice(weights.strip(_QUOTES), (order or "").strip(_QUOTES))


def with_choice(source: str, choice: Choice) -> str:
    """The reverse of `split_choice`."""
    if not any(choice):
        return source
    brackets = f"[{choice.weights}]" + (f"[{choice.order}]" if choice.order else "")
    return source + brackets if is_file(source) else f"{source.rstrip(chr(10))}\ncolumn: {brackets}"


def text_of(file: str) -> str:
    """The content of `@file`, with the columns that were chosen after its name."""
    name, choice = split_choice(file)
    try:
        text = read_text(Path(name[1:]), workbooks=True)
    except InputError as problem:
        raise InputError(str(problem), "weights") from None
    return with_choice(split_choice(text)[0], choice) if any(choice) else text
