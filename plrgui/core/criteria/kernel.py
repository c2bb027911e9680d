"""The one form that every criterion has.

With z the number of leading zero digits of x, psi(x) = 1 - (2 - q) q^z. A coordinate with the
components x_1, ..., x_d has K = scale * (prod_r (1 + delta_r psi(x_r)) - 1), and

    merit = sum_u gamma_u (mean_n prod_{j in u} (offset + K_nj) - offset^|u|).
"""

import math
from typing import NamedTuple

import numpy as np

from plrgui.core.support.arrays import Floats


class Kernel(NamedTuple):
    """The constants of the function K, which this module's docstring defines."""

    q: float
    deltas: tuple[float, ...]
    scale: float
    offset: float = 0.0
    first: tuple["Kernel", ...] = ()
    """The kernels of the first coordinates, where those have deltas and scales of their own."""

    def of(self, j: int) -> "Kernel":
        """Return the kernel of coordinate j, counted from 0."""
        return self.first[j] if j < len(self.first) else self

    @property
    def largest(self) -> float:
        """The largest value of K, which it takes at the origin."""
        excess = 0.0
        for delta in self.deltas:
            excess += delta * (1 + excess)
        return self.scale * excess

    @property
    def decay(self) -> float:
        """The exponent of the best possible rate: the merit falls like N^-decay."""
        return math.log2(2 / self.q)

    def coefficients(self, digits: int) -> Floats:
        """Return psi's Walsh coefficients by their last digit, and then what later zeros add."""
        powers = np.cumprod([1.0, *[self.q / 2] * digits])
        return np.append((1 - self.q) * powers[:-1], powers[-1])
