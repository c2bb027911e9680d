"""The thorough search against the published values, Sobol', and plain CBC on other weights."""

import argparse
from statistics import mean

from benchmarks.report import at_least, at_most, machine
from plrgui.core import construct, mean_square_discrepancy
from plrgui.core.analysis.published import as_printed, recompute
from plrgui.core.search.request import DEFAULT_EFFORT
from plrgui.core.support.memo import Memo
from plrgui.core.weights.reading.as_weights import PAPER_WEIGHTS

OTHER_WEIGHTS = ("2", "0.8^j", "1/j^1.5", "pod: k! | 1/j^2", "order: 1, 0.5, 0.1", "classical")


def gain(weights: str, effort: int) -> float:
    """Per cent below plain CBC at s = 5, on average over m = 6, 9 and 12."""

    def b(m: int, search: str) -> float:
        rule = construct(m, 5, weights, search=search, effort=effort)
        return mean_square_discrepancy(rule, weights)

    return 100 * mean(1 - b(m, "thorough") / b(m, "cbc") for m in (6, 9, 12))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--effort", type=int, default=DEFAULT_EFFORT)
    effort = parser.parse_args().effort
    print(machine())
    cells = [cell for cell in recompute(Memo(), "thorough", effort) if cell.s > 1]
    ratios = {cell: as_printed(cell.lattice or 0) / cell.printed_lattice for cell in cells}
    at_most("Cells above the published value", sum(x > 1 for x in ratios.values()), 0)
    at_least("Cells below it", sum(x < 1 for x in ratios.values()), 70)
    at_five = mean(1 - ratio for cell, ratio in ratios.items() if cell.s == 5)
    at_least("Lower on average at s = 5", 100 * at_five, 7, "%")
    at_least("Cells at or below Sobol'", sum(cell.better != "sobol" for cell in cells), 92)
    for cell in cells:
        if cell.better == "sobol" and cell.lattice and cell.sobol:
            excess = cell.lattice / cell.sobol - 1
            print(f"    Sobol' wins: {cell.weights}, m = {cell.m}, s = {cell.s}: {excess:.1%}")
    for weights in (*PAPER_WEIGHTS, *OTHER_WEIGHTS):
        print(f"Below plain CBC at s = 5, {weights}: {gain(weights, effort):.1f}%", flush=True)


if __name__ == "__main__":
    main()
