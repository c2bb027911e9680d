"""The searches that users choose from, and the check that makes a request of their settings."""

from numbers import Integral

from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.cbc import Cbc
from plrgui.core.search.given import Given, LongerRule
from plrgui.core.search.request import DEFAULT_EFFORT, DEFAULT_SEARCH, MAX_EFFORT, Request, Search
from plrgui.core.search.thorough import Thorough
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_M, MAX_NET_M, MAX_S, whole_number
from plrgui.core.weights.parsing import WeightsLike, as_weights

SEARCHES: dict[str, Search] = {search.name: search for search in (Cbc(), Thorough())}


def find_search(name: str) -> Search:
    if not isinstance(name, str) or name not in SEARCHES:
        raise InputError(f"The search {quoted(name)} is not one of {', '.join(SEARCHES)}.")
    return SEARCHES[name]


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
    base: DigitalNet | None = None,
) -> Request:
    """Check the settings. Those that cannot matter are reset, so that equal jobs compare equal."""
    m = whole_number(m, "m", 1, MAX_M if base is None else MAX_NET_M)
    s = whole_number(s, "s", 1, MAX_S)
    if base is None:
        chosen = find_search(search)
        effort = whole_number(effort, "The effort", 1, MAX_EFFORT, "effort")
        checked_modulus = None if modulus is None else _checked_modulus(modulus, m)
    else:
        whole_number(m, "For this net, m", 1, base.m, "m")
        chosen = Given() if s <= base.s else LongerRule()
        checked_modulus, extensible = None, False
    parsed = as_weights(weights, s)
    request = Request(
        m,
        s,
        parsed,
        chosen,
        modulus=checked_modulus,
        effort=effort if "effort" in chosen.options else DEFAULT_EFFORT,
        distinct=bool(distinct) and "distinct" in chosen.options,
        extensible=bool(extensible) and parsed.family != "product",
        base=base,
    )
    chosen.check(request)
    return request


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
