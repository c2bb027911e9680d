"""What the window calls a rule, in the strip, the table and the captions of figures."""

import re
from pathlib import Path

from plrgui import wording
from plrgui.core.criteria.catalogue import short_name
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.examples.integrands import OWN_FILE, OWN_FORMULA
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search.request import request_behind
from plrgui.core.support.phrases import RAISED, brief_weights, clipped
from plrgui.state.integrate.measurements import ChosenFunction
from plrgui.state.rules.history import Record
from plrgui.state.rules.names import departures
from plrgui.state.view import Scramble, View
from plrgui.views.labels import INTEGRANDS, SCRAMBLES, SEARCH_NAMES

_GIVEN = {"Lattice": "Lattice rule", "Net": "Digital net", "Sequence": "Tuned sequence"}


def kind(record: Record, is_searching: bool = False) -> str:
    """Return what made these very points, which is not always what was asked for."""
    made = request_behind(record.net)
    if made and made.base is None:
        name = made.search.label
    elif record.settings.base is None:
        state = "best so far" if is_searching else "stopped early"
        return f"{SEARCH_NAMES[record.settings.search]}, {state}"
    else:
        name = _GIVEN[wording.kind_of(record.net)]
    return f"{name}, still searching" if is_searching else name


def polynomial(p: int) -> str:
    return re.sub(r"\^([0-9]+)", lambda power: power[1].translate(RAISED), polynomials.as_text(p))


def settings(record: Record) -> str:
    """Return the rule's size and purpose, and how its search departed from the plain one."""
    settings = record.settings
    parts = [
        f"m = {settings.m}",
        f"s = {settings.s:,}",
        f"weights {brief_weights(settings.weights)}",
    ]
    if settings.criterion != DISCREPANCY.name:
        parts.append(f"criterion {short_name(settings.criterion)}")
    return ", ".join([*parts, *departures(settings)])


def headline(record: Record, is_searching: bool = False) -> str:
    name = record.name or (record.settings.base_name if record.settings.base else "")
    words = f"{kind(record, is_searching)}, {settings(record)}"
    return f"“{clipped(name, 40)}”: {words}" if name else words


def in_full(record: Record) -> str:
    recipe = record.net.recipe
    return f"{headline(record)}. Search: {recipe.method() if recipe else 'given'}."


def function_title(function: ChosenFunction) -> str:
    if function.kind == OWN_FILE:
        output = f", output {function.output}" if function.output > 1 else ""
        return f"{function.name} in {Path(function.text).name}{output}"
    if function.kind == OWN_FORMULA:
        return f"f(x) = {clipped(function.text, 70)}"
    return INTEGRANDS[function.kind].title if function.kind in INTEGRANDS else function.kind


def seed_in_words(seed: int, replicate: int) -> str:
    return f"seed {seed}, replicate {replicate}" if replicate else f"seed {seed}"


def scramble_and_seed(scramble: Scramble, seed: int, replicate: int = 0) -> str:
    if scramble == "none":
        return "unscrambled"
    return f"scramble: {SCRAMBLES[scramble]}, {seed_in_words(seed, replicate)}"


def figure_caption(record: Record, view: View) -> str:
    words = f"{kind(record)}, {settings(record)}"
    if isinstance(record.net, PolynomialLatticeRule) and not record.settings.modulus:
        words += f", modulus {record.net.modulus}"
    return f"{words}; {scramble_and_seed(view.scramble, view.seed, view.replicate)}."
