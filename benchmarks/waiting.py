"""Where users of the library and the command line wait: --help, and the first run."""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.report import at_most, machine

_FIRST_CALLS = {
    "The first tuned net": ("construct(10, 20, '1/j^2', search='net')", 4.0),
    "The first integrate": ("integrate(lambda x: 2.0 ** x.sum(axis=1), 5, rng=1)", 6.5),
}


def _seconds(program: str, **settings: str) -> float:
    environment = os.environ | settings
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # pip leaves bytecode
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-c", program], env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - start


def starting() -> None:
    for words, most in ("--help", 0.2), ("build -m 8 -s 6 --weights 1", 1.0):
        program = f"from plrgui.cli import main; main({words.split()})"
        at_most(f"plrgui {words}", min(_seconds(program) for _ in range(5)), most, "s")
    for name, (call, most) in _FIRST_CALLS.items():
        program = f"from plrgui.core import construct, integrate; {call}"
        with tempfile.TemporaryDirectory() as cache:
            first, second = (_seconds(program, NUMBA_CACHE_DIR=cache) for _ in range(2))
        at_most(f"{name} (the second takes {second:.1f} s)", first, most, "s")


if __name__ == "__main__":
    print(machine())
    starting()
