import shlex
import tracemalloc

import numpy as np
import pytest

from plrgui.cli import main
from plrgui.core import save, sobol_net
from plrgui.core.formats.writers import points

NET = sobol_net(18, 3)


@pytest.fixture
def plrgui(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(points, "_CHUNK_VALUES", {".npy": 2**12, ".csv": 2**7})
    save(NET, "net.txt")

    def run(options, status=0):
        assert main(["points", "net.txt", *shlex.split(options)]) == status
        return capsys.readouterr()

    return run


def test_stretches_of_replicates_are_the_library_s(plrgui):
    expected = np.array([NET.points("lms", [41, r])[333:1500] for r in range(4)])
    shared = "--scramble lms --seed 41 --start 333 --count 1167"
    printed = plrgui(f"{shared} --replicates 4 -o x.npy").out
    assert printed == "Wrote 4 x 1,167 x 3 values (lms, seed 41, from point 333) to x.npy.\n"
    assert np.array_equal(np.load("x.npy"), expected)
    plrgui(f"{shared} --replicates 4 -o x.csv")
    assert np.array_equal(np.loadtxt("x.csv", delimiter=","), np.vstack(expected))
    assert "seed 41, replicate 3" in plrgui(f"{shared} --replicate 3 -o x.npy").out
    assert np.array_equal(np.load("x.npy"), expected[3])
    plrgui(f"--seed {2**127} --replicate 0 --count 4 -o x.npy")
    assert np.array_equal(np.load("x.npy"), NET.points(rng=2**127, count=4))


@pytest.mark.parametrize(
    "options", ["--start 262144", "--start 1 --count 262144", "--replicates 0", "--replicate -1"]
)
def test_numbers_out_of_range_write_nothing(plrgui, options, tmp_path):
    assert "must be a whole number from" in plrgui(f"{options} -o x.npy", status=2).err
    assert [path.name for path in tmp_path.iterdir()] == ["net.txt"]


def test_the_points_are_never_all_in_memory(plrgui, tmp_path):
    plrgui("--count 1 -o x.npy")
    tracemalloc.start()
    points.write_points(NET, "owen", 1, tmp_path / "x.npy", replicates=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (tmp_path / "x.npy").stat().st_size / 20
