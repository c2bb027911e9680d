"""A user's program that calls every name and flag of release 1.0.0.

Run as a script, it prints its results. `data/released-results.json` is what it printed at fdf4c49.
"""

import contextlib
import hashlib
import io
import json
import shlex
import tempfile
from pathlib import Path

import numpy as np

from plrgui import cli, core

WEIGHTS = ["1/j^2", "0.9^j", "order: 1, 0.5, 0.1", "pod: k! | 1/j^2", "classical"]
WEIGHTS += ["subsets: {1}=1 {1,2}=0.5 {2,3,7}=2", 0.1, [3, 0, 1, 0.5, 1e-9, 2, 2]]
DATA_FORMATS = ["plattice", "dnet", "latnet", "col", "json", "csv", "latex"]
COMMANDS = [
    "build -m 9 -s 12 --weights 1/j^2 -o a.json",
    "build -m 7 -s 6 --weights 'pod: k! | 1/j' --extensible --modulus x^7+x^3+1 --output b.txt",
    "build -m 4 -s 20 --weights @weights.txt --distinct --search cbc --format col -o c.col",
    "build -m 7 -s 9 --weights 0.9^j --search thorough --effort 1 --format latex -o d.tex",
    "build --extend a.json -s 15 --weights 1/j^2 -o e.csv",
    "evaluate a.json -m 9 -s 4 --weights 1 --scrambles 2 --format dnet -o f.txt",
    "evaluate c.col --bit-order lowest --weights 0.5 --format latnet -o g.txt",
    "points a.json -o h.npy",
    "points f.txt -m 5 -s 3 --scramble lms --seed 9 -o i.npy",
    "points c.col --bit-order top --scramble shift --output j.csv",
    "tables --search cbc --effort 2 --format csv -o tables.out",
    "tractability -s 8 --weights 1/j^2 --epsilon 1e-4",
]


def digest(values):
    return hashlib.sha256(np.ascontiguousarray(values).tobytes()).hexdigest()[:16]


def digits(value):
    return f"{value:.9e}"


def constructions():
    results = {}
    for weights in WEIGHTS:
        for m, options in (
            (11, {}),
            (3, {"distinct": True}),
            (8, {"extensible": True, "modulus": "0x11d"}),
            (6, {"search": "thorough", "effort": 1}),
        ):
            rule = core.construct(m, 7, weights, **options)
            b = core.mean_square_discrepancy(rule, weights)
            results[f"{weights}, {options}"] = [rule.modulus, list(rule.vector), digits(b)]
    long = core.construct(m=16, s=60, weights="1/j^2")
    longer = core.extend(rule=long, s=80, weights="1/j^2", distinct=True)
    wide = core.construct(6, 20, "1", search="thorough", effort=2)
    return results | {"extended": list(longer.vector), "wide": list(wide.vector)}


def points():
    rule = core.PolynomialLatticeRule(modulus=1033, vector=[1, 800, 839])
    given = core.DigitalNet(matrices=[[5, 3, 2**40], [1, 7, 9]], digits=41)
    results = {}
    for name, net in (("rule", rule), ("given", given), ("sobol", core.sobol_net(m=7, s=30))):
        results[name] = [net.m, net.s, net.digits, digest(net.matrices)]
        for scramble in ("owen", "lms", "shift", "none"):
            engine = core.PolynomialLatticeEngine(net, scramble=scramble, rng=7)
            results[f"{name}, {scramble}"] = [
                digest(net.points(scramble=scramble, rng=7)),
                digest(net.leading(m=2, s=2).points(scramble, np.random.default_rng(3))),
                digest(engine.random(2**net.m)),
            ]
    engine = core.PolynomialLatticeEngine(rule=core.sobol_net(6, 2), seed=4)
    return results | {"skipped": digest(engine.fast_forward(16).random(16))}


def figures():
    x = core.construct(5, 4, "1").points(rng=1)
    try:
        core.construct(0, 1, "1")
    except core.InputError as problem:
        refusal = [isinstance(problem, ValueError), problem.field]
    return {
        "warnock": digits(core.squared_discrepancy(points=x, weights="1/j")),
        "bound": f"{core.discrepancy_bound(m=10, s=20, weights='1/j^2'):.5e}",
        "needed": list(core.points_needed(s=10, weights="0.9^j", epsilon=1e-4)),
        "refusal": refusal,
    }


def files():
    rule, results = core.construct(6, 4, "1/j"), {}
    for name in [*DATA_FORMATS, "python", "c", "matlab", "r"]:
        core.save(rule=rule, path=f"rule.{name}", format=name, weights="1")
    for name in DATA_FORMATS:
        net = core.load(path=f"rule.{name}", bit_order="lowest" if name == "col" else None)
        results[name] = digest(net.points(rng=1))
    program = {}
    exec(Path("rule.python").read_text(), program)
    return results | {"program": [digest(program["points"](seed)) for seed in (None, 7)]}


def commands():
    Path("weights.txt").write_text("0.5^j")
    results = {}
    for command in COMMANDS:
        words, printed = shlex.split(command), io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
            status = cli.main(words)
        results[command] = [status, printed.getvalue(), _content(Path(words[-1]))]
    return results


def _content(path):
    if not path.exists():
        return None
    if path.name == "tables.out":
        rows = [line.split(",") for line in path.read_text().splitlines()]
        return [rows[0], digest([[float(digits(float(x))) for x in row[1:7]] for row in rows[1:]])]
    if path.suffix == ".npy":
        return digest(np.load(path))
    if path.name == "j.csv":
        return digest(np.loadtxt(path, delimiter=","))
    return digest(core.load(path, bit_order="lowest" if path.suffix == ".col" else None).matrices)


PARTS = {part.__name__: part for part in (constructions, points, figures, files, commands)}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        print(json.dumps({name: part() for name, part in PARTS.items()}))
