"""The subcommands for a program that runs elsewhere: writing its runs, and reading its results."""

import json
import math
from argparse import Namespace
from pathlib import Path

from plrgui import wording
from plrgui.cli.summary import as_lines
from plrgui.cli.terminal import notice, run
from plrgui.core.functions.hosted.hosting import FunctionFile
from plrgui.core.integration.estimate import ONE_REPLICATE
from plrgui.core.integration.integrate import Integral
from plrgui.core.outside.estimate_study import NO_INTERVAL, Findings, estimate_study, study_size
from plrgui.core.outside.write_runs import write_runs
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.support.files import is_among, shown_path


def write_table_of_runs(options: Namespace, net: DigitalNet, points: range) -> None:
    """Carry out `points --inputs`."""
    if options.replicate is not None or options.dtype != "float64":
        raise InputError("With --inputs, leave out --replicate and --dtype.")
    file, _, name = options.inputs.rpartition(":")  # as `integrate` takes it
    path = Path(file if file and name.isidentifier() else options.inputs)
    inputs = FunctionFile(path, "", options.python, uses_inputs=True)
    replicates = 1 if options.replicates is None else options.replicates
    arguments = options.scramble, options.seed, replicates, options.output, points
    names = run(lambda: write_runs(net, inputs, *arguments), "Writing")
    if len(names) < net.s:
        notice(f"The {len(names):,} inputs take the first of the {net.s:,} coordinates.")
    if replicates == 1:
        notice(f"{ONE_REPLICATE} The option is --replicates.")
    size = study_size(len(points), replicates)
    print(f"Wrote {size} to {shown_path(options.output)}.")


def estimate(options: Namespace) -> None:
    again: Path | None = options.rerun
    if again and is_among(again, [options.runs, *options.results]):
        raise InputError("--rerun would write over one of the study's files. Give another name.")
    found = run(lambda: estimate_study(options.runs, options.results), "Reading")
    for text in found.results.notices:
        notice(text)
    if options.format == "json":
        print(json.dumps(_as_json(found), indent=1, allow_nan=False))
    elif found.integral:
        print(_for_people(found, found.integral))
    if found.integral and found.integral.message:
        notice(found.integral.message)
    lost = found.results.to_repeat
    if again:
        found.runs.write_again(lost, again)
        notice(f"Wrote the runs to make again ({len(lost):,}) to {shown_path(again)}.")
    for text in found.problems:
        notice(text)
    if found.problems:
        offer = " --rerun FILE writes the runs to make again." if len(lost) and not again else ""
        raise InputError(NO_INTERVAL + offer)


def _for_people(found: Findings, integral: Integral) -> str:
    replicates = found.runs.replicates
    lines = [as_lines({"Runs": study_size(2**found.m, replicates)})]
    if found.problems:
        lines.insert(0, found.about_part)
    width = max(14, *(len(name) + 2 for name in found.results.names))
    for name, value, error in zip(found.results.names, integral.value, integral.error, strict=True):
        mean = f"{value:.6g}"
        if not math.isnan(error):
            mean = f"{wording.estimate_in_words(value, error)} (95% interval)"
        lines.append(f"{name:<{width}}{mean}")
    return "\n".join(lines)


def _as_json(found: Findings) -> dict[str, object]:
    results, integral = found.results, found.integral
    outputs = {
        name: {
            "value": integral.value[k],
            "error": None if math.isnan(integral.error[k]) else integral.error[k],
            "means": integral.means[:, k].tolist(),
        }
        for k, name in enumerate(results.names)
        if integral
    }
    part = {"m": found.m, "outputs": outputs} if found.problems and integral else None
    return {
        "outputs": {} if found.problems else outputs,
        "runs": len(found.runs.inputs),
        "replicates": found.runs.replicates,
        "missing": results.missing.tolist(),
        "failed": results.failed.tolist(),
        "conflicting": results.conflicting.tolist(),
        "unknown": results.unknown,
        "complete_part": part,
    }
