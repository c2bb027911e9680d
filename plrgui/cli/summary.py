"""A result for people to read."""

import textwrap

from plrgui import wording
from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.groups.breakdown import MOST_ORDERS, Group
from plrgui.core.analysis.groups.faults import Faults
from plrgui.core.analysis.study import Study
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.criteria.discrepancy_bound import theorem_bounds
from plrgui.core.criteria.theorem_sums import sums_for
from plrgui.core.pointsets import polynomials
from plrgui.core.pointsets.lattice import PolynomialLatticeRule
from plrgui.core.search.request import Request

_TITLES = {"Lattice": "Lattice rule", "Net": "Digital net", "Sequence": "Sequence"}


def for_people(study: Study, start_merit: float | None, t_value: int | None) -> str:
    net, request = study.net, study.request
    lines = {_TITLES[wording.kind_of(net)]: f"m = {net.m} (N = {2**net.m:,}), s = {net.s:,}"}
    if net.interlacing > 1:
        lines["Interlacing"] = f"{net.interlacing} components to a coordinate"
    if isinstance(net, PolynomialLatticeRule):
        lines["Modulus"] = f"{net.modulus} = {polynomials.as_text(net.modulus)}"
    lines["Weights"] = textwrap.shorten(request.weights.text[:400], 200, placeholder=" ...")
    lines["Search"] = study.method()
    name = "B"
    if request.criterion != DISCREPANCY:
        name, lines["Criterion"] = "Merit", request.criterion.name.replace(",", ", ")[:200]
    lines[name] = f"{study.b:.9e} ({wording.meaning(request.criterion)})"
    if study.sobol_b:
        merits = f"{study.sobol_b:.9e}"
        if plain := study.plain_sobol_curve.get(net.m):
            merits += f" interlaced, and {plain:.9e} plain"
        lines["Sobol' B" if name == "B" else "Sobol' merit"] = merits
    lines["Result"] = wording.against_sobol(study)
    if start_merit:
        lines["Result"] += f"; {wording.comparison(study.b, start_merit, 'the start')}"
    if t_value is not None:
        lines["t-value"] = (
            f"{t_value} (of all {net.s:,} coordinates; 0 is the best, and m the worst)"
        )
    if request.base is None and wording.sobol_wins(study):
        cure = "--search net without --interlacing" if study.plain_sobol_leads else "--search net"
        lines["Advice"] = f"{cure} is never worse than Sobol'"
    if request.base is None:
        lines["Bound"] = _bound(request)
    if isinstance(net, PolynomialLatticeRule):
        lines["Vector"] = " ".join(map(str, net.vector))
    elif request.needs_search:
        lines["Matrices"] = "in place of a generating vector; -o FILE writes them"
    return as_lines(lines)


def faults_for_people(faults: Faults) -> str:
    """Return the shares by order, and a table of the worst groups."""
    found, count = faults.breakdown, len(faults.breakdown.by_order)
    lines = ["", f"{'Share':>8}  {'Part':<9}  Groups of each size"]
    for order, part in enumerate(found.by_order.tolist(), 1):
        name = in_words.order_name(order, is_open=order == count == MOST_ORDERS)
        floor = ", a floor that no search can lower" if order == 1 and found.floor else ""
        lines.append(f"{in_words.share(part / found.total):>8}  {part:.3e}  {name}{floor}")

    def about(group: Group) -> str:
        figures = f"{in_words.share(faults.share(group)):>8}  {group.part:.3e}"
        return f"{figures}  {in_words.group(group.coordinates)}, t = {group.t}"

    lines += ["", f"{'Share':>8}  {'Part':<9}  Worst groups", *map(about, faults.avoidable)]
    lines += ["", f"{about(faults.most_uneven)}, which sets the whole net's t-value"]
    return "\n".join([*lines, *in_words.caveats(faults)])


def as_lines(lines: dict[str, str]) -> str:
    return "\n".join(
        textwrap.fill(f"{title:<14}{value}", 100, subsequent_indent=" " * 14)
        for title, value in lines.items()
    )


def _bound(request: Request) -> str:
    if request.has_bound and (bound := theorem_bounds(request.weights, [request.m])):
        return f"{bound[request.m]:.3e} ({sums_for(request.weights).theorem})"
    return wording.bound_notice(request)
