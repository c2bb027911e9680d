"""Arrays held as sign and logarithm, for formulas whose steps leave the range of a double."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plrgui.core.support import elementary
from plrgui.core.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Wide:
    """An array as signs and logs. Zero has the log -inf, so callers silence NumPy's warnings."""

    sign: Floats
    log: Floats

    @classmethod
    def of(cls, values: ArrayLike) -> "Wide":
        plain = np.asarray(values, np.float64)
        return cls(np.sign(plain), elementary.log(np.abs(plain)))

    def plain(self) -> Floats:
        return self.sign * elementary.exp(self.log)

    def factorial(self) -> "Wide":
        return Wide(np.ones_like(self.log), log_factorial(self.plain()))

    def __neg__(self) -> "Wide":
        return Wide(-self.sign, self.log)

    def __pos__(self) -> "Wide":
        return self

    def __mul__(self, other: "Wide") -> "Wide":
        return Wide(self.sign * other.sign, self.log + other.log)

    def __truediv__(self, other: "Wide") -> "Wide":
        return Wide(self.sign * np.where(other.sign, other.sign, 1), self.log - other.log)

    def __add__(self, other: "Wide") -> "Wide":
        top = np.maximum(self.log, other.log)
        top = np.where(np.isfinite(top), top, 0)
        total = Wide(self.sign, self.log - top).plain() + Wide(other.sign, other.log - top).plain()
        return Wide(np.sign(total), top + elementary.log(np.abs(total)))

    def __sub__(self, other: "Wide") -> "Wide":
        return self + -other

    def __pow__(self, other: "Wide") -> "Wide":
        exponent = other.plain()
        # Going through the logarithm leaves a whole exponent slightly off.
        whole = np.round(exponent)
        exponent = np.where(np.abs(exponent - whole) <= 1e-14 * np.abs(whole), whole, exponent)
        sign = np.where(self.sign == 0, 1.0, self.sign) ** exponent
        return Wide(sign, np.where(exponent == 0, 0.0, self.log * exponent))


def log_factorial(values: Floats) -> Floats:
    from scipy.special import gammaln

    # SciPy takes its logarithms from the system, so the last digits may differ between machines.
    return elementary.rounded(np.where(values >= 0, gammaln(values + 1), np.nan), 46)
