"""Saved work of format version 1, which held the window's labels where identifiers now stand.

Its formulas may also have two readings, of which that release chose one.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from plrgui.core.support.limits import MAX_S
from plrgui.core.text.notation import with_decimal_points
from plrgui.core.weights.reading.release_1_0 import saved_weights, spelled_out
from plrgui.state.explore.settings import UNCHOSEN, WHOLE_SQUARE
from plrgui.state.rules.history import History, Record
from plrgui.state.rules.rule_settings import RuleSettings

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
    migrated["mode"] = "gallery" if view.get("tab") == "Gallery" else "pair"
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


def settings_as_read(settings: RuleSettings) -> RuleSettings:
    if not 1 <= settings.s <= MAX_S:
        return settings
    return replace(settings, weights=saved_weights(settings.weights, settings.s))


def record_as_read(record: Record) -> Record:
    return replace(record, settings=settings_as_read(record.settings))


def curve_keys(labels: Sequence[str], history: History) -> tuple[str, ...]:
    keys = {record.key for record in history if _label(record) in labels}
    for label in labels:
        if label in _CURVES:
            keys.add(_CURVES[label])
        elif _CHECK_BY_SCRAMBLING.fullmatch(label):
            keys.add("check")
    return tuple(sorted(keys))


def _label(record: Record) -> str:
    """Return the label that release 1.0 gave the record. `Record.label` is free to change."""
    settings = record.settings
    parts = {
        settings.base_name[:40]: settings.base_name,
        settings.weights[:24]: settings.weights,
        f"m={settings.m}, s={settings.s}": True,
        "thorough": settings.search == "thorough",
        "distinct": settings.distinct,
        "extensible": settings.extensible,
        f"p = {settings.modulus}": settings.modulus,
    }
    return record.name or ", ".join(part for part, is_shown in parts.items() if is_shown)
