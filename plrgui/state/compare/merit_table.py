"""The table of merits that Export table writes, made from rows of the table of rules."""

from collections.abc import Sequence

from plrgui import wording
from plrgui.core.formats.writers.merit_tables import Column, MeritTable
from plrgui.core.search.request import Request
from plrgui.core.support.phrases import clipped
from plrgui.state.compare.rivals import Standing
from plrgui.state.rules.history import Record, names_of


def merit_table(request: Request, rules: Sequence[tuple[Record, Standing]]) -> MeritTable:
    """The rules are judged by the request's weights and criterion, and come newest first.

    For each s there is Sobol', and then the rules from the oldest on.
    """
    columns = []
    for s in sorted({record.net.s for record, _ in rules}):
        group = [(record, standing) for record, standing in rules if record.net.s == s]
        columns += _sobol_columns(s, group)
        named = zip(group, names_of([record for record, _ in group]), strict=True)
        columns += [
            Column(name, s, standing.curve, standing.stand_in)
            for (record, standing), name in reversed(list(named))
        ]
    merit = wording.merit_in_words(request.criterion)
    return MeritTable(merit, clipped(request.weights.text, 120), columns)


def _sobol_columns(s: int, group: Sequence[tuple[Record, Standing]]) -> list[Column]:
    by_name: dict[str, dict[int, float]] = {"Sobol'": {}}
    for record, standing in group:
        own = record.net.interlacing
        by_name["Sobol'"] |= standing.sobol_curve if own == 1 else standing.plain_sobol_curve
        if own > 1:
            by_name.setdefault(f"Sobol', interlaced by {own}", {}).update(standing.sobol_curve)
    return [Column(name, s, merits) for name, merits in by_name.items() if merits]
