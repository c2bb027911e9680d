"""How long evaluating takes, and how this machine compares with the one that was timed.

Each search has its own model of time. All are fitted on one machine, by benchmarks/scale.py.
"""

import time
from functools import cache

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets import polynomials
from plrgui.core.search import cbc
from plrgui.core.search.request import Request
from plrgui.core.weights.parsing import as_weights

_REFERENCE_SECONDS = 2.2e-3


def evaluation_seconds(request: Request, m: int) -> float:
    work = request.criterion.recurrence(request.weights).at_size(m).work
    return float(0.75 * cbc.NANOSECOND * (2**m + 300) * work + 2e-4)


@cache
def pace() -> float:
    """How many times slower this machine is than the one the models were fitted on."""
    recurrence = DISCREPANCY.recurrence(as_weights("1", 24))
    times = []
    for _ in range(3):
        start = time.thread_time()
        cbc.search(polynomials.default_modulus(14), recurrence, distinct=False)
        times.append(time.thread_time() - start)
    # A coarse clock reads zero.
    return min(times) / _REFERENCE_SECONDS or 1.0
