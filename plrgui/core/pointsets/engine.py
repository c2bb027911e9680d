"""A rule as a SciPy QMC engine."""

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike
from scipy.stats import qmc

from plrgui.core.pointsets.nets import DigitalNet, has_usable_halves, sampler
from plrgui.core.pointsets.scrambling import (
    Sampler,
    Scramble,
    Seed,
    dtype_name,
    rounded_down,
    scramble_name,
)
from plrgui.core.pointsets.sobol import sobol_net
from plrgui.core.support.arrays import Floats
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M, whole_number

_VALUES_AHEAD = 2**14


class PolynomialLatticeEngine(qmc.QMCEngine):
    """The scrambled points of a rule or digital net, in place of `scipy.stats.qmc.Sobol`.

    Of a sequence, draw any power of two. Of a tuned net that `is_ordered`, the first 2^k points can
    be used alone too, though they are often a little worse than as many of Sobol's. Of any other
    rule or net, draw all 2^m points at once: a part is not balanced.

    Parameters
    ----------
    rule : DigitalNet
        The points to draw from. Only SciPy itself may leave this out.
    scramble : str or bool, default "owen"
        As in `DigitalNet.points`. True is Owen's scramble, and False is none.
    rng : int or numpy.random.Generator, optional
        The seed. The same one gives the points of `rule.points`.
    seed : int, optional
        SciPy's older name for `rng`.
    dtype : str, default "float64"
        As in `DigitalNet.points`.
    bits : int, optional
        As in `qmc.Sobol`, from 1 to 64: the points are rounded down to that many binary digits, and
        there are at most 2^bits of them. By default they keep all 53 digits of a double.
    d : int, optional
        The rule's s. SciPy's distributions pass 1, to make engines of one coordinate.
    optimization : None, optional
        SciPy passes this. Any other value would move the points off the net.
    _after : PolynomialLatticeEngine, optional
        `scipy.integrate.qmc_quad` passes the engine that it has just drawn from. Leave it out.

    Raises
    ------
    InputError
        If an argument is not usable, or more points are drawn than the rule has.

    Examples
    --------
    >>> from plrgui.core import construct
    >>> PolynomialLatticeEngine(construct(6, 3, "1"), rng=7).random_base2(6).shape
    (64, 3)
    """

    bits: int | None = None
    _dtype, _last_count, _follows_an_estimate = "float64", 0, False
    _ahead: tuple[Sampler | None, int, Floats] = None, 0, np.empty(0)
    """A scramble, and some of its points from a given number on, for drawing one at a time."""

    def __init__(
        self,
        rule: DigitalNet | None = None,
        *,
        scramble: Scramble = "owen",
        rng: Seed | np.random.RandomState = None,
        seed: Seed | np.random.RandomState = None,
        dtype: DTypeLike = "float64",
        bits: int | None = None,
        d: int | None = None,
        optimization: None = None,
        _after: "PolynomialLatticeEngine | None" = None,
    ) -> None:
        if _after is not None:
            _after._end_estimate()
        if rule is None and d == 1:
            # Any one coordinate of any rule is an even grid, and this is that grid for every m.
            rule = sobol_net(MAX_NET_M, 1)
        if not isinstance(rule, DigitalNet):
            raise InputError("The engine needs a rule, from `construct` or `load`.")
        if d not in (None, rule.s):
            raise InputError(
                f"d must be the rule's s, {rule.s:,}. Use rule.leading(s=d) for fewer."
            )
        if optimization is not None:
            raise InputError("`optimization` would move the points off the net: leave it out.")
        if rng is not None and seed is not None:
            raise InputError("Give either `rng` or `seed`, not both.")
        if bits is not None:
            fewest = 1 if has_usable_halves(rule) else rule.m
            self.bits = whole_number(bits, "For these points, bits", fewest, 64, "bits")
            rule = rule.leading(m=min(rule.m, self.bits))
        source = seed if rng is None else rng
        if isinstance(source, np.random.RandomState):
            source = int(source.randint(2**31 - 1))
        self.rule, self.scramble = rule, scramble
        self._dtype = dtype_name(dtype)
        self._sampler = self._first_sampler = sampler(rule, scramble, source)
        super().__init__(d=rule.s, rng=np.random.default_rng(source))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "scramble" not in state:  # release 1.0 pickled it
            self.scramble, self._first_sampler = state["_init_quad"]["scramble"], self._sampler

    def random_base2(self, m: int) -> Floats:
        """Draw the next 2^m points. With those drawn before, they must make a power of two."""
        count = 2 ** whole_number(m, "m", 0, MAX_NET_M)
        total = int(self.num_generated) + count
        if total.bit_count() > 1:
            raise InputError(
                f"{self.num_generated:,} points are used, and 2^{m} more would make {total:,}, "
                "which is not a power of two. Use random() if that is meant."
            )
        return self.random(count)

    def fast_forward(self, n: object) -> Self:
        self.num_generated += self._within_rule(n)
        self._follows_an_estimate = False
        return self

    def reset(self) -> Self:
        super().reset()
        self._sampler, self._last_count, self._follows_an_estimate = self._first_sampler, 0, False
        return self

    def _random(self, n: object = 1, *, workers: object = 1) -> Floats:
        if self._follows_an_estimate:
            self._follows_an_estimate = False
            # The rest of this scramble is balanced only for a count that divides those used.
            if self.num_generated % max(1, whole_number(n, "n", 0, 2**62)):
                self._take_a_new_scramble()
        start = self.num_generated
        of_sampler, first, ahead = self._ahead
        is_ready = of_sampler is self._sampler and 0 <= start - first < len(ahead)
        if is_ready and type(n) is int and n == 1:
            self._last_count = 1
            return ahead[start - first : start - first + 1].copy()
        count = self._last_count = self._within_rule(n)
        advice = self._advice(count)
        if advice and count:
            warnings.warn(f"These {count:,} points are not balanced. {advice}", stacklevel=3)
        if count != 1:
            return self._points(start, count)
        count = min(max(1, _VALUES_AHEAD // self.rule.s), 2**self.rule.m - start, start + 1)
        ahead = self._points(start, count)
        self._ahead = self._sampler, start, ahead
        return ahead[:1].copy()

    def _points(self, start: int, count: int) -> Floats:
        points = self._sampler.points(start, count)
        if self.bits is not None:
            points = np.floor(points * 2.0**self.bits) / 2.0**self.bits
        return rounded_down(points, self._dtype)

    @property
    def _init_quad(self) -> dict[str, object]:
        """The arguments with which `qmc_quad` makes its next engine, after each estimate."""
        name = scramble_name(self.scramble)
        scramble = "owen" if name == "none" else name
        precision = {"dtype": self._dtype, "bits": self.bits}
        return {"rule": self.rule, "scramble": scramble, "_after": self, **precision}

    def _end_estimate(self) -> None:
        """Refuse a part of a rule, and give a used-up engine a new scramble for the next call.

        The making of the next engine is our one sign of being used by `qmc_quad`.
        """
        total, count = 2**self.rule.m, self._last_count
        if not has_usable_halves(self.rule) and 0 < count < total:
            self.num_generated -= count
            self._last_count = 0
            raise InputError(
                f"qmc_quad took {count:,} of these {total:,} points, and a part of a lattice rule "
                f"or of an unordered net can be worse than Monte Carlo. Pass n_points={total}, or "
                'construct with search="sequence".'
            )
        self._follows_an_estimate = True
        if self.num_generated + count > total:
            self._take_a_new_scramble()

    def _take_a_new_scramble(self) -> None:
        self._sampler = sampler(self.rule, self.scramble, self.rng.spawn(1)[0])
        self.num_generated = 0

    def _advice(self, count: int) -> str:
        """Say what to draw instead if the next `count` points are not balanced, or return ""."""
        total = 2**self.rule.m
        if not has_usable_halves(self.rule):
            return "" if count == total else f"Draw the whole rule, all {total:,} points, at once."
        is_balanced = count.bit_count() == 1 and self.num_generated % count == 0
        return "" if is_balanced else "Draw a power of two, from a multiple of it."

    def _within_rule(self, n: object) -> int:
        count, total = whole_number(n, "n", 0, 2**62), 2**self.rule.m
        if self.num_generated + count > total:
            remedy = (
                "Call reset()" if count <= total else f"Ask for {total} (n_points, in qmc_quad)"
            )
            raise InputError(
                f"The rule has 2^{self.rule.m} = {total:,} points and {self.num_generated:,} are "
                f"used, so there are not {count:,} more. {remedy}, or construct a larger m."
            )
        return count
