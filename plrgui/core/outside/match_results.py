"""Matching rows of results to their runs, so that every run and every row is accounted for."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from plrgui.core.formats.readers.number_tables import NumberTable
from plrgui.core.functions.sampling import LARGEST_VALUE
from plrgui.core.outside.marked_as_failed import marked_as_failed, notices_of_other_words
from plrgui.core.outside.read_runs import Runs, RunTable, read_run_table
from plrgui.core.outside.write_runs import REPLICATE, RUN
from plrgui.core.support.arrays import Booleans, Floats, Integers
from plrgui.core.support.errors import InputError, enumerated, quoted
from plrgui.core.support.files import naming, shown_path
from plrgui.core.support.progress import tracked
from plrgui.core.weights.reading.tables import headings

_ROUNDING, _SHARE_OF_SPREAD = 0.006, 0.05
"""A copied input may have been rounded to three digits, or to a twentieth of its spread."""


@dataclass(frozen=True, eq=False)
class Results:
    """The outputs of each run, and the numbers of the runs that have none to be trusted."""

    names: list[str]
    values: Floats
    missing: Integers
    failed: Integers
    conflicting: Integers
    """These have two different results, or inputs that are not those of the table of runs."""
    unknown: list[str]
    """What stands for the run in rows that belong to none."""
    notices: list[str]

    @property
    def to_repeat(self) -> Integers:
        return np.sort(np.concatenate([self.missing, self.failed, self.conflicting]))


@dataclass(frozen=True, eq=False)
class _Rows:
    """The rows of one file that belong to known runs."""

    runs: Integers
    outputs: dict[str, Floats]
    has_failed: Booleans
    has_other_inputs: Booleans
    unknown: list[str]
    notices: list[str]


def match_results(runs: Runs, paths: Sequence[Path]) -> Results:
    """Gather the results in all the files. A run that failed in one row may succeed in another."""
    files, names = list[_Rows](), list[str]()
    for path in tracked(paths):
        found = read_run_table(path)
        with naming(path):
            files.append(_rows_of(runs, found, names))
        names += [name for name in files[-1].outputs if name not in names]
    unknown = [cell for rows in files for cell in rows.unknown]
    if unknown and not any(len(rows.runs) for rows in files):
        raise InputError(
            f"No row of the results belongs to the runs 0 to {len(runs.inputs) - 1}. The first "
            f"has the run {quoted(unknown[0])}."
        )
    if not names:
        raise InputError("The results have no column of numbers that the table of runs lacks.")
    values = np.concatenate([_columns(rows, names) for rows in files])
    numbers = np.concatenate([rows.runs for rows in files])
    is_good = np.all(np.abs(values) < LARGEST_VALUE, axis=1)
    is_good &= ~np.concatenate([rows.has_failed for rows in files])
    count = len(runs.inputs)
    table = np.full((count, values.shape[1]), np.nan)
    table[numbers[is_good]] = values[is_good]
    differs = is_good & np.any(table[numbers] != values, axis=1)
    differs |= np.concatenate([rows.has_other_inputs for rows in files])
    seen, good, conflicts = (
        np.bincount(each, minlength=count) for each in (numbers, numbers[is_good], numbers[differs])
    )
    notices = [notice for rows in files for notice in rows.notices]
    for path, rows in zip(paths, files, strict=True):
        if lacking := [quoted(name) for name in names if name not in rows.outputs]:
            notices.append(f"{shown_path(path)} lacks the {enumerated('output', lacking)}.")
    if len(again := np.flatnonzero((seen > 1) & (good > 0) & (conflicts == 0))):
        notices.append(
            f"Listed more than once, and counted once: {enumerated('run', again[:20].tolist())}."
        )
    return Results(
        names,
        table,
        np.flatnonzero(seen == 0),
        np.flatnonzero((seen > 0) & (good == 0) & (conflicts == 0)),
        np.flatnonzero(conflicts),
        unknown,
        notices,
    )


def _columns(rows: _Rows, names: list[str]) -> Floats:
    lacking = np.full(len(rows.runs), np.nan)
    return np.column_stack([rows.outputs.get(name, lacking) for name in names])


def _rows_of(runs: Runs, found: RunTable, earlier: list[str]) -> _Rows:
    """Match one file's rows. Its outputs take the spelling that they have in earlier files."""
    table, numbers = found.table, found.table.values[:, found.run_column]
    is_known = (numbers >= 0) & (numbers < len(runs.inputs)) & (numbers % 1 == 0)
    rows, known = np.flatnonzero(is_known), numbers[is_known].astype(np.int64)
    unknown, notices = _other_rows(found, np.flatnonzero(~is_known))
    copies = _copies_of_inputs(runs, table.headings, table.values[is_known], known)
    has_other_inputs = np.zeros(len(known), bool)
    for column, differs in copies.items():
        has_other_inputs |= differs
        notices += _first_fault(table, column, rows[differs], ", unlike the table of runs")

    outputs: dict[str, Floats] = {}
    has_failed, others = np.zeros(len(known), bool), list[object]()
    spellings = {name.lower(): name for name in earlier if name not in table.headings}
    for column, name in enumerate(table.headings):
        if column == found.run_column or column in copies:
            continue
        values, is_marked = table.values[is_known, column], marked_as_failed(table, column)
        has_failed |= is_marked[is_known]
        if np.isnan(values).all() or _is_no_output(name, values):
            others.append(quoted(name) if name else column + 1)
            notices += _first_fault(table, column, rows[is_marked[is_known]])
            notices += notices_of_other_words(table, column, is_known & ~is_marked)
            continue
        output = name if name in earlier else spellings.get(name.lower(), name)
        output = output or f"column {column + 1}"
        if output in outputs:
            raise InputError(f"Two columns are headed {quoted(name)}. Rename one of them.")
        outputs[output] = values
        notices += _first_fault(table, column, rows[np.isnan(values)])
    if others:
        notices.append(f"Not taken as an output: {enumerated('column', others)}.")
    return _Rows(known, outputs, has_failed, has_other_inputs, unknown, [*found.notices, *notices])


def _first_fault(table: NumberTable, column: int, rows: Integers, remark: str = "") -> list[str]:
    """Return a notice of what the first of these rows holds in the column, if there is a row."""
    if not len(rows):
        return []
    cell = table.cell(rows[0], column)
    held, heading = quoted(cell) if cell else "nothing", quoted(table.headings[column])
    return [f"Line {table.lines[rows[0]]} has {held} for {heading}{remark}."]


def _other_rows(found: RunTable, rows: Integers) -> tuple[list[str], list[str]]:
    """Return the unknown runs among rows with no known one, and a notice of those that are none."""
    table, unknown, skipped = found.table, [], []
    for row in rows.tolist():
        if _is_another_header(table, row):
            raise InputError(
                f"Line {table.lines[row]} heads the columns in another way. Give the rows from "
                "there on as a file of their own."
            )
        cell = table.cell(row, found.run_column)
        if np.isnan(table.values[row]).all() or headings.names_sum(cell):
            skipped.append(int(table.lines[row]))
        else:
            unknown.append(cell or f"none on line {table.lines[row]}")
    notice = f"Skipped as a heading, a note or a total: {enumerated('line', skipped)}."
    return unknown, [notice] if skipped else []


def _is_another_header(table: NumberTable, row: int) -> bool:
    """Tell whether the row has `run` and more of the table's headings, but not as they stand."""
    if not any(texts.get(row, "").lower() == RUN for texts in table.texts.values()):
        return False
    header = [name.lower() for name in table.headings]
    cells = [table.cell(row, column).lower() for column in range(len(header))]
    repeated = {cell for cell in cells if cell and cell in header}
    return cells != header and len(repeated) > 1


def _copies_of_inputs(
    runs: Runs, names: list[str], values: Floats, numbers: Integers
) -> dict[int, Booleans]:
    """Find the columns that repeat the table of runs, each with the rows in which it differs."""
    own = dict(zip(runs.names, runs.inputs.T, strict=True))
    copies, by_case = {}, []
    for column, name in enumerate(names):
        if name.lower() == REPLICATE:
            copied = values[:, column]
            copies[column] = ~np.isnan(copied) & (copied != numbers % runs.replicates)
        alike = [x for x in own if x.lower() == name.lower() and (x == name or x not in names)]
        for each in alike:
            wanted = own[each][numbers]
            allowed = _ROUNDING * np.abs(wanted) + _SHARE_OF_SPREAD * own[each].std()
            differs = np.abs(values[:, column] - wanted) > allowed
            if column not in copies or differs.sum() < copies[column].sum():
                copies[column] = differs
        by_case += [column] if alike and name not in own else []
    # Beside the input t, a lone column T may well be an output.
    unlike = [i for i in by_case if 2 * copies[i].sum() > len(numbers)]
    return {i: differs for i, differs in copies.items() if [i] != unlike}


def _is_no_output(heading: str, values: Floats) -> bool:
    """Tell whether the column holds notes, or row numbers that pandas or R has added."""
    if headings.names_remarks(heading):
        return bool(np.isnan(values).any())
    is_unnamed = heading.lower() in ("", "#", "unnamed: 0")
    return is_unnamed and bool(np.all(values % 1 == 0)) and len(np.unique(values)) == len(values)
