"""The program as a user starts it, on an X server, worked with xdotool."""

import json
import os
import subprocess
import time

import pytest

from plrgui.core import construct, load
from tests.support import ROOT, python, tool


@pytest.fixture
def display():
    command = [tool("Xvfb"), "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        server.terminate()


def test_change_the_rule_and_save_its_vector(display, tmp_path):
    def xdotool(*words):
        command = [tool("xdotool"), *map(str, words)]
        return subprocess.run(
            command, env=os.environ | display, capture_output=True, text=True
        ).stdout

    def until(condition):
        deadline = time.monotonic() + 120
        while not (value := condition()):
            assert time.monotonic() < deadline
            assert program.poll() is None, program.communicate()[1]
            time.sleep(0.1)
        return value

    def focus(title, count=1):
        def windows():
            found = xdotool("search", "--onlyvisible", "--name", title).split()
            return len(found) >= count and max(found, key=int)

        xdotool("windowfocus", "--sync", until(windows))
        time.sleep(0.5)

    def shows(**expected):
        state = tmp_path / "settings" / "last-state.json"
        return state.exists() and expected.items() <= json.loads(state.read_text()).items()

    tool("xdotool")
    program = python(ROOT / "app.py", env=display, cwd=tmp_path)
    try:
        until(lambda: shows(m=10))
        focus(" plrgui$")
        for tabs, text in (0, "6"), (2, "8"), (3, "0.9^j"):
            xdotool("key", *["Tab"] * tabs, "ctrl+a")
            xdotool("type", text)
        until(lambda: shows(m=6, s=8, weights="0.9^j"))
        xdotool("key", "ctrl+e")
        focus("Export the rule")
        xdotool("key", "Return")
        focus("Export the rule", count=2)
        xdotool("key", "Return")
        until((tmp_path / "rule.txt").exists)
        assert load(tmp_path / "rule.txt") == construct(6, 8, "0.9^j")
        focus(" plrgui$")
        xdotool("key", "ctrl+q")
        assert program.wait(60) == 0
    finally:
        program.kill()
        errors = program.communicate()[1]
    assert "Traceback" not in errors
