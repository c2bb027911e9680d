"""Saved work: the JSON of the current rule, with the rest under the key "work"."""

import dataclasses
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

import msgspec
import numpy as np
from msgspec import Meta

from plrgui.core.analysis.study import Study, stand_in_for
from plrgui.core.fitting.fit import Fit
from plrgui.core.formats.readers.json_files import entry, read_net
from plrgui.core.formats.readers.read_points import require_usable_points
from plrgui.core.formats.writers import json_files
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.search.request import MAX_EFFORT
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_FILE_BYTES, MAX_NET_M, MAX_S
from plrgui.core.support.phrases import clipped
from plrgui.state.files.migrations import version_1
from plrgui.state.files.migrations.pasted_tables import with_old_choice
from plrgui.state.files.view_state import ViewState
from plrgui.state.files.weights_as_read import text_that_gives, weights_as_read
from plrgui.state.integrate.measurements import Measurement, Outcome
from plrgui.state.integrate.settings import IntegrateSettings
from plrgui.state.rules.history import History, Record, as_listed, with_distinct_colours
from plrgui.state.rules.rule_settings import RuleSettings, TypedSettings

_Place = Annotated[int, Meta(ge=0)]
"""The number of a net in the file."""
_Curve = dict[
    Annotated[int, Meta(ge=1, le=MAX_NET_M)], Annotated[float, Meta(gt=0, le=sys.float_info.max)]
]


@dataclass(frozen=True)
class _SavedSettings(TypedSettings):
    """Settings as a file holds them, with numbers in place of nets."""

    base: _Place | None = None
    start: _Place | None = None


@dataclass(frozen=True)
class _SavedRecord:
    """A row of the table as a file holds it."""

    fields: _SavedSettings
    net: _Place
    curve: _Curve
    sobol_curve: _Curve
    name: str
    pinned: bool
    colour: Annotated[int, Meta(ge=0, lt=1000)] = 0
    plain_sobol_curve: _Curve = field(default_factory=dict)
    stand_in: str | None = None
    """Files before version 3 do not say, and their curves are never real ones."""
    seconds: Annotated[float, Meta(ge=0, le=1e9)] | None = None


@dataclass(frozen=True)
class _SavedFit:
    """A fit as a file holds it."""

    net: _Place
    importance: list[Annotated[float, Meta(ge=0, le=sys.float_info.max)]]
    evaluations: Annotated[int, Meta(ge=0, lt=2**62)]
    names: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class _SavedPoints:
    """A table of points as a file holds it: row by row, as little-endian doubles."""

    name: str
    s: Annotated[int, Meta(ge=1)]
    values: bytes


@dataclass(frozen=True)
class _SavedWork:
    """The key "work" of a file. A missing setting keeps its default, so releases can add some."""

    fields: _SavedSettings
    view: dict[str, Any]
    current: _SavedRecord
    history: list[_SavedRecord]
    nets: list[dict[str, Any]]
    weights_as_read: str | None = None
    points: _SavedPoints | None = None
    fit: _SavedFit | None = None
    measurements: tuple[Measurement, ...] = ()
    outcomes: tuple[Outcome, ...] = ()


@dataclass(frozen=True)
class Work:
    """All that Save writes: the form, the view, the rule on show and the table."""

    settings: RuleSettings
    view: ViewState
    current: Record
    history: History
    fit: Fit | None = None
    """The latest fit to the function that the view names."""
    measurements: tuple[Measurement, ...] = ()
    outcomes: tuple[Outcome, ...] = ()
    point_table: PointTable | None = None

    @property
    def substance(self) -> tuple[object, ...]:
        """The parts whose change makes the work unsaved. How it is looked at is not among them."""
        listed = [(x.settings, x.net, x.name, x.pinned) for x in self.history]
        return self.settings, self.current.net, listed, self._own_results, self.point_table

    @property
    def is_fresh(self) -> bool:
        """Whether the work holds no more than the very first start gives."""
        rows = [(x.settings, x.is_kept) for x in self.history]
        first, no_results = RuleSettings(), (IntegrateSettings().own_formula, None)
        found = self.settings, rows, self._own_results, self.point_table
        return found == (first, [(first, False)], no_results, None)

    @property
    def _own_results(self) -> tuple[object, ...]:
        """What the user typed or asked for on Integrate. The rest is measured again when wanted."""
        asked_for = (x for x in self.measurements if x.was_asked_for)
        fitted = self.fit and self.fit.net
        return self.view.integrate.own_formula, fitted, *asked_for, *self.outcomes


def write(work: Work, study: Study | None, extras: Mapping[str, object] | None = None) -> str:
    """Return the text of a file of work, with any `extras` as further keys.

    The study adds the current rule's merits for other programs, if it is that rule's.
    """
    nets = [work.current.net]  # each is stored once, and the first at the top level

    def number(net: DigitalNet | None) -> int | None:
        if net is not None and not any(net is known for known in nets):
            nets.append(net)
        return next((i for i, known in enumerate(nets) if known is net), None)

    def of_settings(settings: RuleSettings) -> dict[str, Any]:
        return vars(settings) | {"base": number(settings.base), "start": number(settings.start)}

    def of_record(record: Record) -> dict[str, Any]:
        stored = {each.name: getattr(record, each.name) for each in dataclasses.fields(record)}
        del stored["settings"]  # their key in the file is "fields"
        return stored | {"fields": of_settings(record.settings), "net": number(record.net)}

    content: dict[str, Any] = {
        "fields": of_settings(work.settings),
        "weights_as_read": weights_as_read(work.settings.weights, work.settings.s),
        "view": work.view.as_saved(),
        "current": of_record(work.current),
        "history": [of_record(record) for record in work.history],
    }
    if work.measurements:
        content["measurements"] = msgspec.to_builtins(work.measurements, str_keys=True)
    if work.outcomes:
        content["outcomes"] = msgspec.to_builtins(work.outcomes)
    if fit := work.fit:
        content["fit"] = vars(fit) | {"net": number(fit.net), "importance": fit.importance.tolist()}
    if table := work.point_table:
        saved = _SavedPoints(
            table.name, table.points.shape[1], table.points.astype("<f8").tobytes()
        )
        content["points"] = msgspec.to_builtins(saved)
    content["nets"] = [json_files.describe_net(net) for net in nets[1:]]
    is_current = study is not None and study.net == nets[0]
    top = json_files.describe(Document(nets[0], study if is_current else None)) | dict(extras or {})
    text = json_files.as_text(top | {"format_version": json_files.FORMAT_VERSION, "work": content})
    if len(text) > MAX_FILE_BYTES:
        raise InputError("The work is over the limit of 64 MB. Remove some from Rules.")
    return text


def read(net: DigitalNet, top: Mapping[str, Any]) -> Work:
    content = entry(top, "work", dict)
    version = top.get("format_version", 1)
    has_labels = version == 1
    if has_labels:
        labelled = entry(content, "view", dict)
        content = content | {"view": version_1.view_with_identifiers(labelled)}
    elif entry(content, "view", dict).get("is_gallery"):  # version 2 had only two modes
        content = content | {"view": content["view"] | {"mode": "gallery"}}
    try:
        saved = msgspec.convert(content, _SavedWork, str_keys=True)
        view = ViewState.read(saved.view)
    except msgspec.ValidationError as problem:
        raise InputError(f"The saved work is damaged: {quoted(problem, 200)}.") from None
    nets = [net, *map(read_net, saved.nets)]
    history = tuple(_record(record, nets) for record in saved.history)
    if not view.is_possible():
        raise _damaged("view")
    if not all(each.comparison.is_possible() for each in saved.measurements):
        raise _damaged("measurements")
    if not all(math.isfinite(each.value + each.error) for each in saved.outcomes):
        raise _damaged("outcomes")
    if has_labels:
        hidden = version_1.curve_keys(view.shared.hidden, history)
        view = replace(view, shared=replace(view.shared, hidden=hidden))
        history = tuple(replace(record, colour=i) for i, record in enumerate(history))
    settings, current = _settings(saved.fields, nets), _record(saved.current, nets)
    if has_labels:
        settings, current = version_1.settings_as_read(settings), version_1.record_as_read(current)
        history = tuple(map(version_1.record_as_read, history))
    if not 1 <= settings.s <= MAX_S:
        weights = settings.weights
    elif version < 4:
        weights = with_old_choice(version, settings.weights, settings.s, current.settings.weights)
    else:
        weights = text_that_gives(saved.weights_as_read, settings.weights, settings.s)
    settings = replace(settings, weights=weights)
    history, known = tuple(map(_repeatable, history)), _repeatable(current)
    if settings == current.settings:
        settings = known.settings
    history = with_distinct_colours(history)
    fit = _fit(saved.fit, nets)
    current = as_listed(known, history)
    results = fit, saved.measurements, saved.outcomes, _point_table(saved.points)
    return Work(settings, view, current, history, *results)


def _point_table(saved: _SavedPoints | None) -> PointTable | None:
    if saved is None:
        return None
    if not saved.values or len(saved.values) % (8 * saved.s):
        raise _damaged("points")
    points = np.frombuffer(saved.values, "<f8").astype(float).reshape(-1, saved.s)
    require_usable_points(points)
    return PointTable(clipped(saved.name, 200), points)


def _repeatable(record: Record) -> Record:
    """Return the record, as given points if this release cannot repeat its search."""
    settings = record.settings
    if settings.search in SEARCHES and 1 <= settings.effort <= MAX_EFFORT:
        return record
    given = RuleSettings(
        settings.m,
        settings.s,
        settings.weights,
        criterion=settings.criterion,
        interlacing=settings.interlacing,
        base_name=settings.base_name or settings.search,
        base=settings.base or record.net,
    )
    return replace(record, settings=given)


def _fit(saved: _SavedFit | None, nets: list[DigitalNet]) -> Fit | None:
    if saved is None:
        return None
    net = _net(saved.net, nets)
    if len(saved.importance) != net.s or len(saved.names) not in (0, net.s):
        raise _damaged("importance")
    return Fit(net, np.array(saved.importance), saved.evaluations, saved.names, saved.remarks)


def _net(place: int, nets: list[DigitalNet]) -> DigitalNet:
    if place >= len(nets):
        raise _damaged("net")
    return nets[place]


def _settings(saved: _SavedSettings, nets: list[DigitalNet]) -> RuleSettings:
    base = None if saved.base is None else _net(saved.base, nets)
    start = None if saved.start is None else _net(saved.start, nets)
    values: dict[str, Any] = vars(saved) | {"base": base, "start": start}
    return RuleSettings(**values)


def _record(saved: _SavedRecord, nets: list[DigitalNet]) -> Record:
    settings, net = _settings(saved.fields, nets), _net(saved.net, nets)
    longest = max(net.m, settings.base.m if settings.base else 0)
    sizes_agree = (settings.m, settings.s) == (net.m, net.s) and net.m in saved.curve
    if not sizes_agree or max(saved.curve) > longest:
        raise _damaged("curve")
    return Record(
        settings,
        net,
        saved.curve,
        saved.sobol_curve,
        saved.name,
        saved.pinned,
        saved.colour,
        saved.plain_sobol_curve,
        _stand_in(net, settings) if saved.stand_in is None else clipped(saved.stand_in, 60),
        saved.seconds,
    )


def _stand_in(net: DigitalNet, settings: RuleSettings) -> str:
    try:
        return stand_in_for(settings.request(), net)
    except InputError:
        return ""


def _damaged(key: str) -> InputError:
    return InputError(f'In the saved work, "{key}" has a value that is not possible.')
