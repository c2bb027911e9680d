"""The subcommands. None of them loads Qt."""

import textwrap
from argparse import Namespace
from pathlib import Path

from plrgui import wording
from plrgui.cli.terminal import notice, run
from plrgui.core.analysis.published import recompute
from plrgui.core.analysis.study import Study, summarise
from plrgui.core.analysis.tractability import find_points_needed, read_epsilon
from plrgui.core.criteria.bounds import theorem_bounds
from plrgui.core.criteria.theorem_sums import sums_for
from plrgui.core.criteria.warnock import (
    check_by_scrambling,
    require_checkable,
    seconds_per_scramble,
)
from plrgui.core.formats.catalogue import FORMATS, format_for
from plrgui.core.formats.columns import UnknownBitOrderError
from plrgui.core.formats.document import Document
from plrgui.core.formats.points import LARGE_BYTES, points_bytes, points_suffix, write_points
from plrgui.core.formats.recognition import Contents, read_file
from plrgui.core.formats.tables import TABLE_FORMATS
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.nets import DigitalNet
from plrgui.core.search.catalogue import make_request
from plrgui.core.search.request import DEFAULT_SEARCH, Request
from plrgui.core.support.errors import InputError
from plrgui.core.support.files import require_writable, shown_path, write_text
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import size_in_words
from plrgui.core.weights.parsing import with_files_read


def build(options: Namespace) -> None:
    base = read_file(options.extend).net if options.extend else None
    if base is None and options.m is None:
        raise InputError("The argument -m is required. See plrgui build --help.")
    if base and (options.modulus or options.search != DEFAULT_SEARCH or options.s < base.s):
        raise InputError(
            f"--extend keeps the file's modulus and its {base.s:,} coordinates, and adds more by "
            "plain CBC. Give a larger -s, and no --modulus or --search."
        )
    request = make_request(
        base.m if base and options.m is None else options.m,
        options.s,
        with_files_read(options.weights),
        modulus=options.modulus,
        search=options.search,
        effort=options.effort,
        distinct=options.distinct,
        extensible=options.extensible,
        base=base,
    )
    _report(request, options, "Searching")


def evaluate(options: Namespace) -> None:
    contents, net = _leading_part(options)
    weights = contents.weights if options.weights is None else with_files_read(options.weights)
    if weights is None:
        raise InputError("The argument --weights is required, since the file names none.")
    request = make_request(net.m, net.s, weights, base=net)
    if options.scrambles is not None:
        require_checkable(net, options.scrambles)
    _report(request, options, "Evaluating")
    if options.scrambles is not None:
        seconds = options.scrambles * seconds_per_scramble(net.m, request.weights)
        notice(f"The check by scrambling takes about {wording.time_in_words(seconds)}.")
        check = run(
            lambda: check_by_scrambling(net, request.weights, options.scrambles, 1), "Checking"
        )
        (notice if options.format else print)(wording.check_in_words(check))


def points(options: Namespace) -> None:
    suffix = points_suffix(options.output)
    _, net = _leading_part(options)
    if (size := points_bytes(net, suffix)) > LARGE_BYTES:
        notice(f"The file will take about {size_in_words(size)}.")
    run(lambda: write_points(net, options.scramble, options.seed, options.output), "Writing")
    how = (
        "unscrambled" if options.scramble == "none" else f"{options.scramble}, seed {options.seed}"
    )
    print(f"Wrote {2**net.m:,} x {net.s:,} values ({how}) to {shown_path(options.output)}.")


def tables(options: Namespace) -> None:
    output: Path | None = options.output
    if output:
        require_writable(output)
    by_suffix = {".csv": "csv", ".md": "markdown", ".tex": "latex"}
    name = options.format or by_suffix.get(output.suffix.lower() if output else "", "text")
    text = TABLE_FORMATS[name](
        run(lambda: recompute(Memo(), options.search, options.effort), "Tables")
    )
    if output:
        write_text(output, text)
    else:
        print(text, end="")


def tractability(options: Namespace) -> None:
    request = make_request(1, options.s, with_files_read(options.weights))
    epsilon = read_epsilon(options.epsilon)
    answer = run(lambda: find_points_needed(request, epsilon, Memo()), "Searching")
    print(wording.points_needed_in_words(answer))


def _leading_part(options: Namespace) -> tuple[Contents, DigitalNet]:
    try:
        contents = read_file(options.file, options.bit_order)
    except UnknownBitOrderError as problem:
        raise InputError(f"{problem} The option is --bit-order.") from None
    net = contents.net.leading(options.m, options.s)
    if net.m < contents.net.m and not contents.net.leading_points_are_usable:
        notice(
            "Warning: a part of a lattice rule is not balanced. Build a rule for this m instead."
        )
    return contents, net


def _report(request: Request, options: Namespace, title: str) -> None:
    output: Path | None = options.output
    if output:
        require_writable(output)
    study = run(lambda: summarise(request, Memo()), title)
    if output:
        name = options.format or format_for(output, study.net)
        write_text(output, FORMATS[name].write(Document(study.net, study)))
    elif options.format:
        print(FORMATS[options.format].write(Document(study.net, study)), end="")
    if not options.format:
        print(_for_people(study))
    if study.repeats:
        avoidable = "distinct" in request.search.options and not request.distinct
        cure = " --distinct avoids what repeats it can." if avoidable else ""
        notice(wording.repeats_notice(study) + cure)


def _for_people(study: Study) -> str:
    net, request = study.net, study.request
    rule = Document(net).rule
    lines = {
        "Lattice rule" if rule else "Digital net": f"m = {net.m} (N = {2**net.m:,}), s = {net.s:,}",
        "Modulus": rule and f"{rule.modulus} = {polynomials.as_text(rule.modulus)}",
        "Weights": textwrap.shorten(request.weights.text[:400], 200, placeholder=" ..."),
        "Search": study.method(),
        "B": f"{study.b:.9e} (mean square weighted L2 discrepancy)",
        "Sobol' B": study.sobol_b and f"{study.sobol_b:.9e}",
        "Result": wording.against_sobol(study),
    }
    if request.base is None:
        bound = theorem_bounds(request.weights, [net.m]).get(net.m) if request.has_bound else None
        lines["Bound"] = (
            f"{bound:.3e} ({sums_for(request.weights).theorem})"
            if bound
            else wording.bound_notice(request)
        )
    lines["Vector"] = rule and " ".join(map(str, rule.vector))
    return "\n".join(
        textwrap.fill(f"{name:<14}{value}", 100, subsequent_indent=" " * 14)
        for name, value in lines.items()
        if value
    )


COMMANDS = {each.__name__: each for each in (build, evaluate, points, tables, tractability)}
