"""What the window keeps, and says, of the order of points in a file."""

from plrgui.core import construct, load, save
from tests.support import DATA


def test_saved_work_keeps_whether_a_net_is_ordered(user, tmp_path):
    save(construct(6, 4, "1/j^2", search="net", effort=1), ordered := tmp_path / "net.txt")
    for path in ordered, DATA / "net-1.1.json":
        user.drop(path)
        user.window.saving.save(work := tmp_path / "work.json")
        user.wait()
        assert (load(work), load(work).is_ordered) == (load(path), path == ordered)


def test_matrices_that_may_be_wrapped_get_a_notice(user, tmp_path):
    (path := tmp_path / "net.col").write_text("1 2\n4 8\n1 3\n6 9\n")
    user.drop(path)
    assert "wrapped matrices" in user.window.status.message.text()
