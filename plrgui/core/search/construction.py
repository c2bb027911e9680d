"""The library's functions that search for points."""

from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import DEFAULT_EFFORT, DEFAULT_SEARCH, build
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.weights.parsing import WeightsLike


def construct(
    m: int,
    s: int,
    weights: WeightsLike,
    *,
    modulus: int | str | None = None,
    search: str = DEFAULT_SEARCH,
    effort: int = DEFAULT_EFFORT,
    distinct: bool = False,
    extensible: bool = False,
) -> PolynomialLatticeRule:
    """A rule of N = 2^m points in s dimensions with a small B under these weights.

    `modulus` is an irreducible polynomial of degree m, by default the smallest. `search` is "cbc",
    Goda's Algorithms 1 and 2, which take O(s N log N) steps for product weights, or "thorough",
    whose `effort` runs from 1 to 6. `distinct` avoids repeated components. `extensible` leaves out
    subsets that reach past the current coordinate.

    >>> construct(8, 6, "1/j^2").vector
    (1, 196, 157, 114, 214, 100)
    """
    request = make_request(
        m,
        s,
        weights,
        modulus=modulus,
        search=search,
        effort=effort,
        distinct=distinct,
        extensible=extensible,
    )
    rule = build(request, Memo())
    assert isinstance(rule, PolynomialLatticeRule)
    return rule


def extend(
    rule: PolynomialLatticeRule, s: int, weights: WeightsLike, *, distinct: bool = False
) -> PolynomialLatticeRule:
    """The rule with coordinates added by CBC up to s, under product weights for all s.

    This continues Goda's Algorithm 2, at O(N log N) for each new coordinate.

    >>> extend(construct(8, 4, "1/j^2"), 6, "1/j^2").vector
    (1, 196, 157, 114, 214, 100)
    """
    if not isinstance(rule, PolynomialLatticeRule):
        raise InputError("Only a lattice rule can be extended.")
    request = make_request(rule.m, s, weights, distinct=distinct, base=rule)
    if s < rule.s:
        raise InputError(f"The rule already has {rule.s:,} coordinates, more than s = {s}.", "s")
    longer = build(request, Memo())
    assert isinstance(longer, PolynomialLatticeRule)
    return longer
