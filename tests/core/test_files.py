"""Whatever goes wrong in a write, the old file stays whole."""

import errno
import os
import shutil
import time
from types import SimpleNamespace

import numpy as np
import pytest

from plrgui.core import InputError, construct, load, save
from plrgui.core.formats.points import write_points
from plrgui.core.support.progress import watching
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


def test_being_killed_and_the_draft_that_it_leaves(old):
    folder = old.parent
    save(construct(20, 20, "1/j^2"), folder / "rule.txt")
    writer = python("-m", "plrgui", "points", folder / "rule.txt", "-o", old)
    while writer.poll() is None and not any(x.stat().st_size for x in folder.glob(".plrgui-*")):
        time.sleep(0.01)
    writer.kill()
    writer.communicate()
    assert list(folder.glob(".plrgui-*"))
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
