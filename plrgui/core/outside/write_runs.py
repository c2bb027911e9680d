"""Writing the table of runs: one row for each run, with its inputs in their own units."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from plrgui.core.formats.readers.number_tables import MOST_CELLS
from plrgui.core.formats.writers.document import WHOLE_ONLY
from plrgui.core.formats.writers.escaping import csv_text
from plrgui.core.functions.hosted.hosting import FunctionFile, HostedFunction
from plrgui.core.pointsets.nets import DigitalNet, has_usable_halves, sampler, stretch
from plrgui.core.pointsets.scrambling import replicate_seeds
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError, quoted
from plrgui.core.support.files import shown_path
from plrgui.core.support.progress import tracked
from plrgui.core.support.writing import replacing

RUN, REPLICATE = "run", "replicate"

_VALUES_AT_ONCE = 2**15


def write_runs(
    net: DigitalNet,
    inputs: FunctionFile,
    scramble: str,
    seed: int,
    replicates: int,
    path: Path,
    points: range | None = None,
) -> list[str]:
    """Write the runs point by point, each with all its replicates. Return the inputs' names.

    Run i R + r is point i of replicate r, so a sequence's table only grows at its end with m.
    """
    points = stretch(net) if points is None else points
    if path.suffix.lower() != ".csv":
        raise InputError(f"Runs are written as CSV, so {shown_path(path)} must end in .csv.")
    if scramble == "none" and replicates > 1:
        raise InputError("Replicates must be scrambled, or they would all be the same.")
    seeds = replicate_seeds(seed, replicates)
    with HostedFunction(inputs) as in_units:
        names = list(in_units.names)
        _require_usable(names, net.s, points.stop * replicates)
        sources = [sampler(net.leading(s=len(names)), scramble, each) for each in seeds]
        step = max(1, _VALUES_AT_ONCE // (replicates * len(names)))
        comments = [f"Runs from plrgui. Inputs: {len(names)}. Scramble: {scramble}. Seed: {seed}."]
        comments += [] if has_usable_halves(net) else [WHOLE_ONLY]
        with replacing(path) as stream:
            stream.write(heading(comments, names))
            for start in tracked(points[::step]):
                count = min(step, points.stop - start)
                cube = np.stack([source.points(start, count) for source in sources], axis=1)
                values = in_units.rows(cube.reshape(-1, len(names)))
                if not np.isfinite(values).all():
                    name = names[np.argwhere(~np.isfinite(values))[0, 1]]
                    raise InputError(f"The input {quoted(name)} has a value that is not finite.")
                runs = range(start * replicates, (start + count) * replicates)
                stream.write(rows(runs, replicates, values))
    return names


def heading(comments: Sequence[str], names: Sequence[str]) -> bytes:
    lines = "".join(f"# {comment}\n" for comment in comments)
    return (lines + csv_text([[RUN, REPLICATE, *names]])).encode(errors="replace")


def rows(runs: Iterable[int], replicates: int, values: Floats) -> bytes:
    lines = (
        f"{run},{run % replicates},{','.join(map(repr, row))}\n"
        for run, row in zip(runs, values.tolist(), strict=True)
    )
    return "".join(lines).encode()


def _require_usable(names: list[str], s: int, runs: int) -> None:
    if len(names) > s:
        raise InputError(f"There are {len(names):,} inputs, but the points have s = {s:,}.", "s")
    for name in names:
        if name.lower() in (RUN, REPLICATE) or not name.strip() or not name.isprintable():
            raise InputError(f"No input can be called {quoted(name)} in the table. Rename it.")
    if runs * (len(names) + 2) > MOST_CELLS:
        raise InputError(
            f"{runs:,} runs of {len(names):,} inputs are over the limit of {MOST_CELLS:,} cells."
        )
