"""Calling a user's function: with which arguments, in which units, and what it may return.

`guest.py` runs this file under the user's own Python. It therefore needs only NumPy, imports
nothing of plrgui, and keeps to the syntax of Python 3.8.
"""

from __future__ import annotations

import inspect
import math
import re
import traceback
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Callable

ARRAY, COLUMNS, POINT, UNKNOWN = "array", "columns", "point", "unknown"
"""How a function is called: on many points, giving a row or a column for each; on one point; or
in whichever way a first call shows."""
UNITS = "units"
"""Asks for the points in the inputs' units, in place of the function's values."""
SUSPECTS = "_plrgui_suspects"
"""The attribute that marks an exception as the function's own. It holds the start and the end of
the rows of the points among which the function failed."""

_SHAPE_ERRORS = IndexError, TypeError, ValueError
"""What a function tends to raise when it is given the other kind of argument."""
_WANTS_A_NUMBER = re.compile("converted to Python scalars|truth value of an array")
"""What NumPy says when an array is used as one number."""
_INSIDE = 2.0**-54, 1 - 2.0**-53
"""Probabilities are kept in this range, where quantiles are finite."""


class UnusableError(Exception):
    """The function or its inputs cannot be used, for the reason in the message."""


class Caller:
    """Calls a function on points of the unit cube, and returns an (n, k) array of its k outputs.

    `inputs` holds each variable's range or distribution, or nothing on the unit cube. `names` holds
    the variables' names, and is empty where neither the inputs nor the arguments tell their number.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        inputs: Any = None,
        final: tuple[type[Exception], ...] = (),
    ) -> None:
        """Check the inputs. After a `final` exception, the function is not tried on one point."""
        self._function, self._final = function, final
        keys, self.inputs = ([], []) if inputs is None else checked_inputs(inputs)
        arguments = _arguments(function, is_declared=inputs is not None)
        required = _required(arguments)
        self._keywords = keys if keys and _takes_by_name(arguments, keys) else []
        self.takes_each_variable = bool(self._keywords) or len(required) > 1
        self.names = keys or [f"x{j + 1}" for j in range(len(self.inputs))]
        if len(required) > 1 and not self._keywords:
            if self.inputs:
                _require_same_variables(required, keys, len(self.inputs))
            self.names = keys or required

    def __call__(self, takes: str, points: Any) -> tuple[str, Any]:
        """Return how the function is called, and its values.

        If that was unknown and turns out to be on one point, only the first point is evaluated.
        It stays unknown if there are as many outputs as points.
        """
        try:
            with np.errstate(all="ignore"):
                return self._values(takes, self._in_units(points))
        except Exception as problem:
            # A function that was never usable has not failed at any point in particular.
            if takes != UNKNOWN or not isinstance(problem, UnusableError):
                vars(problem).setdefault(SUSPECTS, (0, len(points)))
            else:
                vars(problem).pop(SUSPECTS, None)
            raise

    def _values(self, takes: str, points: Any) -> tuple[str, Any]:
        if takes == UNITS:
            return UNITS, points
        if takes == POINT:
            return POINT, self._by_point(points)
        if takes != UNKNOWN:
            return self._on_array(takes, points)
        try:
            return self._on_array(UNKNOWN, points)
        except self._final:
            raise
        except Exception as array_problem:
            return POINT, self._try_one_point(points, array_problem)

    def _in_units(self, points: Any) -> Any:
        """Return the points in the inputs' units, as a copy that the function may change."""
        values = np.array(points, dtype=float)
        for j, each in enumerate(self.inputs):
            if isinstance(each, tuple):
                values[:, j] = each[0] + (each[1] - each[0]) * values[:, j]
            else:
                values[:, j] = _quantiles(each, np.clip(values[:, j], *_INSIDE))
        return values

    def _try_one_point(self, points: Any, array_problem: Exception) -> Any:
        """Return the values at the first point, or raise whichever problem is the real one."""
        try:
            return self._by_point(points[:1])
        except (*_SHAPE_ERRORS, UnusableError) as point_problem:
            got_further = (
                isinstance(point_problem, UnusableError)  # it ran to its end
                or _line_reached(point_problem) > _line_reached(array_problem)
                or (
                    _WANTS_A_NUMBER.search(str(array_problem))
                    and not isinstance(point_problem, IndexError)
                )
            )
            if isinstance(array_problem, _SHAPE_ERRORS) and got_further:
                raise point_problem from None
            raise array_problem from None

    def _call(self, argument: Any) -> Any:
        if not self.takes_each_variable:
            return self._function(argument)
        variables = list(np.ascontiguousarray(argument.T))
        if self._keywords:
            return self._function(**{key: variables[j] for j, key in enumerate(self._keywords)})
        return self._function(*variables)

    def _on_array(self, takes: str, points: Any) -> tuple[str, Any]:
        values, count = _real(self._call(points.copy())), len(points)
        if values.shape in ((count,), (count, 1), (1, count)) or (count == values.size == 1):
            return ARRAY, values.reshape(count, 1)
        if values.ndim == 2 and values.size:
            has_rows = len(values) == count and takes != COLUMNS
            has_columns = values.shape[1] == count and takes != ARRAY  # as `return a, b` gives
            if has_rows and has_columns and count > 1:
                return UNKNOWN, values
            if has_rows or has_columns:
                return (ARRAY, values) if has_rows else (COLUMNS, values.T)
        raise UnusableError(
            f"The function gave an array of shape {values.shape} for {count} points in "
            f"{points.shape[1]} dimensions. It must give one number, or one row of numbers, "
            "for each point."
        )

    def _by_point(self, points: Any) -> Any:
        rows: list[Any] = []
        try:
            for point in points:
                rows.append(_real(self._call(point)).ravel())
        except Exception as problem:
            vars(problem)[SUSPECTS] = len(rows), len(rows) + 1
            raise
        sizes = sorted({len(row) for row in rows})
        if sizes[0] == 0:
            raise UnusableError("The function gave no number for a point.")
        if len(sizes) > 1:
            raise UnusableError(changing_outputs(sizes[0], sizes[-1]))
        return np.array(rows)


def changing_outputs(one: int, other: int) -> str:
    return f"The number of the function's outputs changed between {one} and {other}."


def takes_one_argument(function: Callable[..., Any]) -> bool:
    return len(_required(_arguments(function, is_declared=False))) < 2


def _arguments(function: Any, is_declared: bool) -> list[inspect.Parameter]:
    """Return the function's arguments.

    A decorator may supply some itself, so only declared inputs make it safe to look behind one.
    """
    if isinstance(function, np.vectorize):
        function = function.pyfunc
    function = getattr(function, "py_func", function)  # what Numba has compiled
    try:
        own = list(inspect.signature(function, follow_wrapped=False).parameters.values())
    except (TypeError, ValueError):
        own = []
    if _required(own) or not (is_declared or hasattr(function, "cache_info")):
        return own
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return own


def _required(arguments: list[inspect.Parameter]) -> list[str]:
    """Return the names of the positional arguments that have no default."""
    positional = [x for x in arguments if x.kind in (x.POSITIONAL_ONLY, x.POSITIONAL_OR_KEYWORD)]
    return [x.name for x in positional if x.default is x.empty]


def _takes_by_name(arguments: list[inspect.Parameter], keys: list[str]) -> bool:
    named = {x.name for x in arguments if x.kind in (x.POSITIONAL_OR_KEYWORD, x.KEYWORD_ONLY)}
    kinds = {x.kind for x in arguments}
    takes_any = (
        inspect.Parameter.VAR_KEYWORD in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds
    )
    return set(_required(arguments)) <= named & set(keys) and (takes_any or set(keys) <= named)


def checked_inputs(inputs: Any) -> tuple[list[str], list[Any]]:
    """Return the inputs' names, if any, and each variable's (low, high) or distribution."""
    if isinstance(inputs, Mapping):
        names, entries = [str(name) for name in inputs], list(inputs.values())
    elif isinstance(inputs, (list, tuple)) or getattr(inputs, "ndim", 0) == 2:
        names, entries = [], list(inputs)
    else:
        names, entries = [], []
    if not entries:
        raise UnusableError(
            "inputs must be a list or a dict with a range (low, high) or a distribution for each "
            "variable."
        )
    labels = names or [str(j + 1) for j in range(len(entries))]
    return names, [_checked_input(entry, labels[j]) for j, entry in enumerate(entries)]


def _checked_input(entry: Any, label: str) -> Any:
    if method := quantile_method(entry):
        try:
            quartiles = _quantiles(entry, np.array([0.25, 0.5, 0.75]))
        except Exception as problem:
            raise UnusableError(f"The {method} of the input {label} fails: {problem}") from None
        if quartiles.shape != (3,) or not np.isfinite(quartiles).all():
            raise UnusableError(
                f"The {method} of the input {label} does not give one finite number for each "
                "probability. Check the distribution's parameters."
            )
        return entry
    is_listed = isinstance(entry, (list, tuple)) or getattr(entry, "ndim", 0) == 1
    if not (is_listed and len(entry) == 2 and all(isinstance(end, Real) for end in entry)):
        raise UnusableError(
            f"The input {label} must be a range (low, high), or a distribution with a ppf or an "
            "icdf method, such as scipy.stats.norm(5, 2)."
        )
    low, high = float(entry[0]), float(entry[1])
    if not (low < high and math.isfinite(high - low)):
        raise UnusableError(
            f"The range of the input {label} must be finite and have its low end first, "
            f"not ({low:g}, {high:g})."
        )
    return low, high


def quantile_method(entry: Any) -> str:
    """Return the name of a distribution's quantile function, or "" for what is no distribution."""
    return next((name for name in ("ppf", "icdf") if callable(getattr(entry, name, None))), "")


def _quantiles(distribution: Any, probabilities: Any) -> Any:
    quantile = getattr(distribution, quantile_method(distribution))
    try:
        return np.asarray(quantile(probabilities), dtype=float)
    except (TypeError, ValueError):  # a ppf of the user's own may take one number at a time
        return np.array([quantile(p) for p in probabilities], dtype=float)


def _require_same_variables(arguments: list[str], keys: list[str], count: int) -> None:
    is_misplaced = any(key in arguments and arguments.index(key) != j for j, key in enumerate(keys))
    if len(arguments) != count or is_misplaced:
        declared = f"names {', '.join(keys)}" if keys else f"has {count} entries"
        raise UnusableError(
            f"The function takes the arguments {', '.join(arguments)}, but inputs {declared}."
        )


def _real(result: Any) -> Any:
    """Return a result as a new array of doubles, since a function may use its own again."""
    if result is None:
        raise UnusableError("The function gave None. Does it end with a return statement?")
    if isinstance(result, float):
        return np.array(result)
    parts = result if isinstance(result, (list, tuple)) else [result]
    if any(np.ma.is_masked(part) for part in parts):
        raise UnusableError(
            "The function gave masked values. Fill them with the number that they stand for, "
            "as numpy.ma.filled does."
        )
    try:
        if np.iscomplexobj(result):
            raise UnusableError(
                "The function gave complex values, and must give real numbers. Return the real "
                "and the imaginary part as two outputs."
            )
        if not isinstance(result, str):
            return np.array(result, dtype="<f8")
    except (TypeError, ValueError, OverflowError):
        pass
    raise UnusableError(
        f"The function must give real numbers, and gave this {type(result).__name__}."
    )


def _line_reached(problem: BaseException) -> int:
    frames = traceback.extract_tb(problem.__traceback__)
    users = [frame for frame in frames if frame.filename != _real.__code__.co_filename]
    return (users[0].lineno or 0) if users else 0
