"""The one place where rules get their names, for every heading, legend, caption and table.

A bare kind, such as "CBC", always means the plain search. Whatever departs from it is part of the
name. The weights, the criterion, the effort and the size are added where they set a rule apart.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from plrgui.core.criteria.catalogue import short_name
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.search.request import request_behind
from plrgui.core.support.phrases import brief_weights, clipped
from plrgui.state.rules.rule_settings import RuleSettings

_PURPOSE = ("criterion", "weights")
_ONLY_IF_NEEDED = ("effort", "m", "s", "weights", "criterion")
"""These are added, in turn, to names that would otherwise be the same."""


class Named(NamedTuple):
    """A rule's settings, its points if it has been built, and any name that the user gave it."""

    settings: RuleSettings
    net: DigitalNet | None = None
    given_name: str = ""


def rule_names(
    rules: Sequence[Named], judged_by: RuleSettings | None = None, always: Sequence[str] = ()
) -> list[str]:
    """Return a name for each rule that tells it from the others.

    Where a caption states the weights and the criterion, give them as `judged_by`: a rule that was
    built for others then says so. `always` lists traits that every name has, such as "m".
    """
    traits = [_traits(rule) for rule in rules]
    # The weights of given points say only how they were once judged.
    built = [i for i, rule in enumerate(rules) if rule.settings.base is None]
    shown = [set(always) for _ in rules]
    for key in _PURPOSE:
        purposes = {getattr(rules[i].settings, key) for i in built}
        for i in built:
            own = getattr(rules[i].settings, key)
            differs = own != getattr(judged_by, key) if judged_by else len(purposes) > 1
            if differs:
                shown[i].add(key)

    def names() -> list[str]:
        return [_name(*parts) for parts in zip(rules, traits, shown, strict=True)]

    for key in _ONLY_IF_NEEDED:
        if len(set(so_far := names())) == len(rules):
            return so_far
        variants = Counter(
            name for name, _ in set(zip(so_far, (x[key] for x in traits), strict=True))
        )
        for i, name in enumerate(so_far):
            if variants[name] > 1:
                shown[i].add(key)
    return _numbered(names())


def departures(settings: RuleSettings) -> list[str]:
    """Return a phrase for each way in which the settings depart from the plain search."""
    fixed, options = settings.fixed, settings.options if settings.base is None else frozenset()
    is_as_published = settings.as_published and "as_published" in options
    phrases = {
        "improved": settings.start is not None and not settings.base_name,
        f"steered to q{len(fixed)} = {fixed[-1] if fixed else 0}": bool(fixed),
        "as in the paper's tables": is_as_published,
        f"modulus {settings.modulus}": bool(settings.modulus) and not is_as_published,
        "no repeated components": settings.distinct and "distinct" in options,
        "extensible": settings.extensible and "extensible" in options,
        f"interlaced by {settings.interlacing}": settings.interlacing > 1,
    }
    return [phrase for phrase, applies in phrases.items() if applies]


def _name(rule: Named, traits: dict[str, str], shown: set[str]) -> str:
    if rule.given_name:
        return rule.given_name
    kind, *remarks = _kind(rule)
    if purpose := " and ".join(traits[key] for key in _PURPOSE if key in shown):
        kind += f" for {purpose}"
    details = (traits[key] for key in ("effort", "m", "s") if key in shown and traits[key])
    return ", ".join([kind, *remarks, *departures(rule.settings), *details])


def _kind(rule: Named) -> list[str]:
    """Return what made these very points. An unfinished search does not pass for a finished one."""
    settings, net, _ = rule
    source, made = clipped(settings.base_name, 40), net and request_behind(net)
    if base := settings.base:
        is_extended = settings.s > base.s or settings.m > base.m
        name = source or "Given points"
        return [name, "extended"] if is_extended else [name]
    search = made.search if made else SEARCHES[settings.search]
    words = [source, "improved"] if source else [search.short_label or search.label]
    return words if made or net is None else [*words, "unfinished"]


def _traits(rule: Named) -> dict[str, str]:
    settings, made = rule.settings, rule.net and request_behind(rule.net)
    has_effort = "effort" in (made.search.options if made else settings.options)
    is_usual = settings.criterion == DISCREPANCY.name
    return {
        "weights": f"weights {brief_weights(settings.weights)}",
        "criterion": "B" if is_usual else short_name(settings.criterion),
        "effort": f"effort {settings.effort}" if has_effort else "",
        "m": f"m = {settings.m}",
        "s": f"s = {settings.s:,}",
    }


def _numbered(names: list[str]) -> list[str]:
    """Number the names that are still the same, from the last, which is the oldest."""
    total, left = Counter(names), Counter(names)
    numbered = []
    for name in names:
        numbered.append(f"{name} ({left[name]})" if total[name] > 1 else name)
        left[name] -= 1
    return numbered
