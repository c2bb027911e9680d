"""LatNet Builder's weight strings. Its `CU:P2` weight w ranks nets as B does with gamma,
where w = gamma / (4 (3 + gamma)).
"""

import re

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.numbers import read_number

_SPELLING = re.compile(r"(?:product|order-dependent|projection-dependent)\s*:|pod\s*:[^|]*:[^|]*$")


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


def respelled(text: str, s: int) -> str | None:
    """The same weights in our spelling, for the same criterion, where there is one."""
    family, *parts = text.split(":")
    if family in ("product", "order-dependent") and (values := _values(parts, s)):
        if family == "product":
            return _listed(values)
        return f"order: {_listed(_without_last_zeros(values))}"
    if family == "POD" and len(parts) == 4:
        orders, gammas = _values(parts[:2], s), _values(parts[2:], s)
        if orders and gammas:
            return f"pod: {_listed(_without_last_zeros(orders))} | {_listed(gammas)}"
    return None


def _values(parts: list[str], s: int) -> list[float]:
    """Of a default and, optionally, a list. One value stands for all; none for a misspelling."""
    if len(parts) not in (1, 2):
        return []
    default, *listed = parts
    cells = (listed[0].split(",", s)[:s] + [default] * s)[:s] if any(listed) else [default]
    values = [value for value in map(read_number, cells) if value is not None and value >= 0]
    return values if len(values) == len(cells) else []


def _listed(values: list[float]) -> str:
    return ", ".join(f"{value:.15g}" for value in values)


def _without_last_zeros(orders: list[float]) -> list[float]:
    """Orders past a list are 0 anyway. Two are kept, since one number would stand for all."""
    last = max((k for k, value in enumerate(orders, 1) if value), default=0)
    return orders[: max(2, last)]


def _for_discrepancy(text: str, s: int) -> str | None:
    family, *parts = text.split(":")
    values = _values(parts, s) if family.strip() == "product" else []
    if not values or max(values) >= 0.25:
        return None
    return ", ".join(f"{12 * w / (1 - 4 * w):.12g}" for w in values)
