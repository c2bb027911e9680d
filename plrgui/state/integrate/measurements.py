"""The errors and integrals that Integrate has found, which are kept and saved with the work."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta
from PySide6.QtCore import QObject, Signal

from plrgui.core.examples.comparison import Comparison
from plrgui.core.examples.integrands import OWN_FILE, OWN_FORMULA
from plrgui.core.integration.integrate import Integral
from plrgui.state.integrate.settings import IntegrateSettings
from plrgui.state.view import View

_MOST_AUTOMATIC = 200


@dataclass(frozen=True)
class ChosenFunction:
    """The function on the Integrate tab: its `kind`, and its coefficients, formula or file."""

    kind: str
    text: str
    name: str = ""
    uses_inputs: bool = False
    output: int = 1

    @classmethod
    def of(cls, chosen: IntegrateSettings) -> "ChosenFunction":
        if chosen.integrand == OWN_FILE:
            file, name = chosen.function_file, chosen.function_name
            return cls(OWN_FILE, file, name, chosen.uses_inputs, chosen.output)
        is_formula = chosen.integrand == OWN_FORMULA
        return cls(chosen.integrand, chosen.own_formula if is_formula else chosen.coefficients)


@dataclass(frozen=True)
class Experiment:
    """A function, and the scrambles with which errors on it are measured."""

    function: ChosenFunction
    scramble: str
    repeats: int
    seed: int

    @classmethod
    def of(cls, chosen: IntegrateSettings, view: View) -> "Experiment":
        return cls(ChosenFunction.of(chosen), view.random_scramble, chosen.repeats, view.seed)


@dataclass(frozen=True)
class Measurement:
    """One rule's errors in one experiment."""

    rule: str
    """The key of the rule's record."""
    experiment: Experiment
    comparison: Comparison
    stamp: str = ""
    """A digest of the user's file as it was, if the function came from one."""
    is_automatic: bool = True
    """Whether the tab made it by itself, because it was quick. Earlier releases did not say."""

    @property
    def was_asked_for(self) -> bool:
        return not self.is_automatic or self.experiment.function.kind == OWN_FILE


@dataclass(frozen=True)
class Outcome:
    """The result of a run to a tolerance, or its estimate so far."""

    function: ChosenFunction
    s: int
    stamp: str
    value: float
    error: Annotated[float, Meta(ge=0)]
    evaluations: int
    is_converged: bool
    points: str
    changes: tuple[str, ...]
    notes: tuple[str, ...]
    is_finished: bool = True

    @classmethod
    def of(cls, function: ChosenFunction, s: int, stamp: str, found: Integral) -> "Outcome":
        notes = tuple(filter(None, (found.message, *found.remarks)))
        figures = found.value, found.error, found.evaluations, found.converged
        return cls(function, s, stamp, *figures, found.points, found.changes, notes)


class Measurements(QObject):
    """The latest measurements and outcomes, newest first."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.all: tuple[Measurement, ...] = ()
        self.outcomes: tuple[Outcome, ...] = ()

    def of(self, rule: str, experiment: Experiment) -> Measurement | None:
        return next((x for x in self.all if (x.rule, x.experiment) == (rule, experiment)), None)

    def outcome_of(self, function: ChosenFunction, s: int) -> Outcome | None:
        return next((x for x in self.outcomes if (x.function, x.s) == (function, s)), None)

    def add(self, measurements: Iterable[Measurement]) -> None:
        for new in measurements:
            self._drop_outdated(new.experiment.function, new.stamp)
            twin = self.of(new.rule, new.experiment)
            self.all = new, *(old for old in self.all if old is not twin)
        surplus = {id(x) for x in [x for x in self.all if not x.was_asked_for][_MOST_AUTOMATIC:]}
        self.all = tuple(x for x in self.all if id(x) not in surplus)
        self.changed.emit()

    def add_outcome(self, new: Outcome) -> None:
        self._drop_outdated(new.function, new.stamp)
        twin = self.outcome_of(new.function, new.s)
        self.outcomes = new, *(old for old in self.outcomes if old is not twin)
        self.changed.emit()

    def replace(self, measurements: tuple[Measurement, ...], outcomes: tuple[Outcome, ...]) -> None:
        self.all, self.outcomes = measurements, outcomes
        self.changed.emit()

    def _drop_outdated(self, function: ChosenFunction, stamp: str) -> None:
        """Forget what was found on the same file before it was edited."""

        def holds(other: ChosenFunction, its_stamp: str) -> bool:
            return (other.kind, other.text) != (function.kind, function.text) or its_stamp == stamp

        self.all = tuple(x for x in self.all if holds(x.experiment.function, x.stamp))
        self.outcomes = tuple(x for x in self.outcomes if holds(x.function, x.stamp))
