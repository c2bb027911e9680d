"""A net with what is known about it, ready to be written."""

import shlex
import textwrap
from dataclasses import dataclass

from plrgui import __version__
from plrgui.core.analysis.study import Study
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.request import Request, request_behind, weights_argument
from plrgui.core.support.errors import InputError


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
                "digital net. Use dnet."
            )
        return self.rule

    def comments(self, mark: str) -> str:
        """Comment lines that record the weights, the search, B and the command."""
        kind = "A rule" if self.rule else "A net"
        lines = [
            f"{kind} of 2^{self.net.m} points in {self.net.s} dimensions, from plrgui {__version__}"
        ]
        if study := self.study:
            weights = study.request.weights
            lines += textwrap.wrap(f"Weights: {weights.text}", 2000)
            lines.append(f"Search: {study.method()}")
            lines.append(f"Mean square weighted L2 discrepancy: B = {study.b!r}")
            if self.recipe is None:
                words = ["plrgui", "evaluate", "FILE", "--weights", weights_argument(weights)]
                lines.append(f"Check: {shlex.join(words)}")
        if self.recipe:
            lines.append(f"Rebuild: {self.recipe.command()}")
        return "".join(f"{mark} {line}\n" for line in lines)
