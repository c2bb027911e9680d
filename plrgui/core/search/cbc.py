"""The component-by-component (CBC) search: Algorithms 1 and 2 of the paper.

The two algorithms have the same steps, and differ only in the criterion, which the `Recurrence`
brings. Algorithm 2 is the one for product weights.

1. Choose an irreducible polynomial p of degree m: `modulus_for`.
2. Set q_1 = 1: `search`.
3. For j = 2, ..., s, take the q_j that minimises B(q_1, ..., q_j): `best_component`.

Taken literally, step 3 evaluates N - 1 candidates on N points each. That is `brute_force` in
tests/literal.py, which the tests compare this search with. The fast way has three parts.

- B is a mean over the points of a product over the coordinates. The `PartialVector` keeps the
  product so far at every point, so a candidate costs one sum, of that product times phi.
- With the points and the candidates both in the order of a generator of GF(2^m), the sums of all
  candidates are one cyclic correlation, which one FFT gives (Remark 6; loops/scoring.py).
- Under product weights those sums only grow with j. The few that were least are tried first, and
  often spare the FFT (loops/rescoring.py). This part is not in the paper.

Under product weights and below 2^20 points, Python's calls would take longer than the work. There
`search_products` in loops/products.py makes the three calls of `best_component` in compiled code.
"""

from collections.abc import Sequence

import numpy as np

from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.criteria.recurrences.base import PartialVector, Recurrence
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search import costs
from plrgui.core.search.request import Request, Search
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, checkpoint, split, tracked

_WORK_BETWEEN_CHECKS, _WORK_OF_A_CALL = 2**21, 1000
"""Work is counted in points. These let a search be cancelled about once in a millisecond."""


def modulus_for(request: Request) -> int:
    """Step 1: the irreducible polynomial p."""
    if request.as_published:
        return polynomials.published_modulus(request.m)
    return request.modulus or polynomials.default_modulus(request.m)


def search(
    recurrence: Recurrence,
    modulus: int,
    given: Sequence[int] = (),
    *,
    distinct: bool = False,
    ties_by_exponent: bool = False,
) -> PolynomialLatticeRule:
    """Steps 2 and 3. If the first components are `given`, they take the place of q_1 = 1."""
    given = given or (1,)  # Step 2
    if len(given) >= recurrence.s:
        return PolynomialLatticeRule(modulus, given[: recurrence.s], recurrence.interlacing)
    checkpoint()
    vector = recurrence.empty_vector(GaloisField(modulus, ties_by_exponent))
    vector.forgo_runners_up()
    taking_given, searching = split(len(given), recurrence.s - len(given))
    with taking_given:
        for exponent in tracked(vector.field.exponents(given)):
            vector.append(exponent)
    with searching:
        complete(vector, distinct)  # Step 3
    return vector.rule()


def complete(vector: PartialVector, distinct: bool) -> None:
    """Step 3 for every component that the vector still lacks."""
    for end in tracked(_batch_ends(vector)):
        vector.run_compiled_loop(end, distinct)  # `search_products`, where it applies
        while vector.length < end:
            vector.append_winner(best_component(vector, distinct))


def best_component(vector: PartialVector, distinct: bool) -> int:
    """Step 3 for one j: this is where q_j is picked. The result is its exponent in the field."""
    scoring = vector.scoring()
    # Screen all candidates, and keep those that rounding cannot tell from the best.
    contenders = scoring.contenders(vector.use_limit(distinct))
    # Score those few accurately. Several may tie: at j = 2, q and 1 / q always do.
    minimisers = scoring.minimisers(contenders)
    return vector.field.break_tie(minimisers)


def _batch_ends(vector: PartialVector) -> list[int]:
    """Return the lengths at which the search reports its progress, and can be cancelled."""
    count = len(vector.exponents)
    per_component = (vector.field.size + _WORK_OF_A_CALL) * vector.work_per_component
    stride = max(1, int(_WORK_BETWEEN_CHECKS / per_component))
    return [min(first + stride, count) for first in range(vector.length, count, stride)]


class Cbc(Search):
    """The paper's search, as one that users can choose."""

    name = "cbc"
    label = "Lattice rule (CBC)"
    short_label = "CBC"
    advice = "The paper's search: the quickest, and a short generating vector."
    options = frozenset({"modulus", "distinct", "extensible", "as_published", "fixed"})
    is_covered_by_bound = True

    def method(self, request: Request) -> str:
        return "CBC with the paper's modulus and ties" if request.as_published else "CBC"

    def memory(self, request: Request) -> int:
        return costs.cbc_bytes(request)

    def seconds(self, request: Request) -> float:
        return costs.cbc_seconds(request)

    def run(self, request: Request, memo: Memo, report: Report[DigitalNet]) -> DigitalNet:
        # Under product weights, the vector for one s begins the vector for every larger s.
        options = request.criterion, request.distinct, request.as_published, request.fixed
        key = "longest vector", modulus_for(request), request.weights.text, options
        gammas = request.weights.by_coordinate()
        known, known_gammas = memo.get(key) or (request.fixed, gammas)
        if not np.array_equal(gammas[: len(known_gammas)], known_gammas[: request.s]):
            known = request.fixed  # a formula such as 1/s gives other weights at each s
        rule = search(
            request.recurrence(),
            modulus_for(request),
            known,
            distinct=request.distinct,
            ties_by_exponent=request.as_published,
        )
        if request.weights.family == "product" and len(rule.vector) > len(known):
            memo.put(key, (rule.vector, gammas), 48 * len(rule.vector))
        return rule
