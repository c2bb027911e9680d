"""Reading the table of runs back, and the tables of their results."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from plrgui.core.formats.readers.number_tables import Cells, NumberTable, TableText, number_in
from plrgui.core.formats.writers.document import WHOLE_ONLY
from plrgui.core.outside.write_runs import REPLICATE, RUN, heading, rows
from plrgui.core.support.arrays import Floats, Integers
from plrgui.core.support.errors import InputError
from plrgui.core.support.files import naming
from plrgui.core.support.progress import tracked
from plrgui.core.support.writing import replacing
from plrgui.core.weights.reading.tables import headings

_ROWS_AT_ONCE = 2**12


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs of a study. Row i of `inputs` belongs to run i."""

    names: list[str]
    inputs: Floats
    replicates: int
    has_usable_halves: bool

    def write_again(self, numbers: Integers, path: Path) -> None:
        """Write just these runs, in the layout of the whole table."""
        with replacing(path) as stream:
            stream.write(heading(["These runs are to be made again."], self.names))
            for start in tracked(range(0, len(numbers), _ROWS_AT_ONCE)):
                chosen = numbers[start : start + _ROWS_AT_ONCE]
                stream.write(rows(chosen.tolist(), self.replicates, self.inputs[chosen]))


@dataclass(frozen=True, eq=False)
class RunTable:
    """A file's table that has a column of run numbers."""

    table: NumberTable
    run_column: int
    text_above: str
    notices: tuple[str, ...]


def read_run_table(path: Path) -> RunTable:
    """Read the table under the line that has the heading `run`, in any letter case."""
    text = TableText.of_file(path)
    with naming(path):
        place, names = _header_in(text)
        table = text.table_from(place + 1, names, len(names))
        is_last_empty = len(names) - 1 not in table.texts and np.isnan(table.values[:, -1]).all()
        if text.separator == " " and is_last_empty and not headings.names_remarks(names[-1]):
            raise InputError(
                f"Line {place + 1} has more headings than there are columns. If a heading has "
                "spaces, separate the columns by commas or tabs."
            )
    column = [name.lower() for name in names].index(RUN)
    return RunTable(table, column, "\n".join(text.lines[:place]), text.notices)


def _header_in(text: TableText) -> tuple[int, Cells]:
    """Return the place and the cells of the header. A title may have the word `run` too."""
    headers = []
    for (place, cells, is_comment), (below, under, _) in pairwise(text.first_rows()):
        is_over_words = all(math.isnan(number_in(cell)) for cell in under)
        is_numbered = any(cell.isdecimal() for cell in cells[1:2])  # as "Run 7" is
        if RUN in map(str.lower, cells) and not (is_numbered and is_over_words):
            doubts = is_numbered, is_comment, len(cells) == 1, is_over_words
            has_row_names = _has_row_names(text, place, below, len(under) - len(cells))
            headers.append((doubts, place, ["", *cells] if has_row_names else cells))
    if not headers:
        raise InputError(f'No column is headed "{RUN}". It says which run each row belongs to.')
    return min(headers)[1:]


def _has_row_names(text: TableText, header: int, first_row: int, extra_cells: int) -> bool:
    """R and pandas give their row names no heading, and quote them or print them leftmost."""
    line = text.lines[first_row]
    if line.startswith('"') and extra_cells == 1:
        return True
    is_leftmost = text.lines[header].startswith(" ") and not line.startswith(" ")
    return text.separator == " " and is_leftmost and extra_cells > 0


def read_runs(path: Path) -> Runs:
    """Read the whole table of a study's runs, which may have been sorted since it was written."""
    found = read_run_table(path)
    table, lowered = found.table, [name.lower() for name in found.table.headings]
    with naming(path):
        if REPLICATE not in lowered:
            raise InputError(f'No column is headed "{REPLICATE}". Give the table of runs first.')
        replicate_column = lowered.index(REPLICATE)
        is_number = ~np.isnan(table.values)
        own = found.run_column, replicate_column
        columns = [i for i, name in enumerate(lowered) if name and i not in own]
        columns = [i for i in columns if is_number[:, i].any()]
        if stated := re.search(r"Inputs: ([0-9]{1,9})\.", found.text_above):
            del columns[int(stated[1]) :]  # results may have been added to this very file
        used, is_run = [*own, *columns], np.asarray(is_number.any(axis=1))
        for row, column in np.argwhere(~is_number[:, used] & is_run[:, None])[:1]:
            raise InputError(
                f"Line {table.lines[row]} has no number in column {used[column] + 1}. Give the "
                "table of runs as it was written, without results."
            )
        values = table.values[np.argsort(table.values[:, found.run_column])[: is_run.sum()]]
        runs, replicates = values[:, found.run_column], len(np.unique(values[:, replicate_column]))
        points, rest = divmod(len(runs), max(1, replicates))
        is_whole = not rest and points.bit_count() == 1 and np.all(runs == np.arange(len(runs)))
        if not (is_whole and np.all(runs % replicates == values[:, replicate_column])):
            raise InputError(
                f"Its {len(runs):,} rows are not the runs 0 to R 2^m − 1 of a whole study. Give "
                "the table of runs as it was written, with every row."
            )
    names = [table.headings[i] for i in columns]
    return Runs(names, values[:, columns], replicates, WHOLE_ONLY not in found.text_above)
