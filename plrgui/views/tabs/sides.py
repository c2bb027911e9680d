"""The names and the styles of the two sets of points that Explore shows side by side."""

from collections.abc import Sequence

from plrgui.core.analysis.projections import INDEPENDENT
from plrgui.core.support.phrases import clipped
from plrgui.state.explore.pictures import Side
from plrgui.state.rules.history import names_of
from plrgui.views.figures import charts
from plrgui.views.figures.styles import STYLES, Style, rule_style

LONGEST_NAME = 60


def look_of(sides: Sequence[Side], place: int) -> tuple[str, Style]:
    """Return the name and the style of the side at this place."""
    side = sides[place]
    if side.scramble == INDEPENDENT:
        return "Random points", STYLES["monte-carlo"]
    if side.record is None:
        return charts.sobol_title(side.net), STYLES["sobol"]
    records = [each.record for each in sides if each.record]
    is_twice = len(records) > 1 and records[0].is_same_result(records[1])
    name = names_of(records[:1])[0] if is_twice else names_of(records)[place]
    if side.scramble != sides[0].scramble:
        name += ", unscrambled"
    return clipped(name, LONGEST_NAME), rule_style(side.record.colour)
