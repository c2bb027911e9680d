"""A search's result depends on its request alone, and not on how a processor rounds."""

import json
import platform

import numpy as np
import pytest

from plrgui.core import construct, merit
from plrgui.core.search import costs, thorough
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.tuning_plan import Prices
from tests.support import python

CASES = [
    (6, 20, "1", {"search": "thorough", "effort": 2}),
    (6, 12, "exp(-1)", {"search": "thorough"}),
    (6, 7, "0.9^j", {"search": "thorough"}),
    (6, 7, "order: 1, 0.5, 0.1", {"search": "thorough"}),
    (5, 9, "pod: k! | 1/log(j+1)^3", {"search": "thorough"}),
    (6, 9, "classical", {"search": "thorough"}),
    (2, 3, "order: 0.3^k", {"search": "thorough", "interlacing": 2}),
    (4, 4, "order: 0.3^k", {"search": "net"}),
    (8, 6, "0.9^j", {"search": "net"}),
    (7, 6, "pod: k! | j^-1.5", {"search": "sequence"}),
    (12, 40, "0.9^j", {}),
]
ROUNDED_DIFFERENTLY = "exp exp2 expm1 log log2 log10 log1p logaddexp power".split()  # noqa: SIM905


def results():
    """Each case's matrices and its merit, to the last bit."""
    nets = [(construct(m, s, w, **{"effort": 1} | options), w) for m, s, w, options in CASES]
    return [[net.matrices.tolist(), merit(net, weights)] for net, weights in nets]


class Nudged:
    """A function of NumPy's whose inexact results are all one place off."""

    def __init__(self, function, towards):
        self.function, self.towards = function, towards

    def __call__(self, *arguments, **options):
        result = self.function(*arguments, **options)
        is_inexact = np.isfinite(result) & (result != 0)
        return np.where(is_inexact, np.nextafter(result, self.towards), result)[()]

    def __getattr__(self, name):
        return getattr(self.function, name)


def nudge(towards):
    construct(9, 3, "1")  # Numba must have seen the real functions
    for name in ROUNDED_DIFFERENTLY:
        setattr(np, name, Nudged(getattr(np, name), float(towards)))


def elsewhere(prelude="", **settings):
    code = f"from {__name__} import *\n{prelude}\nprint(json.dumps(results()))"
    return python("-c", code, env=settings)


def test_neither_numpy_s_rounding_nor_its_instructions_change_a_result():
    wide = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    others = [
        elsewhere("nudge('inf')", PLRGUI_THREADS="5"),
        elsewhere("nudge('-inf')", NPY_DISABLE_CPU_FEATURES=" ".join(wide), PLRGUI_THREADS="1"),
    ]
    here = results()
    for other in others:
        printed, errors = other.communicate()
        assert (other.returncode, errors) == (0, "")
        assert json.loads(printed) == here


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="not x86")
@pytest.mark.slow
def test_the_plainest_processor_finds_the_same_points(tmp_path):
    other = elsewhere(NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=str(tmp_path))
    assert results() == json.loads(other.communicate()[0])


@pytest.mark.parametrize("search", ["thorough", "net", "sequence"])
def test_refitting_the_estimates_of_time_changes_no_result(search, monkeypatch):
    def outcome():
        request = make_request(7, 5, "1/j", search=search, effort=1)
        return request.search.seconds(request), construct(7, 5, "1/j", search=search, effort=1)

    seconds, net = outcome()
    doubled = Prices(*(2 * price for price in costs._TUNING_NANOSECONDS))
    monkeypatch.setattr(costs, "_TUNING_NANOSECONDS", doubled)
    monkeypatch.setattr(thorough, "_CALL_IN_POINTS", 2 * thorough._CALL_IN_POINTS)
    refitted, again = outcome()
    assert refitted > 1.2 * seconds
    assert again == net
