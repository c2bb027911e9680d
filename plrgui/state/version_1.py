"""Saved work of format version 1, which held the window's labels where identifiers now stand.

Its formulas may also have two readings, of which that release chose one.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from plrgui.core.support.limits import MAX_S
from plrgui.core.support.notation import with_decimal_points
from plrgui.core.weights.saved_text import saved_weights, spelled_out
from plrgui.state.fields import Fields
from plrgui.state.history import History, Record
from plrgui.state.view import UNCHOSEN, WHOLE_SQUARE

_IDENTIFIERS = {
    "tab": {
        "Explore": "explore",
        "Gallery": "explore",
        "Vector": "rules",
        "Integrate": "integrate",
        "Points needed": "paper",
        "Published tables": "paper",
    },
    "maximised": {
        "Lattice": "rule",
        "Sobol'": "sobol",
        "All pairs": "pairs",
        "Convergence": "convergence",
        "By coordinate": "coordinates",
    },
    "map_measure": {"t-value": "t-value", "Discrepancy": "discrepancy"},
    "measure": {"B": "merit", "Root of B": "root", "Ratio to Sobol'": "ratio"},
    "integrand": {
        "Genz oscillatory": "oscillatory",
        "Genz product peak": "product-peak",
        "Genz Gaussian": "gaussian",
        "Genz continuous": "continuous",
        "Genz discontinuous": "discontinuous",
        "Sobol' g-function": "g-function",
        "Geometric Asian option": "geometric-asian",
        "Your own formula": "formula",
    },
}
_CURVES = {
    "Lattice": "rule",
    "Net": "rule",
    "Sobol'": "sobol",
    "Monte Carlo": "monte-carlo",
    "Proven bound": "bound",
    "Slope N⁻¹": "slope",
    "Slope N⁻²": "slope",
    "Corollary 2": "corollary",
    "Target": "target",
}
_CHECK_BY_SCRAMBLING = re.compile(r"[0-9,]+ scrambles")


def view_with_identifiers(view: Mapping[str, Any]) -> dict[str, Any]:
    migrated = dict(view)
    for setting, identifiers in _IDENTIFIERS.items():
        if isinstance(label := view.get(setting), str):
            migrated[setting] = identifiers.get(label, label)
    migrated["is_gallery"] = view.get("tab") == "Gallery"
    migrated["paper_page"] = "needed" if view.get("tab") == "Points needed" else "tables"
    if view.get("scrambled") is False:
        migrated["scramble"] = "none"
    if view.get("window") == list(WHOLE_SQUARE):
        migrated["window"] = list(UNCHOSEN)
    if isinstance(formula := view.get("coefficients"), str):
        migrated["coefficients"] = spelled_out(with_decimal_points(formula))
    if isinstance(formula := view.get("own_formula"), str):
        migrated["own_formula"] = spelled_out(formula)
    return migrated


def fields_as_read(fields: Fields) -> Fields:
    if not 1 <= fields.s <= MAX_S:
        return fields
    return replace(fields, weights=saved_weights(fields.weights, fields.s))


def record_as_read(record: Record) -> Record:
    return replace(record, fields=fields_as_read(record.fields))


def curve_keys(labels: Sequence[str], history: History) -> tuple[str, ...]:
    keys = {record.key for record in history if _label(record) in labels}
    for label in labels:
        if label in _CURVES:
            keys.add(_CURVES[label])
        elif _CHECK_BY_SCRAMBLING.fullmatch(label):
            keys.add("check")
    return tuple(sorted(keys))


def _label(record: Record) -> str:
    """As that release made it. `Record.label` is free to change."""
    fields = record.fields
    parts = {
        fields.base_name[:40]: fields.base_name,
        fields.weights[:24]: fields.weights,
        f"m={fields.m}, s={fields.s}": True,
        "thorough": fields.search == "thorough",
        "distinct": fields.distinct,
        "extensible": fields.extensible,
        f"p = {fields.modulus}": fields.modulus,
    }
    return record.name or ", ".join(part for part, is_shown in parts.items() if is_shown)
