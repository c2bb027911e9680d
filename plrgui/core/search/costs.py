"""What a request will take, in time and memory.

Times are a model fitted on one machine (benchmarks/scale.py), which `pace` scales to this one.
"""

import time
from functools import cache

import numpy as np

from plrgui.core.criteria import field
from plrgui.core.pointsets import polynomials
from plrgui.core.search import cbc, thorough
from plrgui.core.search.request import Request
from plrgui.core.support.limits import require_memory
from plrgui.core.support.tasks import finish
from plrgui.core.weights.parsing import as_weights

_NANOSECOND = 1e-9
_REFERENCE_SECONDS = 2.2e-3


def search_bytes(request: Request) -> int:
    if not request.needs_search or request.s == 1:
        return 0
    arrays = request.weights.recurrence(request.extensible).arrays
    return int(2**request.m * (field.BYTES_PER_POINT + 16 * arrays) + 100 * request.s * request.m)


def require_fit(request: Request) -> None:
    require_memory(search_bytes(request), "Each step down in m halves that.")


def evaluation_seconds(request: Request, m: int) -> float:
    work = request.weights.recurrence().work
    return float(0.75 * _NANOSECOND * (2**m + 300) * work + 2e-4)


def search_seconds(request: Request) -> float:
    if not request.needs_search or request.s == 1:
        return 1e-4
    m, recurrence = request.m, request.weights.recurrence(request.extensible)
    points = 2**m + 500
    out_of_cache = 1 + 0.2 * max(0, m - 17)
    transform = 5.0 * out_of_cache
    transforms = float(request.s - (request.base.s if request.base else 1))
    if recurrence.reuses_scores:
        # The larger a coordinate's share of the weight so far, the sooner old scores go stale.
        weights = request.weights.by_coordinate()
        shares = weights / np.maximum(np.cumsum(weights), 1e-300)
        transforms = min(transforms, float(np.sum(np.minimum(1, 0.1 + 60 * shares))))
    updates = recurrence.work * (0.5 if recurrence.reuses_scores else 0.5 * out_of_cache)
    seconds = _NANOSECOND * points * (25 + updates + transforms * transform) + 3e-4
    if request.search == "thorough" and m > 1:
        work = thorough.plan(m, recurrence, request.effort, request.modulus is not None).work
        # General weights do more in each call, and more of it within the cache.
        overhead = thorough.CALL_OVERHEAD * min(1, 4 * request.s / recurrence.work)
        unit = 0.55 if recurrence.reuses_scores else 0.4
        seconds += _NANOSECOND * (2**m + overhead) * unit * out_of_cache * sum(work)
    return float(seconds)


@cache
def pace() -> float:
    """How many times slower this machine is than the one the model was fitted on."""
    recurrence = as_weights("1", 24).recurrence()
    times = []
    for _ in range(3):
        start = time.thread_time()
        finish(cbc.search(polynomials.default_modulus(14), recurrence, distinct=False))
        times.append(time.thread_time() - start)
    # A coarse clock reads zero.
    return min(times) / _REFERENCE_SECONDS or 1.0
