"""`integrate` beside Sobol' at the same budget, how steady it is, and how often it covers."""

import argparse
import math
import time
from collections import Counter
from collections.abc import Callable
from statistics import geometric_mean, median

import numpy as np

from benchmarks.functions import OTHERS, STANDARD, Case
from benchmarks.hard_cases import HARD
from benchmarks.held_out import HELD_OUT
from benchmarks.normal_inputs import BY_PRINCIPAL_COMPONENTS, ENGINEERING, FINANCE, MIXED
from benchmarks.report import at_least, at_most, machine
from plrgui.core import integrate, sobol_net
from plrgui.core.integration.integrate import Integral
from plrgui.core.support.arrays import Floats

SETS = {
    "standard": (STANDARD, 4.0),
    "others": (OTHERS, 2.0),
    "finance": (FINANCE, 7.0),
    "engineering": (ENGINEERING, 5.0),
    "held-out": (HELD_OUT, 2.0),
}
"""Each with the gain that it should have at a budget of 2^16."""

_FIRST_SEED = 5000
_SOBOL_SCRAMBLES, _WHOLE_SCRAMBLES = 100, 24


def sobol_means(case: Case, m: int) -> Floats:
    """Those of single Owen scrambles with an eighth of a budget of 2^m."""
    net = sobol_net(m - 3, case.s)
    return np.array([case.function(net.points(rng=k)).mean() for k in range(_SOBOL_SCRAMBLES)])


def sobol_error(means: Floats) -> float:
    return float(np.std(means, ddof=1)) / math.sqrt(8)


def single_error(case: Case, m: int) -> float:
    """That of one Owen scramble with the whole budget, which gives no error bar."""
    net = sobol_net(m, case.s)
    means = [case.function(net.points(rng=k)).mean() for k in range(_WHOLE_SCRAMBLES)]
    return float(np.std(means, ddof=1))


def whole_budget(case: Case, m: int, seeds: int) -> list[Integral]:
    return [
        integrate(case.function, case.s, abs_tol=1e-300, budget=2**m, rng=_FIRST_SEED + k)
        for k in range(seeds)
    ]


def method(result: Integral) -> str:
    return " + ".join(result.changes + ("tuned",) * ("tuned" in result.points)) or "plain"


def gain(name: str, case: Case, m: int, seeds: int) -> tuple[float, float, float]:
    """The gains over eight scrambles and over one, and how often an interval holds the mean."""
    start = time.process_time()
    results = whole_budget(case, m, seeds)
    seconds = (time.process_time() - start) / seeds
    values, errors = np.array([(each.value, each.error) for each in results]).T
    means, ours = sobol_means(case, m), float(np.std(values, ddof=1))
    precisions = (1 - np.eye(seeds)) / errors**2
    others = precisions @ values / precisions.sum(axis=1)
    covered = float(np.mean(np.abs(values - others) <= errors))
    noise = math.sqrt(ours**2 / seeds + np.var(means, ddof=1) / len(means))
    used = np.mean([each.evaluations for each in results]) / 2**m
    [(usual, _)] = Counter(map(method, results)).most_common(1)
    over_eight, over_one = sobol_error(means) / ours, single_error(case, m) / ours
    print(
        f"    {name:<17}{over_eight:12.2f}{over_one:12.2f}{covered:8.0%}"
        f"{(values.mean() - means.mean()) / noise:7.1f}{used:7.0%}{seconds:7.2f} s  {usual}",
        flush=True,
    )
    return over_eight, over_one, covered


def gains(name: str, m: int, seeds: int) -> None:
    cases, target = SETS[name]
    print(
        f"{name}, budget 2^{m}: gain over eight scrambles and over one, coverage, standard errors "
        "from Sobol', budget used, CPU"
    )
    ratios, single, covered = zip(*(gain(*each, m, seeds) for each in cases.items()), strict=True)
    at_least("Geometric mean", geometric_mean(ratios), target if m >= 16 else 1)
    print(f"Median {median(ratios):.2f}, least {min(ratios):.2f}, coverage {np.mean(covered):.1%}")
    print(
        f"Over one scramble: geometric mean {geometric_mean(single):.2f}, median "
        f"{median(single):.2f}, least {min(single):.2f}, below 1 on {sum(x < 1 for x in single)}"
    )


def steadiness(seeds: int) -> None:
    print("Budgets 2^12 to 2^15: what each doubling does to the median interval; the worst seed")
    steps, worst = [], []
    for name, case in (MIXED | ENGINEERING).items():
        errors = np.array([[x.error for x in whole_budget(case, m, seeds)] for m in range(12, 16)])
        medians = np.median(errors, axis=1)
        steps += list(medians[1:] / medians[:-1])
        worst.append(float(np.max(errors / medians[:, None])))
        print(
            f"    {name:<17}", *(f"{x:6.2f}" for x in steps[-3:]), f"{worst[-1]:8.1f}", flush=True
        )
    at_most("The median interval after a doubling, at worst", max(steps), 0.8)
    at_most("The widest interval over the median, at worst", max(worst), 10)


def by_hand(m: int) -> None:
    print(f"Budget 2^{m}: the gain of Sobol' on paths built from principal components")
    for name, case in BY_PRINCIPAL_COMPONENTS.items():
        before, after = (sobol_error(sobol_means(each, m)) for each in (FINANCE[name], case))
        print(f"    {name:<17}{before / after:10.2f}", flush=True)


def coverage(seeds: int) -> None:
    print("Runs that converge without a warning: those that cover, and the median evaluations")
    shares = []
    for name, case in HARD.items():
        results = [
            integrate(case.function, case.s, rel_tol=case.rel_tol, rng=_FIRST_SEED + k)
            for k in range(seeds)
        ]
        sure = [each for each in results if each.converged and not each.message]
        covering = sum(abs(each.value - case.exact) <= each.error for each in sure)
        shares.append(covering / len(sure))
        evaluations = median(each.evaluations for each in results)
        print(f"    {name:<19}{covering:>5} of {len(sure):<5}{evaluations:>11,.0f}", flush=True)
    at_least("The least coverage", min(shares), 0.88)


def own_time() -> None:
    slopes, times = 1 / np.arange(1, 21), []
    for seed in range(5):
        start = time.process_time()
        integrate(lambda x: np.exp(x @ slopes), 20, rel_tol=1e-6, rng=_FIRST_SEED + seed)
        times.append(time.process_time() - start)
    at_most("exp(sum x_j / j), s = 20, to 1e-6: median CPU time", median(times), 1.5, "s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = [*SETS, "by-hand", "steadiness", "coverage", "time"]
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("-m", type=int, default=16, help="the budget is 2^M evaluations")
    parser.add_argument("--seeds", type=int, help="100 for each coverage, and otherwise 20")
    options = parser.parse_args()
    others: dict[str, Callable[[], None]] = {
        "by-hand": lambda: by_hand(options.m),
        "steadiness": lambda: steadiness(options.seeds or 20),
        "coverage": lambda: coverage(options.seeds or 100),
        "time": own_time,
    }
    print(machine())
    integrate(STANDARD["borehole"].function, 8, abs_tol=1e-300, budget=2**16, rng=1)
    for name in options.only:
        if name in SETS:
            gains(name, options.m, options.seeds or 20)
        else:
            others[name]()


if __name__ == "__main__":
    main()
