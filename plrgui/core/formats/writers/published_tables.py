"""The recomputed published tables as text."""

from collections.abc import Callable, Sequence

from plrgui.core.analysis.published import Cell, as_printed
from plrgui.core.formats.writers.escaping import csv_text
from plrgui.core.formats.writers.latex import latex_label, latex_weights, table_number

Cells = Sequence[Cell]

_KEY = "The better is in bold, and the paper's value is in brackets where it differs."


def tally(cells: Cells) -> str:
    """Say in a sentence or two how the recomputed values compare with the printed ones."""
    if cells[0].as_published:
        return _agreement([cell for cell in cells if cell.s > 1 and cell.lattice])
    done = [(cell, as_printed(cell.lattice)) for cell in cells if cell.s > 1 and cell.lattice]
    below = sum(value < cell.printed_lattice for cell, value in done)
    above = sum(value > cell.printed_lattice for cell, value in done)
    wins = sum(cell.better != "sobol" for cell, _ in done)
    noun = cells[0].noun
    printed_wins = sum(cell.printed_lattice <= cell.printed_sobol for cell, _ in done)
    return (
        f"Of all tables' {len(done)} cells with s > 1, the {noun} is at or below Sobol' in {wins} "
        f"(the paper: {printed_wins}), below its printed value in {below} and above it in {above}."
    )


def _agreement(cells: Cells) -> str:
    reproduced = sum(cell.is_reproduced for cell in cells)
    words = f"Of the {len(cells)} lattice values with s > 1, {reproduced} have the printed digits."
    if twice := [cell for cell in cells if cell.is_rounded_twice]:
        which = "The other" if reproduced + len(twice) == len(cells) else "Another"
        listed = "; ".join(
            f"{cell.lattice:.6e} at {cell.weights}, m = {cell.m}, s = {cell.s}" for cell in twice
        )
        words += (
            f" {which} {len(twice)} fit rounding twice, to four digits and then to three: {listed}."
        )
    return words


def _csv(cells: Cells) -> str:
    header = ["weights", "m", "s", "sobol", "plr", "printed_sobol", "printed_plr", "better"]
    rows = [
        [c.weights, c.m, c.s, c.sobol, c.lattice, c.printed_sobol, c.printed_lattice, c.better]
        for c in cells
    ]
    return csv_text([header, *rows])


def _grids(
    cells: Cells, show: Callable[[float, float, bool], str]
) -> dict[str, tuple[list[int], list[list[str]]]]:
    """Return for each weights the values of s, and a row for each m with Sobol' first."""
    grids = {}
    for weights in dict.fromkeys(cell.weights for cell in cells):
        table = [cell for cell in cells if cell.weights == weights]
        rows: dict[int, list[str]] = {}
        for cell in table:
            rows.setdefault(cell.m, [str(cell.m)]).extend(
                "" if value is None else show(value, printed, cell.better == name)
                for name, value, printed in (
                    ("sobol", cell.sobol, cell.printed_sobol),
                    (cell.noun, cell.lattice, cell.printed_lattice),
                )
            )
        grids[weights] = sorted({cell.s for cell in table}), list(rows.values())
    return grids


def _headings(sizes: list[int], cells: Cells) -> list[str]:
    return [
        "m",
        *(f"{name}, s = {s}" for s in sizes for name in ("Sobol'", cells[0].noun.capitalize())),
    ]


def _plain(cells: Cells) -> str:
    def show(value: float, printed: float, better: bool) -> str:
        return f"{value:.2e}{'*' if better else ' '}[{printed:.2e}]"

    lines = ["Mean square discrepancy B, with the paper's value in brackets; * marks the better."]
    for number, (weights, (sizes, rows)) in enumerate(_grids(cells, show).items(), 1):
        lines += ["", f"Table {number}: weights {weights}"]
        for m, *values in [_headings(sizes, cells), *rows]:
            lines.append(f"{m:>2}  " + "  ".join(f"{value:<19}" for value in values).rstrip())
    return "\n".join([*lines, "", tally(cells), ""])


def _markdown(cells: Cells) -> str:
    def show(value: float, printed: float, better: bool) -> str:
        ours = f"**{value:.2e}**" if better else f"{value:.2e}"
        return ours if as_printed(value) == printed else f"{ours} ({printed:.2e})"

    lines = [f"The mean square discrepancy B. {_KEY}"]
    for number, (weights, (sizes, rows)) in enumerate(_grids(cells, show).items(), 1):
        lines += ["", f"### Table {number}: weights `{weights}`", ""]
        table = [_headings(sizes, cells), ["---:"] * len(rows[0]), *rows]
        lines += ["| " + " | ".join(row) + " |" for row in table]
    return "\n".join([*lines, "", tally(cells), ""])


def _latex(cells: Cells) -> str:
    def show(value: float, printed: float, better: bool) -> str:
        ours = table_number(value, better)
        return ours if as_printed(value) == printed else rf"{ours}\newline({table_number(printed)})"

    lines = []
    for number, (weights, (sizes, rows)) in enumerate(_grids(cells, show).items(), 1):
        caption = (
            f"The mean square discrepancy $B$ for the weights {latex_weights(weights)}. {_KEY}"
        )
        lines += [
            r"\begin{table}",
            rf"\caption{{{caption}}}",
            latex_label("tab", f"paper {number}"),
        ]
        lines += [r"\centering\footnotesize\renewcommand{\arraystretch}{1.2}"]
        for first in range(0, len(sizes), 2):  # two values of s are as wide as a page allows
            spans = " & ".join(
                rf"\multicolumn{{2}}{{c}}{{$s = {s}$}}" for s in sizes[first : first + 2]
            )
            names = f" & Sobol' & {cells[0].noun.capitalize()}" * 2
            lines += [r"\medskip", r"\begin{tabular}{r*{4}{p{56pt}}}", r"\hline"]
            lines += [rf" & {spans} \\", rf"$m${names} \\", r"\hline"]
            lines += [" & ".join([m, *values[2 * first :][:4]]) + r" \\" for m, *values in rows]
            lines += [r"\hline", r"\end{tabular}", ""]
        lines += [r"\end{table}", ""]
    return "\n".join(lines)


TABLE_FORMATS = {"text": _plain, "csv": _csv, "markdown": _markdown, "latex": _latex}
