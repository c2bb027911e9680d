"""A validated statement of which rule is wanted."""

import shlex
from dataclasses import dataclass
from numbers import Integral

from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.thorough import DEFAULT_EFFORT, MAX_EFFORT
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import MAX_M, MAX_NET_M, MAX_S, whole_number
from plrgui.core.weights.base import Weights
from plrgui.core.weights.parsing import WeightsLike, as_weights

SEARCHES = ("cbc", "thorough")
_LONGEST_IN_COMMAND = 2000


@dataclass(frozen=True)
class Request:
    m: int
    s: int
    weights: Weights
    modulus: int | None = None
    search: str = "cbc"
    effort: int = DEFAULT_EFFORT
    distinct: bool = False
    extensible: bool = False
    base: DigitalNet | None = None
    """A given net, which is cut or extended to m and s instead of being searched for."""

    @property
    def needs_search(self) -> bool:
        return self.base is None or self.s > self.base.s

    @property
    def has_bound(self) -> bool:
        """Whether the rule is the paper's, or at least as good."""
        return self.base is None and not self.extensible and not self.distinct

    def method(self) -> str:
        if self.base is not None:
            return f"a given rule of {self.base.s:,} coordinates, extended by CBC"
        words = "CBC" if self.search == "cbc" else f"thorough search at effort {self.effort}"
        words += ", distinct components" * self.distinct
        return words + ", extensible variant (no proven bound)" * self.extensible

    def command(self) -> str:
        """The command line that builds this rule again."""
        words = ["plrgui", "build", *(["--extend", "FILE"] if self.base else ["-m", str(self.m)])]
        words += ["-s", str(self.s), "--weights", weights_argument(self.weights)]
        words += ["--modulus", str(self.modulus)] * (self.modulus is not None)
        words += ["--search", "thorough", "--effort", str(self.effort)] * (self.search != "cbc")
        words += ["--distinct"] * self.distinct + ["--extensible"] * self.extensible
        return shlex.join(words)


def weights_argument(weights: Weights) -> str:
    return "@weights.txt" if len(weights.text) > _LONGEST_IN_COMMAND else weights.text


def make_request(
    m: int,
    s: int,
    weights: WeightsLike,
    *,
    modulus: int | str | None = None,
    search: str = "cbc",
    effort: int = DEFAULT_EFFORT,
    distinct: bool = False,
    extensible: bool = False,
    base: DigitalNet | None = None,
) -> Request:
    """Check the settings. Those that cannot matter are reset, so that equal jobs compare equal."""
    m = whole_number(m, "m", 1, MAX_M if base is None else MAX_NET_M)
    s = whole_number(s, "s", 1, MAX_S)
    if base is not None:
        whole_number(m, "For this net, m", 1, base.m, "m")
        if s <= base.s:
            return Request(m, s, as_weights(weights, s), base=base)
        _require_extendable(base, m)
        parsed = as_weights(weights, s)
        if parsed.family != "product":
            raise InputError(
                f"Only product weights can extend a rule past its {base.s:,} coordinates.", "s"
            )
        return Request(m, s, parsed, distinct=bool(distinct), base=base)
    if search not in SEARCHES:
        raise InputError(f"The search {quoted(search)} is not one of {', '.join(SEARCHES)}.")
    effort = whole_number(effort, "The effort", 1, MAX_EFFORT, "effort")
    chosen = None if modulus is None else _checked_modulus(modulus, m)
    parsed = as_weights(weights, s)
    extensible = bool(extensible) and parsed.family != "product"
    if extensible and search == "thorough":
        raise InputError(
            "A thorough search tunes the vector to this s, so it cannot be extensible. "
            "Choose one of the two.",
            "search",
        )
    effort = effort if search == "thorough" else DEFAULT_EFFORT
    return Request(m, s, parsed, chosen, search, effort, bool(distinct), extensible)


def _checked_modulus(modulus: int | str, m: int) -> int:
    if isinstance(modulus, str):
        modulus = polynomials.parse(modulus)
    if not isinstance(modulus, Integral) or not 1 < int(modulus) < 2**65:
        raise InputError(f"The modulus must be a polynomial of degree m = {m}.", "modulus")
    p = int(modulus)
    example = f"{polynomials.default_modulus(m)} is the smallest that fits"
    if polynomials.degree(p) != m:
        raise InputError(
            f"The modulus {p} has degree {polynomials.degree(p)}, but m = {m}; {example}.",
            "modulus",
        )
    if not polynomials.is_irreducible(p):
        raise InputError(
            f"The modulus {p} = {polynomials.as_text(p)} is reducible, and the search needs an "
            f"irreducible one; {example}.",
            "modulus",
        )
    return p


def _require_extendable(base: DigitalNet, m: int) -> None:
    if not isinstance(base, PolynomialLatticeRule) or m != base.m:
        reason = "only a whole lattice rule can be extended"
    elif not polynomials.is_irreducible(base.modulus):
        reason = "it cannot be extended because its modulus is reducible"
    elif m > MAX_M:
        reason = f"it cannot be extended because its m is above {MAX_M}"
    else:
        return
    raise InputError(f"This net has s = {base.s:,} coordinates, and {reason}.", "s")
