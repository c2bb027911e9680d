"""Finding which of a few nets has the least error, from as few scrambles as will tell."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from plrgui.core.functions.sampling import spread
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.elementary import rounded
from plrgui.core.support.progress import tracked

FEWEST_SCRAMBLES, MOST_SCRAMBLES = 6, 64
"""For each net. With fewer, a contest would mostly pick by chance."""
_SURE = 2.5
"""A net that is this many standard errors behind is beaten, and gets no more scrambles."""


@dataclass
class _Entrant:
    """A net in the contest, with its estimates of the integral so far."""

    net: DigitalNet
    estimates: list[float] = field(default_factory=list)

    @property
    def error(self) -> float:
        return float(rounded(spread(np.array(self.estimates)), 12))

    def is_behind(self, other: "_Entrant", standard_errors: float) -> bool:
        """Tell whether its error is so many standard errors above the other's."""
        # The logarithm of a standard deviation of n values has a variance near 1 / (2 (n - 1)).
        variance = sum(0.5 / (len(each.estimates) - 1) for each in (self, other))
        return self.error > other.error * math.exp(standard_errors * math.sqrt(variance))


def winner(
    nets: Sequence[DigitalNet],
    estimate: Callable[[DigitalNet], float],
    scrambles: int,
    caution: float,
) -> DigitalNet:
    """Return the first net, unless another's error is `caution` standard errors below its own.

    `estimate` gives the mean over a new scramble, and is called at most `scrambles` times. If that
    is too few for all the nets, the later ones are left out.
    """
    entrants = [_Entrant(net) for net in nets[: scrambles // FEWEST_SCRAMBLES]]
    if len(entrants) < 2:
        return nets[0]
    for _ in tracked(range(min(scrambles, MOST_SCRAMBLES * len(entrants)))):
        running = _still_running(entrants)
        behind = min(running, key=lambda each: len(each.estimates))
        if len(running) == 1 or len(behind.estimates) == MOST_SCRAMBLES:
            break
        behind.estimates.append(estimate(behind.net))
    best = min(entrants, key=lambda each: each.error)
    return best.net if entrants[0].is_behind(best, caution) else nets[0]


def _still_running(entrants: list[_Entrant]) -> list[_Entrant]:
    if any(len(each.estimates) < FEWEST_SCRAMBLES for each in entrants):
        return entrants
    leader = min(entrants, key=lambda each: each.error)
    if not leader.error:
        return [leader]
    return [each for each in entrants if not each.is_behind(leader, _SURE)]
