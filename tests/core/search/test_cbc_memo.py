"""CBC continues a remembered vector only for a request that would have found the same one."""

import pytest

from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import build
from plrgui.core.support.memo import Memo


@pytest.mark.parametrize(
    "option",
    [{"distinct": True}, {"criterion": "P2"}, {"fixed": (1, 3)}, {"modulus": 47}],
    ids=lambda option: next(iter(option)),
)
def test_an_option_that_changes_the_vector_is_not_served_another_s(option):
    plain, other = make_request(5, 20, "1/j^2"), make_request(5, 20, "1/j^2", **option)
    for first, second in (plain, other), (other, plain):
        memo = Memo()
        assert (
            build(first, memo).vector != build(second, memo).vector == build(second, Memo()).vector
        )
