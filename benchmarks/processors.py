"""What a second thread gains in a large search, and what the lack of FMA costs."""

import json
import math
import os
import subprocess
import sys
from functools import partial
from typing import Any

from benchmarks.report import at_least, at_most, best_of, machine
from plrgui.core import construct

Case = tuple[int, int, str, str]

ROUNDS = 4
"""The two settings take turns, so that a busy spell on the machine does not fall on one alone."""
LARGE: list[Case] = [
    (20, 100, "1/j^2", "cbc"),
    (20, 100, "0.1", "cbc"),
    (22, 100, "1/j^2", "cbc"),
    (24, 20, "1/j^2", "cbc"),
]
SMALL: list[Case] = [
    (16, 100, "1/j^2", "cbc"),
    (16, 100, "0.1", "cbc"),
    (10, 20, "1/j^2", "thorough"),
]
WITHOUT_FMA = {
    "AVX": {"NUMBA_CPU_NAME": "sandybridge", "NUMBA_CPU_FEATURES": "+avx"},
    "SSE2": {"NUMBA_CPU_NAME": "generic"},
}


def timed(case: Case) -> tuple[float, list[list[int]]]:
    m, s, weights, search = case
    job = partial(construct, m, s, weights, search=search)
    matrices = job().matrices.tolist()
    return best_of(3, job), matrices


def in_process(case: Case, settings: dict[str, str]) -> Any:
    command = [sys.executable, "-m", __spec__.name, json.dumps(case)]
    return json.loads(subprocess.check_output(command, env=os.environ | settings))


def ratio(case: Case, settings: dict[str, str]) -> float:
    """The time under these settings over the usual time."""
    usual, changed = math.inf, math.inf
    for _ in range(ROUNDS):
        seconds, expected = in_process(case, {})
        usual = min(usual, seconds)
        seconds, matrices = in_process(case, settings)
        changed = min(changed, seconds)
        assert matrices == expected
    return changed / usual


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(timed(json.loads(sys.argv[1]))))
    else:
        print(machine())
        for case in LARGE:
            at_least(f"{case}: gain of the threads", ratio(case, {"PLRGUI_THREADS": "1"}), 1.4)
        for name, settings in WITHOUT_FMA.items():
            for case in SMALL:
                at_most(f"{case}: slowdown with {name} alone", ratio(case, settings), 5)
