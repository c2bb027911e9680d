"""The lines of Python that take points of the unit cube to a function's own units.

`guest.py` runs this file under the user's own Python, so it keeps to the syntax of Python 3.8 and
imports nothing of plrgui.
"""

from __future__ import annotations

import math
import re
import sys
from numbers import Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Sequence

_NAME = re.compile(r"[a-z_][a-z_0-9]*")


def described(entry: Any) -> dict[str, Any]:
    """Return a range or a distribution as plain data, which is empty if it cannot be written."""
    if isinstance(entry, tuple):
        return {"range": list(entry)}
    if not callable(getattr(entry, "ppf", None)):
        return {"has_icdf": True}
    family = getattr(entry, "dist", entry)
    name = str(getattr(family, "name", ""))
    if type(getattr(sys.modules.get("scipy.stats"), name, None)) is not type(family):
        return {}
    arguments, keywords = getattr(entry, "args", ()), getattr(entry, "kwds", {})
    if not all(isinstance(x, Real) and math.isfinite(x) for x in (*arguments, *keywords.values())):
        return {}
    return {
        "family": name,
        "arguments": [float(x) for x in arguments],
        "keywords": {key: float(x) for key, x in keywords.items()},
    }


def lines_to_units(names: Sequence[str], inputs: Sequence[dict[str, Any]], file_name: str) -> str:
    """Return Python that turns the (n, s) points `x` into `values`, in the inputs' units.

    `inputs` are results of `described`. A distribution that cannot be written out is taken from
    the user's file. Without inputs the result is empty.
    """
    if not inputs:
        return ""
    imports, columns = {"import numpy as np"}, []
    for j, entry in enumerate(inputs):
        if "range" in entry:
            low, high = map(float, entry["range"])
            column = f"{low!r} + ({high!r} - {low!r}) * x[:, {j}]"
        elif call := _scipy_call(entry):
            imports.add("import scipy.stats")
            column = f"{call}.ppf(x[:, {j}])"
        else:
            imports.add("import runpy")
            method = "icdf" if entry.get("has_icdf") else "ppf"
            column = f"np.vectorize(declared[{j}].{method})(x[:, {j}])"
        columns.append(f"    {column},  # {names[j]!a}")
    lines = [*sorted(imports), ""]
    if "import runpy" in imports:
        lines += [
            f"inputs = runpy.run_path({file_name!a})['inputs']",
            "declared = list(inputs.values() if hasattr(inputs, 'values') else inputs)",
        ]
    return "\n".join([*lines, "values = np.column_stack([", *columns, "])", ""])


def _scipy_call(entry: dict[str, Any]) -> str:
    """Return the call that makes a distribution. Only plain names and numbers get into it."""
    keywords = entry.get("keywords", {})
    if not all(_NAME.fullmatch(word) for word in (entry.get("family", ""), *keywords)):
        return ""
    arguments = [repr(float(x)) for x in entry["arguments"]]
    arguments += [f"{key}={float(x)!r}" for key, x in keywords.items()]
    return f"scipy.stats.{entry['family']}({', '.join(arguments)})"
