"""A write leaves alone what is not its own: other drafts, pipes and a program's signal handlers."""

import os
import signal
import subprocess

import pytest

from plrgui.core import InputError, PolynomialLatticeRule, load, save
from plrgui.core.support.writing import replacing, require_writable, write_text
from tests.support import python

RULE = PolynomialLatticeRule(19, [1, 12, 7])

SLOW_WRITER = """
import pathlib, sys
from plrgui.core.support.writing import replacing
with replacing(pathlib.Path(sys.argv[1])) as stream:
    stream.write(b"whole")
    print("writing", flush=True)
    input()
"""


@pytest.fixture
def pipe(tmp_path):
    """A named pipe, and its reading end."""
    if not hasattr(os, "mkfifo"):
        pytest.skip("named pipes are POSIX's")
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as reader:
        yield path, reader


def test_a_save_spares_the_draft_of_a_program_that_is_still_writing(tmp_path):
    with python("-c", SLOW_WRITER, tmp_path / "slow.txt", stdin=subprocess.PIPE) as writer:
        assert writer.stdout.readline() == "writing\n"
        save(RULE, tmp_path / "rule.txt")
        _, errors = writer.communicate("\n")
    assert writer.returncode == 0, errors
    assert (tmp_path / "slow.txt").read_text() == "whole"


def test_one_program_can_write_two_files_in_a_folder_at_once(tmp_path):
    with replacing(tmp_path / "slow.txt") as stream:
        stream.write(b"whole")
        save(RULE, tmp_path / "rule.txt")
    assert (tmp_path / "slow.txt").read_text() == "whole"
    assert load(tmp_path / "rule.txt") == RULE


def test_a_pipe_gets_the_text_and_stays_a_pipe(pipe):
    path, reader = pipe
    write_text(path, "through")
    assert reader.read() == b"through"
    assert path.is_fifo()


def test_a_pipe_needs_no_right_to_write_in_its_folder(pipe, monkeypatch):
    # As with /dev/stdout. A folder's mode would not stop root, who may be running the tests.
    def refuse(*_):
        raise PermissionError

    path, _ = pipe
    monkeypatch.setattr(type(path), "open", refuse)
    require_writable(path)


def test_a_reader_that_leaves_early_is_not_blamed_on_the_input(pipe):
    path, reader = pipe

    def write_for_nobody():
        with replacing(path) as stream:
            reader.close()
            stream.write(b"unread")

    with pytest.raises(BrokenPipeError):
        write_for_nobody()


def test_the_whole_text_is_on_disk_before_it_replaces_the_old(tmp_path, monkeypatch):
    (path := tmp_path / "file.txt").write_text("old")
    seen = []
    monkeypatch.setattr(os, "fsync", lambda x: seen.append((os.fstat(x).st_size, path.read_text())))
    write_text(path, "newer")
    assert seen == [(len("newer"), "old")]


@pytest.mark.parametrize("handler", [signal.SIG_DFL, lambda *_: None], ids=["default", "own"])
def test_a_save_leaves_the_handling_of_signals_as_it_was(tmp_path, handler):
    before = signal.signal(signal.SIGTERM, handler)
    try:
        save(RULE, tmp_path / "rule.txt")
        assert signal.getsignal(signal.SIGTERM) == handler
    finally:
        signal.signal(signal.SIGTERM, before)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    save(RULE, "~/rule.txt")
    assert load(tmp_path / "rule.txt") == RULE


def test_a_folder_in_the_file_s_place_is_refused_before_the_work(tmp_path):
    (folder := tmp_path / "rule.txt").mkdir()
    with pytest.raises(InputError, match="it is a folder"):
        require_writable(folder)


def test_a_name_that_is_not_unicode_does_not_stop_a_save(tmp_path):
    # This is how Python spells a file name in Latin-1, and exports quote file names.
    write_text(tmp_path / "file.txt", "from caf\udce9.txt")
    assert (tmp_path / "file.txt").read_text() == "from caf?.txt"
