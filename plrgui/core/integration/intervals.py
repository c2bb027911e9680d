"""A 95% interval from a few scrambles, with guards for where their spread is too small.

Every array has the outputs along its last axis.
"""

import math
from typing import NamedTuple

import numpy as np

from plrgui.core.functions.sampling import is_flat, quantile, spread
from plrgui.core.support.arrays import Booleans, Floats

_UNSEEN = 3.0
"""What none of n points has shown may still have the probability 3 / n, at 95%."""
_HEAVY = 12.0
"""Tails are heavy if a value is this many mean deviations from the centre."""
_LARGEST_TERMS, _MOST_WIDENING = 4.0, 3.0
"""With heavy tails the error is the lesser of so many largest terms and so many of Student's."""
_FEW = 20
"""A few points carry the sum if one of them has over a twentieth of all deviations."""
_REPEATS = 8
_WIDE_GAP, _OUTLIERS = 1 / 4, 3
_SURELY_CONSTANT = 2**16


class Deviations(NamedTuple):
    """The distances of some values from their centre."""

    largest: Floats
    total: Floats
    points: int

    @classmethod
    def of(cls, centred: Floats) -> "Deviations":
        distances = np.abs(centred)
        return cls(distances.max(axis=0), distances.sum(axis=0), len(distances))

    def joined(self, other: "Deviations") -> "Deviations":
        largest = np.maximum(self.largest, other.largest)
        return Deviations(largest, self.total + other.total, self.points + other.points)

    @property
    def mean(self) -> Floats:
        return self.total / self.points

    @property
    def are_heavy(self) -> Booleans:
        return self.largest > _HEAVY * self.mean

    @property
    def are_mostly_one(self) -> Booleans:
        return self.are_heavy & (_FEW * self.largest > self.total)


def student_error(means: Floats) -> Floats:
    """Return half of Student's interval, from one row of means for each scramble."""
    return quantile(len(means)) * spread(means) / math.sqrt(len(means))


def guarded_error(means: Floats, interlacing: int, deviations: Deviations) -> Floats:
    """Return Student's error, enlarged where it is likely to be too small.

    `means[k]` are those of the scrambles after k doublings, and the last are the present ones.
    A spread can be small by luck, but an error cannot keep falling faster than its best rate. And
    where single points matter, the means are skewed, so that most of their spreads are too small.
    """
    errors = np.array([student_error(each) for each in means])
    gains = 2.0 ** ((interlacing + 0.75) * np.arange(len(means))[::-1, None])
    unseen = _LARGEST_TERMS * deviations.largest / deviations.points
    widened = deviations.are_heavy * np.minimum(unseen, _MOST_WIDENING * errors[-1])
    return np.asarray(np.maximum(np.max(errors / gains, axis=0), widened))


def rounding_error(value: Floats, deviations: Deviations) -> Floats:
    """Return the least error that can be claimed for a mean that was summed in doubles."""
    return 2.0**-51 * (np.abs(value) + deviations.mean)


def are_steps(values: Floats) -> Booleans:
    """Tell whether the values repeat, besides the one that a payoff has where it pays nothing."""
    distinct = 1 + np.count_nonzero(np.diff(np.sort(values, axis=0), axis=0), axis=0)
    varied = np.count_nonzero(values != np.median(values, axis=0), axis=0)
    return np.asarray(distinct <= np.maximum(2, varied // _REPEATS))


def largest_step(values: Floats) -> Floats:
    """Return the widest gap among the values if that is a sign of a jump, and otherwise 0."""
    gaps = np.diff(np.sort(values, axis=0), axis=0)
    inner = gaps[_OUTLIERS:-_OUTLIERS].max(axis=0, initial=0)
    is_wide = inner > _WIDE_GAP * gaps.sum(axis=0)
    return np.asarray(np.where(are_steps(values), gaps.max(axis=0, initial=0), inner * is_wide))


def unseen_error(step: Floats, lowest: Floats, highest: Floats, points: int) -> Floats:
    """Return the least error that a function with this step can be given, from so many points.

    Scrambles often agree on how many points are beyond a step, and are all wrong.
    A constant has no step but its own size, and zero is taken for an event that was not seen.
    """
    of_constant = np.where(highest == 0, 1.0, np.abs(highest) * (points < _SURELY_CONSTANT))
    return np.asarray(_UNSEEN * np.where(is_flat(lowest, highest), of_constant, step) / points)
