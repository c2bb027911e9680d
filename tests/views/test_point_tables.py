"""Points from another tool, beside the rule."""

import json
import threading

import numpy as np
import pytest
from scipy.stats import qmc

from plrgui.core import InputError
from plrgui.core.formats.readers.load import recognise
from plrgui.core.support.progress import checkpoint
from plrgui.state.explore import table_discrepancy
from plrgui.state.files import work_file

POINTS = qmc.LatinHypercube(3, rng=1).random(100)


@pytest.fixture
def path(tmp_path):
    np.savetxt(tmp_path / "lhs.csv", POINTS, delimiter=",", header="a,b,c", comments="")
    return tmp_path / "lhs.csv"


def mark_of(user):
    traces = user.explore.convergence.figure.model.traces
    return next((trace for trace in traces if trace.key == "table"), None)


def test_a_table_is_drawn_marked_and_saved(start, path, tmp_path):
    user = start()
    user.set_rule(m=8)
    user.choose(user.panel.weights.family, "Classical")
    user.drop(path)
    other, panel = user.explore.projections.other, user.explore.convergence
    assert (user.study.net.s, user.explore.projections.beside.currentText()) == (3, "lhs.csv")
    assert np.array_equal(other.model.picture.projection.points, POINTS[:, :2])
    assert "No t-value, which needs a net" in other.caption.text()
    wanted = qmc.discrepancy(POINTS, method="L2-star") ** 2
    assert (2 ** mark_of(user).x, 10 ** mark_of(user).y) == pytest.approx((100, wanted))
    assert "one set of points" in panel.remark.text()
    assert list(panel.figure.table(panel.figure.model))[1][:2] == ["lhs.csv (one set)", 100]
    user.choose(panel.measure, "Ratio")
    sobol = user.study.sobol_curve
    assert wanted / sobol[6] < 10 ** mark_of(user).y[0] < wanted / sobol[7]
    user.workspace.explore.look(group=(1, 2, 3), is_cube=True)
    user.wait()
    assert 0 < len(other.model.picture.cube.points) == other.model.picture.cube.counts.sum()

    user.window.saving.save(saved := tmp_path / "work.json")
    user.wait()
    path.unlink()
    assert np.array_equal(start(saved, "elsewhere").workspace.point_table.points, POINTS)
    content = json.loads(saved.read_text())
    content["work"]["points"]["s"] = 7
    with pytest.raises(InputError, match='"points"'):
        work_file.read(recognise(json.dumps(content)).net, content)

    user.set_rule(s=4)
    assert (mark_of(user), "stops at s = 3" in panel.remark.text()) == (None, True)
    assert user.window.saving.is_modified
    user.click(panel.remove_table)
    assert user.explore.projections.beside.currentText() == "Sobol'"
    assert other.model.kind == "Sobol'"


def test_a_long_sum_runs_in_a_worker_and_stays_stopped(user, path, monkeypatch):
    threads = []

    def endless(*_):
        threads.append(threading.current_thread())
        while True:
            checkpoint()

    user.set_rule(m=5, s=3)
    monkeypatch.setattr(table_discrepancy, "squared_discrepancy", endless)
    user.drop(path, wait=False)
    line = user.window.status.lines[0]
    user.until(lambda: threads and line.isVisible() and "discrepancy" in line.activity.text())
    user.click(line.cancel)
    user.set_rule(m=6)
    assert "Stopped" in user.explore.convergence.remark.text()
    assert len(threads) == 1
    assert threading.main_thread() not in threads
