"""`evaluate` for a table of points from another tool."""

import json
from argparse import Namespace

from plrgui.cli.summary import as_lines
from plrgui.cli.terminal import notice, run, show_weights
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.squared_discrepancy import ONE_SET, squared_discrepancy
from plrgui.core.pointsets.point_table import PointTable
from plrgui.core.support.errors import InputError
from plrgui.core.support.limits import whole_number
from plrgui.core.support.phrases import clipped
from plrgui.core.support.writing import require_writable, write_text
from plrgui.core.weights.reading.as_weights import as_weights, with_files_read


def evaluate_points(options: Namespace, table: PointTable) -> None:
    _refuse_what_needs_a_net(options)
    if options.weights is None:
        raise InputError("The argument --weights is required, since the file names none to use.")
    if options.output:
        require_writable(options.output)
    for text in table.notices:
        notice(text)
    count, s = table.points.shape
    count = (
        count if options.m is None else 2 ** whole_number(options.m, "m", 0, count.bit_length() - 1)
    )
    s = s if options.s is None else whole_number(options.s, "s", 1, s)
    weights = as_weights(with_files_read(options.weights), s)
    show_weights(weights, options.weights)
    value = run(lambda: squared_discrepancy(table.points[:count, :s], weights), "Evaluating")
    content = {"points": count, "s": s, "weights": weights.text, "squared_discrepancy": value}
    text = json.dumps(content, indent=1)
    if options.output:
        write_text(options.output, f"{text}\n")
    lines = {
        "Points": f"N = {count:,}, s = {s:,}, from a table",
        "Weights": clipped(weights.text, 200),
        "Discrepancy": f"{value:.9e} (squared, by Warnock's formula)",
        "Note": ONE_SET,
    }
    if not (options.output and options.format):
        print(text if options.format else as_lines(lines))


def _refuse_what_needs_a_net(options: Namespace) -> None:
    is_json = options.format == "json" or (
        not options.format and (not options.output or options.output.suffix.lower() == ".json")
    )
    asked = {
        "--t-value": options.t_value,
        "--breakdown": options.breakdown,
        "--scrambles": options.scrambles is not None,
        "--interlacing": options.interlacing not in (None, 1),
        "Another criterion": options.criterion not in (None, DISCREPANCY.name),
        "A format other than JSON": not is_json,
    }
    for what, is_asked in asked.items():
        if is_asked:
            raise InputError(f"{what} needs a rule or a net, and this is a table of points.")
