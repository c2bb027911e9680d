"""The sum over pairs of points in Warnock's formula, for product and for classical weights."""

from plrgui.core.compiling.compiler import compiled
from plrgui.core.support.arrays import Floats


@compiled
def pair_terms(left: Floats, right: Floats, gammas: Floats, is_full: bool, terms: Floats) -> None:
    """Set terms[i, k] to the sum over u of gamma_u prod_{j in u} min(left[j, i], right[j, k]).

    With `is_full`, only the set of all coordinates counts.
    """
    for i in range(left.shape[1]):
        row = terms[i]
        for k in range(len(row)):
            row[k] = 1.0 if is_full else 0.0
        for j in range(len(gammas)):
            gamma, own, others = gammas[j], left[j, i], right[j]
            if is_full:
                for k in range(len(row)):
                    row[k] *= own if own < others[k] else others[k]
            else:
                for k in range(len(row)):
                    row[k] += gamma * (own if own < others[k] else others[k]) * (1 + row[k])
