"""The smaller charts: what each curve is called and how it is drawn."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plrgui.core.analysis.points_needed import PointsNeeded
from plrgui.core.analysis.study import Study, slope
from plrgui.core.criteria.catalogue import family_of
from plrgui.core.criteria.criterion import Criterion
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.examples.comparison import Comparison, Errors
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.weights.base import Series, first_numbers
from plrgui.state.explore.pictures import TValues
from plrgui.state.rules.history import Record, names_of
from plrgui.views.figures import ticks
from plrgui.views.figures.curves import POINTS, Chart, Trace
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import STYLES, Style, rule_style
from plrgui.wording import symbol

RIVALS = {"sobol": "Sobol'", "monte-carlo": "Monte Carlo"}
_COORDINATES = Axis("first j coordinates", ticks.whole_numbers)


def quantity_name(criterion: Criterion, measure: str) -> str:
    """The name of a vertical axis."""
    name = "model variance" if family_of(criterion.name) == "variance" else symbol(criterion.name)
    ratio = "ratio to Sobol'" if criterion.interlacing == 1 else "ratio to the better Sobol'"
    if criterion == DISCREPANCY:
        names = {"merit": "mean square discrepancy B", "ratio": "B / B of Sobol'"}
        return names.get(measure, "root of B")
    return {"merit": name, "root": f"root of {name}", "ratio": ratio}[measure]


def sobol_title(net: DigitalNet) -> str:
    """The name of the Sobol' points that have as many components as this net."""
    return "Sobol'" if net.interlacing == 1 else "Interlaced Sobol'"


def sobol_style(net: DigitalNet) -> Style:
    return STYLES["sobol" if net.interlacing == 1 else "interlaced-sobol"]


def rule_trace(
    key: str, name: str, record: Record, values: dict[int, float], stand_in: str
) -> Trace:
    trace = Trace.of(key, name, rule_style(record.colour), values)
    if stand_in and any(m < record.net.m for m in values):
        return replace(trace, stand_in=stand_in, stand_in_below=record.net.m)
    return trace


def with_slope(trace: Trace) -> Trace:
    """Where other points stand in for a rule's, the slope is theirs, and stands beside them."""
    is_fitted = trace.x < trace.stand_in_below if trace.stand_in else np.full(len(trace.x), True)
    fitted = slope(dict(zip(trace.x[is_fitted], 10 ** trace.y[is_fitted], strict=True)))
    if fitted is None:
        return trace
    return replace(trace, note=f"({fitted:+.2f})".replace("-", "−").replace("−0.00", "+0.00"))


def by_coordinate(study: Study, record: Record) -> Chart:
    ours, theirs = study.b_so_far, study.sobol_so_far
    if theirs is None:
        return Chart([], _COORDINATES, "ratio", caption="Sobol' has too few coordinates.")
    j, [name], rival = np.flatnonzero((ours > 0) & (theirs > 0)), names_of([record]), study.net
    level = replace(sobol_style(rival), marker="")
    counts, ratios = j.astype(float) + 1, np.log10(ours[j] / theirs[j])
    traces = [
        Trace("rule", name, rule_style(record.colour), counts, ratios),
        Trace("sobol", sobol_title(rival), level, np.array([1.0, len(ours)]), np.zeros(2)),
    ]
    whose = "Sobol'" if rival.interlacing == 1 else "interlaced Sobol'"
    return Chart(traces, _COORDINATES, "ratio", caption=f"Merit over {whose}s: below 1 is better.")


def t_by_coordinate(t_values: TValues, record: Record) -> Chart:
    (ours, theirs), [name] = t_values, names_of([record])
    j = np.arange(1.0, len(ours) + 1)
    traces = [Trace("rule", name, rule_style(record.colour), j, ours.astype(float))]
    caption = f"Whole net: t-value {ours[-1]}"
    if theirs is not None:
        name, style = sobol_title(record.net), sobol_style(record.net)
        traces.append(Trace("sobol", name, style, j, theirs.astype(float)))
        caption += f"; {name} {theirs[-1]}"
    return Chart(traces, _COORDINATES, "t-value", caption=f"{caption}.", is_logarithmic=False)


def weights_sketch(series: Series) -> Chart:
    positive = np.flatnonzero(np.isfinite(series.log10))
    style = Style("text", "circle")
    trace = Trace("weights", series.name, style, positive.astype(float) + 1, series.log10[positive])
    across, span = Axis("", ticks.whole_numbers), (1, len(series.log10))
    with np.errstate(over="ignore"):
        caption = f"{series.name}: {first_numbers(10**series.log10)}"
    return Chart([trace], across, "", caption=caption, span=span)


def points_needed(answer: PointsNeeded, hidden: Sequence[str]) -> Chart:
    target = dict.fromkeys((1, max(answer.bound, default=answer.tried)), answer.target)
    traces = [
        Trace.of("rule", "CBC", rule_style(0), dict(answer.curve)),
        Trace.of("corollary", "Corollary 2", STYLES["bound"], dict(answer.bound)),
        Trace.of("target", "Target", STYLES["guide"], target),
    ]
    caption = "Where each curve falls below the target is its answer."
    quantity = quantity_name(DISCREPANCY, "merit")
    return Chart(traces, POINTS, quantity, caption=caption, hidden=hidden)


def integration(
    measured: Sequence[tuple[Record, Comparison]], title: str, sampling: str, hidden: Sequence[str]
) -> Chart:
    """The first is the rule on show. Sobol' and Monte Carlo reach as far as any rule does."""
    traces: list[Trace] = []
    for (record, result), name in zip(measured, names_of([x for x, _ in measured]), strict=True):
        errors, key = result.methods["rule"], record.key if traces else "rule"
        traces.append(
            _banded(rule_trace(key, name, record, _errors(errors), result.stand_in), errors)
        )
    _, longest = max(measured, key=lambda each: each[0].net.m)
    for key, name in RIVALS.items():
        if rival := longest.methods.get(key):
            traces.append(_banded(Trace.of(key, name, STYLES[key], _errors(rival)), rival))
    quantity = "standard error" if longest.exact is None else "root mean square error"
    caption = f"The error of one estimate, from {longest.repeats} scrambles, with 95% bands"
    description = (
        f"The {quantity} of one estimate of the integral of {title}, at "
        f"s = {measured[0][0].net.s:,}, from {longest.repeats} scrambles ({sampling}), with 95% "
        "bands. In brackets are the slopes."
    )
    return Chart(
        [*map(with_slope, traces)],
        POINTS,
        quantity,
        title,
        f"{caption}; {sampling}.",
        hidden,
        description=description,
    )


def _errors(errors: Errors) -> dict[int, float]:
    return {m: error for m, (low, error, _) in errors.by_m.items() if low > 0}


def _banded(trace: Trace, errors: Errors) -> Trace:
    edges = [errors.by_m[int(m)] for m in trace.x]
    return replace(trace, band=np.log10(np.reshape(edges, (-1, 3)).T[::2]))
