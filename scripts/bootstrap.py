"""Make sure that the dependencies are there, with the standard library alone.

Where they are not, they are installed into `.venv`, and the running script starts again in it.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_RESTARTED = "PLRGUI_RESTARTED"


def ensure_dependencies(*extras: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"plrgui needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    restarted = os.environ.pop(_RESTARTED, "")
    folder, wanted = _environment_folder(), requirements(*extras)
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    # Present while pip is at work. What an interrupted pip leaves cannot be trusted.
    unfinished = folder / "unfinished-install"
    inside = Path(sys.prefix).resolve() == folder.resolve()
    if all(map(_is_installed, wanted)) and not (inside and unfinished.exists()):
        return
    try:
        if not inside and (unfinished.exists() or not _runs(python)):
            _create(folder, unfinished)
        elif not inside and not restarted:
            _restart(python)
        print(f"Installing the dependencies into {folder}. This happens once.", file=sys.stderr)
        again = ["--force-reinstall"] if inside and unfinished.exists() else []
        unfinished.touch()
        install = [
            str(python),
            "-m",
            "pip",
            "install",
            "--disable-pip-version-check",
            *again,
            *wanted,
        ]
        subprocess.run(install, check=True, stdout=sys.stderr)
        unfinished.unlink()
    except (OSError, subprocess.CalledProcessError) as problem:
        cause = problem if isinstance(problem, OSError) else "see the message above"
        sys.exit(f"The installation failed: {cause}. Run this command again to retry.")
    except KeyboardInterrupt:
        sys.exit("The installation was interrupted. Run this command again to finish it.")
    if restarted == "installed":
        sys.exit(f"The dependencies are still missing. Delete {folder} and try again.")
    _restart(python, "installed")


def requirements(*extras: str) -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    more = [line for extra in extras for line in project["optional-dependencies"][extra]]
    return [*project["dependencies"], *more]


def _is_installed(requirement: str) -> bool:
    from importlib import metadata

    def numbers(version: str) -> list[int]:
        return [int(part) for part in re.findall("[0-9]+", version)[:3]]

    name, _, least = requirement.partition(">=")
    try:
        return numbers(metadata.version(name)) >= numbers(least)
    except metadata.PackageNotFoundError:
        return False


def _environment_folder() -> Path:
    """`.venv`, or a folder of the user's own where the clone is read-only."""
    usual = ROOT / ".venv"
    if os.access(ROOT, os.W_OK) or (usual / "pyvenv.cfg").exists():
        return usual
    cache = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
    name = hashlib.sha256(os.fsencode(ROOT)).hexdigest()[:10]
    return Path(cache or Path.home() / ".cache") / "plrgui" / f"venv-{name}"


def _runs(python: Path) -> bool:
    return python.exists() and subprocess.run([str(python), "-c", ""]).returncode == 0


def _create(folder: Path, unfinished: Path) -> None:
    from importlib.util import find_spec

    if find_spec("ensurepip") is None:  # Debian and Ubuntu package it apart
        package = f"python3.{sys.version_info.minor}-venv"
        if not (shutil.which("apt-get") and os.geteuid() == 0):
            sys.exit(f"This Python cannot make environments. Run: sudo apt-get install {package}")
        for words in (["update"], ["install", "-y", package]):
            subprocess.run(["apt-get", "-qq", *words], check=True, stdout=sys.stderr)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    unfinished.touch()
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)


def _restart(python: Path, stage: str = "checking") -> None:
    command = [str(python), *sys.argv]
    os.environ[_RESTARTED] = stage
    if os.name == "nt":  # exec there returns to the shell at once
        sys.exit(subprocess.call(command))
    os.execv(python, command)
