import json

from plrgui.cli import main
from plrgui.core import save, sobol_net
from tests.support import close, python


def test_the_breakdown_for_people_and_as_json(tmp_path, capsys):
    save(sobol_net(12, 50), tmp_path / "net.txt")
    command = ["evaluate", str(tmp_path / "net.txt"), "--weights", "0.9^j", "--breakdown"]
    assert main(command) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert [line[:3] for line in lines if line.endswith("triples")] == ["56%"]
    assert lines[lines.index("Share Part Worst groups") + 1] == "2.4% 3.034e-05 (5, 8, 25), t = 9"
    assert main([*command, "--format", "json"]) == 0
    written = json.loads(capsys.readouterr().out)
    assert sum(written["breakdown"]["by_order"]) == close(written["merit"])
    worst = {"coordinates": [5, 8, 25], "part": close(3.033672e-05, 1e-6), "t": 9}
    assert written["breakdown"]["groups"][0] == worst
    assert main([*command, "--format", "dnet"]) == 0
    printed = capsys.readouterr()
    assert ("(5, 8, 25)" in printed.err, "(5, 8, 25)" in printed.out) == (True, False)


def test_the_floor_is_named_and_left_out_of_the_worst_groups(tmp_path, capsys):
    save(sobol_net(8, 4), tmp_path / "net.txt")
    assert main(["evaluate", str(tmp_path / "net.txt"), "--weights", "1/j^2", "--breakdown"]) == 0
    printed = capsys.readouterr().out
    assert "single coordinates, a floor that no search can lower" in printed
    assert ("(1, 2), t = 0" in printed, "(1), t" in printed) == (True, False)


def test_the_package_offers_the_library_and_loads_it_at_its_first_use():
    program = (
        "import sys, plrgui; print('numpy' in sys.modules, hasattr(plrgui, 'Study'));"
        "from plrgui import breakdown, construct, core; print(construct is core.construct)"
    )
    assert python("-c", program).communicate()[0].split() == ["False", "False", "True"]
