"""How many points bring B below epsilon times its value with no points at all?"""

from dataclasses import dataclass, field, replace

from plrgui.core.analysis.study import Curve, constructed_b
from plrgui.core.criteria.discrepancy_bound import (
    Guarantee,
    corollary_bounds,
    guarantee,
    initial_discrepancy,
)
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Request
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_M
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, ignore, tracked
from plrgui.core.text.numbers import read_number
from plrgui.core.text.symbols import plain_symbols
from plrgui.core.weights.reading.as_weights import WeightsLike

_LONGEST_BOUND = 64


@dataclass(frozen=True)
class PointsNeeded:
    """The two answers to how many points bring B below `epsilon` times the `initial` B.

    `guarantee` and `bound` come from Corollary 2. `curve` holds B of the rules constructed so far,
    and `obstacle` says why no larger one could be.
    """

    epsilon: float
    initial: float
    guarantee: Guarantee
    bound: Curve
    curve: Curve = field(default_factory=dict)
    obstacle: str = ""

    @property
    def target(self) -> float:
        return self.epsilon * self.initial

    @property
    def tried(self) -> int:
        """The largest m that has been constructed."""
        return len(self.curve)

    @property
    def b(self) -> float | None:
        """B at that m, if it is small enough."""
        last = self.curve.get(self.tried)
        return last if last is not None and last <= self.target else None


def points_needed(s: int, weights: WeightsLike, epsilon: float) -> tuple[int, int | None]:
    """Find the m that brings B below epsilon times the initial discrepancy.

    The initial discrepancy is B with no points at all. This costs one construction for each m
    tried.

    Parameters
    ----------
    s : int
        The number of coordinates, from 1 to 100,000.
    weights : str, float or list of float
        How much each group of coordinates matters: text such as "1/j^2" or "order: 1, 0.5", one
        number for all coordinates, or one for each. docs/weights.md has every spelling.
    epsilon : float
        The share of the initial discrepancy that may remain, between 0 and 1.

    Returns
    -------
    guaranteed : int
        The m from which Corollary 2 guarantees it.
    found : int or None
        The smallest m at which `construct` gets there, or None if no m that fits does.

    Raises
    ------
    InputError
        If an argument is not usable.

    Examples
    --------
    >>> points_needed(20, "1/j^2", 1e-6)
    (18, 11)
    """
    request = make_request(1, s, weights)
    answer = find_points_needed(request, read_epsilon(str(epsilon)), Memo())
    return answer.guarantee.m, None if answer.b is None else answer.tried


def read_epsilon(text: str) -> float:
    epsilon = read_number(plain_symbols(text))
    if epsilon is None or not 1e-300 <= epsilon < 1:
        raise InputError("ε must be a number between 0 and 1, such as 1e-6.", "epsilon")
    return epsilon


def find_points_needed(
    request: Request, epsilon: float, memo: Memo, report: Report[PointsNeeded] = ignore
) -> PointsNeeded:
    """Answer by the guarantee, and by constructing rules for m = 1, 2, ... until one will do."""
    weights = request.weights
    promise = guarantee(weights, epsilon)
    bound = corollary_bounds(weights, range(1, min(promise.m, _LONGEST_BOUND) + 1))
    answer = PointsNeeded(epsilon, initial_discrepancy(weights), promise, bound)
    for m in tracked(range(1, MAX_M + 1)):
        sized = make_request(
            m, request.s, weights, distinct=request.distinct, extensible=request.extensible
        )
        try:
            b = constructed_b(sized, memo)
        except InputError as problem:
            return replace(answer, obstacle=str(problem))
        answer = replace(answer, curve={**answer.curve, m: b})
        if answer.b is not None:
            return answer
        report(answer)
    return replace(answer, obstacle="That is the largest m.")
