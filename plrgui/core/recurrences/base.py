"""What the evaluator and the searches ask of a weight family."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from plrgui.core.arrays import Bytes, Floats
from plrgui.core.field import Field


class Step(NamedTuple):
    """A coordinate adds factor * sum(values * phi) / N, and a constant, to the criterion."""

    values: Floats
    origin: float
    factor: float = 1.0


class Recurrence(ABC):
    s: int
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
    def walk(self, field: Field) -> "Walk": ...


class Walk(ABC):
    """A vector under construction, with the state of every point."""

    def __init__(self, field: Field, s: int) -> None:
        self.field = field
        self.shifts = np.zeros(s, np.int64)
        self.length = 0

    def restart(self, shifts: Iterable[int]) -> None:
        self.field.scratch.uses[self.shifts[: self.length]] = 0
        self.field.scratch.bounds[-1] = np.inf
        if self.length:
            self._clear()
        self.length = 0
        for shift in shifts:
            self.append(shift)

    def append(self, shift: int) -> None:
        self.shifts[self.length] = shift
        self.field.scratch.uses[shift] += 1
        self._absorb(self.length)
        self.length += 1

    def use_limit(self, distinct: bool) -> int:
        """How often the next component may have been used. Unavoidable repeats go in rounds."""
        return self.length // self.field.count if distinct else len(self.shifts)

    def search(self, end: int, distinct: bool) -> None:
        """Append the best component, up to coordinate `end`."""
        while self.length < end:
            values, origin, _ = self.next_step()
            self.append(self.field.choose(values, origin, self.use_limit(distinct)))

    def reconsider(self, j: int, distinct: bool) -> bool:
        """Choose coordinate j of a whole vector again, given the others. True if it changed."""
        old, uses = int(self.shifts[j]), self.field.scratch.uses
        uses[old] -= 1
        values, origin, factor = self.step_without(j)
        limit = int(uses.min()) if distinct else len(self.shifts)
        new = self.field.choose(values, origin, limit) if factor else old
        if new != old and self.field.score(values, new) >= self.field.score(values, old):
            new = old
        self.shifts[j] = new
        uses[new] += 1
        self._restore(j)
        return new != old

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
