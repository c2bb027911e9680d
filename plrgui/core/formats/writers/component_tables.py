"""Writing the vector, or the matrices, as a CSV or LaTeX table with a row for each component."""

import re
from collections.abc import Sequence

from plrgui.core.criteria.catalogue import short_name
from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.formats.writers.document import Document
from plrgui.core.formats.writers.escaping import csv_text, latex_number
from plrgui.core.formats.writers.latex import latex_weights
from plrgui.core.pointsets import polynomials

_ROWS_PER_PAGE = 40


def write_csv(document: Document) -> str:
    net, rule, study = document.net, document.rule, document.study
    count = len(net.matrices)
    columns: dict[str, Sequence[object]] = {"j": [*range(1, count + 1)]}
    if rule:
        columns |= {"q": [*rule.vector], "modulus": [rule.modulus] * count}
    else:
        columns |= {f"column_{c + 1}": net.matrices[:, c].tolist() for c in range(net.m)}
    columns["s"] = [net.s] * count  # so that a lost row is noticed
    if net.interlacing > 1:
        columns["interlacing"] = [net.interlacing] * count
    if study:
        criterion = study.request.criterion
        so_far = "b_so_far" if criterion == DISCREPANCY else f"{short_name(criterion.name)}_so_far"
        columns["weight"] = study.coordinate_weights.repeat(net.interlacing).tolist()
        columns[so_far] = study.b_so_far.repeat(net.interlacing).tolist()
    if rule:
        columns["polynomial"] = [*map(polynomials.as_text, rule.vector)]
    else:
        columns["digits"] = [net.digits] * count
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def write_latex(document: Document) -> str:
    net, rule, study = document.net, document.rule, document.study
    if rule:
        caption = (
            f"Polynomial lattice rule with $m = {net.m}$, $s = {net.s}$ and modulus "
            f"$p = {rule.modulus}$, that is ${_polynomial(rule.modulus)}$."
        )
        layout, heading = r"rrp{0.6\linewidth}", "$j$ & $q_j$ & $q_j(x)$"
        rows = [f"{q} & ${_polynomial(q)}$" for q in rule.vector]
    else:
        caption = f"Digital net with $m = {net.m}$, $s = {net.s}$ and $r = {net.digits}$ digits."
        layout, heading = r"rp{0.85\linewidth}", "$j$ & columns of $C_j$, row 1 in the top bit"
        rows = [" ".join(map(str, matrix)) for matrix in net.matrices.tolist()]
    if net.interlacing > 1:
        caption += f" Each coordinate interlaces $d = {net.interlacing}$ consecutive components."
    if study:
        name, number = short_name(study.request.criterion.name), latex_number(study.b, 6)
        merit = f"$B = {number}$" if name == DISCREPANCY.name else f"the merit {name} is ${number}$"
        caption += f" For the weights {latex_weights(study.request.weights.text)}, {merit}."
    lines = []
    for first in range(0, len(rows), _ROWS_PER_PAGE):
        page = enumerate(rows[first : first + _ROWS_PER_PAGE], first + 1)
        lines += [r"\begin{table}", r"\centering"]
        lines += [rf"\caption{{{'Continued.' if first else caption}}}"]
        lines += [rf"\begin{{tabular}}{{{layout}}}", r"\hline", rf"{heading} \\", r"\hline"]
        lines += [rf"{j} & {row} \\" for j, row in page]
        lines += [r"\hline", r"\end{tabular}", r"\end{table}"]
        if first + _ROWS_PER_PAGE < len(rows):
            lines.append(r"\clearpage")
    return document.comments("%") + "\n".join(lines) + "\n"


def _polynomial(p: int) -> str:
    return re.sub(r"\^([0-9]+)", r"^{\1}", polynomials.as_text(p))
