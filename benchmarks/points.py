"""The speed of the points, in the library and in exported programs, beside SciPy's Sobol' points.

With --without-avx512 it runs as on a processor that has only AVX2.
"""

import ctypes
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.stats import qmc

from benchmarks.report import at_least, machine
from plrgui.core import DigitalNet, PolynomialLatticeEngine, construct, save
from plrgui.core.loops.points import fill_random_words
from plrgui.core.pointsets import scrambling

Jobs = dict[str, Callable[[], object]]

_CASES = (16, 100, 1), (20, 20, 1), (16, 100, 3)
_ROUNDS = 6
_SINGLE_DRAWS = 2**14
_AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma,+bmi2,+lzcnt,+popcnt"}
_PROCESSOR = "haswell" if os.environ.get("NUMBA_CPU_NAME") == "haswell" else "native"
_OPTIONS = "-O2", f"-O3 -march={_PROCESSOR}"
_C_CALLER = """
#define RULE_NO_MAIN
#include "rule.c"
void fill(int is_owen, double *x) {
    static rule_sampler sampler;
    rule_init(&sampler, is_owen ? RULE_OWEN : RULE_LMS, 1, 0);
    rule_fill(&sampler, 0, 1 << RULE_M, x);
}
"""
_INTERPRETERS = {
    "R": (
        ["Rscript", "-e"],
        'source("rule.R"); x <- rule_points(1, "{0}", count = 9); '
        'cat(sum(system.time(rule_points(1, "{0}"))[1:2]))',
    ),
    "Octave": (
        ["octave-cli", "--norc", "--eval"],
        "t = cputime(); rule(1, 'scramble', '{0}'); disp(cputime() - t)",
    ),
}


def _in_turns(jobs: Jobs, clock: Callable[[], float] = time.process_time) -> dict[str, float]:
    """Return each job's best time. They take turns, so that a busy spell falls on all alike."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(_ROUNDS):
        for name, job in jobs.items():
            start = clock()
            job()
            best[name] = min(best[name], clock() - start)
    return best


def _show(net: DigitalNet, seconds: dict[str, float]) -> None:
    print(f"m = {net.m}, s = {net.s}, interlacing {net.interlacing}: ns a value, on one thread")
    for name, each in seconds.items():
        print(f"    {name:<32} {1e9 * each / 2**net.m / net.s:7.2f}", flush=True)


def _of_scipy(net: DigitalNet) -> None:
    qmc.Sobol(net.s, rng=1).random_base2(net.m)


def _c_jobs(net: DigitalNet, folder: Path) -> Jobs:
    """Each job prepares its scramble and fills a new array, as the others do."""

    def fill(library: ctypes.CDLL, is_owen: bool) -> None:
        x = np.empty((2**net.m, net.s))
        library.fill(is_owen, ctypes.c_void_p(x.ctypes.data))

    save(net, folder / "rule.c")
    (folder / "caller.c").write_text(_C_CALLER)
    jobs: Jobs = {}
    for number, options in enumerate(_OPTIONS):
        path = folder / f"{number}.so"
        command = ["cc", *options.split(), "-shared", "-fPIC", "-Wl,-Bsymbolic", "caller.c"]
        subprocess.run([*command, "-o", path], cwd=folder, check=True)
        for name in "owen", "lms":
            jobs[f"C {options}, {name}"] = partial(fill, ctypes.CDLL(str(path)), name == "owen")
    return jobs


def one_thread() -> None:
    for m, s, factor in _CASES:
        net = construct(m, s, "1/j^2", interlacing=factor)
        with tempfile.TemporaryDirectory() as name, patch.dict(os.environ, PLRGUI_THREADS="1"):
            jobs: Jobs = {"SciPy": partial(_of_scipy, net), "np.ones": partial(np.ones, (2**m, s))}
            jobs |= {f"Library, {x}": partial(net.points, x, 1) for x in ("owen", "lms")}
            seconds = _in_turns(jobs | _c_jobs(net, Path(name)))
        _show(net, seconds)
        for options in _OPTIONS:
            ratio = seconds["SciPy"] / seconds[f"C {options}, lms"]
            at_least(f"    C {options}, lms, over SciPy's speed", ratio, 1)


def blocks() -> None:
    """Time Owen's scramble in blocks of several sizes, and the random words that it draws."""
    net, words = construct(20, 20, "1/j^2"), np.empty((8, 2**12), np.uint64)
    keys, repeats = np.arange(8, dtype=np.uint64), 2**net.m * net.s // words.size

    def in_blocks(size: int) -> None:
        with patch.object(scrambling, "_SLAB", size):
            net.points("owen", 1)

    jobs: Jobs = {f"Blocks of 2^{k} points": partial(in_blocks, 2**k) for k in range(12, 21, 2)}
    jobs["One random word"] = lambda: [fill_random_words(keys, words) for _ in range(repeats)]
    with patch.dict(os.environ, PLRGUI_THREADS="1"):
        _show(net, _in_turns(jobs))


def all_threads() -> None:
    for m, s, factor in _CASES:
        net = construct(m, s, "1/j^2", interlacing=factor)
        jobs: Jobs = {"ours": partial(net.points, "owen", 1), "SciPy": partial(_of_scipy, net)}
        ours, theirs = _in_turns(jobs, time.perf_counter).values()
        name = f"Owen, m = {m}, s = {s}, interlacing {factor} ({1e9 * ours / 2**m / s:.2f} ns)"
        at_least(f"{name}, over SciPy's speed", theirs / ours, 1 if factor == 1 else 0.4)


def interpreted() -> None:
    net = construct(16, 20, "1/j^2")
    with tempfile.TemporaryDirectory() as folder:
        for name in "rule.py", "rule.R", "rule.m":
            save(net, Path(folder) / name)
        points = runpy.run_path(f"{folder}/rule.py")["points"]
        seconds = _in_turns({f"Python, {x}": partial(points, 1, x) for x in ("owen", "lms")})
        for language, (command, code) in _INTERPRETERS.items():
            for scramble in ("owen", "lms") if shutil.which(command[0]) else ():
                done = subprocess.run(
                    [*command, code.format(scramble)], cwd=folder, check=True, capture_output=True
                )
                seconds[f"{language}, {scramble}"] = float(done.stdout)
    _show(net, seconds)


def single_points() -> None:
    def draw(make: Callable[[], qmc.QMCEngine]) -> None:
        engine = make()
        for _ in range(_SINGLE_DRAWS):
            engine.random(1)

    rule = construct(16, 20, "1/j^2")
    jobs: Jobs = {
        "ours": partial(draw, partial(PolynomialLatticeEngine, rule, rng=1)),
        "SciPy": partial(draw, partial(qmc.Sobol, 20, rng=1)),
    }
    with warnings.catch_warnings(action="ignore"):
        ours, theirs = _in_turns(jobs).values()
    name = f"The engine, a point at a time ({1e6 * ours / _SINGLE_DRAWS:.1f} µs)"
    at_least(f"{name}, over SciPy's speed", theirs / ours, 1)


if __name__ == "__main__":
    if "--without-avx512" in sys.argv:
        again = subprocess.run([sys.executable, "-m", __spec__.name], env=os.environ | _AVX2)
        sys.exit(again.returncode)
    print(machine())
    for part in one_thread, blocks, all_threads, interpreted, single_points:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
