"""Vectors as programs spell and print them: in brackets, or in a console's layout."""

import re
from decimal import Decimal

from plrgui.core.support.errors import InputError

_WRAPPER = re.compile(
    r"(?:(?:np|numpy|torch)\.)?(?:array|asarray|tensor)\(\s*([\[(].*[\])])\s*"
    r"(?:,\s*dtype\s*=\s*[\w.]+\s*)?\)",
    re.DOTALL,
)
_SCALAR = re.compile(r"(?:np|numpy)\.(?:float|int)[0-9]+\(([^()]*)\)")
_ONE_ROW_OR_COLUMN = re.compile(r"\[\s*\[[^\[\]]*\]\s*\]|\[(?:\s*\[\s*[^\[\]\s,]+\s*\],?)+\s*\]")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|(?:c?\(|\{)([^(){},;]*[,;][^(){}]*)[)}]")
_R_POSITION = re.compile(r"\s*\[([0-9]{1,9})\]\s")
_R_COLUMNS = re.compile(r"(?:\[,[0-9]+\]\s*)+")
_MATLAB_NAME = re.compile(r"\w+\s*=(?:\s*[0-9]+\s*[x*]\s*[0-9]+)?")
_MATLAB_SCALE = re.compile(r"(1\.0+e[-+][0-9]{1,3})\s*\*")
_MATLAB_COLUMNS = re.compile(r"columns? [0-9]+(?: (?:through|and) [0-9]+)?:?")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+\.?[0-9]*(?:e[-+][0-9]{1,3})?")
_MARK_OF_OUTPUT = re.compile(r"^ *(?:##|#>) ?", re.MULTILINE)
_FENCE = re.compile(r"^ *```.*", re.MULTILINE)


def without_marks_of_output(text: str) -> str:
    """Remove the `##` of knitr or the `#>` of reprex, if every line begins with it."""
    bare = _FENCE.sub("", text)
    is_output = all(_MARK_OF_OUTPUT.match(line) for line in bare.split("\n") if line.strip())
    return _MARK_OF_OUTPUT.sub("", bare) if is_output and re.search("[0-9]", bare) else text


def in_brackets(text: str) -> str | None:
    """Return the entries of a list such as `[1, 0.5]`, `c(1, 0.5)` or `array([1. , 0.5])`."""
    text = _SCALAR.sub(r"\1", text.strip("$ \t\n").rstrip(",;'. \t\n"))
    if wrapped := _WRAPPER.fullmatch(text):
        text = wrapped[1]
    if _ONE_ROW_OR_COLUMN.fullmatch(text):
        text = f"[{text.replace('[', ' ').replace(']', ' ')}]"
    match = _BRACKETS.fullmatch(text)
    if not match:
        return None
    inner = re.sub(r",[ \t]*\.\.\.[ \t]*\n", ", ", match[1] or match[2] or "")
    if re.search("[a-df-z]|:", re.sub("inf|nan", "", inner)):
        return None
    return " ".join(inner.split())


def in_console(text: str) -> list[str] | None:
    """Return the entries of a vector that R, MATLAB or Octave has printed."""
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(n, line) for n, line in lines if not line.startswith(">")]
    if lines and all(_R_POSITION.match(line) for _, line in lines):
        return _of_r(lines)
    if lines and _R_COLUMNS.fullmatch(lines[0][1]):
        return _of_r_matrix([each for each in lines if not _R_COLUMNS.fullmatch(each[1])])
    marks = _MATLAB_NAME, _MATLAB_SCALE, _MATLAB_COLUMNS
    if len(lines) > 1 and any(mark.fullmatch(line) for mark in marks for _, line in lines[:3]):
        return _of_matlab(lines)
    return None


def _of_r(lines: list[tuple[int, str]]) -> list[str]:
    cells: list[str] = []
    for number, line in lines:
        position, *values = line.split()
        if position != f"[{len(cells) + 1}]":
            raise InputError(
                f"Line {number} of the weights should begin with [{len(cells) + 1}].", "weights"
            )
        cells += values
    return cells


def _of_r_matrix(lines: list[tuple[int, str]]) -> list[str]:
    rows = [line.split() for _, line in lines]
    if all(row[0] == "[1,]" for row in rows):
        return [cell for row in rows for cell in row[1:]]
    if any(len(row) != 2 for row in rows):
        raise InputError("This matrix of R's is not one row or column of numbers.", "weights")
    return _of_r([(number, line.replace(",]", "]")) for number, line in lines])


def _of_matlab(lines: list[tuple[int, str]]) -> list[str] | None:
    """Read the numbers as MATLAB prints them. Return None for what is better read as a table."""
    scale, blocks = Decimal(1), [list[list[str]]()]
    for place, (_, line) in enumerate(lines):
        if factor := _MATLAB_SCALE.fullmatch(line):
            scale = Decimal(factor[1])
        elif _MATLAB_COLUMNS.fullmatch(line):
            blocks.append([])
        elif place or not _MATLAB_NAME.fullmatch(line):
            blocks[-1].append(line.split())
    rows = [row for block in blocks for row in block]
    cells = [cell for row in rows for cell in row]
    is_vector = len(cells) == len(rows) or all(len(block) <= 1 for block in blocks)
    if is_vector and all(map(_PLAIN_NUMBER.fullmatch, cells)):
        return [str(float(scale * Decimal(cell))) for cell in cells]
    if scale != 1:
        raise InputError(
            "This MATLAB output has a scale factor, and is not one row or column of numbers.",
            "weights",
        )
    return None
