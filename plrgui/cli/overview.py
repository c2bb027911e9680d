"""The top of the command line's grammar. It loads no mathematics, so that --help is quick."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from plrgui import __version__
from plrgui.core.support.errors import InputError

PURPOSES = {
    "build": "construct a lattice rule, a tuned net or a tuned sequence",
    "evaluate": "give the merit of a rule, a net or a table of points, or convert a file",
    "points": "write the scrambled points of a rule or net, or runs for another program",
    "fit": "tune points to a function in a Python file",
    "integrate": "integrate a function in a Python file to a tolerance",
    "estimate": "give the means of results that another program computed",
    "tables": "recompute the paper's three tables",
    "tractability": "find how many points reduce the discrepancy by a factor",
}


class _Parser(argparse.ArgumentParser):
    """An argument parser whose complaints are one-line `InputError`s."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{' '.join(message.split())[:300]}. See {self.prog} --help.")


def parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """Return the whole parser, and one for each command, which has no arguments yet."""
    parser = _Parser(
        prog="plrgui",
        usage="plrgui [FILE]\n       plrgui COMMAND ...",
        description="Construct, inspect and export scrambled polynomial lattice rules over F2. "
        "Without a command the window opens, with FILE if one is given.",
    )
    parser.add_argument("--version", action="version", version=f"plrgui {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="plrgui")
    for name, purpose in PURPOSES.items():
        commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
    return parser, dict(commands.choices)


def file_for_window(arguments: Sequence[str]) -> Path | None:
    """Return the file that the window should open, if any. This exits at --help and --version."""
    parser, _ = parsers()
    if arguments and arguments[0].startswith("-"):
        parser.parse_args(arguments)
        parser.error("a command must come first")
    file = Path(arguments[0]) if arguments else None
    if len(arguments) > 1 or (file and not file.suffix and not file.exists()):
        parser.error(f"{file} is not a command: choose from {', '.join(PURPOSES)}")
    return file
