"""A net with what is known about it, ready to be written."""

import shlex
import textwrap
from dataclasses import dataclass

from plrgui import __version__
from plrgui.core.analysis.study import Study
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.request import Request, request_behind, weights_argument
from plrgui.core.support.errors import InputError

WHOLE_ONLY = "Use all of the points: a leading part of them is not balanced."


@dataclass(frozen=True)
class Document:
    net: DigitalNet
    study: Study | None = None
    """None where there are no weights to evaluate it under."""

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

    def comments(self, mark: str) -> str:
        """Comment lines that record the weights, the search, the merit and the command."""
        kind = "A rule" if self.rule else "A net"
        lines = [
            f"{kind} of 2^{self.net.m} points in {self.net.s} dimensions, from plrgui {__version__}"
        ]
        if self.net.interlacing > 1:
            lines.append(f"Each coordinate interlaces {self.net.interlacing} components.")
        if not self.rule and not self.net.leading_points_are_usable:
            lines.append(WHOLE_ONLY)
        if study := self.study:
            weights, criterion = study.request.weights, study.request.criterion
            lines += textwrap.wrap(f"Weights: {weights.text}", 2000)
            lines.append(f"Search: {study.method()}")
            options = []
            if criterion == DISCREPANCY:
                lines.append(f"Mean square weighted L2 discrepancy: B = {study.b!r}")
            else:
                lines += [f"Criterion: {criterion.name}", f"Merit: {study.b!r}"]
                options = ["--criterion", criterion.name]
            if self.recipe is None:
                words = ["plrgui", "evaluate", "FILE", "--weights", weights_argument(weights)]
                lines.append(f"Check: {shlex.join(words + options)}")
        if self.recipe:
            lines.append(f"Rebuild: {self.recipe.command()}")
        return "".join(f"{mark} {line}\n" for line in lines)
