"""The table of merits that Export table writes, made from rows of the table of rules."""

from collections.abc import Sequence

from plrgui import wording
from plrgui.core.formats.writers.merit_tables import Column, MeritTable
from plrgui.core.search.request import Request
from plrgui.state.compare.rivals import Standing
from plrgui.state.rules.history import Record, names_of
from plrgui.state.rules.rule_settings import RuleSettings


def merit_table(request: Request, rules: Sequence[tuple[Record, Standing]]) -> MeritTable:
    """Return the merits of the rules, given newest first, by the request's weights and criterion.

    For each s there is Sobol', and then the rules from the oldest on.
    """
    columns, judged_by = [], RuleSettings.of(request, "")
    for s in sorted({record.net.s for record, _ in rules}):
        group = [(record, standing) for record, standing in rules if record.net.s == s]
        columns += _sobol_columns(s, group)
        named = zip(group, names_of([record for record, _ in group], judged_by), strict=True)
        for (record, standing), name in reversed(list(named)):
            stand_in, sobol = wording.stand_in_words(standing.stand_in), standing.best_sobol_curve
            columns.append(
                Column(name, s, standing.curve, stand_in, sobol, record.settings.weights)
            )
    return MeritTable(wording.merit_in_words(request.criterion), request.weights.text, columns)


def _sobol_columns(s: int, group: Sequence[tuple[Record, Standing]]) -> list[Column]:
    by_name: dict[str, dict[int, float]] = {"Sobol'": {}}
    for record, standing in group:
        own = record.net.interlacing
        by_name["Sobol'"] |= standing.sobol_curve if own == 1 else standing.plain_sobol_curve
        if own > 1:
            by_name.setdefault(f"Sobol', interlaced by {own}", {}).update(standing.sobol_curve)
    return [Column(name, s, merits) for name, merits in by_name.items() if merits]
