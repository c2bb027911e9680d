"""CBC continues a remembered vector only for a request that would have found the same one."""

import pytest

from plrgui.core.compiling.code_folder import note_compiler
from plrgui.core.search import cbc
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import build, seconds_taken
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


def test_a_search_has_no_time_if_code_was_compiled_during_it(monkeypatch):
    request, search = make_request(5, 3, "1"), cbc.search
    build(request, Memo())  # which compiles whatever it needs
    build(request, memo := Memo())
    assert seconds_taken(request, memo) is not None

    def compile_and_search(*arguments, **options):
        note_compiler()
        return search(*arguments, **options)

    monkeypatch.setattr(cbc, "search", compile_and_search)
    build(request, memo := Memo())
    assert seconds_taken(request, memo) is None
