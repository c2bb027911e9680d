"""Self-contained programs that generate a net's points, from the templates in `resources/`."""

import hashlib
import keyword
import re
import sys
import textwrap
from pathlib import PurePath
from typing import NamedTuple

from plrgui.core.formats.writers.document import DEFAULT_PREFIX, Document
from plrgui.core.pointsets.interlacing import spread_masks
from plrgui.core.pointsets.nets import top_aligned
from plrgui.core.pointsets.scrambling import DOUBLE_DIGITS
from plrgui.core.support.errors import InputError, quoted
from plrgui.locations import resource

DEFAULT_STEM = "rule_points"
_MATLAB_KEYWORDS = (
    "break case catch classdef continue do else elseif end endfor endfunction endif endwhile for "
    "function global if otherwise parfor persistent return spmd switch try until while"
)


class Language(NamedTuple):
    """How one programming language's template is filled in, and how its file is used."""

    suffix: str
    comment: str
    usage: str
    """A few lines that get points from the file, with fields for `str.format`."""
    takes_prefix: bool = False
    continuation: str = ""
    long_seed: str = "{}"
    """How to write a seed that a double cannot hold."""


_C_USAGE = """\
#include "{file}"
static {prefix}_sampler sampler;
static double x[{few} * {PREFIX}_S];
int main(void) {{
    {prefix}_init(&sampler, {PREFIX}_{SCRAMBLE}, {seed}, {replicate});  // the seed, the replicate
    for (unsigned long long start = 0; start < {count}u; start += {few})
        {prefix}_fill(&sampler, start, {few}, x);  // use these points, and go on through all
}}"""
C = Language(".c", "//", f"#define RULE_NO_MAIN\n{_C_USAGE}", takes_prefix=True, long_seed="{}u")
HEADER = Language(".h", "//", _C_USAGE, takes_prefix=True, long_seed="{}u")
PYTHON = Language(
    ".py",
    "#",
    "from {stem} import points\n"
    'x = points({seed}, "{scramble}", start=0, count={count}, replicate={replicate})',
)
MATLAB = Language(
    ".m",
    "%",
    "x = {stem}({seed}, 'scramble', '{scramble}', 'start', 0, 'count', {count}, "
    "'replicate', {replicate});",
    continuation=" ...",
    long_seed="uint64({})",
)
R = Language(
    ".R",
    "#",
    'source("{file}")\n'
    'x <- {prefix}_points({seed}, scramble = "{scramble}", start = 0, count = {count}, '
    "replicate = {replicate})",
    takes_prefix=True,
    long_seed='"{}"',
)


def write(language: Language, document: Document) -> str:
    """Return the program. A template's lines marked `rule|` or `net|` are for that kind alone."""
    net, rule, prefix = document.net, document.rule, _checked_prefix(document.prefix)
    digits = min(net.digits, DOUBLE_DIGITS)
    numbers = list(rule.vector) if rule else (top_aligned(net) >> (64 - digits)).ravel().tolist()
    per_line = 90 // (len(str(max(numbers))) + 2)
    lines = (numbers[i : i + per_line] for i in range(0, len(numbers), per_line))
    identity = repr((net.m, digits, net.interlacing)).encode() + net.matrices.tobytes()
    values = {
        "COMMENTS": document.comments(language.comment, is_program=True).rstrip("\n"),
        "USAGE": textwrap.indent(usage(language, document), f"{language.comment}     "),
        "FUNCTION": _usable_name(language, document.file_name).stem,
        "LINKAGE": "static inline " if language is HEADER else "",
        "DIGEST": hashlib.sha256(identity).hexdigest()[:12].upper(),
        "M": net.m,
        "S": net.s,
        "INTERLACING": net.interlacing,
        "MASKS": ", ".join(f"0x{mask:X}" for mask in spread_masks(net.interlacing)[1:]),
        "DIGITS": digits,
        "MODULUS": rule and rule.modulus,
        "NUMBERS": f",{language.continuation}\n    ".join(", ".join(map(str, x)) for x in lines),
    }
    template = _template(f"points{language.suffix}.in")
    kept, dropped = ("rule", "net") if rule else ("net", "rule")
    template = re.sub(rf"^{dropped}\|.*\n|^{kept}\|", "", template, flags=re.MULTILINE)
    prefixes = {"rule": prefix, "RULE": prefix.upper()}
    template = re.sub(r"\b(rule|RULE)(?=_(?!NO_MAIN))", lambda old: prefixes[old[1]], template)
    return re.sub("@([A-Z]+)@", lambda name: str(values[name[1]]), template)


def usage(
    language: Language,
    document: Document,
    scramble: str = "owen",
    seed: int = 1,
    replicate: int = 0,
) -> str:
    """Return a few lines that get the points of that scramble from the program."""
    name, count = _usable_name(language, document.file_name), 2**document.net.m
    return language.usage.format(
        file=name,
        stem=name.stem,
        prefix=document.prefix,
        PREFIX=document.prefix.upper(),
        scramble=scramble,
        SCRAMBLE=scramble.upper(),
        seed=seed if seed < 2**DOUBLE_DIGITS else language.long_seed.format(seed),
        replicate=replicate,
        count=count,
        few=min(count, 256),
    )


def name_warning(language: Language, file_name: str) -> str:
    """Say why the language cannot find a program under this name, or return "" if it can."""
    stem = PurePath(file_name).stem
    if not file_name or _is_usable_stem(language, stem):
        return ""
    better = re.sub(r"[\W_]+", "_", stem, flags=re.ASCII).strip("_")
    better = better if _is_usable_stem(language, better) else DEFAULT_STEM
    who = "MATLAB and Octave cannot call" if language is MATLAB else "Python cannot import"
    return (
        f"{who} a file named {quoted(file_name)}: the name must be a word of letters, digits and _ "
        f"that means nothing else there. Name it {better}{language.suffix}."
    )


def _is_usable_stem(language: Language, stem: str) -> bool:
    """Return whether the stem can serve as the name of a Python module or a MATLAB function."""
    if language is PYTHON:
        is_taken = keyword.iskeyword(stem) or stem in ("numpy", *sys.stdlib_module_names)
        return stem.isidentifier() and not is_taken
    if language is MATLAB:
        code = _template("points.m.in")
        called = {*re.findall(r"(\w+)\(", code)} - {*re.findall(r"(\w+)(?: =|\]|,)", code)}
        is_taken = stem in called or stem in _MATLAB_KEYWORDS.split()
        return bool(re.fullmatch(r"[A-Za-z]\w{0,62}", stem, re.ASCII)) and not is_taken
    return True


def _usable_name(language: Language, file_name: str) -> PurePath:
    """Return the file's name if it can stand in code as it is, and else the default name."""
    if re.fullmatch(r"\w[\w .+-]*", file_name) and not name_warning(language, file_name):
        return PurePath(file_name)
    return PurePath(DEFAULT_STEM + language.suffix)


def _checked_prefix(prefix: str) -> str:
    if not (isinstance(prefix, str) and re.fullmatch("[A-Za-z](_?[A-Za-z0-9]){0,39}", prefix)):
        raise InputError(
            f"The prefix must be a short word such as {DEFAULT_PREFIX} or heat_2d, of letters and "
            f"digits with single _ between them, not {quoted(prefix)}.",
            "prefix",
        )
    return prefix


def _template(name: str) -> str:
    """Return the template's text, with each line `include|NAME` replaced by that template."""
    text = resource(f"templates/{name}").read_text(encoding="utf-8")
    return re.sub(r"^include\|(.*)\n", lambda line: _template(line[1]), text, flags=re.MULTILINE)
