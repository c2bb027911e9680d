"""Writing the JSON form of a rule or net. Saved work is this with one more key."""

import json
from collections.abc import Mapping
from typing import Any

from plrgui.core.analysis.groups.faults import Faults
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.formats.writers.document import Document
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, numbers_as_found
from plrgui.core.search.request import Request, request_behind
from plrgui.version import __version__

FORMAT_VERSION = 4
"""The newest version. A file states the oldest version whose reader understands it."""


def write(document: Document) -> str:
    return as_text(describe(document))


def as_text(content: Mapping[str, Any]) -> str:
    """Write JSON with one key on each line, so that a long vector takes one line."""
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def describe(document: Document) -> dict[str, Any]:
    study = document.study
    b, sobol_b = study.discrepancies if study else (None, None)
    return {
        "format_version": _oldest_version(document),
        "written_by": f"plrgui {__version__}",
        **describe_net(document.net),
        "weights": study and study.request.weights.text,
        "criterion": study and study.request.criterion.name,
        "merit": study and study.b,
        "sobol_merit": study and study.sobol_b,
        "mean_square_discrepancy": b,
        "sobol_mean_square_discrepancy": sobol_b,
        **({} if document.t_value is None else {"t_value": document.t_value}),
        **({} if document.faults is None else {"breakdown": _describe_faults(document.faults)}),
        "command": document.recipe and document.recipe.command(),
    }


def _describe_faults(faults: Faults) -> dict[str, Any]:
    found = faults.breakdown
    return {
        "by_order": found.by_order.tolist(),
        "groups": [vars(group) for group in found.groups],
        "is_proven": found.is_proven,
        "floor": found.floor,
        "most_uneven": vars(faults.most_uneven),
    }


def _oldest_version(document: Document) -> int:
    """Return the oldest version of the format whose reader understands this document."""
    # A reader of version 2 would take these two kinds of rule for plain CBC's.
    if document.recipe and (document.recipe.as_published or document.recipe.fixed):
        return 3
    return 2 if _needs_version_2(document) else 1


def _needs_version_2(document: Document) -> bool:
    """Version 1 knows no interlacing, one criterion, and no lattice rule as a tuning's result."""
    requests = document.recipe, document.study and document.study.request
    return (
        document.net.interlacing > 1
        or any(request and request.criterion != DISCREPANCY for request in requests)
        or bool(document.rule and document.recipe and document.recipe.start)
    )


def describe_net(net: DigitalNet) -> dict[str, Any]:
    content: dict[str, Any] = {"m": net.m, "s": net.s, "interlacing": net.interlacing}
    content |= {"modulus": None, "vector": None}
    if isinstance(net, PolynomialLatticeRule):
        content |= {"modulus": net.modulus, "vector": list(net.vector)}
    else:
        content |= {"digits": net.digits, "matrices": net.matrices.tolist()}
    if net.is_ordered:
        content["ordered_from"] = list(numbers_as_found(net))
    if request := request_behind(net):
        content["built_with"] = _describe_request(request)
    elif net.recipe is not None:
        content["origin"] = net.recipe.method()
        content["leading_points_are_usable"] = net.leading_points_are_usable
    return content


def _describe_request(request: Request) -> dict[str, Any]:
    described: dict[str, Any] = {
        "weights": request.weights.text,
        "criterion": request.criterion.name,
        "modulus": request.modulus,
        "search": request.search.name,
        "effort": request.effort,
        "distinct": request.distinct,
        "extensible": request.extensible,
        "given_coordinates": request.base.s if request.base else 0,
    }
    if request.base and request.base.m < request.m:
        described["given_columns"] = request.base.m
    if request.as_published:
        described["as_published"] = True
    if request.fixed:
        described["fixed"] = list(request.fixed)
    if request.start:
        described["start"] = describe_net(request.start.made_by(None))
    return described
