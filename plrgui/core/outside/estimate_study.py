"""What the results of a study's runs allow to be said, and what is still to be run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from plrgui.core.integration.estimate import estimate
from plrgui.core.integration.integrate import Integral
from plrgui.core.outside.match_results import Results, match_results
from plrgui.core.outside.read_runs import Runs, read_runs
from plrgui.core.support.arrays import Integers
from plrgui.core.support.errors import quoted
from plrgui.core.support.progress import split

NO_INTERVAL = (
    "The study has no interval until every run has one result: failed runs are seldom random, so "
    "leaving them out would bias the mean."
)

_CHANCE = 0.01
"""Inputs that runs have in common are named if chance alone would show them less often."""
_MOST_LISTED = 20


@dataclass(frozen=True, eq=False)
class Findings:
    """A study's runs, their results, and the estimate from the largest complete m, if any."""

    runs: Runs
    results: Results
    integral: Integral | None
    """Its arrays have one entry for each output."""
    problems: list[str]
    """Sentences on the runs without a result. There are none if the study is whole."""

    @property
    def m(self) -> int:
        """The m that the estimate is from."""
        count = self.integral.evaluations if self.integral else len(self.runs.inputs)
        return (count // self.runs.replicates).bit_length() - 1

    @property
    def about_part(self) -> str:
        return f"The smaller study with m = {self.m} is complete, and this is its estimate."


def study_size(points: int, replicates: int) -> str:
    each = "1 replicate" if replicates == 1 else f"each of {replicates:,} replicates"
    return f"{points * replicates:,} runs ({points:,} points in {each})"


def estimate_study(runs_file: Path, results_files: Sequence[Path]) -> Findings:
    """Estimate each output's mean, but give no interval that a lost run could have biased."""
    reading, matching = split(1, 1)
    with reading:
        runs = read_runs(runs_file)
    with matching:
        results = match_results(runs, results_files)
    total, lost = len(runs.inputs), results.to_repeat
    if not len(lost) and not results.unknown:
        return Findings(runs, results, _estimate_of_first(total, runs, results), [])
    common = _in_common(runs, results.failed, "failed") + _in_common(
        runs, results.missing, "missing"
    )
    problems = [*_about_lost_runs(results, total), *common]
    points = int(lost[0]) // runs.replicates if len(lost) else 0
    if results.unknown or len(results.conflicting) or not (points and runs.has_usable_halves):
        return Findings(runs, results, None, problems)
    count = runs.replicates << (points.bit_length() - 1)
    part = _estimate_of_first(count, runs, results)
    # The first runs are then complete only because they missed where the program fails.
    if len(results.failed) or common:
        warning = "It has no interval, since it misses the inputs at which later runs were lost."
        biased = replace(part, error=np.full_like(part.error, np.nan), message=warning)
        return Findings(runs, results, biased if 2 * count >= total else None, problems)
    return Findings(runs, results, part, problems)


def _estimate_of_first(count: int, runs: Runs, results: Results) -> Integral:
    by_point = results.values[:count].reshape(-1, runs.replicates, len(results.names))
    return estimate(by_point.transpose(1, 0, 2))


def _about_lost_runs(results: Results, total: int) -> list[str]:
    kinds = {
        "Missing": results.missing,
        "Failed": results.failed,
        "Conflicting, with two results or with other inputs": results.conflicting,
    }
    sentences = [
        f"{kind} ({len(numbers):,} of {total:,} runs): {_as_ranges(numbers)}."
        for kind, numbers in kinds.items()
        if len(numbers)
    ]
    if unknown := results.unknown:
        listed = ", ".join(quoted(x) for x in unknown[:_MOST_LISTED])
        more = ", ..." * (len(unknown) > _MOST_LISTED)
        sentences.append(f"Unknown, since the runs are 0 to {total - 1}: {listed}{more}.")
    return sentences


def _as_ranges(numbers: Integers) -> str:
    stretches = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1)[:_MOST_LISTED] + 1)
    listed = [
        f"{each[0]} to {each[-1]}" if len(each) > 2 else ", ".join(map(str, each))
        for each in stretches[:_MOST_LISTED]
    ]
    return ", ".join(listed) + ", ..." * (len(stretches) > _MOST_LISTED)


def _in_common(runs: Runs, numbers: Integers, kind: str) -> list[str]:
    """Name the inputs in which all these runs lie at one end, where that is hardly chance."""
    found = []
    for name, values in zip(runs.names, runs.inputs.T, strict=True) if len(numbers) else ():
        low, high = values[numbers].min(), values[numbers].max()
        for words, share in (
            (f"{name} ≥ {low:.6g}", np.mean(values >= low)),
            (f"{name} ≤ {high:.6g}", np.mean(values <= high)),
        ):
            if share < 0.9 and 2 * len(runs.names) * share ** len(numbers) < _CHANCE:
                found.append((share, f"{words}, as {100 * share:.2g}% of all runs do"))
    listed = "; and ".join(words for _, words in sorted(found)[:3])
    return [f"All the {kind} runs have {listed}."] if found else []
