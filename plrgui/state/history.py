"""Earlier results, small enough to keep and to save."""

import hashlib
from dataclasses import dataclass, replace

from plrgui.core.analysis.study import Curve, Study
from plrgui.core.criteria.catalogue import short_name
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.request import DEFAULT_SEARCH
from plrgui.state.fields import Fields

MAX_UNNAMED = 30
_MAX_UNNAMED_NUMBERS = 3_000_000


@dataclass(frozen=True)
class Record:
    fields: Fields
    net: DigitalNet
    curve: Curve
    sobol_curve: Curve
    name: str = ""
    pinned: bool = False

    @classmethod
    def of(cls, study: Study, base_name: str) -> "Record":
        return cls(Fields.of(study.request, base_name), study.net, study.curve, study.sobol_curve)

    @property
    def b(self) -> float:
        return self.curve[self.net.m]

    @property
    def key(self) -> str:
        """Names its curve in `View.hidden`, whatever its label becomes."""
        content = self.net.matrices.astype("<u8").tobytes() + repr(self.measure).encode()
        return f"pinned-{hashlib.sha256(content).hexdigest()[:12]}"

    @property
    def measure(self) -> tuple[object, ...]:
        """Merits can be compared only where this is the same."""
        fields = self.fields
        return fields.s, fields.weights, fields.criterion, fields.interlacing

    @property
    def is_kept(self) -> bool:
        return self.pinned or bool(self.name)

    @property
    def label(self) -> str:
        fields = self.fields
        how = []
        if fields.search != DEFAULT_SEARCH:
            how.append(fields.search)
        if fields.criterion != DISCREPANCY.name:
            how.append(short_name(fields.criterion))
        if fields.interlacing > 1:
            how.append(f"d={fields.interlacing}")
        if fields.distinct:
            how.append("distinct")
        if fields.extensible:
            how.append("extensible")
        if fields.modulus:
            how.append(f"p = {fields.modulus}")
        sizes = f"m={fields.m}, s={fields.s}"
        return self.name or ", ".join(
            filter(None, [fields.base_name[:40], fields.weights[:24], sizes, *how])
        )

    def is_same_result(self, other: "Record") -> bool:
        return (self.fields, self.net) == (other.fields, other.net)


History = tuple[Record, ...]
"""Newest first."""


def with_record(history: History, record: Record) -> History:
    """A result that is there already keeps its place. Old unnamed, unpinned ones make room."""
    if any(old.is_same_result(record) for old in history):
        return tuple(
            replace(record, name=old.name, pinned=old.pinned) if old.is_same_result(record) else old
            for old in history
        )
    kept, count, numbers = [record], 1, 0
    for old in history:
        if not old.is_kept:
            count += 1
            numbers += old.net.matrices.size + len(old.fields.weights)
        if old.is_kept or (count <= MAX_UNNAMED and numbers <= _MAX_UNNAMED_NUMBERS):
            kept.append(old)
    return tuple(kept)
