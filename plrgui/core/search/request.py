"""A validated statement of which rule is wanted, and what a search for it must provide."""

import re
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

from plrgui.core.compiling.code_folder import compiler_events
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.recurrences.base import Recurrence
from plrgui.core.pointsets.nets import DigitalNet, Origin
from plrgui.core.support.limits import require_memory
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import Report, ignore
from plrgui.core.support.shell import command_line
from plrgui.core.weights.base import Weights

DEFAULT_SEARCH = "cbc"
DEFAULT_EFFORT = 3
MAX_EFFORT = 6
EFFORT_STEP = 3.0
"""Each step up in effort multiplies the work by this."""


@dataclass(frozen=True)
class Request:
    """Which points are wanted, and how to search for them. Equal requests give equal points.

    The attributes are the arguments of `construct`, checked. `catalogue.make_request` makes one.
    """

    m: int
    s: int
    weights: Weights
    search: "Search"
    criterion: Criterion = DISCREPANCY
    modulus: int | None = None
    effort: int = DEFAULT_EFFORT
    distinct: bool = False
    extensible: bool = False
    base: DigitalNet | None = None
    """A given net, which is cut or extended to m and s instead of being searched for."""
    start: DigitalNet | None = None
    """A given net of this size, which the search sets out to beat, as it was before ordering."""
    as_published: bool = False
    """Whether CBC takes the modulus, and breaks ties, as the paper's tables do."""
    fixed: tuple[int, ...] = ()
    """The first components, where the user has chosen them and CBC finds only the rest."""

    @property
    def interlacing(self) -> int:
        return self.criterion.interlacing

    @property
    def components(self) -> int:
        return self.s * self.interlacing

    @property
    def needs_search(self) -> bool:
        return self.base is None or self.s > self.base.s or self.m > self.base.m

    @property
    def has_bound(self) -> bool:
        """Whether the rule is the paper's, or at least as good."""
        is_plain = not (self.extensible or self.distinct or self.start or self.fixed)
        return is_plain and self.criterion == DISCREPANCY and self.search.is_covered_by_bound

    @property
    def leading_points_are_usable(self) -> bool:
        return self.search.leading_points_are_usable

    @property
    def kept_bytes(self) -> int:
        """Roughly the memory that a cached result for this request keeps alive."""
        weights = 40 * self.s * self.recurrence().arrays + 40 * len(self.weights.text)
        return self.components * (8 * self.m + 100) + weights // self.m

    def recurrence(self) -> Recurrence:
        """Return the recurrence for the merit that the search minimises."""
        return self.criterion.recurrence(self.weights, self.extensible).at_size(self.m)

    def at_size(self, m: int, is_real: bool = False) -> "Request":
        """Return the request behind the point m of a convergence curve.

        Unless the curve `is_real`, a quicker search may stand in for this one.
        """
        if m == self.m:
            return self
        request = self if is_real else self.search.for_curve(self)
        return replace(request, m=m, modulus=None, start=None)

    def method(self) -> str:
        words = [self.search.method(self)]
        if self.fixed:
            words.append(f"from {len(self.fixed):,} fixed components (no proven bound)")
        if self.distinct and self.base is None:
            words.append("distinct components")
        if self.extensible:
            words.append("extensible variant (no proven bound)")
        return ", ".join(words)

    def command(self) -> str | None:
        """Return the command line that builds this rule again, if that takes no file."""
        if self.base or self.start:
            return None
        words = ["plrgui", "build", "-m", str(self.m), "-s", str(self.s)]
        words += ["--weights", weights_argument(self.weights)]
        if self.criterion != DISCREPANCY:
            words += ["--criterion", self.criterion.name]
        if self.interlacing > 1:
            words += ["--interlacing", str(self.interlacing)]
        if self.modulus is not None:
            words += ["--modulus", str(self.modulus)]
        if self.search.name != DEFAULT_SEARCH:
            words += ["--search", self.search.name]
        if "effort" in self.search.options:
            words += ["--effort", str(self.effort)]
        if self.distinct:
            words.append("--distinct")
        if self.extensible:
            words.append("--extensible")
        if self.as_published:
            words.append("--as-published")
        if self.fixed:
            words += ["--begin-with", ",".join(map(str, self.fixed))]
        return command_line(words)


@dataclass(frozen=True)
class Search(ABC):
    """One way to find points. What it does not declare, it does not claim."""

    name: ClassVar[str]
    """What the command line and files call it."""
    label: ClassVar[str]
    """What the list of kinds calls it."""
    short_label: ClassVar[str] = ""
    """What a legend calls it, if that is not its label."""
    noun: ClassVar[str] = "lattice"
    """The word for what it makes."""
    advice: ClassVar[str] = ""
    """When to pick it."""
    options: ClassVar[frozenset[str]] = frozenset()
    """The optional settings of a request that it heeds, such as "modulus" or "effort"."""
    is_covered_by_bound: ClassVar[bool] = False
    leading_points_are_usable: ClassVar[bool] = False

    def check(self, request: Request) -> None:  # noqa: B027
        """Refuse what this search cannot do."""

    def draft(self, request: Request) -> Request:
        """Return a quick request whose result is shown while this one runs, or else this one."""
        return request

    def for_curve(self, request: Request) -> Request:
        """Return the request that makes the smaller sizes of a convergence curve."""
        return self.draft(request)

    @abstractmethod
    def method(self, request: Request) -> str:
        """Say how the points are made, in a few words for files and summaries."""

    @abstractmethod
    def seconds(self, request: Request) -> float:
        """Estimate the time, on the machine that `pace` compares this one with."""

    @abstractmethod
    def memory(self, request: Request) -> int:
        """Estimate the memory, in bytes."""

    @abstractmethod
    def run(self, request: Request, memo: Memo, report: Report[DigitalNet]) -> DigitalNet:
        """Find the points. A long search reports each better net that it finds on the way."""


def build(request: Request, memo: Memo, report: Report[DigitalNet] = ignore) -> DigitalNet:
    """Return the request's result, with its recipe.

    No command repeats a search that was stopped early, so the nets reported have just an origin.
    """
    if not request.needs_search:
        return request.search.run(request, memo, report)

    unfinished = Origin(f"{request.method()}, best so far", request.leading_points_are_usable)

    def report_unfinished(net: DigitalNet) -> None:
        report(net if request_behind(net) else net.made_by(unfinished))

    def search() -> DigitalNet:
        require_fit(request)
        reporting = ignore if report is ignore else report_unfinished
        began, events = time.perf_counter(), compiler_events()
        net = request.search.run(request, memo, reporting)
        if events == compiler_events():  # or most of the time would be the compiler's
            memo.put(("seconds", request), time.perf_counter() - began, request.kept_bytes)
        return net.made_by(request)

    return memo.run(("rule", request), search, request.kept_bytes)


def seconds_taken(request: Request, memo: Memo) -> float | None:
    """Return how long `build` searched for this request, if it has done so lately."""
    seconds: float | None = memo.get(("seconds", request))
    return seconds


def request_behind(net: DigitalNet) -> Request | None:
    return net.recipe if isinstance(net.recipe, Request) else None


def criterion_behind(net: DigitalNet) -> str | None:
    request = request_behind(net)
    return request.criterion.name if request else None


def needed_bytes(request: Request) -> int:
    """Return the memory for the search, or for evaluating its result if that takes more."""
    evaluating = request.criterion.recurrence(request.weights).table_bytes(request.m)
    return max(request.search.memory(request), evaluating)


def require_fit(request: Request) -> None:
    require_memory(needed_bytes(request), "Each step down in m halves that.")


def weights_argument(weights: Weights) -> str:
    """Return the weights for a shell, which takes a ! with no space after it for its history."""
    return re.sub("!(?! )", "! ", weights.text)
