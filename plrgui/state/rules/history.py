"""Earlier results, small enough to keep and to save."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from plrgui.core.analysis.study import Curve, Study, revisit
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import clipped
from plrgui.state.rules.names import full_name, short_names
from plrgui.state.rules.rule_settings import RuleSettings

STYLES = 10
"""There are this many markers. A record's `colour` picks its marker too."""
MAX_UNNAMED = 30
_MAX_UNNAMED_NUMBERS = 3_000_000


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
    """A place in the theme's list, kept for life unless a pinned rule has the same."""
    plain_sobol_curve: Curve = field(default_factory=dict)
    stand_in: str = ""
    """What made the curve's points at smaller m, if that is not what made the net."""

    @classmethod
    def of(cls, study: Study, base_name: str, colour: int = 0) -> "Record":
        settings = RuleSettings.of(study.request, base_name)
        return cls(
            settings,
            study.net,
            study.curve,
            study.sobol_curve,
            colour=colour,
            plain_sobol_curve=study.plain_sobol_curve,
            stand_in=study.stand_in,
        )

    @property
    def b(self) -> float:
        return self.curve[self.net.m]

    @cached_property
    def key(self) -> str:
        """Names it in the view, whatever its label becomes."""
        content = self.net.matrices.astype("<u8").tobytes() + repr(self.measure).encode()
        return f"pinned-{hashlib.sha256(content).hexdigest()[:12]}"

    @property
    def measure(self) -> tuple[object, ...]:
        """Merits can be compared only where this is the same."""
        settings = self.settings
        return settings.s, settings.weights, settings.criterion, settings.interlacing

    @property
    def is_kept(self) -> bool:
        return self.pinned or bool(self.name)

    @property
    def label(self) -> str:
        """The user's name for it, or else a description that needs no other rule beside it."""
        return self.name or full_name(self.settings, self.net)

    def source(self, longest: int) -> str:
        """The name of the given points, if any. What is tuned from them does not pass for them."""
        name = clipped(self.settings.base_name, longest)
        return f"{name}, improved" if name and self.settings.base is None else name

    def revisited(self, memo: Memo) -> Study:
        """The study of this result, from its stored points. This is for a worker thread."""
        return revisit(self.settings.request(), self.net, self.curve, self.stand_in, memo)

    def is_same_result(self, other: "Record") -> bool:
        return (self.settings, self.net) == (other.settings, other.net)


History = tuple[Record, ...]
"""The rows of the table, newest first."""


def find(history: History, record: Record) -> Record | None:
    return next((old for old in history if old.is_same_result(record)), None)


def as_listed(record: Record, history: History) -> Record:
    """The record with the name, the pin and the colour that it has in the table."""
    old = find(history, record)
    return replace(record, name=old.name, pinned=old.pinned, colour=old.colour) if old else record


def names_of(records: Sequence[Record]) -> list[str]:
    """Short names that tell these records apart."""
    return short_names([(record.settings, record.net, record.name) for record in records])


def free_colour(history: History) -> int:
    """The one that has been out of use longest, and is on no pinned curve if that can be."""
    recent = [record.colour % STYLES for record in sorted(history, key=lambda x: not x.pinned)]
    return max(range(STYLES), key=lambda c: recent.index(c) if c in recent else len(recent))


def with_own_marker(history: History, record: Record) -> History:
    """The record gets a free style if a pinned rule, which is drawn beside it, has the same."""
    others = tuple(old for old in history if not old.is_same_result(record))
    taken = {old.colour % STYLES for old in others if old.pinned}
    if len(taken) == STYLES or as_listed(record, history).colour % STYLES not in taken:
        return history
    colour = free_colour(others)
    return tuple(replace(x, colour=colour) if x.is_same_result(record) else x for x in history)


def with_distinct_markers(history: History) -> History:
    """Where pinned rules share a style, the newer ones give it up."""
    for record in history:
        if record.pinned:
            history = with_own_marker(history, record)
    return history


def with_record(history: History, record: Record) -> History:
    """A result that is there already keeps its place. Old unnamed, unpinned ones make room."""
    if twin := find(history, record):
        return tuple(as_listed(record, history) if old is twin else old for old in history)
    kept, count, numbers = [record], 1, 0
    for old in history:
        if not old.is_kept:
            count += 1
            numbers += old.net.matrices.size + len(old.settings.weights)
        if old.is_kept or (count <= MAX_UNNAMED and numbers <= _MAX_UNNAMED_NUMBERS):
            kept.append(old)
    return tuple(kept)
