"""The text of a table, cut into rows and cells."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.text.numbers import read_number, split_list
from plrgui.core.weights.reading.tables.headings import is_just_values, is_known

ROWS_LOOKED_AT = 20
"""This many rows are enough to tell a table's layout."""

_NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?"
_NUMBER_CELL = re.compile(rf'(?:^|[,;\t]) *"?{_NUMBER}"? *(?:$|[,;\t])')
_DECIMAL_COMMA = re.compile(r"(?<![^\s;])-?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?%?(?![^\s;])")
_ERROR_CODE = r"#(?i:[a-z/0]+[!?]|n/a|nv\b)"
_COMMENT = re.compile(rf"(?:(?!{_ERROR_CODE})#|//).*")
_COMMENT_LINE = re.compile(rf"(?!{_ERROR_CODE})#|//|%")
_COMMENT_AFTER_NUMBER = re.compile(
    rf"((?:^|[,;\t]) *{_NUMBER}) *{_COMMENT.pattern}|( {_NUMBER}) +(?:#|//) .*"
)
_DECORATION = re.compile(
    r"sep=.|[-_=+|: \t]*[-_=]{3}[-_=+|: \t]*|(?:name: .*, )?(?:length: [0-9]+, )?dtype: \w+"
    r"|[\u2500-\u257f :+-]*[─═━]{3}[\u2500-\u257f :+-]*|shape: \([0-9]+, [0-9]+\)"
    r"|(?:[│┆] +(?:---|str|[fiu](?:32|64)) +)+│"
    r"|[0-9]+(?:-element|[*x][0-9]+) (?:[\w.]+[{(].*:|dataframe|table)|julia>.*"
    r"|│(?: +(?:string[0-9]*|symbol|(?:float|int)[0-9]+)\??)+"
    r"|(?:<[a-z]{3,4}> *)+|\\(?:hline|(?:top|mid|bottom)rule|(?:begin|end)\{tabular\}.*)",
    re.IGNORECASE,
)
_END_OF_LATEX_ROW = re.compile(r"\\\\ *(?:\\hline)?$")
_QUOTED = re.compile(r'"[^"]*"|[(\[][\w ]+, [\w ]+[)\]]')
_NUMBERED_LABEL = re.compile(r"(\D+)([0-9]{1,9})(?:\W{0,2}|[\s_:]\D*)")
"""This matches labels such as x3, $x_{3}$ and x3 (load)."""
_ROW_OF_OPENTURNS = re.compile(r"( *[0-9]+ :)? +\[( [^\[\],]* )\]")
_ROW_NUMBER_AND_COLON = re.compile(r"^( *[0-9]+):(?= )")
_BARS = str.maketrans("│┆┃║", "||||")
_LINE = re.compile(r'((?:(?<![^,;\t\n])"[^"]{0,1000}"(?=[,;\t\n])|[^\n])*+)\n')
_SAMPLE = 200


@dataclass(eq=False, slots=True)
class Row:
    """One line of a table, cut into cells."""

    line: int
    cells: tuple[str, ...]
    """The cells, without the empty ones at the end. A blank line has none."""
    span: int = 1
    """The number of cells, counting the empty ones at the end."""
    is_comment: bool = False
    text: str = ""
    """The line with its spaces, where it comes from one."""
    values: list[float | None] = field(init=False)
    number_count: int = field(init=False)

    def __post_init__(self) -> None:
        self.values = [read_number(cell.lower()) for cell in self.cells]
        self.number_count = 0 if self.is_comment else len(self.cells) - self.values.count(None)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def value(self, column: int) -> float | None:
        return self.values[column] if column < len(self.cells) else None


def without_comments(text: str) -> str:
    return _COMMENT.sub("", text)


def is_index(values: list[float | None]) -> bool:
    """Tell whether these are 1 to n, or 0 to n - 1, in any order."""
    return any(set(values) == set(range(first, first + len(values))) for first in (0, 1))


def counts_rows(rows: list[Row], column: int) -> bool:
    return is_index([row.value(column) for row in rows])


def label_numbers(labels: Sequence[str]) -> list[int]:
    """Return the numbers in the labels, if those are one series such as x1, x2, x3."""
    numbers = numbered_series(labels)
    is_series = len(numbers) == len(labels) and len(set(numbers)) == len(
        set(map(str.lower, labels))
    )
    return numbers if is_series else []


def numbered_series(labels: Sequence[str]) -> list[int]:
    """Return the numbers in the longest series such as x1, x2, x3 that is among the labels."""
    series: dict[str, list[int]] = defaultdict(list)
    for match in filter(None, (_NUMBERED_LABEL.fullmatch(label.lower()) for label in labels)):
        series[match[1]].append(int(match[2]))
    return max(series.values(), key=len, default=[])


def split_cells(text: str, needed: int | None) -> tuple[list[Row], str]:
    """Cut the text into rows. Also return the separator, which is empty for one cell a line.

    `needed` is how many weights make a full list, if that is fixed.
    """
    lines = {
        number: _COMMENT_AFTER_NUMBER.sub(r"\1\2", _without_frame(line))
        for number, line in _numbered_lines(text)
        if not _DECORATION.fullmatch(line.strip())
    }
    written = [line.lstrip(" ") for line in lines.values() if line.strip(",;\t\"'` ")]
    if not any(re.search("[0-9]", line) for line in written):
        raise InputError(f"No weights were found in {quoted(text)}.", "weights")
    separator = find_separator(written)
    rows = [_row(number, line, separator) for number, line in lines.items()]
    if separator == " " and not _has_columns_of_words(rows):
        rows = [_with_words_joined(row) if row.number_count else row for row in rows]
    with_numbers = [row for row in rows if row.number_count]
    if len(with_numbers) == 1 and separator in ("", ",", " "):
        [only] = with_numbers
        rows[rows.index(only)] = _as_list(only, only.text.lstrip(" "), needed)
    rows = _with_hash_heading(_with_hash_labels(rows, separator))
    return _without_double_spacing(rows), separator


def find_separator(written: list[str]) -> str:
    """Return what stands between the cells of these lines, of which some have digits."""
    uncommented = [line for line in written if not _COMMENT_LINE.match(line.lstrip())]
    sample = _lines_of_data(uncommented) or _lines_of_data(written)
    above = written[: written.index(sample[0])]
    return _tab_or_semicolon(
        [line.lower() for line in (uncommented or written)[:_SAMPLE]]
    ) or _comma_or_space([line.lower() for line in sample[:_SAMPLE]], above[-1] if above else "")


def _numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each row's text with its line number. A quoted cell may span lines."""
    number = 1
    for line in _LINE.findall(text + "\n"):
        yield number, line.replace("\n", " ")
        number += line.count("\n") + 1


def _without_frame(line: str) -> str:
    """Put tabs between the cells of a Markdown, LaTeX or boxed table's row."""
    line = line.rstrip(" ")
    if not line.isascii():
        line = line.translate(_BARS)
    if row := _ROW_OF_OPENTURNS.fullmatch(line):
        return (row[1] or "").rstrip(":").ljust(row.start(2)) + row[2].rstrip(" ")
    if line.endswith("|") and line.lstrip(" ").startswith("|"):
        return line.lstrip(" ")[1:-1].replace("|", "\t")
    if ending := _END_OF_LATEX_ROW.search(line[-20:]):
        return line.removesuffix(ending[0]).replace("&", "\t").replace("$", "")
    return _ROW_NUMBER_AND_COLON.sub(r"\1 ", line)


def _lines_of_data(lines: list[str]) -> list[str]:
    """Pick enough lines to tell the separator, with no title among them."""
    with_digits = [line for line in lines if re.search("[0-9]", line)]
    with_cells = [line for line in with_digits if _NUMBER_CELL.search(line)]
    if with_cells and with_cells[-1] == with_digits[-1]:
        return with_cells
    if len(with_cells) > 1 or (with_cells and re.search("[,;\t]", with_cells[0])):
        return with_cells
    return with_digits[len(with_digits) // 2 :]


def _tab_or_semicolon(lines: list[str]) -> str:
    """Return a tab or a semicolon, if it separates numbers on as many lines as commas do."""

    def parts_numbers(mark: str, line: str) -> bool:
        return mark in line and any(read_number(cell) is not None for cell in line.split(mark))

    for mark in "\t;":
        count = sum(parts_numbers(mark, line) for line in lines)
        others = (_DECIMAL_COMMA.sub("", line) for line in lines if mark not in line)
        if count and count >= sum(parts_numbers(",", line) for line in others):
            return mark
    return ""


def _comma_or_space(lines: list[str], heading: str) -> str:
    bare = [_QUOTED.sub("x", line) for line in lines]
    if any("," in _DECIMAL_COMMA.sub("", line) for line in bare):
        return ","
    if all("," in line for line in bare):
        heading = _QUOTED.sub("x", heading)
        is_indexed = len(bare) > 1 and is_index([read_number(x.split(",")[0]) for x in bare])
        if re.search(r"[^0-9],\S|,[^0-9\s]", heading) or (is_indexed and "," in heading):
            return ","
        if is_indexed:
            raise InputError(
                f"In {quoted(lines[0])} the comma may be a decimal comma or follow an index. "
                "Add a header such as j,weight, or write decimal points.",
                "weights",
            )
    spaced = sum(" " in line and read_number(line) is None for line in bare)
    return " " if 2 * spaced > len(bare) else ""


def _row(number: int, text: str, separator: str) -> Row:
    line = text.lstrip(" ")
    if line in ('""', "''"):
        return Row(number, ("",))
    cells = [line]
    if separator == " ":
        line = " ".join(line.replace("|", " ").split())
    if separator and '"' not in line:
        cells = line.split(separator)
    elif separator:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            raise InputError(f"Line {number} is not a row of a table.", "weights") from None
    cells, span = [cell.strip(" \t\"'`") for cell in cells], len(cells)
    while cells and not cells[-1]:
        cells.pop()
    return Row(number, tuple(cells), span, bool(_COMMENT_LINE.match(line.lstrip())), text)


def _has_columns_of_words(rows: list[Row]) -> bool:
    """Tell whether neighbouring words have a heading each and repeat, as in a long table."""
    data = [row for row in rows if row.number_count]
    header = next((row for row, under in pairwise(rows) if under.number_count), None)
    if not data or header is None or any(len(x.cells) != len(data[0].cells) for x in data):
        return False
    width = len(data[0].cells)
    repeats = [
        data[0].value(i) is None and len({row.cell(i) for row in data}) < len(data)
        for i in range(width)
    ]
    is_headed = len(header.cells) in (width, width - (data[0].value(0) is not None))
    return is_headed and not header.number_count and any(map(all, pairwise(repeats)))


def _with_words_joined(row: Row) -> Row:
    """Join the words of a label or a note, which spaces have cut into several cells."""
    cells: list[str] = []
    for place, cell in enumerate(row.cells):
        follows_word = place and row.values[place - 1] is None and cells[-1]
        heads_row = follows_word and row.number_count > 1 and is_just_values(cells[-1])
        if follows_word and row.values[place] is None and not heads_row:
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return replace(row, cells=tuple(cells), span=row.span - len(row.cells) + len(cells))


def _as_list(row: Row, line: str, needed: int | None) -> Row:
    """Split a lone line of numbers again, by the rules for a typed list."""
    label, _, rest = line.partition(",")
    if '"' in line or not rest or re.search(r"[0-9] +[a-z]|[a-z] +[0-9]", line.lower()):
        return row
    if read_number(label.lower()) is None and not re.search(r" .*[0-9]", label):
        return replace(row, cells=(label, *split_list(rest.lower(), needed)))
    return replace(row, cells=tuple(split_list(line.lower(), needed)))


def _with_hash_labels(rows: list[Row], separator: str) -> list[Row]:
    """Take a line such as `# of claims,0.5` for a row, where the rows begin with labels."""
    if any(row.value(0) is not None for row in rows if row.number_count):
        return rows
    first = next((row.line for row in rows if row.cells and not row.is_comment), 0)

    def is_data(row: Row) -> bool:
        has_number = any(value is not None for value in row.values[1:])
        if separator == " ":
            return has_number and row.line > first
        return has_number or (row.span > 1 and row.line > first)

    return [replace(x, is_comment=False) if x.is_comment and is_data(x) else x for x in rows]


def _with_hash_heading(rows: list[Row]) -> list[Row]:
    """Take a lone # over an index for its heading, as in `#,name,weight`."""
    for place, (row, under) in enumerate(pairwise(rows[:ROWS_LOOKED_AT])):
        is_as_wide = row.span == under.span > 1 and under.cell(0).isdecimal()
        if row.cell(0) == "#" and is_as_wide and any(map(is_known, row.cells)):
            return [*rows[:place], replace(row, is_comment=False), *rows[place + 1 :]]
    return rows


def _without_double_spacing(rows: list[Row]) -> list[Row]:
    written = [row for row in rows if row.cells]
    steps = {after.line - row.line for row, after in pairwise(written)}
    return written if len(written) > 2 and steps == {2} else rows
