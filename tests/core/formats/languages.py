"""Runs calls of exported programs in real Python, C, R and Octave, many to a process."""

import runpy
import subprocess
from typing import NamedTuple

import numpy as np

from tests.support import tool

SUFFIXES = {"python": ".py", "h": ".h", "c": ".c", "r": ".R", "matlab": ".m"}
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Wcast-qual", "-Werror"]


class Call(NamedTuple):
    """A stretch of a replicate, from the program with this stem, which is its prefix too."""

    stem: str
    scramble: str
    seed: int
    replicate: int
    start: int
    count: int


def run(folder, *command, status=0):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def compiled(folder, *sources, options=()):
    compiler, standard = ("c++", "c++20") if sources[0].endswith(".cpp") else ("cc", "c99")
    run(folder, tool(compiler), f"-std={standard}", *WARNINGS, *options, *sources, "-o", "program")
    return folder / "program"


def interpreted(folder, language, code):
    if language == "r":
        (folder / "script").write_text(f"options(warn = 2)\n{code}\n")
        return run(folder, tool("Rscript"), "--vanilla", "script")
    return run(folder, tool("octave-cli"), "--norc", "--eval", f"{code}\nassert(lastwarn, '')")


def values(printed):
    """Each line holds one result, row by row."""
    return [np.array(line.split(), float) for line in printed.splitlines()]


def results(folder, language, calls):
    stems = dict.fromkeys(call.stem for call in calls)
    if language == "python":
        points = {stem: runpy.run_path(folder / f"{stem}.py")["points"] for stem in stems}
        return [
            points[x.stem](x.seed, x.scramble, start=x.start, count=x.count, replicate=x.replicate)
            for x in calls
        ]
    if language == "h":
        includes = "".join(f'#include "{stem}.h"\n' for stem in stems)
        shows = "".join(f"SHOW({', '.join(_c_arguments(call))})\n" for call in calls)
        (folder / "main.c").write_text(f"{includes}{_C_SHOW}int main(void) {{\n{shows}}}\n")
        checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
        return values(run(folder, compiled(folder, "main.c", options=checks)))
    if language == "r":
        lines = [f'source("{stem}.R")' for stem in stems] + [_r_line(call) for call in calls]
    else:
        lines = [_octave_line(call) for call in calls]
    return values(interpreted(folder, language, "\n".join(lines)))


_C_SHOW = r"""
#include <stdio.h>
static double x[1 << 17];
static void show(int failed, int values) {
    for (int i = 0; !failed && i < values; i++) printf("%.17g ", x[i]);
    puts("");
}
#define SHOW(name, NAME, scramble, seed, replicate, start, count) { \
    static name##_sampler s; \
    name##_init(&s, NAME##_##scramble, seed##u, replicate); \
    show(name##_fill(&s, start, count, x), count * NAME##_S); }
"""


def _c_arguments(call):
    return call.stem, call.stem.upper(), call.scramble.upper(), *map(str, call[2:])


def _r_line(call):
    seed = call.seed if call.seed < 2**53 else f'"{call.seed}"'
    named = f"start={call.start}, count={call.count}, replicate={call.replicate}"
    points = f'{call.stem}_points({seed}, scramble="{call.scramble}", {named})'
    return rf'cat(sprintf("%.17g", t({points})), "\n")'


def _octave_line(call):
    high, low = divmod(call.seed, 2**32)
    seed = call.seed if call.seed < 2**53 else f"bitshift(uint64({high}), 32) + uint64({low})"
    named = f"'start', {call.start}, 'count', {call.count}, 'replicate', {call.replicate}"
    points = f"{call.stem}({seed}, 'scramble', '{call.scramble}', {named})"
    return rf"printf('%.17g ', {points}'); printf('\n');"
