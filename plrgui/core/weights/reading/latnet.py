"""LatNet Builder's weight strings, and their conversion to ours.

Its `CU:P2` weight w ranks nets as B does with gamma, where w = gamma / (4 (3 + gamma)).
"""

import math
import re
from collections import Counter
from itertools import combinations, zip_longest
from typing import NamedTuple

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.text.numbers import read_number
from plrgui.core.weights.subsets import subset_as_text

_LARGEST_S_TO_LIST = 10
_SPELLING = re.compile(
    r"(?:order-dependent|projection-dependent)\s*:|product:[-+0-9.e]+$"
    r"|(?:product|pod)\s*:\s*[-+0-9.e]+\s*:[^|]*$"
)


def refuse_latnet_string(text: str) -> None:
    if not _SPELLING.match(text):
        return
    advice = "Its product weight w is gamma = 12 w / (1 - 4 w) here, for w below 1/4"
    if converted := _for_discrepancy(text, min(8, text.count(",") + 1)):
        advice += f", which gives {converted}"
    raise InputError(
        f"{quoted(text)} is LatNet Builder's spelling, whose weights are on another scale. "
        f"{advice}.",
        "weights",
    )


def respelled(terms: list[str], s: int, power: float = 1.0) -> str | None:
    """Spell the sum of these weights, each raised to `power`, our way if that can be done."""
    read = [_term(text, s, power) for text in terms]
    pods = [term for term in read if isinstance(term, _Pod)]
    if None in read:
        return None
    if len(read) == 1 and pods:
        return pods[0].text()
    if len(pods) == len(read) and all(term.gammas is None for term in pods):
        orders = zip(*(term.every_order(s) for term in pods), strict=True)
        return _Pod([sum(each) for each in orders], None).text()
    if pods and s > _LARGEST_S_TO_LIST:
        return None
    total: Counter[tuple[int, ...]] = Counter()
    for term in read:
        total.update(term.by_subset(s) if isinstance(term, _Pod) else term)
    entries = (f"{subset_as_text(subset)}={w:.15g}" for subset, w in total.items() if w)
    return f"subsets: {' '.join(entries)}"


class _Pod(NamedTuple):
    """POD weights in two parts. None is a part of all ones, and one number stands for all."""

    orders: list[float] | None
    gammas: list[float] | None

    def text(self) -> str:
        if self.orders is None:
            return _listed(self.gammas or [1])
        orders = _listed(_without_last_zeros(self.orders))
        return f"pod: {orders} | {_listed(self.gammas)}" if self.gammas else f"order: {orders}"

    def every_order(self, s: int) -> list[float]:
        return _repeated(self.orders, s)

    def by_subset(self, s: int) -> dict[tuple[int, ...], float]:
        gammas = _repeated(self.gammas, s)
        return {
            subset: order * math.prod(gammas[j] for j in subset)
            for size, order in enumerate(self.every_order(s), 1)
            for subset in combinations(range(s), size)
        }


def _repeated(values: list[float] | None, s: int) -> list[float]:
    return ((values or [1.0]) * s)[:s]


def _term(text: str, s: int, power: float) -> _Pod | dict[tuple[int, ...], float] | None:
    family, *parts = text.split(":")
    if family == "projection-dependent":
        return _projections(parts, s, power)
    if family == "POD":
        orders, gammas = _values(parts[:2], s, power), _values(parts[2:], s, power)
        return _Pod(orders, gammas) if orders and gammas else None
    if values := _values(parts, s, power):
        return {"product": _Pod(None, values), "order-dependent": _Pod(values, None)}.get(family)
    return None


def _projections(parts: list[str], s: int, power: float) -> dict[tuple[int, ...], float] | None:
    subsets = {}
    for members, weight in zip_longest(parts[::2], parts[1::2], fillvalue=""):
        value = _values([weight], 1, power)
        if not value or not re.fullmatch(r"[1-9][0-9]{0,8}(,[1-9][0-9]{0,8})*", members):
            return None
        subset = tuple(sorted({int(j) - 1 for j in members.split(",")}))
        if subset[-1] < s:
            subsets[subset] = value[0]
    return subsets or None


def _values(parts: list[str], s: int, power: float = 1.0) -> list[float]:
    """Read a default and a list. One number stands for all, and a misspelling gives none."""
    if len(parts) not in (1, 2):
        return []
    default, *listed = parts
    cells = (listed[0].split(",", s)[:s] + [default] * s)[:s] if any(listed) else [default]
    values = [value for value in map(read_number, cells) if value is not None and value >= 0]
    try:
        return [value**power for value in values] if len(values) == len(cells) else []
    except OverflowError:
        return []


def _listed(values: list[float]) -> str:
    return ", ".join(f"{value:.15g}" for value in values)


def _without_last_zeros(orders: list[float]) -> list[float]:
    """Drop the zeros at the end. Two orders are kept, since one number would stand for all."""
    last = max((k for k, value in enumerate(orders, 1) if value), default=0)
    return orders[: max(2, last)]


def _for_discrepancy(text: str, s: int) -> str | None:
    family, *parts = text.split(":")
    values = _values(parts, s) if family.strip() == "product" else []
    if not values or max(values) >= 0.25:
        return None
    return ", ".join(f"{12 * w / (1 - 4 * w):.12g}" for w in values)
