"""How this machine compares with the one that the estimates of time were fitted on."""

import time
from functools import cache

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets import polynomials
from plrgui.core.search import cbc
from plrgui.core.weights.reading.as_weights import as_weights

_REFERENCE_SECONDS = 2.2e-3


@cache
def pace() -> float:
    """Return how many times slower this machine is than the one the models were fitted on."""
    recurrence = DISCREPANCY.recurrence(as_weights("1", 24))
    times = []
    for _ in range(3):
        start = time.thread_time()
        cbc.search(recurrence, polynomials.default_modulus(14))
        times.append(time.thread_time() - start)
    # A coarse clock reads zero.
    return min(times) / _REFERENCE_SECONDS or 1.0
