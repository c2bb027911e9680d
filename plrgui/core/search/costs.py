"""Estimates of the time and the memory that CBC, tuning and evaluating take.

The times were fitted on one machine, by benchmarks/scale.py, and may be fitted again: no result
depends on them.
"""

from dataclasses import replace

import numpy as np

from plrgui.core.criteria import point_scorer
from plrgui.core.search.request import Request
from plrgui.core.search.tuning_plan import Prices, plan

NANOSECOND = 1e-9

_TABLES, _TRANSFORM, _UPDATE = 25, 5.0, 0.5
"""CBC's nanoseconds for each point: to set up, for one FFT, and to take in one component."""
_CALL_IN_POINTS = 500
_SET_UP_SECONDS = 3e-4
_TUNING_NANOSECONDS = Prices(
    product=1.05,
    gather=1.3,
    move=1.1,
    step_overhead=600,
    move_overhead=170,
    sequence_visit=1.15,
    cache_growth=0.18,
)


def cbc_bytes(request: Request) -> int:
    if request.components == 1:
        return 0
    per_point = point_scorer.BYTES_PER_POINT + 16 * request.recurrence().arrays
    return int(2**request.m * per_point + 100 * request.components * request.m)


def cbc_seconds(request: Request) -> float:
    if request.components == 1:
        return _SET_UP_SECONDS
    recurrence, slowdown = request.recurrence(), cache_slowdown(request.m)
    transforms = float(request.components - (len(request.base.matrices) if request.base else 1))
    updates = _UPDATE * recurrence.work
    if recurrence.reuses_scores:
        transforms = min(transforms, _transforms_with_reuse(request))
    else:
        updates *= slowdown
    per_point = _TABLES + updates + transforms * _TRANSFORM * recurrence.choice_work * slowdown
    fixed = _SET_UP_SECONDS + transforms * recurrence.choice_seconds
    return float(NANOSECOND * (2**request.m + _CALL_IN_POINTS) * per_point + fixed)


def cache_slowdown(m: int) -> float:
    """Return how much more each point costs once the arrays outgrow the processor's cache."""
    return 1 + 0.2 * max(0, m - 17)


def _transforms_with_reuse(request: Request) -> float:
    """Estimate the transforms needed. Old scores go stale sooner after a heavy coordinate."""
    weights = request.weights.by_coordinate()
    shares = weights / np.maximum(np.cumsum(weights), 1e-300)
    return float(np.sum(np.minimum(1, 0.1 + 60 * shares)))


def evaluation_seconds(request: Request, m: int) -> float:
    work = request.criterion.recurrence(request.weights).at_size(m).work
    return float(0.75 * NANOSECOND * (2**m + 300) * work + 2e-4)


def tuning_seconds(request: Request, unswept_passes: int = 1) -> float:
    """Estimate the time of the sweeps, and of so many passes over the coordinates not swept."""
    work = plan(request)
    product, visit = _TUNING_NANOSECONDS.of_steps(request, work.depths)
    timed = replace(work, product_cost=product, visit_cost=visit)
    return NANOSECOND * (timed.sweeps * timed.sweep_cost + unswept_passes * timed.unswept_cost)
