"""What Steps says about its winner, a candidate, the rule on show, and a change to that rule."""

from plrgui import wording
from plrgui.core.analysis.candidates import CbcStep
from plrgui.core.analysis.groups import in_words
from plrgui.state.explore.steps import StepChange
from plrgui.views import naming
from plrgui.views.figures.candidates import component_name


def about_winner(step: CbcStep, has_bound: bool) -> str:
    words = _spelled(step, step.winner)
    if step.ties == step.count - 1:
        return f"{words}. All candidates are equally good here."
    standing = wording.comparison(step.merit_of(step.winner), step.average, "the average")
    proof = " The proven bound needs no more than the average." if has_bound else ""
    return f"{words}, {standing}.{proof}"


def about_candidate(step: CbcStep, q: int) -> str:
    return f"{_spelled(step, q)}, {_standing(step, q)}."


def about_rule(step: CbcStep) -> str:
    words = f"It has {step.own}, whose merit is {_standing(step, step.own)}."
    if step.own == step.winner:
        words = f"It has the winner, {step.own}."
    if step.group and not step.can_mend:
        words += f" No candidate here gives {in_words.group(step.group)} a lower t-value."
    return words


def about_change(change: StepChange, symbol: str) -> str:
    (before, after), (old, new) = change.merits, change.faults
    side = "rose" if after > before else "fell"
    sentences = [f"{symbol} {side} by {in_words.share(abs(after / before - 1))}, to {after:.4e}."]
    if change.group:
        was, now = change.t_values
        sentences.append(f"{in_words.group(change.group)} went from t = {was} to t = {now}.")
    uneven = new.most_uneven
    sentences.append(
        f"The highest t was {old.most_uneven.t}, and is now {uneven.t}, "
        f"in {in_words.group(uneven.coordinates)}."
    )
    if worst := new.worst:
        share = in_words.share(new.share(worst))
        sentences.append(f"The worst group is {in_words.group(worst.coordinates)}, with {share}.")
    return " ".join(sentences)


def best_rows(step: CbcStep, count: int) -> list[list[str]]:
    """Return the rank, the polynomial, the excess and any t-value of the best candidates."""
    return [
        [
            f"{step.ranks[place]:,}",
            str(q),
            f"{100 * step.excess[place]:.3g}%",
            "" if step.t_values is None else str(step.t_values[place]),
        ]
        for place, q in enumerate(step.listed[:count].tolist())
    ]


def _spelled(step: CbcStep, q: int) -> str:
    polynomial = f" = {naming.polynomial(q)}" if q > 1 else ""
    return f"{component_name(step)} = {q}{polynomial}. Its merit is {step.merit_of(q):.4e}"


def _standing(step: CbcStep, q: int) -> str:
    merit, rank = step.merit_of(q), step.ranks[step.place_of(q) or 0]
    if step.is_tied(merit):
        return "the same as the winner's"
    excess = merit / step.merit_of(step.winner) - 1
    words = wording.comparison(merit, step.merit_of(step.winner), "the winner's")
    if 0 < excess < 0.001:  # the best candidates differ by less than `comparison` tells apart
        words = f"{in_words.share(excess)} above the winner's"
    words += f" (rank {rank:,} of {step.count:,})"
    return f"{words}, but it would be a repeat" if excess < 0 else words
