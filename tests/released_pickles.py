"""Objects of every kind that the library gives out, for the samples in data/pickles.

Run this file in a checkout of a release, with a folder as its argument, to write that release's
samples. Each is the pickle of one object. A release skips the objects that it cannot make.
"""

import pickle
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

import plrgui
from plrgui import core


def function(x):
    return np.exp(x @ [1, 0.5, 0.2])


def refusal(call, *arguments):
    try:
        call(*arguments)
    except core.InputError as problem:
        return problem
    raise TypeError("This release accepts that.")


def bare_matrices():
    with TemporaryDirectory() as folder:
        Path(folder, "bare.txt").write_text("3 5 6\n6 3 5\n")
        return refusal(core.load, Path(folder, "bare.txt"))


def used(net):
    """The net after work on it, which fills the caches of the net and its recipe."""
    hash(net.recipe), hash(net), net.points(rng=1), core.extend(net, 4, "1/j^2")
    return net


def engine(scramble, count):
    made = core.PolynomialLatticeEngine(core.sobol_net(6, 3), scramble=scramble, rng=7)
    with warnings.catch_warnings(action="ignore"):
        for _ in range(count):
            made.random(1)
    return made


def tuned(search, **options):
    return core.construct(5, 3, "1/j^2", search=search, effort=1, **options)


def fit_with_details():
    from plrgui.core.support.memo import Memo

    return sys.modules[core.fit.__module__].run_fit(function, 3, 5, False, 1, 600, Memo())


RESULTS_OF_REQUESTS = {
    "rule": lambda: core.construct(5, 3, "1/j^2"),
    "used rule": lambda: used(core.construct(5, 3, "1/j^2")),
    "given rule": lambda: core.PolynomialLatticeRule(7, [1, 2]),
    "given net": lambda: core.DigitalNet([[2, 1], [1, 2]], 2),
    "sobol": lambda: core.sobol_net(5, 3),
    "part": lambda: core.construct(5, 3, "1/j^2").leading(s=2),
    "thorough": lambda: core.construct(5, 3, [1, 0.5, 0.1], search="thorough", effort=1),
    "order": lambda: core.construct(5, 3, "order: 1, 0.5", distinct=True),
    "pod": lambda: core.construct(5, 3, "pod: k! | 1/j^2", extensible=True),
    "subsets": lambda: core.construct(5, 3, "subsets: {1,2}=1 {3}=0.5"),
    "classical": lambda: core.construct(5, 3, "classical"),
    "extended": lambda: core.extend(core.construct(5, 3, "1/j^2"), 4, "1/j^2"),
    "net": lambda: tuned("net"),
    "sequence": lambda: tuned("sequence", interlacing=2),
    "longer sequence": lambda: core.extend(tuned("sequence"), 3, "1/j^2", m=6, effort=1),
    "improved": lambda: core.improve(core.sobol_net(5, 3), "1/j^2", effort=1),
    "P2": lambda: core.construct(5, 3, "1/j^2", criterion="P2"),
    "IA2": lambda: core.construct(5, 3, "1/j^2", criterion="IA2", interlacing=2),
    "IC2": lambda: core.construct(5, 3, "1/j^2", criterion="IC2", interlacing=2),
}
OBJECTS = RESULTS_OF_REQUESTS | {
    "fitted": lambda: core.fit(function, 3, 6, rng=1),
    "fit": fit_with_details,
    "weights": lambda: core.suggest_weights(function, 3, rng=1),
    "from weights": lambda: core.construct(5, 3, core.suggest_weights(function, 3, rng=1)),
    "integral": lambda: core.integrate(function, 3, abs_tol=1e-3, rng=1),
    "bound": lambda: core.discrepancy_bound(5, 3, "1/j^2"),
    "points needed": lambda: core.points_needed(3, "1/j^2", 0.01),
    "candidates": lambda: core.candidates(core.construct(5, 3, "1/j^2"), 2, "1/j^2"),
    "error": lambda: refusal(core.construct, 0, 3, "1"),
    "error of weights": lambda: refusal(core.construct, 5, 3, "1/("),
    "error of a notation": lambda: refusal(core.construct, 5, 3, "1/2j"),
    "error of a table": lambda: refusal(core.construct, 5, 3, "a,b\n1,.2\n.5,.9\n.3,.4"),
    "error of a file": bare_matrices,
    "error of a constant": lambda: refusal(core.suggest_weights, lambda x: 0 * x[:, 0], 2),
    "error of a NaN": lambda: refusal(core.suggest_weights, lambda x: np.nan * x[:, 0], 2),
    "new engine": lambda: engine("owen", 0),
    **{f"engine {x}": lambda x=x: engine(x, 4) for x in ("owen", "lms", "shift", "none")},
    "names": lambda: {name: getattr(core, name) for name in core.__all__},
}

if __name__ == "__main__":
    with ZipFile(Path(sys.argv[1], f"{plrgui.__version__}.zip"), "w", ZIP_DEFLATED) as samples:
        for name, make in OBJECTS.items():
            try:
                data = pickle.dumps(make())
                pickle.loads(data)
            except (AttributeError, ImportError, TypeError, core.InputError) as problem:
                print(f"No {name}: {problem}")
            else:
                samples.writestr(name, data)
