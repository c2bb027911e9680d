"""The JSON form of a rule or net. Saved work is this with one more key."""

import json
from collections.abc import Mapping
from typing import Any, TypeVar

from plrgui import __version__
from plrgui.core.formats.document import Document
from plrgui.core.formats.rows import problem_at
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Request, request_behind
from plrgui.core.support.errors import InputError, quoted

FORMAT_VERSION = 2
"""The newest that is read. A file states the oldest version whose reader understands it."""

T = TypeVar("T")


def write(document: Document) -> str:
    return as_text(describe(document))


def as_text(content: Mapping[str, Any]) -> str:
    """One key on each line, which keeps long vectors short."""
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def describe(document: Document) -> dict[str, Any]:
    study = document.study
    return {
        "format_version": 1,
        "written_by": f"plrgui {__version__}",
        **describe_net(document.net),
        "weights": study and study.request.weights.text,
        "mean_square_discrepancy": study and study.b,
        "sobol_mean_square_discrepancy": study and study.sobol_b,
        "command": document.recipe and document.recipe.command(),
    }


def describe_net(net: DigitalNet) -> dict[str, Any]:
    content: dict[str, Any] = {"m": net.m, "s": net.s, "modulus": None, "vector": None}
    if isinstance(net, PolynomialLatticeRule):
        content |= {"modulus": net.modulus, "vector": list(net.vector)}
    else:
        content |= {"digits": net.digits, "matrices": net.matrices.tolist()}
    if request := request_behind(net):
        content["built_with"] = _describe_request(request)
    return content


def _describe_request(request: Request) -> dict[str, Any]:
    return {
        "weights": request.weights.text,
        "modulus": request.modulus,
        "search": request.search.name,
        "effort": request.effort,
        "distinct": request.distinct,
        "extensible": request.extensible,
        "given_coordinates": request.base.s if request.base else 0,
    }


def parse(text: str) -> dict[str, Any]:
    """The top-level object, of a version that this release reads."""
    try:
        content = json.loads(text)
    except json.JSONDecodeError as problem:
        cause = (
            "is cut short" if problem.pos >= len(text.rstrip()) else f"is damaged ({problem.msg})"
        )
        raise problem_at(problem.lineno, f"the JSON {cause}") from None
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or has too long a number.") from None
    if not isinstance(content, dict):
        raise InputError('The JSON must be an object with "modulus" and "vector".')
    version = entry(content, "format_version", int) if "format_version" in content else 1
    if version > FORMAT_VERSION:
        writer = f" by {quoted(content['written_by'])}" if "written_by" in content else ""
        raise InputError(
            f"This has format version {version}, written{writer} in a newer release. "
            f"plrgui {__version__} reads up to version {FORMAT_VERSION}: please upgrade."
        )
    if version < 1:
        raise InputError(f"There is no format version {version}.")
    return content


def entry(content: Mapping[str, Any], key: str, kind: type[T]) -> T:
    value = content.get(key)
    if type(value) is not kind:
        names = {int: "a whole number", str: "text", list: "a list", dict: "an object"}
        wanted = names.get(kind, f"a {kind.__name__}")
        raise InputError(
            f'In the JSON, "{key}" {f"must be {wanted}" if key in content else "is missing"}.'
        )
    return value


def read_net(content: Mapping[str, Any]) -> DigitalNet:
    net: DigitalNet
    if "matrices" in content:
        matrices = entry(content, "matrices", list)
        if not all(type(row) is list and all(type(x) is int for x in row) for row in matrices):
            raise InputError('In the JSON, "matrices" must be lists of whole numbers.')
        net = DigitalNet(matrices, entry(content, "digits", int))
    else:
        net = PolynomialLatticeRule(entry(content, "modulus", int), entry(content, "vector", list))
    for key, actual in (("m", net.m), ("s", net.s)):
        if key in content and entry(content, key, int) != actual:
            raise InputError(
                f'In the JSON, "{key}" is {content[key]}, but the data has {key} = {actual}.'
            )
    if "built_with" in content:
        return net.made_by(_read_request(entry(content, "built_with", dict), net))
    return net


def _read_request(content: Mapping[str, Any], rule: DigitalNet) -> Request:
    given = entry(content, "given_coordinates", int)
    return make_request(
        rule.m,
        rule.s,
        entry(content, "weights", str),
        modulus=None if content.get("modulus") is None else entry(content, "modulus", int),
        search=entry(content, "search", str),
        effort=entry(content, "effort", int),
        distinct=entry(content, "distinct", bool),
        extensible=entry(content, "extensible", bool),
        base=rule.leading(s=given) if given else None,
    )
