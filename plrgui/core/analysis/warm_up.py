"""Compiling ahead of need on the first run, in a process of its own that fills the cache."""

import atexit
import contextlib
import gc
import os
import subprocess
import sys
from pathlib import Path

from plrgui.core.analysis.groups.breakdown import breakdown
from plrgui.core.analysis.pairs import pair_quality
from plrgui.core.analysis.projections import project
from plrgui.core.compiling.code_folder import code_folder
from plrgui.core.compiling.compiler import is_ready
from plrgui.core.criteria.merit import mean_square_discrepancy
from plrgui.core.loops.products import search_products
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search.construct import construct

_DONE = "complete"
_SAMPLE = PolynomialLatticeRule(19, [1, 10, 8])


def is_search_compiled() -> bool:
    return is_ready(search_products)


def for_first_picture() -> None:
    """The window compiles the same from the other end, so that the two share the work."""
    project(_SAMPLE, (1, 2), "owen", 0)
    pair_quality(_SAMPLE, 1, 2)
    mean_square_discrepancy(_SAMPLE, "1")
    construct(4, 3, "1")


def for_lattice_rules() -> None:
    breakdown(_SAMPLE, "1")
    construct(14, 3, "1")
    for weights in ("order: 1, 1", "subsets: {1,2}=1 {2,3}=1", "1"):
        mean_square_discrepancy(construct(3, 3, weights, search="thorough", effort=1), weights)
    _SAMPLE.points("lms", 0)


def for_nets() -> None:
    construct(3, 3, "1", search="net", effort=1, interlacing=2).points(rng=0)
    construct(5, 2, "1", interlacing=2)


def warm_up() -> None:
    for_first_picture()
    for_lattice_rules()
    for_nets()


def start_in_background() -> None:
    """Compiling holds Python's lock, so a thread would slow the window and use no second core."""
    folder = code_folder()
    if folder is None or (folder / _DONE).exists():
        return
    with contextlib.suppress(OSError):  # then each loop is compiled when it is needed
        helper = subprocess.Popen(
            [sys.executable, "-m", __name__],
            cwd=Path(__file__).parents[3],
            env=os.environ | _absolute_cache_setting(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(helper.terminate)


def _absolute_cache_setting() -> dict[str, str]:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return {"NUMBA_CACHE_DIR": os.path.abspath(chosen)} if chosen else {}


if __name__ == "__main__":
    gc.disable()  # a tenth of the time, for little memory
    warm_up()
    if kept := code_folder():
        (kept / _DONE).touch()
