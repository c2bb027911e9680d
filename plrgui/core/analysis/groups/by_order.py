"""The sum of the parts of each order, which is the number of coordinates in a group.

The sums build up one coordinate at a time on Walsh spectra, where nothing cancels.
"""

import math

import numpy as np

from plrgui.core.analysis.groups.group_weights import PodTerm, ProductTerm, Term, symmetric_sums
from plrgui.core.analysis.groups.spectra import Spectra
from plrgui.core.support.arrays import Floats
from plrgui.core.support.progress import tracked


def sums_by_order(spectra: Spectra, terms: list[Term], count: int) -> Floats:
    """Return `count` sums, of which the last also holds all higher orders."""
    sums = np.zeros(count)
    for term in tracked(terms):
        if isinstance(term, ProductTerm):
            sums += _of_product(spectra, term, count)
        else:
            sums += _of_pod(spectra, term, count)
    return sums


def spectra_needed(term: Term, count: int) -> int:
    """Return the most spectra that the sums of this term hold at once."""
    if isinstance(term, ProductTerm):
        return min(count, len(term.factors)) + 1
    if not term.offset:
        return term.top + 1
    return sum(term.top + 1 - order for order in range(min(count, term.top) + 1))


def _of_product(spectra: Spectra, term: ProductTerm, count: int) -> Floats:
    """Spectrum k is the k-th elementary symmetric polynomial in the factors times K."""
    writer = spectra.writer()
    states = [writer.constant(1.0)]
    for j, factor in spectra.running(writer, list(term.factors.items())):
        if len(states) > count:  # a group of the last order stays in it when it grows
            writer.multiply(states[count], 1.0, factor, j, states[count])
        else:
            states.append(writer.constant(0.0))
        for order in reversed(range(1, len(states))):
            writer.multiply(states[order], 1.0, factor, j, states[order - 1])
    sums = np.zeros(count)
    sums[: len(states) - 1] = [spectra.mean(state) for state in states[1:]]
    return sums * term.root_scale * term.root_scale


def _of_pod(spectra: Spectra, term: PodTerm, count: int) -> Floats:
    """Spectrum (k, l) sums over the subsets u of k + l coordinates, and their groups of order k.

    It is divided by a power of two near its largest value, so that Gamma_k = k! cannot overflow.
    """
    reach = term.offset + spectra.kernel.largest
    scales = symmetric_sums(reach * np.array([*term.factors.values()]), term.top).exponents
    ratios = np.ldexp(1.0, scales[:-1] - scales[1:])
    writer = spectra.writer()
    states = {(0, 0): writer.constant(1.0)}

    def state(order: int, others: int) -> int:
        if (order, others) not in states:
            states[order, others] = writer.constant(0.0)
        return states[order, others]

    for j, factor in spectra.running(writer, list(term.factors.items())):
        for (order, others), source in sorted(states.items(), reverse=True):
            if order + others == term.top:
                continue
            weight = factor * ratios[order + others]
            grown = (order + 1, others) if order < count else (order, others + 1)
            writer.multiply(state(*grown), 1.0, weight, j, source)
            if term.offset:
                writer.add(state(order, others + 1), weight * term.offset, source)
    sums = np.zeros(count + 1)
    for (order, others), source in states.items():
        size = order + others
        fraction = term.orders.fractions[size] * spectra.mean(source)
        sums[order] += math.ldexp(fraction, int(term.orders.exponents[size] + scales[size]))
    return sums[1:]
