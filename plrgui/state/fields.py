"""What the Rule panel holds, as typed, and the check that makes a request of it."""

from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta

from plrgui.core.analysis.study import explore_seconds
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import (
    DEFAULT_EFFORT,
    DEFAULT_SEARCH,
    Request,
    needed_bytes,
    require_fit,
)
from plrgui.core.weights.base import Series
from plrgui.core.weights.parsing import with_files_read

_Typed = Annotated[int, Meta(ge=0, lt=2**31)]
"""Whatever a field can hold, valid or not."""


@dataclass(frozen=True)
class Settings:
    m: _Typed = 10
    s: _Typed = 20
    weights: str = "1/j^2"
    modulus: str = ""
    search: str = DEFAULT_SEARCH
    effort: _Typed = DEFAULT_EFFORT
    distinct: bool = False
    extensible: bool = False
    base_name: str = ""


@dataclass(frozen=True)
class Fields(Settings):
    base: DigitalNet | None = None

    @classmethod
    def of(cls, request: Request, base_name: str) -> "Fields":
        return cls(
            m=request.m,
            s=request.s,
            weights=request.weights.text,
            modulus=str(request.modulus or ""),
            search=DEFAULT_SEARCH if request.base else request.search.name,
            effort=request.effort,
            distinct=request.distinct,
            extensible=request.extensible,
            base_name=base_name if request.base else "",
            base=request.base,
        )

    def request(self) -> Request:
        return make_request(
            self.m,
            self.s,
            with_files_read(self.weights),
            modulus=self.modulus.strip() or None,
            search=self.search,
            effort=self.effort,
            distinct=self.distinct,
            extensible=self.extensible,
            base=self.base,
        )


@dataclass(frozen=True, eq=False)
class Checked:
    request: Request
    seconds: float
    """On the machine that the model was fitted on."""
    memory: int
    series: tuple[Series, ...]


def check(fields: Fields) -> Checked:
    request = fields.request()
    require_fit(request)
    return Checked(
        request, explore_seconds(request), needed_bytes(request), request.weights.series()
    )
