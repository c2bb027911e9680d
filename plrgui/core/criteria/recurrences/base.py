"""What the evaluator and the searches ask of a criterion under given weights."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from plrgui.core.criteria.field import Field
from plrgui.core.kernels.phi import Phi
from plrgui.core.kernels.scoring import UNLIMITED
from plrgui.core.support.arrays import Bytes, Floats


class Step(NamedTuple):
    """A coordinate adds factor * sum(values * phi) / N, and a constant, to the criterion."""

    values: Floats
    origin: float
    factor: float = 1.0


class Recurrence(ABC):
    s: int
    phi: Phi
    arrays: int
    """Double-double numbers that a search keeps for each point."""
    work: float
    """The cost of all coordinates for one point, in coordinates of product weights."""
    rework: float
    """The cost, in that unit, of `Walk.step_without`."""
    reuses_scores = False

    @abstractmethod
    def add_sums(self, levels: Bytes, sums: Floats) -> None:
        """Add each coordinate's increment, summed over a block of points, to `sums`."""

    def criterion(self, increments: Floats) -> Floats:
        """The criterion after each coordinate, from the mean increments along the last axis."""
        return np.cumsum(increments, axis=-1)

    @abstractmethod
    def walk(self, modulus: int) -> "Walk": ...


class Walk(ABC):
    """A vector under construction, with the state of every point."""

    def __init__(self, field: Field, s: int) -> None:
        self.field = field
        self.shifts = np.zeros(s, np.int64)
        self.length = 0

    def move_to(self, shifts: Sequence[int]) -> None:
        """Hold just these components, keeping the state if they continue the present ones."""
        if list(shifts[: self.length]) != self.shifts[: self.length].tolist():
            self.field.scratch.uses[self.shifts[: self.length]] = 0
            self._clear()
            self.length = 0
        self.field.forget_shortlist()
        for shift in shifts[self.length :]:
            self.append(shift)

    def append(self, shift: int) -> None:
        self.shifts[self.length] = shift
        self.field.scratch.uses[shift] += 1
        self._absorb(self.length)
        self.length += 1

    def use_limit(self, distinct: bool) -> int:
        """How often the next component may have been used. Unavoidable repeats go in rounds."""
        return self.length // self.field.count if distinct else UNLIMITED

    def search(self, end: int, distinct: bool) -> None:
        """Append the best component, up to coordinate `end`."""
        while self.length < end:
            values, origin, _ = self.next_step()
            self.append(self.field.choose(values, origin, self.use_limit(distinct)))

    def reconsider(self, j: int, distinct: bool, rank: int = 0) -> float:
        """Choose coordinate j of a whole vector again, given the others.

        Takes the best component, or the one `rank` places behind it. Returns the change in the
        criterion, up to a constant factor.
        """
        field, old = self.field, int(self.shifts[j])
        uses = field.scratch.uses
        uses[old] -= 1
        values, origin, factor = self.step_without(j)
        new = field.choose(values, origin, int(uses.min()) if distinct else UNLIMITED)
        if rank and (runners_up := list(islice(field.runners_up(), rank + 1))):
            new, _ = runners_up[-1]
        change = 0.0
        if new != old:
            change = factor * (field.score(values, new) - field.score(values, old))
        if not rank and change >= 0:
            new, change = old, 0.0
        self.shifts[j] = new
        uses[new] += 1
        self._restore(j)
        return float(change)

    @abstractmethod
    def next_step(self) -> Step: ...

    @abstractmethod
    def step_without(self, j: int) -> Step:
        """The step that would add coordinate j after all the others."""

    def _clear(self) -> None:  # noqa: B027
        """Forget all coordinates."""

    def _absorb(self, j: int) -> None:  # noqa: B027
        """Take coordinate j into the state."""

    def _restore(self, j: int) -> None:  # noqa: B027
        """Make the state fit for another `step_without`."""
