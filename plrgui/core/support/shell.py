"""Command lines that mean the same in sh, cmd.exe and PowerShell."""

import re
from collections.abc import Sequence

_LONGEST = 8000
"""cmd.exe takes 8,191 characters."""
_PLAIN = re.compile(r"-{0,2}[A-Za-z0-9][\w-]*|[\w.][\w./-]*", re.ASCII)
_SPECIAL_IN_QUOTES = re.compile(r'["“”„$`%\\]|!(?! )')


def command_line(words: Sequence[str]) -> str | None:
    """Join the words into a line for any shell, or return None if no such line can hold them."""
    if any(_SPECIAL_IN_QUOTES.search(word) or not word.isprintable() for word in words):
        return None
    line = " ".join(word if _PLAIN.fullmatch(word) else f'"{word}"' for word in words)
    return line if len(line) <= _LONGEST else None
