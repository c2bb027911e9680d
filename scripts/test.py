"""Run the tests, installing what they need first. Arguments go to pytest; -n0 is serial."""

import os
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.bootstrap import ROOT, ensure_dependencies

PARALLEL = ["--numprocesses=auto", "--maxprocesses=4"]

if __name__ == "__main__":
    ensure_dependencies("test")
    import pytest

    from plrgui.cli.desktop import require_libraries
    from plrgui.core import InputError

    if sys.platform == "linux":
        try:
            require_libraries("xcb" if shutil.which("Xvfb") else "offscreen")
        except InputError as problem:
            sys.exit(str(problem))
    os.chdir(ROOT)
    sys.exit(pytest.main([*PARALLEL, *sys.argv[1:]]))
