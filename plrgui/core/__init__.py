"""Scrambled polynomial lattice rules over F2, without Qt.

The names in `__all__` are the library, and keep working in later releases. Its modules are not.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from plrgui.core.old_pickles.former_modules import FormerModules

if TYPE_CHECKING:
    from plrgui.core.analysis.candidates import candidates
    from plrgui.core.analysis.groups.breakdown import breakdown
    from plrgui.core.analysis.points_needed import points_needed
    from plrgui.core.analysis.t_value import t_value
    from plrgui.core.criteria.discrepancy_bound import discrepancy_bound
    from plrgui.core.criteria.merit import mean_square_discrepancy, merit
    from plrgui.core.criteria.squared_discrepancy import squared_discrepancy
    from plrgui.core.fitting.fit import fit
    from plrgui.core.formats.readers.load import load
    from plrgui.core.formats.writers.save import save
    from plrgui.core.integration.estimate import estimate
    from plrgui.core.integration.integrate import integrate
    from plrgui.core.pointsets.engine import PolynomialLatticeEngine
    from plrgui.core.pointsets.lattice import PolynomialLatticeRule
    from plrgui.core.pointsets.nets import DigitalNet
    from plrgui.core.pointsets.sobol import sobol_net
    from plrgui.core.search.construct import construct, extend, improve
    from plrgui.core.sensitivity.suggest_weights import suggest_weights
    from plrgui.core.support.errors import InputError

__all__ = [
    "DigitalNet",
    "InputError",
    "PolynomialLatticeEngine",
    "PolynomialLatticeRule",
    "breakdown",
    "candidates",
    "construct",
    "discrepancy_bound",
    "estimate",
    "extend",
    "fit",
    "improve",
    "integrate",
    "load",
    "mean_square_discrepancy",
    "merit",
    "points_needed",
    "save",
    "sobol_net",
    "squared_discrepancy",
    "suggest_weights",
    "t_value",
]

_MODULES = {
    "DigitalNet": "pointsets.nets",
    "InputError": "support.errors",
    "PolynomialLatticeEngine": "pointsets.engine",
    "PolynomialLatticeRule": "pointsets.lattice",
    "breakdown": "analysis.groups.breakdown",
    "candidates": "analysis.candidates",
    "construct": "search.construct",
    "discrepancy_bound": "criteria.discrepancy_bound",
    "estimate": "integration.estimate",
    "extend": "search.construct",
    "fit": "fitting.fit",
    "improve": "search.construct",
    "integrate": "integration.integrate",
    "load": "formats.readers.load",
    "mean_square_discrepancy": "criteria.merit",
    "merit": "criteria.merit",
    "points_needed": "analysis.points_needed",
    "save": "formats.writers.save",
    "sobol_net": "pointsets.sobol",
    "squared_discrepancy": "criteria.squared_discrepancy",
    "suggest_weights": "sensitivity.suggest_weights",
    "t_value": "analysis.t_value",
}

sys.meta_path.append(FormerModules())

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        """Each name is imported at its first use, since Numba and SciPy are slow to import."""
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
