import pytest

from plrgui.core.analysis.study import explore
from plrgui.core.search.catalogue import SEARCHES, make_request
from plrgui.core.support.memo import Memo
from plrgui.core.support.progress import aside, checkpoint, split, tracked, watching


def test_loops_and_parts_divide_their_stretch():
    seen = []
    with watching(seen.append):
        first, second = split(1, 3)
        with first:
            for _ in tracked("ab"):
                with aside():
                    list(tracked("unseen"))
        with second:
            for size in tracked([1, 2], cost=float):
                list(tracked(range(size)))
        checkpoint()
    assert list(dict.fromkeys(seen)) == [0, 0.125, 0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize("search", SEARCHES)
def test_progress_only_grows_and_has_no_long_gap(search):
    seen = []
    with watching(seen.append):
        explore(make_request(12, 200, "0.5", search=search, effort=1), Memo())
    steps = [after - before for before, after in zip(seen, [*seen[1:], 1], strict=True)]
    assert min(steps) > -1e-12
    assert max(steps) < 0.35


def test_a_watcher_cancels_and_nothing_unfinished_is_remembered():
    def stop(fraction):
        if fraction > 0.2:
            raise KeyboardInterrupt

    request, memo = make_request(10, 9, "1", search="thorough", effort=1), Memo()
    with pytest.raises(KeyboardInterrupt), watching(stop):
        explore(request, memo)
    assert memo.get(("rule", request)) is None
    assert explore(request, memo).net == explore(request, Memo()).net
