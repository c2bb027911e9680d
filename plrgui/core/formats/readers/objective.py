"""The criterion and the weights that a file's comments say it was built for."""

import re
from typing import NamedTuple

from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.text.numbers import read_number
from plrgui.core.weights.reading import latnet
from plrgui.core.weights.reading.release_1_0 import saved_weights

_OUR_WEIGHTS = re.compile(r"^[#%] Weights: (.*)\s+[#%] Search: ", re.MULTILINE)
_OUR_CRITERION = re.compile(r"^[#%] Criterion: (\S+)", re.MULTILINE)
_COMMAND_LINE = re.compile(r"Input Command Line:(.*)")
_FIGURE = re.compile(r"\s(?:-f|--figure-of-merit)[\s=]+(?:CU:)?(\S+)")
_WEIGHTS = re.compile(r"\s(?:-w|--weights)[\s=]+([^-\s]\S*(?:\s+[^-\s]\S*)*)")
_WEIGHTS_POWER = re.compile(r"\s(?:-p[\s=]*|--weights-power[\s=]+)(\S+)")
_NORM = re.compile(r"\s(?:-q[\s=]*|--norm-type[\s=]+)(\S+)")
_SEARCH_OF_NETS = re.compile(r"\s(?:-t|--set-type)[\s=]+net\b")
_MULTILEVEL = re.compile(r"\s(?:-M|--multilevel)[\s=]+true")


class Objective(NamedTuple):
    """The weights and the criterion that a search minimised, both as text."""

    weights: str
    """The weights, or an empty text where they or the criterion have no equivalent here."""
    criterion: str = ""
    caveat: str = ""
    """Why the merit that the file states will not appear."""


def stated_objective(text: str, net: DigitalNet) -> Objective | None:
    if weights := _OUR_WEIGHTS.search(text):
        criterion = _OUR_CRITERION.search(text)
        ours = saved_weights(weights[1].strip(), net.s)
        return _checked(Objective(ours, criterion[1] if criterion else ""), net)
    if command := _COMMAND_LINE.search(text):
        return _checked(_of_latnet_builder(command[1], net.s), net)
    return None


def _of_latnet_builder(command: str, s: int) -> Objective:
    figure, power = _FIGURE.search(command), _power(command)
    parts = " ".join(_WEIGHTS.findall(command)).replace('"', "").split()
    if not figure or not parts or power is None:
        return Objective("")
    caveat = ""
    if _WEIGHTS_POWER.search(command) and _SEARCH_OF_NETS.search(command):
        caveat = "LatNet Builder ignores -p when it searches nets, and so do these weights."
    if _MULTILEVEL.search(command):
        caveat = "The merit that it states combines several sizes."
    elif figure[1].startswith("IC"):
        caveat = "LatNet Builder's IC has another constant, so its merit differs."
    return Objective(latnet.respelled(parts, s, power) or "", figure[1], caveat)


def _power(command: str) -> float | None:
    """Return the power q / p of LatNet Builder's weights. Its search for nets ignores -p."""
    given, norm = _WEIGHTS_POWER.search(command), _NORM.search(command)
    if not given or _SEARCH_OF_NETS.search(command):
        return 1.0
    p, q = (match and read_number(match[1].replace("inf", "1")) for match in (given, norm))
    return q / p if p and q and q / p > 0 else None


def _checked(objective: Objective, net: DigitalNet) -> Objective:
    try:
        criterion = find_criterion(objective.criterion or None, net.interlacing)
    except InputError:
        return Objective("")
    return objective._replace(criterion=criterion.name)
