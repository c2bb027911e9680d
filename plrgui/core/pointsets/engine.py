"""A rule as a SciPy QMC engine."""

import warnings
from typing import Self

import numpy as np
from scipy.stats import qmc

from plrgui.core.pointsets.nets import DigitalNet, sampler
from plrgui.core.pointsets.scrambling import Seed
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import whole_number


class PolynomialLatticeEngine(qmc.QMCEngine):
    """The scrambled points of a rule or digital net, for SciPy's QMC functions.

    With the same `rng` they are those of `rule.points`. Draw all 2^m at once: a part of a lattice
    rule is not balanced. `seed` is SciPy's older name for `rng`.

    >>> from plrgui.core import construct
    >>> PolynomialLatticeEngine(construct(6, 3, "1"), rng=7).random(64).shape
    (64, 3)
    """

    def __init__(
        self,
        rule: DigitalNet,
        *,
        scramble: str | None = "owen",
        rng: Seed | np.random.RandomState = None,
        seed: Seed | np.random.RandomState = None,
    ) -> None:
        if not isinstance(rule, DigitalNet):
            raise InputError("The engine needs a rule, from `construct` or `load`.")
        if rng is not None and seed is not None:
            raise InputError("Give either `rng` or `seed`, not both.")
        source = seed if rng is None else rng
        if isinstance(source, np.random.RandomState):
            source = int(source.randint(2**31 - 1))
        self.rule = rule
        self._sampler = sampler(rule, scramble, source)
        # `qmc_quad` makes fresh scrambles as type(self)(seed=..., **self._init_quad).
        self._init_quad = {
            "rule": rule,
            "scramble": "owen" if scramble in (None, "none") else scramble,
        }
        super().__init__(d=rule.s, rng=np.random.default_rng(source))

    def _random(self, n: object = 1, *, workers: object = 1) -> Floats:
        count = self._within_rule(n)
        advice = self._advice(count)
        if advice and count:
            warnings.warn(f"These {count:,} points are not balanced. {advice}", stacklevel=3)
        return self._sampler.points(self.num_generated, count)

    def fast_forward(self, n: object) -> Self:
        self.num_generated += self._within_rule(n)
        return self

    def _advice(self, count: int) -> str:
        """What to draw instead, if the next `count` points are not balanced."""
        total = 2**self.rule.m
        if not self.rule.leading_points_are_usable:
            return "" if count == total else f"Draw the whole rule, all {total:,} points, at once."
        is_balanced = count.bit_count() == 1 and self.num_generated % count == 0
        return "" if is_balanced else "Draw a power of two, from a multiple of it."

    def _within_rule(self, n: object) -> int:
        count, total = whole_number(n, "n", 0, 2**62), 2**self.rule.m
        if self.num_generated + count > total:
            raise InputError(
                f"The rule has 2^{self.rule.m} = {total:,} points and {self.num_generated:,} are "
                f"used, so there are not {count:,} more. Call reset(), or construct a larger m."
            )
        return count
