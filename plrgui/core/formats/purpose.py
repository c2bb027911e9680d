"""The criterion and the weights that a file's comments say it was built for."""

import re
from typing import NamedTuple

from plrgui.core.criteria.catalogue import find_criterion
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.support.errors import InputError
from plrgui.core.weights import latnet

_OUR_WEIGHTS = re.compile(r"^[#%] Weights: (.*)\s+[#%] Search: ", re.MULTILINE)
_OUR_CRITERION = re.compile(r"^[#%] Criterion: (\S+)", re.MULTILINE)
_COMMAND_LINE = re.compile(r"Input Command Line:(.*)")
_FIGURE = re.compile(r"\s(?:-f|--figure-of-merit)[\s=]+(?:CU:)?(\S+)")
_WEIGHTS = re.compile(r"\s(?:-w|--weights)[\s=]+(\S+)(?=\s+-|\s*$)")
_WEIGHTS_POWER = re.compile(r"\s(?:-p|--weights-power)[\s=]")
_MULTILEVEL = re.compile(r"\s(?:-M|--multilevel)[\s=]+true")


class Purpose(NamedTuple):
    weights: str
    """Empty where they, or the criterion, have no equivalent here."""
    criterion: str = ""
    caveat: str = ""
    """Why the merit that the file states will not appear."""


def stated_purpose(text: str, net: DigitalNet) -> Purpose | None:
    if weights := _OUR_WEIGHTS.search(text):
        criterion = _OUR_CRITERION.search(text)
        return _checked(Purpose(weights[1].strip(), criterion[1] if criterion else ""), net)
    if command := _COMMAND_LINE.search(text):
        return _checked(_of_latnet_builder(command[1], net.s), net)
    return None


def _of_latnet_builder(command: str, s: int) -> Purpose:
    figure, weights = _FIGURE.search(command), _WEIGHTS.findall(command)
    if not figure or len(weights) != 1 or _WEIGHTS_POWER.search(command):
        return Purpose("")
    caveat = ""
    if _MULTILEVEL.search(command):
        caveat = "The merit that it states combines several sizes."
    elif figure[1].startswith("IC"):
        caveat = "LatNet Builder's IC has another constant, so its merit differs."
    return Purpose(latnet.respelled(weights[0], s) or "", figure[1], caveat)


def _checked(purpose: Purpose, net: DigitalNet) -> Purpose:
    try:
        criterion = find_criterion(purpose.criterion or None, net.interlacing)
    except InputError:
        return Purpose("")
    return purpose._replace(criterion=criterion.name)
