"""The mean and its interval from values that were computed elsewhere."""

import numpy as np
import pytest
from scipy import stats

from plrgui.core import InputError, estimate, sobol_net

NET = sobol_net(6, 3)


def test_a_smooth_function_gets_student_s_interval():
    x = NET.points("owen", 1, replicates=8)
    values = np.stack([np.exp(x.sum(axis=2)), x[..., 0] * x[..., 1]], axis=2)
    result, means = estimate(values), values.mean(axis=1)
    low, high = stats.ttest_1samp(means, 0).confidence_interval()
    assert result.means == pytest.approx(means)
    assert result.value == pytest.approx((low + high) / 2)
    assert result.error == pytest.approx((high - low) / 2)
    single = estimate(values[..., 1].tolist())
    assert (single.value, single.error) == pytest.approx((result.value[1], result.error[1]))
    assert (single.means.shape, single.evaluations, result.evaluations) == ((8,), 512, 512)


@pytest.mark.parametrize(
    ("function", "mean"),
    [
        (lambda x: np.exp(1.5 * stats.norm.ppf(x[..., 0])), np.exp(1.125)),
        (lambda x: x[..., 0] < 0.501, 0.501),
    ],
    ids=["a heavy tail", "a step"],
)
def test_the_interval_holds_where_student_s_does_not(function, mean):
    values = function(NET.points("owen", 2, replicates=8 * 200)).reshape(200, 8, -1)
    results = [estimate(each) for each in values]
    assert sum(abs(x.value - mean) <= x.error for x in results) >= 184


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1.0, 2.0], "shape"),
        ([[1.0], [1.0, 2.0]], "shape"),
        ([[1j], [2j]], "real numbers"),
        ([[1.0, 2.0], [np.nan, 3.0]], r"1 of the runs.* \(1, 0\)"),
        (np.ma.masked_greater([[1.0, 9.0], [2.0, 3.0]], 5), r"\(0, 1\)"),
    ],
)
def test_what_would_bias_the_mean_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        estimate(values)
