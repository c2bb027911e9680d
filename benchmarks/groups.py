"""The search for the worst groups, beside a plain NumPy version that sums over the points."""

import heapq
import time
import tracemalloc
from functools import partial

import numpy as np

from benchmarks.report import at_least, at_most, best_of, machine
from plrgui.core import DigitalNet, construct, sobol_net
from plrgui.core.analysis.groups.breakdown import MOST_ORDERS, breakdown
from plrgui.core.support.arrays import Floats


def plain_breakdown(net: DigitalNet, gammas: Floats, top: int = 10) -> tuple[Floats, list[float]]:
    """Return the sums by order and the largest parts, but no t-values.

    The search goes best first, and bounds a group's descendants by the sum of their parts. It keeps
    three arrays of N s numbers, so that each expansion is two products of a matrix and a vector.
    """
    x = net.points("none").T.copy()
    powers = np.where(x > 0, np.ldexp(0.5, np.frexp(x)[1]), 0)
    terms = (gammas / (3 + gammas))[:, None] * (1 - 3 * powers) / 2
    tails = np.cumprod(1 + terms[::-1], axis=0)[::-1]
    with_descendants = terms * np.vstack((tails[1:], np.ones(x.shape[1])))
    scale, found = np.prod(1 + gammas / 3) / x.shape[1], list[float]()
    orders = np.zeros((MOST_ORDERS, x.shape[1]))
    orders[0] = 1
    for term in terms:
        orders[1:] += orders[:-1] * term
    waiting: list[tuple[float, bool, tuple[int, ...]]] = [(-np.inf, False, ())]
    while len(found) < top:
        value, is_part, group = heapq.heappop(waiting)
        if is_part:
            found.append(-value)
            continue
        first, product = group[-1] + 1 if group else 0, terms[list(group)].prod(axis=0)
        parts, bundles = terms[first:] @ product * scale, with_descendants[first:] @ product * scale
        for j, (part, bundle) in enumerate(zip(parts, bundles, strict=True), first):
            heapq.heappush(waiting, (-part, True, (*group, j)))
            heapq.heappush(waiting, (part - bundle, False, (*group, j)))
    return orders[1:].sum(axis=1) * scale, found


def _compare(rule: DigitalNet, weights: str, gammas: Floats) -> None:
    start = time.perf_counter()
    found = breakdown(rule, weights)
    middle = time.perf_counter()
    _, parts = plain_breakdown(rule, gammas)
    ours, theirs = middle - start, time.perf_counter() - middle
    error = max(abs(x / group.part - 1) for x, group in zip(parts, found.groups, strict=True))
    title = f"m = {rule.m}, s = {rule.s}, {weights}: NumPy's {theirs:.2f} s over our {ours:.2f} s"
    at_least(title, theirs / ours, 2, "x")
    print(
        f"    Ours are {'proven' if found.is_proven else 'capped'}; NumPy's differ by {error:.0e}."
    )


def _bytes_a_point(net: DigitalNet, top: int) -> float:
    tracemalloc.start()
    breakdown(net, "1/j^2", top=top)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return float(peak / 2**net.m)


def main() -> None:
    print(machine())
    breakdown(sobol_net(4, 3), "1")
    for name, net in ("CBC", construct(12, 50, "0.9^j")), ("Sobol'", sobol_net(12, 50)):
        seconds = best_of(5, partial(breakdown, net, "0.9^j"))
        at_most(f"m = 12, s = 50, 0.9^j, {name}: the ten largest parts", seconds, 0.1, "s")
    for m, s in (18, 20), (18, 50), (20, 20):
        j = np.arange(1, s + 1)
        for weights, gammas in ("1/j^2", 1 / j**2), ("0.9^j", 0.9**j):
            _compare(construct(m, s, weights), weights, gammas.astype(np.float64))
    for m, s, top in (16, 20, 10), (16, 200, 100), (20, 20, 10):
        title = f"m = {m}, s = {s}, {top} groups: memory for each point"
        at_most(title, _bytes_a_point(sobol_net(m, s), top), 120, "B")
    for m in 12, 16:
        rule = construct(m, 100, "1")
        seconds = best_of(1, partial(breakdown, rule, "1"))
        proof = "proven" if breakdown(rule, "1").is_proven else "capped"
        at_most(f"m = {m}, s = 100, equal weights, {proof}", seconds, 5, "s")


if __name__ == "__main__":
    main()
