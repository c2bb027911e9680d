"""Whatever goes wrong in a write, the old file stays whole."""

import errno
import os
import shutil
import signal
import time
from types import SimpleNamespace

import numpy as np
import pytest

from plrgui.core import InputError, construct, load, save, sobol_net
from plrgui.core.formats.writers.points import write_points
from plrgui.core.support import writing
from plrgui.core.support.progress import watching
from plrgui.core.support.writing import require_writable
from tests.support import python

RULE = construct(12, 3, "1")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.csv"
    path.write_text("precious")
    yield path
    assert path.read_text() == "precious"
    assert not list(tmp_path.glob(".plrgui-*"))


@pytest.mark.parametrize("suffix", [".npy", ".csv"])
def test_streamed_points_are_the_library_s(tmp_path, suffix):
    path = write_points(RULE, "owen", 5, tmp_path / f"points{suffix}")
    read = np.load(path) if suffix == ".npy" else np.loadtxt(path, delimiter=",")
    assert np.array_equal(read, RULE.points("owen", 5))


def test_cancelling(old):
    def stop_halfway(fraction):
        if fraction == 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), watching(stop_halfway):
        write_points(RULE, "owen", 1, old)


def test_a_disk_that_fills(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"old\.csv: no space left"):
        save(RULE, old)


def test_a_disk_that_is_too_small_is_noticed_first(old, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(InputError, match=r"takes 233 kB, and the disk has 1\.0 kB"):
        next(write_points(RULE, "owen", 1, old))


def test_a_read_only_file(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match="read-only"):
        save(RULE, old)
    with pytest.raises(InputError, match="read-only"):
        require_writable(old)


@pytest.mark.skipif(os.name == "nt", reason="links and ~user differ there")
def test_paths_that_lead_nowhere(tmp_path):
    (loop := tmp_path / "loop").symlink_to(loop)
    for path, cause in (loop, "circle"), (loop / "x", "folder"), ("~no-such-user/x", "home folder"):
        with pytest.raises(InputError, match=cause):
            save(RULE, path, "plattice")


def test_a_folder_is_tried_and_not_asked_about(old, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    require_writable(old)
    with monkeypatch.context() as patch:
        patch.setattr(type(old), "open", refuse)
        with pytest.raises(InputError, match="its folder is read-only"):
            require_writable(old)


def test_a_file_that_a_reader_holds_open(old, monkeypatch):
    refusals, replace = iter(range(9)), os.replace

    def replace_unless_held(*paths):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(os, "replace", replace_unless_held)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(InputError, match="another program has it open"):
        save(RULE, old)
    save(RULE, old.with_name("freed.txt"))
    assert load(old.with_name("freed.txt")) == RULE


def test_another_host_s_draft_stays_until_it_is_old(tmp_path):
    ended = 999_999_999
    names = [
        f"0badcafe-{ended}",
        f"{ended}",
        f"0badcafe-{os.getpid()}",
        f"{writing._host()}-{ended}",
    ]
    drafts = [tmp_path / f".plrgui-{name}-01234567.part" for name in names]
    for draft in drafts:
        draft.touch()
    os.utime(drafts[2], (0, 0))
    save(RULE, tmp_path / "rule.txt")
    assert [draft.exists() for draft in drafts] == [True, True, False, False]


@pytest.mark.skipif(os.name == "nt", reason="Windows has one way to end a process")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
def test_being_killed_and_the_draft_that_it_leaves(old, name):
    folder = old.parent
    save(sobol_net(20, 20), folder / "rule.txt")
    writer = python("-m", "plrgui", "points", folder / "rule.txt", "-o", old)
    while writer.poll() is None and not any(x.stat().st_size for x in folder.glob(".plrgui-*")):
        time.sleep(0.01)
    writer.send_signal(getattr(signal, name))
    writer.communicate()
    assert writer.returncode == -getattr(signal, name)
    assert len(list(folder.glob(".plrgui-*"))) == (name == "SIGKILL")
    save(RULE, folder / "rule.txt")


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_saving_follows_a_link_and_keeps_the_mode(tmp_path):
    target, link = tmp_path / "target.txt", tmp_path / "link.txt"
    target.touch(0o600)
    link.symlink_to(target)
    save(RULE, link)
    assert link.is_symlink()
    assert load(target) == RULE
    assert target.stat().st_mode & 0o777 == 0o600
