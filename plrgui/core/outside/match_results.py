"""Matching rows of results to their runs, so that every run and every row is accounted for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from plrgui.core.formats.readers.number_tables import NumberTable
from plrgui.core.functions.sampling import LARGEST_VALUE
from plrgui.core.outside.read_runs import Runs, RunTable, read_run_table
from plrgui.core.outside.write_runs import REPLICATE
from plrgui.core.support.arrays import Booleans, Floats, Integers
from plrgui.core.support.errors import InputError, enumerated, quoted
from plrgui.core.support.files import naming
from plrgui.core.support.progress import tracked
from plrgui.core.weights.reading.tables import headings

_FAILURE = re.compile(
    r"(?:fail|error|crash|diverg|abort|killed|timed? ?out|(?:not |non-?|un)converged)",
    re.IGNORECASE,
)
_FALSE = re.compile("false|no", re.IGNORECASE)
_SUCCESS = re.compile("ok|success(?:ful)?|converged|valid", re.IGNORECASE)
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
    files = [_rows_of(runs, path) for path in tracked(paths)]
    names = list(dict.fromkeys(name for rows in files for name in rows.outputs))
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
        [cell for rows in files for cell in rows.unknown],
        notices,
    )


def _columns(rows: _Rows, names: list[str]) -> Floats:
    lacking = np.full(len(rows.runs), np.nan)
    return np.column_stack([rows.outputs.get(name, lacking) for name in names])


def _rows_of(runs: Runs, path: Path) -> _Rows:
    found = read_run_table(path)
    table, numbers = found.table, found.table.values[:, found.run_column]
    is_known = (numbers >= 0) & (numbers < len(runs.inputs)) & (numbers % 1 == 0)
    known = numbers[is_known].astype(np.int64)
    unknown, notices = _other_rows(found, np.flatnonzero(~is_known))
    copies = _copies_of_inputs(runs, table.headings, table.values[is_known], known)
    outputs: dict[str, Floats] = {}
    has_failed, others = np.zeros(len(numbers), bool), []
    for column, name in enumerate(table.headings):
        if column == found.run_column or column in copies:
            continue
        values, name = table.values[is_known, column], name or f"column {column + 1}"
        has_failed[_failures_in(table, column)] = True
        if np.isnan(values).all() or _is_no_output(table.headings[column], values):
            others.append(quoted(name))
        elif outputs.setdefault(name, values) is not values:
            with naming(path):
                raise InputError(f"Two columns are headed {quoted(name)}. Rename one of them.")
        else:
            words = (x for x in table.texts.get(column, {}).items() if is_known[x[0]])
            for row, text in islice(words, 1):
                notices.append(f"Line {table.lines[row]} has {quoted(text)} for {quoted(name)}.")
    if others:
        notices.append(f"Not taken as an output: {enumerated('column', others)}.")
    differs = np.any([np.zeros(len(known), bool), *copies.values()], axis=0)
    return _Rows(known, outputs, has_failed[is_known], differs, unknown, [*found.notices, *notices])


def _other_rows(found: RunTable, rows: Integers) -> tuple[list[str], list[str]]:
    """Return the unknown runs among rows with no known one, and a notice of those that are none."""
    table, unknown, skipped = found.table, [], []
    for row in rows.tolist():
        cell = table.cell(row, found.run_column)
        if np.isnan(table.values[row]).all() or headings.names_sum(cell):
            skipped.append(int(table.lines[row]))
        else:
            unknown.append(cell or f"none on line {table.lines[row]}")
    notice = f"Skipped as a heading, a note or a total: {enumerated('line', skipped)}."
    return unknown, [notice] if skipped else []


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


def _failures_in(table: NumberTable, column: int) -> list[int]:
    """Return the rows that a column of words, such as `status`, marks as failed."""
    texts = table.texts.get(column, {})
    failure = _FALSE.fullmatch if _SUCCESS.fullmatch(table.headings[column]) else _FAILURE.match
    failures = set(filter(failure, set(texts.values())))
    return [row for row, text in texts.items() if text in failures]


def _is_no_output(heading: str, values: Floats) -> bool:
    """Tell whether the column holds notes, or row numbers that pandas or R has added."""
    if headings.names_remarks(heading):
        return bool(np.isnan(values).any())
    is_unnamed = heading.lower() in ("", "#", "unnamed: 0")
    return is_unnamed and bool(np.all(values % 1 == 0)) and len(np.unique(values)) == len(values)
