"""The criterion that CBC minimises at one component, for every candidate.

CBC itself needs only the best candidate. Here all are wanted, each to many digits, so the sums are
taken on the Walsh side, where every term is positive. A candidate q adds

    factor * sum_k psi(k) * spectrum[k q],

where the spectrum is that of the multiplier, which the other coordinates give.
"""

import numpy as np

from plrgui.core.criteria.correlation import correlation
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.criteria.interactions import interactions_for
from plrgui.core.criteria.kernel import Kernel
from plrgui.core.criteria.spectral_steps import StepWriter, run_all_steps, walsh_arrays, walsh_bytes
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.support.arrays import Floats
from plrgui.core.support.limits import require_memory
from plrgui.core.support.progress import split
from plrgui.core.weights.base import Weights

PRECISION = 1e-12
"""The relative error of a merit is a small multiple of this."""
_BYTES_PER_POINT = 150


def candidate_merits(
    rule: PolynomialLatticeRule,
    component: int,
    criterion: Criterion,
    weights: Weights,
    so_far: Floats,
) -> Floats:
    """Return the criterion for each q that could follow the first `component` ones, at q - 1.

    `so_far` is the rule's own criterion after each coordinate, as `Recurrence.table` gives it.
    """
    j = component // rule.interlacing
    before = float(so_far[j - 1]) if j else 0.0
    if weights.family == "product":  # Algorithm 2 leaves out the coordinates still to come
        before *= 1 + criterion.kernel.offset * weights.by_coordinate()[j]
    field = GaloisField(rule.modulus)
    multiplying, correlating = split(j + 1, 40)
    with multiplying:
        spectrum, factor, of_siblings = _multiplier(field, rule, component, criterion, weights)
    psi = criterion.kernel.coefficients(rule.m)
    common = before + of_siblings + factor * psi[-1] * float(spectrum.sum())
    merits = np.full(field.count, common)
    if factor:
        by_degree = psi[np.frexp(field.powers)[1] - 1]
        with correlating:
            sums = correlation(
                field, by_degree, spectrum[field.powers], PRECISION * common / factor
            )
        merits[field.powers - 1] += factor * sums
    return merits


def _multiplier(
    field: GaloisField,
    rule: PolynomialLatticeRule,
    component: int,
    criterion: Criterion,
    weights: Weights,
) -> tuple[Floats, float, float]:
    """Return the spectrum, the factor, and what the coordinate's earlier components add."""
    j, place = divmod(component, rule.interlacing)
    interactions = interactions_for(criterion, weights)
    capacity = interactions.spectra_needed(1) + 1
    needed = walsh_bytes(rule.m, capacity) + _BYTES_PER_POINT * field.size
    require_memory(needed, "Each step down in m halves that.")

    # Algorithm 1 counts the coordinates still to come, each with the mean of its factor.
    looks_ahead = criterion == DISCREPANCY and weights.family != "product"
    others = [*range(j), *range(j + 1, weights.s if looks_ahead else 0)]
    writer = StepWriter(_without_later_components(criterion.kernel, j, place), capacity)
    state = interactions.start(writer)
    for done, i in enumerate(others):
        interactions.absorb(writer, state, i, len(others) - done)
    of_coordinate = interactions.multiplier(writer, state, j, is_last=looks_ahead)
    writer.measure(j, interactions.weight(j), of_coordinate)
    of_component = writer.with_components(of_coordinate, j, range(place))

    rows = np.zeros((len(rule.vector), rule.m), np.int64)
    for i, q in enumerate(rule.vector[:component]):
        rows[i] = field.multiples(q)
    walsh, measured = walsh_arrays(criterion.kernel, rows, rule.m, capacity), np.zeros(weights.s)
    run_all_steps(walsh, writer.take_steps(), measured)
    kernel = criterion.kernel.of(j)
    factor = interactions.weight(j) * kernel.scale * kernel.deltas[place]
    return walsh.spectra[of_component].copy(), factor, float(measured[j])


def _without_later_components(kernel: Kernel, j: int, place: int) -> Kernel:
    """Return the kernel in which component `place` of coordinate j and all later ones are void."""
    nothing = (0.0,) * len(kernel.deltas)
    partly = kernel.of(j)._replace(deltas=kernel.of(j).deltas[:place] + nothing[place:])
    return kernel._replace(deltas=nothing, first=(*map(kernel.of, range(j)), partly))
