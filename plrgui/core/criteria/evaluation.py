"""The library's functions that say how good a net is."""

from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.weights.parsing import WeightsLike, as_weights


def mean_square_discrepancy(net: DigitalNet, weights: WeightsLike) -> float:
    """B for a lattice rule or any digital net: a squared quantity, right to 1e-9 or better.

    B is the mean over Owen's scrambles of the squared weighted L2 discrepancy, in the form of
    Goda's Lemma 2. It costs O(N s) for product weights.

    >>> from plrgui.core import sobol_net
    >>> f"{mean_square_discrepancy(sobol_net(8, 5), '1'):.2e}"
    '4.11e-04'
    """
    return merit(net, weights, criterion=DISCREPANCY.name)


def merit(net: DigitalNet, weights: WeightsLike, criterion: str | None = None) -> float:
    """A criterion's value for a rule or net, right to 1e-9 or better. Smaller is better.

    `criterion` is "discrepancy", which is B, "variance", or "P", "IA" or "IC" with a number, as in
    LatNet Builder. The default is B, or the variance for an interlaced net. docs/mathematics.md
    defines them. The cost is O(N) for each component, under product weights.

    For one coordinate, the variance is that of the scrambled estimate for sqrt(12) x:

    >>> from plrgui.core import sobol_net
    >>> round(merit(sobol_net(10, 1), "1", criterion="variance") * 1024**3, 9)
    1.0
    """
    if not isinstance(net, DigitalNet):
        raise InputError("B is defined for a rule or a digital net, not for an array of points.")
    recurrence = find_criterion(criterion, net.interlacing).recurrence(as_weights(weights, net.s))
    return float(recurrence.table(net)[-1, -1])
