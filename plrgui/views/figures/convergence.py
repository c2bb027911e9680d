"""The convergence chart: the merits of the rules and of their rivals against N."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import Qt

from plrgui import wording
from plrgui.core.analysis.study import Curve, Study
from plrgui.core.criteria.squared_discrepancy import ONE_SET, ScrambleCheck
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.phrases import brief_weights, clipped
from plrgui.state.compare.rivals import Standing
from plrgui.state.explore.settings import CurveMeasure, ExploreSettings
from plrgui.state.rules.history import Record, names_of
from plrgui.views.figures import ticks
from plrgui.views.figures.charts import quantity_name, rule_trace, with_slope
from plrgui.views.figures.curves import POINTS, Chart, Trace
from plrgui.views.figures.styles import STYLES, Style

TABLE_STYLE = Style("text", "pentagon", Qt.PenStyle.NoPen)


@dataclass(frozen=True)
class _Scale:
    """What is plotted of a merit, for the sizes from `first` to `last`."""

    measure: str
    first: int
    last: int

    def of(self, curve: Curve, sobol: Curve) -> dict[int, float]:
        inside = {m: b for m, b in curve.items() if self.first <= m <= self.last}
        if self.measure == "ratio":
            return {m: b / sobol[m] for m, b in inside.items() if m in sobol}
        return {m: b**0.5 if self.measure == "root" else b for m, b in inside.items()}


def convergence(
    study: Study,
    rules: Sequence[tuple[Record, Standing]],
    chosen: ExploreSettings,
    hidden: tuple[str, ...],
    largest_m: int,
    check: ScrambleCheck | None,
) -> Chart:
    """Return the curves of the rules and of Sobol'. The first of `rules` is the study's own.

    Until the user chooses a measure, several rules are shown as ratios, which tell them apart.
    """
    last, measure = min(chosen.m_to, largest_m), measure_shown(chosen, len(rules))
    scale, is_ratio = _Scale(measure, min(chosen.m_from, last), last), measure == "ratio"
    traces: list[Trace] = []
    names = names_of([record for record, _ in rules], judged_by=rules[0][0].settings)
    for (record, standing), name in zip(rules, names, strict=True):
        values = scale.of(standing.curve, standing.best_sobol_curve)
        key = record.key if traces else "rule"
        traces.append(rule_trace(key, name, record, values, standing.stand_in))
    traces += _sobol_traces(study, [standing for _, standing in rules], scale)
    if not is_ratio:  # these would flatten the comparison that the ratio is for
        sizes = range(1, last + 1)
        monte_carlo = scale.of({m: study.monte_carlo / 2**m for m in sizes}, {})
        traces.append(Trace.of("monte-carlo", "Monte Carlo", STYLES["monte-carlo"], monte_carlo))
        traces.append(Trace.of("bound", "Proven bound", STYLES["bound"], scale.of(study.bound, {})))
        traces = [*map(with_slope, traces), *_slope_guide(study, scale)]
    if check:
        traces[:0] = _check_trace(check, study, scale)

    captions = [] if is_ratio else [wording.bound_notice(study.request)]
    if study.sobol is None:
        captions = [f"{wording.against_sobol(study).replace('no', 'No', 1)}."]
    caption = (
        "Below 1 is better than Sobol'." if is_ratio else "Lower is better; slopes in brackets."
    )
    return Chart(
        [trace for trace in traces if len(trace.x)],
        POINTS,
        quantity_name(study.request.criterion, measure),
        caption=caption,
        hidden=hidden,
        span=(scale.first, last),
        remark=" ".join(filter(None, [*captions, *_about_curves(rules)])),
        description=_description(study, measure, check),
    )


def with_table(chart: Chart, study: Study, measure: str, table: PointTable, value: float) -> Chart:
    """Add a mark for the squared discrepancy of a table of points, at its own N."""
    x, height = np.log2([len(table.points)]), np.log10([max(value, 1e-300)])
    sizes, merits = sorted(study.best_sobol_curve), study.best_sobol_curve
    words = f"{table.name} has the squared discrepancy {value:.3e}. {ONE_SET}"
    if measure == "ratio":
        if not sizes or not sizes[0] <= x[0] <= sizes[-1]:
            return replace(chart, remark=f"{words} Its N is past Sobol's curve. {chart.remark}")
        height -= np.interp(x, sizes, np.log10([merits[m] for m in sizes]))
    name = f"{clipped(table.name, 40)} (one set)"
    mark = Trace("table", name, TABLE_STYLE, x, height / 2 if measure == "root" else height)
    first, last = chart.span or (x[0], x[0])
    return replace(
        chart,
        traces=[mark, *chart.traces],
        span=chart.span if mark.key in chart.hidden else (min(first, x[0]), max(last, x[0])),
        remark=words,
        description=f"{chart.description} {words}",
    )


def measure_shown(chosen: ExploreSettings, rule_count: int) -> CurveMeasure:
    return chosen.measure or ("ratio" if rule_count > 1 else "merit")


def _about_curves(rules: Sequence[tuple[Record, Standing]]) -> Iterator[str]:
    """Yield a sentence for each way in which a curve may not be what the user expects."""
    if any(standing.stand_in for _, standing in rules):
        yield "Hollow markers are of a quicker search. Compare kinds, in Rules, makes real curves."
    if any(len(standing.curve) < len(record.curve) for record, standing in rules):
        yield "A lone marker is a rule for other weights, whose smaller sizes are slow to rebuild."


def _sobol_traces(study: Study, standings: Sequence[Standing], scale: _Scale) -> list[Trace]:
    """Return Sobol's curves, up to the largest m that any of the rules reaches."""
    own = {m: b for each in standings for m, b in each.sobol_curve.items()}
    plain = {m: b for each in standings for m, b in each.plain_sobol_curve.items()}
    best = {m: b for each in standings for m, b in each.best_sobol_curve.items()}
    if study.net.interlacing == 1:
        return [Trace.of("sobol", "Sobol'", STYLES["sobol"], scale.of(own, best))]
    return [
        Trace.of("plain-sobol", "Plain Sobol'", STYLES["sobol"], scale.of(plain, best)),
        Trace.of("sobol", "Interlaced Sobol'", STYLES["interlaced-sobol"], scale.of(own, best)),
    ]


def _slope_guide(study: Study, scale: _Scale) -> list[Trace]:
    """Return a line of the best possible slope, a little below the rule's last point."""
    anchor, is_root = scale.of(study.curve, {}), scale.measure == "root"
    if not anchor:
        return []
    m, decay = max(anchor), study.request.criterion.kernel.decay
    rate, ends = decay / 2 if is_root else decay, np.array([scale.first, scale.last], float)
    line = np.log10(anchor[m]) - np.log10(2 if is_root else 4) - rate * np.log10(2) * (ends - m)
    name = f"Slope N{ticks.raised(-round(rate))}" if rate == round(rate) else f"Slope −{rate:.3g}"
    return [Trace("slope", name, STYLES["guide"], ends, line, sets_range=False)]


def _check_trace(check: ScrambleCheck, study: Study, scale: _Scale) -> list[Trace]:
    def plotted(value: float) -> dict[int, float]:
        return scale.of({check.m: value}, study.best_sobol_curve)

    if not plotted(check.mean):
        return []
    edges = (max(check.mean + k * check.standard_error, check.mean / 100) for k in (-1, 1))
    band = np.log10([list(plotted(edge).values()) for edge in edges])
    name, style = f"{check.repeats:,} scrambles", Style("text", "ring", Qt.PenStyle.NoPen)
    return [replace(Trace.of("check", name, style, plotted(check.mean)), band=band)]


def _description(study: Study, measure: str, check: ScrambleCheck | None) -> str:
    request, sobol = study.request, "Sobol' points"
    if study.net.interlacing > 1:
        sobol = "the better of plain and interlaced Sobol' points"
    merit = wording.merit_in_words(request.criterion)
    what = {
        "merit": f"The {merit}",
        "root": f"The square root of the {merit}",
        "ratio": f"The {merit}, divided by that of {sobol},",
    }[measure]
    words = f"{what} against the number of points N, for s = {request.s:,} and the weights "
    words += f"{brief_weights(request.weights.text)}."
    if study.smaller_sizes():
        words += " Except for sequences, the points are constructed anew for each N."
    if measure != "ratio":
        words += " In brackets are the slopes, fitted to the larger half of the sizes."
    return f"{words} {wording.check_in_words(check)}" if check else words
