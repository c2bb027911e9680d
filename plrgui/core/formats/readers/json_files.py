"""Reading the JSON form of a rule or net. Saved work is this with one more key."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeVar

from plrgui.core.formats.readers.rows import problem_at
from plrgui.core.formats.writers.json_files import FORMAT_VERSION
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import (
    DigitalNet,
    Origin,
    Recipe,
    is_triangular_sequence,
    marked_as_ordered,
)
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import Request
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.weights.reading.release_1_0 import saved_weights
from plrgui.version import __version__

T = TypeVar("T")


def parse(text: str) -> dict[str, Any]:
    """Return the top-level object, and refuse a version that this release cannot read."""
    try:
        content = json.loads(text, parse_float=_number)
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


def _number(text: str) -> float:
    """Read 1.0 as a whole number, but not 1.07e9, which may have lost digits."""
    value = float(text)
    if value.is_integer() and 0 < abs(value) <= 2**53:
        exact = Decimal(text)
        if exact == int(value) and int(exact.as_tuple().exponent) <= 0:
            return int(value)
    return 0 if value == 0 else value


def entry(content: Mapping[str, Any], key: str, kind: type[T]) -> T:
    value = content.get(key)
    if type(value) is not kind:
        names = {int: "a whole number", str: "text", list: "a list", dict: "an object"}
        wanted = names.get(kind, f"a {kind.__name__}")
        raise InputError(
            f'In the JSON, "{key}" {f"must be {wanted}" if key in content else "is missing"}.'
        )
    return value


def _optional(content: Mapping[str, Any], key: str, kind: type[T]) -> T | None:
    return None if content.get(key) is None else entry(content, key, kind)


def read_net(content: Mapping[str, Any]) -> DigitalNet:
    net: DigitalNet
    factor = entry(content, "interlacing", int) if "interlacing" in content else 1
    if "matrices" in content:
        matrices = entry(content, "matrices", list)
        if not all(type(row) is list and all(type(x) is int for x in row) for row in matrices):
            raise InputError('In the JSON, "matrices" must be lists of whole numbers.')
        net = DigitalNet(matrices, entry(content, "digits", int), factor)
        if isinstance(numbers := content.get("ordered_from"), list):
            net = marked_as_ordered(net, numbers)
    else:
        modulus, vector = entry(content, "modulus", int), entry(content, "vector", list)
        net = PolynomialLatticeRule(modulus, vector, factor)
    for key, actual in (("m", net.m), ("s", net.s)):
        if key in content and entry(content, key, int) != actual:
            raise InputError(
                f'In the JSON, "{key}" is {content[key]}, but the data has {key} = {actual}.'
            )
    return net.made_by(_read_recipe(content, net))


def _read_recipe(content: Mapping[str, Any], net: DigitalNet) -> Recipe | None:
    """Read how the points were made. A recipe that cannot be used becomes a description."""
    if "built_with" in content:
        try:
            return _read_request(entry(content, "built_with", dict), net)
        except InputError:
            made = content["built_with"]
            name = f" ({_plain(made.get('search'))})" if isinstance(made, dict) else ""
            words = f"a search{name} that plrgui {__version__} cannot repeat"
            return Origin(words, is_triangular_sequence(net))
    if "origin" in content:
        return Origin(_plain(content["origin"]), content.get("leading_points_are_usable") is True)
    return None


def _plain(text: object) -> str:
    return quoted(text, 100).strip('"')


def _read_request(content: Mapping[str, Any], rule: DigitalNet) -> Request:
    given, start = entry(content, "given_coordinates", int), _optional(content, "start", dict)
    columns = _optional(content, "given_columns", int)
    return make_request(
        rule.m,
        rule.s,
        saved_weights(entry(content, "weights", str), rule.s),
        modulus=_optional(content, "modulus", int),
        search=entry(content, "search", str),
        effort=entry(content, "effort", int),
        distinct=entry(content, "distinct", bool),
        extensible=entry(content, "extensible", bool),
        criterion=_optional(content, "criterion", str),
        interlacing=rule.interlacing,
        base=rule.leading(columns, given) if given else None,
        start=_read_start(start) if start else None,
        as_published=bool(_optional(content, "as_published", bool)),
        fixed=_optional(content, "fixed", list) or (),
    )


def _read_start(content: Mapping[str, Any]) -> DigitalNet:
    """Read the net that a tuning began with, without its recipe, so that starts cannot nest."""
    return read_net({key: value for key, value in content.items() if key != "built_with"})
