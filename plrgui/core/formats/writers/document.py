"""A net with what is known about it, ready to be written."""

import re
import textwrap
from dataclasses import dataclass

from plrgui.core.analysis.groups.faults import Faults
from plrgui.core.analysis.study import Study
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet, has_usable_halves, numbers_as_found
from plrgui.core.search.request import Request, request_behind, weights_argument
from plrgui.core.support.errors import InputError
from plrgui.core.support.shell import command_line
from plrgui.version import __version__

DEFAULT_PREFIX = "rule"
WHOLE_ONLY = "Use all of the points: a leading part of them is not balanced."
ORDERED = (
    "The points are ordered so that the first 2^k of them can be used alone, for every k.",
    "Only the whole net is tuned: such a part is often a little worse than as many of Sobol's.",
)
ORDERED_FROM = re.compile(r"Ordered from:((?:[ \t]+[0-9]{1,10}\b){1,64})")
"""The comment from which an ordered net's `numbers_as_found` are read back."""


@dataclass(frozen=True)
class Document:
    """What every writer is given: a net, its study, and the name of the file."""

    net: DigitalNet
    study: Study | None = None
    """The net's merits, or None where there are no weights to evaluate it under."""
    file_name: str = ""
    """The name is empty for text that goes to a pipe or the clipboard."""
    t_value: int | None = None
    """The t-value of the whole net, where it was asked for."""
    faults: Faults | None = None
    """Where the merit comes from, where that was asked for."""
    prefix: str = DEFAULT_PREFIX
    """The word with which the names in a C or R program begin."""

    @property
    def recipe(self) -> Request | None:
        return request_behind(self.net)

    @property
    def rule(self) -> PolynomialLatticeRule | None:
        return self.net if isinstance(self.net, PolynomialLatticeRule) else None

    def require_rule(self, format_name: str) -> PolynomialLatticeRule:
        if self.rule is None:
            raise InputError(
                f"The format {format_name} holds lattice rules only, and this is a general "
                "digital net, with matrices and no generating vector. Use dnet."
            )
        return self.rule

    def require_plain(self, format_name: str) -> None:
        if self.net.interlacing > 1:
            raise InputError(
                f"The format {format_name} has no place for the interlacing factor, so the file "
                "would read as other points. Use latnet, json or dnet."
            )

    def comments(self, mark: str, is_program: bool = False) -> str:
        """Return comment lines that record the weights, the search, the merit and the command."""
        kind = "A rule" if self.rule else "A net"
        lines = [
            f"{kind} of 2^{self.net.m} points in {self.net.s} dimensions, from plrgui {__version__}"
        ]
        if self.net.interlacing > 1:
            lines.append(f"Each coordinate interlaces {self.net.interlacing} components.")
        is_unordered = not self.rule and not has_usable_halves(self.net)
        if self.net.is_ordered:
            lines += ORDERED
            if not is_program:
                lines.append(f"Ordered from: {' '.join(map(str, numbers_as_found(self.net)))}")
        elif is_unordered:
            lines.append(WHOLE_ONLY)
        if study := self.study:
            weights, criterion = study.request.weights, study.request.criterion
            lines += textwrap.wrap(f"Weights: {weights.text}", 2000)
            lines.append(f"Search: {study.method()}")
            if criterion == DISCREPANCY:
                lines.append(f"Mean square weighted L2 discrepancy: B = {study.b!r}")
            else:
                lines += [f"Criterion: {criterion.name}", f"Merit: {study.b!r}"]
        if self.t_value is not None:
            lines.append(f"t-value: {self.t_value}")
        if self.recipe:
            lines.append(f"Rebuild: {self.recipe.command() or _why_no_rebuild(self.recipe)}")
            if is_unordered and self.recipe.command():
                lines.append(
                    "That gives the same points, ordered so that the first 2^k are usable."
                )
        if study and not (self.recipe and self.recipe.command()):
            lines.append(f"Check: {self._check(study.request, is_program)}")
        if is_program:
            lines.append("This program is free to use in any way, without credit or warranty.")
        return "".join(f"{mark} {line}\n" for line in lines)

    def _check(self, request: Request, is_program: bool) -> str:
        """Return the command that gives this merit again in the file's folder, or why none does."""
        if is_program:
            return "there is no command, since plrgui reads data files and not programs."
        if not self.file_name:
            return "there is no command until this is a file. Then evaluate it with plrgui."
        name = f"./{self.file_name}" if self.file_name.startswith("-") else self.file_name
        words = ["plrgui", "evaluate", name, "--weights", weights_argument(request.weights)]
        if request.criterion != DISCREPANCY:
            words += ["--criterion", request.criterion.name]
        return command_line(words) or (
            "there is no command, since the weights or this file's name do not fit one. "
            "Evaluate this file with plrgui."
        )


def _why_no_rebuild(recipe: Request) -> str:
    if recipe.base or recipe.start:
        return "there is no command, since the search began with given points."
    return "there is no command, since the request is too long for one. JSON keeps the request."
