"""What a user is told of a net's faults: its orders, its worst groups and its most uneven one."""

from dataclasses import dataclass

from plrgui.core.analysis.groups.breakdown import Breakdown, Group, break_down, part_of
from plrgui.core.analysis.t_value import group_that_sets_t
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.progress import split
from plrgui.core.weights.base import Weights

LISTED = 10
_LEAST_SHARE_THAT_STANDS_OUT = 0.001


@dataclass(frozen=True, eq=False)
class Faults:
    """A net's breakdown, and the group that sets its t-value."""

    breakdown: Breakdown
    most_uneven: Group

    @property
    def avoidable(self) -> list[Group]:
        """The listed groups whose parts do not belong to the floor."""
        found = self.breakdown
        return [group for group in found.groups if len(group.coordinates) > 1 or not found.floor]

    @property
    def worst(self) -> Group | None:
        """The group with the largest part that a search could lower, if there is one."""
        return next(iter(self.avoidable), None)

    @property
    def is_flat(self) -> bool:
        """Whether the merit is spread so thinly over the groups that none stands out."""
        if self.worst is None:
            return self.breakdown.total > 2 * self.breakdown.floor
        return self.share(self.worst) < _LEAST_SHARE_THAT_STANDS_OUT

    def share(self, group: Group) -> float:
        return group.part / self.breakdown.total


def faults_of(
    net: DigitalNet, weights: Weights, criterion: Criterion, only_faults: bool = True
) -> Faults:
    """Find a net's faults. Without `only_faults`, the unavoidable parts are listed too."""
    for_parts, for_t = split(4, 1)
    with for_parts:
        found = break_down(net, weights, criterion, LISTED, only_faults)
    with for_t:
        coordinates, t = group_that_sets_t(net)
        return Faults(found, Group(coordinates, part_of(net, weights, criterion, coordinates), t))
