"""Our exponentials and logarithms, against 50-digit decimals."""

from decimal import Context, Decimal

import numpy as np
import pytest

from plrgui.core.support import elementary

EXACT = Context(prec=50)
RANDOM = np.random.default_rng(5)
SIZES = RANDOM.random(300) * 10.0 ** RANDOM.integers(-12, 3, 300)
SPECIAL = [0.0, -0.0, 1.0, -1.0, -2.0, 3.0, 0.5, np.inf, -np.inf, np.nan, 1e300, -1e300]


@pytest.mark.parametrize(
    ("ours", "exact", "arguments"),
    [
        (elementary.exp, EXACT.exp, np.r_[7 * SIZES, -7 * SIZES]),
        (elementary.log, EXACT.ln, np.r_[SIZES, 1 + SIZES, 1e300 * SIZES, 5e-324]),
        (elementary.log1p, lambda x: EXACT.ln(EXACT.add(1, x)), SIZES),
        (lambda x: elementary.log(x, 10), EXACT.log10, np.r_[SIZES, 1000]),
        (lambda x: elementary.power(0.9, x), lambda x: EXACT.power(Decimal(9 / 10), x), 60 * SIZES),
        (lambda x: elementary.power(x, -2.5), lambda x: EXACT.power(x, Decimal("-2.5")), SIZES),
    ],
)
def test_results_are_correctly_rounded(ours, exact, arguments):
    assert ours(arguments).tolist() == [float(exact(Decimal(x))) for x in arguments.tolist()]


def test_expm1_keeps_the_digits_of_small_arguments():
    assert elementary.expm1(SIZES) == pytest.approx(np.expm1(SIZES), rel=5e-16, abs=0)


def test_what_a_double_can_hold_is_exact():
    j = np.arange(1.0, 1001)
    assert np.array_equal(elementary.power(j, 3), j * j * j)
    assert np.array_equal(elementary.power(-0.5, j), np.cumprod(np.full(1000, -0.5)))
    assert np.array_equal(elementary.log(np.cumprod(np.full(1000, 2.0)), 2), j)


def test_zeros_infinities_and_nan_are_numpy_s():
    x = np.array(SPECIAL)
    with np.errstate(all="ignore"):
        expected = np.exp(x), np.log(x), x[:, None] ** x
    ours = elementary.exp(x), elementary.log(x), elementary.power(x[:, None], x)
    for found, wanted in zip(ours, expected, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-15)


def test_sines_and_cosines_are_the_system_s_to_the_last_place():
    angles = np.r_[np.pi * RANDOM.random(2000), np.pi * np.arange(257) / 256]
    for ours, theirs in zip(elementary.cos_and_sin(angles), (np.cos, np.sin), strict=True):
        assert ours == pytest.approx(theirs(angles), rel=5e-16, abs=0)
