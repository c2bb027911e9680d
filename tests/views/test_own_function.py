"""From a user's function to points and a verdict, in the window."""

import runpy

import numpy as np
import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from plrgui.core import fit
from plrgui.views.dialogs.dimension import DimensionDialog
from plrgui.views.dialogs.export import ExportDialog
from tests.support import close


@pytest.fixture
def tab(user):
    user.set_rule(8, 4)
    user.go_to("Integrate")
    return user.window.integrate


def answer_s(user, s, wait=True):
    dialog = user.dialog(DimensionDialog)
    assert not dialog.take.isEnabled()
    user.type(dialog.number, s)
    user.click(dialog.take, wait)


def shown_integral(tab):
    _, _, value, _, error = tab.integral.text().replace("−", "-").split()
    return float(value), float(error)


def use_file(user, path, text, s=4):
    path.write_text(text)
    user.drop(path)
    if s:
        answer_s(user, s)


def test_from_a_starter_file_to_a_program(user, tab, tmp_path):
    user.choose(tab.chooser.kind, "A Python file")
    user.click(tab.chooser.starter)
    user.give_file(tmp_path / "mine.py")
    assert tab.chooser.name.line.text() == "f"
    assert (user.panel.s.value(), tab.budget.placeholderText()) == (3, "256")
    user.click(tab.fit)
    starter = runpy.run_path(tmp_path / "mine.py")
    net = fit(starter["f"], m=8, inputs=starter["inputs"], rng=1)
    assert user.study.net == net
    assert user.panel.weights.current_text() == net.recipe.weights.text
    assert not user.workspace.is_stale
    assert [text for _, text in tab.bars.plot.ticks[1]] == ["rate", "time", "scale"]
    assert user.hover(tab.bars, 5, -1).startswith("time: ")
    assert "times smaller than Sobol' (" in tab.verdict.text()
    assert "pays from" in tab.cost.text()
    assert "one array for each variable" in tab.chooser.definition.text()

    user.click(tab.use)
    user.click(user.dialog(ExportDialog).copy)
    program = {}
    exec(QApplication.clipboard().text(), program)
    assert np.array_equal(program["points"](), net.points("none"))
    user.click(user.dialog(ExportDialog).copy_units)
    program["x"] = np.array([[0.5, 0.25, 1.0]])
    exec(QApplication.clipboard().text(), program)
    assert program["values"] == close(np.array([[0.5, 1.25, 1.1]]))


def test_a_fit_returns_with_the_work_and_its_file_does_not_run(start, user, tab, tmp_path):
    ran = tmp_path / "ran"
    use_file(user, tmp_path / "f.py", f"open({str(ran)!r}, 'w')\ndef f(x): return x[:, 1] ** 2")
    user.click(tab.fit)
    importance, cost = tab.bars.model.values.tolist(), tab.cost.text()
    user.window.close()
    ran.unlink()
    user = start()
    tab = user.window.integrate
    assert tab.bars.model.values.tolist() == importance
    assert not ran.exists()
    user.click(tab.run)
    assert tab.cost.text() == cost


def test_a_model_brings_its_dimension_and_a_sequence_is_fitted_as_one(user, tab):
    user.choose(user.panel.options.search, "Tuned sequence")
    user.choose(tab.chooser.kind, "Borehole")
    assert user.panel.s.value() == 8
    user.type(tab.budget, "few")
    assert "not a number" in tab.problem.text()
    user.type(tab.budget, "20,000")
    user.click(tab.fit)
    assert user.study.net.leading_points_are_usable
    assert user.window.integration.fit_on_show.evaluations <= 20_000
    assert "smaller than Sobol'" in tab.verdict.text()


def test_the_work_survives_whatever_the_file_does_and_edits_are_read(user, tab, tmp_path):
    before, path = user.study, tmp_path / "mine.py"
    use_file(user, path, "def price(x):\n    return 1")
    cases = [
        ("def price(x):\n    return 1", "is constant"),
        ("def price(x):\n    return <b>", "mine.py, line 2"),
        ("def price(x):\n    return float('nan')", "NaN"),
        ("import os\ndef price(x):\n    os._exit(9)", "status 9"),
    ]
    for text, message in cases:
        path.write_text(text)
        for action in tab.fit, tab.run:
            user.click(action)
            assert message in tab.problem.text()
            assert user.study is before
    path.write_text("def price(x):\n    return x[0] * x[1]")
    user.type(tab.repeats, 4)
    user.click(tab.run)
    assert not tab.problem.isVisible()
    assert "one point" in tab.chooser.definition.text()


def test_cancel_ends_a_stuck_function(user, tab, tmp_path):
    marker = tmp_path / "pid"
    note = f"open({str(marker)!r}, 'w').write(str(os.getpid()))"
    stuck = f"import os\ndef f(x):\n    {note}\n    while True: pass"
    use_file(user, tmp_path / "stuck.py", stuck)
    user.click(tab.fit, wait=False)
    user.until(lambda: marker.exists() and marker.read_text())
    user.press(Qt.Key.Key_Escape)
    user.until(lambda: not psutil.pid_exists(int(marker.read_text())))
    assert tab.verdict.text() == "Is this better for my function?"


def test_a_file_runs_only_on_a_click(start, tmp_path):
    marker, first = tmp_path / "ran", start()
    first.set_rule(5, 2)
    use_file(
        first, tmp_path / "mine.py", f"open({str(marker)!r}, 'w')\ndef f(x): return x[:, 0]", 2
    )
    first.type(first.window.integrate.chooser.python, "  ")
    first.window.saving.save(tmp_path / "work.json")
    first.window.close()
    for user in start(), start(tmp_path / "work.json", settings="elsewhere"):
        assert user.window.integrate.chooser.name.line.text() == "f"
        user.set_rule(m=6)
        assert not marker.exists()
    user.click(user.window.integrate.run)
    assert marker.exists()


def test_a_file_that_does_not_say_its_s_is_asked_about_before_it_runs(user, tab, tmp_path):
    marker = tmp_path / "ran"
    text = f"open({str(marker)!r}, 'w')\ndef f(x): return x.sum(axis=1) ** 2"
    use_file(user, tmp_path / "steps.py", text, s=None)
    user.click(user.dialog(DimensionDialog).close_button)
    user.click(tab.run)
    assert not marker.exists()
    answer_s(user, 6)
    value, error = shown_integral(tab)
    assert user.study.net.s == 6
    assert abs(value - 9.5) < 2 * error
    user.click(tab.solve)
    assert "The tolerance is met" in tab.method.text()


def test_inputs_set_s_and_an_output_can_be_chosen(start, user, tab, tmp_path):
    text = (
        "import numpy as np\ninputs = [(1, 3)] * 2 + [(0, 1)]\n"
        "def f(x): return np.column_stack([x[:, 0] * x[:, 1], x[:, 0] ** 2])"
    )
    use_file(user, tmp_path / "model.py", text, s=None)
    user.click(tab.run)
    assert user.study.net.s == 3
    assert shown_integral(tab)[0] == close(4, 1e-3)
    assert tab.chooser.output_count.text() == "of 2"
    user.type(tab.chooser.output, 2)
    user.type(tab.tolerance, "0.01%")
    user.click(tab.solve)
    value, error = shown_integral(tab)
    assert abs(value - 13 / 3) < 2 * error <= 2.1e-4 * value
    before = tab.integral.text(), tab.method.text()
    user.window.close()
    again = start().window.integrate
    assert (again.integral.text(), again.method.text()) == before


def test_inputs_that_mean_something_else_can_be_switched_off(user, tab, tmp_path):
    use_file(user, tmp_path / "old.py", "inputs = 'data.txt'\ndef f(x): return x[:, 0]", s=None)
    user.click(tab.solve)
    assert "inputs" in tab.problem.text()
    user.click(tab.chooser.inputs)
    user.click(tab.solve)
    answer_s(user, 1)
    assert shown_integral(tab)[0] == close(0.5, 1e-3)


def test_stop_keeps_the_estimate_so_far(user, tab, tmp_path):
    text = "import time\ndef f(x):\n    time.sleep(0.02)\n    return x.sum(axis=1) > 1.7"
    use_file(user, tmp_path / "slow.py", text)
    user.choose(tab.tolerance_kind, "an absolute")
    user.type(tab.tolerance, "nine")
    assert "not a number" in tab.problem.text()
    user.type(tab.tolerance, "1e-12")
    user.click(tab.solve, wait=False)
    user.until(lambda: "Still running" in tab.method.text())
    user.until(lambda: user.window.status.lines[0].cancel.text() == "Stop")
    user.press(Qt.Key.Key_Escape)
    value, error = shown_integral(tab)
    assert "Stopped early" in tab.method.text()
    assert abs(value - (1 - (1.7**4 - 4 * 0.7**4) / 24)) < 2 * error


def test_equal_sums_do_not_show_an_error_of_zero(user, tab, tmp_path):
    use_file(user, tmp_path / "step.py", "def f(x): return x[:, 0] < 0.25 + 1e-5", s=1)
    user.click(tab.run)
    value, error = shown_integral(tab)
    assert 0 < abs(value - 0.25001) < error


def test_results_from_before_an_edit_of_the_file_are_dropped(user, tab, tmp_path):
    use_file(user, path := tmp_path / "edited.py", "def f(x): return x[:, 0] * x[:, 1]")
    user.click(tab.solve)
    assert shown_integral(tab)[0] == close(1 / 4, 1e-3)
    path.write_text("def f(x): return 2 * x[:, 0] * x[:, 1]")
    user.click(tab.run)
    assert shown_integral(tab)[0] == close(1 / 2, 1e-3)


def test_a_failure_at_a_trial_point_is_shown_beside_the_integral(user, tab, tmp_path):
    text = (
        "import numpy as np\ninputs = {'load': (0, 10), 'size': (1, 3)}\n"
        "def f(load, size):\n    return np.where(load > 9.99996, np.nan, load * size)"
    )
    use_file(user, tmp_path / "beam.py", text, s=None)
    user.click(tab.solve)
    assert shown_integral(tab)[0] == close(10, 1e-4)
    assert "NaN (not a number) at load = 9.99996" in tab.notes.text()
