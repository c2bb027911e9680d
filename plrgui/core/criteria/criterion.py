"""What a criterion provides. Weights say what matters, and a criterion says what is measured."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from plrgui.core.criteria.kernel import Kernel
from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.weights.base import Weights
from plrgui.core.weights.pod import PodWeights

_recurrences: WeakKeyDictionary[Weights, dict[object, Recurrence]] = WeakKeyDictionary()
"""Tables take time to make, and are kept for as long as their weights are."""


@dataclass(frozen=True)
class Criterion(ABC):
    """A measure of how good points are. Its value under given weights is called the merit."""

    name: str
    """What the command line and files call it."""
    kernel: Kernel = field(hash=False)

    @property
    def interlacing(self) -> int:
        return len(self.kernel.deltas)

    def order_count(self, weights: PodWeights) -> int:
        """Return how many of the weights' orders can change the merit."""
        return weights.order_count

    def recurrence(self, weights: Weights, extensible: bool = False) -> Recurrence:
        """Return the recurrence that builds up the criterion under these weights."""
        known = _recurrences.setdefault(weights, {})
        if (self, extensible) not in known:
            known[self, extensible] = self._recurrence(weights, extensible)
        return known[self, extensible]

    @abstractmethod
    def _recurrence(self, weights: Weights, extensible: bool) -> Recurrence: ...

    @abstractmethod
    def monte_carlo(self, weights: Weights) -> float:
        """Return N times the criterion's value for N independent uniform points."""
