"""Results put into words, the same way in the window and on the command line."""

import math

from plrgui.core.analysis.points_needed import PointsNeeded
from plrgui.core.analysis.study import Study
from plrgui.core.criteria.catalogue import family_of, short_name
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.squared_discrepancy import ScrambleCheck
from plrgui.core.criteria.theorem_sums import sums_for
from plrgui.core.examples.comparison import Gain
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, as_found, is_tuned_sequence
from plrgui.core.pointsets.sobol import MAX_SOBOL_S
from plrgui.core.search.request import Request
from plrgui.core.support.phrases import time_in_words as time_in_words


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
        return f"{_times(ratio) if ratio < 1e6 else f'{ratio:.1e}'} times {name}"
    if ratio <= 0.01:
        return (
            f"{_times(1 / ratio)} times below {name}" if ratio > 1e-6 else f"{ratio:.1e} of {name}"
        )
    return f"{percent:.{1 if percent < 9.95 else 0}f}% {side} {name}"


def progress_in_words(fraction: float, elapsed: float, expected: float = 0.0) -> str:
    """The time left. Early progress is uneven, so an expected time counts for more at first."""
    if elapsed < 0.5 or (fraction <= 0 and not expected):
        return ""
    total = elapsed + (1 - fraction) * expected if expected else elapsed / fraction
    return f"about {time_in_words(max(1, total * (1 - fraction)))} left"


def kind_of(net: DigitalNet) -> str:
    if isinstance(net, PolynomialLatticeRule):
        return "Lattice"
    return "Sequence" if is_tuned_sequence(net) else "Net"


def symbol(criterion: str) -> str:
    """What a criterion's value is called in a line of figures."""
    return "B" if criterion == DISCREPANCY.name else short_name(criterion)


def meaning(criterion: Criterion) -> str:
    meanings = {
        "discrepancy": "mean square weighted L2 discrepancy",
        "variance": "variance for a smooth model function",
        "P": "squared worst-case error",
        "IA": "bound on the worst-case error",
        "IC": "bound on the variance",
    }
    return meanings[family_of(criterion.name)]


def merit_in_words(criterion: Criterion) -> str:
    """Plain words first, and then the symbol, if there is one."""
    if criterion == DISCREPANCY:
        return "mean square discrepancy B"
    is_variance = family_of(criterion.name) == "variance"
    return meaning(criterion) if is_variance else f"{meaning(criterion)} {criterion.name}"


def criterion_caveat(criterion: Criterion) -> str:
    if family_of(criterion.name) != "IC":
        return ""
    return (
        "LatNet Builder's IC has 2^μ − 1 where ours has 4^μ − 1, so its merits can be over 1,000 "
        "times larger."
    )


def sobol_name(study: Study) -> str:
    """The name of the Sobol' points to beat. For interlaced points it is the better of two."""
    if study.net.interlacing == 1:
        return "Sobol'"
    return "plain Sobol'" if study.plain_sobol_leads else "interlaced Sobol'"


def against_sobol(study: Study) -> str:
    name = sobol_name(study)
    if study.sobol_b is None:
        return f"no comparison: {name} stops at s = {MAX_SOBOL_S // study.net.interlacing:,}"
    return comparison(study.b, study.best_sobol_curve[study.net.m], name)


def sobol_wins(study: Study) -> bool:
    """Whether Sobol' is better by enough to show."""
    return study.sobol_b is not None and study.b > 1.0005 * study.best_sobol_curve[study.net.m]


def stand_in_words(stand_in: str) -> str:
    """Return a study's `stand_in` in words that need no knowledge of the searches' settings."""
    words = {
        "CBC": "plain CBC",
        "effort 1": "a quick tuning",
        "tuned afresh": "tuning from scratch",
        "other moduli": "the usual moduli",
        "run to the end": "a finished search",
    }
    return " and ".join(words.get(part, part) for part in stand_in.split(", "))


def start_notice(study: Study) -> str:
    """What tuning has made of the given points."""
    start = study.request.start
    if start is None or not study.is_final:
        return ""
    if as_found(study.net) == start:
        return "Tuning found nothing better than the given points."
    if isinstance(start, PolynomialLatticeRule):
        return "This is no longer a lattice rule: it has matrices and no generating vector."
    if start.leading_points_are_usable and not study.net.leading_points_are_usable:
        return f"This net is tuned for all its {2**start.m:,} points, and no longer a sequence."
    return ""


def repeats_notice(study: Study) -> str:
    if not study.repeats:
        return ""
    j, earlier = next(iter(study.repeats.items()))
    count, available = len(study.repeats), 2**study.net.m - 1
    notice = f"Coordinate {j:,} repeats coordinate {earlier:,}"
    notice += f" ({count:,} repeats in all)." if count > 1 else "."
    if isinstance(study.net, PolynomialLatticeRule) and len(study.net.matrices) > available:
        notice += f" With only {available:,} possible, repeats are unavoidable"
        notice += "; they are spread evenly." if study.request.distinct else "."
    return notice


def bound_notice(request: Request) -> str:
    """Why there is no bound, or which it is."""
    if request.criterion != DISCREPANCY:
        return "No bound: the paper's theorems are about the discrepancy."
    if request.base or request.start:
        return "No bound: the theorems cover the paper's search, not a given rule."
    if request.fixed:
        return "No bound: the proof needs CBC to choose every component, and some are fixed."
    if not request.search.is_covered_by_bound:
        return "No bound: the theorems do not cover this search."
    if request.extensible:
        return "No bound: none is proven for the extensible variant."
    if request.distinct:
        return "No bound: the proof needs every component to be allowed, repeats too."
    sums = sums_for(request.weights)
    relaxed = ", with its sum bounded above" if sums.is_relaxed else ""
    return f"The proven bound is the paper's {sums.theorem}{relaxed}."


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


def gain_in_words(gain: Gain | None) -> str:
    if gain is None:
        return "No comparison with Sobol' can be made."
    if gain.low <= 1 <= gain.high:
        return f"No measurable difference from Sobol' ({_times(gain.low)} to {_times(gain.high)})"
    if gain.ratio > 1:
        side, (low, ratio, high) = "smaller", gain[:3]
    else:
        side, (high, ratio, low) = "larger", (1 / each for each in gain[:3])
    return f"Error {_times(ratio)} times {side} than Sobol' ({_times(low)} to {_times(high)})"


def short_gain_in_words(gain: Gain) -> str:
    """The verdict without its interval, to stand inside a sentence."""
    if gain.low <= 1 <= gain.high:
        return "no measurable difference from Sobol'"
    side, times = ("smaller", gain.ratio) if gain.ratio > 1 else ("larger", 1 / gain.ratio)
    return f"error {_times(times)} times {side} than Sobol'"


def payback_in_words(gain: Gain | None, points: int, evaluations: int) -> str:
    cost = f"The fit took {evaluations:,} evaluations"
    if gain is None or gain.low <= 1:
        return f"{cost}, which do not pay here."
    needed = float(f"{gain.sobol_points:.2g}")
    integrals = math.ceil(evaluations / (gain.sobol_points - points))
    return (
        f"{cost}. Sobol' needs about {needed:,.0f} points to be as accurate, so it pays from "
        f"{integrals:,} {'integral' if integrals == 1 else 'integrals'} on."
    )


def estimate_in_words(value: float, error: float) -> str:
    """The estimate with its error, to the digit after the last that is certain."""
    relative = error / abs(value) if value else 1.0
    digits = min(16, max(3, 2 - math.floor(math.log10(max(relative, 1e-15)))))
    return f"{value:#.{digits}g} ± {error:.1e}"


def _times(ratio: float) -> str:
    return f"{ratio:.1f}" if ratio < 9.95 else f"{float(f'{ratio:.2g}'):,.0f}"


def _points(m: int) -> str:
    return f"N = {2**m:,}" if m <= 40 else f"N = 2^{m}"
