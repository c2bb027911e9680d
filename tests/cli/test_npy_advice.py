"""Each piece of advice on a NumPy file leads somewhere."""

import numpy as np

from plrgui.cli import main
from plrgui.core import load, sobol_net


def test_the_advice_can_be_followed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    net = sobol_net(6, 3)
    np.save("x.npy", net.points(rng=1))
    assert main(["points", "x.npy", "-o", "y.npy"]) == 2
    advice = capsys.readouterr().err
    assert all(word in advice for word in ("plrgui evaluate", "weights", "matrices", "savetxt"))
    assert main(["evaluate", "x.npy", "--weights", "1"]) == 0
    np.savetxt("w.txt", [1, 0.5, 0.25])
    assert main(["build", "-m", "4", "-s", "3", "--weights", "@w.txt"]) == 0
    np.savetxt("matrices.txt", net.matrices)
    assert np.array_equal(load("matrices.txt", bit_order="top").points("none"), net.points("none"))
