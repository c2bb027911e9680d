"""Short names for rules, made of what sets each apart from the others beside it."""

from collections import Counter
from collections.abc import Sequence

from plrgui.core.criteria.catalogue import short_name
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.search.request import request_behind
from plrgui.core.support.phrases import clipped
from plrgui.state.rules.rule_settings import RuleSettings

Named = tuple[RuleSettings, DigitalNet, str]
"""A rule's settings, its points, and the name that the user gave it, if any."""

_ONLY_IF_NEEDED = ("effort", "m", "s", "weights", "criterion")
"""These are added, in turn, to names that would otherwise be the same."""


def kind_name(settings: RuleSettings, net: DigitalNet) -> str:
    """What made these very points. An unfinished search does not pass for a finished one."""
    source, made = clipped(settings.base_name, 40), request_behind(net)
    if base := settings.base:
        is_extended = net.s > base.s or net.m > base.m
        return f"{source or 'Given points'}{', extended' if is_extended else ''}"
    search = made.search if made else SEARCHES[settings.search]
    name = f"{source}, improved" if source else search.short_label or search.label
    return name if made else f"{name}, unfinished"


def full_name(settings: RuleSettings, net: DigitalNet) -> str:
    """A name that needs no others beside it."""
    traits = _traits(settings, net)
    del traits["effort"]
    if settings.criterion == DISCREPANCY.name:
        del traits["criterion"]
    return ", ".join([kind_name(settings, net), *filter(None, traits.values())])


def short_names(rules: Sequence[Named]) -> list[str]:
    """Each rule's kind, and then only the traits in which the rules differ."""
    traits = [_traits(settings, net) for settings, net, _ in rules]
    # The weights of given points say only how they were once judged.
    built = [each for each, rule in zip(traits, rules, strict=True) if rule[0].base is None]
    varying = {key for each in built for key in each if each[key] != built[0][key]}
    if len({each["interlacing"] for each in traits}) > 1:
        varying.add("interlacing")
    usual = varying - {"effort", "m", "s"}
    shown = [usual & {"interlacing"} if settings.base else set(usual) for settings, _, _ in rules]

    def name(i: int) -> str:
        settings, net, given_name = rules[i]
        words = (text for key, text in traits[i].items() if text and key in shown[i])
        return given_name or ", ".join([kind_name(settings, net), *words])

    for key in _ONLY_IF_NEEDED:
        names = [name(i) for i in range(len(rules))]
        for i, own in enumerate(names):
            twins = (traits[k] for k, other in enumerate(names) if other == own)
            if any(twin[key] != traits[i][key] for twin in twins):
                shown[i].add(key)
    return _numbered([name(i) for i in range(len(rules))])


def _traits(settings: RuleSettings, net: DigitalNet) -> dict[str, str]:
    made, fixed = request_behind(net), settings.fixed
    has_effort = "effort" in (made.search.options if made else settings.options)
    is_usual = settings.criterion == DISCREPANCY.name
    return {
        "weights": clipped(settings.weights, 24),
        "m": f"m = {settings.m}",
        "s": f"s = {settings.s:,}",
        "criterion": "for B" if is_usual else f"for {short_name(settings.criterion)}",
        "interlacing": f"interlaced by {net.interlacing}" if net.interlacing > 1 else "",
        "effort": f"effort {settings.effort}" if has_effort else "",
        "start": "improved" if settings.start and not settings.base_name else "",
        "fixed": f"q{len(fixed)} = {fixed[-1]}" if fixed else "",
        "as_published": "as published" if settings.as_published else "",
        "modulus": f"p = {settings.modulus}" if settings.modulus else "",
        "distinct": "no repeats" if settings.distinct else "",
        "extensible": "extensible" if settings.extensible else "",
    }


def _numbered(names: list[str]) -> list[str]:
    """Names that are still the same get numbers, from the last, which is the oldest."""
    total, left = Counter(names), Counter(names)
    numbered = []
    for name in names:
        numbered.append(f"{name} ({left[name]})" if total[name] > 1 else name)
        left[name] -= 1
    return numbered
