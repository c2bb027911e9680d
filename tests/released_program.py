"""A user's program that calls every public name and flag, in parts by release.

Run as a script, it prints its results. Each part of `data/released-results.json` was printed by its
own release: 1.0 is fdf4c49 and 1.1 is 04db7c7. What `fit` and `integrate` choose may improve, so of
those it records only what a program can rely on.
"""

import contextlib
import hashlib
import io
import json
import shlex
import sys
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
MODEL = "import numpy as np\ndef f(x): return np.exp(x[:, 0] + x[:, 1] / 2)"
INTEGRAL = 2 * (np.e - 1) * (np.sqrt(np.e) - 1)
TUNING_COMMANDS = [
    "build -m 6 -s 4 --weights 1/j^2 --search net --effort 1 -o k.json",
    "build -m 5 -s 3 --weights 1/j --search sequence --effort 1 --interlacing 2 -o l.json",
    "build --extend l.json -m 7 --effort 1 -o m.txt",
    "build -m 6 -s 3 --weights 0.5 --criterion IA2 --interlacing 2 --format dnet -o n.txt",
    "build --start k.json --weights 0.9^j --criterion P2 --effort 1 -o o.json",
    "evaluate n.txt --interlacing 2 --criterion variance --weights 1 -o p.json",
]


def digest(values):
    return hashlib.sha256(np.ascontiguousarray(values).tobytes()).hexdigest()[:16]


def set_digest(net):
    """Of the set of points, whatever their order."""
    return digest(np.unique(net.points("none"), axis=0))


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
        results[command] = [*_run(command), _content(Path(command.split()[-1]))]
    return results


def tunings():
    results = {}
    for weights in WEIGHTS:
        for search in ("net", "sequence"):
            net = core.construct(7, 7, weights, search=search, effort=1)
            results[f"{weights}, {search}"] = [set_digest(net), digits(core.merit(net, weights))]
    for m, s, weights, options in (
        (2, 3, "1", {"search": "net"}),
        (4, 5, "order: 1, 1", {"search": "net"}),
        (10, 20, "1/j^2", {"search": "net"}),
        (9, 300, "0.9^j", {"search": "net", "effort": 1}),
        (8, 300, "0.9^j", {"search": "sequence", "effort": 1}),
        (8, 4, "1/j", {"search": "net", "effort": 2, "interlacing": 3}),
        (8, 4, "1/j", {"search": "sequence", "effort": 2, "criterion": "P2.5"}),
        (9, 4, "1/j", {"criterion": "IC1.5", "interlacing": 2}),
    ):
        results[f"{m}, {s}, {options}"] = set_digest(core.construct(m, s, weights, **options))
    rule, short = core.construct(7, 4, "1"), core.construct(5, 4, "1", search="sequence", effort=1)
    better = core.improve(net=rule, weights="1/j", search="net", criterion="variance", effort=1)
    longer = core.extend(short, 4, "1", m=7, criterion="discrepancy", effort=1)
    merit = core.merit(net=core.sobol_net(6, 3, interlacing=2), weights="1", criterion="IA2")
    return results | {
        "improved": [set_digest(better), better.leading_points_are_usable],
        "longer": [digest(longer.points(rng=7)), longer.leading_points_are_usable],
        "merit": digits(merit),
    }


def interlaced_points():
    rule = core.PolynomialLatticeRule(283, [1, 196, 157, 224], interlacing=2)
    net = core.DigitalNet(rule.matrices, rule.digits, interlacing=2)
    core.save(net, "net.txt", "dnet", weights="1", criterion="IA2")
    engine = core.PolynomialLatticeEngine(net, scramble=True, rng=7, dtype="float32")
    return [
        core.load("net.txt", interlacing=2).interlacing,
        digest(rule.points(rng=7, dtype="float32")),
        digest(engine.random_base2(8)),
        digest(engine.reset().random(256)),
    ]


def functions():
    def f(x):
        return np.exp(x[:, 0] + x[:, 1] / 2)

    weights = core.suggest_weights(f=f, s=2, rng=1, budget=3000)
    net = core.fit(f=f, s=2, m=6, sequence=True, rng=1, budget=2000)
    result = core.integrate(f=f, s=2, abs_tol=1e-4, rel_tol=1e-5, net=net, rng=1, budget=2**18)
    return {
        "weights": [np.round(weights.importance, 1).tolist(), weights.evaluations <= 3000],
        "built": core.construct(4, 2, weights).s,
        "fit": [net.m, net.s, net.leading_points_are_usable],
        "integral": [round(result.value / INTEGRAL, 3), result.error <= 1e-4, result.message],
        "converged": [result.converged, result.evaluations <= 2**18],
    }


def later_commands():
    Path("model.py").write_text(MODEL)
    results = {
        command: [_run(command)[0], set_digest(core.load(command.split()[-1]))]
        for command in TUNING_COMMANDS
    }
    _run("points n.txt --interlacing 2 --dtype float32 -o q.npy")
    shared = f"model.py:f -s 2 --seed 2 --python {shlex.quote(sys.executable)}"
    fitted, _ = _run(f"fit {shared} -m 5 --sequence --budget 900 --format json -o r.json")
    status, printed = _run(f"integrate {shared} --abs-tol 1e-4 --rel-tol 1e-5 --rule r.json")
    lines = dict(line.split(maxsplit=1) for line in printed.splitlines() if line[0] != " ")
    return results | {
        "points": digest(np.load("q.npy")),
        "fit": [fitted, core.load("r.json").m],
        "integrate": [status, lines["Integral"][:4], lines["Tolerance"]],
    }


def exploring():
    rule = core.construct(12, 5, "1/j^2", as_published=True)
    _run("build -m 7 -s 4 --weights 1 --as-published -o s.json")
    _run("build -m 7 -s 4 --weights 1 --begin-with 1,5 -o t.json")
    _run("evaluate t.json --t-value -o u.json")
    return {
        "candidates": [digits(merit) for merit in core.candidates(rule, 4, "1/j^2")[:3]],
        "t": [core.t_value(rule), json.loads(Path("u.json").read_text())["t_value"]],
        "fixed": list(core.load("u.json").vector),
        "published": [rule.modulus, list(rule.vector), list(core.load("s.json").vector)],
        "tables": _run("tables --as-published")[1].splitlines()[-1][:66],
    }


def groups():
    rule = core.construct(10, 20, "1/j^2")
    found = core.breakdown(rule, "1/j^2", criterion=None, top=2)
    _run("build -m 10 -s 20 --weights 1/j^2 -o v.json")
    _run("evaluate v.json --breakdown -o w.json")
    written = json.loads(Path("w.json").read_text())["breakdown"]
    return {
        "by_order": [digits(part) for part in found.by_order[:3]],
        "groups": [[list(x.coordinates), digits(x.part), x.t] for x in found.groups],
        "is_proven": [found.is_proven, written["is_proven"]],
        "t": [core.t_value(rule, coordinates=(8, 11, 14)), written["most_uneven"]["coordinates"]],
    }


def ordering():
    net = core.construct(6, 4, "1/j^2", search="net", effort=1)
    return [net.is_ordered, digest(net.points(rng=7))]


def units_and_outputs():
    def pair(length, load):
        return length * load, length + load

    inputs = {"length": (1, 3), "load": (2, 4)}
    weights = core.suggest_weights(pair, inputs=inputs, output=0, workers=1, rng=1)
    net = core.fit(pair, m=5, inputs=inputs, output=1, workers=1, rng=1)
    Path("pair.py").write_text(
        f"inputs = {inputs}\ndef f(length, load): return 1 / load, length * load"
    )
    status, printed = _run("integrate pair.py --workers 2 --output-column 2 --abs-tol 1e-3")
    assert _run("integrate pair.py --abs-tol 1e-2 --changes polynomial")[0] == 0
    return {
        "weights": [list(weights.names), list(weights.remarks), int(weights.importance.argmax())],
        "fit": [net.m, net.s],
        "integrate": [status, round(float(printed.split()[1]), 2)],
    }


def integrals():
    reports, inputs = [], {"a": (1, 3), "b": (2, 4), "c": (0, 1)}
    result = core.integrate(
        lambda a, b, c: (a * b, a), inputs=inputs, workers=1, report=reports.append, rng=1
    )
    return {
        "values": [np.round(result.value, 3).tolist(), result.error.shape[0]],
        "words": [type(result.changes).__name__, type(result.points).__name__, len(result.remarks)],
        "reports": [reports[0].converged, reports[0].evaluations < result.evaluations],
    }


def stretches():
    rule = core.construct(9, 4, "1/j^2")
    core.save(rule, "v.txt")
    _run("points v.txt --seed 41 --start 333 --count 77 --replicates 4 -o v.npy")
    _run("points v.txt --seed 41 --start 333 --count 77 --replicate 3 -o w.npy")
    _run("evaluate v.txt --prefix heat -o heat.h")
    core.save(rule, "heat.R", prefix="heat")
    assert "heat_fill" in Path("heat.h").read_text()
    assert core.PolynomialLatticeEngine(rule, bits=30).bits == 30
    points = rule.points("owen", 41, start=333, count=77, replicates=4)
    return [digest(points), _content(Path("v.npy")), _content(Path("w.npy"))]


def outside_runs():
    core.save(core.sobol_net(1, 1), "x.json")
    Path("ranges.py").write_text("inputs = {'a': (0, 8)}")
    _run("points x.json --inputs ranges.py --replicates 2 -o runs.csv")
    Path("results.csv").write_text("run,y\n0,1\n1,3\n2,8\n3,7\n")
    Path("table.txt").write_text("0.25 0.5\n0.75 0.125\n0.5 0.875\n")
    _, found = _run("estimate runs.csv results.csv --rerun again.csv --format json")
    _, table = _run("evaluate table.txt --weights 1 --format json")
    values = json.loads(found)["outputs"]["y"]["value"], core.estimate([[1, 8], [3, 7]]).value
    return [*values, digits(json.loads(table)["squared_discrepancy"])]


def _run(command):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        status = cli.main(shlex.split(command))
    return status, printed.getvalue()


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


PARTS = {
    part.__name__: part
    for release in (
        (constructions, points, figures, files, commands),
        (tunings, interlaced_points, functions, later_commands),
        (exploring,),
        (ordering,),
        (units_and_outputs,),
        (integrals,),
        (stretches,),
        (outside_runs,),
        (groups,),
    )
    for part in release
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        print(json.dumps({name: part() for name, part in PARTS.items()}))
