"""What evaluating and the searches for lattice rules ask of a criterion under given weights."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from plrgui.core.criteria.galois_field import GaloisField
from plrgui.core.loops.scoring import UNLIMITED
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.arrays import Floats, Integers


class Recurrence(ABC):
    """A criterion under given weights, as something that builds up one coordinate at a time.

    It evaluates any net with `table`, and starts the lattice rules that searches construct with
    `empty_vector`. Its attributes say what that costs.
    """

    s: int
    """The number of components."""
    interlacing = 1
    arrays: int
    """What a search keeps for each point, in pairs of doubles."""
    work: float
    """The cost of all components for one point, in coordinates of B under product weights."""
    rework: float
    """The cost, in that unit, of leaving one component out."""
    reuses_scores = False
    choice_work = 1.0
    """What choosing a component costs, in plain FFTs."""
    choice_seconds = 0.0
    """What it costs in Python, whatever m is."""

    def at_size(self, m: int) -> "Recurrence":
        """Return the quickest recurrence that gives the same results for 2^m points."""
        return self

    def table_bytes(self, m: int) -> int:
        """Return the memory that `table` takes, where that grows with N."""
        return 0

    @abstractmethod
    def table(self, net: DigitalNet, every_m: bool = False) -> Floats:
        """Return the criterion after each coordinate, so that table[-1, -1] is the merit.

        With `every_m`, row m holds the same for the first 2^m points.
        """

    @abstractmethod
    def empty_vector(self, field: GaloisField) -> "PartialVector":
        """Return a generating vector over this field, with no component yet."""


class Scoring(NamedTuple):
    """The two stages in which the candidates for the next component are compared."""

    contenders: Callable[[int], Integers]
    """Gives a few exponents that must include the best of those used at most so many times."""
    minimisers: Callable[[Integers], Integers]
    """Gives those of the contenders that have the least criterion. In a tie there are several."""


class PartialVector(ABC):
    """The first components of a generating vector, with what they contribute to the criterion.

    `exponents[:length]` are the components so far, as exponents of the field's generator.
    """

    def __init__(self, field: GaloisField, recurrence: Recurrence) -> None:
        self.field, self._interlacing = field, recurrence.interlacing
        self.work_per_component = recurrence.work / recurrence.s
        self.exponents = np.zeros(recurrence.s, np.int64)
        self.length = 0

    def move_to(self, exponents: Sequence[int]) -> None:
        """Hold just these components, keeping the state if they continue the present ones."""
        if list(exponents[: self.length]) != self.exponents[: self.length].tolist():
            self.field.uses[self.exponents[: self.length]] = 0
            self._clear()
            self.length = 0
        for exponent in exponents[self.length :]:
            self.append(exponent)

    def append(self, exponent: int) -> None:
        self.exponents[self.length] = exponent
        self.field.uses[exponent] += 1
        self._absorb(self.length)
        self.length += 1

    def use_limit(self, distinct: bool) -> int:
        """Return how often the next component may have been used already. Repeats go in rounds."""
        return self.length // self.field.count if distinct else UNLIMITED

    def reconsider(self, j: int, distinct: bool, rank: int = 0) -> float:
        """Choose component j of a whole vector again, given the others.

        Takes the best one, or the one `rank` places behind it. Returns the change in the
        criterion, up to a constant factor.
        """
        uses, old = self.field.uses, int(self.exponents[j])
        uses[old] -= 1
        new, change = self._replacement(j, int(uses.min()) if distinct else UNLIMITED, rank)
        if not rank and change >= 0:
            new, change = old, 0.0
        self.exponents[j] = new
        uses[new] += 1
        self._restore(j)
        return change

    def rule(self, first_exponent: int = 0) -> PolynomialLatticeRule:
        """Return the rule, divided by g^first_exponent, which only renumbers its points."""
        vector = self.field.components((self.exponents - first_exponent) % self.field.count)
        return PolynomialLatticeRule(self.field.modulus, vector, self._interlacing)

    def forgo_runners_up(self) -> None:  # noqa: B027
        """Promise never to ask for `leaders`. Processors without FMA can then use a quicker FFT."""

    def append_winner(self, exponent: int) -> None:
        """Append a component that CBC has chosen, and will not go back on."""
        self.append(exponent)

    def run_compiled_loop(self, end: int, distinct: bool) -> None:  # noqa: B027
        """Do CBC's steps up to component `end` in one compiled loop, where there is such a loop."""

    @abstractmethod
    def scoring(self) -> Scoring:
        """Return the functions that compare candidates for the next component."""

    @abstractmethod
    def leaders(self, distinct: bool) -> list[tuple[int, float]]:
        """Return the best few exponents for the next component, in order, with what each adds.

        That is up to a factor and a term which are the same for all vectors of this length.
        """

    @abstractmethod
    def _replacement(self, j: int, limit: int, rank: int) -> tuple[int, float]:
        """Return the new exponent and the change in the criterion, for `reconsider`."""

    def _clear(self) -> None:  # noqa: B027
        """Forget all components."""

    def _absorb(self, j: int) -> None:  # noqa: B027
        """Take component j into the state."""

    def _restore(self, j: int) -> None:  # noqa: B027
        """Make the state fit for another `_replacement`."""
