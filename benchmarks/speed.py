"""Our construction, the textbook fast CBC and LatNet Builder, side by side at s = 100."""

import argparse
import math
import re
import subprocess
import tempfile
import time
from functools import partial

from benchmarks.report import at_most, best_of, machine
from benchmarks.textbook import textbook_cbc
from plrgui.core import PolynomialLatticeRule, construct, mean_square_discrepancy
from plrgui.core.weights.reading.as_weights import as_weights

S = 100
TARGETS = {"1/j^2": 6, "0.9^j": 4, "0.1": 2}


def ours(m: int, weights: str) -> float:
    return mean_square_discrepancy(construct(m, S, weights), weights)


def latnet(binary: str, rule: PolynomialLatticeRule, weights: str, method: str) -> float:
    """B from LatNet Builder's merit."""
    gammas = as_weights(weights, S).by_coordinate().tolist()
    converted = ",".join(repr(gamma / (4 * (3 + gamma))) for gamma in gammas)
    options = (
        f"-t lattice -c polynomial -s 2^{rule.m} -m {rule.modulus} -d {S} -e {method} -f CU:P2 "
        f"-q 2 -w product:0:{converted} --merit-digits-displayed 17"
    )
    with tempfile.TemporaryDirectory() as folder:
        run = subprocess.run(
            [binary, *options.split()], cwd=folder, capture_output=True, check=True
        )
    merit = float(re.findall(r"Merit: *(\S+)", run.stdout.decode())[-1])
    return merit * math.prod(1 + gamma / 3 for gamma in gammas)


def criteria() -> None:
    """CBC for the variance, over CBC for the discrepancy."""
    for weights in TARGETS:
        jobs = [
            partial(construct, 16, S, weights, criterion=name, interlacing=d)
            for name, d in (("discrepancy", 1), ("variance", 1), ("variance", 2))
        ]
        plain, first, second = (best_of(7, job) for job in jobs)
        at_most(f"m = 16, {weights}: variance over discrepancy", first / plain, 2)
        at_most(f"    at interlacing factor 2, in {second:.3f} s", second / plain, 10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--latnetbuilder", help="the path of its binary; it is run at the first m")
    parser.add_argument("-m", type=int, nargs="*", default=[16, 17, 18, 19, 20])
    options = parser.parse_args()
    print(machine())
    ours(12, "1/j^2")
    criteria()
    for m in options.m:
        for weights, target in TARGETS.items():
            gammas, rule = as_weights(weights, S).by_coordinate(), construct(m, S, weights)
            repeats = 5 if m < 19 else 2
            seconds = best_of(repeats, partial(ours, m, weights))
            plain = best_of(repeats, partial(textbook_cbc, m, gammas))
            b = mean_square_discrepancy(rule, weights)
            theirs = PolynomialLatticeRule(rule.modulus, textbook_cbc(m, gammas))
            print(
                f"m = {m}, {weights:<6} ours {seconds:6.3f} s, textbook {plain:6.3f} s: "
                f"{plain / seconds:4.1f} times (at least {target})"
                f"{'  MISSED' * (plain < target * seconds)}; "
                f"its B / ours {mean_square_discrepancy(theirs, weights) / b:.3f}",
                flush=True,
            )
            if options.latnetbuilder and m == options.m[0]:
                start = time.perf_counter()
                latnet(options.latnetbuilder, rule, weights, "fast-CBC")
                peer = time.perf_counter() - start
                method = "evaluation:" + "-".join(map(str, rule.vector))
                difference = latnet(options.latnetbuilder, rule, weights, method) / b - 1
                print(
                    f"    LatNet Builder {peer:.1f} s: {peer / seconds:.0f} times; "
                    f"its B for our vector differs by {difference:.1e}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
