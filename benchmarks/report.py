"""Timing and reporting, shared by the benchmarks."""

import platform
import time
from collections.abc import Callable

import numba
import numpy as np
import psutil
from llvmlite import binding


def machine() -> str:
    return (
        f"{binding.get_host_cpu_name()}, {psutil.cpu_count()} CPUs, {platform.system()}, "
        f"Python {platform.python_version()}, NumPy {np.__version__}, Numba {numba.__version__}"
    )


def best_of(repeats: int, function: Callable[[], object]) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def at_most(name: str, value: float, target: float, unit: str = "") -> None:
    _line(name, value, f"at most {target:g}", unit, value <= target)


def at_least(name: str, value: float, target: float, unit: str = "") -> None:
    _line(name, value, f"at least {target:g}", unit, value >= target)


def _line(name: str, value: float, target: str, unit: str, is_met: bool) -> None:
    verdict = "" if is_met else "  MISSED"
    print(f"{name:<66} {value:>8.3g} {unit:<3} ({target}){verdict}", flush=True)
