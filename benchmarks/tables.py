"""Times for reading a million results, and for the discrepancy of a table."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.stats import qmc

from plrgui.core import sobol_net, squared_discrepancy
from plrgui.core.functions.hosted.hosting import FunctionFile
from plrgui.core.outside.estimate_study import estimate_study
from plrgui.core.outside.write_runs import write_runs


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def million_runs(folder: Path) -> None:
    (folder / "model.py").write_text("inputs = [(0, 1)] * 5")
    inputs, runs = FunctionFile(folder / "model.py", "", uses_inputs=True), folder / "runs.csv"
    writing = seconds(lambda: write_runs(sobol_net(17, 5), inputs, "owen", 1, 8, runs))
    print(f"Writing 1,048,576 runs of 5 inputs: {writing:.1f} s")
    generator = np.random.default_rng(1)
    rows = zip(generator.permutation(2**20), generator.random((2**20, 2)).tolist(), strict=True)
    text = "run,a,b\n" + "".join(f"{run},{a},{b}\n" for run, (a, b) in rows)
    texts = {"points": text, "commas": text.replace(",", ";").replace(".", ",")}
    for marks, content in texts.items():
        (results := folder / "results.csv").write_text(content)
        reading = seconds(partial(estimate_study, runs, [results]))
        print(f"Estimating from them, with 2 outputs and decimal {marks}: {reading:.1f} s")


def discrepancies() -> None:
    squared_discrepancy([[0.5]], "1")
    for count, s in (8192, 2), (8192, 10), (2048, 100):
        points = np.random.default_rng(1).random((count, s))
        times = {"SciPy's L2-star": seconds(partial(qmc.discrepancy, points, method="L2-star"))}
        for weights in "classical", "1/j^2", "order: 1, 0.5":
            times[weights] = seconds(partial(squared_discrepancy, points, weights))
        print(f"N = {count:,}, s = {s}:", "; ".join(f"{x} {t:.3f} s" for x, t in times.items()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        million_runs(Path(name))
    discrepancies()
