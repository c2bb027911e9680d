"""The merits of several rules, with a row for each m, as CSV, Markdown or LaTeX."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from plrgui.core.formats.writers.escaping import csv_text
from plrgui.core.formats.writers.latex import latex_label, latex_prose, table_number
from plrgui.core.support.phrases import RAISED, brief_weights

_PAGE_WIDTH, _SIZE_WIDTH, _MERIT_WIDTH, _RATIO_WIDTH = 345, 15, 55, 24
_GAP, _LEAST_GAP = 12, 5
"""These are in points. The page is that of LaTeX's article class."""
_LINES_PER_PAGE, _LINES_OF_HEADINGS = 44, 5
_HEADING_LETTERS = 12


@dataclass(frozen=True)
class Column:
    """The merits of one kind of points in s dimensions, by m."""

    name: str
    s: int
    merits: Mapping[int, float]
    stand_in: str = ""
    """What made the points at all but the largest m, if that is not what the name says."""
    sobol: Mapping[int, float] = field(default_factory=dict)
    """The merits that its ratios are taken to. Sobol's own columns have none."""
    weights: str = ""
    """The weights that it was built for, which its name may mention."""

    def is_stand_in(self, m: int) -> bool:
        return bool(self.stand_in) and m < max(self.merits)

    def ratio(self, m: int) -> float | None:
        return self.merits[m] / self.sobol[m] if m in self.merits and m in self.sobol else None


@dataclass(frozen=True)
class MeritTable:
    """Columns in groups of one s, and what their merits are, such as "mean square discrepancy"."""

    merit: str
    weights: str
    columns: Sequence[Column]
    has_ratios: bool = False
    smallest_m: int = 1
    label: str = "rules"

    @property
    def sizes(self) -> list[int]:
        return sorted({m for column in self.columns for m in column.merits if m >= self.smallest_m})

    @property
    def has_one_s(self) -> bool:
        return len({column.s for column in self.columns}) == 1

    def shows_ratio(self, column: Column) -> bool:
        return self.has_ratios and bool(column.sobol)

    def heading(self, column: Column) -> str:
        """Return the column's name, with its s if the table has several."""
        return column.name if self.has_one_s else f"{column.name}, s = {column.s}"

    def rows(
        self, columns: Sequence[Column], number: Callable[[float, bool], str], mark: str
    ) -> Iterator[list[str]]:
        """Yield the cells for each m. A value is bold if it is the least of its s, as shown."""
        for m in self.sizes:
            cells = [str(m)]
            for column in columns:
                if m in column.merits:
                    text = number(column.merits[m], self._is_least(column, m))
                    cells.append(text + mark if column.is_stand_in(m) else text)
                else:
                    cells.append("")
                if self.shows_ratio(column):
                    ratio = column.ratio(m)
                    cells.append("" if ratio is None else _ratio_text(ratio, number))
            if any(cells[1:]):
                yield cells

    def caption(self) -> str:
        dimension = f"s = {self.columns[0].s:,} and " if self.has_one_s else ""
        words = f"The {self.merit} of 2^m points, for {dimension}the weights "
        words += f"{brief_weights(self.weights)}. The least value for each m "
        words += "is in bold." if self.has_one_s else "and s is in bold."
        if any(map(self.shows_ratio, self.columns)):
            sobol_columns = [column for column in self.columns if not column.sobol]
            is_interlaced = len(sobol_columns) > len({column.s for column in self.columns})
            rival = "the better of the two Sobol' values" if is_interlaced else "that of Sobol'"
            words += f" A ratio is the value on its left divided by {rival}."
        return words

    def note(self) -> str:
        """Return the sentence that explains the marked values, if there are any."""
        marked = [
            x for x in self.columns if any(m in x.merits and x.is_stand_in(m) for m in self.sizes)
        ]
        listed = "; ".join(f"{x.stand_in} for {x.name}" for x in marked)
        return f"Another search stands in at these sizes: {listed}." if marked else ""

    def _is_least(self, column: Column, m: int) -> bool:
        """Return whether, to three digits, the merit is the least of its s and others are not."""
        rivals = {_rounded(x.merits[m]) for x in self.columns if x.s == column.s and m in x.merits}
        return len(rivals) > 1 and _rounded(column.merits[m]) == min(rivals)


def _rounded(value: float) -> float:
    return float(f"{value:.2e}")


def _ratio_text(ratio: float, number: Callable[[float, bool], str]) -> str:
    if not 0.001 <= ratio < 1000:
        return number(ratio, False)
    return f"{ratio:.2f}" if 0.1 <= ratio < 10 else f"{ratio:.{2 if ratio < 1 else 3}g}"


def _csv(table: MeritTable) -> str:
    """Write the table as CSV. Stand-ins are named in their own column, to keep numbers plain."""
    columns: list[list[object]] = [["m", *table.sizes]]
    for each in table.columns:
        name = table.heading(each)
        columns.append([name, *(each.merits.get(m, "") for m in table.sizes)])
        if table.shows_ratio(each):
            columns.append([f"{name} over Sobol'", *(each.ratio(m) or "" for m in table.sizes)])
        if each.stand_in:
            marks = (each.stand_in if each.is_stand_in(m) else "" for m in table.sizes)
            columns.append([f"in place of {name}", *marks])
    return csv_text(list(zip(*columns, strict=True)))


def _markdown(table: MeritTable) -> str:
    def text(words: str) -> str:
        return re.sub(r"([\\`*_|<>\[\]&~#$])", r"\\\1", " ".join(words.split()))

    def number(value: float, is_bold: bool) -> str:
        mantissa, exponent = f"{value:.2e}".split("e")
        power = f"×10{str(int(exponent)).translate(RAISED)}" if int(exponent) else ""
        return f"**{mantissa}{power}**" if is_bold else mantissa + power

    headings = ["m"]
    for column in table.columns:
        headings += [text(table.heading(column)), *["ratio"] * table.shows_ratio(column)]
    rows = [headings, ["---:"] * len(headings), *table.rows(table.columns, number, "†")]
    lines = [text(table.caption()), "", *("| " + " | ".join(row) + " |" for row in rows)]
    if note := table.note():
        lines += ["", f"† {text(note)}"]
    return "\n".join(lines) + "\n"


def _latex(table: MeritTable) -> str:
    """Write columns that are too many for the page's width in blocks, one below the other."""
    weights = [table.weights, *(column.weights for column in table.columns if column.weights)]
    caption = latex_prose(table.caption(), weights)
    if note := table.note():
        caption += rf" $^\dagger${latex_prose(note, weights)}"
    blocks = [_tabular(table, columns) for columns in _blocks(table)]
    per_page = max(1, _LINES_PER_PAGE // (len(table.sizes) + _LINES_OF_HEADINGS))
    lines = []
    for first in range(0, len(blocks), per_page):
        lines += [r"\begin{table}", rf"\caption{{{'Continued.' if first else caption}}}"]
        lines += [] if first else [latex_label("tab", table.label)]
        lines += [r"\centering\footnotesize\setlength{\tabcolsep}{2.5pt}"]
        lines += [r"\renewcommand{\arraystretch}{1.2}"]
        lines += [f"\\medskip\n{block}\n" for block in blocks[first : first + per_page]]
        lines += [r"\end{table}"]
    return "\n".join(lines) + "\n"


def _blocks(table: MeritTable) -> list[Sequence[Column]]:
    """Cut the columns into the fewest blocks of nearly equal length that fit across a page."""
    columns = table.columns
    for count in range(1, len(columns) + 1):
        size = math.ceil(len(columns) / count)
        blocks = [columns[first : first + size] for first in range(0, len(columns), size)]
        if max(_least_width(table, block) for block in blocks) <= _PAGE_WIDTH:
            break
    return blocks


def _least_width(table: MeritTable, columns: Sequence[Column]) -> int:
    return _SIZE_WIDTH + sum(_MERIT_WIDTH + _RATIO_WIDTH * table.shows_ratio(x) for x in columns)


def _tabular(table: MeritTable, columns: Sequence[Column]) -> str:
    def span(of: Sequence[Column], text: str) -> str:
        return rf"\multicolumn{{{sum(1 + table.shows_ratio(x) for x in of)}}}{{c}}{{{text}}}"

    # Blocks have one width, and a table with no room for the usual gaps takes what there is.
    is_tight = _least_width(table, columns) + (_GAP - _LEAST_GAP) * len(columns) > _PAGE_WIDTH
    fills_line = is_tight or len(columns) < len(table.columns)
    gap = rf"@{{\hspace{{{_GAP}pt}}}}"
    if fills_line:
        gap = rf"@{{\extracolsep{{\fill}}\hspace{{{_LEAST_GAP}pt}}}}"
    with_ratio = r"l@{\extracolsep{0pt}\hspace{6pt}}r"
    layout = "r" + "".join(gap + (with_ratio if table.shows_ratio(x) else "l") for x in columns)
    environment = "tabular*" if fills_line else "tabular"
    options = rf"{{\linewidth}}{{{layout}}}" if fills_line else f"{{{layout}}}"
    lines = [rf"\begin{{{environment}}}{options}", r"\hline\noalign{\vskip 2pt}"]
    if not table.has_one_s:
        groups = [list(group) for _, group in groupby(columns, lambda x: x.s)]
        spans = (span(x, rf"\hrulefill\ $s = {x[0].s}$ \hrulefill") for x in groups)
        lines.append(" & ".join(["", *spans]) + r" \\")
    names = [span([x], _stacked(x, table.shows_ratio(x))) for x in columns]
    if any(map(table.shows_ratio, columns)):
        kinds = [r"\hfil value" + " & ratio" * table.shows_ratio(x) for x in columns]
        lines += [" & ".join(["", *names]) + r" \\", " & ".join(["$m$", *kinds]) + r" \\ \hline"]
    else:
        lines.append(" & ".join(["$m$", *names]) + r" \\ \hline")
    rows = table.rows(columns, table_number, r"\rlap{$^\dagger$}")
    lines += [" & ".join(row) + r" \\" for row in rows]
    return "\n".join([*lines, r"\hline", rf"\end{{{environment}}}"])


def _stacked(column: Column, is_wide: bool) -> str:
    """Return a column's name, in a box that wraps it if it is wider than the numbers."""
    name = latex_prose(column.name, filter(None, [column.weights]))
    if len(column.name) <= _HEADING_LETTERS * (1.5 if is_wide else 1):
        return name
    width = _MERIT_WIDTH + _RATIO_WIDTH * is_wide - 7
    return rf"\parbox[b]{{{width}pt}}{{\centering\strut {name}\strut}}"


MERIT_TABLE_FORMATS = {"latex": _latex, "markdown": _markdown, "csv": _csv}
