"""Saved work: the JSON of the current rule, with the rest under the key "work"."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from plrgui.core.analysis.study import Curve, Study
from plrgui.core.formats import structured
from plrgui.core.formats.document import Document
from plrgui.core.formats.structured import entry
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_FILE_BYTES, MAX_NET_M
from plrgui.state.fields import Fields
from plrgui.state.history import History, Record
from plrgui.state.view import ALLOWED, View

Settings = TypeVar("Settings", Fields, View)


@dataclass(frozen=True)
class Work:
    fields: Fields
    view: View
    current: Record
    history: History


def write(work: Work, study: Study) -> str:
    nets = [study.net]  # each is stored once, and the first at the top level

    def number(net: DigitalNet | None) -> int | None:
        if net is not None and not any(net is known for known in nets):
            nets.append(net)
        return next((i for i, known in enumerate(nets) if known is net), None)

    def of_fields(fields: Fields) -> dict[str, Any]:
        return vars(fields) | {"base": number(fields.base)}

    def of_record(record: Record) -> dict[str, Any]:
        return vars(record) | {"fields": of_fields(record.fields), "net": number(record.net)}

    content = {
        "fields": of_fields(work.fields),
        "view": vars(work.view),
        "current": of_record(work.current),
        "history": [of_record(record) for record in work.history],
    }
    content["nets"] = [structured.describe_net(net) for net in nets[1:]]
    text = structured.as_text(structured.describe(Document(study.net, study)) | {"work": content})
    if len(text) > MAX_FILE_BYTES:
        raise InputError("The work is over the limit of 64 MB. Remove some results from History.")
    return text


def read(net: DigitalNet, top: Mapping[str, Any]) -> Work:
    content = entry(top, "work", dict)
    nets = [net, *map(structured.read_net, _objects(content, "nets"))]

    def numbered(source: Mapping[str, Any], key: str) -> DigitalNet:
        if not 0 <= entry(source, key, int) < len(nets):
            raise _damaged(key)
        return nets[entry(source, key, int)]

    def to_fields(source: Mapping[str, Any]) -> Fields:
        base = None if source.get("base") is None else numbered(source, "base")
        return dataclasses.replace(_settings(Fields(), source), base=base)

    def to_record(source: Mapping[str, Any]) -> Record:
        record = Record(
            fields=to_fields(entry(source, "fields", dict)),
            net=numbered(source, "net"),
            curve=_curve(source, "curve"),
            sobol_curve=_curve(source, "sobol_curve"),
            name=entry(source, "name", str),
            pinned=entry(source, "pinned", bool),
        )
        fields, stored = record.fields, record.net
        longest = fields.base.m if fields.base else stored.m
        sizes_agree = (fields.m, fields.s) == (stored.m, stored.s) and stored.m in record.curve
        if not sizes_agree or max(record.curve) > longest:
            raise _damaged("curve")
        return record

    view = _settings(View(), entry(content, "view", dict))
    left, right, bottom, upper = view.window
    if not (0 <= left < right <= 1 and 0 <= bottom < upper <= 1):
        raise _damaged("window")
    return Work(
        fields=to_fields(entry(content, "fields", dict)),
        view=view,
        current=to_record(entry(content, "current", dict)),
        history=tuple(map(to_record, _objects(content, "history"))),
    )


def _settings(defaults: Settings, source: Mapping[str, Any]) -> Settings:
    """A missing setting keeps its default, so that later releases can add some."""
    changes: dict[str, Any] = {}
    for key, default in vars(defaults).items():
        if key not in source or default is None:
            continue
        if isinstance(default, tuple):
            value = tuple(entry(source, key, list))
            numbers = all(type(x) in (int, float) and abs(x) < 1e9 for x in value)
            valid = (
                numbers and len(value) == len(default)
                if default
                else all(type(x) is str for x in value)
            )
        else:
            value = entry(source, key, type(default))
            valid = not isinstance(value, int) or 0 <= value < 2**31
        if not valid or (key in ALLOWED and value not in ALLOWED[key]):
            raise _damaged(key)
        changes[key] = value
    return dataclasses.replace(defaults, **changes)


def _objects(source: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    items = entry(source, key, list)
    if not all(isinstance(item, dict) for item in items):
        raise _damaged(key)
    return items


def _curve(source: Mapping[str, Any], key: str) -> Curve:
    sizes = {str(m): m for m in range(1, MAX_NET_M + 1)}
    points = entry(source, key, dict)
    if not all(m in sizes and type(b) is float and 0 < b < math.inf for m, b in points.items()):
        raise _damaged(key)
    return {sizes[m]: b for m, b in points.items()}


def _damaged(key: str) -> InputError:
    return InputError(f'In the saved work, "{key}" has a value that is not possible.')
