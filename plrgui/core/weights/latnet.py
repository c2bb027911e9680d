"""LatNet Builder's weight strings. Its `CU:P2` weight w is gamma / (4 (3 + gamma)) here."""

import re

from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.numbers import read_number

_SPELLING = re.compile(r"(?:product|order-dependent|projection-dependent)\s*:|pod\s*:[^|]*:[^|]*$")


def refuse_latnet_string(text: str) -> None:
    if not _SPELLING.match(text):
        return
    advice = "Its product weight w is gamma = 12 w / (1 - 4 w) here, for w below 1/4"
    if converted := equivalent(text, min(8, text.count(",") + 1)):
        advice += f", which gives {converted}"
    raise InputError(
        f"{quoted(text)} is LatNet Builder's spelling, whose weights are on another scale. "
        f"{advice}.",
        "weights",
    )


def equivalent(text: str, s: int) -> str | None:
    """Our spelling of `product:default` or `product:default:w1,w2,...`, if there is one."""
    family, _, rest = text.partition(":")
    default, _, listed = rest.partition(":")
    cells = (listed.split(",", s)[:s] + [default] * s)[:s] if listed else [default]
    gammas = []
    for cell in cells:
        w = read_number(cell)
        if family.strip() != "product" or w is None or not 0 <= w < 0.25:
            return None
        gammas.append(f"{12 * w / (1 - 4 * w):.12g}")
    return ", ".join(gammas)
