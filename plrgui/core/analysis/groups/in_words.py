"""Groups, their shares and the reason why a net wins or loses, put into words."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from plrgui.core.analysis.groups.breakdown import MOST_ORDERS
from plrgui.core.analysis.groups.faults import Faults

_ORDERS = {1: "single coordinates", 2: "pairs", 3: "triples"}
_NUMBERS = dict(enumerate(["four", "five", "six", "seven", "eight"], 4))
_LEAST_DIFFERENCE = 0.0005
"""A smaller share of the merit is not worth a word."""
_LEAST_OPPOSITION = 0.1
"""An order that points the other way is named if it makes up this much of the deciding one."""


def group(coordinates: Sequence[int]) -> str:
    return f"({', '.join(map(str, coordinates))})"


def share(fraction: float) -> str:
    """Return a share in per cent, to about two digits."""
    percent = 100 * fraction
    if percent >= 0.095:
        return f"{percent:.{0 if percent >= 9.95 else 1}f}%"
    if percent >= 0.001:
        return f"{percent:.1g}%"
    return "<0.001%" if percent else "0%"


def dyadic(numerator: int, depth: int) -> str:
    return str(Fraction(numerator, 2**depth))


def order_name(order: int, is_open: bool = False) -> str:
    """Return the name of the groups of this size. If it `is_open`, larger ones are among them."""
    if order in _ORDERS:
        return f"{_ORDERS[order]} and larger groups" if is_open else _ORDERS[order]
    return f"groups of {_NUMBERS[order]}{' or more' if is_open else ''}"


def why(own: Faults, symbol: str, rival: tuple[str, Faults] | None = None) -> str:
    """Return a sentence on which orders decide against the rival, and any caveat on the list."""
    sums = own.breakdown.by_order
    if rival:
        sentence = _against(own, *rival)
    else:
        most = int(sums.argmax())
        sentence = f"Its {_name(most)} hold {share(sums[most] / sums.sum())} of {symbol}."
    return " ".join([sentence, *caveats(own, rival and rival[1])])


def caveats(own: Faults, rival: Faults | None = None) -> list[str]:
    """Return a sentence for each reason not to take the lists of groups at face value."""
    found = ["No single group stands out."] if own.is_flat else []
    if not (own.breakdown.is_proven and (rival or own).breakdown.is_proven):
        found.append("The search for groups stopped at its cap, so a larger part may exist.")
    return found


def _against(own: Faults, name: str, rival: Faults) -> str:
    ours, theirs = own.breakdown.by_order, rival.breakdown.by_order
    those = f"{name}s" if name.endswith("'") else f"those of {name}"
    excess = ours - theirs
    worse, better = int(excess.argmax()), int(excess.argmin())
    if np.abs(excess).max() < _LEAST_DIFFERENCE * ours.sum():
        return f"Its groups of every size cost the same as {those}."
    wins = excess.sum() < 0
    deciding, opposing = (better, worse) if wins else (worse, better)
    cost = _cost(float(ours[deciding]), float(theirs[deciding]))
    if -excess[opposing] / excess[deciding] >= _LEAST_OPPOSITION:
        standing = "worse" if wins else "better"
        return (
            f"Its {_name(opposing)} are {standing} than {those}, but its {_name(deciding)} {cost}."
        )
    outcome, link = "wins" if wins else "loses", "as" if cost.endswith("much") else "than"
    return f"It {outcome} mostly on its {_name(deciding)}, which {cost} {link} {those}."


def _name(place: int) -> str:
    return order_name(place + 1, is_open=place + 1 == MOST_ORDERS)


def _cost(ours: float, theirs: float) -> str:
    ratio = ours / theirs if theirs else np.inf
    if ratio >= 1e6:
        return "cost far more"
    if ratio >= 1.5:
        return f"cost {ratio:,.{1 if ratio < 9.95 else 0}f} times as much"
    if ratio < 0.01:
        return "cost over 99% less"
    return f"cost {share(abs(ratio - 1))} {'more' if ratio > 1 else 'less'}"
