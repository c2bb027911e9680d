"""What a file appears to be, where it is not one that we read."""

import re

from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import MAX_NET_M

ORDINARY = "This is an ordinary lattice rule, not a polynomial one."

_DECLARED = (
    (r"^\W*lattice\W*$|parameters for a lattice rule|^ordinary lattice - ", ORDINARY),
    (
        r"^\W*(shiftmod1|dshift|nuscramble|lmscramble)\W*$",
        "This is a stored randomisation, not a rule or a net.",
    ),
    (
        r"\A\s*<(!doctype html|html)",
        "This appears to be a web page. Download the raw file that it shows.",
    ),
    (
        r"\Aversion https://git-lfs",
        "This appears to be a Git LFS pointer. Fetch the file itself with git lfs pull.",
    ),
)
_BASE = re.compile(
    r"^\W*parameters for .* in base ([0-9]+)|\A(?:\s*#.*\n)*\s*([0-9]+)\s*#\s*(?:the )?base\b",
    re.MULTILINE,
)
_FRACTION = r"(?:0?\.[0-9]+|[0-9](?:\.[0-9]+)?e-[0-9]+|0(?:\.0+e\+0+)?)"
_GUESSES = (
    (
        r"^(def \w+\(|import \w+|#include\b|function\b)|<- *function\(",
        "a program. Open the rule's data file or its saved work instead",
    ),
    (r"\Ainput command line:", "LatNet Builder's input.txt. Its result is in output.txt"),
    (rf"(^ *{_FRACTION}([ ,;\t]+{_FRACTION})+ *\n){{2}}", "a table of points, not their rule"),
    (
        r"\A(?!.*(modulus|digits|column))[^\n#%]*(weight|gamma)"
        r"|(^[^\n#]*[0-9]\.[0-9]*[1-9][0-9]*(e-[0-9]+)? *\n){2}",
        "a list of weights, which belongs in the weights as @FILE",
    ),
)


def opening_of(text: str) -> str:
    """Return the start of each of the first lines, where a file says what it is, in lower case."""
    return "\n".join(line[:200] for line in text[:4_000_000].split("\n", 2000)[:2000]).lower()


def refuse_declared_kinds(opening: str) -> None:
    for pattern, reason in _DECLARED:
        if re.search(pattern, opening, re.MULTILINE):
            raise InputError(reason)
    for stated in _BASE.finditer(opening):
        if (base := stated[1] or stated[2]) != "2":
            raise InputError(f"This is in base {base[:20]}, and only base 2 is supported.")


def guess(opening: str) -> str:
    """Say what an unreadable file appears to be, or return nothing."""
    if _is_bare_vector(opening):
        return (
            "This appears to be the vector of an ordinary lattice rule. A polynomial one needs "
            "its modulus too."
        )
    for pattern, kind in _GUESSES:
        if re.search(pattern, opening[:20_000] + "\n", re.MULTILINE):
            return f"This appears to be {kind}."
    return ""


def _is_bare_vector(opening: str) -> bool:
    """Recognise 1 and more numbers that are all odd, or whose second is too large for m."""
    words = re.split(r"[,\n]", re.sub("#.*", "", opening))
    words = [word.strip() for word in words if word.strip()]
    if len(words) < 3 or words[0] != "1" or not all(re.fullmatch("[0-9]+", x) for x in words):
        return False
    is_matrices = "," in opening and opening.strip().count("\n") > 0
    return not is_matrices and (int(words[1]) > MAX_NET_M or all(int(x) % 2 for x in words))
