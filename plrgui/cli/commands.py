"""The subcommands. None of them loads Qt."""

import math
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from plrgui import wording
from plrgui.cli.functions import fit, integrate
from plrgui.cli.output import require_output, write_output
from plrgui.cli.point_tables import evaluate_points
from plrgui.cli.runs import estimate, write_table_of_runs
from plrgui.cli.summary import faults_for_people, for_people
from plrgui.cli.terminal import notice, run, show_weights
from plrgui.core.analysis.groups.faults import Faults, faults_of
from plrgui.core.analysis.points_needed import find_points_needed, read_epsilon
from plrgui.core.analysis.published import recompute
from plrgui.core.analysis.study import assess, summarise
from plrgui.core.analysis.t_value import t_value
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.squared_discrepancy import (
    check_by_scrambling,
    require_checkable,
    seconds_per_scramble,
)
from plrgui.core.formats.readers.bare_matrices import UnknownBitOrderError
from plrgui.core.formats.readers.load import Contents, read_file
from plrgui.core.formats.readers.read_points import read_net_or_points
from plrgui.core.formats.writers.document import Document
from plrgui.core.formats.writers.points import (
    LARGE_BYTES,
    points_bytes,
    points_suffix,
    write_points,
)
from plrgui.core.formats.writers.published_tables import TABLE_FORMATS
from plrgui.core.pointsets.nets import DigitalNet, has_usable_halves, stretch
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.pointsets.scrambling import MAX_REPLICATES, replicate_seed
from plrgui.core.search.catalogue import make_request, search_to_improve
from plrgui.core.search.costs import evaluation_seconds
from plrgui.core.search.request import DEFAULT_EFFORT, DEFAULT_SEARCH, Request, criterion_behind
from plrgui.core.search.sequence import TunedSequence
from plrgui.core.support.errors import InputError
from plrgui.core.support.files import shown_path
from plrgui.core.support.limits import whole_number
from plrgui.core.support.memo import Memo
from plrgui.core.support.phrases import size_in_words
from plrgui.core.support.writing import require_writable, write_text
from plrgui.core.weights.reading.as_weights import with_files_read

_LONG_SECONDS = 5.0


def build(options: Namespace) -> None:
    path = options.extend or options.start
    contents = read_file(path, interlacing=options.interlacing) if path else None
    if contents and contents.notice:
        notice(contents.notice)
    given = contents.net if contents else None
    for flag, value in (("-m", options.m), ("-s", options.s), ("--weights", options.weights)):
        if given is None and value is None:
            raise InputError(f"The argument {flag} is required. See plrgui build --help.")
    weights, criterion = _weights_and_criterion(options, contents)
    m, s, search = options.m, options.s, options.search or DEFAULT_SEARCH
    if given:
        m, s = given.m if m is None else m, given.s if s is None else s
        search = options.search or search_to_improve(given)
    if given and options.extend:
        _require_extension(options, given, m, s)
        criterion = criterion or criterion_behind(given)
    request = make_request(
        m,
        s,
        weights,
        modulus=options.modulus,
        search=search,
        effort=options.effort,
        distinct=options.distinct,
        extensible=options.extensible,
        criterion=criterion,
        interlacing=1 if options.interlacing is None else options.interlacing,
        base=given if options.extend else None,
        start=given if options.start else None,
        as_published=options.as_published,
        fixed=options.begin_with,
    )
    if options.effort != DEFAULT_EFFORT and "effort" not in request.search.options:
        notice(f"--effort plays no part in --search {request.search.name}.")
    _report(request, options, "Searching")


def _require_extension(options: Namespace, given: DigitalNet, m: int, s: int) -> None:
    own_search = TunedSequence.name if m > given.m else DEFAULT_SEARCH
    sets_modulus = options.modulus or options.as_published
    if sets_modulus or options.search not in (None, own_search) or s < given.s:
        raise InputError(
            f"--extend keeps the file's {given.s:,} coordinates, and adds more to a rule by plain "
            "CBC, or points to a sequence. Give a larger -s or -m, and no --modulus, "
            "--as-published or --search."
        )


def _weights_and_criterion(options: Namespace, contents: Contents | None) -> tuple[str, str | None]:
    """Return the weights and the criterion. Without --weights, the file must name them."""
    if options.weights is not None:
        return with_files_read(options.weights), options.criterion
    named = contents and (contents.own or contents.built_for)
    if not named or not named.weights:
        raise InputError("The argument --weights is required, since the file names none to use.")
    if named.caveat:
        notice(named.caveat)
    return named.weights, options.criterion or named.criterion


def evaluate(options: Namespace) -> None:
    with _naming_the_option():
        contents = read_net_or_points(options.file, options.bit_order, options.interlacing)
    if isinstance(contents, PointTable):
        evaluate_points(options, contents)
        return
    net = _leading_part(options, contents)
    weights, criterion = _weights_and_criterion(options, contents)
    request = make_request(net.m, net.s, weights, criterion=criterion, base=net)
    if options.scrambles is not None and request.criterion != DISCREPANCY:
        raise InputError(f"--scrambles checks the discrepancy, not {request.criterion.name}.")
    if options.scrambles is not None:
        require_checkable(net, options.scrambles)
    t = run(lambda: t_value(net), "Finding the t-value") if options.t_value else None
    find_faults = partial(faults_of, net, request.weights, request.criterion, only_faults=False)
    faults = run(find_faults, "Finding the worst groups") if options.breakdown else None
    _report(request, options, "Evaluating", t, faults)
    if options.scrambles is not None:
        seconds = options.scrambles * seconds_per_scramble(net.m, request.weights)
        notice(f"The check by scrambling takes about {wording.time_in_words(seconds)}.")
        check = run(
            lambda: check_by_scrambling(net, request.weights, options.scrambles, 1), "Checking"
        )
        (notice if options.format else print)(wording.check_in_words(check))


def points(options: Namespace) -> None:
    suffix = points_suffix(options.output)
    with _naming_the_option():
        contents = read_file(options.file, options.bit_order, options.interlacing)
    net = _leading_part(options, contents)
    rows = stretch(net, options.start, options.count)
    if options.inputs is not None:
        write_table_of_runs(options, net, rows)
        return
    seed, replicates = options.seed, options.replicates
    how = "unscrambled" if options.scramble == "none" else f"{options.scramble}, seed {seed}"
    if options.replicate is not None:
        number = whole_number(options.replicate, "The replicate", 0, MAX_REPLICATES - 1)
        seed = replicate_seed(seed, number)
        how += f", replicate {number}"
    if rows.start:
        how += f", from point {rows.start:,}"
    shape = [len(rows), net.s] if replicates is None else [replicates, len(rows), net.s]
    if (size := points_bytes(math.prod(shape), suffix, options.dtype)) > LARGE_BYTES:
        shorter = " Each step down in -m halves that." if has_usable_halves(net) else ""
        notice(f"The file will take about {size_in_words(size)}.{shorter}")
    arguments = options.scramble, seed, options.output, options.dtype, rows, replicates
    run(lambda: write_points(net, *arguments), "Writing")
    sizes = " x ".join(f"{length:,}" for length in shape)
    print(f"Wrote {sizes} values ({how}) to {shown_path(options.output)}.")


def tables(options: Namespace) -> None:
    output: Path | None = options.output
    if output:
        require_writable(output)
    by_suffix = {".csv": "csv", ".md": "markdown", ".tex": "latex"}
    name = options.format or by_suffix.get(output.suffix.lower() if output else "", "text")
    search, effort = options.search or DEFAULT_SEARCH, options.effort
    cells = run(
        lambda: recompute(Memo(), search, effort, as_published=options.as_published), "Tables"
    )
    text = TABLE_FORMATS[name](cells)
    if output:
        write_text(output, text)
    else:
        print(text, end="")


def tractability(options: Namespace) -> None:
    request = make_request(1, options.s, with_files_read(options.weights))
    epsilon = read_epsilon(options.epsilon)
    show_weights(request.weights, options.weights)
    answer = run(lambda: find_points_needed(request, epsilon, Memo()), "Searching")
    print(wording.points_needed_in_words(answer))


@contextmanager
def _naming_the_option() -> Iterator[None]:
    try:
        yield
    except UnknownBitOrderError as problem:
        raise InputError(f"{problem} The option is --bit-order.") from None


def _leading_part(options: Namespace, contents: Contents) -> DigitalNet:
    if contents.notice:
        notice(contents.notice)
    net = contents.net.leading(options.m, options.s)
    if net.m < contents.net.m and contents.net.is_ordered:
        notice("The first points of this net are usable, but a net built for this m is better.")
    elif net.m < contents.net.m and not contents.net.leading_points_are_usable:
        notice(
            "Warning: a part of a lattice rule or unordered net is not balanced. Build for this m."
        )
    return net


def _report(
    request: Request,
    options: Namespace,
    title: str,
    t: int | None = None,
    faults: Faults | None = None,
) -> None:
    is_lattice = request.search.noun == "lattice"
    require_output(options, is_lattice, request.interlacing)
    show_weights(request.weights, options.weights)
    _announce_cost(request)
    memo = Memo()
    study = run(lambda: summarise(request, memo), title)
    write_output(options, Document(study.net, study, t_value=t, faults=faults))
    if not options.format:
        start_merit = assess(request, request.start, memo).b if request.start else None
        print(for_people(study, start_merit, t))
    elif t is not None and options.format in ("col", "csv"):  # these have no place for it
        notice(f"The t-value is {t}.")
    if faults and options.format != "json":
        (notice if options.format else print)(faults_for_people(faults))
    if caveat := wording.criterion_caveat(request.criterion):
        notice(caveat)
    if start_notice := wording.start_notice(study):
        notice(start_notice)
    if study.repeats:
        avoidable = "distinct" in request.search.options and not request.distinct
        cure = " --distinct avoids what repeats it can." if avoidable else ""
        notice(wording.repeats_notice(study) + cure)


def _announce_cost(request: Request) -> None:
    seconds = request.search.seconds(request) + 2 * evaluation_seconds(request, request.m)
    if seconds < _LONG_SECONDS:
        return
    remedies = ["a smaller -s"] if request.s > 1 else []
    if request.base is None or request.base.leading_points_are_usable:
        remedies.insert(0, f"a smaller -m, such as -m {_quick_m(request.m, seconds)},")
    if "effort" in request.search.options and request.effort > 1:
        remedies.append("a lower --effort")
    advice = f" It is shorter with {' or '.join(remedies).rstrip(',')}." if remedies else ""
    size = f"2^{request.m} points in {request.s:,} dimensions"
    notice(f"For {size} this takes about {wording.time_in_words(seconds)}.{advice}")


def _quick_m(m: int, seconds: float) -> int:
    """Return the m at which the same job takes about a second."""
    return max(1, m - round(math.log2(seconds)))


COMMANDS = {
    each.__name__: each
    for each in (build, evaluate, points, fit, integrate, estimate, tables, tractability)
}
