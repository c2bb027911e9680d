"""The library's functions that say how good a net is."""

from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.weights.reading.as_weights import WeightsLike, as_weights


def mean_square_discrepancy(net: DigitalNet, weights: WeightsLike) -> float:
    """Compute B, the mean square weighted L2 discrepancy of a net under Owen's scrambling.

    This uses the form of Goda's Lemma 2, which costs O(N s) for product weights.

    Parameters
    ----------
    net : DigitalNet
        A lattice rule, or any other digital net.
    weights : str, float or list of float
        How much each group of coordinates matters: text such as "1/j^2" or "order: 1, 0.5", one
        number for all coordinates, or one for each. docs/weights.md has every spelling.

    Returns
    -------
    float
        B, to a relative 1e-9 or better. It is a squared quantity, and smaller is better.

    Raises
    ------
    InputError
        If the weights are not usable, or the net is interlaced or is an array of points.

    Examples
    --------
    >>> from plrgui.core import sobol_net
    >>> f"{mean_square_discrepancy(sobol_net(8, 5), '1'):.2e}"
    '4.11e-04'
    """
    return merit(net, weights, criterion=DISCREPANCY.name)


def merit(net: DigitalNet, weights: WeightsLike, criterion: str | None = None) -> float:
    """Compute a criterion's value for a rule or net.

    The cost is O(N) for each component, under product weights. In the example, the variance is that
    of the scrambled estimate of the integral of sqrt(12) x.

    Parameters
    ----------
    net : DigitalNet
        A lattice rule, or any other digital net.
    weights : str, float or list of float
        How much each group of coordinates matters: text such as "1/j^2" or "order: 1, 0.5", one
        number for all coordinates, or one for each. docs/weights.md has every spelling.
    criterion : str, optional
        "discrepancy", which is B; "variance"; or "P", "IA" or "IC" with a number, such as "P2".
        docs/mathematics.md defines them. The default is B, or the variance if the net is
        interlaced.

    Returns
    -------
    float
        The merit, to a relative 1e-9 or better. Smaller is better.

    Raises
    ------
    InputError
        If the weights or the criterion do not fit the net, or a double cannot hold the merit.

    Examples
    --------
    >>> from plrgui.core import sobol_net
    >>> round(merit(sobol_net(10, 1), "1", criterion="variance") * 1024**3, 9)
    1.0
    """
    if not isinstance(net, DigitalNet):
        raise InputError("B is defined for a rule or a digital net, not for an array of points.")
    recurrence = find_criterion(criterion, net.interlacing).recurrence(as_weights(weights, net.s))
    return float(recurrence.table(net)[-1, -1])
