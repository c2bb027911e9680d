"""The library's functions that search for points."""

from typing import Literal, TypeVar, cast, overload

from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import (
    SEARCHES,
    make_request,
    require_no_cut,
    search_to_improve,
    searches_that_heed,
)
from plrgui.core.search.request import DEFAULT_EFFORT, DEFAULT_SEARCH, build, criterion_behind
from plrgui.core.support.errors import InputError
from plrgui.core.support.memo import Memo
from plrgui.core.weights.reading.as_weights import WeightsLike

Points = TypeVar("Points", bound=DigitalNet)


@overload
def construct(
    m: int,
    s: int,
    weights: WeightsLike,
    *,
    modulus: int | str | None = ...,
    search: Literal["cbc", "thorough"] = ...,
    effort: int = ...,
    distinct: bool = ...,
    extensible: bool = ...,
    criterion: str | None = ...,
    interlacing: int = ...,
    as_published: bool = ...,
) -> PolynomialLatticeRule: ...


@overload
def construct(
    m: int,
    s: int,
    weights: WeightsLike,
    *,
    modulus: int | str | None = ...,
    search: str,
    effort: int = ...,
    distinct: bool = ...,
    extensible: bool = ...,
    criterion: str | None = ...,
    interlacing: int = ...,
    as_published: bool = ...,
) -> DigitalNet: ...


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
    criterion: str | None = None,
    interlacing: int = 1,
    as_published: bool = False,
) -> DigitalNet:
    """Search for N = 2^m points in s dimensions with a small merit under these weights.

    Parameters
    ----------
    m : int
        There are N = 2^m points, with m from 1 to 26.
    s : int
        The number of coordinates, from 1 to 100,000.
    weights : str, float or list of float
        How much each group of coordinates matters: text such as "1/j^2" or "order: 1, 0.5", one
        number for all coordinates, or one for each. docs/weights.md has every spelling.
    modulus : int or str, optional
        For a lattice rule, an irreducible polynomial of degree m, such as 1033 or "x^10+x^3+1". By
        default CBC takes the smallest, and a thorough search tries many.
    search : str, default "cbc"
        Which kind of points to make:
        <each search>
    effort : int, default 3
        How long to search, from 1 to 6. Each step takes three times as long.
        <searches with effort>
    distinct : bool, default False
        Whether a lattice rule avoids repeated components.
    extensible : bool, default False
        Whether CBC leaves out the subsets that reach past the current coordinate.
    criterion : str, optional
        What to minimise, as in `merit`. The default is "discrepancy", or "variance" for interlaced
        points.
    interlacing : int, default 1
        How many components take turns in the digits of one coordinate, from 1 to 4. Above 1, the
        points have a higher order for smooth functions.
    as_published : bool, default False
        Whether CBC takes the modulus, and breaks ties, as the paper's tables do.

    Returns
    -------
    DigitalNet
        The points. Those of a lattice search are a `PolynomialLatticeRule`. A tuned net is ordered
        so that its first 2^k points can be used alone.

    Raises
    ------
    InputError
        If an argument is not usable, the search does not take an option, or memory is short.

    Examples
    --------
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
        criterion=criterion,
        interlacing=interlacing,
        as_published=as_published,
    )
    return build(request, Memo())


def _with_searches(docstring: str) -> str:
    """Fill in a docstring's lines on the searches, so that a new one cannot leave them stale."""
    indent = docstring.partition("<each search>")[0].rpartition("\n")[2]
    listed = f"\n{indent}".join(f'"{name}": {search.advice}' for name, search in SEARCHES.items())
    heeding = f"It applies to the searches {searches_that_heed('effort')}."
    return docstring.replace("<each search>", listed).replace("<searches with effort>", heeding)


construct.__doc__ = _with_searches(construct.__doc__ or "")


def extend(
    rule: Points,
    s: int,
    weights: WeightsLike,
    *,
    distinct: bool = False,
    m: int | None = None,
    criterion: str | None = None,
    effort: int = DEFAULT_EFFORT,
) -> Points:
    """Add coordinates to a lattice rule, or points to a sequence.

    For a rule this continues Goda's Algorithm 2, at O(N log N) for each new coordinate. A sequence
    keeps every earlier point, scrambled or not, and takes about as long as `construct`.

    Parameters
    ----------
    rule : DigitalNet
        A lattice rule with an irreducible modulus, or a sequence.
    s : int
        The number of coordinates that the result has.
    weights : str, float or list of float
        The weights of all s coordinates, as in `construct`. A rule needs product weights.
    distinct : bool, default False
        Whether the new components avoid repeats.
    m : int, optional
        A sequence grows to 2^m points. By default the number of points stays.
    criterion : str, optional
        What to minimise. The default is what the points were built for.
    effort : int, default 3
        How long to tune a sequence, from 1 to 6.

    Returns
    -------
    DigitalNet
        Points of the same type as `rule`, which begin with its coordinates or its points.

    Raises
    ------
    InputError
        If the points cannot be extended in that direction, or the new size is smaller.

    Examples
    --------
    >>> extend(construct(8, 4, "1/j^2"), 6, "1/j^2").vector
    (1, 196, 157, 114, 214, 100)
    >>> short = construct(4, 3, "1/j^2", search="sequence")
    >>> bool((extend(short, 3, "1/j^2", m=6).points(rng=1)[:16] == short.points(rng=1)).all())
    True
    """
    is_rule = isinstance(rule, PolynomialLatticeRule)
    if not is_rule and (m is None or not isinstance(rule, DigitalNet)):
        raise InputError(
            "Only a lattice rule can be extended to a larger s, and only a sequence to a larger m."
        )
    request = make_request(
        rule.m if m is None else m,
        s,
        weights,
        effort=effort,
        distinct=distinct,
        criterion=criterion or criterion_behind(rule),
        base=rule,
    )
    require_no_cut(request, rule)
    return cast(Points, build(request, Memo()))


def improve(
    net: DigitalNet,
    weights: WeightsLike,
    *,
    search: str | None = None,
    criterion: str | None = None,
    effort: int = DEFAULT_EFFORT,
) -> DigitalNet:
    """Tune the matrices of given points, so that their merit is lower or the same.

    Parameters
    ----------
    net : DigitalNet
        A lattice rule, or any other digital net.
    weights : str, float or list of float
        How much each group of coordinates matters: text such as "1/j^2" or "order: 1, 0.5", one
        number for all coordinates, or one for each. docs/weights.md has every spelling.
    search : str, optional
        "net" or "sequence". By default a tuned sequence stays one, and all else becomes a net.
    criterion : str, optional
        What to minimise, as in `merit`. The default is "discrepancy", or "variance" for interlaced
        points.
    effort : int, default 3
        How long to search, from 1 to 6. Each step takes three times as long.

    Returns
    -------
    DigitalNet
        Points of the same size. They have no generating vector, unless nothing better was found. A
        net is ordered so that its first 2^k points can be used alone.

    Raises
    ------
    InputError
        If an argument is not usable, or a sequence is asked of points that are not one.

    Examples
    --------
    >>> from plrgui.core import merit
    >>> rule = construct(8, 5, "1")
    >>> merit(improve(rule, "1"), "1") < 0.8 * merit(rule, "1")
    True
    """
    if not isinstance(net, DigitalNet):
        raise InputError("improve takes a rule or a digital net first, and then the weights.")
    request = make_request(
        net.m,
        net.s,
        weights,
        search=search or search_to_improve(net),
        effort=effort,
        criterion=criterion,
        start=net,
    )
    return build(request, Memo())
