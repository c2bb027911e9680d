"""The command line's grammar."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from plrgui.cli.abbreviations import spelled_out
from plrgui.cli.function_arguments import add_fit_arguments, add_integrate_arguments
from plrgui.cli.overview import parsers
from plrgui.core.formats.readers.load import BIT_ORDERS
from plrgui.core.formats.writers.catalogue import FORMATS
from plrgui.core.formats.writers.document import DEFAULT_PREFIX
from plrgui.core.formats.writers.published_tables import TABLE_FORMATS
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.scrambling import DTYPES, SCRAMBLES
from plrgui.core.search.catalogue import SEARCHES, searches_that_heed
from plrgui.core.search.request import DEFAULT_EFFORT, DEFAULT_SEARCH, MAX_EFFORT

_WEIGHTS = (
    'in double quotes: a formula in j such as "1/j^2", a list, "order: ...", "pod: ... | ...", '
    '"subsets: ...", "classical", or "@FILE". "@FILE[COLUMN]" chooses the column of a table, by '
    'its heading or its number from 1, and "@FILE[COLUMN][ORDER]" also the one that orders it'
)


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Read a command and its arguments."""
    parser, commands = parsers()

    build = commands["build"]
    build.add_argument("-m", type=int, help="the rule has 2^M points (1 to 26)")
    build.add_argument("-s", type=int, help="the dimension (1 to 100000)")
    build.add_argument("--weights", metavar="W", help=_WEIGHTS)
    build.add_argument("--modulus", metavar="P", help='irreducible, as 1033, 0x409 or "x^10+x^3+1"')
    _add_search(build)
    _add_criterion(build)
    build.add_argument(
        "--interlacing",
        type=int,
        metavar="D",
        help="1 to 4 components to a coordinate; 2 or more for smooth functions (default: 1)",
    )
    build.add_argument("--distinct", action="store_true", help="avoid repeated components")
    build.add_argument(
        "--extensible",
        action="store_true",
        help="ignore subsets past the current coordinate (no proven bound)",
    )
    source = build.add_mutually_exclusive_group()
    source.add_argument(
        "--begin-with",
        type=_components,
        default=(),
        metavar="Q",
        help='fix the first components, as in "1,800,5", and let CBC find the rest',
    )
    source.add_argument(
        "--extend",
        type=Path,
        metavar="FILE",
        help="add coordinates to this rule, or points to this sequence",
    )
    source.add_argument("--start", type=Path, metavar="FILE", help="tune this rule or net")
    _add_rule_output(build)

    evaluate = commands["evaluate"]
    _add_input(evaluate)
    evaluate.add_argument(
        "--weights", metavar="W", help=_WEIGHTS + " (default: those the file names)"
    )
    _add_criterion(evaluate)
    evaluate.add_argument(
        "--scrambles", type=int, metavar="R", help="check B by Warnock's formula on R scrambles"
    )
    evaluate.add_argument(
        "--t-value", action="store_true", help="also give the t-value of the whole net"
    )
    evaluate.add_argument(
        "--breakdown", action="store_true", help="also say which groups the merit comes from"
    )
    _add_rule_output(evaluate)

    points = commands["points"]
    _add_input(points)
    points.add_argument("--scramble", choices=list(SCRAMBLES), default="owen")
    points.add_argument("--seed", type=int, default=1, metavar="K", help="default: 1")
    points.add_argument(
        "--start", type=int, default=0, metavar="I", help="the first point, from 0 (default: 0)"
    )
    points.add_argument("--count", type=int, metavar="K", help="default: all from --start on")
    replicates = points.add_mutually_exclusive_group()
    replicates.add_argument(
        "--replicates", type=int, metavar="R", help="write R independent scrambles of the seed"
    )
    replicates.add_argument(
        "--replicate", type=int, metavar="NUMBER", help="write just this one of them, from 0"
    )
    points.add_argument(
        "--inputs", metavar="FILE.py", help="write a table of runs, in the units of its inputs"
    )
    points.add_argument("--python", default="", metavar="P", help="run that file with this Python")
    points.add_argument("--dtype", choices=DTYPES, default=DTYPES[0], help="default: float64")
    points.add_argument(
        "-o", "--output", type=_file_name, required=True, help="a .npy or .csv file"
    )

    fit = commands["fit"]
    add_fit_arguments(fit)
    _add_rule_output(fit)

    integrate = commands["integrate"]
    add_integrate_arguments(integrate)

    estimate = commands["estimate"]
    estimate.add_argument("runs", type=Path, metavar="RUNS", help="the table of points --inputs")
    estimate.add_argument(
        "results", type=Path, nargs="+", metavar="RESULTS", help="a column run, and the outputs"
    )
    estimate.add_argument(
        "--rerun", type=_file_name, metavar="FILE", help="write the runs that have no result here"
    )
    estimate.add_argument("--format", choices=["json"], help="default: for people")

    tables = commands["tables"]
    _add_search(tables)
    _add_output(tables, list(TABLE_FORMATS))

    needed = commands["tractability"]
    needed.add_argument("-s", type=int, required=True, help="the dimension")
    needed.add_argument("--weights", required=True, metavar="W", help=_WEIGHTS)
    needed.add_argument(
        "--epsilon", required=True, help="the target, as a share of B with no points at all"
    )

    return parser.parse_args(_with_weights_attached(spelled_out(arguments)))


def _with_weights_attached(arguments: Sequence[str]) -> list[str]:
    """Join --weights to its value. argparse would take `-1/j` for an option, not for weights."""
    words = list(arguments)
    if "--weights" in words[:-1]:
        place = words.index("--weights")
        if not words[place + 1].startswith("--"):
            words[place : place + 2] = [f"--weights={words[place + 1]}"]
    return words


def _components(text: str) -> tuple[int, ...]:
    return tuple(polynomials.parse(word, "fixed") for word in text.split(","))


def _file_name(text: str) -> Path:
    """Refuse a name that ends in a slash, which `Path` would drop, making a file of `results/`."""
    if text.endswith(("/", os.sep)):
        raise argparse.ArgumentTypeError(f"{text} is a folder, and a file's name is needed")
    return Path(text)


def _add_search(parser: argparse.ArgumentParser) -> None:
    advice = " ".join(f"{name}: {search.advice}" for name, search in SEARCHES.items())
    parser.add_argument(
        "--search", choices=list(SEARCHES), help=f"default: {DEFAULT_SEARCH}. {advice}"
    )
    parser.add_argument(
        "--effort",
        type=int,
        default=DEFAULT_EFFORT,
        help=f"for {searches_that_heed('effort')}: 1 to {MAX_EFFORT}; each step takes three times "
        f"as long (default: {DEFAULT_EFFORT})",
    )
    parser.add_argument(
        "--as-published",
        action="store_true",
        help=f"for {searches_that_heed('as_published')}: take the paper's moduli and its ties",
    )


def _add_criterion(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--criterion",
        metavar="C",
        help="discrepancy, variance, or P, IA or IC with a number, as in P2 (default: discrepancy, "
        "or variance for interlaced points)",
    )


def _add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-m", type=int, help="take the first 2^M points")
    parser.add_argument("-s", type=int, help="take the first S coordinates")
    parser.add_argument(
        "--bit-order", choices=BIT_ORDERS, help="the bit that holds row 1, in bare matrices"
    )
    parser.add_argument(
        "--interlacing", type=int, metavar="D", help="the matrices are already interlaced by D"
    )


def _add_rule_output(parser: argparse.ArgumentParser) -> None:
    _add_output(parser, list(FORMATS))
    parser.add_argument(
        "--prefix",
        default=DEFAULT_PREFIX,
        metavar="WORD",
        help=f"begin the names in a C or R program with this word (default: {DEFAULT_PREFIX})",
    )


def _add_output(parser: argparse.ArgumentParser, formats: list[str]) -> None:
    parser.add_argument("--format", choices=formats, help="default: for people, or by -o's suffix")
    parser.add_argument(
        "-o", "--output", type=_file_name, metavar="FILE", help="write to this file"
    )
