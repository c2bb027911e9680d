"""Modules that earlier releases had, so that the names in their pickles can be imported.

A pickle names each class and function by its module. Whoever moves one that the library gives out
adds its old place here.
"""

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = "plrgui.core."
_RELEASE_1_0 = "old_pickles.release_1_0"

_PRESENT_HOMES = {
    # Release 1.0
    "bounds": ["criteria.discrepancy_bound"],
    "construction": [_RELEASE_1_0, "search.construct"],
    "criterion": ["criteria.merit"],
    "engine": ["pointsets.engine"],
    "errors": ["support.errors"],
    "kernels": [],
    "kernels.subsets": [_RELEASE_1_0],
    "lattice": ["pointsets.lattice"],
    "nets": ["pointsets.nets"],
    "recurrences": [],
    "recurrences.orders": [_RELEASE_1_0],
    "recurrences.products": [_RELEASE_1_0],
    "recurrences.subsets": [_RELEASE_1_0],
    "request": [_RELEASE_1_0],
    "scrambling": ["pointsets.scrambling"],
    "sobol": ["pointsets.sobol"],
    "tractability": ["analysis.points_needed"],
    "warnock": ["criteria.squared_discrepancy"],
    # Releases 1.0 and 1.1
    "formats.catalogue": ["formats.writers.save"],
    "formats.recognition": ["formats.readers.load"],
    "support.notation": ["text.notation"],
    # Releases 1.1 and 1.2
    "analysis.steps": ["analysis.candidates"],
    "analysis.t_values": ["analysis.t_value"],
    "analysis.tractability": ["analysis.points_needed"],
    "criteria.bounds": ["criteria.discrepancy_bound"],
    "criteria.evaluation": ["criteria.merit"],
    "criteria.warnock": ["criteria.squared_discrepancy"],
    "formats.readers.recognition": ["formats.readers.load"],
    "integration.fitting": ["fitting.fit"],
    "integration.pilot": ["sensitivity.suggest_weights"],
    "integration.sampling": ["functions.sampling"],
    "integration.tolerance": ["integration.integrate"],
    "search.construction": ["search.construct"],
    "tables": [],
    "tables.columns": ["weights.reading.tables.columns"],
}
"""For each former module, the modules that hold its names now. A former package has none."""


class FormerModules:
    """A finder and loader for `sys.meta_path`, which Python asks only after its own."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        """Describe the former module of this name, if there was one."""
        if not name.startswith(_PACKAGE) or name.removeprefix(_PACKAGE) not in _PRESENT_HOMES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an ordinary empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Fill a former module with the names of the modules that took its place."""
        for home in _PRESENT_HOMES[module.__name__.removeprefix(_PACKAGE)]:
            names = vars(import_module(_PACKAGE + home))
            vars(module).update({x: names[x] for x in names if not x.startswith("__")})
