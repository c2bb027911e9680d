"""What the window calls the things that the state and saved files know by identifiers."""

from typing import NamedTuple

from plrgui.core.examples.integrands import OWN_FILE, OWN_FORMULA
from plrgui.core.search.catalogue import SEARCHES
from plrgui.state.explore.settings import CoordinateMeasure, CurveMeasure, Mode, PairMeasure
from plrgui.state.paper.settings import PaperPage
from plrgui.state.view import Scramble, Tab

TABS = {Tab.EXPLORE: "Explore", Tab.INTEGRATE: "Integrate", Tab.RULES: "Rules", Tab.PAPER: "Paper"}
MODES = {
    Mode.PROJECTION: ("Projection", "A pair or a larger group, beside the convergence curves."),
    Mode.GALLERY: ("Gallery", "All pairs among a few coordinates."),
    Mode.STEPS: ("Steps", "Watch CBC choose each component."),
    Mode.MAP: ("Map", "For which m and s this search beats Sobol'."),
}
PAPER_PAGES = {
    PaperPage.TABLES: ("Published tables", "The paper's three tables, recomputed."),
    PaperPage.POINTS_NEEDED: ("Points needed", "How many points a target takes."),
}
BY_COORDINATE: dict[CoordinateMeasure, str] = {"merit": "Merit", "t-value": "t-value"}
TABLE_FILES = {"csv": ("CSV", ".csv"), "markdown": ("Markdown", ".md"), "latex": ("LaTeX", ".tex")}
MEASURES: dict[CurveMeasure, str] = {
    "merit": "Merit",
    "root": "Root of merit",
    "ratio": "Ratio to Sobol'",
}
MAP_MEASURES: dict[PairMeasure, str] = {
    "t-value": "t-value",
    "discrepancy": "Unweighted discrepancy",
}
RANDOM_SCRAMBLES: dict[Scramble, str] = {
    "owen": "Owen",
    "lms": "Linear matrix",
    "shift": "Digital shift",
}
SCRAMBLES: dict[Scramble, str] = {**RANDOM_SCRAMBLES, "none": "None"}
THEMES = {"system": "System", "light": "Light", "dark": "Dark"}
SEARCH_NAMES = {name: search.label for name, search in SEARCHES.items()}


class Choice(NamedTuple):
    """An entry of a list, with a line on when to pick it."""

    title: str
    advice: str


CRITERIA = {
    "discrepancy": Choice("Discrepancy B", "The paper's. It suits any function, kinks included."),
    "variance": Choice("Variance", "For smooth functions. A weight is a share of the variance."),
    "P": Choice("Pα", "To compare with LatNet Builder's plain rules."),
    "IA": Choice("IAα", "LatNet Builder's, for interlaced points without a scramble."),
    "IC": Choice("ICα", "Goda and Dick's bound on the variance. It is not LatNet Builder's IC."),
}
INTERLACING = {
    "1": Choice("None", ""),
    "2": Choice("2 components", "Errors near N^-2.5 if smooth; no gain at kinks."),
    "3": Choice("3 components", "For very smooth functions of few variables."),
    "4": Choice("4 components", "For very smooth functions of two or three variables."),
}


class Function(NamedTuple):
    """A test function's title, and its formula or description."""

    title: str
    definition: str


_CALL = "A call on s dates in one year: spot and strike 100, rate 5%, volatility 20%"
INTEGRANDS = {
    OWN_FILE: Function(
        "A Python file",
        "A function of an (n, s) array, of one point, or of each variable. It runs on a click.",
    ),
    OWN_FORMULA: Function(
        "Your own formula", "Use x1, x2, … and s, or x and j inside sum(), prod() and mean()."
    ),
    "oscillatory": Function("Genz oscillatory", "cos(0.6π + Σ aⱼxⱼ)"),
    "product-peak": Function("Genz product peak", "Π 1 / (1 + aⱼ²(xⱼ − 0.4)²)"),
    "corner-peak": Function("Genz corner peak", "(1 + Σ aⱼxⱼ)^−(s + 1)"),
    "gaussian": Function("Genz Gaussian", "exp(−Σ aⱼ²(xⱼ − 0.4)²)"),
    "continuous": Function("Genz continuous", "exp(−Σ aⱼ|xⱼ − 0.4|)"),
    "discontinuous": Function("Genz discontinuous", "exp(Σ aⱼxⱼ) if x₁, x₂ < 0.4, else 0"),
    "g-function": Function("Sobol' g-function", "Π (1 + aⱼ(|4xⱼ − 2| − 1))"),
    "affine": Function("Affine model", "1 / (1 + Σ aⱼ(xⱼ − 0.5)), for Σ aⱼ < 2"),
    "geometric-asian": Function("Geometric Asian option", _CALL),
    "asian-bridge": Function("Asian option, Brownian bridge", _CALL),
    "asian-pca": Function("Asian option, principal components", _CALL),
    "keister": Function("Keister", "The integral of cos(|t|) exp(−|t|²) over all t"),
    "wing-weight": Function("Wing weight", "A light aircraft's wing, in 10 uniform inputs"),
    "borehole": Function("Borehole", "The flow of water through it, in 8 uniform inputs"),
}
