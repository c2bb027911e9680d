"""Fitted points against SciPy's Sobol', and `integrate` against QMCPy's CubQMCRepStudentT."""

import argparse
import time
import warnings
from collections.abc import Callable
from statistics import geometric_mean, median

import numpy as np
import qmcpy
from scipy.stats import qmc

from benchmarks.functions import OTHERS, STANDARD, Case
from benchmarks.report import at_least, at_most, machine
from plrgui.core import fit, integrate, suggest_weights
from plrgui.core.support.arrays import Floats

SCRAMBLES = {12: 200, 16: 60}
TARGETS = {(12, False): 4.5, (16, False): 7, (12, True): 3}
_QMCPY_REPLICATIONS = 12


def error(case: Case, m: int, points: Callable[[int], Floats]) -> float:
    """Over seeds that `fit` does not use."""
    estimates = [case.function(points(1000 + seed)).mean() for seed in range(SCRAMBLES[m])]
    return float(np.std(estimates, ddof=1))


def gains(case: Case, m: int, is_sequence: bool) -> tuple[list[float], str]:
    """Of the fitted points, of Sobol' with the variables sorted, and of QMCPy's order-2 net."""
    spent = [0.0, 0]

    def timed(x: Floats) -> Floats:
        start = time.perf_counter()
        values = case.function(x)
        spent[:] = spent[0] + time.perf_counter() - start, spent[1] + len(x)
        return values

    def sobol(seed: int) -> Floats:
        return qmc.Sobol(case.s, rng=seed).random_base2(m)

    def second_order(seed: int) -> Floats:
        return np.asarray(qmcpy.DigitalNetB2(case.s, seed=seed, alpha=2).gen_samples(2**m))

    start = time.perf_counter()
    net = fit(timed, case.s, m, sequence=is_sequence, rng=1)
    seconds = time.perf_counter() - start - spent[0]
    places = np.argsort(np.argsort(-suggest_weights(case.function, case.s, rng=1).importance))
    rivals = [lambda seed: net.points(rng=seed)]
    if not is_sequence:
        rivals += [lambda seed: sobol(seed)[:, places], second_order]
    baseline = error(case, m, sobol)
    remark = f"d = {net.interlacing}, {seconds:.1f} s, {spent[1] / 2**m:.0f} N evaluations"
    return [baseline / error(case, m, points) for points in rivals], remark


def fits(cases: dict[str, Case], m: int, is_sequence: bool) -> None:
    print(f"m = {m}, sequence = {is_sequence}: fitted, sorted Sobol', QMCPy's order 2")
    table = []
    for name, case in cases.items():
        row, remark = gains(case, m, is_sequence)
        table.append(row)
        print(f"    {name:<14}", *(f"{gain:7.2f}" for gain in row), f"  {remark}", flush=True)
    ours, *others = (geometric_mean(column) for column in zip(*table, strict=True))
    beside = ", ".join(f"{gain:.2f}" for gain in others)
    at_least(f"Geometric mean ({beside})", ours, TARGETS[m, is_sequence])


def qmcpy_evaluations(case: Case, tolerance: float, seed: int) -> int:
    points = qmcpy.DigitalNetB2(case.s, seed=seed, replications=_QMCPY_REPLICATIONS)

    def function(x: Floats) -> Floats:
        return case.function(x.reshape(-1, case.s)).reshape(x.shape[:-1])

    integrand = qmcpy.CustomFun(qmcpy.Uniform(points), function)
    _, data = qmcpy.CubQMCRepStudentT(integrand, abs_tol=tolerance, alpha=0.05).integrate()
    return int(data.n_total)


def tolerances(cases: dict[str, Case]) -> None:
    """Each tolerance is the one that 12 scrambles of 2^m Sobol' points just about reach."""
    for m in 12, 17:
        print(f"Evaluations where Sobol' needs m = {m}: ours, QMCPy's")
        smooth = []
        for name, case in cases.items():
            means = [
                case.function(qmc.Sobol(case.s, rng=k).random_base2(m)).mean() for k in range(16)
            ]
            tolerance = 0.8 * float(np.std(means))
            runs = (integrate(case.function, case.s, abs_tol=tolerance, rng=k) for k in range(3))
            ours = median(run.evaluations for run in runs)
            theirs = median(qmcpy_evaluations(case, tolerance, k) for k in range(3))
            print(
                f"    {name:<14}{tolerance:9.1e}{ours:>11,}{theirs:>11,}{ours / theirs:6.2f}",
                flush=True,
            )
            if case.is_smooth:
                smooth.append(ours / theirs)
        at_most("Ours over QMCPy's on the smooth functions", geometric_mean(smooth), 0.5)


def main() -> None:
    parts: dict[str, Callable[[dict[str, Case]], None]] = {
        "net12": lambda cases: fits(cases, 12, False),
        "sequence12": lambda cases: fits(cases, 12, True),
        "net16": lambda cases: fits(cases, 16, False),
        "tolerances": tolerances,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--others", action="store_true", help="the second set of functions")
    options = parser.parse_args()
    print(machine())
    warnings.simplefilter("ignore")
    fit(STANDARD["borehole"].function, 8, 7, sequence=True)
    for name in options.only:
        parts[name](OTHERS if options.others else STANDARD)


if __name__ == "__main__":
    main()
