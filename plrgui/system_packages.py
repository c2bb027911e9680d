"""Installing Debian's packages for the user, with the standard library alone."""

import os
import shutil
import subprocess
import sys


def offer_to_install(packages: list[str], purpose: str) -> bool:
    """As root: ask on a terminal, and elsewhere say so and go on. True if apt-get succeeded."""
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return False
    print(f"{purpose}: {' '.join(packages)}", file=sys.stderr)
    if sys.stdin and sys.stdin.isatty():
        print("Install them with apt-get? [Y/n] ", end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().lower().replace(" ", "") not in ("\n", "y\n", "yes\n"):
            return False
    else:
        print("There is no terminal to ask on, so apt-get installs them as root.", file=sys.stderr)
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(["apt-get", "-qq", "update"], env=environment, stdout=sys.stderr)
    install = ["apt-get", "-qq", "install", "-y", *packages]
    return subprocess.run(install, env=environment, stdout=sys.stderr).returncode == 0
