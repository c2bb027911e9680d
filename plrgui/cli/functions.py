"""The subcommands that take a user's function."""

import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from plrgui import wording
from plrgui.cli.output import require_output, write_output
from plrgui.cli.summary import as_lines
from plrgui.cli.terminal import notice, run
from plrgui.core.analysis.study import assess
from plrgui.core.fitting.fit import Fit, fit_budget, run_fit
from plrgui.core.formats.readers.load import load
from plrgui.core.formats.writers.document import Document
from plrgui.core.functions.hosted.hosting import FunctionFile, HostedFunction
from plrgui.core.functions.hosted.outline import outline
from plrgui.core.functions.sampling import MOST_OUTPUTS, dimension
from plrgui.core.integration.integrate import DEFAULT_BUDGET, Integral, IntegralJob
from plrgui.core.search.request import request_behind
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.limits import whole_number
from plrgui.core.support.memo import Memo

_VARIABLES_LISTED = 8
_SECONDS_BETWEEN_LINES = 10.0


def fit(options: Namespace) -> None:
    memo = Memo()
    require_output(options, is_lattice=False, interlacing=2)
    with _opened(options) as (function, s):
        budget = fit_budget(options.m, s, options.budget)
        notice(f"The function will be evaluated at most {budget:,} times; --budget changes that.")
        arguments = s, options.m, options.sequence, options.seed, budget, memo
        found = run(lambda: run_fit(function, *arguments, say=notice), "Fitting")
        to_units = function.description.lines_to_units()
    for remark in found.remarks:
        notice(remark)
    request = request_behind(found.net)
    study = assess(request, found.net, memo) if request else None
    write_output(options, Document(found.net, study))
    if not options.format:
        print(_about_fit(found, is_written=options.output is not None))
        if to_units:
            print(
                f"\nThe points x lie in the unit cube. For the inputs' units:\n\n{to_units}", end=""
            )


def integrate(options: Namespace) -> None:
    net, so_far = load(options.rule) if options.rule else None, _SoFar()
    budget = DEFAULT_BUDGET if options.budget is None else options.budget
    settings = options.abs_tol, options.rel_tol, net, options.seed, budget, options.changes
    with _opened(options) as (function, s):
        job = IntegralJob(function, s, *settings)
        try:
            result = run(lambda: job.run(so_far.keep), "Integrating", so_far.in_words)
        except InputError:
            _tell(so_far.in_words() and f"Before it failed: {so_far.in_words()}.")
            raise
        except KeyboardInterrupt:
            if so_far.latest:
                print(_about_integral(so_far.latest))
                notice("The run was stopped. This is the estimate so far.")
            raise
    print(_about_integral(result))
    if job.late_nan:
        raise InputError(result.message)
    for text in (result.message, *result.remarks):
        _tell(text)


class _SoFar:
    """The latest estimate of a run. Without a terminal to show it on, a long run logs it."""

    def __init__(self) -> None:
        self.latest: Integral | None = None
        self._logged = time.monotonic()

    def keep(self, estimate: Integral) -> None:
        self.latest = estimate
        if not sys.stderr.isatty() and time.monotonic() - self._logged >= _SECONDS_BETWEEN_LINES:
            self._logged = time.monotonic()
            notice(f"So far: {self.in_words()}.")

    def in_words(self) -> str:
        if self.latest is None:
            return ""
        first, *others = _estimates(self.latest)
        which = " for output 1" if others else ""
        return f"{first}{which}, from {self.latest.evaluations:,} evaluations"


@contextmanager
def _opened(options: Namespace) -> Iterator[tuple[HostedFunction, int]]:
    """Yield the user's function, ready to call, and its number of variables."""
    path, name = _path_and_name(options)
    column = options.output_column
    if column is not None:
        column = whole_number(column, "--output-column", 1, MOST_OUTPUTS) - 1
    # A file written for -s may have an `inputs` that means something else.
    source = FunctionFile(path, name, options.python, options.s is None, column, options.workers)
    with HostedFunction(source, _tell) as function:
        description = function.description
        if options.s is None and description.s is None:
            raise InputError(
                f"How many variables does {name} have? Give -s, or declare inputs in "
                f"{quoted(path.name)}."
            )
        s = dimension(options.s, len(description.names))
        if description.ignores_inputs:
            notice(
                f"Since -s was given, {name} gets points of the unit cube, and the file's inputs "
                "are not used. Leave out -s to use them."
            )
        elif description.inputs:
            notice(f"{name} gets its {s:,} variables in the units of the file's inputs.")
        yield function, s
    notice(function.remarks())


def _path_and_name(options: Namespace) -> tuple[Path, str]:
    file, _, name = options.function.rpartition(":")
    if file and name.isidentifier():
        return Path(file), name
    path = Path(options.function)
    counts = outline(path).arguments
    names = list(counts)
    if options.s is not None:  # then the others are taken for its helpers
        names = [name for name in names if counts[name] <= 1] or names
    if len(names) != 1:
        example = quoted(f"{path.name}:{names[0] if names else 'NAME'}")
        raise InputError(f"Name the function after its file, as in {example}.")
    return path, names[0]


def _tell(text: str) -> None:
    if text:
        notice(text)


def _about_fit(found: Fit, is_written: bool) -> str:
    net, shares = found.net, found.importance
    leading = np.argsort(-shares, kind="stable")[:_VARIABLES_LISTED]
    assert net.recipe is not None
    lines = {
        wording.kind_of(net): f"m = {net.m} (N = {2**net.m:,}), s = {net.s:,}",
        "Points": net.recipe.method(),
        "Interlacing": str(net.interlacing),
        "Importance": ", ".join(f"{found.names[j]} {shares[j]:.1%}" for j in leading),
        "Evaluations": f"{found.evaluations:,}",
    }
    if not is_written:
        lines["Matrices"] = "not written; -o FILE saves them, as data or as a program"
    return as_lines(lines)


def _estimates(result: Integral) -> list[str]:
    values, errors = np.atleast_1d(result.value), np.atleast_1d(result.error)
    return list(map(wording.estimate_in_words, values, errors))


def _about_integral(result: Integral) -> str:
    estimates = _estimates(result)
    lines = {
        f"Output {k}" if len(estimates) > 1 else "Integral": f"{estimate} (95% interval)"
        for k, estimate in enumerate(estimates, 1)
    }
    lines["Evaluations"] = f"{result.evaluations:,}"
    lines["Tolerance"] = "met" if result.converged else "not met"
    lines["Points"] = result.points
    lines["Changes"] = ", ".join(result.changes) or "none"
    return as_lines(lines)
