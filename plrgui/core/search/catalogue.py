"""The searches that users choose from, and the check that makes a request of their settings."""

from collections.abc import Sequence
from numbers import Integral

import numpy as np

from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.nets import (
    DigitalNet,
    as_found,
    is_triangular_sequence,
    is_tuned_sequence,
)
from plrgui.core.search.cbc import Cbc
from plrgui.core.search.given import Given, LongerRule
from plrgui.core.search.net import TunedNet
from plrgui.core.search.request import DEFAULT_EFFORT, DEFAULT_SEARCH, MAX_EFFORT, Request, Search
from plrgui.core.search.sequence import LongerSequence, TunedSequence
from plrgui.core.search.thorough import Thorough
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_M, MAX_NET_M, MAX_S, whole_number
from plrgui.core.weights.reading.as_weights import WeightsLike, as_weights

SEARCHES: dict[str, Search] = {
    search.name: search for search in (Cbc(), Thorough(), TunedNet(), TunedSequence())
}

_ONLY_SOME_SEARCHES = {
    "modulus": "makes no lattice rule, and so takes no modulus",
    "extensible": "tunes the points to this s, so it cannot be extensible",
    "start": "cannot start from given points",
    "as_published": "is not the paper's, so it cannot be run as published",
    "fixed": "cannot begin with fixed components",
}


def find_search(name: str) -> Search:
    if not isinstance(name, str) or name not in SEARCHES:
        raise InputError(f"The search {quoted(name)} is not one of {', '.join(SEARCHES)}.")
    return SEARCHES[name]


def searches_that_heed(option: str) -> str:
    """Name the searches that heed an option, in words such as "net and sequence"."""
    *others, last = (name for name, search in SEARCHES.items() if option in search.options)
    return f"{', '.join(others)} and {last}" if others else last


def search_to_improve(net: DigitalNet) -> str:
    """Name the search that improves a net: a tuned sequence stays one, all else is a net."""
    return TunedSequence.name if is_tuned_sequence(net) else TunedNet.name


def require_no_cut(request: Request, base: DigitalNet) -> None:
    """Refuse to extend points to a size that is smaller than theirs."""
    if request.s < base.s:
        message = f"The rule already has {base.s:,} coordinates, more than s = {request.s}."
        raise InputError(message, "s")
    if request.m < base.m:
        raise InputError(f"There are already 2^{base.m} points, more than 2^{request.m}.", "m")


def make_request(
    m: int,
    s: int,
    weights: WeightsLike,
    *,
    modulus: int | str | None = None,
    search: str = DEFAULT_SEARCH,
    effort: int = DEFAULT_EFFORT,
    distinct: bool = False,
    extensible: bool = False,
    criterion: str | None = None,
    interlacing: int = 1,
    base: DigitalNet | None = None,
    start: DigitalNet | None = None,
    as_published: bool = False,
    fixed: Sequence[int] = (),
) -> Request:
    """Check the settings. Those that cannot matter are reset, so that equal jobs compare equal.

    A `base` or a `start` brings its own interlacing factor, and a `base` its own search.
    """
    m = whole_number(m, "m", 1, MAX_M if base is None else MAX_NET_M)
    s = whole_number(s, "s", 1, MAX_S)
    if base is None:
        chosen = find_search(search)
    else:
        chosen, base = _search_from(base, m, s)
        modulus, extensible, start, as_published, fixed = None, False, None, False, ()
    if as_published and modulus is not None:
        raise InputError(
            "A rule built as published takes the paper's modulus, so no other can be given.",
            "modulus",
        )
    effort = whole_number(effort, "The effort", 1, MAX_EFFORT, "effort")
    parsed, given = as_weights(weights, s), base or start
    measure = find_criterion(criterion, given.interlacing if given else interlacing)
    request = Request(
        m,
        s,
        parsed,
        chosen,
        measure,
        modulus=None if modulus is None else _checked_modulus(modulus, m),
        effort=effort if "effort" in chosen.options else DEFAULT_EFFORT,
        distinct=bool(distinct) and "distinct" in chosen.options,
        # The other criteria never look ahead, and so are extensible as they are.
        extensible=bool(extensible) and parsed.family != "product" and measure == DISCREPANCY,
        base=base,
        # Tuning depends on the order of the start's points, and its results must never change.
        start=start and as_found(start).leading(m, s),
        as_published=bool(as_published),
        fixed=tuple(
            whole_number(q, f"The fixed component q_{j}", 1, 2**m - 1, "fixed")
            for j, q in enumerate(fixed[: s * measure.interlacing], 1)
        ),
    )
    chosen.check(request)
    for option, reason in _ONLY_SOME_SEARCHES.items():
        if getattr(request, option) and option not in chosen.options:
            others = f"That option is for {searches_that_heed(option)}."
            raise InputError(f"The search {chosen.name} {reason}. {others}", option)
    return request


def _search_from(base: DigitalNet, m: int, s: int) -> tuple[Search, DigitalNet]:
    if m > base.m and is_triangular_sequence(base):
        whole_number(m, "m", 1, MAX_M)
        # Rows of zeros are dropped, so that a file gives the same request again.
        columns = base.leading(s=s).matrices >> np.uint64(base.digits - base.m)
        return LongerSequence(), DigitalNet(columns, base.m, base.interlacing)
    whole_number(m, "For this net, m", 1, base.m, "m")
    return Given() if s <= base.s else LongerRule(), base


def _checked_modulus(modulus: int | str, m: int) -> int:
    if isinstance(modulus, str):
        modulus = polynomials.parse(modulus)
    if not isinstance(modulus, Integral) or not 1 < int(modulus) < 2**65:
        raise InputError(f"The modulus must be a polynomial of degree m = {m}.", "modulus")
    p = int(modulus)
    example = f"{polynomials.default_modulus(m)} is the smallest that fits"
    if polynomials.degree(p) != m:
        raise InputError(
            f"The modulus {p} has degree {polynomials.degree(p)}, but m = {m}; {example}.",
            "modulus",
        )
    if not polynomials.is_irreducible(p):
        raise InputError(
            f"The modulus {p} = {polynomials.as_text(p)} is reducible, and the search needs an "
            f"irreducible one; {example}.",
            "modulus",
        )
    return p
