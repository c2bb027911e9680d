"""Earlier results, small enough to keep and to save."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from plrgui.core.analysis.study import Curve, Study, revisit
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.request import DEFAULT_SEARCH
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import clipped
from plrgui.state.rules.names import Named, rule_names
from plrgui.state.rules.rule_settings import RuleSettings

USUAL_STYLES = 10
"""The theme has this many colours for rules. Further ones are made only if all are pinned."""
MAX_QUICK_ROWS = 30
_MAX_QUICK_NUMBERS = 3_000_000
_QUICK_VALUES, _QUICK_SECONDS = 2**22, 0.6


@dataclass(frozen=True)
class Record:
    """One row of the table of rules: a net, the settings that gave it, and its curves."""

    settings: RuleSettings
    net: DigitalNet
    curve: Curve
    sobol_curve: Curve
    name: str = ""
    pinned: bool = False
    colour: int = 0
    """The number of its colour and marker, which it keeps unless a pinned rule has the same."""
    plain_sobol_curve: Curve = field(default_factory=dict)
    stand_in: str = ""
    """What made the curve's points at smaller m, if that is not what made the net."""
    seconds: float | None = None
    """How long its search took, where that is known."""

    @classmethod
    def of(
        cls, study: Study, base_name: str, colour: int = 0, seconds: float | None = None
    ) -> "Record":
        settings = RuleSettings.of(study.request, base_name)
        return cls(
            settings,
            study.net,
            study.curve,
            study.sobol_curve,
            colour=colour,
            plain_sobol_curve=study.plain_sobol_curve,
            stand_in=study.stand_in,
            seconds=seconds,
        )

    @property
    def b(self) -> float:
        return self.curve[self.net.m]

    @cached_property
    def key(self) -> str:
        """An identifier for the view and for measurements, which stays when the rule is renamed."""
        content = self.net.matrices.astype("<u8").tobytes() + repr(self.measure).encode()
        return f"pinned-{hashlib.sha256(content).hexdigest()[:12]}"

    @property
    def measure(self) -> tuple[object, ...]:
        """What its merit depends on, besides its points."""
        settings = self.settings
        return settings.s, settings.weights, settings.criterion, settings.interlacing

    @property
    def is_kept(self) -> bool:
        return self.pinned or bool(self.name)

    @property
    def is_quick(self) -> bool:
        """Whether plain CBC would build the same rule again at once."""
        settings = self.settings
        is_steered = bool(settings.base or settings.fixed or settings.modulus)
        is_small = len(self.net.matrices) << self.net.m <= _QUICK_VALUES
        was_quick = (self.seconds or 0) <= _QUICK_SECONDS
        return settings.search == DEFAULT_SEARCH and not is_steered and is_small and was_quick

    @property
    def label(self) -> str:
        """The user's name for it, or else a description that needs no other rule beside it."""
        return names_of([self], always=("weights", "m", "s"))[0]

    def source(self, longest: int) -> str:
        """Return the name of the given points, if any, and say if these were tuned from them."""
        name = clipped(self.settings.base_name, longest)
        return f"{name}, improved" if name and self.settings.base is None else name

    def revisited(self, memo: Memo) -> Study:
        """Evaluate the stored points again, with no search. Call this on a worker thread."""
        return revisit(self.settings.request(), self.net, self.curve, self.stand_in, memo)

    def is_same_result(self, other: "Record") -> bool:
        return (self.settings, self.net) == (other.settings, other.net)


History = tuple[Record, ...]
"""The rows of the table, newest first."""


def find(history: History, record: Record) -> Record | None:
    return next((old for old in history if old.is_same_result(record)), None)


def as_listed(record: Record, history: History) -> Record:
    """Return the record with the name, the pin, the colour and the time that its row has."""
    if (old := find(history, record)) is None:
        return record
    seconds = record.seconds if old.seconds is None else old.seconds
    return replace(record, name=old.name, pinned=old.pinned, colour=old.colour, seconds=seconds)


def names_of(
    records: Sequence[Record], judged_by: RuleSettings | None = None, always: Sequence[str] = ()
) -> list[str]:
    """Return short names that tell these records apart, as `rule_names` makes them."""
    return rule_names([Named(x.settings, x.net, x.name) for x in records], judged_by, always)


def first_unpinned_colour(history: History) -> int:
    """Return the first colour that no pinned rule has. The first ones differ the most."""
    taken = {record.colour for record in history if record.pinned}
    return next(colour for colour in count() if colour not in taken)


def free_colour(history: History) -> int:
    """Return the colour that has been out of use longest, among those of no pinned rule."""
    recent = [record.colour for record in history]
    free = set(range(USUAL_STYLES)) - {record.colour for record in history if record.pinned}
    if not free:
        return first_unpinned_colour(history)
    return max(sorted(free), key=lambda c: recent.index(c) if c in recent else len(recent))


def with_own_colour(history: History, record: Record) -> History:
    """Give the record another colour if a pinned rule, which is drawn beside it, has the same."""
    others = tuple(old for old in history if not old.is_same_result(record))
    colour = as_listed(record, history).colour
    if len(others) == len(history) or not any(x.pinned and x.colour == colour for x in others):
        return history
    colour = first_unpinned_colour(others)
    return tuple(replace(x, colour=colour) if x.is_same_result(record) else x for x in history)


def with_distinct_colours(history: History) -> History:
    """Return the history with a colour for each pinned rule. The oldest keeps a shared one."""
    pinned = [record for record in history if record.pinned]
    if len({record.colour for record in pinned}) < len(pinned):
        for record in pinned:
            history = with_own_colour(history, record)
    return history


def with_record(history: History, record: Record) -> History:
    """Put a result first, or in its old place if it is there already."""
    if (twin := find(history, record)) is None:
        return record, *history
    if record.stand_in and not twin.stand_in and twin.curve.keys() >= record.curve.keys():
        return history  # its curve took a search at every m
    return tuple(as_listed(record, history) if old is twin else old for old in history)


def surplus_rows(history: History, measured: Collection[str]) -> History:
    """Return the old rows that may make room, because they cost neither time nor thought.

    They are quick rules, with no pin, no name and none of the `measured` keys, whose weights a
    newer row still holds.
    """
    surplus, newer_weights, rows, numbers = [], set(), 0, 0
    for record in history:
        if record.is_quick and not record.is_kept and record.key not in measured:
            rows += 1
            numbers += record.net.matrices.size + len(record.settings.weights)
            is_beyond_limit = rows > MAX_QUICK_ROWS or numbers > _MAX_QUICK_NUMBERS
            if is_beyond_limit and record.settings.weights in newer_weights:
                surplus.append(record)
        newer_weights.add(record.settings.weights)
    return tuple(surplus)
