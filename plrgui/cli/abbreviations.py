"""Shortened flags, which keep the meaning that they had in the first release to accept them.

argparse accepts any beginning of a flag that fits only one, so a new flag could make a script's
`--outp` ambiguous. Each release adds its new flags here.
"""

from collections.abc import Sequence

_RELEASED_FLAGS = {
    "build": (
        "help weights modulus search effort distinct extensible extend format output",
        "criterion interlacing start",
        "as-published begin-with",
        "prefix",
    ),
    "evaluate": (
        "help bit-order weights scrambles format output",
        "interlacing criterion",
        "t-value",
        "breakdown prefix",
    ),
    "points": (
        "help bit-order scramble seed output",
        "interlacing dtype",
        "start count replicates replicate inputs python",
    ),
    "fit": ("help seed budget python sequence format output", "workers output-column", "prefix"),
    "integrate": (
        "help seed budget python abs-tol rel-tol rule",
        "workers output-column",
        "changes",
    ),
    "estimate": ("help rerun format",),
    "tables": ("help search effort format output", "as-published"),
    "tractability": ("help weights epsilon",),
}
"""For each command, the flags that each release added to it, oldest first."""


def spelled_out(arguments: Sequence[str]) -> list[str]:
    """Return a command and its arguments, with each released abbreviation written in full."""
    words = list(arguments)
    end = words.index("--") if "--" in words else len(words)
    releases = _RELEASED_FLAGS.get(words[0], ())
    return [_in_full(word, releases) for word in words[:end]] + words[end:]


def _in_full(word: str, releases: tuple[str, ...]) -> str:
    typed, equals, value = word.partition("=")
    if not typed.startswith("--"):
        return word
    for added in releases:
        if meant := [flag for flag in added.split() if flag.startswith(typed[2:])]:
            return f"--{meant[0]}{equals}{value}" if len(meant) == 1 else word
    return word
