"""Check the declared dependencies. Both checks download, so they are no part of the tests.

python3 -m scripts.check_versions platforms   # wheels exist for each platform
python3 -m scripts.check_versions lowest      # a short test passes at the lowest versions
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from scripts.bootstrap import ROOT, WHEELS_ONLY, python_in, requirements

_PYTHONS = ("3.11", "3.12", "3.13")


def _manylinux(glibc: int, machine: str) -> list[str]:
    newer = [f"manylinux_2_{minor}_{machine}" for minor in range(17, glibc + 1)]
    return [f"manylinux2014_{machine}", *newer]


_PLATFORMS = {
    "Windows x64": ["win_amd64"],
    "macOS 13, Intel": ["macosx_13_0_x86_64"],
    "macOS 13, Apple silicon": ["macosx_13_0_arm64"],
    "Linux x86-64, glibc 2.28": _manylinux(28, "x86_64"),
    "Linux ARM64, glibc 2.39": _manylinux(39, "aarch64"),
}
_SHOWN = ("numba", "llvmlite", "numpy", "scipy", "pyside6_essentials")
_SHORT_TEST = [
    "tests/test_released.py",
    "tests/core/pointsets/test_engine.py",
    "tests/core/compiling/test_compiling.py",
    "tests/views/test_documents.py",
    "tests/views/test_tabs.py",
]


def check_platforms() -> bool:
    resolved = [_resolves(name, python) for name in _PLATFORMS for python in _PYTHONS]
    return all(resolved)


def _resolves(name: str, python: str) -> bool:
    command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report=-"]
    command += ["--ignore-installed", WHEELS_ONLY, f"--python-version={python}"]
    command += [f"--platform={tag}" for tag in _PLATFORMS[name]]
    with tempfile.TemporaryDirectory() as target:
        answer = subprocess.run(
            [*command, f"--target={target}", *requirements()], capture_output=True, text=True
        )
    if answer.returncode:
        print(f"{name}, Python {python}: does not resolve\n{answer.stderr}")
        return False
    packages = (entry["metadata"] for entry in json.loads(answer.stdout)["install"])
    versions = {each["name"].lower().replace("-", "_"): each["version"] for each in packages}
    print(f"{name}, Python {python}:", ", ".join(f"{x} {versions[x]}" for x in _SHOWN), flush=True)
    return True


def check_lowest() -> bool:
    pinned = [line.replace(">=", "==") for line in requirements() if ";" not in line]
    tools = [line for line in requirements("test") if line.startswith(("pytest", "hypothesis"))]
    with tempfile.TemporaryDirectory() as folder:
        python = python_in(Path(folder))
        steps = (
            [sys.executable, "-m", "venv", folder],
            [python, "-m", "pip", "install", "--quiet", WHEELS_ONLY, *pinned, *tools],
            [python, "-m", "pytest", "--quiet", "--numprocesses=2", *_SHORT_TEST],
        )
        print("With", ", ".join(pinned), flush=True)
        return all(subprocess.run(step, cwd=ROOT).returncode == 0 for step in steps)


if __name__ == "__main__":
    check = {"platforms": check_platforms, "lowest": check_lowest}.get("".join(sys.argv[1:]))
    sys.exit(__doc__ if check is None else not check())
