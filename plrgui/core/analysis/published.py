"""The paper's three tables, recomputed beside their printed values."""

import csv
from dataclasses import dataclass, replace
from functools import cache

from plrgui.core.analysis.study import summarise
from plrgui.core.search.costs import search_seconds
from plrgui.core.search.request import Request, make_request
from plrgui.core.search.thorough import DEFAULT_EFFORT
from plrgui.core.support.memo import Memo
from plrgui.core.support.tasks import Progress, Task, stage
from plrgui.locations import resource


@dataclass(frozen=True)
class Cell:
    weights: str
    m: int
    s: int
    printed_sobol: float
    printed_lattice: float
    sobol: float | None = None
    lattice: float | None = None

    @property
    def better(self) -> str:
        """ "lattice", "sobol" or "tie", at the paper's three digits."""
        if self.lattice is None or self.sobol is None:
            return ""
        ours, theirs = as_printed(self.lattice), as_printed(self.sobol)
        return "tie" if ours == theirs else "lattice" if ours < theirs else "sobol"


def as_printed(value: float) -> float:
    return float(f"{value:.2e}")


@cache
def printed_cells() -> tuple[Cell, ...]:
    with resource("published-tables.csv").open(newline="") as stream:
        return tuple(
            Cell(
                row["weights"], int(row["m"]), int(row["s"]), float(row["sobol"]), float(row["plr"])
            )
            for row in csv.DictReader(stream)
        )


def recompute(memo: Memo, search: str, effort: int = DEFAULT_EFFORT) -> Task[tuple[Cell, ...]]:
    cells = list(printed_cells())
    requests: list[Request] = [
        make_request(cell.m, cell.s, cell.weights, search=search, effort=effort) for cell in cells
    ]
    seconds = [search_seconds(request) for request in requests]
    done, total = 0.0, sum(seconds)
    # The largest s goes first, because its plain vector begins with those for smaller s.
    for i in sorted(range(len(cells)), key=lambda i: (cells[i].m, -cells[i].s)):
        start, done = done, done + seconds[i] / total
        study = yield from stage(summarise(requests[i], memo), start, done)
        cells[i] = replace(cells[i], sobol=study.sobol_b, lattice=study.b)
        yield Progress(done, tuple(cells))
    return tuple(cells)


def tally(cells: tuple[Cell, ...]) -> str:
    done = [(cell, as_printed(cell.lattice)) for cell in cells if cell.s > 1 and cell.lattice]
    below = sum(value < cell.printed_lattice for cell, value in done)
    above = sum(value > cell.printed_lattice for cell, value in done)
    wins = sum(cell.better != "sobol" for cell, _ in done)
    printed_wins = sum(cell.printed_lattice <= cell.printed_sobol for cell, _ in done)
    return (
        f"Of all tables' {len(done)} cells with s > 1, the lattice is at or below Sobol' in {wins} "
        f"(the paper: {printed_wins}), below its printed value in {below} and above it in {above}."
    )
