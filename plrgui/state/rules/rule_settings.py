"""What the Rule panel holds, as typed, and the check that makes a request of it."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, TypedDict, Unpack

from msgspec import Meta

from plrgui.core.analysis.study import explore_seconds
from plrgui.core.criteria.catalogue import FAMILIES, default_criterion, family_of
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import SEARCHES, make_request
from plrgui.core.search.request import (
    DEFAULT_EFFORT,
    DEFAULT_SEARCH,
    Request,
    needed_bytes,
    require_fit,
)
from plrgui.core.support.errors import InputError
from plrgui.core.weights.base import Series
from plrgui.core.weights.reading.as_weights import with_files_read

_Typed = Annotated[int, Meta(ge=0, lt=2**31)]
"""Whatever an editor can hold, valid or not."""


@dataclass(frozen=True)
class TypedSettings:
    """The settings that are numbers or text. Their names are keys in saved work."""

    m: _Typed = 10
    s: _Typed = 20
    weights: str = "1/j^2"
    modulus: str = ""
    search: str = DEFAULT_SEARCH
    effort: _Typed = DEFAULT_EFFORT
    distinct: bool = False
    extensible: bool = False
    criterion: str = DISCREPANCY.name
    interlacing: _Typed = 1
    base_name: str = ""
    """The name of the given points, whether they are the base or the start."""
    as_published: bool = False
    fixed: tuple[_Typed, ...] = ()
    """The first components, where the user has chosen them."""


@dataclass(frozen=True)
class RuleSettings(TypedSettings):
    """All that says which rule is wanted, valid or not, with any given points."""

    base: DigitalNet | None = None
    start: DigitalNet | None = None

    @classmethod
    def of(cls, request: Request, base_name: str) -> "RuleSettings":
        return cls(
            m=request.m,
            s=request.s,
            weights=request.weights.text,
            modulus=str(request.modulus or ""),
            search=DEFAULT_SEARCH if request.base else request.search.name,
            effort=request.effort,
            distinct=request.distinct,
            extensible=request.extensible,
            criterion=request.criterion.name,
            interlacing=request.interlacing,
            base_name=base_name if request.base or request.start else "",
            base=request.base,
            start=request.start,
            as_published=request.as_published,
            fixed=request.fixed,
        )

    @property
    def options(self) -> frozenset[str]:
        """The options that the chosen search heeds. The others keep their values, out of sight."""
        return SEARCHES[self.search].options if self.search in SEARCHES else frozenset()

    def changed(self, **changes: "Unpack[RuleChanges]") -> "RuleSettings":
        """Return the settings with these changes, and any that must follow to avoid a dead end."""
        settings = replace(self, **changes)
        if "start" not in changes and settings.start and not settings._start_fits(settings.start):
            settings = replace(settings, start=None, base_name=changes.get("base_name", ""))
        if self.fixed and "fixed" not in changes and settings._ground != self._ground:
            modulus = settings.modulus if settings.modulus != self.modulus else ""
            settings = replace(settings, fixed=(), modulus=modulus)
        factors = FAMILIES[family_of(settings.criterion)].factors
        if settings.interlacing in factors:
            return settings
        if "interlacing" in changes:
            return replace(settings, criterion=default_criterion(settings.interlacing))
        if settings.base:
            return settings  # its factor is fixed, and the check says so
        return settings.changed(interlacing=factors[0])

    @property
    def _ground(self) -> tuple[object, ...]:
        """The settings that must stay the same for fixed components to keep their meaning."""
        return self.m, self.modulus, self.as_published, self.interlacing, self.search, self.base

    def _start_fits(self, start: DigitalNet) -> bool:
        if self.base or "start" not in self.options:
            return False
        if SEARCHES[self.search].leading_points_are_usable and not start.leading_points_are_usable:
            return False
        return (self.m, self.s, self.interlacing) == (start.m, start.s, start.interlacing)

    def request(self) -> Request:
        as_published = self.as_published and "as_published" in self.options
        modulus = self.modulus.strip() if "modulus" in self.options and not as_published else ""
        return make_request(
            self.m,
            self.s,
            with_files_read(self.weights),
            modulus=modulus or None,
            search=self.search,
            effort=self.effort,
            distinct=self.distinct,
            extensible=self.extensible and "extensible" in self.options,
            criterion=self.criterion,
            interlacing=self.interlacing,
            base=self.base,
            start=self.start,
            as_published=as_published,
            fixed=self.fixed,
        )


class RuleChanges(TypedDict, total=False):
    """The fields of `RuleSettings`, as keywords that the type checker can see."""

    m: int
    s: int
    weights: str
    modulus: str
    search: str
    effort: int
    distinct: bool
    extensible: bool
    criterion: str
    interlacing: int
    base_name: str
    as_published: bool
    fixed: tuple[int, ...]
    base: DigitalNet | None
    start: DigitalNet | None


@dataclass(frozen=True, eq=False)
class Checked:
    """Settings that have passed the check: their request, its cost, and their weights to plot."""

    request: Request
    seconds: float
    """The estimated time, on the machine that the estimates were fitted on."""
    memory: int
    series: tuple[Series, ...]


def check(settings: RuleSettings) -> Checked:
    request = settings.request()
    require_fit(request)
    return Checked(
        request, explore_seconds(request), needed_bytes(request), request.weights.series()
    )


def check_first_usable(choices: Sequence[RuleSettings]) -> tuple[RuleSettings, Checked]:
    """Return the first settings that pass the check, or raise the problem of the last ones."""
    for settings in choices[:-1]:
        with contextlib.suppress(InputError):
            return settings, check(settings)
    return choices[-1], check(choices[-1])
