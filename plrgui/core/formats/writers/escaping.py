"""Keeping text as text in CSV and LaTeX."""

import csv
import io
from collections.abc import Iterable, Sequence

_SIGNS = (
    {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "θ": "theta"}
    | {"λ": "lambda", "μ": "mu", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "ω": "omega"}
    | {"φ": "varphi", "Γ": "Gamma", "Δ": "Delta", "Σ": "Sigma", "Φ": "Phi", "Ω": "Omega"}
    | {"≤": "le", "≥": "ge", "≈": "approx", "∞": "infty"}
)
"""Signs that are common in names and weights, and that pdfLaTeX refuses in text."""
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"|": r"\textbar{}", "<": r"\textless{}", ">": r"\textgreater{}", "−": r"\ensuremath{-}"}
    | {sign: rf"\ensuremath{{\{command}}}" for sign, command in _SIGNS.items()}
)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Write the rows as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    for row in rows:
        writer.writerow(
            f"'{cell}"
            if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@"))
            else cell
            for cell in row
        )
    return stream.getvalue()


def latex_text(text: str) -> str:
    return text.translate(_LATEX)


def latex_number(value: float, digits: int) -> str:
    """Write the number as LaTeX, for use in maths mode."""
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return mantissa if int(exponent) == 0 else rf"{mantissa} \times 10^{{{int(exponent)}}}"
