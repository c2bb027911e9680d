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
from plrgui.core.support.arrays import Floats
from plrgui.core.support.phrases import brief_weights
from plrgui.core.weights.base import Series, first_numbers
from plrgui.state.explore.pictures import TValues
from plrgui.state.rules.history import Record, names_of
from plrgui.views.figures import ticks
from plrgui.views.figures.curves import POINTS, Chart, Trace
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import STYLES, Style, rule_style
from plrgui.wording import merit_in_words, stand_in_words, symbol

Pinned = Sequence[tuple[Record, Floats]]
"""Rules, each with a value for each of its coordinates."""

RIVALS = {"sobol": "Sobol'", "monte-carlo": "Monte Carlo"}
_COORDINATES = Axis("first j coordinates", ticks.whole_numbers)


def quantity_name(criterion: Criterion, measure: str) -> str:
    """Return the name of a vertical axis that shows this measure of the criterion."""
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
        return replace(trace, stand_in=stand_in_words(stand_in), stand_in_below=record.net.m)
    return trace


def with_slope(trace: Trace) -> Trace:
    """Add the fitted slope to a trace's label. Where other points stand in, it is their slope."""
    is_fitted = trace.x < trace.stand_in_below if trace.stand_in else np.full(len(trace.x), True)
    fitted = slope(dict(zip(trace.x[is_fitted], 10 ** trace.y[is_fitted], strict=True)))
    if fitted is None:
        return trace
    return replace(trace, note=f"({fitted:+.2f})".replace("-", "−").replace("−0.00", "+0.00"))


def by_coordinate(
    study: Study, record: Record, pinned: Pinned = (), hidden: Sequence[str] = ()
) -> Chart:
    """Return the merit of each rule's first j coordinates, over that of as many Sobol' points."""
    if study.sobol is None:
        return Chart([], _COORDINATES, "ratio", caption="Sobol' has too few coordinates.")
    traces, request, rival = [], study.request, study.net
    for trace in _traces_by_coordinate([(record, study.ratios_so_far), *pinned]):
        is_known = np.isfinite(trace.y) & (trace.y > 0)
        traces.append(replace(trace, x=trace.x[is_known], y=np.log10(trace.y[is_known])))
    ends = np.array([1.0, rival.s])
    traces.append(
        Trace(
            "sobol", sobol_title(rival), replace(sobol_style(rival), marker=""), ends, np.zeros(2)
        )
    )
    whose = "Sobol'" if rival.interlacing == 1 else "interlaced Sobol'"
    description = (
        f"The {merit_in_words(request.criterion)} of the first j coordinates, divided by that of "
        f"{whose} points, for {_common_size(record, pinned)}the weights "
        f"{brief_weights(request.weights.text)}."
    )
    is_b = request.criterion == DISCREPANCY
    return Chart(
        traces,
        _COORDINATES,
        quantity_name(request.criterion, "ratio") if is_b else f"ratio to {whose}",
        caption=f"Below 1 is better than {whose}.",
        hidden=hidden,
        description=description,
    )


def t_by_coordinate(
    t_values: TValues, record: Record, pinned: Pinned = (), hidden: Sequence[str] = ()
) -> Chart:
    """Return the t-value of each rule's first j coordinates, beside Sobol's."""
    ours, theirs = t_values
    traces = _traces_by_coordinate([(record, ours.astype(float)), *pinned])
    caption = f"Whole net: t-value {ours[-1]}"
    if theirs is not None:
        name, style = sobol_title(record.net), sobol_style(record.net)
        traces.append(Trace("sobol", name, style, traces[0].x, theirs.astype(float)))
        caption += f"; {name} {theirs[-1]}"
    description = f"The t-value of the first j coordinates, for m = {record.net.m}"
    description += "." if _common_size(record, pinned) else " unless another is named."
    return Chart(
        traces,
        _COORDINATES,
        "t-value",
        caption=f"{caption}.",
        hidden=hidden,
        description=description,
        is_logarithmic=False,
    )


def _traces_by_coordinate(rules: Pinned) -> list[Trace]:
    """Return a trace for each rule. The first is the one on show."""
    records = [record for record, _ in rules]
    names = names_of(
        records, records[0].settings, () if _common_size(records[0], rules) else ("m",)
    )
    keys = ["rule", *(record.key for record in records[1:])]
    return [
        Trace(key, name, rule_style(record.colour), np.arange(1.0, len(values) + 1), values)
        for key, name, (record, values) in zip(keys, names, rules, strict=True)
    ]


def _common_size(record: Record, others: Pinned) -> str:
    """Return "m = 10 and ", if all these rules have that size."""
    return f"m = {record.net.m} and " if all(x.net.m == record.net.m for x, _ in others) else ""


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
    """Return the measured errors of the rules, of which the first is on show, and of the rivals."""
    traces: list[Trace] = []
    for (record, result), name in zip(measured, names_of([x for x, _ in measured]), strict=True):
        errors, key = result.methods["rule"], record.key if traces else "rule"
        if record.net.is_ordered and not record.net.leading_points_are_usable:
            name += f", first N of its {2**record.net.m:,} points"  # Explore has a net for each N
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
