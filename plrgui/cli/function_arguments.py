"""The arguments of the subcommands that take a user's function."""

import argparse
from pathlib import Path

from plrgui.core.integration.integrate import DEFAULT_BUDGET, DEFAULT_REL_TOL


def add_fit_arguments(fit: argparse.ArgumentParser) -> None:
    _add_function(fit, "2^M, or 64 (S + 1) if that is more")
    fit.add_argument("-m", type=int, required=True, help="make 2^M points")
    fit.add_argument("--sequence", action="store_true", help="any power of two of them is usable")


def add_integrate_arguments(integrate: argparse.ArgumentParser) -> None:
    _add_function(integrate, f"{DEFAULT_BUDGET:,}")
    integrate.add_argument("--abs-tol", type=float, metavar="A", help="stop at this error")
    integrate.add_argument(
        "--rel-tol",
        type=float,
        metavar="R",
        help=f"or at this share of the value (without either: {DEFAULT_REL_TOL:g})",
    )
    integrate.add_argument("--rule", type=Path, metavar="FILE", help="use these points")
    integrate.add_argument(
        "--changes",
        type=_names,
        metavar="C",
        help='use these without trying others, as a result lists them: "rotation, widening", '
        '"polynomial" or "none"',
    )


def _names(text: str) -> list[str]:
    return [name for name in text.replace(",", " ").split() if name != "none"]


def _add_function(parser: argparse.ArgumentParser, budget: str) -> None:
    parser.add_argument(
        "function",
        metavar="FILE.py:NAME",
        help="of an (n, s) array, of one point, or with one argument for each variable",
    )
    parser.add_argument(
        "-s",
        type=int,
        help="the number of its variables, unless its arguments or the file's inputs tell it",
    )
    parser.add_argument("--seed", type=int, default=1, metavar="K", help="default: 1")
    parser.add_argument(
        "--budget", type=float, metavar="E", help=f"the most evaluations (default: {budget})"
    )
    parser.add_argument("--python", default="", metavar="P", help="run the file with this Python")
    parser.add_argument(
        "--workers", type=int, default=1, metavar="N", help="run it in N processes (default: 1)"
    )
    parser.add_argument(
        "--output-column", type=int, metavar="K", help="use only its output K, counted from 1"
    )
