"""Results put into words, the same way in the window and on the command line."""

from plrgui.core.analysis.study import Study
from plrgui.core.analysis.tractability import PointsNeeded
from plrgui.core.criteria.theorem_sums import sums_for
from plrgui.core.criteria.warnock import ScrambleCheck
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.sobol import MAX_SOBOL_S
from plrgui.core.search.request import Request


def time_in_words(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else f"{max(seconds, 0.1):.1f} s"


def comparison(value: float, other: float, name: str) -> str:
    """How `value` stands to `other`: "25% below Sobol'"."""
    ratio = value / other
    percent = abs(ratio - 1) * 100
    side = "below" if ratio < 1 else "above"
    if percent < 1e-7:
        return f"equal to {name}"
    if percent < 0.05:
        return f"within 0.05% of {name}"
    if ratio >= 10:
        return f"{ratio:.3g} times {name}"
    if ratio <= 0.01:
        return f"over 99% below {name}"
    return f"{percent:.{1 if percent < 9.95 else 0}f}% {side} {name}"


def progress_in_words(fraction: float, elapsed: float, expected: float = 0.0) -> str:
    """The time left. Early progress is uneven, so an expected time counts for more at first."""
    if elapsed < 0.5 or (fraction <= 0 and not expected):
        return ""
    total = elapsed + (1 - fraction) * expected if expected else elapsed / fraction
    return f"about {time_in_words(max(1, total * (1 - fraction)))} left"


def kind_of(net: DigitalNet) -> str:
    return "Lattice" if isinstance(net, PolynomialLatticeRule) else "Net"


def against_sobol(study: Study) -> str:
    if study.sobol_b is None:
        return f"no comparison: Sobol' stops at s = {MAX_SOBOL_S:,}"
    return comparison(study.b, study.sobol_b, "Sobol'")


def repeats_notice(study: Study) -> str:
    if not study.repeats:
        return ""
    j, earlier = next(iter(study.repeats.items()))
    count, available = len(study.repeats), 2**study.net.m - 1
    notice = f"Coordinate {j:,} repeats coordinate {earlier:,}"
    notice += f" ({count:,} repeats in all)." if count > 1 else "."
    if isinstance(study.net, PolynomialLatticeRule) and study.net.s > available:
        notice += f" With only {available:,} possible, repeats are unavoidable"
        notice += "; they are spread evenly." if study.request.distinct else "."
    return notice


def bound_notice(request: Request) -> str:
    """Why there is no bound, or which it is."""
    if request.base is not None:
        return "No bound: the theorems cover the paper's search, not a given rule."
    if not request.search.is_covered_by_bound:
        return "No bound: the theorems do not cover this search."
    if request.extensible:
        return "No bound: none is proven for the extensible variant."
    if request.distinct:
        return "No bound: the proof needs every component to be allowed, repeats too."
    sums = sums_for(request.weights)
    relaxed = ", with its sum bounded above" if sums.is_relaxed else ""
    return f"The bound is that of {sums.theorem}{relaxed}, at the best λ."


def check_in_words(check: ScrambleCheck) -> str:
    return (
        f"Warnock's formula over {check.repeats:,} scrambles has the mean {check.mean:.3e}, "
        f"with a standard error of {check.standard_error:.1e}."
    )


def points_needed_in_words(answer: PointsNeeded) -> str:
    """The target, the guarantee and the construction, a line each."""
    promise, m = answer.guarantee, answer.tried
    target = f"B for no points is {answer.initial:.4g}, so the target is B ≤ {answer.target:.4g}."
    promised = (
        f"Corollary 2 guarantees it from m = {promise.m:,} "
        f"({_points(promise.m)}), with λ = {promise.exponent:.2f}."
    )
    if answer.b is not None:
        found = f"CBC gets there at m = {m} ({_points(m)}): B = {answer.b:.4g}."
    else:
        found = f"CBC has not got there by m = {m}. {answer.obstacle}".strip()
    return f"{target}\n{promised}\n{found}"


def _points(m: int) -> str:
    return f"N = {2**m:,}" if m <= 40 else f"N = 2^{m}"
