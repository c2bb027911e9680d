"""The settings with which given points are studied, or tuned further."""

from dataclasses import replace

from plrgui.core.analysis.study import Study
from plrgui.core.criteria.catalogue import default_criterion, short_name
from plrgui.core.formats.readers.objective import Objective
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.pointsets.polynomials import default_modulus
from plrgui.core.search.catalogue import search_to_improve
from plrgui.core.search.request import DEFAULT_EFFORT, DEFAULT_SEARCH
from plrgui.core.support.limits import MAX_M
from plrgui.core.support.phrases import clipped
from plrgui.state.rules.rule_settings import RuleSettings

_FIRST_M_OF_A_NET = 20
_LOG_FIRST_VALUES = 28
"""Files of direction numbers have thousands of coordinates, and open with fewer points."""


def choices(
    present: RuleSettings,
    net: DigitalNet,
    name: str,
    own: Objective | None,
    built_for: Objective | None,
) -> list[RuleSettings]:
    """Return settings with which to study a given net, with the preferred ones first.

    There are several, since the present weights may not fit the net, which must be shown anyway.
    """
    quick_m = min(_FIRST_M_OF_A_NET, _LOG_FIRST_VALUES - net.s.bit_length())
    m = min(net.m, quick_m) if net.leading_points_are_usable else net.m
    settings = present.changed(m=m, s=net.s, interlacing=net.interlacing, base=net, base_name=name)
    usual = Objective(RuleSettings().weights, default_criterion(net.interlacing))
    criterion = settings.criterion
    if net.interlacing == 1 and criterion == default_criterion(present.interlacing):
        criterion = usual.criterion  # the present one came with the interlacing
    return [
        replace(settings, weights=objective.weights, criterion=objective.criterion)
        for objective in (own, Objective(settings.weights, criterion), built_for, usual)
        if objective
    ]


def to_improve(settings: RuleSettings, study: Study) -> RuleSettings:
    """Return the settings that tune the study's net, given those that it was made with."""
    start = study.net.leading(min(study.net.m, MAX_M))
    tuned = replace(settings, m=start.m, search=search_to_improve(study.net), base=None, fixed=())
    # A tuned net starts from the paper's rule anyway, and so keeps its bound and its command.
    is_plain_cbc = settings.search == DEFAULT_SEARCH and not (
        settings.modulus or settings.as_published
    )
    return replace(tuned, start=None if is_plain_cbc and study.request.has_bound else start)


def change_in_words(before: RuleSettings, after: RuleSettings) -> str:
    """Return a sentence on how opening points changed the weights or the criterion, if it did."""
    changes = []
    if after.weights != before.weights:
        changes.append(f"the weights to {clipped(after.weights, 40)}")
    if after.criterion != before.criterion:
        changes.append(f"the criterion to {short_name(after.criterion)}")
    return f"Opening these points changed {' and '.join(changes)}." if changes else ""


def with_fixed(settings: RuleSettings, modulus: int, fixed: tuple[int, ...]) -> RuleSettings:
    """Return the settings with which CBC finishes a vector that begins with these components."""
    is_automatic = settings.as_published or modulus == default_modulus(settings.m)
    return replace(
        settings,
        search=DEFAULT_SEARCH,
        effort=DEFAULT_EFFORT,
        modulus="" if is_automatic else str(modulus),
        fixed=fixed,
        base=None,
        start=None,
        base_name="",
    )
